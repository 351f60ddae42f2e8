"""The lattice of a new grid, and the size of its cells."""

from __future__ import annotations

from ...css_core import InputError
from ...css_core.frontend import (
    Polygons,
    check_cells,
    check_extent,
    frame,
    message,
    round_size,
)
from ..run import Run
from .crs_choice import CrsChoice
from .output_pixels import OutputPixels
from .raster_grid import RasterGrid


def new_lattice(
    run: Run, crs_choice: CrsChoice, outline: Polygons, size: float | None, suitable: float
) -> RasterGrid:
    """A lattice of new cells over the outline. With no ``size`` they get the suitable one."""
    if size is None:
        size = suitable
        run.note(message("Cell size: {size:g}, chosen to suit the zones.", size=size))
    origin, shape = frame(outline.extent, size)
    check_extent(shape[0] * shape[1], size)
    return RasterGrid.square(crs_choice.crs, origin, size, shape)


def size_under(pixels: OutputPixels, outline: Polygons, suitable: float) -> float:
    """A size for cells that are drawn on other pixels: no coarser than those or the zones need."""
    west, south, east, north = outline.extent
    size = min(round_size(pixels.side), 2 * suitable)
    check_cells((east - west) * (north - south) / size**2, pixels.raster_grid.pixel_size)
    return size


def too_coarse(size: float, finer: float) -> InputError:
    """The error for a cell that would hold the whole area."""
    return InputError(
        message(
            "A cell size of {size:g} is too large: the whole area is no more than one cell. A cell "
            "size of {finer:g} would suit it.",
            size=size,
            finer=finer,
        )
    )
