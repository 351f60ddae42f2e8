"""Covariate effects from zone totals, shrunk so that useless covariates do no harm.

Each covariate either has no effect or acts through one of its forms, with a Gaussian coefficient
of one of a few sizes. A mean-field iteration averages over those choices.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, ratio
from ..products import product

_SIZES = np.array([0.1, 0.3, 0.9])
"""Prior standard deviations of an effect per standard deviation of its form."""
_WITHIN = np.array([0.15, 1.5])
"""The same for the part of an effect that varies within zones. Totals hardly test that part, and
a slope between zones often fails within them, so it is small…"""
_WITHIN_ODDS = np.array([0.0, -15.0])
"""…unless the evidence is overwhelming (log odds)."""
_TEMPER = 0.5
"""Zone boundaries follow the land, which flatters sharp forms; evidence between forms is halved."""
_SWEEPS = 20


@dataclass(frozen=True)
class Effect:
    """What one covariate does to the map.

    Under the published model, ``estimate`` is the amount per cell for one unit of the covariate.
    Under the others it is the change for one standard deviation of the covariate, as a share of
    the mean density: 0.1 is about 10% more. It adds up the part that is in proportion to the
    covariate, and the part that acts through a transformed or blurred form of it.
    """

    covariate: int
    """Its column in ``covariates``."""
    estimate: float
    standard_error: float
    share: float = 0.0
    """The share of the amount that is placed in proportion to the covariate, cell by cell."""


def shrunk(response: Floats, design: Floats, rough: Floats) -> tuple[Floats, Floats]:
    """Fit whitened data; ``design`` is covariates x forms x observations.

    ``rough`` and the coefficients are covariates x forms. Returns those coefficients, and the
    standard error of each covariate's sum.
    """
    count, forms, size = design.shape
    # The prior's variance, as covariates x sizes x sizes within zones x forms.
    within = (rough[:, None, None, :] / _WITHIN[:, None]) ** 2
    prior = 1 / (1 / _SIZES[:, None, None] ** 2 + within)
    odds = np.broadcast_to(_WITHIN_ODDS[:, None], prior.shape[1:]) - np.log(len(_SIZES) * forms)
    norms = np.einsum("cfo,cfo->cf", design, design)
    coefficients, shares = np.zeros((2, count, forms))
    active, doubt = np.zeros((2, count))
    rest = response.copy()
    least = 1e-10 * (response @ response) / size + 1e-24
    variance = max(response @ response / size, least)
    strength = ratio((design @ response) ** 2, norms).max(axis=1)
    for _ in range(_SWEEPS):
        before = coefficients.copy()
        for column in np.argsort(-strength, kind="stable"):
            rest += product(coefficients[column], design[column])
            spread = 1 / (norms[column] / variance + 1 / prior[column])
            mean = spread * product(design[column], rest) / variance
            evidence = 0.5 * np.log(spread / prior[column]) + 0.5 * mean**2 / spread
            chance = (active.sum() - active[column] + 0.5) / (count + 1)
            support = np.logaddexp.reduce((evidence + odds).ravel()) + np.log(chance / (1 - chance))
            active[column] = np.exp(-np.logaddexp(0, -support))
            tempered = _TEMPER * evidence + odds
            weight = np.exp(tempered - tempered.max())
            weight /= weight.sum()
            shares[column] = weight.sum(axis=(0, 1))
            weight *= active[column]
            coefficients[column] = (weight * mean).sum(axis=(0, 1))
            fitted = product(coefficients[column], design[column])
            doubt[column] = (weight * (mean**2 + spread) * norms[column]).sum() - fitted @ fitted
            rest -= fitted
        variance = max((rest @ rest + doubt.sum()) / size, least)
        if np.abs(coefficients - before).max() < 1e-4:
            break
    return coefficients, _standard_errors(shares, design, variance)


def _standard_errors(shares: Floats, design: Floats, variance: float) -> Floats:
    """As if each covariate acted through one blend of its forms, in these ``shares``."""
    blended = np.einsum("cf,cfo->co", shares, design)
    precision = blended @ blended.T / variance + np.identity(len(design)) / _SIZES[-1] ** 2
    return np.sqrt(np.diag(np.linalg.inv(precision)))
