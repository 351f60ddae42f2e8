"""Features of one kind as flat arrays: points, the segments of lines, or polygons."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Union

import numpy as np

from ..arrays import Floats, Indices, shaped, spread, sums
from ..errors import InputError
from ..messages import message
from ..space.polygons import Polygons

POINTS, LINES, POLYGONS = 0, 1, 2
"""The kinds of geometry, by their dimension."""

_WKB_POINT, _WKB_LINE, _WKB_MULTIPOLYGON = 1, 2, 6
_GEOJSON = {"Point": POINTS, "LineString": LINES, "Polygon": POLYGONS}


@dataclass(frozen=True)
class Segments:
    """Straight pieces of ``count`` features. A point is a segment that ends where it starts."""

    start: Floats
    """Segments x 2."""
    end: Floats
    owner: Indices
    """The feature of each segment, ascending."""
    count: int
    dimension: int

    @cached_property
    def sizes(self) -> Floats:
        """Each segment's length, or 1 for a point."""
        if self.dimension == POINTS:
            return np.ones(len(self.owner))
        return np.hypot(*(self.end - self.start).T)

    @cached_property
    def boxes(self) -> Floats:
        """Features x (west, south, east, north); NaN for an empty one."""
        boxes = np.full((self.count, 4), np.nan)
        present, first = np.unique(self.owner, return_index=True)
        if len(first):
            boxes[present, :2] = np.minimum.reduceat(np.minimum(self.start, self.end), first)
            boxes[present, 2:] = np.maximum.reduceat(np.maximum(self.start, self.end), first)
        return boxes

    def take(self, chosen: Indices) -> Segments:
        """Keep the features at the positions ``chosen``."""
        bounds = np.searchsorted(self.owner, np.arange(self.count + 1))
        owner, rank = spread(np.diff(bounds)[chosen])
        own = bounds[chosen][owner] + rank
        return Segments(self.start[own], self.end[own], owner, len(chosen), self.dimension)


Geometries = Union[Segments, Polygons]


def dimension_of(geometries: Geometries) -> int:
    """``POINTS``, ``LINES`` or ``POLYGONS``."""
    return POLYGONS if isinstance(geometries, Polygons) else geometries.dimension


def sizes_of(geometries: Geometries) -> Floats:
    """Each feature's number of points, length or area."""
    if isinstance(geometries, Polygons):
        return geometries.areas
    return sums(geometries.owner, geometries.sizes, geometries.count)


def read_geometries(shapes: Iterable[Any]) -> Geometries:
    """Read points x 2, or one geometry for each feature: WKB, GeoJSON, Shapely or None."""
    if isinstance(shapes, (Segments, Polygons)):
        return shapes
    given = shapes if isinstance(shapes, np.ndarray) and shapes.dtype != object else list(shapes)
    if len(given) and all(isinstance(own, (np.ndarray, list, tuple)) for own in given[:1]):
        return _points(shaped(given, "points", None, (2,)))
    plain = [getattr(shape, "__geo_interface__", shape) for shape in given]
    dimensions = {_dimension(shape) for shape in plain if shape}
    if len(dimensions) > 1:
        raise InputError(message("Features must be all points, all lines or all polygons."))
    dimension = dimensions.pop() if dimensions else POINTS
    if dimension == POLYGONS:
        return Polygons.of(plain)
    return _segments([_paths(shape) for shape in plain], dimension)


def _points(xy: Floats) -> Segments:
    """A row of NaN is a feature with no position."""
    placed = np.flatnonzero(~np.isnan(xy).any(axis=1))
    _check_finite(xy[placed])
    return Segments(xy[placed], xy[placed], placed, len(xy), POINTS)


def _segments(features: list[list[Floats]], dimension: int) -> Segments:
    paths = [(owner, xy) for owner, own in enumerate(features) for xy in own]
    xy = np.concatenate([np.empty((0, 2)), *(path for _, path in paths)])
    path, _ = spread(np.array([len(path) for _, path in paths], int))
    owner = np.array([owner for owner, _ in paths], int)[path]
    if dimension == POINTS:
        # WKB writes an empty point as NaN.
        placed = ~np.isnan(xy).all(axis=1)
        _check_finite(xy[placed])
        return Segments(xy[placed], xy[placed], owner[placed], len(features), POINTS)
    _check_finite(xy)
    first = np.flatnonzero((np.diff(path) == 0) & np.diff(xy, axis=0).any(axis=1))
    return Segments(xy[first], xy[first + 1], owner[first], len(features), LINES)


def _check_finite(xy: Floats) -> None:
    if not np.isfinite(xy).all():
        raise InputError(message("A feature has coordinates that are not finite."))


def _dimension(shape: Any) -> int:
    if isinstance(shape, Mapping):
        dimension = _GEOJSON.get(str(shape.get("type")).removeprefix("Multi"))
    elif isinstance(shape, (bytes, bytearray)) and len(shape) >= 9:
        kind = _header(bytes(shape[:5]), 0)[1]
        dimension = (kind - 1) % 3 if _WKB_POINT <= kind <= _WKB_MULTIPOLYGON else None
    else:
        dimension = None
    if dimension is None:
        raise _not_a_feature()
    return dimension


def _paths(shape: Any) -> list[Floats]:
    """The vertices x 2 of each point or line in a geometry."""
    if not shape:
        return []
    if isinstance(shape, Mapping):
        parts = shape["coordinates"]
        parts = parts if shape["type"].startswith("Multi") else [parts]
        return [np.atleast_2d(np.array(part, float))[:, :2] for part in parts if len(part)]
    paths: list[Floats] = []
    try:
        _read_wkb(bytes(shape), 0, paths)
    except (struct.error, ValueError, IndexError) as error:
        raise _not_a_feature() from error
    return paths


def _header(data: bytes, at: int) -> tuple[str, int, int]:
    """The byte order, the kind, and the numbers in each vertex."""
    order = "<" if data[at] else ">"
    (code,) = struct.unpack_from(order + "I", data, at + 1)
    # ISO WKB counts Z, M and both in thousands. Extended WKB sets one high bit for each.
    extra, kind = divmod(code & 0xFFFF, 1000)
    return order, kind, 2 + (extra + 1) // 2 + (code >> 31 & 1) + (code >> 30 & 1)


def _read_wkb(data: bytes, at: int, paths: list[Floats]) -> int:
    """Add the paths of the geometry that starts at byte ``at``, and return where it ends."""
    order, kind, width = _header(data, at)
    at, count = at + 5, 1
    if kind != _WKB_POINT:
        (count,) = struct.unpack_from(order + "I", data, at)
        at += 4
    if kind in (_WKB_POINT, _WKB_LINE):
        xy = np.frombuffer(data, order + "f8", count * width, at).reshape(count, width)
        paths.append(xy[:, :2])
        return at + 8 * count * width
    for _ in range(count):
        at = _read_wkb(data, at, paths)
    return at


def _not_a_feature() -> InputError:
    return InputError(message("A geometry is not a point, a line or a polygon."))
