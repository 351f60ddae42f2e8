"""Shrink each zone's rate towards its neighbours', as far as its numbers are small.

On their scale the rates are a constant plus a Gaussian Markov field, whose precision is a power of
(ε + the Laplacian of the zones' borders). Its shape and its size are unknown. So the fits under
many of each are averaged by their marginal likelihood, in Laplace's approximation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..arrays import Floats, blocks
from ..progress import Progress, span
from ..solvers.factor import Solve, factorise_definite
from .counts import Counts

_SHAPES = ((1.0, 0), (1.0, 1), (0.1, 1), (0.01, 1), (0.3, 2), (0.03, 2))
"""Each ε with its power: from zones that are unrelated to a smooth surface."""
_SIZES = np.geomspace(0.01, 10, 25)
"""The standard deviations of the field that are tried."""
_USUAL_SIZE = 0.5
"""The mean of their exponential prior."""
_NEGLIGIBLE = 5.0
"""A fit whose log posterior is this far below the best does not count."""
_MOST_STEPS, _LONGEST_STEP, _SETTLED = 60, 2.0, 1e-3
_EXACT_ZONES, _DRAWS = 600, 128
"""With more zones, variances are estimated from so many draws."""


@dataclass(frozen=True)
class ShrunkRates:
    """One of each for every zone. The rates give the population all the cases that it has."""

    rates: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class _Shape:
    """A precision that gives the field a variance of 1, with a matrix B such that it is BᵀB."""

    precision: sparse.csr_matrix
    root: sparse.csr_matrix
    log_determinant: float

    @classmethod
    def of(cls, borders: sparse.csr_matrix, slack: float, power: int) -> _Shape:
        zones = borders.shape[1]
        root = sparse.identity(zones, format="csr")
        if power == 1:
            root = sparse.vstack([np.sqrt(slack) * root, borders], "csr")
        elif power == 2:
            root = (slack * root + borders.T @ borders).tocsr()
        precision = (root.T @ root).tocsr()
        solve, log_determinant = factorise_definite(precision)
        variance = _variances(precision, solve, root, centred=True).mean()
        scaled = log_determinant + zones * np.log(variance)
        return cls(precision * variance, root * np.sqrt(variance), scaled)


@dataclass(frozen=True)
class _Fit:
    """The mode of the posterior, under one shape and one size."""

    shape: _Shape
    size: float
    constant: float
    field: Floats
    score: float


def shrunk_rates(
    counts: Counts, borders: sparse.csr_matrix, level: float, progress: Progress
) -> ShrunkRates:
    """``borders`` is borders x zones. The rate of all zones together must lie on the scale."""
    fits: list[_Fit] = []
    for rank, (slack, power) in enumerate(_SHAPES):
        still = span(progress, 0.8 * rank / len(_SHAPES), 0.8 * rank / len(_SHAPES))
        start = max(fits, key=lambda fit: fit.score, default=None)
        fits += _over_sizes(counts, _Shape.of(borders, slack, power), start, still)
    best = max(fit.score for fit in fits)
    fits = [fit for fit in fits if fit.score > best - _NEGLIGIBLE]
    weights = np.exp([fit.score - best for fit in fits])
    weights /= weights.sum()

    modes = np.array([fit.constant + fit.field for fit in fits])
    middle = weights @ modes
    variance = weights @ (modes - middle) ** 2
    for rank, (weight, fit) in enumerate(zip(weights, fits)):
        progress(0.8 + 0.2 * rank / len(fits))
        variance += weight * _Curvature(counts, fit).variances()
    reach = ndtri(0.5 + level / 2) * np.sqrt(variance)
    rates = weights @ counts.rates(modes)
    rates *= counts.cases.sum() / (rates @ counts.population)
    rates = np.minimum(rates, 1.0) if counts.shares else rates
    lower, upper = counts.rates(middle - reach), counts.rates(middle + reach)
    return ShrunkRates(rates, np.minimum(lower, rates), np.maximum(upper, rates))


def _over_sizes(
    counts: Counts, shape: _Shape, start: _Fit | None, progress: Progress
) -> Iterator[_Fit]:
    """Go up and down from the size of an earlier fit, for as long as the fits may count."""
    if start is None:
        start = _Fit(shape, _USUAL_SIZE, counts.overall(), np.zeros(len(counts.cases)), -np.inf)
    first = int(np.searchsorted(_SIZES, start.size))
    best = -np.inf
    for sizes in (_SIZES[first:], _SIZES[:first][::-1]):
        fit = start
        for size in sizes:
            fit = _mode(counts, _Fit(shape, size, fit.constant, fit.field, -np.inf), progress)
            yield fit
            best = max(best, fit.score)
            if fit.score < best - _NEGLIGIBLE:
                break


def _mode(counts: Counts, fit: _Fit, progress: Progress) -> _Fit:
    """Newton's method, from a first guess."""
    for _ in range(_MOST_STEPS):
        progress(0.0)
        curvature = _Curvature(counts, fit)
        constant, field = curvature.step()
        length = float(np.abs(constant + field).max())
        share = min(1.0, _LONGEST_STEP / max(length, _SETTLED))
        fit = replace(
            fit, constant=fit.constant + share * constant, field=fit.field + share * field
        )
        if length < _SETTLED:
            break
    roughness = fit.field @ (fit.shape.precision @ fit.field) / fit.size**2
    prior_determinant = fit.shape.log_determinant - 2 * len(fit.field) * np.log(fit.size)
    score = counts.log_likelihood(fit.constant + fit.field) - roughness / 2
    score += (prior_determinant - curvature.log_determinant) / 2
    return replace(fit, score=score + np.log(fit.size) - fit.size / _USUAL_SIZE)


