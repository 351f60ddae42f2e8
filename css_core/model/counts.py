"""What some cases out of a population say of a rate, zone by zone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, expit, gammaincinv, logit

from ..arrays import Floats, ratio


@dataclass(frozen=True)
class Counts:
    """Each array has an entry for each zone. A zone that says nothing has 0 in both.

    The cases are Poisson, and the scale of a rate is the log. If they are ``shares`` of the
    population they are binomial, and it is the logit.
    """

    cases: Floats
    population: Floats
    shares: bool

    def rates(self, on_scale: Floats) -> Floats:
        """From the scale."""
        return np.asarray(expit(on_scale) if self.shares else np.exp(on_scale))

    def overall(self) -> float:
        """The rate of all zones together, on the scale."""
        rate = self.cases.sum() / self.population.sum()
        return float(logit(rate) if self.shares else np.log(rate))

    def log_likelihood(self, on_scale: Floats) -> float:
        """But for a constant."""
        cost = np.logaddexp(0, on_scale) if self.shares else np.exp(on_scale)
        return float(self.cases @ on_scale - self.population @ cost)

    def slopes(self, on_scale: Floats) -> tuple[Floats, Floats]:
        """Its first derivative in each zone, and its second with the sign changed."""
        rates = self.rates(on_scale)
        expected = self.population * rates
        return self.cases - expected, expected * (1 - rates * self.shares)

    def own_intervals(self, level: float) -> tuple[Floats, Floats]:
        """Each zone's exact interval, by Garwood or by Clopper and Pearson; NaN if it has none."""
        cases, tail = self.cases, (1 - level) / 2
        some = np.where(cases > 0, cases, 1.0)
        if self.shares:
            others = self.population - cases
            low = betaincinv(some, others + 1, tail)
            high = np.where(
                others > 0, betaincinv(cases + 1, np.maximum(others, 1e-9), 1 - tail), 1
            )
        else:
            low = ratio(gammaincinv(some, tail), self.population)
            high = ratio(gammaincinv(cases + 1, 1 - tail), self.population)
        known = self.population > 0
        return np.where(known, low * (cases > 0), np.nan), np.where(known, high, np.nan)
