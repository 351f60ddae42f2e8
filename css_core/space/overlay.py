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

from ..arrays import Array, blocks, number_pairs, spread
from ..progress import Progress, silent
from ..threads import each
from .polygons import Polygons

_BITS = 36
"""East-west positions are whole multiples of 2**-36 cells, which makes the topology exact."""
_ONE = 1 << _BITS
_BAND_CELLS = 1 << 17
"""Cells overlaid at once. It bounds the memory, and keeps row and position within 63 bits."""
_DUST = 1e-9
"""Shares of a cell below this are rounding errors."""
_MAX_SPLITS = 40


@dataclass(frozen=True)
class Overlay:
    """Fragments, each one cell's share of one face."""

    cell: Array
    """Position in the flattened lattice."""
    face: Array
    share: Array
    members: sparse.csr_matrix
    """Faces x polygons, 1 where the polygon holds the face."""


@dataclass(frozen=True)
class Edges:
    """Edges in lattice coordinates, all pointing south so that shared ones round alike."""

    x0: Array
    y0: Array
    x1: Array
    y1: Array
    entering: Array
    """+1 where crossing the edge eastwards enters its polygon, else -1."""
    owner: Array

    @classmethod
    def of(cls, polygons: Polygons, origin: tuple[float, float], size: float) -> Edges:
        """Put polygons on the lattice with this north-west corner and cell size."""
        a, b = (_snap((xy - origin) / (size, -size)) for xy in (polygons.start, polygons.end))
        return cls.between(a, b, polygons.owner)

    @classmethod
    def between(cls, a: Array, b: Array, owner: Array) -> Edges:
        """Orient the edges from ``a`` to ``b``."""
        south = (a[:, 1] < b[:, 1]) | ((a[:, 1] == b[:, 1]) & (a[:, 0] < b[:, 0]))
        a, b = np.where(south[:, None], a, b), np.where(south[:, None], b, a)
        return cls(a[:, 0], a[:, 1], b[:, 0], b[:, 1], np.where(south, 1, -1), owner)

    def x_at(self, edge: Array, y: Array) -> Array:
        """Where the edges, which must not be level, meet the heights ``y``."""
        x0, y0, x1, y1 = self.x0[edge], self.y0[edge], self.x1[edge], self.y1[edge]
        rise = np.where(y1 > y0, y1 - y0, 1.0)
        return np.where(y >= y1, x1, x0 + (x1 - x0) * ((y - y0) / rise))


def _snap(xy: Array) -> Array:
    """Put on a cell side whatever misses it only by rounding."""
    nearest = np.rint(xy)
    return np.where(np.abs(xy - nearest) < 10 * _DUST, nearest, xy)


