"""What the numbers in a raster mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....css_core import InputError
from ....css_core.frontend import Floats, Polygons, grid_in_frame, message
from ...environment import tr
from ...parameters.map import unit_labels
from ...reading.areas import PixelAreas
from ...reading.raster_grid import RasterGrid

_SQUARE_METRES = (0.0, 1e6, 1e4, 1e6, 1e4)
_STORED = ("amount per cell", "per km2", "per hectare", "per km2 of land", "per hectare of land")
_FIRST_OF_LAND = 3

Divisors = Callable[[int, int, tuple[int, ...]], Floats]
"""Given a window's first row and column and its shape, what each pixel's amount is divided by."""


@dataclass(frozen=True)
class RasterUnits:
    """Amounts in cells, densities, or the values as they are."""

    stored: str
    """For the file's metadata."""
    label: str = ""
    """For people."""
    short: str = ""
    """To follow a number in a legend."""
    divisors: Divisors | None = None

    @classmethod
    def of_amounts(
        cls, option: int, pixels: RasterGrid, land: Polygons | None = None
    ) -> RasterUnits:
        """One ``option`` of UNITS. ``land`` is the area, if it is in the CRS of the pixels."""
        shorts = (
            tr("per cell"),
            tr("per km²"),
            tr("per hectare"),
            tr("per km² of land"),
            tr("per hectare of land"),
        )
        names = _STORED[option], unit_labels()[option], shorts[option]
        if not option:
            return cls(*names)
        if option >= _FIRST_OF_LAND and land is None:
            raise InputError(
                message(
                    "A density per land needs an output with upright square pixels in a projected "
                    "CRS. Choose other units, or another output CRS."
                )
            )
        areas = PixelAreas(pixels)
        outline = land.dissolved() if land is not None and option >= _FIRST_OF_LAND else None

        def divisors(top: int, left: int, shape: tuple[int, ...]) -> Floats:
            whole = areas.of(top, left, shape) / _SQUARE_METRES[option]
            return (
                whole
                if outline is None
                else whole * _land_shares(outline, pixels, top, left, shape)
            )

        return cls(*names, divisors)


AS_GIVEN = RasterUnits("as the input")


def _land_shares(
    outline: Polygons, pixels: RasterGrid, top: int, left: int, shape: tuple[int, ...]
) -> Floats:
    """Rows x columns. A pixel that the outline does not reach counts as whole."""
    window = pixels.window(np.array([left, top]), np.array([left + shape[1], top + shape[0]]))
    grid = grid_in_frame(outline, window.pixel_size, window.origin, window.shape)
    if grid is None:
        return np.ones(shape)
    return np.nan_to_num(grid.to_array(grid.areas / grid.cell_size**2), nan=1.0)
