"""Kernel recursive least squares (Engel, Mannor and Meir), in information form.

The unknowns θ are the model's means over the zones in the dictionary. A sample is a·θ, where a
kriges its zone from the dictionary. The sums Σ a aᵀ and Σ a y take the place of the paper's P, so
forgetting cannot blow up while a station is silent, and a late sample needs only a smaller weight.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import linalg

from ..arrays import Floats, Indices

_FORGOTTEN = 1e-9
_CLEARLY_NEWER = 1.2
"""A full dictionary swaps a member only for a zone this much more novel, so that it settles."""


@dataclass
class Dictionary:
    """Every step costs at most the square of the number of members."""

    members: Indices = field(default_factory=lambda: np.empty(0, int))
    """Their zones. The names of these fields are part of the format of a saved stream."""
    factor: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """Members x members: the upper Cholesky factor of their kernel matrix M."""
    inverse_diagonal: Floats = field(default_factory=lambda: np.empty(0))
    """The diagonal of M⁻¹: one over each member's novelty."""
    information: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """Members x members: Σ a aᵀ."""
    response: Floats = field(default_factory=lambda: np.empty(0))
    """Σ a y."""

    def forget(self, kept: float) -> None:
        """Scale the weight of all that has been seen."""
        self.information *= kept
        self.response *= kept

    def learn(
        self,
        zone: int,
        value: float,
        weight: float,
        gram: Callable[[int, Indices], Floats],
        threshold: float,
        most: int,
    ) -> None:
        """Take one sample. ``gram(zone, others)`` gives the two-vicinal kernel."""
        at = np.flatnonzero(self.members == zone)
        if not len(at):
            row = gram(zone, np.append(self.members, zone))
            half = self._half(row[:-1])
            novelty = row[-1] - half @ half
            full = len(self.members) >= most
            if not self._admits(novelty, threshold, full):
                weights = self._unbiased(self._back(half))
                self.information += np.multiply.outer(weight * weights, weights)
                self.response += weight * value * weights
                return
            self._add(zone, half, novelty)
            if full:
                self._remove(int(np.argmax(self.inverse_diagonal[:-1])))
            at = np.array([len(self.members) - 1])
        self.information[at[0], at[0]] += weight
        self.response[at[0]] += weight * value

    def estimate(self) -> tuple[Indices, Floats, Floats]:
        """The members that are still remembered, their least-squares means, and their weights."""
        weight = np.diag(self.information)
        live = np.flatnonzero(weight > _FORGOTTEN)
        scale = weight[live] ** -0.5
        scaled = self.information[np.ix_(live, live)] * np.multiply.outer(scale, scale)
        scaled += 1e-13 * np.identity(len(live))
        means = np.linalg.solve(scaled, scale * self.response[live]) * scale
        return self.members[live], means, weight[live]

    def _admits(self, novelty: float, threshold: float, full: bool) -> bool:
        """Whether a zone is novel enough to become a member."""
        if not len(self.members):
            return True
        if novelty <= threshold:
            return False
        return not (full and novelty * self.inverse_diagonal.max() <= _CLEARLY_NEWER)

    def _half(self, right: Floats) -> Floats:
        """The forward half of a solve with M."""
        if not len(right):
            return right
        return linalg.solve_triangular(self.factor, right, trans="T", check_finite=False)

    def _back(self, half: Floats) -> Floats:
        """The backward half of a solve with M."""
        if not len(half):
            return half
        return linalg.solve_triangular(self.factor, half, check_finite=False)

    def _unbiased(self, weights: Floats) -> Floats:
        """Make kriging weights sum to 1, so that a constant stays constant."""
        ones = self._back(self._half(np.ones(len(weights))))
        return np.asarray(weights + (1 - weights.sum()) * ones / ones.sum())

    def _add(self, zone: int, half: Floats, novelty: float) -> None:
        grown = self.inverse_diagonal + self._back(half) ** 2 / novelty
        self.inverse_diagonal = np.append(grown, 1 / novelty)
        self.members = np.append(self.members, zone)
        self.response = np.append(self.response, 0.0)
        self.information = np.pad(self.information, (0, 1))
        self.factor = np.pad(self.factor, (0, 1))
        self.factor[:, -1] = np.append(half, np.sqrt(novelty))

    def _remove(self, at: int) -> None:
        """Drop a member, handing what was learnt of it to the members that predict it."""
        size = len(self.members)
        kept = np.arange(size) != at
        column = self._back(self._half((~kept).astype(float)))
        self.inverse_diagonal = (self.inverse_diagonal - column**2 / column[at])[kept]
        _, upper = linalg.qr_delete(
            np.identity(size), self.factor, at, which="col", check_finite=False
        )
        self.factor = upper[:-1].copy()
        weights = self._unbiased(-column[kept] / column[at])
        handed_on = self.information[kept, at] + self.information[at, at] / 2 * weights
        cross = np.multiply.outer(handed_on, weights)
        self.information = self.information[np.ix_(kept, kept)] + cross + cross.T
        self.response = self.response[kept] + self.response[at] * weights
        self.members = self.members[kept]
