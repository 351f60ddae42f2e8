"""Step 2 of ADMM where zones do not overlap: one shift per zone restores its total."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio, sums

_EMPTY = -1e6
"""A shift that empties any zone."""


@dataclass(frozen=True)
class Scale:
    """The Box-Cox scale on which a density is smooth: power 1 is additive, and 0 is log.

    Powers are 0 or one over a power of two. On every scale a density of 1 is at 0.
    """

    power: float

    @property
    def lowest(self) -> float:
        """Where a density of 0 lies."""
        return -1 / self.power if self.power else -np.inf

    def forward(self, density: Floats) -> Floats:
        """Put densities on this scale."""
        if not self.power:
            return np.asarray(np.log(np.maximum(density, 1e-300)))
        return np.asarray((np.maximum(density, 0) ** self.power - 1) / self.power)

    def density(self, value: Floats) -> Floats:
        """The inverse of ``forward``, and 0 below ``lowest``."""
        if not self.power:
            return np.asarray(np.exp(np.minimum(value, 200.0)))
        density = value * self.power
        density += 1
        np.maximum(density, 0, out=density)
        for _ in range(round(-np.log2(self.power))):
            density *= density
        return density

    def slope(self, value: Floats, density: Floats) -> Floats:
        """The derivative of ``density``."""
        if not self.power:
            return density
        if self.power == 1:
            return (density > 0).astype(float)
        return density / np.maximum(1 + self.power * value, 1e-300)


class Projection:
    """Shifts groups of values until each group has a wanted mean density.

    On the additive scale this is the exact projection on each group's simplex. ``group`` and
    ``mass`` have an entry for each value, and there are ``count`` groups.
    """

    def __init__(self, group: Indices, mass: Floats, count: int, scale: Scale) -> None:
        self.group, self.scale = group, scale
        self.mass = sums(group, mass, count)
        """Of each group."""
        share = ratio(np.ones(count), self.mass)[group]
        share *= mass
        starts = np.arange(len(group) + 1, dtype=np.int32)
        self.mean = sparse.csc_matrix((share, group, starts), (count, len(group)))
        """Groups x values: takes each group's mean, by mass."""

    def shift(
        self,
        values: Floats,
        wanted: Floats,
        start: Floats | None = None,
        *,
        steps: int = 60,
        tolerance: float = 1e-12,
    ) -> Floats:
        """One shift per group, and 0 where ``wanted`` is NaN.

        ``values`` may have a column for each field, and then so do ``wanted``, ``start`` and the
        answer. The scaled mean is convex in the shift, so Newton's method cannot overshoot twice.
        """
        scale = self.scale
        empty = wanted <= 0
        free = np.isnan(wanted) | empty
        free[self.mass == 0] = True
        goal = scale.forward(np.where(free, 1.0, wanted))
        flat = goal - self.mean @ values
        shift = flat if start is None else start
        if not scale.power:
            # On the log scale a shift only multiplies the mean, so one step is exact.
            steps = 1
        for _ in range(steps):
            moved = values + shift[self.group]
            density = scale.density(moved)
            mean = self.mean @ density
            step = goal - scale.forward(mean)
            if scale.power:
                slope = self.mean @ scale.slope(moved, density)
                newton = step * ratio(mean ** (1 - scale.power), slope)
                step = np.where(slope > 0, newton, flat - shift)
            step[free] = 0.0
            shift = shift + step
            if np.abs(step).max() <= tolerance:
                break
        return np.where(free, np.where(empty, _EMPTY, 0.0), shift)
