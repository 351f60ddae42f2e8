"""Which of many polygons hold each of many points."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, blocks, ratio, spread, sums
from ..progress import Progress, silent
from ..space.edges import Edges
from ..space.polygons import Polygons
from ..space.tessellation import Tessellation, shared_evenly

_POINTS_AT_ONCE = 1 << 17
_EDGES_IN_STRIP = 3
_MOST_BUCKETS = 4096
"""Along each side of the map."""


def holders(polygons: Polygons, xy: Floats, progress: Progress = silent) -> sparse.csr_matrix:
    """Points x polygons, 1 where the polygon holds the point.

    A point on an edge that two polygons share goes to exactly one of them.

    >>> halves = Polygons.of([[(0, 0), (1, 0), (1, 2), (0, 2)], [(1, 0), (2, 0), (2, 2), (1, 2)]])
    >>> holders(halves, np.array([[0.5, 1], [1, 1], [3, 1]])).toarray().tolist()
    [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]
    """
    shape = len(xy), polygons.count
    if not len(xy) or not len(polygons.start):
        return sparse.csr_matrix(shape)
    strips, buckets = _Strips(polygons), _Buckets(polygons)
    points, found = [], []
    for block in blocks(len(xy), _POINTS_AT_ONCE):
        progress(block.start / len(xy))
        point, polygon = buckets.candidates(xy[block])
        inside = strips.winding(xy[block][point], polygon) != 0
        points.append(point[inside] + block.start)
        found.append(polygon[inside])
    point, polygon = np.concatenate(points), np.concatenate(found)
    return sparse.csr_matrix((np.ones(len(point)), (point, polygon)), shape)


def cells_holding(
    xy: Floats, cells: Tessellation, progress: Progress
) -> tuple[Indices, Indices, Floats]:
    """Each point that lies on land, its cell, and its share if cells overlap there."""
    cell = cells.raster.holding(xy)
    point = np.flatnonzero(cell >= 0)
    borders = cells.borders
    if cells is not cells.raster and borders is not None:
        entry, cell, share = shared_evenly(
            holders(borders, xy[point], progress), np.arange(len(point))
        )
        return point[entry], cell, share
    land = cells.raster.land
    if borders is not None and land is not None:
        on_shore = np.flatnonzero(land[cell[point]] < 1 - 1e-12)
        at_sea = holders(borders, xy[point[on_shore]], progress).getnnz(axis=1) == 0
        point = np.delete(point, on_shore[at_sea])
    return point, cell[point], np.ones(len(point))


class _Buckets:
    """A lattice whose squares each list the polygons with a box that reaches them."""

    def __init__(self, polygons: Polygons) -> None:
        present = np.flatnonzero(np.isfinite(polygons.boxes[:, 0]))
        self._boxes = polygons.boxes
        boxes = self._boxes[present]
        self._corner = boxes[:, :2].min(axis=0)
        spans = boxes[:, 2:] - boxes[:, :2]
        widest = (boxes[:, 2:].max(axis=0) - self._corner).max()
        # With this side, the lists are about as long as the polygons are many.
        self._side = max(np.sqrt(spans.prod(axis=1).mean()) / 2, widest / _MOST_BUCKETS)
        low, high = self._square(boxes[:, :2]), self._square(boxes[:, 2:])
        across = high - low + 1
        entry, rank = spread(across.prod(axis=1))
        row, column = np.divmod(rank, across[entry, 0])
        keys = self._key(low[entry] + np.column_stack([column, row]))
        order = np.argsort(keys, kind="stable")
        self._keys, self._polygon = keys[order], present[entry[order]]

    def candidates(self, xy: Floats) -> tuple[Indices, Indices]:
        """Each pair of a point and a polygon whose box holds it."""
        keys = self._key(self._square(xy))
        first = np.searchsorted(self._keys, keys)
        point, rank = spread(np.searchsorted(self._keys, keys, "right") - first)
        polygon = self._polygon[first[point] + rank]
        box, at = self._boxes[polygon], xy[point]
        inside = ((at >= box[:, :2]) & (at <= box[:, 2:])).all(axis=1)
        return point[inside], polygon[inside]

    def _square(self, xy: Floats) -> Indices:
        return np.clip((xy - self._corner) / self._side, 0, _MOST_BUCKETS).astype(np.int64)

    def _key(self, square: Indices) -> Indices:
        return square[:, 1] * (_MOST_BUCKETS + 1) + square[:, 0]


class _Strips:
    """Each polygon, cut into level strips that each list the few edges which cross them."""

    def __init__(self, polygons: Polygons) -> None:
        self._edges = edges = Edges.between(polygons.start, polygons.end, polygons.owner)
        self._bottom = polygons.boxes[:, 1]
        height = np.nan_to_num(polygons.boxes[:, 3] - self._bottom)
        edge_count = np.bincount(edges.owner, minlength=polygons.count)
        # A comb of long edges would fill every strip, so it gets fewer of them.
        passes = ratio(sums(edges.owner, edges.y1 - edges.y0, polygons.count), height)
        self._count = np.ceil(edge_count / np.maximum(passes, _EDGES_IN_STRIP)).astype(np.int64)
        self._first = np.cumsum(self._count) - self._count
        self._per_unit = ratio(self._count, height)

        rising = np.flatnonzero(edges.y1 > edges.y0)
        low = self._strip(edges.y0[rising], edges.owner[rising])
        entry, rank = spread(self._strip(edges.y1[rising], edges.owner[rising]) - low + 1)
        strip = low[entry] + rank
        self._listed = rising[entry[np.argsort(strip, kind="stable")]]
        self._starts = np.append(0, np.cumsum(np.bincount(strip, minlength=self._count.sum())))

    def winding(self, xy: Floats, polygon: Indices) -> Floats:
        """How often each polygon winds round its point, by the edges to the west of that point."""
        edges, strip = self._edges, self._strip(xy[:, 1], polygon)
        pair, rank = spread(self._starts[strip + 1] - self._starts[strip])
        edge = self._listed[self._starts[strip[pair]] + rank]
        y = xy[pair, 1]
        level = np.flatnonzero((edges.y0[edge] <= y) & (y < edges.y1[edge]))
        pair, edge = pair[level], edge[level]
        to_west = edges.x_at(edge, y[level]) <= xy[pair, 0]
        return sums(pair, edges.entering[edge] * to_west, len(xy))

    def _strip(self, y: Floats, polygon: Indices) -> Indices:
        within = ((y - self._bottom[polygon]) * self._per_unit[polygon]).astype(np.int64)
        return self._first[polygon] + np.minimum(within, self._count[polygon] - 1)
