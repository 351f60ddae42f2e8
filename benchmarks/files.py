"""The large job as files that QGIS can open."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from osgeo import ogr, osr
from scipy.spatial import Voronoi

from css_core import Grid
from css_core.arrays import Floats
from css_core.faces import data_of
from css_core.space.dividing import extent_of

EPSG = 32632


def write_layer(path: Path, shapes: Iterable[Floats], totals: Floats) -> Path:
    """Points (2) or rings (n x 2), with the field ``total``."""
    system = osr.SpatialReference()
    system.ImportFromEPSG(EPSG)
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = None
    for shape, total in zip(shapes, totals.tolist()):
        if layer is None:
            layer = source.CreateLayer(
                path.stem, system, ogr.wkbPoint if shape.ndim == 1 else ogr.wkbPolygon
            )
            layer.CreateField(ogr.FieldDefn("total", ogr.OFTReal))
            source.StartTransaction()
        points = ",".join(
            f"{x!r} {y!r}"
            for x, y in (shape[None] if shape.ndim == 1 else np.vstack([shape, shape[0]])).tolist()
        )
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(
            ogr.CreateGeometryFromWkt(
                f"POINT({points})" if shape.ndim == 1 else f"POLYGON(({points}))"
            )
        )
        feature.SetField("total", total)
        layer.CreateFeature(feature)
    source.CommitTransaction()
    return path


def outline_of(grid: Grid) -> Floats:
    """The ring around a whole grid."""
    west, south, east, north = extent_of(data_of(grid))
    return np.array([[west, south], [east, south], [east, north], [west, north]])


def voronoi_rings(grid: Grid, xy: Floats) -> list[Floats]:
    """Each point's Voronoi polygon. Mirror images in the four sides clip them to the grid."""
    west, south, east, north = extent_of(data_of(grid))
    own = xy - (west, south)
    sides = (
        (-1, 1, 0, 0),
        (-1, 1, 2 * (east - west), 0),
        (1, -1, 0, 0),
        (1, -1, 0, 2 * (north - south)),
    )
    diagram = Voronoi(np.vstack([own, *(own * side[:2] + side[2:] for side in sides)]))
    return [
        diagram.vertices[diagram.regions[region]].round(6) + np.array([west, south])
        for region in diagram.point_region[: len(xy)]
    ]
