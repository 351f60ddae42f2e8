"""Read a written raster back, by a route of its own, before it is put in place.

Nothing here uses the engine's cells or its overlaps. The file is opened again, its bands are added
up, and some of its pixels are carried by GDAL to the layers as the user gave them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsGeometry, QgsGeometryEngine, QgsRectangle

from ....css_core import CssError
from ....css_core.frontend import Floats, Indices, Message, blocks, boxes_meeting, message
from ...reading.crs import DATUM_METRES, metres_per_unit, wkt
from ...reading.crs_choice import CrsChoice
from ...reading.globe import as_meant, flattened, wrapped
from ...reading.raster_grid import RasterGrid, corners
from ...reading.rasters import gdal_errors
from ...reading.table import FeatureTable
from ...run import Run

_SUM_TOLERANCE = 1e-9
_STRIP_VALUES = 4_000_000
_SAMPLES = 100
_MOST_ASTRAY = 0.02
"""On the very edge of the globe, a pixel may have no corner that can be placed."""

_AROUND = np.array([(x, y) for y in (0, 0.5, 1) for x in (0, 0.5, 1)])


class WrongOutputError(CssError, RuntimeError):
    """What was written is not what was found."""


@dataclass(frozen=True)
class RasterReadBack:
    """What a file holds."""

    raster_grid: RasterGrid
    """With the CRS that it was meant to have."""
    wkt: str
    sums: Floats
    """Of each band, as amounts."""
    sizes: Floats
    """The same for absolute values."""
    sample: Indices
    """Pixels x (column, row), drawn in proportion to what they hold."""


def read_back(
    run: Run,
    path: Path,
    meant: RasterGrid,
    divisors: Callable[[int, int, tuple[int, ...]], Floats] | None,
) -> RasterReadBack:
    """Add up a file's bands, which hold amounts over any ``divisors`` of their pixels."""
    with gdal_errors():
        dataset = gdal.Open(str(path))
        rows, columns = dataset.RasterYSize, dataset.RasterXSize
        raster_grid = RasterGrid(meant.crs, dataset.GetGeoTransform(), (rows, columns))
        sums, sizes = np.zeros((2, dataset.RasterCount))
        drawn: list[Indices] = [np.empty(0, np.int64)]
        weights: list[Floats] = [np.empty(0)]
        for strip in blocks(rows, 256 * max(1, _STRIP_VALUES // (256 * columns))):
            shape = strip.stop - strip.start, columns
            to_amounts = 1.0 if divisors is None else divisors(strip.start, 0, shape)
            held = np.zeros(shape[0] * columns)
            for rank in range(dataset.RasterCount):
                run.progress()
                values = _amounts_in(dataset.GetRasterBand(rank + 1), strip, to_amounts)
                sums[rank] += values.sum()
                sizes[rank] += np.abs(values, out=values).sum()
                held += values
            drawn.append(_in_proportion(held) + strip.start * columns)
            weights.append(np.full(len(drawn[-1]), held.sum()))
        text = str(dataset.GetProjection())
    flat = np.concatenate(drawn)[_in_proportion(np.concatenate(weights))]
    row, column = np.divmod(flat, columns)
    sample = np.column_stack([column, row])
    return RasterReadBack(raster_grid=raster_grid, wkt=text, sums=sums, sizes=sizes, sample=sample)


def _amounts_in(band: gdal.Band, rows: slice, to_amounts: Floats | float) -> Floats:
    """Some rows of a band, flat, with 0 for NoData."""
    data = band.ReadRaster(
        0, rows.start, band.XSize, rows.stop - rows.start, buf_type=gdal.GDT_Float64
    )
    band.FlushCache()
    values = (np.frombuffer(data).reshape(-1, band.XSize) * to_amounts).ravel()
    values[np.isnan(values)] = 0.0
    return values


def _in_proportion(weights: Floats) -> Indices:
    running = np.cumsum(weights)
    if not len(running) or not running[-1] > 0:
        return np.empty(0, np.int64)
    return np.searchsorted(running, (np.arange(_SAMPLES) + 0.5) / _SAMPLES * running[-1])


def check_frame(found: RasterReadBack, meant: RasterGrid) -> None:
    """The file has its CRS and its pixels."""
    if bool(found.wkt) != bool(wkt(meant.crs)):
        raise _wrong(message("it does not have the CRS that it should"))
    rim = np.array([(0, 0), (0, meant.shape[1]), meant.shape]).T
    moved = corners(found.raster_grid.transform, *rim) - corners(meant.transform, *rim)
    if found.raster_grid.shape != meant.shape or not np.abs(moved).max() < 1e-6 * meant.pixel_size:
        raise _wrong(message("it does not lie where the zones are"))


def check_sums(found: RasterReadBack, placed: Floats, names: Sequence[str]) -> None:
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


def check_nesting(
    run: Run, path: Path, coarse: Floats, names: Sequence[str], *, totals: bool
) -> None:
    """Each of bands x rows x columns is the sum of its fine pixels, or else lies among them."""
    with gdal_errors():
        dataset = gdal.Open(str(path))
        rows, columns = coarse.shape[1:]
        factor = dataset.RasterYSize // rows
        for band, strip in product(range(len(coarse)), blocks(rows, 256)):
            run.progress()
            window = 0, strip.start * factor, columns * factor, (strip.stop - strip.start) * factor
            data = dataset.GetRasterBand(band + 1).ReadRaster(*window)
            fine = np.frombuffer(data).reshape(-1, factor, columns, factor)
            given = coarse[band, strip]
            low, high = (own.reduce(fine, axis=(1, 3)) for own in (np.fmin, np.fmax))
            if totals:
                slack = _SUM_TOLERANCE * np.nansum(np.abs(fine), axis=(1, 3))
                low = high = np.where(np.isnan(low), np.nan, np.nansum(fine, axis=(1, 3)))
            else:
                slack = _SUM_TOLERANCE * np.nanmax(np.abs(coarse[band]))
            kept = (low - slack <= given) & (given <= high + slack)
            if not (kept | (np.isnan(given) & np.isnan(low))).all():
                raise _wrong(
                    message("a pixel of band “{band}” has lost its value", band=names[band])
                )


def check_place(
    found: RasterReadBack, crs_choice: CrsChoice, table: FeatureTable, margin: float
) -> None:
    """The amounts lie on a layer's polygons, or within ``margin`` metres of them."""
    if not len(found.sample):
        return
    there, back = _ways(found, crs_choice, table)
    at = (found.sample[:, None] + _AROUND).reshape(-1, 2)
    pixels = there(corners(found.raster_grid.transform, at[:, 1], at[:, 0])).reshape(
        -1, len(_AROUND), 2
    )
    if table.crs != found.raster_grid.crs:
        margin += DATUM_METRES
    meets = _meeting(table, _turns(table, there, back))
    boxes = (_box_of(own, table, margin / metres_per_unit(table.crs)) for own in pixels)
    if np.mean([box is None or not meets(box) for box in boxes]) > _MOST_ASTRAY:
        raise _wrong(message("it does not lie where the zones are"))


_Way = Callable[[Floats], Floats]


def _ways(found: RasterReadBack, crs_choice: CrsChoice, table: FeatureTable) -> tuple[_Way, _Way]:
    """From the file's own CRS to the layer's, and back."""
    way = crs_choice.projection(crs_choice.output, table.crs)
    if way.is_customised or not found.wkt:
        return way.points, way.inverse.points
    ours, theirs = (osr.SpatialReference(text) for text in (found.wkt, wkt(table.crs)))
    for system in (ours, theirs):
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if ours.IsSame(theirs) or (ours.IsLocal() and theirs.IsLocal()):
        return np.array, np.array
    return _by_gdal(ours, theirs), _by_gdal(theirs, ours)


def _by_gdal(source: osr.SpatialReference, destination: osr.SpatialReference) -> _Way:
    with gdal_errors():
        transformation = osr.CoordinateTransformation(source, destination)

    def moved(point: Floats) -> tuple[float, float]:
        # One at a time, since with exceptions on one failure would fail them all.
        try:
            with gdal_errors():
                return transformation.TransformPoint(*point.tolist())[:2]
        except OSError:
            return np.nan, np.nan

    return lambda xy: np.array([moved(point) for point in xy])


def _turns(table: FeatureTable, there: _Way, back: _Way) -> Floats:
    """What to add to an x to find it in a layer that runs on past 180°."""
    if table.crs.isGeographic():
        return np.array([0.0, 360.0, -360.0])
    box = table.extent
    ends = np.array([(box.xMinimum(), box.center().y()), (box.xMaximum(), box.center().y())])
    with np.errstate(invalid="ignore"):
        turns = (ends - there(back(ends)))[:, 0]
    return np.append(0.0, turns[np.isfinite(turns)])


def _box_of(points: Floats, table: FeatureTable, margin: float) -> Floats | None:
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
    bulge = 0.25 if len(points) == len(_AROUND) else 1.0
    room += np.ptp(points, axis=0) * bulge
    return np.append(points.min(axis=0) - room, points.max(axis=0) + room)


def _meeting(table: FeatureTable, turns: Floats) -> Callable[[Floats], bool]:
    """A test of whether a box meets any polygon of a layer."""
    boxes = table.boxes.copy()
    if table.crs.isGeographic():
        # Such a polygon may cross 180°, or go round a pole.
        boxes[boxes[:, 2] - boxes[:, 0] > 180] = (-360, -90, 720, 90)

    @cache
    def prepared(row: int) -> tuple[QgsGeometryEngine, QgsGeometry]:
        shape = flattened(table.geometries[row])
        shape = as_meant(shape) if table.crs.isGeographic() else shape
        engine = QgsGeometry.createGeometryEngine(shape.constGet())
        engine.prepareGeometry()
        return engine, shape

    def meets(box: Floats) -> bool:
        for turn in turns:
            low, high = box[:2] + np.array([turn, 0]), box[2:] + np.array([turn, 0])
            window = QgsGeometry.fromRect(QgsRectangle(*low, *high))
            near = np.flatnonzero(boxes_meeting(boxes, (low[0], low[1], high[0], high[1])))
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
