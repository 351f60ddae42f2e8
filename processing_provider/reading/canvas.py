"""The pixels of a raster, and where they lie."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...css_core.arrays import Array
from ...css_core.space.cells import Grid
from .crs import Crs
from .globe import wrapped

Transform = tuple[float, float, float, float, float, float]
"""GDAL's geotransform."""

_ROUNDING = 1e-9


def corners(transform: Transform, row: Array, column: Array) -> Array:
    """The map coordinates of lattice positions."""
    x, dx, xr, y, yr, dy = transform
    return np.stack([x + column * dx + row * xr, y + column * yr + row * dy], axis=-1)


@dataclass(frozen=True)
class Canvas:
    """A position on it is (column, row), counted from its first corner."""

    crs: Crs
    transform: Transform
    shape: tuple[int, int]

    @classmethod
    def square(
        cls, crs: Crs, origin: tuple[float, float], size: float, shape: tuple[int, int]
    ) -> Canvas:
        """North-up square pixels."""
        return cls(crs, (origin[0], size, 0.0, origin[1], 0.0, -size), shape)

    @classmethod
    def of(cls, crs: Crs, grid: Grid) -> Canvas:
        """The lattice of a grid."""
        return cls.square(crs, grid.origin, grid.cell_size, grid.shape)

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
        return abs(dx) if (abs(dx), xr) == (abs(dy), 0) else float(np.sqrt(abs(dx * dy - xr * yr)))

    @property
    def middle(self) -> float:
        """The x of the centre. In degrees, the canvas shows the 360° around it."""
        return float(corners(self.transform, self.shape[0] / 2, self.shape[1] / 2)[0])

    def positions(self, xy: Array) -> Array:
        """The positions of points x 2. A longitude is found on any turn of the globe."""
        if self.crs.isGeographic():
            xy = np.column_stack([wrapped(xy[:, 0], self.middle), xy[:, 1]])
        return self.unwrapped_positions(xy)

    def unwrapped_positions(self, xy: Array) -> Array:
        """The positions of points x 2, with each longitude taken as it is."""
        x, dx, xr, y, yr, dy = self.transform
        east, north = (xy - (x, y)).T
        return np.column_stack([east * dy - north * xr, north * dx - east * yr]) / (
            dx * dy - xr * yr
        )

    def coordinates(self, positions: Array) -> Array:
        """The inverse of ``positions``: NaN beyond a pole, and beyond one turn of the globe."""
        xy = corners(self.transform, positions[:, 1], positions[:, 0])
        if self.crs.isGeographic():
            centre, reach = np.array([self.middle, 0]), np.array([180, 90])
            beyond = (np.abs(xy - centre) > reach + _ROUNDING).any(axis=1)
            xy = np.clip(xy, centre - reach, centre + reach)
            xy[beyond] = np.nan
        return xy

    def window(self, low: Array, high: Array) -> Canvas:
        """The pixels from the position ``low`` up to ``high``, which may lie outside."""
        x, y = corners(self.transform, low[1], low[0]).tolist()
        _, dx, xr, _, yr, dy = self.transform
        return Canvas(
            self.crs, (x, dx, xr, y, yr, dy), (int(high[1] - low[1]), int(high[0] - low[0]))
        )
