"""Anderson acceleration of a fixed-point iteration, for many independent columns at once."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

_MEMORY = 5
_SETBACK = 1.5


class Anderson:
    """Extrapolates from the last few states. It removes the slow creep of ADMM's multipliers
    where a surface is pressed against zero, and is restarted for a column that it sets back.
    """

    def __init__(self, weights: Array, state: Array) -> None:
        self._root = np.sqrt(weights / weights.max()).astype(np.float32)
        columns, size = state.T.shape
        self._moves = np.zeros((columns, _MEMORY, size), np.float32)
        self._changes = np.zeros_like(self._moves)
        self._from = state.T.copy()
        self._last: tuple[Array, Array, Array] | None = None
        self._calls = 0

    def __call__(self, state: Array) -> Array:
        """Take the state after a plain step, and return the state to go on from."""
        self._calls += 1
        reached = state.T.copy()
        rest = (reached - self._from).astype(np.float32) * self._root
        size = np.einsum("cs,cs->c", rest, rest)
        self._from = reached.copy()
        if self._last is not None:
            slot = self._calls % _MEMORY
            self._moves[:, slot] = reached - self._last[0]
            self._changes[:, slot] = rest - self._last[1]
            worse = size > _SETBACK**2 * self._last[2]
            self._moves[worse] = self._changes[worse] = 0.0
            gram = (self._changes @ self._changes.transpose(0, 2, 1)).astype(float)
            ridge = 1e-6 * np.trace(gram, axis1=1, axis2=2) + 1e-4 * size + 1e-300
            gram += ridge[:, None, None] * np.identity(_MEMORY)
            mix = np.linalg.solve(gram, (self._changes @ rest[:, :, None]).astype(float))
            self._from -= (mix.transpose(0, 2, 1).astype(np.float32) @ self._moves)[:, 0]
        self._last = reached, rest, size
        return self._from.T.copy()

    def keep(self, columns: Array) -> None:
        """Forget the other columns."""
        self._moves, self._changes, self._from = (
            a[columns] for a in (self._moves, self._changes, self._from)
        )
        if self._last is not None:
            self._last = self._last[0][columns], self._last[1][columns], self._last[2][columns]
