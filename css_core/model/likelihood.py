"""The marginal likelihood of one field's totals, under each model of a family."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices
from ..job.prepared import PreparedJob
from ..progress import Progress
from ..solvers.projection import Projection, Scale
from ..space.partition import Partition
from ..threads import each
from .covariates import FORMS, Forms, Linear
from .effects import shrunk
from .evidence import Neighbourhood
from .field import FAMILIES, FieldModel, Prior

FLOOR = 0.02
"""Added to densities, as a share of their mean, so that zero lies on every scale."""
FEW_ZONES = 8

_ZONES_OWN = 1 / 3
"""Totals cannot tell a zone's own noise from variation over short distances, which is better
smoothed than stepped at the boundary. So only this share of it is left to the zone."""
_MOST_PIECES = 20_000
_GOLDEN = 0.6180339887498949


def known_totals(jobs: Sequence[PreparedJob], column: int) -> tuple[Floats, Floats]:
    """One field's total and the mass, of each zone that has both."""
    totals = np.concatenate([job.totals[:, column] for job in jobs])
    mass = np.concatenate([job.zone_mass for job in jobs])
    known = np.isfinite(totals) & (mass > 0)
    return totals[known], mass[known]


class NeighbourhoodData:
    """A neighbourhood with its job's totals, and the covariates on a sample of its pieces."""

    def __init__(
        self,
        job: PreparedJob,
        neighbourhood: Neighbourhood,
        *,
        forms: Forms | Linear | None,
        stack: Floats | None,
    ) -> None:
        zones = neighbourhood.zones
        self.neighbourhood = neighbourhood
        self.density = job.totals[zones] / job.zone_mass[zones, None]
        """Zones x fields."""
        if forms is None or stack is None:
            return
        piece, self._zone = _sampled_pieces(job, zones)
        self._mass = job.mass[piece]
        on_pieces = np.take(stack, job.partition.piece_cell[piece], axis=2)
        self._design = np.asfortranarray(forms.design(on_pieces))

    def linearised(
        self, scale: Scale, density: Floats, coefficients: Floats
    ) -> tuple[Floats, Floats]:
        """Each zone's smooth part under these coefficients, and zones x coefficients: its slope."""
        projection = Projection(self._zone, self._mass, len(density), scale)
        trend = coefficients @ self._design
        shift = projection.shift(trend, density, tolerance=1e-6)
        value = trend + shift[self._zone]
        slope = (scale.slope(value, scale.density(value)) + 1e-12) * self._mass
        weights = sparse.csr_matrix(Projection(self._zone, slope, len(density), scale).mean)
        return shift, weights @ self._design.T


def _sampled_pieces(job: PreparedJob, zones: Indices) -> tuple[Indices, Indices]:
    """Some pieces of these zones, and for each the position of its zone among them."""
    partition = job.partition
    of_atom = _first_holder(partition, zones)
    piece = np.flatnonzero((of_atom[partition.piece_atom] >= 0) & (job.mass > 0))
    zone = of_atom[partition.piece_atom[piece]]
    if len(piece) <= _MOST_PIECES:
        return piece, zone
    # Thin only the large zones, by a hash of the cell so that no pattern is favoured.
    share = np.minimum(_MOST_PIECES / len(zones) / np.bincount(zone), 1)
    kept = partition.piece_cell[piece] * _GOLDEN % 1 < share[zone]
    return piece[kept], zone[kept]


def _first_holder(partition: Partition, zones: Indices) -> Indices:
    """For each atom, the position of the first of these zones that holds it, or -1."""
    of_atom = np.full(partition.atom_count, -1, np.int32)
    if partition.members is None:
        of_atom[zones] = np.arange(len(zones))
    else:
        held = partition.members[zones[::-1]].tocoo()
        of_atom[held.col] = len(zones) - 1 - held.row
    return of_atom


@dataclass(frozen=True)
class _ScoredPrior:
    """A prior with its scale profiled out."""

    prior: Prior
    variance: float
    score: float


