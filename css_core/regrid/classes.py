"""The classes of a raster, and the share of each in each cell of a lattice."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices
from ..threads import cores, each
from .overlap import Overlap

_Entries = tuple[Floats, Indices, Indices]
"""The share, the cell and the class, once for each pair of cell and class that meet."""


def distinct_codes(values: Floats) -> Floats:
    """Classes lie in runs, so only the first pixel of each need be sorted."""
    flat = values.ravel()
    starts = flat[_changes(flat)]
    return np.unique(starts[~np.isnan(starts)])


def lattice_shares(
    parts: Iterable[tuple[Overlap, Floats]], pixels: int, codes: Floats
) -> sparse.csr_matrix:
    """Flat positions of a lattice x ``codes``, which ascend: the share that a raster gives each.

    Each overlap comes with the values in its window. They are asked for on the calling thread.
    """
    found: list[_Entries] = [(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int32))]
    unread = iter(parts)
    while some := list(islice(unread, 2 * cores())):
        found += each(lambda part: _shares(*part, codes), some)
    share, cell, label = map(np.concatenate, zip(*found))
    return sparse.csr_matrix((share, (cell, label)), (pixels, len(codes)))


def _shares(overlap: Overlap, values: Floats, codes: Floats) -> _Entries:
    cell, pixel, share = overlap.entries()
    label = _labels(values.ravel(), codes).take(pixel)
    runs = np.flatnonzero(_changes(cell) | _changes(label))
    share, cell, label = np.add.reduceat(share, runs), cell[runs], label[runs]
    first = int(cell.min())
    shape = int(cell.max()) - first + 1, len(codes) + 1
    found = sparse.csr_matrix((share, (cell - first, label)), shape).tocoo()
    known = found.col < len(codes)
    return found.data[known], found.row[known].astype(np.int64) + first, found.col[known]


def _labels(values: Floats, codes: Floats) -> Indices:
    """The position of each value among the codes, or one past them. Classes lie in runs."""
    runs = np.flatnonzero(_changes(values))
    label = np.searchsorted(codes, values[runs]).astype(np.int32)
    label[codes.take(label, mode="clip") != values[runs]] = len(codes)
    return np.repeat(label, np.diff(runs, append=len(values)))


def _changes(values: Floats | Indices) -> Flags:
    return np.append(True, values[1:] != values[:-1])
