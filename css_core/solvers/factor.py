"""Sparse factorisation, and the islands' levels, which a penalty leaves free."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Flags, Floats, Indices

Solve = Callable[[Floats], Floats]
"""Takes a right-hand side, which may have columns, and returns the solution."""


def factorise(matrix: sparse.spmatrix, *, pivot: bool = False) -> Solve:
    """Factor a symmetric matrix. Without ``pivot`` it must be definite or quasi-definite."""
    matrix = sparse.csc_matrix(matrix)
    factor = splu(matrix, diag_pivot_thresh=0.1) if pivot else _without_pivots(matrix)
    return lambda right: np.asarray(factor.solve(right))


def factorise_definite(matrix: sparse.spmatrix) -> tuple[Solve, float]:
    """Factor a positive definite matrix, and give the log of its determinant too."""
    factor = _without_pivots(sparse.csc_matrix(matrix))
    return factor.solve, float(np.log(np.abs(factor.U.diagonal())).sum())


def _without_pivots(matrix: sparse.csc_matrix) -> SuperLU:
    return splu(
        matrix,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=4,
        options={"SymmetricMode": True},
    )


def grounding(islands: Indices, held: Flags) -> sparse.spmatrix:
    """A unit weight on one node of each island that has no ``held`` node to fix its level."""
    first = np.unique(islands, return_index=True)[1]
    unheld = np.bincount(islands, held) == 0
    weight = np.zeros(len(islands))
    weight[first[unheld]] = 1.0
    return sparse.diags(weight)


def island_levels(islands: Indices) -> sparse.csr_matrix:
    """Nodes x islands: the surfaces that are 1 on one island, and 0 on the others."""
    nodes = np.arange(len(islands))
    return sparse.csr_matrix((np.ones(len(nodes)), (nodes, islands)))
