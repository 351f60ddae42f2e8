"""The rates of an additive trend, drawn from their posterior by Gibbs sampling.

A zone's expected total is Σ rate x extent over the terms. Each rate is exactly 0 or lognormal,
and the share of the terms that are in use is learnt with them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...progress import Progress
from .likelihood import NOISES, TotalsLikelihood

SPREAD = 2.0
"""The standard deviation of the log of a rate that is not 0. Classes of land differ by hundreds."""
_IN_USE, _OUT_OF_USE = 1.0, 2.0
"""The beta prior on the share of the terms that are in use."""
_RUNG = 1.0
_LADDER = _RUNG * np.arange(-7, 7)
"""The logs of the rates that a wide step tries, which span the prior."""
_NEAR_STEPS = (0.3, 0.05)
"""Standard deviations of the steps that refine a rate between two rungs."""
_NEAR_TRIES = 8
_WORK, _OVERHEAD = 1e6, 150
"""The updates times their cost, which is the zones plus an overhead. Few zones leave the rates in
most doubt, and so get most sweeps."""
_FEWEST_SWEEPS, _MOST_SWEEPS = 40, 200
_BURN_IN = 0.25
"""The share of the sweeps that is thrown away."""
_NOISE_EVERY = 4
"""The noise is drawn anew after this many sweeps."""


@dataclass(frozen=True)
class RateDraws:
    """What the totals say of the rates."""

    rates: Floats
    """Draws x terms, with 1 as the sum of each draw."""
    score: float
    """The mean log likelihood of the draws. Unlike the best one, it charges for each rate that
    the totals had to settle."""


def draw_rates(
    likelihood: TotalsLikelihood,
    extents: Floats,
    *,
    usual: Floats,
    rivals: Floats,
    progress: Progress,
) -> RateDraws:
    """Sample the rates, given zones x terms ``extents``.

    For each term, ``usual`` is the prior median of its rate, and ``rivals`` the log odds against
    using it beside another term that has such odds.
    """
    if len(usual) == 1:
        best = float(likelihood.by_noise(extents[:, 0]).max())
        return RateDraws(rates=np.ones((1, 1)), score=best)
    chain = _GibbsChain(likelihood, np.ascontiguousarray(extents.T * usual[:, None]), rivals)
    updates = _WORK / (likelihood.size + _OVERHEAD)
    sweeps = int(np.clip(updates / len(usual), _FEWEST_SWEEPS, _MOST_SWEEPS))
    rates, scores = np.empty((sweeps, len(usual))), np.empty(sweeps)
    for sweep in range(sweeps):
        progress(sweep / sweeps)
        scores[sweep] = chain.sweep(sweep)
        rates[sweep] = chain.rates * usual
    rates /= rates.sum(axis=1, keepdims=True)
    kept = slice(int(_BURN_IN * sweeps), None)
    return RateDraws(rates=rates[kept], score=float(scores[kept].mean()))


class _GibbsChain:
    """A Gibbs sampler whose every step picks among a few candidates.

    Picking, unlike following a gradient, does not magnify rounding errors. So totals in other
    units, or zones in another order, give the same draws.
    """

    def __init__(self, likelihood: TotalsLikelihood, extents: Floats, rivals: Floats) -> None:
        self.rates = np.ones(len(extents))
        self._likelihood = likelihood
        self._extents = extents
        """Terms x zones, scaled so that every rate has a prior median of 1."""
        self._rivals = rivals
        self._random = np.random.default_rng(0)
        self._noise = NOISES[0]
        self._score = 0.0

    def sweep(self, count: int) -> float:
        """Update every rate; each third sweep takes near steps. Returns the log likelihood."""
        if count % _NOISE_EVERY == 0:
            scores = self._likelihood.by_noise(self.rates @ self._extents)
            self._noise = NOISES[self._pick(scores)]
        for term in range(len(self.rates)):
            if count % 3 < 2:
                self._update(term, *self._wide(term))
            elif self.rates[term] > 0:
                self._update(term, *self._near(term, _NEAR_STEPS[count % 2]))
        return self._score

    def _wide(self, term: int) -> tuple[Floats, Floats]:
        """A ladder of rates through the present one, and zero, with their log prior masses."""
        rate = self.rates[term]
        offset = np.log(rate) % _RUNG if rate else self._random.uniform(0, _RUNG)
        logs = _LADDER + offset
        masses = np.log(_RUNG / SPREAD / np.sqrt(2 * np.pi)) - (logs / SPREAD) ** 2 / 2
        return np.append(np.exp(logs), 0.0), np.append(masses, self._odds_of_zero(term))

    def _odds_of_zero(self, term: int) -> float:
        """The prior log odds that a term is out of use, given the others."""
        others = self.rates > 0
        others[term] = False
        used = np.count_nonzero(others)
        if not used:
            return -np.inf
        odds = np.log((len(others) - 1 - used + _OUT_OF_USE) / (used + _IN_USE))
        return float(odds + self._rivals[term] * self._rivals[others].any())

    def _near(self, term: int, step: float) -> tuple[Floats, Floats]:
        """The present rate among others scattered round one centre, with their log priors."""
        present = np.log(self.rates[term])
        logs = present + step * (self._random.normal() + self._random.normal(size=_NEAR_TRIES))
        logs[0] = present
        return np.exp(logs), -((logs / SPREAD) ** 2) / 2

    def _update(self, term: int, candidates: Floats, priors: Floats) -> None:
        self.rates[term] = 0.0
        expected = self.rates @ self._extents + candidates[:, None] * self._extents[term]
        scores = self._likelihood.scores(expected, self._noise)
        chosen = self._pick(scores + priors)
        self.rates[term] = candidates[chosen]
        self._score = float(scores[chosen])

    def _pick(self, logs: Floats) -> int:
        """Draw a position with a chance in proportion to exp(logs)."""
        return int(np.argmax(logs + self._random.gumbel(size=len(logs))))
