"""The cells of a job: a layer's features, or a lattice that a front end has fixed."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..faces import face_over
from ..limits import check_cells, round_size
from ..progress import Progress, silent
from ..space.cells import Cells, Grid, Mosaic
from ..space.polygons import Polygons
from ..space.tessellation import SquareCells

_FEWEST_GRID_CELLS = 9
_CELLS_ACROSS_ZONE = 10
_FEWEST_CELLS, _MOST_CELLS = 10_000, 4_000_000
_ALIGNED = 1e-3


def grid_in_frame(
    outline: Polygons,
    size: float,
    origin: tuple[float, float],
    shape: tuple[int, int],
    progress: Progress = silent,
) -> Grid | None:
    """The cells of a given lattice that the outline reaches, if there are any."""
    cells = SquareCells.in_frame(outline, size, origin, shape, progress)
    return None if cells is None else face_over(Grid, cells)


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


def cells_of_features(shapes: Polygons, progress: Progress) -> tuple[Cells[Any], Indices]:
    """The features as cells, and each cell's feature. Squares on one lattice make a ``Grid``."""
    feature = np.flatnonzero(shapes.areas > 0)
    shapes = shapes.take(feature)
    largest = int(np.argmax(shapes.areas))
    whole = shapes.areas > (1 - _ALIGNED) * shapes.areas[largest]
    size = float(f"{np.sqrt(shapes.areas[whole].mean()):.9g}")
    corner = shapes.boxes[largest, [0, 3]]
    at = _lattice_positions(shapes.boxes, corner, size)
    if at is None:
        return Mosaic(shapes, progress=progress), feature
    west, north = (corner + at.min(axis=0) * (size, -size)).tolist()
    column, row = (at - at.min(axis=0)).T
    mask = _mask_of(row, column, size)
    grid = None
    if not whole.all():
        grid = grid_in_frame(shapes, size, (west, north), (len(mask), mask.shape[1]), progress)
    if grid is None or not np.array_equal(grid.mask, mask):
        grid = Grid(mask, size, (west, north))
    return grid, feature[np.lexsort((column, row))]


def suitable_size(outline: Polygons, zones: Polygons | int) -> float:
    """A round size that puts about ten cells across a zone, within bounds on their number."""
    west, south, east, north = outline.extent
    box = (east - west) * (north - south)
    area = min(float(outline.areas.sum()), box)
    if isinstance(zones, int):
        usual = area / zones
    else:
        usual = min(area / zones.count, float(np.median(zones.areas[zones.areas > 0])))
    size = round_size(min(np.sqrt(usual) / _CELLS_ACROSS_ZONE, np.sqrt(area / _FEWEST_CELLS)))
    return max(size, round_size(np.sqrt(box / _MOST_CELLS), up=True))


def _lattice_positions(boxes: Floats, corner: Floats, size: float) -> Indices | None:
    """Boxes x (column, row), if each box has a square of the lattice to itself."""
    low = (boxes[:, [0, 3]] - corner) / (size, -size)
    high = (boxes[:, [2, 1]] - corner) / (size, -size)
    at = np.floor((low + high) / 2).astype(np.int64)
    spills = (low < at - _ALIGNED).any() or (high > at + 1 + _ALIGNED).any()
    if spills or len(np.unique(at, axis=0)) < len(at):
        return None
    return at


def _mask_of(row: Indices, column: Indices, size: float) -> Flags:
    rows, columns = int(row.max()) + 1, int(column.max()) + 1
    check_cells(rows * columns, size)
    mask = np.zeros((rows, columns), bool)
    mask[row, column] = True
    return mask
