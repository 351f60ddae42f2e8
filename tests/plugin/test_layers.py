"""Coordinate systems, fields and files as analysts bring them."""

import os
import resource
import signal

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDistanceArea,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from tests.plugin.layers import (
    CENTRES,
    QUARTERS,
    TEMPORARY,
    TOTALS,
    Feedback,
    X,
    Y,
    assert_kept,
    bands,
    column,
    every_estimator,
    features,
    layer,
    raster,
    refused,
    run,
    stations,
    zones,
)

pytestmark = every_estimator


def rectangle(*edges):
    return QgsGeometry.fromRect(QgsRectangle(*edges)).asWkt()


def moved(source, crs):
    import processing

    return processing.run(
        "native:reprojectlayer", {"INPUT": source, "TARGET_CRS": crs, "OUTPUT": TEMPORARY}
    )["OUTPUT"]


@pytest.mark.parametrize(
    ("crs", "boxes"),
    [
        ("EPSG:4326", [(10, 58, 12, 60), (10, 60, 12, 62)]),
        ("EPSG:4326", [(179, -17, 180, -16), (-180, -17, -179.5, -16)]),
        ("EPSG:3857", [(0, 7e6, 5e5, 7.5e6), (0, 7.5e6, 5e5, 8e6)]),
        ("EPSG:2264", [(2e6, 5e5, 2.01e6, 5.1e5), (2.01e6, 5e5, 2.02e6, 5.1e5)]),
    ],
    ids=["degrees", "across 180", "Web Mercator", "feet"],
)
def test_an_even_density_is_even_in_true_areas(method, crs, boxes):
    measure = QgsDistanceArea()
    measure.setSourceCrs(
        QgsCoordinateReferenceSystem(crs), QgsProject.instance().transformContext()
    )
    measure.setEllipsoid("EPSG:7030")
    shapes = [rectangle(*edges) for edges in boxes]
    totals = [
        7e-6 * measure.measureArea(QgsGeometry.fromWkt(shape).densifyByCount(50))
        for shape in shapes
    ]
    job = zones(INPUT=layer(shapes, crs, total=totals), CELL_SIZE=None)
    assert_kept(method, run(method, **job), sum(totals))
    density = run(method, **job, UNITS=1).map
    assert np.nanquantile(density, [0.15, 1]) == pytest.approx(7, rel=2e-3)
    assert max(density.shape) < 500


def test_layers_in_different_crss_give_the_same_map(method):
    job = stations()
    assert run(method, **{**job, "INPUT": moved(job["INPUT"], "EPSG:4326")}).map == pytest.approx(
        run(method, **job).map, rel=1e-6
    )
    assert_kept(method, run(method, **job, CRS="EPSG:3035"), 1000)


def test_no_crs_is_planar_and_the_origin_does_not_matter(method):
    near = [
        rectangle(0, 500, 500, 1000),
        rectangle(500, 500, 1000, 1000),
        rectangle(0, 0, 500, 500),
        rectangle(500, 0, 1000, 500),
    ]
    done = run(method, **zones(INPUT=layer(near, "", total=TOTALS)))
    assert done.warned("no CRS")
    assert done.map == pytest.approx(run(method, **zones()).map, rel=1e-9)
    assert run(method, **stations(INPUT=layer(CENTRES, "", total=TOTALS))).warned("lines up")
    assert "no CRS" in refused(method, **stations(INPUT=layer(near, "", total=TOTALS)))


@pytest.mark.parametrize(
    ("crs", "origin", "size", "shape"),
    [
        ("EPSG:32632", (X - 130, Y + 1220), 40, (40, 35)),
        ("EPSG:4326", (8.995, 45.165), 0.0005, (30, 50)),
    ],
)
def test_the_output_takes_a_reference_rasters_grid(method, crs, origin, size, shape, tmp_path):
    reference = raster(tmp_path / "r.tif", np.zeros(shape), size, origin, crs)
    done = run(method, **zones(CELL_SIZE=None, REFERENCE=reference))
    assert_kept(method, done, 1000)
    ours, theirs = gdal.Open(done["OUTPUT_RASTER"]), gdal.Open(reference)
    assert (ours.GetGeoTransform(), done.map.shape) == (theirs.GetGeoTransform(), shape)
    assert ours.GetSpatialRef().IsSame(theirs.GetSpatialRef())


def test_an_output_in_degrees(method):
    done = run(method, **zones(CRS="EPSG:4326", CELL_SIZE=0.001))
    assert gdal.Open(done["OUTPUT_RASTER"]).GetGeoTransform()[1] == 0.001
    assert_kept(method, done, 1000)


