"""Many polygons as flat arrays, so that geometry needs no Python object per vertex."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Union

import numpy as np

from ..arrays import Floats, Indices, blocks, spread, sums
from ..errors import InputError
from ..messages import message
from .paths import EMPTY, POLYGONS, Paths
from .wkb import read_paths


@dataclass(frozen=True)
class Polygons:
    """Directed edges, wound so that each polygon's inside lies to their left."""

    start: Floats
    """Edges x 2."""
    end: Floats
    """Edges x 2."""
    owner: Indices
    """The polygon of each edge, ascending."""
    count: int
    """The number of polygons, among them those with no edge."""

    @classmethod
    def of(cls, shapes: Shapes) -> Polygons:
        """Read rings (n x 2), WKB, GeoJSON mappings or objects with ``__geo_interface__``."""
        if isinstance(shapes, Polygons):
            return shapes
        paths = read_paths(shapes)
        if not np.isin(paths.dimension, (EMPTY, POLYGONS)).all():
            raise InputError(message("A geometry is neither a polygon nor a multipolygon."))
        return cls.of_rings(paths)

    @classmethod
    def of_rings(cls, paths: Paths) -> Polygons:
        """Read paths that are all rings, closed or not."""
        rings = paths.some_paths(paths.sizes > 2)
        start, first = rings.xy, rings.starts
        if not np.isfinite(start).all():
            raise InputError(message("A polygon has coordinates that are not finite."))
        end = np.roll(start, -1, axis=0)
        end[first + rings.sizes - 1] = start[first]
        ring = np.repeat(np.arange(len(first)), rings.sizes)
        # Outer rings must turn anticlockwise, and holes clockwise.
        corner = np.repeat(start[first], rings.sizes, axis=0)
        turning = sums(ring, _cross(start - corner, end - corner), len(first))
        kept = np.flatnonzero((start[:, 0] != end[:, 0]) | (start[:, 1] != end[:, 1]))
        start, end, ring = start.take(kept, axis=0), end.take(kept, axis=0), ring[kept]
        flip = ((turning < 0) != rings.hole)[ring, None]
        if flip.any():
            start, end = np.where(flip, end, start), np.where(flip, start, end)
        return cls(start=start, end=end, owner=rings.owner[ring], count=paths.count)

    @classmethod
    def of_quadrilaterals(cls, rings: Floats) -> Polygons:
        """Read polygons x 4 x 2 corners at once."""
        turning = _cross(rings[:, 2] - rings[:, 0], rings[:, 3] - rings[:, 1])
        rings = np.where(turning[:, None, None] < 0, rings[:, ::-1], rings)
        return cls(
            start=rings.reshape(-1, 2),
            end=np.roll(rings, -1, axis=1).reshape(-1, 2),
            owner=np.repeat(np.arange(len(rings)), 4),
            count=len(rings),
        )

    @classmethod
    def joined(cls, layers: Sequence[Polygons]) -> Polygons:
        """Put several sets into one, numbered on from each other."""
        offsets = np.cumsum([0, *(layer.count for layer in layers)])
        return cls(
            start=np.concatenate([layer.start for layer in layers]),
            end=np.concatenate([layer.end for layer in layers]),
            owner=np.concatenate([layer.owner + at for layer, at in zip(layers, offsets)]),
            count=int(offsets[-1]),
        )

    def knowing(self, *, boxes: Floats, areas: Floats) -> Polygons:
        """These polygons, which need not work out again what their parts have."""
        vars(self).update(boxes=boxes, areas=areas)
        return self

    def dissolved(self) -> Polygons:
        """All polygons as one, without the edges that two of them share."""
        if self.count == 1:
            return self
        # Write every edge from its lesser end, so that copies sort together whichever way they run.
        (x0, y0), (x1, y1) = self.start.T, self.end.T
        forward = (x0 < x1) | ((x0 == x1) & (y0 < y1))
        ends = np.hstack([self.start, self.end])
        ends = np.where(forward[:, None], ends, np.roll(ends, 2, axis=1))
        order = np.lexsort(ends.T)
        ends = ends[order]

        # Copies that run opposite ways cancel.
        first = np.flatnonzero(np.diff(ends, axis=0, prepend=np.nan).any(axis=1))
        direction = np.where(forward[order], 1, -1)
        net = np.add.reduceat(direction, first) if len(first) else first
        edge, _ = spread(np.abs(net))
        ends = ends[first[edge]]
        ends = np.where(net[edge, None] > 0, ends, np.roll(ends, 2, axis=1))
        return Polygons(start=ends[:, :2], end=ends[:, 2:], owner=np.zeros(len(edge), int), count=1)

    def take(self, chosen: Indices) -> Polygons:
        """Keep the polygons at the positions ``chosen``."""
        owner, edge = self.edges_of(chosen)
        start, end = self.start.take(edge, axis=0), self.end.take(edge, axis=0)
        return Polygons(start=start, end=end, owner=owner, count=len(chosen))

    def edges_of(self, chosen: Indices) -> tuple[Indices, Indices]:
        """For each edge of some polygons: its polygon's position in ``chosen``, and its own."""
        first = self._first_edges[chosen]
        owner, rank = spread(self._first_edges[chosen + 1] - first)
        return owner, first[owner] + rank

    @cached_property
    def _first_edges(self) -> Indices:
        return np.searchsorted(self.owner, np.arange(self.count + 1, dtype=self.owner.dtype))

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all polygons together."""
        if not len(self.start):
            raise InputError(message("There is no polygon with an area."))
        west, south = self.start.min(axis=0)
        east, north = self.start.max(axis=0)
        return float(west), float(south), float(east), float(north)

    @cached_property
    def boxes(self) -> Floats:
        """Polygons x (west, south, east, north); NaN for an empty one."""
        boxes = np.full((self.count, 4), np.nan)
        present = np.flatnonzero(np.diff(self._first_edges))
        first = self._first_edges[present]
        if len(first):
            boxes[present, :2] = np.minimum.reduceat(self.start, first)
            boxes[present, 2:] = np.maximum.reduceat(self.start, first)
        return boxes

    @cached_property
    def areas(self) -> Floats:
        """The area of each polygon."""
        crossed = np.empty(len(self.owner))
        for block in blocks(len(crossed)):
            crossed[block] = _cross(*self._from_corner(block))
        return sums(self.owner, crossed, self.count) / 2

    @cached_property
    def centres(self) -> Floats:
        """Polygons x 2: the centroids; NaN for an empty one."""
        start, end = self._from_corner(slice(None))
        moment = sums(self.owner, (start + end) * _cross(start, end)[:, None], self.count)
        divisor = np.where(self.areas > 0, 6 * self.areas, np.nan)
        return self.boxes[:, :2] + moment / divisor[:, None]

    def _from_corner(self, edges: slice) -> tuple[Floats, Floats]:
        """The edges from their polygon's own corner, so that large coordinates cost no digits."""
        corner = self.boxes[self.owner[edges], :2]
        return self.start[edges] - corner, self.end[edges] - corner


Shapes = Union[Polygons, Iterable[object]]
"""What a caller may give as polygons: see ``Polygons.of``."""


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
