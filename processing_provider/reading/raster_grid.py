"""The pixels of a raster, and where they lie."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...css_core import Grid
from ...css_core.frontend import Floats, Numbers
from .crs import Crs
from .globe import wrapped

Transform = tuple[float, float, float, float, float, float]
"""GDAL's geotransform."""

_ROUNDING = 1e-9


def corners(transform: Transform, row: Numbers | float, column: Numbers | float) -> Floats:
    """The map coordinates of lattice positions, along a last axis of 2."""
    x, dx, xr, y, yr, dy = transform
    return np.stack([x + column * dx + row * xr, y + column * yr + row * dy], axis=-1)


@dataclass(frozen=True)
class RasterGrid:
    """The pixels of a raster. A position is (column, row), counted from its first corner."""

    crs: Crs
    transform: Transform
    shape: tuple[int, int]

    @classmethod
    def square(
        cls, crs: Crs, origin: tuple[float, float], size: float, shape: tuple[int, int]
    ) -> RasterGrid:
        """North-up square pixels."""
        return cls(crs, (origin[0], size, 0.0, origin[1], 0.0, -size), shape)

    @classmethod
    def of(cls, crs: Crs, grid: Grid) -> RasterGrid:
        """The lattice of a grid."""
        return cls.square(crs, grid.origin, grid.cell_size, grid.shape)

    @property
    def origin(self) -> tuple[float, float]:
        """The first corner."""
        return self.transform[0], self.transform[3]

    @property
    def is_square(self) -> bool:
        """Whether the pixels can be a job's cells."""
        _, dx, xr, _, yr, dy = self.transform
        return (
            not self.crs.isGeographic()
            and xr == yr == 0
            and dx > 0
            and abs(dx + dy) * max(self.shape) < 1e-6 * dx
        )

    @property
    def pixel_size(self) -> float:
        """The side of a square as large as a pixel, in map units."""
        _, dx, xr, _, yr, dy = self.transform
        if abs(dx) == abs(dy) and xr == 0:
            return abs(dx)
        return float(np.sqrt(abs(dx * dy - xr * yr)))

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north of a north-up grid."""
        (west, north), (rows, columns) = self.origin, self.shape
        return west, north - rows * self.pixel_size, west + columns * self.pixel_size, north

    @property
    def middle(self) -> float:
        """The x of the centre. In degrees, the raster grid shows the 360° around it."""
        return float(corners(self.transform, self.shape[0] / 2, self.shape[1] / 2)[0])

    def positions(self, xy: Floats) -> Floats:
        """The positions of points x 2. A longitude is found on any turn of the globe."""
        if self.crs.isGeographic():
            xy = np.column_stack([wrapped(xy[:, 0], self.middle), xy[:, 1]])
        return self.unwrapped_positions(xy)

    def unwrapped_positions(self, xy: Floats) -> Floats:
        """The positions of points x 2, with each longitude taken as it is."""
        x, dx, xr, y, yr, dy = self.transform
        east, north = (xy - (x, y)).T
        determinant = dx * dy - xr * yr
        return np.column_stack([east * dy - north * xr, north * dx - east * yr]) / determinant

    def coordinates(self, positions: Floats) -> Floats:
        """The inverse of ``positions``: NaN beyond a pole, and beyond one turn of the globe."""
        xy = corners(self.transform, positions[:, 1], positions[:, 0])
        if self.crs.isGeographic():
            centre, reach = np.array([self.middle, 0]), np.array([180, 90])
            beyond = (np.abs(xy - centre) > reach + _ROUNDING).any(axis=1)
            xy = np.clip(xy, centre - reach, centre + reach)
            xy[beyond] = np.nan
        return xy

    def resampled(self, shape: tuple[int, int]) -> RasterGrid:
        """The same extent in other rows and columns."""
        x, dx, xr, y, yr, dy = self.transform
        down, across = shape[0] / self.shape[0], shape[1] / self.shape[1]
        return RasterGrid(self.crs, (x, dx / across, xr / down, y, yr / across, dy / down), shape)

    def window(self, low: Floats, high: Floats) -> RasterGrid:
        """The pixels from the position ``low`` up to ``high``, which may lie outside."""
        x, y = corners(self.transform, low[1], low[0]).tolist()
        _, dx, xr, _, yr, dy = self.transform
        shape = int(high[1] - low[1]), int(high[0] - low[0])
        return RasterGrid(crs=self.crs, transform=(x, dx, xr, y, yr, dy), shape=shape)
