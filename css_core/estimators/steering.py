"""Step 2 of ADMM where zones overlap."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, ratio, sums
from ..fem.samples import ConservedGroups
from ..solvers.admm import SmoothingProblem
from ..solvers.overlap import AtomTotals


class Steering:
    """Moves the atoms' totals for one field, by one Newton step in each ADMM iteration.

    Given its total, an atom is projected like any zone. What that projection costs is convex in
    the total, and its quadratic model is minimised over the totals that keep every zone.
    """

    def __init__(
        self,
        atoms: AtomTotals,
        problem: SmoothingProblem,
        groups: ConservedGroups,
        rho: Array,
        level: float,
        floor: float,
    ) -> None:
        self._atoms, self._projection, self._groups = atoms, problem.projection, groups
        self._level, self._floor = level, floor
        self._count = len(atoms.unknown)
        stiffness = problem.stiffness[:, 0]
        self._price = rho * groups.area * stiffness / (1 + stiffness)
        self._mass = self._by_atom(groups.mass)
        self._first = np.nan_to_num(self._by_atom((problem.wanted[:, 0] - floor) * groups.mass))
        self._adrift = self._by_atom(groups.mass * ~groups.adrift) == 0
        self._current = self._first
        self._step, self._caution = np.zeros(self._count), np.ones(self._count)

    def steer(self, state: Array, wanted: Array, shift: Array) -> Array:
        """The density to want in each group next."""
        projection, scale, groups = self._projection, self._projection.scale, self._groups
        shift = projection.shift(state, wanted, shift, tolerance=1e-6)
        moved = state + shift[projection.group]
        slope = (projection.mean @ scale.slope(moved, scale.density(moved)))[:, 0]
        density = np.nan_to_num(wanted[:, 0])
        slope = np.maximum(slope, 0.1 * np.maximum(density, 1e-3) ** (1 - scale.power))
        slope /= self._caution[groups.atom]
        # An emptied atom fills again as soon as its highest value would be positive.
        top = np.full(groups.count, -np.inf)
        np.maximum.at(top, projection.group, state[:, 0])
        own = np.where(density > 0, shift[:, 0], scale.lowest - top if scale.power else 0.0)
        weight = ratio(self._by_atom(self._price / slope), self._mass**2)
        goal = self._by_atom((density - self._floor - own * slope) * groups.mass)
        goal = np.where(self._adrift, self._first, goal)
        totals = self._atoms.nearest(goal * self._level, weight) / self._level

        # Near zero the model is poor, so an atom that swings to and fro takes shorter steps.
        step = totals - self._current
        swinging = (step * self._step < 0) & (np.abs(step) > 0.5 * np.abs(self._step))
        self._caution = np.clip(self._caution * np.where(swinging, 2.0, 0.97), 1.0, 100.0)
        self._current, self._step = totals, step
        return (ratio(totals, self._mass, np.nan) + self._floor)[groups.atom, None]

    def totals(self) -> Array:
        """The atoms' last totals, made exact."""
        return self._atoms.exact(self._current * self._level)

    def _by_atom(self, values: Array) -> Array:
        return sums(self._groups.atom, values, self._count)
