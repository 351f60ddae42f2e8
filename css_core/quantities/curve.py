"""A space-filling order, in which neighbours in the list are neighbours on the map."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices


def hilbert_positions(xy: Floats, step: float) -> Indices:
    """How far along Hilbert's curve each of points x 2 lies, on a lattice of that ``step``.

    >>> hilbert_positions(np.array([[0.0, 0], [0, 1], [1, 1], [1, 0]]), 1.0).tolist()
    [0, 1, 2, 3]
    """
    x, y = np.rint((xy - xy.min(axis=0)) / step).astype(np.int64).T
    position = np.zeros(len(xy), np.int64)
    for bit in reversed(range(int(max(x.max(), y.max())).bit_length())):
        east, north = (x >> bit) & 1, (y >> bit) & 1
        position = 4 * position + ((3 * east) ^ north)
        # The curve enters each southern quarter turned, and the south-eastern one mirrored too.
        mirror = -(east & (1 - north))
        x, y = np.where(north, x, y ^ mirror), np.where(north, y, x ^ mirror)
    return position
