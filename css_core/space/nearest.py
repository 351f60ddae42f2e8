"""The nearest site of every cell, with ties split evenly."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Flags, Floats, Indices, blocks
from ..progress import Progress
from ..threads import tree_threads
from .tessellation import SquareCells, Tessellation

_TIE = 1e-7
"""Distances, in cells, that differ by less than this are equal."""
_UNSURE = -1
_COARSEST = 16
_QUERY_BLOCK = 1 << 19


def nearest_sites(
    cells: Tessellation, sites: Floats, reach: Floats | None, progress: Progress
) -> tuple[Indices, Indices, Floats]:
    """Return cell, site and share of the cell, for each site that serves each cell.

    ``sites`` is sites x 2. A site serves no cell whose centre is farther than its ``reach``.
    """
    origin = cells.raster.origin
    scale = (cells.cell_size, -cells.cell_size)
    sites = (sites - origin) / scale
    tree = cKDTree(sites)
    if reach is None and isinstance(cells, SquareCells):
        site = _label_lattice(tree, cells.mask, progress)[cells.mask]
        unsure = np.flatnonzero(site == _UNSURE)
        points = np.column_stack(cells.sites(unsure)[1:])
    else:
        site = np.full(cells.size, _UNSURE, np.int32)
        unsure = np.arange(cells.size)
        points = (cells.centres - origin) / scale
    if not len(unsure):
        return np.arange(cells.size, dtype=np.int32), site, np.ones(cells.size)
    limit = np.full(len(sites), np.inf) if reach is None else reach / cells.cell_size
    sure = np.flatnonzero(site != _UNSURE)
    found: list[tuple[Indices, Indices, Floats]] = [(sure, site[sure], np.ones(len(sure)))]
    for block in blocks(len(unsure)):
        progress(block.start / len(unsure))
        found += _search(tree, points[block], unsure[block], limit)
    cell, site, share = (np.concatenate(part) for part in zip(*found))
    order = np.argsort(cell, kind="stable")
    return cell[order].astype(np.int32), site[order].astype(np.int32), share[order]


def _search(
    tree: cKDTree, points: Floats, cell: Indices, limit: Floats
) -> list[tuple[Indices, Indices, Floats]]:
    """Widen the search until every tie, and the nearest site within reach, is in sight."""
    found = []
    bound = float(limit.max()) + _TIE
    # The tree answers with one past the last site where it finds none.
    limit = np.append(limit, -1.0)
    wanted = 2
    while len(cell):
        distance, site = tree.query(points, wanted, distance_upper_bound=bound, **tree_threads())
        usable = np.where(distance <= limit[site] + _TIE, distance, np.inf)
        best = usable.min(axis=1, keepdims=True) + _TIE
        settled = np.isinf(distance[:, -1]) | (distance[:, -1] > best[:, 0])
        tied = (usable <= best) & np.isfinite(usable) & settled[:, None]
        row, rank = np.nonzero(tied)
        found.append((cell[row], site[row, rank], 1.0 / tied.sum(axis=1)[row]))
        points, cell = points[~settled], cell[~settled]
        wanted *= 3
    return found


def _label_lattice(tree: cKDTree, mask: Flags, progress: Progress) -> Indices:
    """Label the lattice from coarse to fine, leaving ties unsure.

    Catchments are convex, so a point between points of one catchment needs no search.
    """
    rows, columns = mask.shape
    step = _COARSEST
    coarse_shape = (math.ceil(rows / step) + 1, math.ceil(columns / step) + 1)
    label: Indices = np.full(coarse_shape, _UNSURE, np.int32)
    while True:
        if step == 1:
            label = label[:rows, :columns]
            row, column = np.nonzero((label == _UNSURE) & mask)
        else:
            row, column = np.nonzero(label == _UNSURE)
        for block in blocks(len(row), _QUERY_BLOCK):
            progress(1 / step * (0.5 + 0.5 * block.start / len(row)))
            points = np.column_stack([column[block], row[block]]) * step + 0.5
            distance, site = tree.query(points, 2, **tree_threads())
            clear = distance[:, 1] - distance[:, 0] > _TIE
            label[row[block], column[block]] = np.where(clear, site[:, 0], _UNSURE)
        if step == 1:
            return label
        label = _finer(label)
        step //= 2


def _finer(label: Indices) -> Indices:
    """Halve the step. A new point is sure only between two points with the same label."""
    finer = np.empty((2 * label.shape[0] - 1, 2 * label.shape[1] - 1), np.int32)
    finer[::2, ::2] = label
    finer[::2, 1::2] = np.where(label[:, :-1] == label[:, 1:], label[:, 1:], _UNSURE)
    finer[1::2] = np.where(finer[:-2:2] == finer[2::2], finer[2::2], _UNSURE)
    return finer
