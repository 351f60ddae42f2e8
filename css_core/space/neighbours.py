"""Which zones border each other."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ..arrays import Indices, ratio, sums
from .partition import Partition


def borders(partition: Partition, atoms: Indices) -> sparse.csr_matrix:
    """Borders x ``atoms``, which must have land: 1 and -1 for the two atoms of each border.

    Atoms border each other where they share a cell, or have cells that are joined by land. Each
    island is tied to the largest at the place where they are nearest.
    """
    number = np.full(partition.atom_count, -1)
    number[atoms] = np.arange(len(atoms))
    pairs = number[_touching(partition)]
    pairs = np.unique(np.sort(pairs[:, (pairs >= 0).all(axis=0)], axis=0), axis=1)
    pairs = np.hstack([pairs, _ferries(partition, atoms, pairs)])
    count = pairs.shape[1]
    entries = np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), pairs.ravel())
    return sparse.csr_matrix(entries, (count, len(atoms)))


def _touching(partition: Partition) -> Indices:
    """2 x pairs of different atoms, with repeats."""
    raster = partition.cells.raster
    site = partition.cells.sites(partition.piece_cell)[0]
    largest = np.full(raster.mask.size, -1, np.int32)
    by_area = np.argsort(partition.piece_area, kind="stable")
    largest[site[by_area]] = partition.piece_atom[by_area]
    labels = largest.reshape(raster.shape)
    east, south = raster.links
    one = np.concatenate([labels[:, :-1][east], labels[:-1][south], largest[site]])
    other = np.concatenate([labels[:, 1:][east], labels[1:][south], partition.piece_atom])
    kept = (one != other) & (one >= 0) & (other >= 0)
    return np.array([one[kept], other[kept]])


def _ferries(partition: Partition, atoms: Indices, pairs: Indices) -> Indices:
    """2 x pairs that join each group of atoms to the largest."""
    graph = sparse.csr_matrix((np.ones(pairs.shape[1]), tuple(pairs)), (len(atoms), len(atoms)))
    _, group = connected_components(graph, directed=False)
    on_main = group == np.bincount(group).argmax()
    if on_main.all():
        return np.empty((2, 0), np.int64)
    xy = partition.cells.centres[partition.piece_cell] * partition.piece_area[:, None]
    centres = ratio(
        sums(partition.piece_atom, xy, partition.atom_count), partition.atom_area[:, None]
    )
    main, others = np.flatnonzero(on_main), np.flatnonzero(~on_main)
    distance, nearest = cKDTree(centres[atoms[main]]).query(centres[atoms[others]])
    by_distance = np.argsort(distance, kind="stable")
    first = by_distance[np.unique(group[others[by_distance]], return_index=True)[1]]
    return np.array([others[first], main[nearest[first]]])
