"""Buildings, land cover and a whole country, drawn on Milan's pattern and written as files."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr
from scipy import ndimage
from scipy.spatial import cKDTree

from css_core import Grid
from css_core.arrays import Floats, Indices, blocks
from css_core.threads import tree_threads

from .data import Case, milan_squares
from .files import EPSG, voronoi_rings, write_layer

CLASSES = 30
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) / 2
_FOOTPRINT = np.dtype(
    [
        *(("magic", "S4"), ("crs", "<i4"), ("box", "<f8", 4)),
        *(("order", "u1"), ("counts", "<u4", 3), ("xy", "<f8", _CORNERS.shape)),
    ]
)
"""A GeoPackage's header, and then the WKB of a polygon with one ring."""


def uneven_country(side: int, cell_size: float, zones: int) -> Case:
    """The truth on a million coarse cells. Zones crowd into the towns, as communes and wards do."""
    grid = Grid(np.ones((1000, 1000), bool), side * cell_size / 1000, (250_000.0, 5_500_000.0))
    truth = np.exp(1.5 * ndimage.zoom(np.log(milan_squares()), 10, order=1)).ravel()
    truth *= 6e7 / truth.sum()
    generator = np.random.default_rng(0)
    xy = grid.centres[generator.choice(grid.size, zones, replace=False, p=truth / truth.sum())]
    xy += generator.uniform(-0.3, 0.3, xy.shape) * grid.cell_size
    return Case(grid, truth, cKDTree(xy).query(grid.centres, **tree_threads())[1], xy)


def write_zones(path: Path, case: Case) -> Path:
    """The catchments of the stations as polygons, with their totals."""
    return write_layer(path, voronoi_rings(case.grid, np.asarray(case.stations)), case.totals)


def write_footprints(path: Path, case: Case, count: int, side: float) -> Path:
    """Turned rectangles of about this ``side``, where the truth is, with three attributes."""
    generator, grid = np.random.default_rng(0), case.grid
    cell = generator.choice(grid.size, count, p=case.truth / case.truth.sum())
    centres = grid.centres[cell] + generator.uniform(-0.5, 0.5, (count, 2)) * grid.cell_size
    _create_buildings(path)
    with closing(sqlite3.connect(path)) as file, file:
        for block in blocks(count):
            shapes = _rectangles(centres[block], side, generator)
            floors = generator.integers(1, 8, len(shapes)).tolist()
            rows = zip(shapes, floors, (f"building {own}" for own in range(block.start, count)))
            file.executemany("INSERT INTO buildings VALUES (NULL, ?, ?, ?, 'house')", rows)
        box = *(centres.min(axis=0) - 2 * side), *(centres.max(axis=0) + 2 * side)
        file.execute("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?", box)
    ogr.Open(str(path), 1).ExecuteSQL("SELECT CreateSpatialIndex('buildings', 'geom')")
    return path


def _create_buildings(path: Path) -> None:
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = source.CreateLayer("buildings", _crs(), ogr.wkbPolygon, ["SPATIAL_INDEX=NO"])
    for name, kind in ("floors", ogr.OFTInteger), ("name", ogr.OFTString), ("kind", ogr.OFTString):
        layer.CreateField(ogr.FieldDefn(name, kind))


def _rectangles(centres: Floats, side: float, generator: np.random.Generator) -> list[bytes]:
    count = len(centres)
    plain = _CORNERS * side * generator.uniform(0.6, 1.4, (count, 1, 2))
    turned = (plain @ (1, 1j)) * np.exp(1j * generator.uniform(0, np.pi, (count, 1)))
    shapes = np.zeros(count, _FOOTPRINT)
    shapes["xy"] = xy = centres[:, None] + np.stack([turned.real, turned.imag], axis=2)
    shapes["box"] = np.stack([xy.min(axis=1), xy.max(axis=1)], axis=2).reshape(count, 4)
    shapes["magic"], shapes["crs"] = b"GP\x00\x03", EPSG
    shapes["order"], shapes["counts"] = 1, (ogr.wkbPolygon, 1, len(_CORNERS))
    return [own.tobytes() for own in shapes.view(np.uint8).reshape(count, -1)]


def land_cover(case: Case, pixels: int) -> Indices:
    """Rows x columns of classes, in patches of about ten pixels. High ones are the busier."""
    patches = pixels // 10
    truth = case.grid.to_array(np.log(case.truth))
    busy = ndimage.zoom(truth, patches / len(truth), order=1)
    busy += np.random.default_rng(0).normal(0, busy.std() / 2, busy.shape)
    rank = busy.argsort(axis=None).argsort().reshape(busy.shape)
    codes = (1 + CLASSES * rank // rank.size).astype(np.uint8)
    # A wobble keeps the patches' edges off the cells'.
    along = np.arange(pixels, dtype=np.int32)
    wobble = np.rint(6 * np.sin(along / 7)).astype(np.int32)
    found = np.empty((pixels, pixels), np.uint8)
    for rows in blocks(pixels, 500):
        row, column = along[rows, None] + wobble, along + wobble[rows, None]
        found[rows] = codes[row // 10 % patches, column // 10 % patches]
    return found


def with_land_cover(path: Path, case: Case, pixels: int) -> Case:
    """Write the land cover, and return the case with a truth that follows it."""
    codes, grid = land_cover(case, pixels), case.grid
    options = ["TILED=YES", "COMPRESS=DEFLATE"]
    file = gdal.GetDriverByName("GTiff").Create(
        str(path), pixels, pixels, 1, gdal.GDT_Byte, options
    )
    size = grid.cell_size * grid.shape[0] / pixels
    file.SetGeoTransform((grid.origin[0], size, 0, grid.origin[1], 0, -size))
    file.SetProjection(_crs().ExportToWkt())
    file.WriteRaster(0, 0, pixels, pixels, codes.tobytes())
    density = np.exp(np.random.default_rng(0).normal(size=CLASSES + 1)).astype(np.float32)
    step = pixels // grid.shape[0]
    factor = density[codes].reshape(-1, step, grid.shape[1], step).mean(axis=(1, 3))
    return Case(grid, case.truth * factor.ravel(), case.labels, case.stations)


def _crs() -> osr.SpatialReference:
    system = osr.SpatialReference()
    system.ImportFromEPSG(EPSG)
    return system
