"""The CRS in which a job is solved, and how its units relate to the ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from osgeo import osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsRectangle,
    QgsUnitTypes,
)
from scipy.ndimage import map_coordinates

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.messages import message
from ..run import Run
from .table import Table

Crs: TypeAlias = QgsCoordinateReferenceSystem
Transform = tuple[float, float, float, float, float, float]
"""GDAL's geotransform."""

_WGS84_RADIUS, _WGS84_E2 = 6378137.0, 0.00669437999014
_TRUE_ENOUGH = 0.01
"""A projection whose areas are within this share of the truth is taken at its word."""
_TURNED_DEGREES = 3.0
_MESH = 33


@dataclass(frozen=True)
class Ground:
    """``crs`` is projected, or invalid for planar data. ``output`` may be any CRS."""

    crs: Crs
    output: Crs
    assumed: Crs
    """What a layer with no CRS is taken to have."""
    near: QgsRectangle
    """The extent that such a layer must line up with."""

    @classmethod
    def plain(cls, crs: Crs) -> Ground:
        """For geometries that stay in the CRS they have."""
        return cls(crs, crs, crs, QgsRectangle())

    @classmethod
    def choose(cls, run: Run, tables: Sequence[Table], wanted: Crs) -> Ground:
        """Use the ``wanted`` CRS, or else the first table's, or else a local one."""
        first = next((table for table in tables if table.crs.isValid()), None)
        if first is None:
            run.warn(
                message(
                    "The layers have no CRS, so their coordinates are taken as planar, in metres "
                    "where a unit is needed."
                )
            )
            if wanted.isGeographic():
                raise no_crs(tables[0].name)
            return cls(wanted, wanted, wanted, extent_of(tables[0]))
        crs = wanted if wanted.isValid() else first.crs
        if crs.isGeographic():
            crs = _local(first)
            if not wanted.isValid():
                run.note(
                    message(
                        "The layers are in degrees, so the output has a local equal-area CRS in "
                        "metres: {crs}",
                        crs=crs.toProj(),
                    )
                )
        return cls(crs, wanted if wanted.isValid() else crs, first.crs, extent_of(first))

    def crs_of(self, run: Run, name: str, crs: Crs, extent: QgsRectangle) -> Crs:
        """A layer's CRS. A layer with none gets that of the others, if it lines up with them."""
        if crs.isValid() and self.assumed.isValid():
            return crs
        if not extent.intersects(self.near) and (crs.isValid() or self.assumed.isValid()):
            raise no_crs(name)
        if self.assumed.isValid() and extent != self.near:
            run.warn(
                message(
                    "Layer “{layer}” has no CRS. It lines up with the other layers, so it is "
                    "taken to have theirs.",
                    layer=name,
                )
            )
        return self.assumed

    def transform(
        self, run: Run, source: Crs, destination: Crs | None = None
    ) -> QgsCoordinateTransform | None:
        """The way into the working CRS, or None if there is nothing to do."""
        destination = self.crs if destination is None else destination
        if not source.isValid() or not destination.isValid() or source == destination:
            return None
        return QgsCoordinateTransform(source, destination, run.context.transformContext())

    def bearings(self, xy: Array, azimuth: Array) -> Array:
        """Turn bearings from true north into bearings on the map, where the two differ much."""
        placed = np.isfinite(xy).all(axis=1)
        if not self.crs.isValid() or not placed.any():
            return azimuth
        degrees = Crs("EPSG:4326")
        north = (
            reprojected(
                reprojected(xy[placed], self.crs, degrees) + np.array([0, 1e-5]), degrees, self.crs
            )
            - xy[placed]
        )
        turn = np.zeros(len(xy))
        turn[placed] = np.nan_to_num(np.degrees(np.arctan2(north[:, 0], north[:, 1])))
        return azimuth + turn if np.abs(turn).max() > _TURNED_DEGREES else azimuth


def no_crs(name: str) -> InputError:
    """The error for layers that cannot be brought together."""
    return InputError(
        message(
            "Layer “{layer}” cannot be lined up with the others, because one of them has no CRS. "
            "Set it in the layer's properties.",
            layer=name,
        )
    )


def wrong_crs(name: str) -> InputError:
    """The error for coordinates that a CRS cannot hold."""
    return InputError(
        message(
            "The coordinates of “{layer}” do not fit its CRS. The likely cause is a wrong CRS, or "
            "swapped x and y.",
            layer=name,
        )
    )


def extent_of(table: Table) -> QgsRectangle:
    """The box around all features."""
    boxes = _boxes(table)
    return (
        QgsRectangle(*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))
        if len(boxes)
        else QgsRectangle()
    )


