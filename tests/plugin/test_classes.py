"""Land cover, land use and kinds of road, through QGIS."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsPalettedRasterRenderer, QgsRasterLayer
from qgis.PyQt.QtGui import QColor

from tests.plugin.earth import countries, true_area
from tests.plugin.layers import (
    CONSTRAINED,
    KEEPING,
    KERNEL,
    PATCHED,
    TEMPORARY,
    X,
    Y,
    assert_kept,
    box,
    every_estimator,
    features,
    layer,
    raster,
    refused,
    run,
    zones,
)
from tests.plugin.test_ancillary import line

TOWN, FIELD, LAKE = 1, 21, 41
WHOLE = [box(0, 0, 1000, 1000)]
STRIPES = np.tile(np.repeat([TOWN, FIELD, LAKE], [25, 30, 45]), (100, 1))
"""On pixels of 10 m, so that two columns of cells hold two classes each."""


def table(done):
    return {row["name"]: row for row in features(done["OUTPUT_CLASSES"])}


def planted(densities, side=120, patch=3, across=10, seed=0, chance=None):
    """Patches of classes 1, 2, … on pixels of 25 m, the truth on cells of 100 m, and its job."""
    random = np.random.default_rng(seed)
    coarse = random.choice(len(densities), (side // patch, side // patch), p=chance)
    cover = np.kron(coarse, np.ones((patch, patch), int))
    truth = np.asarray(densities, float)[cover] * 0.025**2
    width = side // across
    totals = truth.reshape(across, width, across, width).sum(axis=(1, 3)).ravel()
    shapes = [
        box(
            25 * width * x, 1000 - 25 * width * (y + 1), 25 * width * (x + 1), 1000 - 25 * width * y
        )
        for y, x in np.ndindex(across, across)
    ]
    in_cells = truth.reshape(side // 4, 4, side // 4, 4).sum(axis=(1, 3))
    return cover + 1, in_cells, zones(totals.tolist(), shapes, OUTPUT_CLASSES=TEMPORARY)


@pytest.mark.parametrize("method", KEEPING)
def test_the_town_gets_the_people_and_the_lake_none(method, tmp_path):
    cover, truth, job = planted([4000, 200, 0])
    path = raster(tmp_path / "cover.tif", np.array([0, TOWN, FIELD, LAKE])[cover], 25)
    done = run(method, **job, CLASS_RASTER=path, OUTPUT_REPORT=TEMPORARY)
    assert np.abs(done.map - truth).sum() < 0.05 * truth.sum() and not done.warnings
    rows = table(done)
    assert [rows[code]["density"] for code in ("1", "21", "41")] == pytest.approx(
        [4000, 200, 0], abs=120
    )
    assert rows["1"]["extent"] == pytest.approx((cover == 1).sum() * 0.025**2)
    assert sum(row["amount"] for row in rows.values()) == pytest.approx(truth.sum())
    assert "Density of each class" in Path(done["OUTPUT_REPORT"]).read_text(encoding="utf-8")


@every_estimator
def test_fixed_weights_are_followed_exactly(method, tmp_path):
    job = zones([1300.0], WHOLE, CLASS_RASTER=raster(tmp_path / "c.tif", STRIPES, 10))
    done = run(
        method, **job, CLASS_WEIGHTS=[1, 1, 4, 20, 29, 1, 41, 41, 0], OUTPUT_CLASSES=TEMPORARY
    )
    assert done.map.sum(axis=0) == pytest.approx(
        [400, 400, 250, 100, 100, 50, 0, 0, 0, 0], rel=1e-3
    )
    assert [row["amount"] for row in table(done).values()] == pytest.approx(
        [1000, 300, 0], rel=1e-3
    )


@every_estimator
def test_water_is_excluded_and_the_rest_is_learnt(method, tmp_path):
    cover, truth, job = planted([4000, 200, 0], patch=4)
    done = run(
        method, **job, CLASS_RASTER=raster(tmp_path / "c.tif", cover, 25), CLASS_WEIGHTS="3,3,0"
    )
    assert not done.map[cover[::4, ::4] == 3].any() and table(done)["3"]["amount"] == 0
    assert_kept(method, done, truth.sum())
    assert method not in KEEPING or np.abs(done.map - truth).sum() < 0.05 * truth.sum()


def test_some_weights_keep_their_ratio_while_the_others_are_learnt(tmp_path):
    cover, _, job = planted([3000, 1000, 6000, 100], patch=4)
    path = raster(tmp_path / "c.tif", cover, 25)
    rows = table(run(PATCHED, **job, CLASS_RASTER=path, CLASS_WEIGHTS=[[1, 1, 3], [2, 2, 1]]))
    assert rows["1"]["density"] / rows["2"]["density"] == pytest.approx(3, rel=0.02)
    assert [rows[code]["density"] for code in "134"] == pytest.approx([3000, 6000, 100], abs=150)


def test_a_zone_that_is_all_water_keeps_its_total(tmp_path):
    shapes = [box(0, 0, 600, 1000), box(600, 0, 1000, 1000)]
    job = zones([10.0, 7.0], shapes, CLASS_RASTER=raster(tmp_path / "c.tif", STRIPES, 10))
    done = run(CONSTRAINED, **job, CLASS_WEIGHTS=[41, 41, 0], OUTPUT_CLASSES=TEMPORARY)
    assert done.warned("spread without weights") and done.map[:, 6:].sum() == pytest.approx(7)
    assert table(done)["41"]["amount"] == pytest.approx(7)


def test_a_hundred_classes_and_the_rare_ones_do_not_vanish(tmp_path):
    chance = np.append(np.full(10, 50.0), np.ones(90))
    densities = np.append(np.geomspace(50, 5000, 10), np.full(90, 1000))
    cover, truth, job = planted(densities, 240, 4, 12, chance=chance / chance.sum())
    done = run(CONSTRAINED, **job, CLASS_RASTER=raster(tmp_path / "c.tif", cover, 25))
    found = np.array([row["density"] for row in table(done).values()])
    assert len(found) == len(np.unique(cover)) > 95
    assert found[10:].min() > 50 and 500 < np.median(found[10:]) < 2000
    assert np.abs(done.map - truth).sum() < 0.3 * truth.sum()


@pytest.mark.parametrize("method", [PATCHED, CONSTRAINED])
def test_tiles_learn_the_classes_once(method, tmp_path):
    cover, _, job = planted([4000, 200, 900, 0], 240, across=20)
    job.update(CLASS_RASTER=raster(tmp_path / "c.tif", cover, 25), CLASS_WEIGHTS=[4, 4, 0])
    whole, tiled = run(method, **job), run(method, **job, TILE_SIZE=20)
    assert np.abs(tiled.map - whole.map).sum() < 0.01 * whole.map.sum()
    for name, row in table(whole).items():
        own = table(tiled)[name]
        assert own["extent"] == pytest.approx(row["extent"])
        assert own["amount"] == pytest.approx(row["amount"], rel=0.03)


@pytest.mark.parametrize("kind", ["palette", "table", "categories"])
def test_classes_have_their_names(kind, tmp_path):
    path = given = raster(tmp_path / "c.tif", STRIPES, 10)
    names = {TOWN: "Town", FIELD: "Fields", LAKE: "Lake"}
    if kind == "palette":
        given = QgsRasterLayer(path)
        entries = [QgsPalettedRasterRenderer.Class(k, QColor(), own) for k, own in names.items()]
        given.setRenderer(QgsPalettedRasterRenderer(given.dataProvider(), 1, entries))
    else:
        file = gdal.Open(path, gdal.GA_Update)
        attributes = gdal.RasterAttributeTable()
        attributes.CreateColumn("VALUE", gdal.GFT_Integer, gdal.GFU_Generic)
        attributes.CreateColumn("LABEL3", gdal.GFT_String, gdal.GFU_Generic)
        for row, (code, name) in enumerate(names.items()):
            attributes.SetValueAsInt(row, 0, code)
            attributes.SetValueAsString(row, 1, name)
        if kind == "table":
            file.GetRasterBand(1).SetDefaultRAT(attributes)
        else:
            file.GetRasterBand(1).SetCategoryNames([names.get(code, "") for code in range(42)])
        del file
    job = zones([55.0], WHOLE, CLASS_RASTER=given, CLASS_WEIGHTS=["lake", "", 0])
    rows = table(run(PATCHED, **job, OUTPUT_CLASSES=TEMPORARY))
    assert {name: row["class"] for name, row in rows.items()} == {
        "Town": "1",
        "Fields": "21",
        "Lake": "41",
    }
    assert rows["Lake"]["amount"] == 0


def test_kinds_of_road_are_learnt_or_fixed():
    random = np.random.default_rng(0)
    starts = random.integers(0, 20, (300, 2)) * 100 + 10
    kinds = random.choice(["street", "motorway"], 300)
    shapes = [line((x, y), (x + 80, y)) for x, y in starts.tolist()]
    streets = np.histogram2d(*starts[kinds == "street"].T, 5, [(0, 2000)] * 2)[0].ravel()
    squares = [box(400 * x, 400 * y, 400 * x + 400, 400 * y + 400) for x, y in np.ndindex(5, 5)]
    job = zones((8 * streets).tolist(), squares, OUTPUT_CLASSES=TEMPORARY)
    job.update(CLASS_LAYER=layer(shapes, highway=kinds.tolist()), CLASS_FIELD="highway")
    fixed = ["street", "street", 1, "motorway", "motorway", 0]
    for weights, slack in ((None, 8), (fixed, 1e-6)):
        rows = table(run(CONSTRAINED, **job, CLASS_WEIGHTS=weights))
        assert (rows["street"]["unit"], rows["street"]["extent"]) == (
            "km",
            pytest.approx(0.08 * streets.sum()),
        )
        assert [rows[own]["density"] for own in ("street", "motorway")] == pytest.approx(
            [100, 0], abs=slack
        )


def test_a_lake_polygon_is_excluded_and_the_land_in_no_class_is_not():
    uses = layer([box(0, 0, 450, 1000), box(900, 0, 1000, 100)], use=["water", None])
    job = zones([55.0], WHOLE, CLASS_LAYER=uses, CLASS_FIELD="use", OUTPUT_CLASSES=TEMPORARY)
    done = run(PATCHED, **job, CLASS_WEIGHTS=["water", "water", 0])
    assert done.map.sum(axis=0) == pytest.approx([0, 0, 0, 0, 5, 10, 10, 10, 10, 10])
    assert table(done)["No class"]["amount"] == pytest.approx(55) and done.warned(
        "no value in “use”"
    )


def test_extents_are_true_in_a_distorting_crs(tmp_path):
    path = raster(tmp_path / "c.tif", [[1, 2]], 1, (10, 61), "EPSG:4326")
    job = countries([(10, 60, 12, 61)], [1], CRS="EPSG:3857", CELL_SIZE=4000)
    rows = table(run(PATCHED, **job, CLASS_RASTER=path, OUTPUT_CLASSES=TEMPORARY))
    assert [rows[code]["extent"] for code in "12"] == pytest.approx(
        [true_area(10, 60, 11, 61)] * 2, rel=2e-3
    )


def test_a_stream_with_excluded_water_resumes(tmp_path):
    state = str(tmp_path / "state.npz")
    shapes = [box(0, 0, 1000, 500), box(0, 500, 1000, 1000)]
    job = {"CLASS_RASTER": raster(tmp_path / "c.tif", STRIPES, 10), "CLASS_WEIGHTS": [41, 41, 0]}
    for time in (1, 2):
        given = layer(shapes, total=[10.0 * time, 5.0], time=[time] * 2)
        more = {"STATE": state} if time > 1 else {}
        done = run(KERNEL, **zones(INPUT=given), **job, **more, TIME="time", OUTPUT_STATE=state)
    assert done.map.sum() == pytest.approx(25) and not done.map[:, 6:].any()


@pytest.mark.parametrize("key", ["WEIGHTS", "COVARIATE_RASTERS"])
def test_codes_given_as_amounts_get_a_warning(key, tmp_path):
    random = np.random.default_rng(0)
    codes = [STRIPES, random.choice([11, 21, 41], (100, 100))]
    amounts = [STRIPES == TOWN, random.poisson(2, (100, 100)), STRIPES / 8]
    for rank, values in enumerate([*codes, *amounts]):
        path = raster(tmp_path / f"{rank}.tif", values, 10)
        done = run(PATCHED, **zones([1.0], WHOLE), **{key: path if key == "WEIGHTS" else [path]})
        assert any("CLASS_RASTER" in own for own in done.warnings) == (rank < len(codes))


def test_mistakes_about_classes_are_named(tmp_path):
    def error(values=STRIPES, origin=(X, Y + 1000), **more):
        path = raster(tmp_path / "c.tif", values, 10, origin)
        return refused(PATCHED, **zones(CLASS_RASTER=path, **more))

    assert "holds fractions" in error(STRIPES / 8)
    assert "more than 256 classes" in error(np.arange(10_000).reshape(100, 100))
    assert "no data in the area" in error(origin=(0, 0))
    assert "more than one weight" in error(CLASS_WEIGHTS=[1, 21, 2, 21, 41, 0])
    for row in ([1, 1, -2], [5, 1, 1], [1, 1, "much"], [1, 1]):
        assert "Each row of" in error(CLASS_WEIGHTS=row)
    assert "needs a raster or a layer of classes" in refused(
        PATCHED, **zones(CLASS_WEIGHTS=[1, 1, 0])
    )
    assert "needs" in refused(PATCHED, **zones(CLASS_LAYER=layer(WHOLE)))
    job = zones(CLASS_RASTER=raster(tmp_path / "c.tif", STRIPES, 10), CLASS_WEIGHTS=[50, 59, 0])
    assert "50\u201359" in run(PATCHED, **job).warned("not in the area")
