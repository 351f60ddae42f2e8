"""Which cells a job gets: the features of the area, or a new grid, and the raster that shows
them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ...css_core.arrays import Array
from ...css_core.limits import check_cells, check_extent, round_size
from ...css_core.messages import message
from ...css_core.progress import Progress
from ...css_core.space.cells import Cells, Extent, Grid, Mosaic, frame
from ...css_core.space.polygons import Polygons
from ..run import RasterSource, Run
from .ground import Ground, Transform, corners, reprojected
from .rasters import open_raster

_FEWEST_GRID_CELLS = 9
_CELLS_ACROSS_ZONE = 10
_FEWEST_CELLS, _MOST_CELLS = 10_000, 4_000_000
_ALIGNED = 1e-3
_SPARE_PIXELS = 25_000_000
"""A reference raster's whole extent is kept unless it has more pixels than this to spare."""


@dataclass(frozen=True)
class Canvas:
    """The pixels of a raster."""

    crs: QgsCoordinateReferenceSystem
    transform: Transform
    shape: tuple[int, int]

    @classmethod
    def square(
        cls,
        crs: QgsCoordinateReferenceSystem,
        origin: tuple[float, float],
        size: float,
        shape: tuple[int, int],
    ) -> Canvas:
        """North-up square pixels."""
        return cls(crs, (origin[0], size, 0.0, origin[1], 0.0, -size), shape)

    @classmethod
    def of(cls, crs: QgsCoordinateReferenceSystem, grid: Grid) -> Canvas:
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

    def positions(self, xy: Array, crs: QgsCoordinateReferenceSystem) -> Array:
        """The (column, row) of points in any CRS."""
        x, dx, xr, y, yr, dy = self.transform
        return np.asarray(
            np.linalg.solve([[dx, xr], [yr, dy]], (reprojected(xy, crs, self.crs) - (x, y)).T).T
        )

    def window(self, low: Array, high: Array) -> Canvas:
        """The pixels from (column, row) ``low`` up to ``high``, which may lie outside."""
        x, y = corners(self.transform, low[1], low[0]).tolist()
        _, dx, xr, _, yr, dy = self.transform
        return Canvas(
            self.crs, (x, dx, xr, y, yr, dy), (int(high[1] - low[1]), int(high[0] - low[0]))
        )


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
        else Grid._in_frame(shapes, size, origin, (len(mask), mask.shape[1]), progress)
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


def reference_canvas(run: Run, ground: Ground, source: RasterSource, extent: Extent) -> Canvas:
    """A reference raster's pixels, widened if they would leave out part of the area."""
    dataset = open_raster(source)
    ground.crs_of(run, source.name, source.crs, QgsRectangle(*source.extent))
    canvas = Canvas(
        ground.output, dataset.GetGeoTransform(), (dataset.RasterYSize, dataset.RasterXSize)
    )
    low, high = covering(canvas, ground, extent)
    size = np.array(canvas.shape[::-1])
    if (low >= size).any() or (high <= 0).any():
        run.warn(
            message(
                "Raster “{layer}” does not reach the area. The output has its pixels, but not its "
                "extent.",
                layer=source.name,
            )
        )
        return canvas.window(low, high)
    if size.prod() - (high - low).prod() > _SPARE_PIXELS:
        run.note(
            message(
                "Raster “{layer}” is much larger than the area, so the output is a window of its "
                "grid.",
                layer=source.name,
            )
        )
        return canvas.window(low, high)
    return canvas.window(np.minimum(low, 0), np.maximum(high, size))


def covering(canvas: Canvas, ground: Ground, extent: Extent) -> tuple[Array, Array]:
    """The first and the end (column, row) of the pixels that an extent in the working CRS
    reaches.
    """
    x, y = np.meshgrid(np.linspace(extent[0], extent[2], 33), np.linspace(extent[1], extent[3], 33))
    at = canvas.positions(np.column_stack([x.ravel(), y.ravel()]), ground.crs)
    return np.floor(np.nanmin(at, axis=0) + 1e-6), np.ceil(np.nanmax(at, axis=0) - 1e-6)


def new_lattice(
    run: Run, ground: Ground, outline: Polygons, suitable: float, size: float | None
) -> tuple[Canvas, Canvas | None]:
    """The lattice of new cells, and the output's pixels where those cannot be the cells."""
    canvas = output_canvas(run, ground, outline, suitable, size)
    if canvas is not None and canvas.is_square:
        return canvas, None
    if canvas is not None:
        low, high = covering(canvas, ground, outline.extent)
        west, south, east, north = outline.extent
        size = min(
            round_size(np.sqrt((east - west) * (north - south) / (high - low).prod())), 2 * suitable
        )
    elif size is None:
        size = suitable
        run.note(message("Cell size: {size:g}, chosen to suit the zones.", size=size))
    origin, shape = frame(outline.extent, size)
    check_extent(shape[0] * shape[1], size)
    return Canvas.square(ground.crs, origin, size, shape), canvas


def output_canvas(
    run: Run, ground: Ground, outline: Polygons, suitable: float, size: float | None
) -> Canvas | None:
    """The output's pixels, where a reference raster or a CRS in degrees decides them."""
    if "REFERENCE" in run.rasters:
        canvas = reference_canvas(run, ground, run.rasters["REFERENCE"][0], outline.extent)
    elif ground.output.isGeographic():
        canvas = Canvas.square(
            ground.output, (0.0, 0.0), size or round_size(suitable / 111_000), (1, 1)
        )
        canvas = canvas.window(*covering(canvas, ground, outline.extent))
    else:
        return None
    check_extent(canvas.shape[0] * canvas.shape[1], abs(canvas.transform[1]))
    return canvas
