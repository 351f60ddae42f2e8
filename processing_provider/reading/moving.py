"""Move a geometry from one CRS to another, so that it covers the same ground."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...css_core.frontend import POINTS, Flags, Floats, Paths, spread
from .crs import METRES_PER_DEGREE, Crs, Projection, degrees_under, metres_per_unit, wgs84
from .crs_choice import CrsChoice
from .globe import (
    POLYGON,
    DegreeBox,
    as_meant,
    crosses,
    cut_to,
    on_globe,
    polygon_of,
    polygon_parts,
    rings_of,
)

_LINE = QgsWkbTypes.GeometryType.LineGeometry
_LONGEST_DEGREES = 0.05
"""Longer edges get extra vertices, since they curve when they are projected."""
_TORN_DEGREES = 20.0
"""A geometry shorter than an edge that comes out wider than this has been torn."""
_WIDEST_DEGREES = 1000.0
_OFF_SEAM = 1e-7


class OffTheGlobeError(ValueError):
    """The coordinates are not those of any place, in the CRS that they are said to have."""


class NoPlaceError(ValueError):
    """The destination cannot show a geometry that lies near the job."""


class GeometryMover:
    """Moves flat geometries from one CRS to another."""

    def __init__(self, crs_choice: CrsChoice, source: Crs, destination: Crs) -> None:
        self._crs_choice = crs_choice
        self._way = crs_choice.projection(source, destination)
        self._in_degrees = source.isGeographic()
        self._degree = METRES_PER_DEGREE / metres_per_unit(source)
        self._degree_there = METRES_PER_DEGREE / metres_per_unit(destination)
        self._moves = self._way.moves

    def whole(self, shape: QgsGeometry) -> QgsGeometry | None:
        """The geometry in the destination; None if that cannot show all of it."""
        if not self._moves or shape.isEmpty():
            return shape
        if shape.type() == _LINE:
            return self._line(shape)
        if shape.type() != POLYGON:
            return self._way.shape(shape)
        if self._is_small(shape):
            moved = self._way.shape(shape)
            if moved is None or _width(moved) < _TORN_DEGREES * self._degree_there:
                return moved
        dense = self._dense(shape)
        if dense is None:
            return None
        seam = self._way.seam
        if seam is None:
            return self._carried(self._way, dense)
        degrees = _carried_rings(self._to_degrees, dense)
        if degrees is None or not crosses(degrees, seam):
            return self._carried(self._way, dense)
        half = 180 - _OFF_SEAM
        cut = cut_to(degrees, DegreeBox(seam - half, -90, seam + half, 90))
        return self._carried(self._from_degrees, cut.densifyByDistance(_LONGEST_DEGREES))

    def small_ones(self, paths: Paths) -> tuple[Paths, Flags]:
        """Move every vertex at once, and say for which geometries that will do."""
        if not self._moves:
            return paths, ~np.isinf(paths.boxes.sum(axis=1))
        moved = replace(paths, xy=self._way.points(paths.xy))
        before, after = (
            np.maximum(*(own.boxes[:, 2:] - own.boxes[:, :2]).T) for own in (paths, moved)
        )
        small = (before <= _LONGEST_DEGREES * self._degree) | (paths.dimension == POINTS)
        return moved, small & (after < _TORN_DEGREES * self._degree_there)

    @property
    def moves(self) -> bool:
        """Whether there is anything to do."""
        return self._moves

    def near(self, shape: QgsGeometry) -> tuple[QgsGeometry, bool]:
        """In the destination, the part that matters to the job, and whether that is all of it.

        Far from its centre a projection can turn a polygon inside out, so that it covers the whole
        job. So what is far away is cut off first.
        """
        bends = self._moves and shape.type() == POLYGON and not self._is_small(shape)
        moved = None if bends else self.whole(shape)
        if moved is not None:
            return moved, True
        part = self._polygon_near(shape) if shape.type() == POLYGON else self._points_near(shape)
        moved = self.whole(part)
        if moved is None:
            raise NoPlaceError
        return moved, part is shape

    def _line(self, shape: QgsGeometry) -> QgsGeometry | None:
        """A line, without the short edges that the destination tears or cannot show."""
        torn = _TORN_DEGREES * self._degree_there
        moved = self._way.shape(shape) if self._is_small(shape) else None
        if moved is not None and _width(moved) < torn:
            return moved
        if not _width(shape) < _WIDEST_DEGREES * self._degree:
            return None
        paths = []
        for part in shape.asGeometryCollection():
            xy = np.array([(own.x(), own.y()) for own in part.vertices()])
            if self._in_degrees:
                xy[:, 0] = np.degrees(np.unwrap(np.radians(xy[:, 0]), np.radians(300)))
            xy = self._way.points(_densified(xy, _LONGEST_DEGREES * self._degree))
            gaps = np.flatnonzero(~(np.hypot(*np.diff(xy, axis=0).T) < torn))
            paths += [own.tolist() for own in np.split(xy, gaps + 1) if len(own) > 1]
        if not paths:
            return None
        return QgsGeometry.fromMultiPolylineXY([[QgsPointXY(*at) for at in own] for own in paths])

    def _is_small(self, shape: QgsGeometry) -> bool:
        return _width(shape) <= _LONGEST_DEGREES * self._degree

    def _polygon_near(self, shape: QgsGeometry) -> QgsGeometry:
        dense = self._dense(shape)
        degrees = None if dense is None else _carried_rings(self._to_wgs84, dense)
        if degrees is None:
            raise OffTheGlobeError
        surroundings = self._crs_choice.surroundings
        if all(surroundings.holds(rings[0]).all() for rings in rings_of(degrees)):
            return shape
        cut = cut_to(degrees, surroundings).densifyByDistance(_LONGEST_DEGREES)
        part = _carried_rings(self._to_wgs84.inverse, cut)
        if part is None:
            raise NoPlaceError
        return part

    def _points_near(self, shape: QgsGeometry) -> QgsGeometry:
        points = np.array([(vertex.x(), vertex.y()) for vertex in shape.vertices()])
        degrees = self._to_wgs84.points(points)
        if not on_globe(degrees):
            raise OffTheGlobeError
        return shape if self._crs_choice.surroundings.holds(degrees).any() else QgsGeometry()

    def _dense(self, shape: QgsGeometry) -> QgsGeometry | None:
        if not _width(shape) < _WIDEST_DEGREES * self._degree:
            return None
        meant = as_meant(shape) if self._in_degrees else shape
        return meant.densifyByDistance(_LONGEST_DEGREES * self._degree)

    def _carried(self, way: Projection, dense: QgsGeometry) -> QgsGeometry | None:
        """Transform a short-edged polygon, and make sure that its inside is still inside."""
        moved = _carried_rings(way, dense)
        if moved is None or _width(moved) < _TORN_DEGREES * self._degree_there:
            return moved
        for before, after in zip(polygon_parts(dense), polygon_parts(moved)):
            inner = before.pointOnSurface() if _width(after) > self._degree_there else None
            if inner is not None and not inner.isEmpty():
                ((x, y),) = way.points(np.array([[inner.asPoint().x(), inner.asPoint().y()]]))
                away = after.distance(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
                if not away < _LONGEST_DEGREES * self._degree_there:
                    return None
        return moved

    @cached_property
    def _to_wgs84(self) -> Projection:
        return self._crs_choice.projection(self._way.source, wgs84())

    @cached_property
    def _to_degrees(self) -> Projection:
        return self._crs_choice.projection(self._way.source, self._from_degrees.source)

    @cached_property
    def _from_degrees(self) -> Projection:
        destination = self._way.destination
        return self._crs_choice.projection(degrees_under(destination), destination)


def _densified(xy: Floats, longest: float) -> Floats:
    """The vertices x 2 of a line, with more between those that are far apart."""
    steps = np.diff(xy, axis=0)
    count = np.maximum(np.ceil(np.hypot(*steps.T) / longest), 1).astype(np.int64)
    edge, rank = spread(count)
    return np.vstack([xy[edge] + steps[edge] * (rank / count[edge])[:, None], xy[-1:]])


def _width(shape: QgsGeometry) -> float:
    box = shape.boundingBox()
    return float(max(box.width(), box.height()))


def _carried_rings(way: Projection, shape: QgsGeometry) -> QgsGeometry | None:
    """Transform a polygon's vertices; None if one of them has no place."""
    parts = rings_of(shape)
    if not parts:
        return QgsGeometry()
    xy = np.concatenate([ring for rings in parts for ring in rings])
    if way.source.isGeographic():
        if not on_globe(xy):
            return None
        xy[:, 1] = np.clip(xy[:, 1], -90, 90)
    xy = way.points(xy)
    if not np.isfinite(xy).all():
        return None
    ends = np.cumsum([len(ring) for rings in parts for ring in rings])
    moved = iter(np.split(xy, ends[:-1]))
    return polygon_of([[next(moved) for _ in rings] for rings in parts])
