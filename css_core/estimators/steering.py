"""Step 2 of ADMM where zones overlap."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, ratio, sums
from ..fem.groups import ConservedGroups
from ..model.field import FieldModel
from ..solvers.overlap import AtomTotals
from ..solvers.problem import SmoothingProblem


class Steering:
    """Moves the atoms' totals for one field, by one Newton step in each ADMM iteration.

    Given its total, an atom is projected like any zone. What that projection costs is convex in
    the total, and its quadratic model is minimised over the totals that keep every zone.
    ``rho`` is ADMM's ρ in each group.
    """

    def __init__(
        self,
        *,
        atoms: AtomTotals,
        problem: SmoothingProblem,
        groups: ConservedGroups,
        rho: Floats,
        model: FieldModel,
    ) -> None:
        self._atoms = atoms
        self._projection = problem.projection
        self._groups = groups
        self._level, self._floor = model.level, model.floor
        self._count = len(atoms.unknown)
        stiffness = problem.stiffness[:, 0]
        self._price = rho * groups.area * stiffness / (1 + stiffness)
        self._mass = self._by_atom(groups.mass)
        density = problem.wanted[:, 0] - model.floor
        self._first = np.nan_to_num(self._by_atom(density * groups.mass))
        self._adrift = self._by_atom(groups.mass * ~groups.adrift) == 0
        self._current = self._first
        self._step: Floats = np.zeros(self._count)
        self._caution = np.ones(self._count)

    def steer(self, state: Floats, wanted: Floats, shift: Floats) -> Floats:
        """The density to want next. ``state`` is samples x 1, and the rest are groups x 1."""
        shift = self._projection.shift(state, wanted, shift, tolerance=1e-6)
        density = np.nan_to_num(wanted[:, 0])
        slope = self._slope(state, shift, density)
        felt = np.where(density > 0, shift[:, 0], self._refilling_shift(state))
        goal = self._by_atom((density - self._floor - felt * slope) * self._groups.mass)
        goal = np.where(self._adrift, self._first, goal)
        weight = ratio(self._by_atom(self._price / slope), self._mass**2)
        totals = self._atoms.nearest(goal * self._level, weight) / self._level
        self._move_to(totals)
        return (ratio(totals, self._mass, np.nan) + self._floor)[self._groups.atom, None]

    def totals(self) -> Floats:
        """The atoms' last totals, made exact."""
        return self._atoms.exact(self._current * self._level)

    def _slope(self, state: Floats, shift: Floats, density: Floats) -> Floats:
        """How fast each group's mean density rises with its shift."""
        projection, scale = self._projection, self._projection.scale
        moved = state + shift[projection.group]
        slope = (projection.mean @ scale.slope(moved, scale.density(moved)))[:, 0]
        least = 0.1 * np.maximum(density, 1e-3) ** (1 - scale.power)
        return np.maximum(slope, least) / self._caution[self._groups.atom]

    def _refilling_shift(self, state: Floats) -> Floats:
        """An emptied atom fills again as soon as its highest value would be positive."""
        scale = self._projection.scale
        if not scale.power:
            return np.zeros(self._groups.count)
        top = np.full(self._groups.count, -np.inf)
        np.maximum.at(top, self._projection.group, state[:, 0])
        return scale.lowest - top

    def _move_to(self, totals: Floats) -> None:
        # Near zero the model is poor, so an atom that swings to and fro takes shorter steps.
        step = totals - self._current
        swinging = (step * self._step < 0) & (np.abs(step) > 0.5 * np.abs(self._step))
        self._caution = np.clip(self._caution * np.where(swinging, 2.0, 0.97), 1.0, 100.0)
        self._current, self._step = totals, step

    def _by_atom(self, values: Floats) -> Floats:
        return sums(self._groups.atom, values, self._count)
