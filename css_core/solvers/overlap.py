"""Zones that overlap: find totals for the atoms that add up to every zone's total."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio
from ..errors import InputError
from ..messages import items, message
from .factor import factorise
from .qp import Program
from .separable import Separable

_CONTRADICTION = 1e-6
"""Totals that cannot be kept within this relative miss contradict each other."""
_DENSEST = 100.0
"""A sliver cannot explain a difference of totals by being this much denser than every zone."""
_SLIVER = 1e-3
_RAKING_STEPS = 50


class AtomTotals:
    """The projection on {t ≥ 0, M t = z} for one field. OSQP solves it only if asked to.

    ``members`` is M, zones x atoms. ``totals`` has an entry for each zone, and every other array
    that goes in or out has one for each atom. No atom's total passes ``densest`` times its mass.
    """

    def __init__(
        self,
        members: sparse.csr_matrix,
        totals: Floats,
        mass: Floats,
        solver: str = "admm",
        *,
        densest: float = np.inf,
    ) -> None:
        known = np.isfinite(totals)
        self.unknown = members[known].getnnz(axis=0) == 0
        empty = members[totals == 0].getnnz(axis=0) > 0
        self.free = np.flatnonzero(~self.unknown & ~empty & (mass > 0))
        self._zones = np.flatnonzero(known & (totals > 0))
        self._members, self._totals, self._mass = members, totals, mass
        self._solver = solver
        self._multipliers: Floats = np.zeros(len(self._zones))
        self._program: Program | None = None
        if len(self._zones):
            self._scale_equations()
            self._full = densest * mass[self.free] / self._unit
            self._most: Floats = np.minimum(self._most, self._full)
            self._reached = self._rows @ self._feasible_point()

    def _scale_equations(self) -> None:
        """Count each free atom in units of a likely total, and each zone in units of its own."""
        members = self._members[self._zones][:, self.free]
        totals, mass = self._totals[self._zones], self._mass[self.free]
        zone_mass = members @ mass
        density = ratio(totals, zone_mass)
        # Smaller zones say more about an atom than larger ones.
        say = ratio(1.0, zone_mass)
        self._unit = mass * ratio(members.T @ (say * density), members.T @ say)
        self._rows = (sparse.diags(1 / totals) @ members @ sparse.diags(self._unit)).tocsr()
        self._size = self._rows.max(axis=0).toarray().ravel() if len(mass) else np.empty(0)
        sliver = mass * (members.T @ say) < _SLIVER
        self._most = np.where(sliver, _DENSEST * density.max() * mass / self._unit, np.inf)

    def flattest(self) -> Floats:
        """Totals for the atoms that assume least: scaled to each zone in turn, then projected."""
        if not len(self._zones):
            return np.where(self.unknown, np.nan, 0.0)
        guess = np.zeros(len(self._mass))
        raked = np.ones(len(self.free))
        holds = (self._rows.T != 0).astype(float)
        for _ in range(_RAKING_STEPS):
            raked *= np.exp(-(holds @ np.log(self._rows @ raked)) / holds.getnnz(axis=1))
        guess[self.free] = np.maximum(raked, 1e-6) * self._unit
        return self.exact(self.nearest(guess, weight=ratio(1.0, guess)))

    def nearest(self, goal: Floats, weight: Floats) -> Floats:
        """Minimise Σ weight · (t - goal)² over the feasible totals."""
        totals = np.where(self.unknown, np.nan, 0.0)
        if not len(self._zones):
            return totals
        diagonal = weight[self.free] * self._unit**2
        diagonal = np.maximum(diagonal / np.median(diagonal), 1e-8)
        linear = -diagonal * goal[self.free] / self._unit
        solve = self._by_osqp if self._solver == "osqp" else self._by_own_solver
        totals[self.free] = np.maximum(solve(diagonal, linear), 0) * self._unit
        return totals

    def _by_own_solver(self, diagonal: Floats, linear: Floats) -> Floats:
        program = Separable(
            curvature=diagonal, cost=linear, rows=self._rows, right=self._reached, most=self._most
        )
        x, self._multipliers = program.solve(self._multipliers)
        return x

    def _by_osqp(self, diagonal: Floats, linear: Floats) -> Floats:
        if self._program is None:
            self._program = Program(
                reason=message("The OSQP solver was chosen."),
                p=sparse.diags(diagonal),
                q=linear,
                a=sparse.vstack([self._rows, sparse.identity(len(self.free))]),
                low=np.concatenate([self._reached, np.zeros(len(self.free))]),
                high=np.concatenate([self._reached, self._most]),
                accuracy=1e-6,
            )
        else:
            self._program.set_costs(diagonal, linear)
        return self._program.solve(rounds=20)

    def exact(self, totals: Floats) -> Floats:
        """Take out the solver's last small miss, by steps that scale each atom."""
        if not len(self._zones):
            return totals
        x = np.maximum(totals[self.free] / self._unit, np.minimum(1e-6 / self._size, 1.0))
        x = np.minimum(x, self._full)
        best, least = x, np.inf
        for _ in range(60):
            miss = 1 - self._rows @ x
            worst = np.abs(miss).max()
            if worst < least:
                best, least = x, worst
            if least < 1e-13:
                break
            freedom = np.minimum(x, self._full - x + 1e-9 * x)
            normal = self._rows @ sparse.diags(freedom) @ self._rows.T
            ridge = sparse.diags(1e-14 * normal.diagonal() + 1e-300)
            step = factorise(normal + ridge)(miss)
            x = np.minimum(x + freedom * np.maximum(self._rows.T @ step, -0.95), self._full)
        totals = totals.copy()
        totals[self.free] = best * self._unit
        return totals

    def _feasible_point(self) -> Floats:
        """Find the least relative change of totals that makes them agree, and refuse a real one."""
        count, atoms = self._rows.shape
        slack = sparse.identity(count)
        parts = [self._rows, slack, -slack] if atoms else [slack, -slack]
        least_change = Separable(
            curvature=np.zeros(atoms + 2 * count),
            cost=np.concatenate([np.zeros(atoms), np.ones(2 * count)]),
            rows=sparse.hstack(parts).tocsr(),
            right=np.ones(count),
            most=np.append(self._most, np.full(2 * count, np.inf)),
        )
        x = least_change.from_inside()[0][:atoms]
        missed = self._zones[np.abs(self._rows @ x - 1) > _CONTRADICTION]
        if len(missed):
            raise self._contradiction(missed)
        return x

    def _contradiction(self, missed: Indices) -> InputError:
        near = np.flatnonzero((self._members @ self._members[missed].T).getnnz(axis=1))
        others = np.setdiff1d(near[np.isfinite(self._totals[near])], missed)
        if not len(others):
            others = missed
        return InputError(
            message(
                "The totals of overlapping zones contradict each other: {zones} cannot agree "
                "with {others}. Each total must count all that lies inside its zone. If they "
                "are separate amounts, which add, set how overlapping zones are read.",
                zones=items("zone", missed),
                others=items("zone", others),
            )
        )
