"""The exact overlay of any polygons with a square lattice.

Each row of the lattice is cut into upright slabs at every vertex and crossing, so that the edges
divide a slab into trapezoids. Every polygon has a random 64-bit key, which is added on entering
it and taken off on leaving it. The running sum thus names the *face* of a trapezoid: the set of
polygons that hold it. Cost follows the length of the edges in cells, plus their number.

Lattice coordinates count cells east and south from the north-west corner.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ..arrays import Floats, Indices, blocks, random_keys
from ..progress import Progress, silent
from ..threads import each
from .edges import Edges
from .slabs import Band, overlay_band
from .trapezoids import Steps

_BAND_CELLS = 1 << 17
"""Cells overlaid at once. It bounds the memory, and keeps row and position within 63 bits."""


@dataclass(frozen=True)
class Overlay:
    """Fragments, each one cell's share of one face."""

    cell: Indices
    """Position in the flattened lattice."""
    face: Indices
    share: Floats
    members: sparse.csr_matrix
    """Faces x polygons, 1 where the polygon holds the face."""


def overlay(
    edges: Edges, count: int, shape: tuple[int, int], progress: Progress = silent
) -> Overlay:
    """Cut a lattice by ``count`` polygons. Face 0 is the outside of them all, and is included."""
    rows, columns = shape
    keys = random_keys(count)

    def cut(band: slice) -> Band:
        progress(band.start / rows)
        return overlay_band(edges, keys, band, columns)

    bands = each(cut, blocks(rows, max(1, _BAND_CELLS // columns)))
    steps = Steps.joined([band.steps for band in bands])
    after = steps.before + steps.change * keys[steps.owner]
    # Sorted without a sign, the code 0 of the outside comes first.
    codes = np.unique(np.concatenate([[0], steps.before, after]).view(np.uint64))

    def face_of(code: Indices) -> Indices:
        return np.searchsorted(codes, code.view(np.uint64)).astype(np.int32)

    members = _members(face_of(steps.before), face_of(after), steps, shape=(len(codes), count))
    return Overlay(
        cell=np.concatenate([band.cell for band in bands]),
        face=np.concatenate([face_of(band.codes)[band.face] for band in bands]),
        share=np.concatenate([band.share for band in bands]),
        members=members,
    )


def _members(
    before: Indices, after: Indices, steps: Steps, shape: tuple[int, int]
) -> sparse.csr_matrix:
    """Walk from the outside to each face, adding up the polygons entered and left.

    ``before`` and ``after`` are the faces on the two sides of each step.
    """
    faces = shape[0]
    # Each step can be taken both ways.
    source = np.concatenate([before, after]).astype(np.int64)
    target = np.concatenate([after, before])
    change = np.concatenate([steps.change, -steps.change])
    owner = np.tile(steps.owner, 2)

    pairs, step = np.unique(source * faces + target, return_index=True)
    graph = sparse.csr_matrix((np.ones(len(pairs)), divmod(pairs, faces)), (faces, faces))
    parent = np.maximum(breadth_first_order(graph, 0)[1], 0).astype(np.int64)
    face = np.arange(1, faces)
    step = step[np.searchsorted(pairs, parent[face] * faces + face)]
    winding = sparse.csr_matrix((change[step], (face, owner[step])), shape)
    # Each round doubles the length of the path that a face has added up.
    while parent.any():
        winding = winding + winding[parent]
        parent = parent[parent]
    return (winding != 0).astype(float).tocsr()
