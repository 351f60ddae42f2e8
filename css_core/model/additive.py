"""The additive trend: covariates taken at their word, as far as the totals bear that out.

It is a weight for each piece, Σ rate x term, which can be almost 0 where no covariate is. What
covariates say only of the neighbourhood is left to the forms of ``covariates``. The package
``rates`` learns it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, blocks, ratio
from ..job.prepared import PreparedJob

_LEAST_WEIGHT = 1e-3
"""As a share of the mean weight. Only the caller's own weights can rule a cell out."""
_IDLE = 0.02
"""As a share of what the trend expects in the mean zone."""
_BATCH = 8
"""Draws of the trend that are held at once."""


@dataclass(frozen=True)
class AdditiveTrend:
    """One field's trend. Coefficients apply to 1 and to each covariate over its mean."""

    means: Floats
    """Of each covariate, over the whole map."""
    coefficients: Floats
    """1 + covariates: the posterior mean. The weights that it gives have a mean of 1."""
    draws: Floats
    """Draws x (1 + covariates)."""
    shares: Floats
    """The share of the amount that each covariate accounts for."""
    effects: Floats
    """The change in the weight for one standard deviation of each covariate."""
    errors: Floats
    """Their standard errors."""
    class_share: float
    """The share of the trend that rests on classes."""

    def weights(self, job: PreparedJob) -> Floats:
        """One weight for each piece."""
        return np.asarray(self._weights(job, self.coefficients[None])[0])

    def weighted(self, job: PreparedJob, field: int) -> PreparedJob:
        """The job with this trend, which is that of one ``field``, among its weights."""
        mass = job.mass * self.weights(job)
        if job.partition.members is None:
            idle = _idle(job.totals[:, field], job.partition.by_zone(mass))
            mass[idle[job.partition.piece_atom]] = 0.0
        return replace(job, mass=mass)

    def drawn_factors(self, job: PreparedJob) -> Iterator[Floats]:
        """For each draw, its weight on each piece over that of the draws' mean."""
        (usual,) = self._weights(job, self.draws.mean(axis=0, keepdims=True))
        for batch in blocks(len(self.draws), _BATCH):
            for weights in self._weights(job, self.draws[batch]):
                yield weights / usual

    def _weights(self, job: PreparedJob, coefficients: Floats) -> Floats:
        """Any x pieces, for any x (1 + covariates). A gap counts as the covariate's mean."""
        slopes = ratio(coefficients[:, 1:], self.means)
        weights = job.piece_covariates.times(slopes, gaps=self.means)
        weights += coefficients[:, :1]
        np.maximum(weights, 0, out=weights)
        weights *= 1 - _LEAST_WEIGHT
        weights += _LEAST_WEIGHT
        return weights


def _idle(totals: Floats, mass: Floats) -> Flags:
    """The zones that have nothing, and in which the trend expects next to nothing.

    They bear the trend out. Taken for a density of 0, they would seem to contradict it.
    """
    known = np.isfinite(totals) & (mass > 0)
    if not totals[known].any():
        return np.zeros(len(totals), bool)
    return np.asarray((totals == 0) & (mass < _IDLE * mass[known].mean()))
