"""Zones, areas and targets as analysts bring them."""

import numpy as np
import pytest
from qgis.core import QgsFeatureRequest, QgsGeometry, QgsProcessingContext

from tests.plugin.layers import (
    KEEPING,
    QUARTERS,
    TEMPORARY,
    TOTALS,
    X,
    Y,
    assert_kept,
    box,
    column,
    every_estimator,
    features,
    layer,
    quarter_sums,
    refused,
    ring,
    run,
    square,
    stations,
    zones,
)

pytestmark = every_estimator


def minus(shape, *others):
    left = QgsGeometry.fromWkt(shape)
    for other in others:
        left = left.difference(QgsGeometry.fromWkt(other))
    return left.asWkt()


def test_tiny_zones_slivers_and_partial_cells_keep_their_totals(method):
    tiny, sliver = box(410, 410, 413, 412), box(0, 930, 970, 930.01)
    shapes = [minus(box(0, 0, 970, 930), tiny), tiny, sliver]
    done = run(
        method, **zones([500.0, 40.0, 3.0], shapes, TARGETS=layer(shapes), OUTPUT_TARGETS=TEMPORARY)
    )
    assert_kept(method, done, 543)
    assert method not in KEEPING or column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx(
        [500, 40, 3], rel=1e-7
    )


def test_islands_get_their_share_and_water_stays_empty(method):
    mainland = (
        ring((0, 0), (500, 0), (500, 1000), (0, 1000))
        + ","
        + ring((100, 100), (200, 100), (200, 200), (100, 200))
    )
    shapes = [
        f"MULTIPOLYGON(({mainland}),({ring((900, 900), (1000, 900), (1000, 1000), (900, 1000))}))",
        f"MULTIPOLYGON(({ring((600, 0), (800, 0), (800, 1000), (600, 1000))}))",
    ]
    done = run(method, **zones([50.0, 2000.0], shapes))
    assert_kept(method, done, 2050)
    assert np.isnan(done.map[:, 5]).all() and np.isnan(done.map[8, 1])
    if method != "kernelregression":
        assert (done.map[0, 9], done.map[5, 4], done.map[5, 6]) == pytest.approx(
            (1, 1, 100), rel=1e-3
        )


@pytest.mark.parametrize(
    "setting", ["GeometryAbortOnInvalid", "GeometrySkipInvalid", "GeometryNoCheck"]
)
def test_invalid_polygons_are_repaired_whatever_the_setting(method, setting):
    bow_tie = f"POLYGON({ring((0, 0), (400, 400), (400, 0), (400, 0), (0, 400))})"
    circle = f"CURVEPOLYGON(CIRCULARSTRING{ring((600, 200), (1000, 200))})"
    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(getattr(QgsFeatureRequest.InvalidGeometryCheck, setting))
    done = run(
        method,
        context,
        **zones(
            INPUT=layer([bow_tie, circle], kind="CurvePolygon", total=[8.0, 5.0]),
            OUTPUT_ZONES=TEMPORARY,
        ),
    )
    assert_kept(method, done, 13)
    assert done.warnings == [done.warned("2 invalid or curved")]
    assert [own.geometry().area() for own in features(done["OUTPUT_ZONES"])] == pytest.approx(
        [80_000, np.pi * 200**2], rel=1e-3
    )


@pytest.mark.parametrize("error", [-0.05, 0.05])
def test_hairlines_are_noise(method, error):
    shapes = [box(0, 500, 500 + error, 1000), QUARTERS[1], box(0, 0, 500, 500 - error), QUARTERS[3]]
    assert run(method, **zones(shapes=shapes)).map == pytest.approx(
        run(method, **zones()).map, rel=5e-3
    )


def test_nested_zones_count_all_inside_them(method):
    shapes = [*QUARTERS[:3], box(0, 0, 1000, 1000)]
    done = run(method, **zones([*TOTALS[:3], 1000.0], shapes))
    assert_kept(method, done, 1000)
    assert method not in KEEPING or quarter_sums(done.map) == pytest.approx(TOTALS, rel=1e-9)
    error = refused(method, **zones([*TOTALS[:3], 500.0], shapes))
    assert "contradict" in error and "4" in error.split("contradict")[1]


def test_a_cut_zone_puts_its_whole_total_in_the_area(method):
    done = run(method, **zones(AREA=layer([box(0, 0, 700, 1000)])))
    assert_kept(method, done, 1000)
    assert done.map.shape == (10, 7)
    assert done.warned("only part").endswith("2, 4.")


def test_targets_get_their_share_and_cover(method):
    targets = layer(
        [
            box(130, 220, 480, 910),
            box(900, 0, 1300, 1000),
            box(2000, 0, 2100, 100),
            box(0, 0, 1000, 1000),
        ],
        code=["a", "b", "c", "d"],
    )
    done = run(method, **stations([250.0] * 4, TARGETS=targets, OUTPUT_TARGETS=TEMPORARY))
    found = done["OUTPUT_TARGETS"]
    assert column(found, "total_est") == pytest.approx(
        [350 * 690 / 1000, 100, np.nan, 1000], nan_ok=True
    )
    assert column(found, "covered") == pytest.approx([1, 0.25, 0, 1])
    assert [own["code"] for own in features(found)] == ["a", "b", "c", "d"]


def test_an_outline_with_100000_vertices(method):
    angle = np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    radius = 480 + 10 * np.sin(700 * angle)
    points = 500 + radius * np.array([np.cos(angle), np.sin(angle)])
    outline = f"POLYGON({ring(*points.T.tolist())})"
    assert_kept(method, run(method, **stations(AREA=layer([outline]), CELL_SIZE=20)), 1000)


@pytest.mark.parametrize("shape", ["hexagons", "rotated", "degrees", "clipped"])
def test_any_grid_keeps_its_features_and_the_raster_its_total(method, shape):
    import processing

    extent = f"{X},{X + 1000},{Y},{Y + 1000} [EPSG:32632]"
    steps = {
        "hexagons": [],
        "rotated": [("native:rotatefeatures", {"ANGLE": 25, "ANCHOR": f"{X + 500},{Y + 500}"})],
        "degrees": [("native:reprojectlayer", {"TARGET_CRS": "EPSG:4326"})],
        "clipped": [("native:clip", {"OVERLAY": layer([box(30, 0, 1000, 960)])})],
    }[shape]
    options = {
        "TYPE": 4 if shape == "hexagons" else 2,
        "EXTENT": extent,
        "HSPACING": 100,
        "VSPACING": 100,
        "CRS": "EPSG:32632",
    }
    area = processing.run("native:creategrid", {**options, "OUTPUT": TEMPORARY})["OUTPUT"]
    for name, more in steps:
        area = processing.run(name, {"INPUT": area, **more, "OUTPUT": TEMPORARY})["OUTPUT"]
    done = run(method, **stations(AREA=area, CELL_SIZE=None, OUTPUT_CELLS=TEMPORARY))
    assert column(done["OUTPUT_CELLS"], "id").tolist() == column(area, "id").tolist()
    assert column(done["OUTPUT_CELLS"], "total_est").sum() == pytest.approx(
        np.nansum(done.map), rel=1e-12
    )
    assert_kept(method, done, 1000)
    assert shape != "clipped" or done.map.shape == (10, 10)


def test_an_outline_is_not_mistaken_for_a_grid(method):
    done = run(method, **stations(AREA=square(), CELL_SIZE=None))
    assert done.map.shape == (100, 100)
    assert any("Cell size: 10," in note for note in done.notes)
