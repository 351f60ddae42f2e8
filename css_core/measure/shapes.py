"""Features of one kind as flat arrays: points, the segments of lines, or polygons."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Union

import numpy as np

from ..arrays import Floats, Indices, Numbers, shaped, spread, sums
from ..errors import InputError
from ..messages import message
from ..space.paths import EMPTY, LINES, OTHER, POINTS, POLYGONS, Paths
from ..space.polygons import Polygons
from ..space.wkb import read_paths

if TYPE_CHECKING:
    from numpy.typing import NDArray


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
        first = np.flatnonzero(np.diff(self.owner, prepend=-1))
        present = self.owner[first]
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
    paths = read_paths(given)
    dimensions = set(paths.dimension.tolist()) - {EMPTY}
    if OTHER in dimensions:
        raise InputError(message("A geometry is not a point, a line or a polygon."))
    if len(dimensions) > 1:
        raise InputError(message("Features must be all points, all lines or all polygons."))
    return geometries_of(paths, dimensions.pop() if dimensions else POINTS)


def geometries_of(paths: Paths, dimension: int) -> Geometries:
    """The geometries of one kind. Those of other kinds are left empty."""
    paths = paths.only(paths.dimension == dimension)
    if dimension == POLYGONS:
        return Polygons.of_rings(paths)
    xy, owner = paths.xy, np.repeat(paths.owner, paths.sizes)
    if dimension == POINTS:
        # WKB writes an empty point as NaN.
        placed = ~np.isnan(xy).all(axis=1)
        points = xy[placed]
        _check_finite(points)
        return Segments(points, points, owner[placed], paths.count, POINTS)
    _check_finite(xy)
    moves = np.asarray(np.diff(xy, axis=0).any(axis=1))
    moves[paths.starts[1:] - 1] = False
    first = np.flatnonzero(moves)
    return Segments(xy[first], xy[first + 1], owner[first], paths.count, LINES)


def joined_geometries(parts: Iterable[Geometries], dimension: int) -> Geometries:
    """Put sets of one dimension together as they come, so that none is held twice."""
    start, end, boxes = _Growing((2,)), _Growing((2,)), _Growing((4,))
    owner, areas, count = _Growing((), np.int32), _Growing(()), 0
    for part in parts:
        start.add(part.start)
        owner.add(part.owner + count)
        count += part.count
        if dimension != POINTS:
            end.add(part.end)
        if isinstance(part, Polygons):
            boxes.add(part.boxes)
            areas.add(part.areas)
    starts = start.finished()
    ends = starts if dimension == POINTS else end.finished()
    if dimension == POLYGONS:
        joined = Polygons(start=starts, end=ends, owner=owner.finished(), count=count)
        return joined.knowing(boxes=boxes.finished(), areas=areas.finished())
    return Segments(starts, ends, owner.finished(), count, dimension)


class _Growing:
    """An array that gains rows. It is resized in place, which is safe while it has no view."""

    def __init__(self, row: tuple[int, ...], dtype: type = float) -> None:
        self._array: NDArray[Any] = np.empty((0, *row), dtype)
        self._size = 0

    def add(self, rows: Numbers) -> None:
        first, self._size = self._size, self._size + len(rows)
        if self._size > len(self._array):
            self._resize(self._size + self._size // 8)
        self._array[first : self._size] = rows

    def finished(self) -> NDArray[Any]:
        """The array, to which nothing may be added."""
        self._resize(self._size)
        return self._array

    def _resize(self, rows: int) -> None:
        self._array.resize((rows, *self._array.shape[1:]), refcheck=False)


def _points(xy: Floats) -> Segments:
    """A row of NaN is a feature with no position."""
    placed = np.flatnonzero(~np.isnan(xy).any(axis=1))
    _check_finite(xy[placed])
    return Segments(xy[placed], xy[placed], placed, len(xy), POINTS)


def _check_finite(xy: Floats) -> None:
    if not np.isfinite(xy).all():
        raise InputError(message("A feature has coordinates that are not finite."))
