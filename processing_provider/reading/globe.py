"""Geometries in degrees: across 180°, round a pole, and cut to a part of the globe."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry, QgsRectangle, QgsWkbTypes

from ...css_core.frontend import Flags, Floats

POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry

_WIDE, _SURELY_A_JUMP = 300.0, 355.0
"""An edge that spans this many degrees may be, or must be, a short one across 180°."""
_ROUNDING = 1e-6
_WKB_POLYGON, _WKB_MULTIPOLYGON = 3, 6


@dataclass(frozen=True)
class DegreeBox:
    """A box in degrees. ``east`` is above ``west``, and may be above 180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Floats) -> DegreeBox:
        """The narrowest box that holds some points x (longitude, latitude)."""
        longitude = np.sort(wrapped(points[:, 0]))
        gaps = np.diff(longitude, prepend=longitude[-1] - 360)
        widest = int(np.argmax(gaps > gaps.max() - _ROUNDING))
        west, east = float(longitude[widest]), float(longitude[widest - 1])
        if widest:
            east += 360
        latitude = points[:, 1]
        return cls(west=west, south=float(latitude.min()), east=east, north=float(latitude.max()))

    @property
    def centre(self) -> tuple[float, float]:
        """The middle longitude and latitude."""
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def widened(self, margin: float) -> DegreeBox:
        """With ``margin`` degrees more on every side. A box that nears a pole goes round it."""
        south, north = max(self.south - margin, -90.0), min(self.north + margin, 90.0)
        half = (self.east - self.west) / 2 + margin
        half = 180.0 if south == -90 or north == 90 else min(half, 180.0)
        return DegreeBox(self.centre[0] - half, south, self.centre[0] + half, north)

    def holds(self, points: Floats) -> Flags:
        """Which points x (longitude, latitude) lie in the box."""
        longitude, latitude = wrapped(points[:, 0], self.centre[0]), points[:, 1]
        between = (longitude >= self.west) & (longitude <= self.east)
        return np.asarray(between & (latitude >= self.south) & (latitude <= self.north))


def wrapped(longitude: Floats, centre: float | Floats = 0.0) -> Floats:
    """The same meridians, within 180° of ``centre``. Those that already are stay as they are."""
    away = longitude - centre
    return np.where(np.abs(away) <= 180, longitude, longitude - 360 * np.rint(away / 360))


def flattened(given: QgsGeometry) -> QgsGeometry:
    """A copy with straight edges, and no Z or M."""
    shape, kind = QgsGeometry(given), given.wkbType()
    if QgsWkbTypes.isCurvedType(kind):
        shape.convertToStraightSegment()
    if QgsWkbTypes.hasZ(kind) or QgsWkbTypes.hasM(kind):
        shape.get().dropZValue()
        shape.get().dropMValue()
    return shape


def on_globe(degrees: Floats) -> bool:
    """Whether all the points x 2 can be longitudes and latitudes."""
    return bool((np.abs(degrees) <= (360.1, 90.001)).all())


def rings_of(shape: QgsGeometry) -> list[list[Floats]]:
    """The parts of a flat polygon, each as its outer ring and its holes: vertices x 2."""
    parts = []
    for part in polygon_parts(shape):
        data, at, rings = bytes(part.asWkb()), 9, []
        while at < len(data):
            (count,) = struct.unpack_from("=I", data, at)
            rings.append(np.frombuffer(data, float, 2 * count, at + 4).reshape(count, 2))
            at += 4 + 16 * count
        if rings and len(rings[0]):
            parts.append([ring for ring in rings if len(ring)])
    return parts


def polygon_of(parts: Sequence[Sequence[Floats]]) -> QgsGeometry:
    """The inverse of ``rings_of``."""
    data = [] if len(parts) == 1 else [struct.pack("<BII", 1, _WKB_MULTIPOLYGON, len(parts))]
    for rings in parts:
        data.append(struct.pack("<BII", 1, _WKB_POLYGON, len(rings)))
        data += [struct.pack("<I", len(ring)) + ring.astype("<f8").tobytes() for ring in rings]
    shape = QgsGeometry()
    shape.fromWkb(b"".join(data))
    return shape


def polygon_parts(shape: QgsGeometry) -> Iterator[QgsGeometry]:
    """The single polygons in any geometry."""
    if shape.isEmpty():
        return
    for part in shape.asGeometryCollection():
        if part.isMultipart():
            yield from polygon_parts(part)
        elif part.type() == POLYGON:
            yield part


