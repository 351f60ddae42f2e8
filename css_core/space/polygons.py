"""Many polygons as flat arrays, so that geometry needs no Python object per vertex."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Union

import numpy as np

from ..arrays import Array, shaped, spread, sums
from ..errors import InputError
from ..messages import message

_POLYGON, _MULTIPOLYGON, _COLLECTION = 3, 6, 7

_Ring = tuple[Array, bool]


@dataclass(frozen=True)
class Polygons:
    """Directed edges, wound so that each polygon's inside lies to their left."""

    start: Array
    """Edges x 2."""
    end: Array
    owner: Array
    """The polygon of each edge, ascending."""
    count: int

    @classmethod
    def of(cls, shapes: Shapes) -> Polygons:
        """Read rings (n x 2), WKB, GeoJSON mappings or objects with ``__geo_interface__``."""
        if isinstance(shapes, Polygons):
            return shapes
        found = [list(_rings(shape)) for shape in shapes]
        rings = [(k, xy, hole) for k, own in enumerate(found) for xy, hole in own if len(xy) > 2]
        if not rings:
            return cls(np.empty((0, 2)), np.empty((0, 2)), np.empty(0, int), len(found))
        owner, points, hole = zip(*rings)
        start = np.concatenate(points).astype(float)
        if not np.isfinite(start).all():
            raise InputError(message("A polygon has coordinates that are not finite."))
        sizes = np.array([len(xy) for xy in points])
        ring, rank = spread(sizes)
        first = np.arange(len(ring)) - rank
        end = start[first + (rank + 1) % sizes[ring]]
        turning = sums(ring, _cross(start - start[first], end - start[first]), len(sizes))
        flip = ((turning < 0) != np.array(hole))[ring, None]
        start, end = np.where(flip, end, start), np.where(flip, start, end)
        keep = (start != end).any(axis=1)
        return cls(start[keep], end[keep], np.array(owner)[ring[keep]], len(found))

    @classmethod
    def of_quadrilaterals(cls, rings: Array) -> Polygons:
        """Read polygons x 4 x 2 corners at once."""
        turning = _cross(rings[:, 2] - rings[:, 0], rings[:, 3] - rings[:, 1])
        rings = np.where(turning[:, None, None] < 0, rings[:, ::-1], rings)
        owner = np.repeat(np.arange(len(rings)), 4)
        return cls(
            rings.reshape(-1, 2), np.roll(rings, -1, axis=1).reshape(-1, 2), owner, len(rings)
        )

    @classmethod
    def joined(cls, layers: Sequence[Polygons]) -> Polygons:
        """Put several sets into one, numbered on from each other."""
        offsets = np.cumsum([0, *(layer.count for layer in layers)])
        return cls(
            np.concatenate([layer.start for layer in layers]),
            np.concatenate([layer.end for layer in layers]),
            np.concatenate([layer.owner + at for layer, at in zip(layers, offsets)]),
            int(offsets[-1]),
        )

    def dissolved(self) -> Polygons:
        """All polygons as one, without the edges that two of them share."""
        if self.count == 1:
            return self
        forward = (self.start[:, 0] < self.end[:, 0]) | (
            (self.start[:, 0] == self.end[:, 0]) & (self.start[:, 1] < self.end[:, 1])
        )
        ends = np.where(
            forward[:, None], np.hstack([self.start, self.end]), np.hstack([self.end, self.start])
        )
        order = np.lexsort(ends.T)
        ends = ends[order]
        first = np.flatnonzero(np.diff(ends, axis=0, prepend=np.nan).any(axis=1))
        net = np.add.reduceat(np.where(forward[order], 1, -1), first) if len(first) else first
        edge = spread(np.abs(net))[0]
        ends = np.where(
            net[edge, None] > 0, ends[first[edge]], np.roll(ends[first[edge]], 2, axis=1)
        )
        return Polygons(ends[:, :2], ends[:, 2:], np.zeros(len(edge), int), 1)

    def take(self, chosen: Array) -> Polygons:
        """Keep the polygons at the positions ``chosen``."""
        bounds = np.searchsorted(self.owner, np.arange(self.count + 1))
        owner, rank = spread(np.diff(bounds)[chosen])
        edge = bounds[chosen][owner] + rank
        return Polygons(self.start[edge], self.end[edge], owner, len(chosen))

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all polygons together."""
        if not len(self.start):
            raise InputError(message("There is no polygon with an area."))
        (west, south), (east, north) = self.start.min(axis=0), self.start.max(axis=0)
        return float(west), float(south), float(east), float(north)

    @cached_property
    def boxes(self) -> Array:
        """West, south, east and north of each polygon; NaN for an empty one."""
        boxes = np.full((self.count, 4), np.nan)
        present, first = np.unique(self.owner, return_index=True)
        if len(first):
            boxes[present, :2] = np.minimum.reduceat(self.start, first)
            boxes[present, 2:] = np.maximum.reduceat(self.start, first)
        return boxes

    @cached_property
    def areas(self) -> Array:
        """The area of each polygon."""
        return sums(self.owner, _cross(*self._from_corner()), self.count) / 2

    @cached_property
    def centres(self) -> Array:
        """The centroid of each polygon; NaN for an empty one."""
        start, end = self._from_corner()
        moment = sums(self.owner, (start + end) * _cross(start, end)[:, None], self.count)
        return (
            self.boxes[:, :2] + moment / np.where(self.areas > 0, 6 * self.areas, np.nan)[:, None]
        )

    def _from_corner(self) -> tuple[Array, Array]:
        corner = self.boxes[self.owner, :2]
        return self.start - corner, self.end - corner


Shapes = Union[Polygons, Iterable[Any]]


def _cross(a: Array, b: Array) -> Array:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _rings(shape: Any) -> Iterator[_Ring]:
    if shape is None:
        return
    if isinstance(shape, (bytes, bytearray)):
        rings: list[_Ring] = []
        try:
            if shape:
                _read_wkb(bytes(shape), 0, rings)
        except (struct.error, ValueError, IndexError) as error:
            raise _not_a_polygon() from error
        yield from rings
        return
    shape = getattr(shape, "__geo_interface__", shape)
    if not isinstance(shape, Mapping):
        yield shaped(shape, "polygon", None, (2,)), False
        return
    if shape.get("type") not in ("Polygon", "MultiPolygon"):
        raise _not_a_polygon()
    for part in [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]:
        for rank, ring in enumerate(part):
            yield shaped(ring, "polygon", None, (2,), (3,), (4,))[:, :2], rank > 0


def _not_a_polygon() -> InputError:
    return InputError(message("A geometry is neither a polygon nor a multipolygon."))


def _read_wkb(data: bytes, at: int, rings: list[_Ring]) -> int:
    order = "<" if data[at] else ">"
    code, count = struct.unpack_from(order + "II", data, at + 1)
    at += 9
    kind, extra = (code & 0xFFFF) % 1000, (code & 0xFFFF) // 1000
    width = 2 + (extra + 1) // 2 + (code >> 31 & 1) + (code >> 30 & 1)
    for rank in range(count):
        if kind in (_MULTIPOLYGON, _COLLECTION):
            at = _read_wkb(data, at, rings)
        elif kind == _POLYGON:
            (size,) = struct.unpack_from(order + "I", data, at)
            xy = np.frombuffer(data, order + "f8", size * width, at + 4).reshape(size, width)
            rings.append((xy[:, :2], rank > 0))
            at += 4 + 8 * size * width
        else:
            raise ValueError(kind)
    return at
