"""A graded triangular mesh that covers exactly the cells of a grid.

The squares of a balanced quadtree are as large as the zones allow, and single cells along every
shore. Two squares share a node only if their cells are joined by land around it, so no triangle
and no node bridges a gap, not even where two cells touch at a corner.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Flags, Floats, Indices
from ..space.barriers import Links, touching

MAX_LEVEL = 9

_Layer = TypeVar("_Layer", Flags, Indices)

# A square's rim, clockwise from its north-west corner, in half sides.
_RIM_X = np.array([0, 1, 2, 2, 2, 1, 0, 0])
_RIM_Y = np.array([0, 0, 0, 1, 2, 2, 2, 1])
# Which of the four cells around each rim point is the square's own: clockwise from north-west.
_OWN_CELL = np.array([2, 2, 3, 3, 0, 0, 1, 1])
# The wedge between two rim points, by (east, south, nearer to the east-west axis).
_WEDGE = np.array([0, 7, 5, 6, 1, 2, 4, 3])


@dataclass(frozen=True)
class Mesh:
    """Triangles in lattice coordinates."""

    nodes: Floats
    """Nodes x 2."""
    triangles: Indices
    """Triangles x 3."""
    _square: Indices
    """The square over each flat position of the lattice."""
    _centres: Floats
    """2 x squares."""
    _wedges: Indices
    """Squares x 8: the triangle that holds each eighth of the square."""

    def locate(self, flat: Indices, x: Floats, y: Floats) -> Indices:
        """The triangle of each point, given the flat position of its cell."""
        square = self._square[flat]
        dx, dy = x - self._centres[0][square], y - self._centres[1][square]
        east, south = (dx > 0).view(np.int8), (dy > 0).view(np.int8)
        octant = east * 4 + south * 2 + (np.abs(dx) > np.abs(dy))
        return self._wedges.ravel()[square * 8 + octant]

    @cached_property
    def islands(self) -> Indices:
        """The connected part to which each node belongs."""
        pairs = (self.triangles[:, :2].ravel(), self.triangles[:, 1:].ravel())
        graph = sparse.coo_matrix((np.ones(len(pairs[0])), pairs), (len(self.nodes),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])


@dataclass(frozen=True)
class _Squares:
    """The leaves of the quadtree, each with its north-west corner and its side, in cells."""

    x: Indices
    y: Indices
    side: Indices
    finer: Flags
    """Squares x 4: whether smaller squares lie to the north, east, south and west."""
    over: Indices
    """Rows x columns, padded: the square over each cell, or -1."""


def graded_mesh(mask: Flags, links: Links, level: Indices) -> Mesh:
    """Mesh the mask with squares whose side is at most ``2 ** level`` cells at each cell.

    ``mask`` and ``level`` are rows x columns.
    """
    rows, columns = mask.shape
    squares = _leaves(*_quadtree(mask, _finest_at_barriers(mask, links, level)))
    corners, rim = _rim_nodes(squares, links)
    nodes, triangles, wedges = _triangulate(squares, corners, rim)
    return Mesh(
        nodes=nodes,
        triangles=triangles,
        _square=squares.over[:rows, :columns].ravel(),
        _centres=np.stack([squares.x, squares.y]) + squares.side / 2,
        _wedges=wedges[:, _WEDGE].copy(),
    )


def _finest_at_barriers(mask: Flags, links: Links, level: Indices) -> Indices:
    """Ask for single cells on both sides of water that runs between two cells."""
    level = level.astype(np.int8)
    west_and_east = np.s_[:, :-1], np.s_[:, 1:]
    north_and_south = np.s_[:-1, :], np.s_[1:, :]
    for near, link, sides in zip(touching(mask), links, (west_and_east, north_and_south)):
        for side in sides:
            level[side][near & ~link] = 0
    return level


def _quadtree(mask: Flags, level: Indices) -> tuple[list[Flags], list[Flags]]:
    """For each depth from the cells up: which squares may stay whole, and which hold no land."""
    rows, columns = mask.shape
    top = int(min(level[mask].max(), MAX_LEVEL, np.log2(min(rows, columns))))
    padding = ((0, -rows % 2**top), (0, -columns % 2**top))
    level = np.pad(level, padding)
    whole = [np.pad(mask, padding)]
    void = [~whole[0]]
    for depth in range(1, top + 1):
        level = _of_four(level, np.minimum)
        divided = ~whole[-1] & ~void[-1]
        balanced = whole[-1] & ~_beside(divided).any(axis=0)
        whole.append(_of_four(balanced, np.logical_and) & (level >= depth))
        void.append(_of_four(void[-1], np.logical_and))
    return whole, void


def _leaves(whole: list[Flags], void: list[Flags]) -> _Squares:
    """Cover the land with whole squares, from the largest down."""
    x, y, side, finer = [], [], [], []
    over: Indices = np.full(whole[-1].shape, -1, np.int32)
    count = 0
    for depth in reversed(range(len(whole))):
        row, column = np.nonzero(whole[depth] & (over < 0))
        over[row, column] = count + np.arange(len(row))
        count += len(row)
        x.append(column << depth)
        y.append(row << depth)
        side.append(np.full(len(row), 1 << depth))
        finer.append(_beside(~whole[depth] & ~void[depth])[:, row, column].T)
        if depth:
            over = over.repeat(2, axis=0).repeat(2, axis=1)
    return _Squares(
        x=np.concatenate(x),
        y=np.concatenate(y),
        side=np.concatenate(side),
        finer=np.concatenate(finer),
        over=over,
    )


def _of_four(array: _Layer, combine: np.ufunc) -> _Layer:
    pairs = combine(array[::2], array[1::2])
    return np.asarray(combine(pairs[:, ::2], pairs[:, 1::2]))


def _beside(array: Flags) -> Flags:
    """The neighbours to the north, east, south and west."""
    wide = np.pad(array, 1)
    return np.stack([wide[:-2, 1:-1], wide[1:-1, 2:], wide[2:, 1:-1], wide[1:-1, :-2]])


def _rim_nodes(squares: _Squares, links: Links) -> tuple[Indices, Indices]:
    """Put a node at each corner, and in the middle of each side that meets smaller squares.

    Returns their positions, nodes x 2, and squares x 8: the node at each rim point, or -1.
    """
    used = np.ones((len(squares.x), 8), bool)
    used[:, 1::2] = squares.finer
    square, point = np.nonzero(used)
    x = squares.x[square] + _RIM_X[point] * squares.side[square] // 2
    y = squares.y[square] + _RIM_Y[point] * squares.side[square] // 2
    joined = _joined_cell(x, y, _OWN_CELL[point], links)
    key = (y * (x.max() + 1) + x) * 4 + joined
    _, first, node = np.unique(key, return_index=True, return_inverse=True)
    rim = np.full(used.shape, -1, np.int32)
    rim[square, point] = node
    return np.column_stack([x[first], y[first]]), rim


def _triangulate(
    squares: _Squares, corners: Indices, rim: Indices
) -> tuple[Floats, Indices, Indices]:
    """Halve each square, or fan it from its centre where it meets smaller ones.

    Returns the nodes, the triangles, and squares x 8: the triangle that follows each rim point.
    """
    meets_finer = squares.finer.any(axis=1)
    plain, fan = np.flatnonzero(~meets_finer), np.flatnonzero(meets_finer)
    halves = rim[plain][:, [0, 2, 4, 4, 6, 0]].reshape(-1, 3)

    fan_rim = rim[fan]
    used = fan_rim >= 0
    which, point = np.nonzero(used)
    after = np.where(used[which, (point + 1) % 8], point + 1, point + 2) % 8
    blades = np.column_stack([len(corners) + which, fan_rim[which, point], fan_rim[which, after]])
    centres = np.column_stack([squares.x[fan], squares.y[fan]]) + squares.side[fan, None] / 2

    wedges = np.empty(rim.shape, np.int32)
    wedges[plain] = 2 * np.arange(len(plain))[:, None] + np.arange(8) // 4
    wedges[fan] = len(halves) + np.cumsum(used).reshape(-1, 8) - 1
    triangles = np.concatenate([halves, blades]).astype(np.int32)
    return np.concatenate([corners, centres]), triangles, wedges


def _joined_cell(x: Indices, y: Indices, own: Indices, links: Links) -> Indices:
    """The first of the four cells around each corner that is joined by land to cell ``own``."""
    east, south = (np.pad(link, 1) for link in links)
    # Whether each of the four cells is joined to the next, clockwise.
    onward = np.stack([east[y, x], south[y, x + 1], east[y + 1, x], south[y, x]])
    corner = np.flatnonzero(~onward.all(axis=0))
    first = own[corner]
    for turn in (1, -1):
        at = own[corner]
        going = np.ones(len(corner), bool)
        for _ in range(3):
            following = (at + turn) % 4
            link = at if turn > 0 else following
            going &= onward[link, corner]
            at = following
            first = np.where(going, np.minimum(first, at), first)
    # Inland, all four are joined.
    found = np.zeros_like(own)
    found[corner] = first
    return found
