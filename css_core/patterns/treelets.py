"""The treelet transform (Lee, Nadler and Wasserman), and the alignment of several bases."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ..arrays import Floats, Indices
from ..progress import Progress, span
from ..threads import each

_MOST_ROUNDS = 10


def treelet_basis(covariance: Floats) -> Floats:
    """An orthonormal basis, functions x times, from J - 1 Jacobi rotations of J times.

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
        retired[b] = True
        spread[a] = math.sqrt(max(row[a], least))
        similar[a] = similar[:, a] = np.where(retired, -1.0, np.abs(row) / spread / spread[a])
        similar[b] = similar[:, b] = similar[a, a] = -1.0
    return basis


def aligned(bases: Floats, start: int, progress: Progress) -> tuple[Floats, Indices, Floats]:
    """Match bases x J x J to their 1-median, starting from basis ``start``.

    Returns the median, and for each basis the row and the sign that match each row of it.
    """
    count, size, _ = bases.shape
    median = bases[start]
    order: Indices = np.zeros((count, size), int)
    signs: Floats = np.zeros((count, size))
    for done in range(_MOST_ROUNDS):
        this_round = span(progress, done / _MOST_ROUNDS, (done + 1) / _MOST_ROUNDS)
        matches = each(partial(_match, median, progress=this_round), bases)
        new_order, new_signs = (np.array(part) for part in zip(*matches))
        if np.array_equal(new_order, order) and np.array_equal(new_signs, signs):
            break
        order, signs = new_order, new_signs
        median = np.median(rearranged(bases, order, signs), axis=0)
    return median, order, signs


def rearranged(bases: Floats, order: Indices, signs: Floats) -> Floats:
    """Bases x J x J, with the rows in the order and the signs that ``aligned`` found."""
    return np.take_along_axis(bases, order[:, :, None], 1) * signs[:, :, None]


def _match(median: Floats, basis: Floats, progress: Progress) -> tuple[Indices, Floats]:
    """For each row of the median, a row of the basis and its sign."""
    progress(0.0)
    same = cdist(median, basis, "cityblock")
    opposite = cdist(median, -basis, "cityblock")
    row, column = linear_sum_assignment(np.minimum(same, opposite))
    return column, np.where(same[row, column] <= opposite[row, column], 1.0, -1.0)
