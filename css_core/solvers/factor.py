"""Sparse factorisation."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..arrays import Array

Solve = Callable[[Array], Array]


def factorise(matrix: sparse.spmatrix, *, pivot: bool = False) -> Solve:
    """Factor a symmetric matrix. Without ``pivot`` it must be definite or quasi-definite."""
    matrix = sparse.csc_matrix(matrix)
    if pivot:
        factor = splu(matrix, diag_pivot_thresh=0.1)
    else:
        factor = splu(
            matrix,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            relax=1,
            panel_size=4,
            options={"SymmetricMode": True},
        )
    return lambda right: np.asarray(factor.solve(right))


def grounding(islands: Array, held: Array) -> sparse.spmatrix:
    """A unit weight on one node of each island that has no ``held`` node to fix its level."""
    first = np.unique(islands, return_index=True)[1]
    weight = np.zeros(len(islands))
    weight[first[np.bincount(islands, held) == 0]] = 1.0
    return sparse.diags(weight)
