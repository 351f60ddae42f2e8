"""Where the engine's cells lie in the working CRS, and in a layer's own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...css_core.frontend import Extent, Paths
from .crs import Projection
from .raster_grid import RasterGrid, corners

_NODES = 17
_MARGIN = 0.01


@dataclass(frozen=True)
class CellWindow:
    """Some rows and columns of a lattice."""

    pixels: RasterGrid
    """In the working CRS."""
    extent: Extent
    """In the engine's coordinates."""
    corner: tuple[float, float] = (0.0, 0.0)
    """The first row and column, among those of the lattice."""

    def box_in(self, way: Projection) -> Extent | None:
        """A box in the destination of a ``way`` that surely holds it; None if there is no such."""
        row, column = np.meshgrid(*(np.linspace(0, size, _NODES) for size in self.pixels.shape))
        xy = way.points(corners(self.pixels.transform, row.ravel(), column.ravel()))
        low, high = xy.min(axis=0), xy.max(axis=0)
        is_torn = way.destination.isGeographic() and not (high[0] - low[0] < 180 and high[0] < 180)
        if is_torn or not np.isfinite(xy).all():
            return None
        margin = (high - low) * (_MARGIN if way.moves else 1e-6)
        west, south, east, north = np.append(low - margin, high + margin).tolist()
        return west, south, east, north


@dataclass(frozen=True)
class CellPlane:
    """The engine's coordinates are those of the working CRS, unless they are ``in_pixels``.

    Then x counts the columns of the lattice, and y its rows, backwards. So pixels in degrees, or of
    any shape, can be cells.
    """

    lattice: RasterGrid
    in_pixels: bool = False

    def window(self, origin: tuple[float, float], shape: tuple[int, ...]) -> CellWindow:
        """The cells from a north-west corner in the engine's coordinates."""
        (west, north), (rows, columns) = origin, shape
        if self.in_pixels:
            low = np.array([west, -north])
            pixels = self.lattice.window(low, low + np.array([columns, rows]))
            return CellWindow(pixels, (west, north - rows, west + columns, north), (-north, west))
        pixels = RasterGrid.square(
            self.lattice.crs, origin, self.lattice.pixel_size, (rows, columns)
        )
        left, top = self.lattice.positions(np.array([origin]))[0]
        return CellWindow(pixels, pixels.extent, (top, left))

    def onto(self, paths: Paths) -> Paths:
        """Paths in the working CRS, in the engine's coordinates. None is torn by the rim."""
        if not self.in_pixels:
            return paths
        first = paths.xy[paths.starts]
        turn = self.lattice.positions(first) - self.lattice.unwrapped_positions(first)
        positions = self.lattice.unwrapped_positions(paths.xy) + np.repeat(
            turn, paths.sizes, axis=0
        )
        return replace(paths, xy=positions * (1, -1))
