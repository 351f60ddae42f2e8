"""Which cells a job gets: the features of the area, or a new grid."""

from __future__ import annotations

import numpy as np

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.frontend.cells import grid_in_frame
from ...css_core.limits import check_cells, check_extent, round_size
from ...css_core.messages import message
from ...css_core.progress import Progress
from ...css_core.space.cells import Cells, Grid, Mosaic
from ...css_core.space.polygons import Polygons
from ...css_core.space.tessellation import frame
from ..run import Run
from .canvas import Canvas
from .ground import Ground
from .pixels import Pixels

_FEWEST_GRID_CELLS = 9
_CELLS_ACROSS_ZONE = 10
_FEWEST_CELLS, _MOST_CELLS = 10_000, 4_000_000
_ALIGNED = 1e-3


def is_grid(shapes: Polygons) -> bool:
    """Whether polygons are many and nearly equal. Those along the edge may be clipped."""
    areas = shapes.areas[shapes.areas > 0]
    if len(areas) < _FEWEST_GRID_CELLS:
        return False
    usual = np.quantile(areas, 0.6)
    spans = (shapes.boxes[:, 2:] - shapes.boxes[:, :2])[shapes.areas > 0]
    compact = np.median(spans.max(axis=1)) < 2.5 * np.sqrt(usual)
    return bool(
        compact and areas.max() < 1.3 * usual and np.mean(np.abs(areas / usual - 1) < 0.15) >= 0.6
    )


def cells_of_features(shapes: Polygons, progress: Progress) -> tuple[Cells, Array]:
    """The features as cells, and the feature of each cell. Squares on one lattice make a
    ``Grid``.
    """
    feature = np.flatnonzero(shapes.areas > 0)
    shapes = shapes.take(feature)
    boxes, largest = shapes.boxes, int(np.argmax(shapes.areas))
    whole = shapes.areas > (1 - _ALIGNED) * shapes.areas[largest]
    size = float(f"{np.sqrt(shapes.areas[whole].mean()):.9g}")
    corner = boxes[largest, [0, 3]]
    low, high = (
        (boxes[:, [0, 3]] - corner) / (size, -size),
        (boxes[:, [2, 1]] - corner) / (size, -size),
    )
    at = np.floor((low + high) / 2).astype(np.int64)
    if (
        (low < at - _ALIGNED).any()
        or (high > at + 1 + _ALIGNED).any()
        or len(np.unique(at, axis=0)) < len(at)
    ):
        return Mosaic(shapes, progress=progress), feature
    origin = tuple((corner + at.min(axis=0) * (size, -size)).tolist())
    column, row = (at - at.min(axis=0)).T
    check_cells((row.max() + 1) * (column.max() + 1), size)
    mask = np.zeros((row.max() + 1, column.max() + 1), bool)
    mask[row, column] = True
    grid = (
        None
        if whole.all()
        else grid_in_frame(shapes, size, origin, (len(mask), mask.shape[1]), progress)
    )
    if grid is None or not np.array_equal(grid.mask, mask):
        grid = Grid(mask, size, origin)
    return grid, feature[np.lexsort((column, row))]


def suitable_size(outline: Polygons, zones: Polygons | int) -> float:
    """A round cell size that puts about ten cells across a zone, within bounds on the number of
    cells.
    """
    west, south, east, north = outline.extent
    box = (east - west) * (north - south)
    area = min(float(outline.areas.sum()), box)
    usual = (
        area / zones
        if isinstance(zones, int)
        else min(area / zones.count, float(np.median(zones.areas[zones.areas > 0])))
    )
    size = round_size(min(np.sqrt(usual) / _CELLS_ACROSS_ZONE, np.sqrt(area / _FEWEST_CELLS)))
    return max(size, round_size(np.sqrt(box / _MOST_CELLS), up=True))


def new_lattice(
    run: Run, ground: Ground, outline: Polygons, size: float | None, suitable: float
) -> Canvas:
    """A lattice of new cells over the outline. With no ``size`` they get the suitable one."""
    if size is None:
        size = suitable
        run.note(message("Cell size: {size:g}, chosen to suit the zones.", size=size))
    origin, shape = frame(outline.extent, size)
    check_extent(shape[0] * shape[1], size)
    return Canvas.square(ground.crs, origin, size, shape)


def size_under(pixels: Pixels, outline: Polygons, suitable: float) -> float:
    """A size for cells that are drawn on other pixels: no coarser than those or the zones need."""
    west, south, east, north = outline.extent
    size = min(round_size(pixels.side), 2 * suitable)
    check_cells((east - west) * (north - south) / size**2, pixels.canvas.pixel_size)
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
