"""Dense products that are fast inside QGIS too.

Debian's QGIS links GSL, whose plain loops then stand in for numpy's BLAS, at a tenth of OpenBLAS's
speed. scipy calls BLAS by other names, and still reaches the real one. But scipy holds the GIL, so
it is taken only where it is far faster.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from time import perf_counter

import numpy as np
from scipy.linalg import get_blas_funcs

from .arrays import Floats

_TRIAL_SIDE, _TRIALS = 64, 10
"""OpenBLAS keeps a product of this size on one thread, so that its time is steady."""
_FAR_FASTER = 3.0


def product(left: Floats, right: Floats) -> Floats:
    """``left @ right``, for two matrices, or for a vector and a matrix in either order."""
    if left.size and right.size and _scipy_is_faster():
        return _by_scipy(left, right)
    return np.asarray(left @ right)


def _by_scipy(left: Floats, right: Floats) -> Floats:
    if left.ndim == 1:
        left, right = right.T, left
    if right.ndim == 1:
        matrix, turned = _by_columns(left)
        return np.asarray(get_blas_funcs("gemv", (left, right))(1.0, matrix, right, trans=turned))
    # The transpose of the product comes out by columns, so the product is by rows, like numpy's.
    (first, first_turned), (second, second_turned) = _by_columns(right.T), _by_columns(left.T)
    multiply = get_blas_funcs("gemm", (left, right))
    return np.asarray(multiply(1.0, first, second, trans_a=first_turned, trans_b=second_turned).T)


def _by_columns(matrix: Floats) -> tuple[Floats, bool]:
    """The matrix or its transpose, whichever Fortran takes with no copy, and which it is."""
    return (matrix.T, True) if matrix.flags.c_contiguous else (matrix, False)


@cache
def _scipy_is_faster() -> bool:
    return _least_time(np.matmul) > _FAR_FASTER * _least_time(_by_scipy)


def _least_time(multiply: Callable[[Floats, Floats], object]) -> float:
    left, right = np.ones((2, _TRIAL_SIDE, _TRIAL_SIDE))
    times = []
    for _ in range(_TRIALS):
        started = perf_counter()
        multiply(left, right)
        times.append(perf_counter() - started)
    return min(times)
