"""The true area of a raster's pixels."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransformContext
from scipy import ndimage

from ...css_core.frontend import Floats, Numbers
from .crs import Projection, degrees_under, metres_per_unit
from .raster_grid import RasterGrid, corners

_WGS84_RADIUS, _WGS84_E2 = 6378137.0, 0.00669437999014
_TRUE_ENOUGH = 0.01
"""A projection whose areas are within this share of the truth is taken at its word."""
_MESHES = (33, 257)
"""Nodes across the raster at which the scale is measured: a few, and more if it bends between."""
_SMOOTH = 1e-3
_STEP = 0.25
"""In pixels: how far from a node the scale is measured."""


class PixelAreas:
    """In square metres, on the ellipsoid. With no CRS, map units count as metres."""

    def __init__(self, raster_grid: RasterGrid) -> None:
        self._raster_grid = raster_grid
        self.plain = (raster_grid.pixel_size * metres_per_unit(raster_grid.crs)) ** 2
        self._mesh: Floats | None = None
        _, _, xr, _, yr, _ = raster_grid.transform
        self._in_zones = raster_grid.crs.isGeographic() and xr == yr == 0
        """Whether each row lies between two parallels."""
        if raster_grid.crs.isValid() and not self._in_zones:
            self._mesh = self._measured()

    @property
    def distorted(self) -> bool:
        """Whether projected pixels do not have their ``plain`` area, which is that on the map."""
        return self._mesh is not None

    @property
    def uneven(self) -> bool:
        """Whether the pixels differ enough in true area to change the map."""
        areas = self.of(0, 0, (self._raster_grid.shape[0], 1)) if self._in_zones else self._mesh
        return areas is not None and bool(np.ptp(areas) > 0.1 * _TRUE_ENOUGH * areas.mean())

    def of(self, top: float, left: float, shape: tuple[int, ...]) -> Floats:
        """Rows x columns: the areas on a window. What lies beyond a pole does not count."""
        if self._in_zones:
            _, width, _, north, _, height = self._raster_grid.transform
            below = _area_to_equator(north + height * (top + np.arange(shape[0] + 1)))
            return np.broadcast_to(np.abs(np.diff(below) * np.radians(width))[:, None], shape)
        if self._mesh is None:
            return np.broadcast_to(self.plain, shape)
        rows, columns = self._raster_grid.shape
        row = _in_nodes(top + np.arange(shape[0]), rows, self._mesh.shape[0])
        column = _in_nodes(left + np.arange(shape[1]), columns, self._mesh.shape[1])
        at = np.meshgrid(row, column, indexing="ij")
        return np.asarray(ndimage.map_coordinates(self._mesh, at, order=1, mode="nearest"))

    def _measured(self) -> Floats | None:
        """The area of a pixel at the nodes of a mesh; None if the plain area will do."""
        crs = self._raster_grid.crs
        way = Projection([crs, degrees_under(crs)], QgsCoordinateTransformContext())
        if not way.moves and not crs.isGeographic():
            return None
        for nodes in _MESHES:
            mesh = self._on_mesh(way, nodes)
            bend = max(np.abs(np.diff(mesh, 2, axis)).max(initial=0) for axis in (0, 1))
            if np.isfinite(mesh).all() and bend <= _SMOOTH * mesh.min():
                break
        on_globe = np.isfinite(mesh)
        if not on_globe.any():
            return None
        nearest = ndimage.distance_transform_edt(~on_globe, None, False, True)
        mesh = mesh[tuple(nearest)]
        true_enough = np.abs(mesh / self.plain - 1).max() <= _TRUE_ENOUGH
        return None if true_enough and not crs.isGeographic() else mesh

    def _on_mesh(self, way: Projection, nodes: int) -> Floats:
        """Measured in space, where no meridian and no pole is special. NaN off the globe."""
        axes = [np.linspace(0.5, size - 0.5, min(nodes, size)) for size in self._raster_grid.shape]
        row, column = np.meshgrid(*axes, indexing="ij")

        def in_space(down: float, right: float) -> Floats:
            xy = corners(self._raster_grid.transform, row + down, column + right).reshape(-1, 2)
            degrees = way.points(xy)
            # Off the globe, some projections answer with a place that does not project back.
            astray = (
                np.abs(way.inverse.points(degrees) - xy)[:, 1]
                > _STEP * self._raster_grid.pixel_size
            )
            degrees[astray] = np.nan
            return _cartesian(degrees)

        down = in_space(_STEP, 0) - in_space(-_STEP, 0)
        across = in_space(0, _STEP) - in_space(0, -_STEP)
        area = np.linalg.norm(np.cross(down, across), axis=1) / (2 * _STEP) ** 2
        return np.where(area > 0, area, np.nan).reshape(row.shape)


def _in_nodes(positions: Numbers, pixels: int, nodes: int) -> Floats:
    """Positions along one side of the raster, counted in the nodes of its mesh."""
    return np.asarray(positions * (nodes - 1) / max(pixels - 1, 1))


def _cartesian(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    normal = _WGS84_RADIUS / np.sqrt(1 - _WGS84_E2 * np.sin(latitude) ** 2)
    out = normal * np.cos(latitude)
    up = normal * (1 - _WGS84_E2) * np.sin(latitude)
    return np.column_stack([out * np.cos(longitude), out * np.sin(longitude), up])


def _area_to_equator(latitude: Floats) -> Floats:
    """For one radian of longitude."""
    sine, e = np.sin(np.radians(np.clip(latitude, -90, 90))), np.sqrt(_WGS84_E2)
    terms = sine / (1 - _WGS84_E2 * sine**2) + np.arctanh(e * sine) / e
    return np.asarray(_WGS84_RADIUS**2 * (1 - _WGS84_E2) / 2 * terms)