def wkt(crs: Crs) -> str:
    """A CRS as GDAL reads it."""
    return str(crs.toWkt(Crs.WktVariant.WKT_PREFERRED_GDAL)) if crs.isValid() else ""


def reprojected(xy: Array, source: Crs, destination: Crs) -> Array:
    """Transform many points at once; NaN where that fails."""
    if source == destination or not source.isValid():
        return xy
    systems = [osr.SpatialReference(wkt(crs)) for crs in (source, destination)]
    for system in systems:
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    try:
        moved = np.array(osr.CoordinateTransformation(*systems).TransformPoints(xy.tolist()))[:, :2]
    except (RuntimeError, TypeError, QgsCsException):
        return np.full(xy.shape, np.nan)
    return np.where(np.isfinite(moved), moved, np.nan)


def corners(transform: Transform, row: Array, column: Array) -> Array:
    """The map coordinates of lattice positions."""
    x, dx, xr, y, yr, dy = transform
    return np.stack([x + column * dx + row * xr, y + column * yr + row * dy], axis=-1)


class PixelAreas:
    """The true area of a raster's pixels, in square metres."""

    def __init__(self, crs: Crs, transform: Transform, shape: tuple[int, int]) -> None:
        metres = (
            QgsUnitTypes.fromUnitToUnitFactor(
                crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters
            )
            if crs.isValid()
            else 1.0
        )
        self._plain = abs(transform[1] * transform[5] - transform[2] * transform[4]) * metres**2
        self._shape, self._mesh = shape, None
        if not crs.isValid():
            return
        row, column = np.meshgrid(
            *(np.linspace(0.5, size - 0.5, _MESH) for size in shape), indexing="ij"
        )
        north, south, west, east = (
            np.radians(
                reprojected(
                    corners(transform, row + down, column + right).reshape(-1, 2),
                    crs,
                    Crs("EPSG:4326"),
                )
            )
            for down, right in ((-0.5, 0), (0.5, 0), (0, -0.5), (0, 0.5))
        )
        down, across = (
            (step + np.pi) % (2 * np.pi) - np.pi for step in (south - north, east - west)
        )
        latitude = (north[:, 1] + south[:, 1]) / 2
        element = (
            _WGS84_RADIUS**2
            * (1 - _WGS84_E2)
            * np.cos(latitude)
            / (1 - _WGS84_E2 * np.sin(latitude) ** 2) ** 2
        )
        mesh = np.abs(down[:, 0] * across[:, 1] - down[:, 1] * across[:, 0]) * element
        if np.isfinite(mesh).all() and (
            crs.isGeographic() or np.abs(mesh / self._plain - 1).max() > _TRUE_ENOUGH
        ):
            self._mesh = mesh.reshape(_MESH, _MESH)

    @property
    def uneven(self) -> bool:
        """Whether pixels differ enough in true area to change the map."""
        return self._mesh is not None and bool(
            np.ptp(self._mesh) > 0.1 * _TRUE_ENOUGH * self._mesh.mean()
        )

    def of(self, top: float, left: float, shape: tuple[int, ...]) -> Array:
        """The areas on a window."""
        if self._mesh is None:
            return np.broadcast_to(self._plain, shape)
        row, column = (
            (start + np.arange(size)) * (_MESH - 1) / max(whole - 1, 1)
            for start, size, whole in zip((top, left), shape, self._shape, strict=True)
        )
        return np.asarray(
            map_coordinates(
                self._mesh, np.meshgrid(row, column, indexing="ij"), order=1, mode="nearest"
            )
        )


def _boxes(table: Table) -> Array:
    boxes = (shape.boundingBox() for shape in table.geometries if not shape.isEmpty())
    return np.array(
        [(b.xMinimum(), b.yMinimum(), b.xMaximum(), b.yMaximum()) for b in boxes]
    ).reshape(-1, 4)


def _local(table: Table) -> Crs:
    """An equal-area CRS centred on the features, also when they straddle 180°."""
    boxes = _boxes(table)
    points = reprojected(np.vstack([boxes[:, :2], boxes[:, 2:]]), table.crs, Crs("EPSG:4326"))
    if not len(points) or not (np.abs(points) <= (360.1, 90.1)).all():
        raise wrong_crs(table.name)
    around = np.degrees(np.angle(np.exp(1j * np.radians(points[:, 0])).mean()))
    points[:, 0] = (points[:, 0] - around + 180) % 360 - 180 + around
    longitude, latitude = (points.min(axis=0) + points.max(axis=0)) / 2
    centre = f"+lat_0={latitude:.2f} +lon_0={(longitude + 180) % 360 - 180:.2f}"
    return Crs.fromProj(f"+proj=laea {centre} +datum=WGS84 +units=m +no_defs")
