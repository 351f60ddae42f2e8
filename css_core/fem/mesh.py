"""A graded triangular mesh that covers exactly the cells of a grid.

The squares of a balanced quadtree are as large as the zones allow, and single cells along every
shore. Two squares share a node only if their cells are joined by land around it, so no triangle
and no node bridges a gap, not even where two cells touch at a corner.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from ..space.barriers import Links, touching

MAX_LEVEL = 9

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

    nodes: Array
    triangles: Array
    _square: Array
    """The square over each flat position of the lattice."""
    _centres: Array
    """2 x squares."""
    _wedges: Array
    """Squares x 8: the triangle that holds each eighth of the square."""

    def locate(self, flat: Array, x: Array, y: Array) -> Array:
        """The triangle of each point, given the flat position of its cell."""
        square = self._square[flat]
        dx, dy = x - self._centres[0][square], y - self._centres[1][square]
        octant = (dx > 0).view(np.int8) * 4 + (dy > 0).view(np.int8) * 2 + (np.abs(dx) > np.abs(dy))
        return self._wedges.ravel()[square * 8 + octant]

    @cached_property
    def islands(self) -> Array:
        """The connected part to which each node belongs."""
        pairs = (self.triangles[:, :2].ravel(), self.triangles[:, 1:].ravel())
        graph = sparse.coo_matrix((np.ones(len(pairs[0])), pairs), (len(self.nodes),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])


def graded_mesh(mask: Array, links: Links, level: Array) -> Mesh:
    """Mesh the mask with squares whose side is at most ``2 ** level`` cells at each cell."""
    rows, columns = mask.shape
    level = level.astype(np.int8)
    for near, link, ends in zip(
        touching(mask), links, ((np.s_[:, :-1], np.s_[:, 1:]), (np.s_[:-1], np.s_[1:]))
    ):
        for end in ends:
            level[end][near & ~link] = 0
    top = int(min(level[mask].max(), MAX_LEVEL, np.log2(min(rows, columns))))
    padding = ((0, -rows % 2**top), (0, -columns % 2**top))
    whole, void, level = [np.pad(mask, padding)], [~np.pad(mask, padding)], np.pad(level, padding)
    for depth in range(1, top + 1):
        level = _of_four(level, np.minimum)
        balanced = whole[-1] & ~_beside(~whole[-1] & ~void[-1]).any(axis=0)
        whole.append(_of_four(balanced, np.logical_and) & (level >= depth))
        void.append(_of_four(void[-1], np.logical_and))

    found: list[tuple[Array, ...]] = []
    square = np.full(whole[top].shape, -1, np.int32)
    for depth in range(top, -1, -1):
        row, column = np.nonzero(whole[depth] & (square < 0))
        square[row, column] = np.arange(len(row)) + sum(len(part[0]) for part in found)
        finer = _beside(~whole[depth] & ~void[depth])[:, row, column].T
        found.append((column << depth, row << depth, np.full(len(row), 1 << depth), finer))
        if depth:
            square = square.repeat(2, axis=0).repeat(2, axis=1)
    x, y, side, finer = (np.concatenate(part) for part in zip(*found))
    nodes, triangles, wedges = _triangulate(x, y, side, finer, links)
    centres = np.stack([x, y]) + side / 2
    return Mesh(
        nodes, triangles, square[:rows, :columns].ravel(), centres, wedges[:, _WEDGE].copy()
    )


def _of_four(array: Array, combine: np.ufunc) -> Array:
    pairs = combine(array[::2], array[1::2])
    return np.asarray(combine(pairs[:, ::2], pairs[:, 1::2]))


def _beside(array: Array) -> Array:
    """The neighbours to the north, east, south and west."""
    wide = np.pad(array, 1)
    return np.stack([wide[:-2, 1:-1], wide[1:-1, 2:], wide[2:, 1:-1], wide[1:-1, :-2]])


def _triangulate(
    x: Array, y: Array, side: Array, finer: Array, links: Links
) -> tuple[Array, Array, Array]:
    """Halve each square, or fan it from its centre where it meets smaller ones."""
    used = np.ones((len(x), 8), bool)
    used[:, 1::2] = finer
    square, point = np.nonzero(used)
    at_x = x[square] + _RIM_X[point] * side[square] // 2
    at_y = y[square] + _RIM_Y[point] * side[square] // 2
    group = _joined_cell(at_x, at_y, _OWN_CELL[point], links)
    _, first, node = np.unique(
        (at_y * (at_x.max() + 1) + at_x) * 4 + group, return_index=True, return_inverse=True
    )
    rim = np.zeros((len(x), 8), np.int32)
    rim[square, point] = node

    plain, fan = np.flatnonzero(~finer.any(axis=1)), np.flatnonzero(finer.any(axis=1))
    wedges = np.empty((len(x), 8), np.int32)
    wedges[plain] = 2 * np.arange(len(plain))[:, None] + np.arange(8) // 4
    wedges[fan] = 2 * len(plain) + np.cumsum(used[fan]).reshape(-1, 8) - 1
    which, point = np.nonzero(used[fan])
    after = np.where(used[fan[which], (point + 1) % 8], point + 1, point + 2) % 8
    triangles = [
        rim[plain][:, [0, 2, 4, 4, 6, 0]].reshape(-1, 3),
        np.column_stack([len(first) + which, rim[fan[which], point], rim[fan[which], after]]),
    ]
    nodes = [
        np.column_stack([at_x[first], at_y[first]]),
        np.column_stack([x[fan], y[fan]]) + side[fan, None] / 2,
    ]
    return np.concatenate(nodes), np.concatenate(triangles).astype(np.int32), wedges


def _joined_cell(x: Array, y: Array, own: Array, links: Links) -> Array:
    """The first of the four cells around each corner that is joined by land to cell ``own``."""
    east, south = (np.pad(link, 1) for link in links)
    onward = np.stack([east[y, x], south[y, x + 1], east[y + 1, x], south[y, x]])
    entry = np.arange(len(x))
    group = own
    for turn in (1, -1):
        at, going = own, np.ones(len(x), bool)
        for _ in range(3):
            going = going & onward[at if turn > 0 else (at - 1) % 4, entry]
            at = (at + turn) % 4
            group = np.where(going, np.minimum(group, at), group)
    return group
