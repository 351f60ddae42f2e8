"""The bulk reader of WKB, against OGR and GEOS."""

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import QgsGeometry

from css_core.space.paths import EMPTY, OTHER
from css_core.space.wkb import parse_wkb

SHAPES = {
    "POINT (1 2)": 0,
    "MULTIPOINT Z (1 2 3, 4 5 6)": 0,
    "LINESTRING M (0 0 9, 3 4 9)": 1,
    "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3, 4 5))": 1,
    "POLYGON ZM ((0 0 1 2, 9 0 1 2, 9 9 1 2, 0 0 1 2))": 2,
    "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1)), ((20 0, 29 0, 29 9, 20 0)))": 2,
    "GEOMETRYCOLLECTION (MULTIPOINT (1 1), POINT (2 3))": 0,
    "POLYGON EMPTY": EMPTY,
    "GEOMETRYCOLLECTION (POINT (2 3), LINESTRING (0 0, 1 1))": OTHER,
    "CIRCULARSTRING (0 0, 1 1, 2 0)": OTHER,
}


def vertices(shape):
    if shape.IsEmpty():
        return []
    parts = [shape.GetGeometryRef(k) for k in range(shape.GetGeometryCount())]
    return [xy for part in parts for xy in vertices(part)] or [
        own[:2] for own in shape.GetPoints() or []
    ]


@pytest.mark.parametrize("copies", [1, 40], ids=["one by one", "side by side"])
def test_every_kind_in_every_dialect(copies):
    shapes = [ogr.CreateGeometryFromWkt(own) for own in SHAPES] * copies
    given = [
        bytes(export(own, order))
        for export in (ogr.Geometry.ExportToIsoWkb, ogr.Geometry.ExportToWkb)
        for order in (ogr.wkbNDR, ogr.wkbXDR)
        for own in shapes
    ]
    paths = parse_wkb(given).paths
    assert paths.dimension.tolist() == [*SHAPES.values()] * copies * 4
    expected = [
        xy
        for own, kind in zip(shapes * 4, paths.dimension)
        if kind != OTHER
        for xy in vertices(own)
    ]
    assert np.array_equal(paths.xy, expected) and paths.hole.sum() == copies * 4


@pytest.mark.parametrize("copies", [1, 40])
def test_damaged_bytes_never_reach_into_the_next_geometry(copies):
    whole = bytes(ogr.CreateGeometryFromWkt(list(SHAPES)[5]).ExportToIsoWkb(ogr.wkbNDR))
    endless = whole[:5] + b"\xff" * 4 + whole[9:]
    for damaged in [endless, *(whole[:size] for size in range(1, len(whole), 7))]:
        paths = parse_wkb([damaged, whole] * copies).paths
        assert paths.dimension.tolist() == [OTHER, 2] * copies and len(paths.xy) == 12 * copies


def test_no_invalid_polygon_is_taken_for_plainly_valid():
    random = np.random.default_rng(0)
    rings = [random.integers(0, 5, (random.integers(3, 8), 2)).tolist() for _ in range(3000)]
    rings.append([(np.cos(turn), np.sin(turn)) for turn in np.arange(5) * 4 * np.pi / 5])
    texts = (",".join(f"{x} {y}" for x, y in [*own, own[0]]) for own in rings)
    shapes = [QgsGeometry.fromWkt(f"POLYGON(({own}))") for own in texts]
    plain = parse_wkb([bytes(own.asWkb()) for own in shapes]).paths.plainly_valid()
    assert plain.sum() > 300 and all(shapes[row].isGeosValid() for row in np.flatnonzero(plain))
