"""Conjugate gradients for ADMM's step 1 on large meshes, where a factorisation grows too fast.

The mesh and ρ both follow the zones, so the system is well conditioned wherever the data term
holds the surface. The other nodes, mostly along shores, are few or in thin strips, and the
preconditioner solves for them exactly.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats
from .factor import Solve, factorise

_LOOSE = 400.0
"""A node is loose where the penalty's diagonal is this many times the data term's."""
_MOST_STEPS = 500


def loose_nodes(penalty: sparse.spmatrix, normal: sparse.spmatrix) -> Flags:
    """Which nodes the data term hardly holds."""
    return np.asarray(penalty.diagonal() > _LOOSE * normal.diagonal())


class ConjugateGradients:
    """Solves (penalty + normal) x = right, for nodes x columns."""

    def __init__(self, penalty: sparse.spmatrix, normal: sparse.spmatrix) -> None:
        self._matrix = sparse.csr_matrix(penalty + normal)
        self._inverse = 1 / self._matrix.diagonal()
        self._loose = np.flatnonzero(loose_nodes(penalty, normal))
        self._solve_loose: Solve | None = None
        if len(self._loose):
            self._solve_loose = factorise(self._matrix[self._loose][:, self._loose])

    def __call__(
        self, right: Floats, guess: Floats | None = None, reduction: float = 1e-8
    ) -> Floats:
        """Improve each column of ``guess`` until its residual has shrunk by ``reduction``."""
        start = np.zeros_like(right) if guess is None else guess
        return np.column_stack(
            [self._improve(b, x.copy(), reduction) for b, x in zip(right.T, start.T)]
        )

    def _improve(self, right: Floats, x: Floats, reduction: float) -> Floats:
        residual = right - self._matrix @ x
        direction = self._precondition(residual)
        size = first = _dot(residual, direction)
        for _ in range(_MOST_STEPS):
            if size <= max(reduction**2 * first, 1e-300):
                break
            image = self._matrix @ direction
            step = size / _dot(direction, image)
            x += step * direction
            residual -= step * image
            smoothed = self._precondition(residual)
            before = size
            size = _dot(residual, smoothed)
            direction *= size / before
            direction += smoothed
        return x

    def _precondition(self, residual: Floats) -> Floats:
        smoothed = residual * self._inverse
        if self._solve_loose is not None:
            smoothed[self._loose] = self._solve_loose(residual[self._loose])
        return np.asarray(smoothed)


def _dot(a: Floats, b: Floats) -> float:
    return float(np.einsum("i,i", a, b))