class _Curvature:
    """The posterior as a Gaussian about a fit. The constant has a flat prior."""

    def __init__(self, counts: Counts, fit: _Fit) -> None:
        self._fit = fit
        self._slope, self._weight = counts.slopes(fit.constant + fit.field)
        self._prior = fit.shape.precision / fit.size**2
        self._precision = self._prior + sparse.diags(self._weight)
        self._solve, of_field = factorise_definite(self._precision)
        self._following = self._solve(self._prior @ np.ones(len(fit.field)))
        """How far each zone follows a change of the constant."""
        self._of_constant = float(self._weight @ self._following)
        self.log_determinant = of_field + np.log(self._of_constant)

    def step(self) -> tuple[float, Floats]:
        """Towards the mode: the change of the constant, and of the field."""
        alone = self._solve(self._slope - self._prior @ self._fit.field)
        constant = float(self._slope.sum() - self._weight @ alone) / self._of_constant
        return constant, alone - constant * (1 - self._following)

    def variances(self) -> Floats:
        """Of each zone's rate, on the scale."""
        root = sparse.vstack(
            [self._fit.shape.root / self._fit.size, sparse.diags(self._weight**0.5)]
        )
        of_field = _variances(self._precision, self._solve, root)
        return of_field + self._following**2 / self._of_constant


def _variances(
    precision: sparse.csr_matrix, solve: Solve, root: sparse.spmatrix, *, centred: bool = False
) -> Floats:
    """The diagonal of a precision's inverse; with ``centred``, that of the field less its mean."""
    zones = precision.shape[0]
    if zones <= _EXACT_ZONES:
        inverse = solve(np.identity(zones))
        return np.diag(inverse) - centred * (2 * inverse.mean(axis=0) - inverse.mean())
    random, squares, diagonal = np.random.default_rng(0), np.zeros(zones), precision.diagonal()
    for batch in blocks(_DRAWS, 16):
        draws = solve(root.T @ random.standard_normal((root.shape[0], batch.stop - batch.start)))
        # What a zone varies given its neighbours is known, and only the rest is drawn.
        given_others = draws - precision @ draws / diagonal[:, None]
        squares += ((given_others - centred * draws.mean(axis=0)) ** 2).sum(axis=1)
    return np.asarray(1 / diagonal + squares / _DRAWS)
