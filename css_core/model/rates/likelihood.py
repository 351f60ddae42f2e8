"""How likely the zones' totals are, given the totals that a trend expects.

The log of what a zone has over what is expected is Gaussian, with a spatial covariance and
zone noise. Its level and its scale are integrated out, so the totals' units do not matter.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...products import product
from ..evidence import Whitener
from ..field import Prior

PRIORS = (Prior(0.1, 0.0), Prior(1.0, 0.03), Prior(1.0, 0.15), Prior(1.0, 1.0), Prior(1.0, 8.0))
"""The errors' covariances, from smooth to patchy."""
_CUSHIONS = (0.003, 0.02, 0.15, 1.0)
"""Added to totals, as a share of their mean, before the log. Totals well below the cushion count
for little, so a large one stands for the noise of small counts and a small one heeds zeros."""
_SPATIAL = 0.2
"""About the variance that the spatial prior leaves a zone, given its neighbours."""
_EXACT = 1e-8
"""A variance below this is rounding."""


@dataclass(frozen=True)
class KnownZones:
    """Neighbouring zones with known totals. Neighbourhoods are taken to be independent."""

    totals: Floats
    """One per zone."""
    whiteners: Sequence[Whitener]
    """One for each of ``PRIORS``."""

    @property
    def contrasts(self) -> int:
        """The number of independent contrasts between the zones."""
        return len(self.whiteners[0].matrix)

    def allowing(self, regressors: Floats, size: float) -> KnownZones:
        """The same zones, where the errors may also follow zones x ``regressors``.

        Each slope is Gaussian, with ``size`` times the standard deviation of a zone's error.
        """
        whiteners = []
        for prior, whitener in zip(PRIORS, self.whiteners):
            white = whitener.matrix @ regressors * (size * np.sqrt(prior.zone_noise + _SPATIAL))
            axes, lengths, _ = np.linalg.svd(white, full_matrices=False)
            variances = 1 + lengths**2
            removed = (axes * (1 - variances**-0.5)) @ (axes.T @ whitener.matrix)
            log_determinant = whitener.log_determinant + float(np.log(variances).sum())
            whiteners.append(Whitener(whitener.matrix - removed, log_determinant))
        return KnownZones(self.totals, whiteners)


@dataclass(frozen=True)
class TotalsNoise:
    """One account of how totals stray from a trend."""

    cushion: float
    prior: int
    """A position in ``PRIORS``."""


NOISES = tuple(TotalsNoise(cushion, prior) for cushion in _CUSHIONS for prior in range(len(PRIORS)))


class TotalsLikelihood:
    """Scores expected totals against the real ones. Zones are those of the parts, in order."""

    def __init__(self, parts: Sequence[KnownZones]) -> None:
        self.size = sum(part.contrasts for part in parts)
        """The number of independent contrasts."""
        self._parts = parts
        edges = np.cumsum([0, *(len(part.totals) for part in parts)])
        self._zones = [slice(start, end) for start, end in zip(edges, edges[1:])]
        totals = np.concatenate([part.totals for part in parts])
        totals = totals / totals.mean()
        self._sums = [totals[zones].sum() for zones in self._zones]
        self._logs = {cushion: np.log(totals + cushion) for cushion in _CUSHIONS}
        self._constants = {noise: self._constant(noise) for noise in NOISES}

    def scores(self, expected: Floats, noise: TotalsNoise) -> Floats:
        """The log likelihood of each row of candidates x zones. A row's scale does not matter."""
        squares = np.zeros(len(expected))
        for part, zones, total in zip(self._parts, self._zones, self._sums):
            own = expected[:, zones]
            own = own * (total / np.maximum(own.sum(axis=1, keepdims=True), 1e-200))
            errors = self._logs[noise.cushion][zones] - np.log(own + noise.cushion)
            white = product(errors, part.whiteners[noise.prior].matrix.T)
            squares += np.einsum("co,co->c", white, white)
        variance = squares / self.size + _EXACT
        return np.asarray(self._constants[noise] - self.size / 2 * np.log(variance))

    def by_noise(self, expected: Floats) -> Floats:
        """The log likelihood of one expected total per zone, under each of ``NOISES``."""
        return np.concatenate([self.scores(expected[None], noise) for noise in NOISES])

    def _constant(self, noise: TotalsNoise) -> float:
        """The determinant and the Jacobian, without which noises cannot be compared."""
        determinant = sum(part.whiteners[noise.prior].log_determinant for part in self._parts)
        return float(-determinant / 2 - self.size * self._logs[noise.cushion].mean())