def overlay(
    edges: Edges, count: int, shape: tuple[int, int], progress: Progress = silent
) -> Overlay:
    """Cut a lattice by ``count`` polygons. Face 0 is the outside of them all, and is included."""
    rows, columns = shape
    keys = np.random.default_rng(0).integers(1, 2**63, count, dtype=np.int64)

    def cut(band: slice) -> tuple[Array, tuple[Array, Array], Array, tuple[Array, ...]]:
        progress(band.start / rows)
        return _overlay_band(edges, keys, band, columns)

    cells, faces, shares, steps = zip(*each(cut, blocks(rows, max(1, _BAND_CELLS // columns))))
    before, change, owner = (np.concatenate(part) for part in zip(*steps))
    codes = np.unique(np.concatenate([[0], before, before + change * keys[owner]]).view(np.uint64))

    def face_of(code: Array) -> Array:
        return np.searchsorted(codes, code.view(np.uint64)).astype(np.int32)

    members = _members(
        face_of(before), face_of(before + change * keys[owner]), change, owner, (len(codes), count)
    )
    return Overlay(
        np.concatenate(cells),
        np.concatenate([face_of(local)[face] for local, face in faces]),
        np.concatenate(shares),
        members,
    )


def _overlay_band(
    edges: Edges, keys: Array, band: slice, columns: int
) -> tuple[Array, tuple[Array, Array], Array, tuple[Array, ...]]:
    """Fragments of some rows, and the steps (code before, ±1, polygon) that link their faces."""
    edge, row, xa, xb, ya, yb = _cut_by_rows(edges, band)
    pitch = (columns + 1) * _ONE
    left, right = (
        row * pitch + np.rint(np.clip(x, 0, columns) * _ONE).astype(np.int64) for x in (xa, xb)
    )
    owner, entering = edges.owner[edge], edges.entering[edge]

    # The code along the north side of each row.
    crossing = np.flatnonzero((edges.y0[edge] <= row + band.start) & (yb > ya))
    crossing = crossing[np.argsort(left[crossing], kind="stable")]
    top = np.concatenate([[0], np.cumsum(entering[crossing] * keys[owner[crossing]])])
    steps: list[tuple[Array, ...]] = [(top[:-1], entering[crossing], owner[crossing])]

    # Slabs end at every vertex, at each cell side that an edge passes, and with the row.
    low, high = np.minimum(left, right), np.maximum(left, right)
    segment, rank = spread(np.maximum((high - 1 >> _BITS) - (low >> _BITS), 0))
    starts = np.arange(band.stop - band.start) * pitch
    sides = ((low[segment] >> _BITS) + 1 + rank) << _BITS
    breaks = np.unique(np.concatenate([low, high, sides, starts, starts + columns * _ONE]))
    slab_code = top[np.searchsorted(left[crossing], breaks, side="right")]
    first = np.searchsorted(breaks, low)
    segment, rank = spread(np.searchsorted(breaks, high) - first)
    slab = first[segment] + rank
    slope = (yb - ya)[segment] / (xb - xa)[segment]
    west, east = (
        np.clip(ya[segment] + slope * ((breaks[at] % pitch) / _ONE - xa[segment]), 0, 1)
        for at in (slab, slab + 1)
    )
    down = np.where(right > left, -entering, entering)[segment]
    crossed = np.zeros(len(breaks), bool)
    crossed[slab] = True

    width = np.diff(breaks, append=breaks[-1]) / _ONE
    home, code, area, step = _trapezoids(
        slab, west, east, down, owner[segment], keys, slab_code, width
    )
    steps.append(step)

    # A slab that no edge crosses may run over many cells.
    clear = np.flatnonzero(~crossed & (breaks % pitch < columns * _ONE))
    local, face = np.unique(np.concatenate([slab_code[clear], code]), return_inverse=True)
    begin, stop = breaks[clear], breaks[clear + 1]
    inner_begin, inner_stop = (begin + _ONE - 1) >> _BITS, stop >> _BITS
    run, rank = spread(np.maximum(inner_stop - inner_begin, 0))
    head = np.minimum(inner_begin << _BITS, stop)
    tail = np.maximum(inner_stop << _BITS, head)
    clear_face = face[: len(clear)]
    spot = np.concatenate([begin >> _BITS, inner_stop, breaks[home] >> _BITS])
    share = np.concatenate([(head - begin) / _ONE, (stop - tail) / _ONE, area])
    kept = share > 0
    pair, spot, part = number_pairs(
        spot[kept], np.concatenate([clear_face, clear_face, face[len(clear) :]])[kept]
    )
    share = np.bincount(pair, share[kept], len(spot))
    kept = share > _DUST
    spot = np.concatenate([inner_begin[run] + rank, spot[kept]])
    return (
        spot - spot // (columns + 1) + band.start * columns,
        (local, np.concatenate([clear_face[run], part[kept]]).astype(np.int32)),
        np.concatenate([np.ones(len(run)), share[kept]]),
        _distinct(steps, keys),
    )


def _cut_by_rows(edges: Edges, band: slice) -> tuple[Array, ...]:
    """Each edge's segment in each row of the band, with heights counted within the row."""
    near = np.flatnonzero((edges.y1 > band.start) & (edges.y0 < band.stop))
    first = np.maximum(np.floor(edges.y0[near]), band.start).astype(np.int64)
    stop = np.minimum(np.ceil(edges.y1[near]), band.stop).astype(np.int64)
    which, rank = spread(stop - first)
    edge, row = near[which], first[which] + rank
    ya, yb = np.maximum(edges.y0[edge], row), np.minimum(edges.y1[edge], row + 1)
    xa = np.where(ya > edges.y0[edge], edges.x_at(edge, ya), edges.x0[edge])
    return edge, row - band.start, xa, edges.x_at(edge, yb), ya - row, yb - row


def _trapezoids(
    slab: Array,
    west: Array,
    east: Array,
    down: Array,
    owner: Array,
    keys: Array,
    slab_code: Array,
    width: Array,
) -> tuple[Array, Array, Array, tuple[Array, ...]]:
    """Stack the segments of each slab, first splitting the slabs in which two of them cross."""
    home = np.arange(len(width))
    done = []
    for split in range(_MAX_SPLITS + 1):
        order = np.lexsort((west + east, slab))
        slab, west, east, down, owner = (a[order] for a in (slab, west, east, down, owner))
        gap_west, gap_east = np.diff(west), np.diff(east)
        tangled = (np.diff(slab) == 0) & (np.minimum(gap_west, gap_east) < -_DUST)
        tangled &= split < _MAX_SPLITS
        where = np.zeros(len(home))
        where[slab[1:][tangled]] = gap_west[tangled] / (gap_west - gap_east)[tangled]
        again = where[slab] > 0
        done.append(tuple(a[~again] for a in (slab, (west + east) / 2, down, owner)))
        if not again.any():
            break
        slab, west, east, down, owner = (a[again] for a in (slab, west, east, down, owner))
        middle = west + (east - west) * where[slab]
        old, rank = np.unique(slab, return_inverse=True)
        slab = np.concatenate([rank, rank + len(old)]) + len(home)
        home = np.concatenate([home, home[old], home[old]])
        width = np.concatenate([width, width[old] * where[old], width[old] * (1 - where[old])])
        west, east = np.concatenate([west, middle]), np.concatenate([middle, east])
        down, owner = np.tile(down, 2), np.tile(owner, 2)
    slab, height, down, owner = (np.concatenate(part) for part in zip(*done))
    opens = np.diff(slab, prepend=-1) != 0
    first = np.flatnonzero(opens)
    change = down * keys[owner]
    before = np.cumsum(change) - change
    before += slab_code[home[slab]] - before[first][np.cumsum(opens) - 1]
    below = np.where(np.roll(opens, -1), 1.0, np.roll(height, -1))
    slabs = np.concatenate([slab[first], slab])
    return (
        home[slabs],
        np.concatenate([before[first], before + change]),
        np.concatenate([height[first], below - height]) * width[slabs],
        (before, down, owner),
    )


def _distinct(steps: list[tuple[Array, ...]], keys: Array) -> tuple[Array, ...]:
    before, change, owner = (np.concatenate(part) for part in zip(*steps))
    _, kept = np.unique(3 * before + change * keys[owner], return_index=True)
    return before[kept], change[kept], owner[kept]


def _members(
    before: Array, after: Array, change: Array, owner: Array, shape: tuple[int, int]
) -> sparse.csr_matrix:
    """Walk from the outside to each face, adding up the polygons entered and left."""
    faces = shape[0]
    pairs = np.concatenate([before, after]).astype(np.int64) * faces + np.concatenate(
        [after, before]
    )
    pairs, step = np.unique(pairs, return_index=True)
    graph = sparse.csr_matrix((np.ones(len(pairs)), divmod(pairs, faces)), (faces, faces))
    parent = np.maximum(breadth_first_order(graph, 0)[1], 0).astype(np.int64)
    face = np.arange(1, faces)
    step = step[np.searchsorted(pairs, parent[face] * faces + face)]
    winding = sparse.csr_matrix(
        (np.concatenate([change, -change])[step], (face, np.tile(owner, 2)[step])), shape
    )
    while parent.any():
        winding, parent = winding + winding[parent], parent[parent]
    return (winding != 0).astype(float).tocsr()