def united(shapes: Sequence[QgsGeometry]) -> QgsGeometry:
    """Mend each part by itself, so that parts which overlap are joined and not cancelled."""
    parts = [
        mended
        for shape in shapes
        for part in polygon_parts(shape)
        for mended in polygon_parts(part.makeValid())
    ]
    return union_of(parts)


def union_of(shapes: list[QgsGeometry]) -> QgsGeometry:
    """Dissolve valid geometries, of which there may be none."""
    return QgsGeometry.unaryUnion(shapes) if shapes else QgsGeometry()


def as_meant(shape: QgsGeometry) -> QgsGeometry:
    """A polygon in degrees, with any edge that jumps across 180° taken the short way.

    A box from 170 to -170 could also be a band round most of the globe. It is a band if it is
    valid as drawn, and wound as GeoJSON asks. The very same object is returned if nothing jumps.
    """
    if shape.type() != POLYGON or shape.boundingBox().width() <= _WIDE:
        return shape

    def has_jump(ring: Floats) -> bool:
        step = np.abs(np.diff(ring[:, 0]))
        widest = step[step < 360 - _ROUNDING].max(initial=0)
        if not _WIDE < widest <= _SURELY_A_JUMP:
            return bool(widest > _WIDE)
        clockwise = np.diff(ring[:, 0]) @ (ring[1:, 1] + ring[:-1, 1]) > 0
        return bool(clockwise) or not polygon_of([[ring]]).isGeosValid()

    parts = rings_of(shape)
    jumping = [has_jump(rings[0]) for rings in parts]
    if not any(jumping):
        return shape
    continued = [
        [_continuous(ring) for ring in rings] if jumps else rings
        for rings, jumps in zip(parts, jumping)
    ]
    return _folded(continued, DegreeBox(0, -90, 360, 90))


def cut_to(shape: QgsGeometry, span: DegreeBox) -> QgsGeometry:
    """The part of a polygon in degrees that lies in a box, on that box's side of the globe.

    Its edges must be short, since each is taken the short way round.
    """
    return _folded([[_continuous(ring) for ring in rings] for rings in rings_of(shape)], span)


def crosses(shape: QgsGeometry, centre: float) -> bool:
    """Whether a short-edged polygon in degrees crosses the meridian opposite ``centre``."""
    return any(
        np.abs(np.diff(wrapped(rings[0][:, 0], centre))).max(initial=0) > 180
        for rings in rings_of(shape)
    )


def _continuous(ring: Floats) -> Floats:
    """Take out a ring's jumps in longitude. One that goes round the globe is closed by a pole."""
    at_pole = np.abs(ring[:, 1]) > 90 - _ROUNDING
    latitude = ring[at_pole, 1][0] if at_pole.any() else ring[:, 1].mean()
    pole = 90.0 * np.sign(latitude)
    if at_pole.any() and np.abs(np.diff(ring[:, 0])).max() > 180:
        # A vertex on a pole has no longitude to go by.
        ring = np.vstack([ring[~at_pole], ring[~at_pole][:1]])
    if len(ring) < 4:
        return np.zeros((4, 2))
    turns = np.append(0, np.cumsum(np.rint(np.diff(ring[:, 0]) / 360)))
    ring = ring - np.outer(turns, (360, 0))
    if turns[-1]:
        ring = np.vstack([ring, [(ring[-1, 0], pole), (ring[0, 0], pole)], ring[:1]])
    return ring


def _folded(parts: Sequence[Sequence[Floats]], span: DegreeBox) -> QgsGeometry:
    """Bring each turn of some continuous rings into a box."""
    box = QgsGeometry.fromRect(QgsRectangle(span.west, span.south, span.east, span.north))

    def inside(ring: Floats) -> QgsGeometry:
        first = int(np.ceil((span.west - ring[:, 0].max()) / 360))
        last = int(np.floor((span.east - ring[:, 0].min()) / 360))
        turns = [polygon_of([[ring + np.array([360 * k, 0])]]) for k in range(first, last + 1)]
        return united([united([turn]).intersection(box) for turn in turns])

    found = []
    for outer, *holes in parts:
        part = inside(outer)
        cut_out = united([inside(hole) for hole in holes])
        found.append(part if cut_out.isEmpty() or part.isEmpty() else part.difference(cut_out))
    return united(found)
