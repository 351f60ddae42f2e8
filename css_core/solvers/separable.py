"""Programs with a diagonal cost, sparse equations and bounds, in numpy and scipy alone.

Each step of both methods is one sparse factorisation with a row for each equation. Equations may
repeat each other, as those of nested zones do.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Array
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

    curvature: Array
    cost: Array
    rows: sparse.csr_matrix
    right: Array
    most: Array

    def solve(self, multipliers: Array) -> tuple[Array, Array]:
        """For a positive curvature, starting from the multipliers of a similar program."""
        return self.by_newton(multipliers) or self.from_inside()

    def by_newton(self, multipliers: Array) -> tuple[Array, Array] | None:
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
            multipliers = multipliers + self._best_length(unbounded, x, miss, step) * step
        return None

    def from_inside(self) -> tuple[Array, Array]:
        """Mehrotra's interior-point method, which needs neither a start nor any curvature."""
        count = len(self.cost)
        capped = np.flatnonzero(np.isfinite(self.most))
        # Each row is a bound, whose slack is bounds @ x + offset.
        identity = sparse.identity(count, format="csr")
        bounds = sparse.vstack([identity, -identity[capped]], format="csr")
        bounded = bounds.T.tocsr()
        touching = abs(bounded)
        x = np.minimum(1.0, self.most / 2)
        slack = np.concatenate([x, (self.most - x)[capped]])
        size = 1 + np.abs(self.cost) + self.curvature
        price = abs(bounds) @ size
        multipliers = np.zeros(len(self.right))
        best, least = (x, multipliers), np.inf
        for _ in range(_INTERIOR_STEPS):
            miss = self.right - self.rows @ x
            slope = self.curvature * x + self.cost - self._columns @ multipliers
            gap = slack * price
            imbalance = np.abs(slope - bounded @ price) / (size + touching @ price)
            error = max(np.abs(miss).max(), imbalance.max(), gap.max())
            if error < least:
                best, least = (x, multipliers), error
            if error < _ACCURACY or gap.max() < _ACCURACY**2:
                break
            freedom = 1 / (self.curvature + touching @ (price / slack) + _RIDGE)
            solve = self._normal(freedom)
            aim = np.zeros(len(slack))
            for predicting in (True, False):
                push = bounded @ (aim / slack) - slope
                step = solve(miss - self.rows @ (freedom * push))
                move = freedom * (push + self._columns @ step)
                slack_move = bounds @ move
                price_move = (aim - price * slack_move) / slack - price
                length = min(_reach(slack, slack_move), _reach(price, price_move))
                if predicting:
                    left = (slack + length * slack_move) @ (price + length * price_move)
                    aim = (left / gap.sum()) ** 3 * gap.mean() - length * slack_move * price_move
            x, multipliers = x + length * move, multipliers + length * step
            slack, price = slack + length * slack_move, price + length * price_move
        return best

    @cached_property
    def _columns(self) -> sparse.csr_matrix:
        return self.rows.T.tocsr()

    def _normal(self, freedom: Array) -> Solve:
        """Factor rows @ diag(freedom) @ rows.T. No row may be empty."""
        scaled = self.rows.copy()
        scaled.data *= freedom[scaled.indices]
        normal = scaled @ self._columns
        row = np.repeat(np.arange(len(self.right)), np.diff(normal.indptr))
        normal.data[normal.indices == row] *= 1 + _RIDGE
        return factorise(normal.T)

    def _best_length(self, unbounded: Array, x: Array, miss: Array, step: Array) -> float:
        """How far along ``step`` the dual rises. Its slope falls, and is piecewise linear."""
        pull = self._columns @ step
        move, start = pull / self.curvature, miss @ step
        low, high, length = 0.0, 1.0, 1.0
        for _ in range(_SEARCH_STEPS):
            slope = start - pull @ (np.clip(unbounded + length * move, 0, self.most) - x)
            if abs(slope) <= 0.1 * start or (slope > 0 and length == 1):
                break
            low, high = (length, high) if slope > 0 else (low, length)
            length = (low + high) / 2 if low else high / 4
        return length


def _reach(values: Array, move: Array) -> float:
    """The longest step, up to 1, that leaves all values above 0."""
    return _TO_BOUNDARY / max(float((-move / values).max()), _TO_BOUNDARY)
