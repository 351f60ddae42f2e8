"""The treelet transform (Lee, Nadler and Wasserman), and the alignment of several bases."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..progress import Progress
from ..threads import each

_MOST_ROUNDS = 10


def treelet_basis(covariance: Array) -> Array:
    """An orthonormal basis, one function in each row, from J - 1 Jacobi rotations.

    Each rotation turns the two most correlated sum variables into their principal components, and
    only the first goes on. The last sum variable belongs to the basis.

    >>> treelet_basis(np.array([[2.0, 1.0], [1.0, 2.0]])).round(3).tolist()
    [[0.707, 0.707], [-0.707, 0.707]]
    """
    size = len(covariance)
    matrix, basis = covariance.astype(float), np.identity(size)
    least = 1e-24 * max(float(np.trace(matrix)), 1e-250)
    spread = np.sqrt(np.maximum(np.diag(matrix), least))
    similar = np.abs(matrix) / spread / spread[:, None]
    np.fill_diagonal(similar, -1.0)
    retired = np.zeros(size, bool)
    for _ in range(size - 1):
        a, b = divmod(int(similar.argmax()), size)
        angle = 0.5 * math.atan2(2 * matrix[a, b], matrix[a, a] - matrix[b, b])
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        pair = [a, b]
        basis[pair] = turn @ basis[pair]
        row = turn[0] @ matrix[pair]
        row[a] = turn[0] @ row[pair]
        matrix[a] = matrix[:, a] = row
        retired[b], spread[a] = True, math.sqrt(max(row[a], least))
        similar[a] = similar[:, a] = np.where(retired, -1.0, np.abs(row) / spread / spread[a])
        similar[b] = similar[:, b] = similar[a, a] = -1.0
    return basis


def aligned(bases: Array, start: int, progress: Progress) -> tuple[Array, Array, Array]:
    """Match bases x J x J to their 1-median, starting from basis ``start``.

    Returns the median, and for each basis the row and the sign that match each row of it.
    """
    count, size, _ = bases.shape
    median = bases[start]
    order, signs = np.zeros((count, size), int), np.zeros((count, size))
    for done in range(_MOST_ROUNDS):

        def match(basis: Array, median: Array = median, done: int = done) -> tuple[Array, Array]:
            progress(done / _MOST_ROUNDS)
            same, opposite = cdist(median, basis, "cityblock"), cdist(median, -basis, "cityblock")
            row, column = linear_sum_assignment(np.minimum(same, opposite))
            return column, np.where(same[row, column] <= opposite[row, column], 1.0, -1.0)

        new_order, new_signs = (np.array(part) for part in zip(*each(match, bases)))
        if np.array_equal(new_order, order) and np.array_equal(new_signs, signs):
            break
        order, signs = new_order, new_signs
        median = np.median(
            np.take_along_axis(bases, order[:, :, None], 1) * signs[:, :, None], axis=0
        )
    return median, order, signs