class FieldEvidence:
    """One field's totals. Lists of arrays have an entry for each neighbourhood."""

    def __init__(
        self,
        jobs: Sequence[PreparedJob],
        data: list[NeighbourhoodData],
        *,
        column: int,
        forms: Forms | Linear | None,
    ) -> None:
        totals, mass = known_totals(jobs, column)
        self._level = float(totals.sum() / mass.sum()) if totals.any() else 1.0
        busy = (totals / mass)[totals > 0] / self._level
        self._floor = FLOOR * min(1.0, 5 * float(np.median(busy))) if len(busy) else FLOOR
        self._data, self._forms = data, forms
        self._covariates = jobs[0].covariates.shape[1]
        self._density = [own.density[:, column] / self._level + self._floor for own in data]
        self._known = [np.isfinite(density) for density in self._density]

    def best(self, name: str, progress: Progress) -> FieldModel:
        """The likeliest model of the named family."""
        powers, priors = FAMILIES[name].powers, FAMILIES[name].priors
        size = len(self._whitened(self._density, priors[0]))
        if size < FEW_ZONES:
            # Too few totals to compare models: take the family's most cautious one.
            powers = [min(powers, key=lambda power: abs(power - 0.5))]
            priors = priors[:1]

        def fit(power: float) -> tuple[float, FieldModel]:
            progress(0.0)
            return self._fit(name, Scale(power), priors, size)

        found = each(fit, powers) if self._covariates else [fit(power) for power in powers]
        scores = np.array([score for score, _ in found])
        first_best = int(np.argmax(scores > scores.max() - 1e-6))
        return found[first_best][1]

    def _fit(
        self, name: str, scale: Scale, priors: list[Prior], size: int
    ) -> tuple[float, FieldModel]:
        """The likeliest model on one scale, and its score. There are ``size`` contrasts."""
        smooth = [scale.forward(density) for density in self._density]
        best = bare = self._best_prior(smooth, priors)
        coefficients = errors = None
        if isinstance(self._forms, Linear):
            coefficients, errors = self._least_squares(smooth, bare.prior, size)
        elif self._forms is not None:
            coefficients, errors = self._no_effects(FORMS)
            if size > 2 and bare.variance > 1e-18:
                best, coefficients, errors = self._shrunk(self._forms, scale, priors, bare)
        model = FieldModel(
            name=name,
            power=scale.power,
            tension=best.prior.tension,
            zone_noise=_ZONES_OWN * best.prior.zone_noise,
            level=self._level,
            floor=0.0 if scale.power == 1 else self._floor,
            variance=best.variance,
            bare_variance=bare.variance,
            coefficients=coefficients,
            errors=errors,
        )
        return best.score + self._log_jacobian(scale, size), model

    def _log_jacobian(self, scale: Scale, size: int) -> float:
        """What makes likelihoods on different scales comparable."""
        if not size:
            return 0.0
        logs = [np.log(density[known]) for density, known in zip(self._density, self._known)]
        return (scale.power - 1) * size * np.concatenate(logs).mean()

    def _no_effects(self, forms: int) -> tuple[Floats, Floats]:
        return np.zeros((self._covariates, forms)), np.full(self._covariates, np.inf)

    def _shrunk(
        self, forms: Forms, scale: Scale, priors: list[Prior], best: _ScoredPrior
    ) -> tuple[_ScoredPrior, Floats, Floats]:
        """Fit effects by three Gauss-Newton steps, and choose the prior again after the last two.

        Returns that prior, the coefficients and their standard errors.
        """
        coefficients, errors = self._no_effects(FORMS)
        smooth, slopes = self._linearised(scale, coefficients)
        for step in range(3):
            design = self._whitened(slopes, best.prior)
            response = self._whitened(smooth, best.prior) + design @ coefficients.ravel()
            design = design.T.reshape(self._covariates, FORMS, -1)
            coefficients, errors = shrunk(response, design, forms.rough)
            smooth, slopes = self._linearised(scale, coefficients)
            if step:
                best = self._best_prior(smooth, priors)
        coefficients[np.abs(coefficients) < 1e-4] = 0.0
        return best, coefficients, errors

    def _least_squares(
        self, smooth: list[Floats], prior: Prior, size: int
    ) -> tuple[Floats, Floats]:
        """Unshrunk coefficients and their standard errors."""
        count = self._covariates
        if size <= count:
            return self._no_effects(1)
        _, slopes = self._linearised(Scale(1.0), np.zeros(count))
        design = self._whitened(slopes, prior)
        response = self._whitened(smooth, prior)
        inverse = np.linalg.inv(design.T @ design + 1e-12 * np.identity(count))
        beta = inverse @ (design.T @ response)
        rest = response - design @ beta
        return beta[:, None], np.sqrt(np.diag(inverse) * (rest @ rest) / (size - count))

    def _linearised(self, scale: Scale, coefficients: Floats) -> tuple[list[Floats], list[Floats]]:
        found = [
            own.linearised(scale, density, coefficients.ravel())
            for own, density in zip(self._data, self._density)
        ]
        return [shift for shift, _ in found], [slope for _, slope in found]

    def _whitened(self, values: Sequence[Floats], prior: Prior) -> Floats:
        """Turn values on the zones into contrasts that are independent under the prior."""
        parts = [
            own.neighbourhood.whitener(known, prior).matrix @ part[known]
            for own, known, part in zip(self._data, self._known, values)
        ]
        return np.concatenate(parts) if parts else np.empty(0)

    def _best_prior(self, smooth: list[Floats], priors: list[Prior]) -> _ScoredPrior:
        scored = [self._scored(smooth, prior) for prior in priors]
        return max(scored, key=lambda entry: entry.score)

    def _scored(self, smooth: list[Floats], prior: Prior) -> _ScoredPrior:
        white = self._whitened(smooth, prior)
        variance = float(white @ white) / max(len(white), 1)
        log_determinant = 0.0
        for own, known in zip(self._data, self._known):
            log_determinant += own.neighbourhood.whitener(known, prior).log_determinant
        score = -0.5 * (log_determinant + len(white) * np.log(max(variance, 1e-18)))
        return _ScoredPrior(prior=prior, variance=variance, score=score)
