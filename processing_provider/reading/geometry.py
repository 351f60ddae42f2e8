"""Features' geometries, brought into the working CRS and repaired."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsCsException, QgsGeometry, QgsWkbTypes

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.messages import message
from ...css_core.space.polygons import Polygons
from ..run import Run
from .ground import Ground, extent_of, wrong_crs
from .table import Table

_POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry
_LONGEST_DEGREES = 0.05
"""Longer edges get extra vertices, since they curve when they are projected."""


def placed(run: Run, ground: Ground, table: Table) -> Table:
    """The table in the working CRS, with flat, straight-edged and valid geometries."""
    crs = table.crs
    if not (crs.isValid() and ground.assumed.isValid()):
        crs = ground.crs_of(run, table.name, crs, extent_of(table))
    transform, polygons = ground.transform(run, crs), table.has_polygons
    degrees = crs.isGeographic()
    geometries, repaired = [], []
    for row, given in enumerate(run.watched(table.geometries)):
        shape = QgsGeometry(given)
        kind = shape.wkbType()
        if QgsWkbTypes.isCurvedType(kind):
            shape.convertToStraightSegment()
            repaired += [row] if given.constGet().hasCurvedSegments() else []
        if QgsWkbTypes.hasZ(kind) or QgsWkbTypes.hasM(kind):
            shape.get().dropZValue()
            shape.get().dropMValue()
        if transform is not None and not shape.isEmpty():
            if (
                degrees
                and polygons
                and _LONGEST_DEGREES
                < max(shape.boundingBox().width(), shape.boundingBox().height())
                < 180
            ):
                shape = shape.densifyByDistance(_LONGEST_DEGREES)
            try:
                shape.transform(transform)
            except QgsCsException as error:
                raise wrong_crs(table.name) from error
            if not shape.boundingBox().isFinite():
                raise wrong_crs(table.name)
        if (
            polygons
            and not shape.isEmpty()
            and (shape.type() != _POLYGON or not shape.isGeosValid())
        ):
            shape = _repaired(shape)
            repaired.append(row)
        geometries.append(shape)
    if repaired:
        run.warn(
            message(
                "Layer “{layer}”: {count} invalid or curved polygon(s) were repaired: {ids}.",
                layer=table.name,
                count=len(set(repaired)),
                ids=table.listed(sorted(set(repaired))),
            )
        )
    return replace(table, crs=ground.crs, geometries=geometries)


def polygons_of(table: Table) -> Polygons:
    """The features of a placed table as the engine's polygons."""
    if not table.has_polygons:
        raise InputError(message("Layer “{layer}” has no polygon with an area.", layer=table.name))
    return Polygons.of(
        [None if shape.isEmpty() else bytes(shape.asWkb()) for shape in table.geometries]
    )


def points_of(table: Table) -> tuple[Array, Array]:
    """Every point, and its feature. A feature with no geometry has one point of NaN."""
    found: list[tuple[float, float, int]] = []
    for row, shape in enumerate(table.geometries):
        if shape.isEmpty():
            found.append((np.nan, np.nan, row))
        elif shape.isMultipart():
            found += [(point.x(), point.y(), row) for point in shape.vertices()]
        else:
            point = shape.vertexAt(0)
            found.append((point.x(), point.y(), row))
    array = np.array(found)
    return array[:, :2], array[:, 2].astype(int)


def _repaired(shape: QgsGeometry) -> QgsGeometry:
    """Mend each part by itself, so that parts which overlap are joined and not cancelled."""
    parts = [
        own
        for part in shape.asGeometryCollection()
        for own in part.makeValid().asGeometryCollection()
    ]
    parts = [part for part in parts if part.type() == _POLYGON]
    return QgsGeometry.unaryUnion(parts) if parts else QgsGeometry()
