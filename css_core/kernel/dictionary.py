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

from ..arrays import Array

_FORGOTTEN = 1e-9
_CLEARLY_NEWER = 1.2
"""A full dictionary swaps a member only for a zone this much more novel, so that it settles."""


def _empty(*shape: int, dtype: type = float) -> Callable[[], Array]:
    return lambda: np.empty(shape, dtype)


@dataclass
class Dictionary:
    """Every step costs at most the square of the number of members."""

    members: Array = field(default_factory=_empty(0, dtype=int))
    factor: Array = field(default_factory=_empty(0, 0))
    """The upper Cholesky factor of the members' kernel matrix M."""
    inverse_diagonal: Array = field(default_factory=_empty(0))
    information: Array = field(default_factory=_empty(0, 0))
    response: Array = field(default_factory=_empty(0))

    def forget(self, kept: float) -> None:
        """Scale the weight of all that has been seen."""
        self.information *= kept
        self.response *= kept

    def learn(
        self,
        zone: int,
        value: float,
        weight: float,
        gram: Callable[[int, Array], Array],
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
            if len(self.members) and (
                novelty <= threshold
                or (full and novelty * self.inverse_diagonal.max() <= _CLEARLY_NEWER)
            ):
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

    def estimate(self) -> tuple[Array, Array, Array]:
        """The members that are still remembered, their least-squares means, and their weights."""
        weight = np.diag(self.information)
        live = np.flatnonzero(weight > _FORGOTTEN)
        scale = weight[live] ** -0.5
        scaled = self.information[np.ix_(live, live)] * np.multiply.outer(scale, scale)
        means = (
            np.linalg.solve(scaled + 1e-13 * np.identity(len(live)), scale * self.response[live])
            * scale
        )
        return self.members[live], means, weight[live]

    def _half(self, right: Array) -> Array:
        return (
            linalg.solve_triangular(self.factor, right, trans="T", check_finite=False)
            if len(right)
            else right
        )

    def _back(self, half: Array) -> Array:
        return linalg.solve_triangular(self.factor, half, check_finite=False) if len(half) else half

    def _unbiased(self, weights: Array) -> Array:
        """Make kriging weights sum to 1, so that a constant stays constant."""
        ones = self._back(self._half(np.ones(len(weights))))
        return np.asarray(weights + (1 - weights.sum()) * ones / ones.sum())

    def _add(self, zone: int, half: Array, novelty: float) -> None:
        self.inverse_diagonal = np.append(
            self.inverse_diagonal + self._back(half) ** 2 / novelty, 1 / novelty
        )
        self.members, self.response = np.append(self.members, zone), np.append(self.response, 0.0)
        self.factor, self.information = (
            np.pad(self.factor, (0, 1)),
            np.pad(self.information, (0, 1)),
        )
        self.factor[:, -1] = np.append(half, np.sqrt(novelty))

    def _remove(self, at: int) -> None:
        """Drop a member, handing what was learnt of it to the members that predict it."""
        size = len(self.members)
        kept = np.arange(size) != at
        column = self._back(self._half((~kept).astype(float)))
        self.inverse_diagonal = (self.inverse_diagonal - column**2 / column[at])[kept]
        self.factor = linalg.qr_delete(
            np.identity(size), self.factor, at, which="col", check_finite=False
        )[1][:-1].copy()
        weights = self._unbiased(-column[kept] / column[at])
        cross = np.multiply.outer(
            self.information[kept, at] + self.information[at, at] / 2 * weights, weights
        )
        self.information = self.information[np.ix_(kept, kept)] + cross + cross.T
        self.response = self.response[kept] + self.response[at] * weights
        self.members = self.members[kept]
