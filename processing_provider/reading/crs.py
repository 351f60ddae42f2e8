"""CRSs that can be trusted, and the way from one to another as the project has it."""

from __future__ import annotations

import re
import struct
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsUnitTypes,
)

from ...css_core import InputError
from ...css_core.frontend import Floats, message
from ..lasting import lasting_crs

METRES_PER_DEGREE = 111_000.0
DATUM_METRES = 300.0
"""How far two ways from one datum to another may differ, such as those of GDAL and QGIS."""
_LINE_HEAD = struct.Struct("<BII")


def wgs84() -> Crs:
    """Longitude and latitude."""
    return lasting_crs("EPSG:4326")


def wkt(crs: Crs) -> str:
    """A CRS as GDAL reads it. It is empty only where there is no CRS."""
    if not crs.isValid():
        return ""
    text = str(crs.toWkt(Crs.WktVariant.WKT_PREFERRED_GDAL))
    if not text:
        raise InputError(
            message(
                "QGIS has lost its definition of the CRS {crs}, which can happen after another "
                "tool has run in the background. Restart QGIS, and run this again.",
                crs=name_of(crs),
            )
        )
    return text


def name_of(crs: Crs) -> str:
    """A CRS's code or its description, for a message."""
    return str(crs.authid() or crs.description() or crs.toProj())


def metres_per_unit(crs: Crs) -> float:
    """The length of a map unit. A degree counts as it does at the equator."""
    if not crs.isValid():
        return 1.0
    if crs.isGeographic():
        return METRES_PER_DEGREE
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), metres))


def degrees_under(crs: Crs) -> Crs:
    """The longitudes and latitudes that a CRS projects, on its own datum."""
    if crs.isGeographic():
        return crs
    try:
        base = osr.SpatialReference(wkt(crs)).CloneGeogCS()
    except RuntimeError:
        base = None
    return Crs() if base is None else lasting_crs(f"WKT:{base.ExportToWkt(['FORMAT=WKT2'])}")


class Projection:
    """The way through a list of CRSs. Each step uses the project's datum transformation."""

    def __init__(self, stops: Sequence[Crs], context: QgsCoordinateTransformContext) -> None:
        self.source, self.destination = stops[0], stops[-1]
        self._stops, self._context = list(stops), context
        self._steps = []
        for start, end in zip(stops, stops[1:]):
            if not wkt(start) or not wkt(end) or start == end:
                continue
            step = QgsCoordinateTransform(start, end, context)
            if not step.isValid():
                raise InputError(
                    message(
                        "QGIS has no transformation from {source} to {destination}.",
                        source=name_of(start),
                        destination=name_of(end),
                    )
                )
            # A point that has no place is expected here, and is no reason to alarm the user.
            step.disableFallbackOperationHandler(True)
            self._steps.append(step)

    @property
    def moves(self) -> bool:
        """Whether there is anything to do."""
        return bool(self._steps)

    @property
    def is_customised(self) -> bool:
        """Whether the project has chosen a datum transformation on this way."""
        pairs = zip(self._stops, self._stops[1:])
        return any(self._context.hasTransform(start, end) for start, end in pairs)

    @cached_property
    def inverse(self) -> Projection:
        """The same way back."""
        return Projection(self._stops[::-1], self._context)

    def points(self, xy: Floats) -> Floats:
        """Transform points x 2; NaN for each point that has no place."""
        for step in self._steps:
            xy = _transformed(step, xy)
        return xy

    def shape(self, given: QgsGeometry) -> QgsGeometry | None:
        """Transform each vertex of a geometry; None if one of them has no place."""
        shape = QgsGeometry(given)
        try:
            for step in self._steps:
                shape.transform(step)
        except QgsCsException:
            return None
        return shape if shape.boundingBox().isFinite() else None

    @cached_property
    def seam(self) -> float | None:
        """The central meridian of a destination that is torn opposite it, or else None."""
        if self.destination.isGeographic():
            return 0.0
        given = re.search(r"\+lon_0=(\S+)", self.destination.toProj())
        centre = float(given[1]) if given else 0.0
        latitude = np.linspace(-60, 60, 5)
        forward = Projection([degrees_under(self.destination), self.destination], self._context)
        if not forward.moves:
            return None
        west = forward.points(np.column_stack([np.full(5, centre - 179.999), latitude]))
        east = forward.points(np.column_stack([np.full(5, centre + 179.999), latitude]))
        apart = np.hypot(*(east - west).T) * metres_per_unit(self.destination)
        return centre if np.count_nonzero(apart > METRES_PER_DEGREE) > 2 else None


def _transformed(step: QgsCoordinateTransform, xy: Floats) -> Floats:
    moved = np.full(xy.shape, np.nan)
    chosen = np.flatnonzero(np.isfinite(xy).all(axis=1))
    found = _as_line(step, xy[chosen])
    placed = np.isfinite(found).all(axis=1)
    moved[chosen[placed]] = found[placed]
    if placed.any() and not placed.all():
        # One failure makes QGIS redo all the points without the project's datum transformation.
        again = _as_line(step, xy[chosen[placed]])
        moved[chosen[placed]] = np.where(np.isfinite(again), again, found[placed])
    return moved


def _as_line(step: QgsCoordinateTransform, xy: Floats) -> Floats:
    """Points go through QGIS as the vertices of one line, which needs no loop in Python."""
    if not len(xy):
        return xy
    line = QgsGeometry()
    line.fromWkb(_LINE_HEAD.pack(1, 2, len(xy)) + np.ascontiguousarray(xy, "<f8").tobytes())
    try:
        line.transform(step)
    except QgsCsException:
        if len(xy) == 1:
            return np.full((1, 2), np.nan)
        return np.concatenate([_as_line(step, half) for half in np.array_split(xy, 2)])
    return np.frombuffer(bytes(line.asWkb()), offset=_LINE_HEAD.size).reshape(-1, 2)
