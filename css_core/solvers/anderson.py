"""Anderson acceleration of a fixed-point iteration, for many independent columns at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats

_MEMORY = 5
_SETBACK = 1.5


@dataclass(frozen=True)
class _Step:
    """One plain step, with a row for each column of the state."""

    reached: Floats
    rest: Floats
    """How far the step moved, weighted."""
    size: Floats
    """The squared length of ``rest``."""


class Anderson:
    """Extrapolates from the last few states, which are samples x fields.

    It removes the slow creep of ADMM's multipliers where a surface is pressed against zero, and is
    restarted for a column that it sets back.
    """

    def __init__(self, weights: Floats, state: Floats) -> None:
        self._root = np.sqrt(weights / weights.max()).astype(np.float32)
        size, columns = state.shape
        self._moves: Floats = np.zeros((columns, _MEMORY, size), np.float32)
        self._changes = np.zeros_like(self._moves)
        self._from = state.T.copy()
        self._last: _Step | None = None
        self._calls = 0

    def __call__(self, state: Floats) -> Floats:
        """Take the state after a plain step, and return the state to go on from."""
        self._calls += 1
        reached = state.T.copy()
        rest = (reached - self._from).astype(np.float32) * self._root
        step = _Step(reached, rest, size=np.einsum("cs,cs->c", rest, rest))
        self._from = reached.copy()
        if self._last is not None:
            self._remember(step, self._last)
            self._from -= self._correction(step)
        self._last = step
        return self._from.T.copy()

    def keep(self, columns: Flags) -> None:
        """Forget the other columns."""
        self._moves = self._moves[columns]
        self._changes = self._changes[columns]
        self._from = self._from[columns]
        last = self._last
        if last is not None:
            self._last = _Step(last.reached[columns], last.rest[columns], last.size[columns])

    def _remember(self, step: _Step, last: _Step) -> None:
        slot = self._calls % _MEMORY
        self._moves[:, slot] = step.reached - last.reached
        self._changes[:, slot] = step.rest - last.rest
        set_back = step.size > _SETBACK**2 * last.size
        self._moves[set_back] = self._changes[set_back] = 0.0

    def _correction(self, step: _Step) -> Floats:
        """The mix of the remembered moves that best cancels what is left of this step."""
        gram = (self._changes @ self._changes.transpose(0, 2, 1)).astype(float)
        ridge = 1e-6 * np.trace(gram, axis1=1, axis2=2) + 1e-4 * step.size + 1e-300
        gram += ridge[:, None, None] * np.identity(_MEMORY)
        right = (self._changes @ step.rest[:, :, None]).astype(float)
        mix = np.linalg.solve(gram, right).transpose(0, 2, 1).astype(np.float32)
        return (mix @ self._moves)[:, 0]
