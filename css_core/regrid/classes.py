"""The share of each class of a raster in each cell of a lattice."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from ..arrays import Indices
from .overlap import Overlap


def lattice_shares(
    parts: Iterable[tuple[Overlap, Indices]], pixels: int, classes: int
) -> sparse.csr_matrix:
    """Flat positions of a lattice x classes: the share of each that a class raster gives it.

    Each overlap comes with the class of each pixel in its window, or -1.
    """
    rows, columns, shares = [np.empty(0, np.int64)], [np.empty(0, np.int32)], [np.empty(0)]
    for overlap, labels in parts:
        cell, pixel, share = overlap.entries()
        first = int(cell.min())
        # A last column takes the pixels that have no class.
        label = labels.ravel()[pixel] % (classes + 1)
        shape = int(cell.max()) - first + 1, classes + 1
        found = sparse.csr_matrix((share, (cell - first, label)), shape).tocoo()
        known = found.col < classes
        rows.append(found.row[known].astype(np.int64) + first)
        columns.append(found.col[known])
        shares.append(found.data[known])
    entries = np.concatenate(shares), (np.concatenate(rows), np.concatenate(columns))
    return sparse.csr_matrix(entries, (pixels, classes))
