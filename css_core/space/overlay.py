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

from ..arrays import Flags, Floats, Indices, random_keys
from ..progress import Progress, silent
from ..threads import each
from .edges import Edges
from .slabs import Band, overlay_band
from .trapezoids import Outlines, Steps

_BAND_CELLS = 1 << 17
"""Cells overlaid at once. It bounds the memory, and keeps row and position within 63 bits."""
_BAND_SEGMENTS = 1 << 14
"""Likewise the parts of edges in each row, where those are many."""


@dataclass(frozen=True)
class Overlay:
    """Fragments, each one cell's share of one face."""

    cell: Indices
    """Position in the flattened lattice."""
    face: Indices
    share: Floats
    members: sparse.csr_matrix
    """Faces x polygons, 1 where the polygon holds the face."""
    outlines: Outlines | None
    """Those of the cells that were asked for, in order."""


def overlay(
    edges: Edges,
    count: int,
    shape: tuple[int, int],
    progress: Progress = silent,
    outlined: Flags | None = None,
) -> Overlay:
    """Cut a lattice by ``count`` polygons. Face 0 is the outside of them all, and is included."""
    rows, columns = shape
    keys = random_keys(count)

    def cut(band: slice) -> Band:
        progress(band.start / rows)
        return overlay_band(edges, keys, band, columns, outlined)

    bands = each(cut, _bands(edges, shape))
    steps = Steps.joined([band.steps for band in bands])
    after = steps.before + steps.change * keys[steps.owner]
    # Sorted without a sign, the code 0 of the outside comes first.
    codes = np.unique(np.concatenate([[0], steps.before, after]).view(np.uint64))

    def face_of(code: Indices) -> Indices:
        return np.searchsorted(codes, code.view(np.uint64)).astype(np.int32)

    progress(1.0)
    members = _members(face_of(steps.before), face_of(after), steps, shape=(len(codes), count))
    progress(1.0)
    drawn = [(face_of(band.codes), band.outlines) for band in bands if band.outlines is not None]
    outlines = None
    if drawn:
        outlines = Outlines(
            cell=np.concatenate([own.cell for _, own in drawn]),
            face=np.concatenate([face[own.face] for face, own in drawn]),
            sides=np.hstack([own.sides for _, own in drawn]),
        )
    return Overlay(
        cell=np.concatenate([band.cell for band in bands]),
        face=np.concatenate([face_of(band.codes)[band.face] for band in bands]),
        share=np.concatenate([band.share for band in bands]),
        members=members,
        outlines=outlines,
    )


def _bands(edges: Edges, shape: tuple[int, int]) -> list[slice]:
    """Rows that are overlaid together."""
    rows, columns = shape
    first, end = (np.clip(y, 0, rows).astype(np.int64) for y in (edges.y0, np.ceil(edges.y1)))
    passing = np.cumsum(
        np.bincount(first, minlength=rows + 1) - np.bincount(end, minlength=rows + 1)
    )
    # Each band looks at every edge, so they must not be too many.
    most = max(_BAND_SEGMENTS, len(first) // 256)
    band = np.arange(rows) // max(1, _BAND_CELLS // columns) + np.cumsum(passing[:rows]) // most
    starts = np.flatnonzero(np.diff(band, prepend=-1)).tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], rows])]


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
