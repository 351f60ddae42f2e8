"""Read a written raster back, by a route of its own, before it is put in place.

Nothing here uses the engine's cells or its overlaps. The file is opened again, its bands are added
up, and some of its pixels are carried by GDAL to the layers as the user gave them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsGeometry, QgsRectangle

from ...css_core.arrays import Array, blocks
from ...css_core.errors import CssError
from ...css_core.messages import Message, message
from ..reading.areas import PixelAreas
from ..reading.canvas import Canvas, corners
from ..reading.crs import metres_per_unit, wkt
from ..reading.globe import as_meant, flattened, wrapped
from ..reading.ground import Ground
from ..reading.rasters import gdal_errors
from ..reading.table import Table
from ..run import Run

_SUM_TOLERANCE = 1e-9
_STRIP_VALUES = 4_000_000
_SAMPLES = 100
_MOST_ASTRAY = 0.02
"""On the very edge of the globe, a pixel may have no corner that can be placed."""
_DATUM_METRES = 300.0
"""GDAL and QGIS may choose different datum transformations."""
_AROUND = np.array([(x, y) for y in (0, 0.5, 1) for x in (0, 0.5, 1)])


class WrongOutputError(CssError, RuntimeError):
    """What was written is not what was found."""


@dataclass(frozen=True)
class ReadBack:
    """What a file holds."""

    canvas: Canvas
    """With the CRS that it was meant to have."""
    wkt: str
    sums: Array
    """Of each band, as amounts."""
    sizes: Array
    """The same for absolute values."""
    sample: Array
    """Pixels x (column, row), drawn in proportion to what they hold."""


def read_back(run: Run, path: Path, meant: Canvas, per_square_metres: float) -> ReadBack:
    """Add up a file's bands, which hold densities unless ``per_square_metres`` is 0."""
    with gdal_errors():
        dataset = gdal.Open(str(path))
        rows, columns = dataset.RasterYSize, dataset.RasterXSize
        canvas = Canvas(meant.crs, dataset.GetGeoTransform(), (rows, columns))
        areas = PixelAreas(canvas) if per_square_metres else None
        sums, sizes = np.zeros((2, dataset.RasterCount))
        drawn, weights = [np.empty(0, np.int64)], [np.empty(0)]
        for strip in blocks(rows, 256 * max(1, _STRIP_VALUES // (256 * columns))):
            shape = strip.stop - strip.start, columns
            held = np.zeros(shape[0] * columns)
            to_amounts = (
                1.0 if areas is None else areas.of(strip.start, 0, shape) / per_square_metres
            )
            for rank in range(dataset.RasterCount):
                run.progress()
                band = dataset.GetRasterBand(rank + 1)
                data = band.ReadRaster(0, strip.start, columns, shape[0])
                values = (np.frombuffer(data).reshape(shape) * to_amounts).ravel()
                values[np.isnan(values)] = 0.0
                sums[rank] += values.sum()
                sizes[rank] += np.abs(values, out=values).sum()
                held += values
                band.FlushCache()
            drawn.append(_in_proportion(held) + strip.start * columns)
            weights.append(np.full(len(drawn[-1]), held.sum()))
        text = str(dataset.GetProjection())
    flat = np.concatenate(drawn)[_in_proportion(np.concatenate(weights))]
    return ReadBack(canvas, text, sums, sizes, np.column_stack(np.divmod(flat, columns)[::-1]))


def _in_proportion(weights: Array) -> Array:
    running = np.cumsum(weights)
    if not len(running) or not running[-1] > 0:
        return np.empty(0, np.int64)
    return np.searchsorted(running, (np.arange(_SAMPLES) + 0.5) / _SAMPLES * running[-1])


def check_frame(found: ReadBack, meant: Canvas) -> None:
    """The file has its CRS and its pixels."""
    if bool(found.wkt) != bool(wkt(meant.crs)):
        raise _wrong(message("it does not have the CRS that it should"))
    rim = np.array([(0, 0), (0, meant.shape[1]), meant.shape]).T
    moved = corners(found.canvas.transform, *rim) - corners(meant.transform, *rim)
    if found.canvas.shape != meant.shape or not np.abs(moved).max() < 1e-6 * meant.pixel_size:
        raise _wrong(message("it does not lie where the zones are"))


def check_sums(found: ReadBack, placed: Array, names: Sequence[str]) -> None:
    """Each band holds the amount that was placed."""
    missed = ~(np.abs(found.sums - placed) <= _SUM_TOLERANCE * found.sizes)
    for band in np.flatnonzero(missed):
        raise _wrong(
            message(
                "band “{band}” adds up to {found:.10g}, but {placed:.10g} was placed",
                band=names[band],
                found=found.sums[band],
                placed=placed[band],
            )
        )


def check_place(found: ReadBack, ground: Ground, table: Table, margin: float) -> None:
    """The amounts lie on a layer's polygons, or within ``margin`` metres of them."""
    if not len(found.sample):
        return
    there, back = _ways(found, ground, table)
    at = (found.sample[:, None] + _AROUND).reshape(-1, 2)
    pixels = there(corners(found.canvas.transform, at[:, 1], at[:, 0])).reshape(-1, len(_AROUND), 2)
    if table.crs != found.canvas.crs:
        margin += _DATUM_METRES
    meets = _meeting(table, _turns(table, there, back))
    boxes = (_box_of(own, table, margin / metres_per_unit(table.crs)) for own in pixels)
    if np.mean([box is None or not meets(box) for box in boxes]) > _MOST_ASTRAY:
        raise _wrong(message("it does not lie where the zones are"))


_Way = Callable[[Array], Array]


def _ways(found: ReadBack, ground: Ground, table: Table) -> tuple[_Way, _Way]:
    """From the file's own CRS to the layer's, and back."""
    way = ground.projection(ground.output, table.crs)
    if way.is_customised or not found.wkt:
        return way.points, way.inverse.points
    ours, theirs = (osr.SpatialReference(text) for text in (found.wkt, wkt(table.crs)))
    for system in (ours, theirs):
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if ours.IsSame(theirs) or (ours.IsLocal() and theirs.IsLocal()):
        return np.array, np.array
    return _by_gdal(ours, theirs), _by_gdal(theirs, ours)


def _by_gdal(source: Any, destination: Any) -> _Way:
    with gdal_errors():
        transformation = osr.CoordinateTransformation(source, destination)

    def moved(point: Array) -> tuple[float, float]:
        # One at a time, since with exceptions on one failure would fail them all.
        try:
            with gdal_errors():
                return transformation.TransformPoint(*point.tolist())[:2]
        except OSError:
            return np.nan, np.nan

    return lambda xy: np.array([moved(point) for point in xy])


def _turns(table: Table, there: _Way, back: _Way) -> Array:
    """What to add to an x to find it in a layer that runs on past 180°."""
    if table.crs.isGeographic():
        return np.array([0.0, 360.0, -360.0])
    box = table.extent
    ends = np.array([(box.xMinimum(), box.center().y()), (box.xMaximum(), box.center().y())])
    with np.errstate(invalid="ignore"):
        turns = (ends - there(back(ends)))[:, 0]
    return np.append(0.0, turns[np.isfinite(turns)])


def _box_of(points: Array, table: Table, margin: float) -> Array | None:
    """West, south, east and north of a pixel in the layer's CRS, with room for its curves."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return None
    room = np.full(2, margin)
    if table.crs.isGeographic():
        points[:, 0] = wrapped(points[:, 0], points[0, 0])
        room[0] /= max(np.cos(np.radians(np.abs(points[:, 1]).max())), 1e-3)
        if np.ptp(points[:, 0]) > 90:
            points = np.vstack([points, (points[0, 0], np.copysign(90, points[0, 1]))])
    room += np.ptp(points, axis=0) * (0.25 if len(points) == len(_AROUND) else 1.0)
    return np.append(points.min(axis=0) - room, points.max(axis=0) + room)


def _meeting(table: Table, turns: Array) -> Callable[[Array], bool]:
    """A test of whether a box meets any polygon of a layer."""
    boxes = table.boxes.copy()
    if table.crs.isGeographic():
        # Such a polygon may cross 180°, or go round a pole.
        boxes[boxes[:, 2] - boxes[:, 0] > 180] = (-360, -90, 720, 90)

    @cache
    def prepared(row: int) -> tuple[Any, QgsGeometry]:
        shape = flattened(table.geometries[row])
        shape = as_meant(shape) if table.crs.isGeographic() else shape
        engine = QgsGeometry.createGeometryEngine(shape.constGet())
        engine.prepareGeometry()
        return engine, shape

    def meets(box: Array) -> bool:
        for turn in turns:
            low, high = box[:2] + np.array([turn, 0]), box[2:] + np.array([turn, 0])
            window = QgsGeometry.fromRect(QgsRectangle(*low, *high))
            near = np.flatnonzero(((boxes[:, :2] <= high) & (boxes[:, 2:] >= low)).all(axis=1))
            if any(prepared(row)[0].intersects(window.constGet()) for row in near.tolist()):
                return True
        return False

    return meets


def _wrong(reason: Message) -> WrongOutputError:
    return WrongOutputError(
        message(
            "The raster failed its check, so no output was changed: {reason}. Check the CRS of "
            "each layer, or try another output CRS. If they are right, please report this.",
            reason=reason,
        )
    )
