"""Programs with a diagonal cost, sparse equations and bounds, in numpy and scipy alone.

Each step of both methods is one sparse factorisation with a row for each equation. Equations may
repeat each other, as those of nested zones do.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats
from .factor import Solve, factorise

_ACCURACY, _NEWTON_ACCURACY = 1e-9, 1e-7
_NEWTON_STEPS, _INTERIOR_STEPS, _SEARCH_STEPS = 25, 100, 30
_RIDGE = 1e-13
"""Added to the normal equations, as a share of their diagonal, since they may be singular."""
_TO_BOUNDARY = 0.995


@dataclass(frozen=True)
class Separable:
    """Minimise Σ ½ curvature · x² + cost · x, with rows @ x = right and 0 ≤ x ≤ most.

    The unknowns and ``right`` should be scaled to about 1. Answers are x and the equations'
    multipliers.
    """

    curvature: Floats
    cost: Floats
    rows: sparse.csr_matrix
    right: Floats
    most: Floats

    def solve(self, multipliers: Floats) -> tuple[Floats, Floats]:
        """For a positive curvature, starting from the multipliers of a similar program."""
        return self.by_newton(multipliers) or self.from_inside()

    def by_newton(self, multipliers: Floats) -> tuple[Floats, Floats] | None:
        """Newton's method on the dual: a few steps from a good start, or else None."""
        for _ in range(_NEWTON_STEPS):
            unbounded = (self._columns @ multipliers - self.cost) / self.curvature
            x = np.clip(unbounded, 0, self.most)
            miss = self.right - self.rows @ x
            worst = np.abs(miss).max()
            if worst < _NEWTON_ACCURACY:
                return x, multipliers
            # Unknowns at a bound keep a trace of freedom, so that every equation has a step.
            freedom = np.where(x == unbounded, 1.0, 1e-3 * min(worst, 1.0))
            step = self._normal(freedom / self.curvature)(miss)
            length = self._best_length(step, unbounded=unbounded, x=x, miss=miss)
            multipliers = multipliers + length * step
        return None

    def from_inside(self) -> tuple[Floats, Floats]:
        """Mehrotra's interior-point method, which needs neither a start nor any curvature."""
        bounds = _Bounds.of(self.most)
        size = 1 + np.abs(self.cost) + self.curvature
        x = np.minimum(1.0, self.most / 2)
        point = _Point(
            x=x,
            multipliers=np.zeros(len(self.right)),
            slack=np.concatenate([x, (self.most - x)[np.isfinite(self.most)]]),
            price=abs(bounds.rows) @ size,
        )
        best, least = point, np.inf
        for _ in range(_INTERIOR_STEPS):
            miss = self.right - self.rows @ point.x
            slope = self.curvature * point.x + self.cost - self._columns @ point.multipliers
            gap = (point.slack * point.price).max()
            imbalance = np.abs(slope - bounds.columns @ point.price)
            imbalance /= size + bounds.touching @ point.price
            error = max(np.abs(miss).max(), imbalance.max(), gap)
            if error < least:
                best, least = point, error
            if error < _ACCURACY or gap < _ACCURACY**2:
                break
            point = self._interior_step(point, bounds, miss=miss, slope=slope)
        return best.x, best.multipliers

    def _interior_step(self, point: _Point, bounds: _Bounds, miss: Floats, slope: Floats) -> _Point:
        """Predict a step that closes the gap, then correct it towards the central path."""
        slack, price = point.slack, point.price
        freedom = 1 / (self.curvature + bounds.touching @ (price / slack) + _RIDGE)
        solve = self._normal(freedom)

        def towards(aim: Floats) -> _Point:
            push = bounds.columns @ (aim / slack) - slope
            step = solve(miss - self.rows @ (freedom * push))
            move = freedom * (push + self._columns @ step)
            slack_move = bounds.rows @ move
            price_move = (aim - price * slack_move) / slack - price
            return _Point(x=move, multipliers=step, slack=slack_move, price=price_move)

        predicted = towards(np.zeros(len(slack)))
        length = point.reach(predicted)
        trial = point.moved(predicted, length)
        gap = slack * price
        centring = (trial.slack @ trial.price / gap.sum()) ** 3
        corrected = towards(centring * gap.mean() - length * predicted.slack * predicted.price)
        return point.moved(corrected, point.reach(corrected))

    @cached_property
    def _columns(self) -> sparse.csr_matrix:
        return self.rows.T.tocsr()

    def _normal(self, freedom: Floats) -> Solve:
        """Factor rows @ diag(freedom) @ rows.T. No row may be empty."""
        scaled = self.rows.copy()
        scaled.data *= freedom[scaled.indices]
        normal = scaled @ self._columns
        row = np.repeat(np.arange(len(self.right)), np.diff(normal.indptr))
        normal.data[normal.indices == row] *= 1 + _RIDGE
        return factorise(normal.T)

    def _best_length(self, step: Floats, *, unbounded: Floats, x: Floats, miss: Floats) -> float:
        """How far along ``step`` the dual rises. Its slope falls, and is piecewise linear."""
        pull = self._columns @ step
        move = pull / self.curvature
        start = miss @ step
        low, high, length = 0.0, 1.0, 1.0
        for _ in range(_SEARCH_STEPS):
            slope = start - pull @ (np.clip(unbounded + length * move, 0, self.most) - x)
            if abs(slope) <= 0.1 * start or (slope > 0 and length == 1):
                break
            if slope > 0:
                low = length
            else:
                high = length
            length = (low + high) / 2 if low else high / 4
        return length


@dataclass(frozen=True)
class _Bounds:
    """The bounds, lower and then upper. Each one's slack is rows @ x, plus a constant."""

    rows: sparse.csr_matrix
    columns: sparse.csr_matrix
    """The transpose of ``rows``."""
    touching: sparse.csr_matrix
    """``columns`` without its signs."""

    @classmethod
    def of(cls, most: Floats) -> _Bounds:
        identity = sparse.identity(len(most), format="csr")
        capped = np.flatnonzero(np.isfinite(most))
        rows = sparse.vstack([identity, -identity[capped]], format="csr")
        columns = rows.T.tocsr()
        return cls(rows=rows, columns=columns, touching=abs(columns))


@dataclass(frozen=True)
class _Point:
    """A point of the interior-point method, or a move from one."""

    x: Floats
    multipliers: Floats
    slack: Floats
    """Of each bound."""
    price: Floats
    """The multiplier of each bound."""

    def reach(self, move: _Point) -> float:
        """The longest step that stays inside."""
        return min(_reach(self.slack, move.slack), _reach(self.price, move.price))

    def moved(self, move: _Point, length: float) -> _Point:
        return _Point(
            x=self.x + length * move.x,
            multipliers=self.multipliers + length * move.multipliers,
            slack=self.slack + length * move.slack,
            price=self.price + length * move.price,
        )


def _reach(values: Floats, move: Floats) -> float:
    """The longest step, up to 1, that leaves all values above 0."""
    return _TO_BOUNDARY / max(float((-move / values).max()), _TO_BOUNDARY)