def test_selections_filters_and_a_field_called_fid(method, tmp_path):
    source = layer([QUARTERS[0], *QUARTERS], total=[9.0, *TOTALS], fid=["a", "a", "a", "b", "b"])
    source.dataProvider().deleteFeatures([1])
    source.setSubsetString("total < 400")
    QgsProject.instance().addMapLayer(source)
    source.selectByIds([2, 3])
    chosen = QgsProcessingFeatureSourceDefinition(source.id(), True)
    for given, kept in ((source, 3), (chosen, 2)):
        done = run(method, **zones(INPUT=given, OUTPUT_ZONES=str(tmp_path / f"{kept}.gpkg")))
        assert_kept(method, done, sum(TOTALS[:kept]))
        assert (
            sorted(own["fid"] for own in features(done["OUTPUT_ZONES"])) == ["a", "a", "b"][:kept]
        )
    QgsProject.instance().clear()


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_awkward_field_names_stay_distinct_and_stay_text(method, ending, tmp_path):
    names = ["population 2020", "population 2021", 'città <b>"x"</b>', "n"]
    source = layer(
        QUARTERS,
        **{name: [(k + 1) * t for t in TOTALS] for k, name in enumerate(names)},
        n_est=[0.0] * 4,
    )
    done = run(
        method,
        **zones(
            INPUT=source,
            FIELDS=names,
            OUTPUT_ZONES=str(tmp_path / f"z.{ending}"),
            OUTPUT_REPORT=str(tmp_path / "r.html"),
        ),
    )
    added = QgsVectorLayer(done["OUTPUT_ZONES"]).fields().names()[-8::2]
    assert [column(done["OUTPUT_ZONES"], name).sum() for name in added] == pytest.approx(
        [1000, 2000, 3000, 4000]
    )
    assert done.warned("renamed")
    opened = gdal.Open(done["OUTPUT_RASTER"])
    assert [opened.GetRasterBand(k + 1).GetDescription() for k in range(4)] == names
    report = (tmp_path / "r.html").read_text()
    assert "<b>" not in report and "città &lt;b&gt;" in report


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"CELL_SIZE": 0.001}, "A cell size of 0.5 would fit"),
        ({"CELL_SIZE": 1e-300}, "would fit"),
        ({"CELL_SIZE": 1e7}, "too large"),
        ({"CELL_SIZE": 0}, "above 0"),
        ({"FIELDS": ["totl"]}, "has no field totl. Its fields are: total"),
        ({"AREA": None}, "Stations need a study area"),
        ({"OUTPUT_TARGETS": TEMPORARY}, "needs “Target polygons”"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(method, change, cause, tmp_path):
    assert cause in refused(method, **stations(OUTPUT_RASTER=str(tmp_path / "map.tif"), **change))
    assert not list(tmp_path.iterdir())


def test_an_empty_layer_is_refused(method):
    assert "“made” is empty" in refused(method, **zones(INPUT=layer([], kind="Polygon", total=[])))


@pytest.fixture
def earlier(tmp_path):
    """Outputs whose files already exist, and must be found as they were."""
    paths = {
        "OUTPUT_RASTER": tmp_path / "map.tif",
        "OUTPUT_CELLS": tmp_path / "cells.gpkg",
        "OUTPUT_REPORT": tmp_path / "report.html",
    }
    for path in paths.values():
        path.write_text("earlier")
    yield {key: str(path) for key, path in paths.items()}
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        path.name: "earlier" for path in paths.values()
    }


@pytest.mark.parametrize("percent", [1, 20, 89, 98])
def test_cancel_leaves_earlier_files(method, percent, earlier):
    class Impatient(Feedback):
        def setProgress(self, done):
            if done >= percent:
                self.cancel()

    assert run(method, feedback=Impatient(), **zones(**earlier)).results == {}


@pytest.mark.parametrize("room", [2_000, 200_000])
def test_a_full_disk_leaves_earlier_files(method, room, earlier):
    limits, handler = (
        resource.getrlimit(resource.RLIMIT_FSIZE),
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        error = refused(method, **zones(CELL_SIZE=20, **earlier))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert "no output was changed" in error


def test_a_folder_that_cannot_be_written(method, earlier):
    assert "cannot be written" in refused(
        method, **zones(**earlier, OUTPUT_ZONES=os.path.join(earlier["OUTPUT_REPORT"], "z.gpkg"))
    )


def test_a_failure_while_moving_outputs_into_place_is_undone(method, earlier):
    assert refused(
        method, **zones(**earlier, OUTPUT_ZONES="ogr:dbname='/dev/null/z.gpkg' table=\"z\" (geom)")
    )


def test_an_input_is_never_overwritten_but_an_earlier_output_is(method, tmp_path):
    path = raster(tmp_path / "w.tif", np.ones((10, 10)))
    assert "already an input" in refused(method, **zones(WEIGHTS=path, OUTPUT_RASTER=path))
    (tmp_path / "w.tif.aux.xml").write_text("<PAMDataset/>")
    run(method, **zones(OUTPUT_RASTER=path))
    assert bands(path).sum() == pytest.approx(1000)
    assert [own.name for own in tmp_path.iterdir()] == ["w.tif"]
