"""The example city's buildings, roads and land cover as layers."""

from __future__ import annotations

import numpy as np
from osgeo import gdal
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...css_core import Grid
from ...css_core.frontend import PIXELS_IN_CELL, Floats, Townscape
from ..environment import tr
from ..reading.crs import wkt
from ..reading.crs_choice import CrsChoice
from ..reading.raster_grid import RasterGrid
from ..reading.rasters import gdal_errors
from ..run import Run
from .drawing.loading import style_on_load
from .drawing.styles import palette_look, plain_look
from .drawing.vector import write_layer
from .placing.raster_check import check_frame, check_sums, read_back
from .placing.staging import Outputs

TOWNSCAPE_KEYS = ("OUTPUT_LAND_COVER", "OUTPUT_ROADS", "OUTPUT_BUILDINGS")

_COLOURS = [
    (170, 211, 223),
    (140, 200, 140),
    (238, 240, 213),
    (240, 200, 170),
    (220, 140, 110),
    (170, 130, 190),
]


def write_townscape(
    run: Run, outputs: Outputs, crs_choice: CrsChoice, grid: Grid, town: Townscape
) -> None:
    """Write the layers that were asked for."""
    if outputs.wanted("OUTPUT_BUILDINGS"):
        key = "OUTPUT_BUILDINGS"
        columns = {"kind": np.array(["home", "office"])[town.is_office], "floors": town.floors}
        shapes = (QgsGeometry.fromPolygonXY([_points(ring)]) for ring in town.footprints)
        kind = QgsWkbTypes.Type.Polygon
        write_layer(run, outputs, key, columns, geometries=shapes, kind=kind, crs_choice=crs_choice)
        style_on_load(run, outputs, key, run.label(key), plain_look("#555555"))
    if outputs.wanted("OUTPUT_ROADS"):
        key = "OUTPUT_ROADS"
        columns = {"kind": np.array(["street", "avenue"])[town.is_avenue]}
        shapes = (QgsGeometry.fromPolylineXY(_points(ends)) for ends in town.roads)
        kind = QgsWkbTypes.Type.LineString
        write_layer(run, outputs, key, columns, geometries=shapes, kind=kind, crs_choice=crs_choice)
        style_on_load(run, outputs, key, run.label(key), plain_look("#999999"))
    if outputs.wanted("OUTPUT_LAND_COVER"):
        size = grid.cell_size / PIXELS_IN_CELL
        rows, columns_across = town.land_cover.shape
        pixels = RasterGrid.square(crs_choice.crs, grid.origin, size, (rows, columns_across))
        _write_land_cover(run, outputs, pixels, town)


def _points(xy: Floats) -> list[QgsPointXY]:
    return [QgsPointXY(x, y) for x, y in xy.tolist()]


def _write_land_cover(run: Run, outputs: Outputs, pixels: RasterGrid, town: Townscape) -> None:
    """Codes with a palette and names, as land cover is published."""
    key, (rows, columns) = "OUTPUT_LAND_COVER", pixels.shape
    names = [
        tr("Water"),
        tr("Park"),
        tr("Open land"),
        tr("Housing"),
        tr("Dense housing"),
        tr("Offices"),
    ]
    palette = gdal.ColorTable()
    for code, colour in enumerate(_COLOURS, 1):
        palette.SetColorEntry(code, colour)
    with gdal_errors():
        dataset = gdal.GetDriverByName("GTiff").Create(str(outputs.file(key)), columns, rows)
        dataset.SetGeoTransform(pixels.transform)
        dataset.SetProjection(wkt(pixels.crs))
        band = dataset.GetRasterBand(1)
        band.SetColorTable(palette)
        band.SetCategoryNames(["", *names])
        band.WriteRaster(0, 0, columns, rows, town.land_cover.astype(np.uint8).tobytes())
        del band, dataset
    found = read_back(run, outputs.file(key), pixels, None)
    check_frame(found, pixels)
    check_sums(found, np.array([town.land_cover.sum()], float), [run.label(key)])
    classes = list(zip(range(1, len(names) + 1), _COLOURS, names))
    style_on_load(run, outputs, key, run.label(key), palette_look(classes))
