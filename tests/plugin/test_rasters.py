"""Other people's rasters, read as QGIS shows them; and the check of what we write."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingContext,
    QgsRasterLayer,
    QgsRasterRange,
    QgsRectangle,
)

from tests.plugin.earth import DEGREES, countries, moved, system
from tests.plugin.layers import (
    PATCHED,
    TEMPORARY,
    UTM,
    X,
    Y,
    bands,
    box,
    column,
    layer,
    raster,
    refused,
    run,
    zones,
)

WEST = np.broadcast_to(np.arange(100) < 50, (100, 100))
GAPS = WEST & (np.arange(100) % 10 > 0)
"""Nine columns of ten in the west, which leaves it 5 parts of 55."""


def west_gets(weights, **more):
    done = run(PATCHED, **zones([1000.0], [box(0, 0, 1000, 1000)], WEIGHTS=weights, **more))
    assert np.nansum(done.map) == pytest.approx(1000)
    return done.map[:, :5].sum()


def byte_raster(path, layers, options=()):
    made = gdal.GetDriverByName("GTiff").Create(str(path), 100, 100, len(layers), 1, list(options))
    made.SetGeoTransform((X, 10, 0, Y + 1000, 0, -10))
    made.SetProjection(system(UTM).ExportToWkt())
    made.WriteRaster(0, 0, 100, 100, np.array(layers, np.uint8).tobytes())
    return made


@pytest.mark.parametrize(
    ("place", "utm", "crs"),
    [
        ((151.2, -33.9), "EPSG:32756", "ESRI:54009"),
        ((-118.2, 34.0), "EPSG:32611", "ESRI:54009"),
        ((-9.1, 38.7), "EPSG:32629", "EPSG:3035"),
    ],
    ids=["Sydney", "Los Angeles", "Lisbon"],
)
def test_sheared_weights_follow_the_exact_overlap(place, utm, crs, tmp_path):
    west, south = np.round(moved([place], DEGREES, utm)[0] / 500) * 500
    left, top = moved([(west + 2500, south + 2500)], utm, crs)[0] + (-7000, 7000)
    built = np.random.default_rng(0).random((140, 140)) < 0.1
    weights = raster(tmp_path / "w.tif", built, 100, (left, top), crs)
    job = countries([(west, south, west + 5000, south + 5000)], [1], utm, CELL_SIZE=500)
    found = run(PATCHED, **job, WEIGHTS=weights).map

    rings = (np.argwhere(built)[:, None, ::-1] + [(0, 0), (1, 0), (1, 1), (0, 1)]) * (100, -100)
    rings = moved(rings.reshape(-1, 2) + np.array([left, top]), crs, utm).reshape(-1, 4, 2)
    pixels = QgsGeometry.unaryUnion(
        [QgsGeometry.fromPolygonXY([[QgsPointXY(*xy) for xy in ring]]) for ring in rings.tolist()]
    )
    cells = (
        QgsRectangle(west + x, south + y, west + x + 500, south + y + 500)
        for y in range(4500, -1, -500)
        for x in range(0, 5000, 500)
    )
    exact = np.array([pixels.intersection(QgsGeometry.fromRect(own)).area() for own in cells])
    assert np.abs(found.ravel() - exact / exact.sum()).sum() < 1e-3


@pytest.mark.parametrize(
    ("transform", "values"),
    [
        ((X, 10, 0, Y, 0, 10), ~GAPS),
        ((X + 1000, -10, 0, Y + 1000, 0, -10), ~GAPS[:, ::-1]),
        ((X, 0, 10, Y, 10, 0), ~GAPS.T),
    ],
    ids=["south up", "east to west", "turned"],
)
def test_pixels_may_run_any_way(transform, values, tmp_path):
    byte_raster(tmp_path / "w.tif", [values]).SetGeoTransform(transform)
    assert west_gets(str(tmp_path / "w.tif")) == pytest.approx(1000 / 11)


def test_the_users_nodata_counts_and_can_be_switched_off(tmp_path):
    path = raster(tmp_path / "w.tif", np.where(WEST, 255, 1), 10)
    loaded = QgsRasterLayer(path)
    for values, expected in (
        (QgsRasterRange(255, 255), 0),
        (QgsRasterRange(200, np.nan), 0),
        (QgsRasterRange(1, 255, QgsRasterRange.BoundsType.Exclusive), 1000 * 255 / 256),
    ):
        loaded.dataProvider().setUserNoDataValue(1, [values])
        assert west_gets(loaded) == pytest.approx(expected)
    tagged = QgsRasterLayer(raster(tmp_path / "t.tif", np.where(WEST, 3, 1), 10, nodata=3))
    assert west_gets(tagged) == 0
    tagged.dataProvider().setUseSourceNoDataValue(1, False)
    assert west_gets(tagged) == pytest.approx(750)


@pytest.mark.parametrize("kind", ["nan", "tag", "alpha", "alpha and tag", "style", "mask"])
def test_gaps_weigh_nothing_however_they_are_marked(kind, tmp_path):
    path = weights = str(tmp_path / "w.tif")
    if kind in ("nan", "tag"):
        blank = np.nan if kind == "nan" else -9999
        raster(path, np.where(GAPS, blank, 1), 10, nodata=None if kind == "nan" else blank)
    elif kind == "mask":
        made = byte_raster(path, [np.ones((100, 100))])
        made.CreateMaskBand(gdal.GMF_PER_DATASET)
        mask = (255 * ~GAPS).astype(np.uint8).tobytes()
        made.GetRasterBand(1).GetMaskBand().WriteRaster(0, 0, 100, 100, mask)
        del made
    else:
        made = byte_raster(
            path, [np.ones((100, 100)), 255 * ~GAPS], ["ALPHA=YES"] * (kind != "style")
        )
        if kind == "alpha and tag":
            made.GetRasterBand(1).SetNoDataValue(7)
        del made
    if kind == "style":
        weights = QgsRasterLayer(path)
        weights.renderer().setAlphaBand(2)
    assert west_gets(weights) == pytest.approx(1000 / 11)


def test_an_alpha_band_is_no_covariate_and_no_time(tmp_path):
    values = np.random.default_rng(0).integers(1, 200, (3, 100, 100))
    byte_raster(tmp_path / "c.tif", [*values, 255 * ~WEST])
    done = run(PATCHED, **zones(COVARIATE_RASTERS=[str(tmp_path / "c.tif")]))
    assert "c: 1, c: 2, c: 3 has gaps in 50 cell(s)" in done.warned("gaps")
    done = run(
        "activitypatterns",
        INPUT_RASTER=str(tmp_path / "c.tif"),
        COMPONENTS=1,
        METHOD=1,
        OUTPUT_BASIS=TEMPORARY,
    )
    assert (
        np.array_equal(np.isnan(done.map), WEST) and len(column(done["OUTPUT_BASIS"], "step")) == 3
    )


def test_open_options_are_used(tmp_path):
    path = raster(tmp_path / "w.tif", ~GAPS, 10, origin=(0, 0))
    (tmp_path / "w.tfw").write_text(f"10\n0\n0\n-10\n{X + 5}\n{Y + 995}\n")
    loaded = QgsRasterLayer(f"{path}|option:GEOREF_SOURCES=WORLDFILE,INTERNAL", "w")
    assert loaded.extent().xMinimum() == X
    assert west_gets(loaded) == pytest.approx(1000 / 11)


@pytest.mark.parametrize("zones_crs", [UTM, DEGREES])
def test_the_projects_datum_transformation_is_used(zones_crs, tmp_path):
    """The chosen transformation says that the raster lies 10 km east of where PROJ would put it."""
    old = "EPSG:23032"
    weights = raster(tmp_path / "w.tif", ~WEST, 12, (X - 10_100, Y + 1100), old)
    pipeline = "+proj=pipeline +step +proj=affine +xoff=10000"
    shape = box(0, 0, 1000, 1000)
    if zones_crs == DEGREES:
        pipeline += " +step +inv +proj=utm +zone=32 +ellps=WGS84"
        pipeline += " +step +proj=unitconvert +xy_in=rad +xy_out=deg"
        ring = moved(
            np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * 1000 + (X, Y), UTM, DEGREES
        )
        shape = "POLYGON((" + ",".join(f"{x} {y}" for x, y in ring) + "))"
    transforms = QgsCoordinateTransformContext()
    transforms.addCoordinateOperation(
        *map(QgsCoordinateReferenceSystem, (old, zones_crs)), pipeline
    )
    context = QgsProcessingContext()
    context.setTransformContext(transforms)
    job = countries([shape], [1000], zones_crs, CELL_SIZE=10, WEIGHTS=weights)
    halves = layer([box(0, 0, 500, 1000), box(500, 0, 1000, 1000)])
    done = run(PATCHED, context, **job, TARGETS=halves, OUTPUT_TARGETS=TEMPORARY)
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx([0, 1000], abs=6)
    assert "no data in the area" in refused(PATCHED, **job)


@pytest.mark.parametrize("tiles", [None, 16])
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("amounts", "adds up to"),
        ("corner", "does not lie where the zones are"),
        ("no CRS", "does not have the CRS"),
        ("other CRS", "does not lie where the zones are"),
        ("upside down", "does not lie where the zones are"),
    ],
)
def test_a_raster_that_goes_wrong_on_its_way_to_disk_fails_the_run(
    fault, cause, tiles, monkeypatch, tmp_path
):
    write, place, project = (
        gdal.Band.WriteRaster,
        gdal.Dataset.SetGeoTransform,
        gdal.Dataset.SetProjection,
    )

    def changed(change):
        def write_changed(band, left, top, width, height, data):
            values = change(np.frombuffer(data).reshape(height, width))
            return write(band, left, top, width, height, values.tobytes())

        return gdal.Band, "WriteRaster", write_changed

    faults = {
        "amounts": changed(lambda values: values * 0.9999),
        "upside down": changed(np.flipud),
        "corner": (gdal.Dataset, "SetGeoTransform", lambda own, at: place(own, (0, *at[1:]))),
        "no CRS": (gdal.Dataset, "SetProjection", lambda own, text: None),
        "other CRS": (
            gdal.Dataset,
            "SetProjection",
            lambda own, text: project(own, system("EPSG:32633").ExportToWkt()),
        ),
    }
    path = raster(tmp_path / "map.tif", np.ones((2, 2)))
    job = zones([1.0, 2.0], [box(0, 0, 300, 300), box(700, 700, 1000, 1000)], CELL_SIZE=20)
    monkeypatch.setattr(*faults[fault])
    assert cause in refused(PATCHED, **job, OUTPUT_RASTER=path, TILE_SIZE=tiles, UNITS=1)
    assert bands(path).sum() == 4 and [own.name for own in tmp_path.iterdir()] == ["map.tif"]
