"""Buildings, addresses and roads as weights and covariates, through QGIS."""

import json

import numpy as np
import pytest
from osgeo import gdal

from tests.plugin.earth import DEGREES, amounts_in, countries, moved, rectangle, true_area
from tests.plugin.layers import (
    CONSTRAINED,
    KEEPING,
    PATCHED,
    TEMPORARY,
    UTM,
    X,
    Y,
    assert_kept,
    bands,
    box,
    column,
    every_estimator,
    features,
    layer,
    point,
    quarter_sums,
    raster,
    refused,
    run,
    stations,
    zones,
)

HALVES = [box(0, 0, 1000, 1000), box(1000, 0, 2000, 1000)]
BLOCKS = [box(x, 0, x + 500, 1000) for x in range(0, 2000, 500)]


def line(*points):
    return "LINESTRING(" + ",".join(f"{X + x} {Y + y}" for x, y in points) + ")"


def on_targets(method, targets, **job):
    done = run(method, **job, TARGETS=layer(targets), OUTPUT_TARGETS=TEMPORARY)
    return column(done["OUTPUT_TARGETS"], "total_est")


@every_estimator
def test_totals_lie_along_the_roads(method):
    roads = layer([line((50, 150), (950, 150)), line((1050, 50), (1050, 450), (1950, 450))])
    done = run(method, **zones([90.0, 130.0], HALVES, WEIGHT_LAYER=roads))
    on_road = np.zeros((10, 20), bool)
    on_road[8, :10] = on_road[5:, 10] = on_road[5, 10:] = True
    assert np.array_equal(done.map > 0, on_road)
    assert done.map[8, :10] == pytest.approx([5, *[10] * 8, 5], rel=1e-3)
    assert_kept(method, done, 220)


@pytest.mark.parametrize("size", [100, 700])
def test_blocks_get_their_share_by_a_field_on_any_cells(size):
    blocks = layer(BLOCKS, people=[90, 10, 0, 100])
    job = zones([100.0, 100.0], HALVES, WEIGHT_LAYER=blocks, WEIGHT_FIELD="people", CELL_SIZE=size)
    assert on_targets(PATCHED, BLOCKS, **job) == pytest.approx([90, 10, 0, 100], abs=1e-6)


@pytest.mark.parametrize("method", KEEPING)
@pytest.mark.parametrize("tiles", [None, 16])
def test_a_house_counts_for_its_own_zone_and_target_in_a_shared_cell(method, tiles):
    shapes = [box(0, 0, 540, 1000), box(540, 0, 1000, 1000)]
    houses = layer([point(510, 510), point(530, 590), point(560, 550)])
    job = zones([8.0, 5.0], shapes, WEIGHT_LAYER=houses, TILE_SIZE=tiles)
    targets = [
        box(500, 500, 520, 520),
        box(520, 560, 600, 600),
        box(550, 540, 570, 560),
        box(0, 0, 9, 9),
    ]
    assert on_targets(method, targets, **job) == pytest.approx([4, 4, 5, 0])


def test_a_house_is_drawn_on_its_own_pixel_in_degrees():
    places = [(9.013, 45.013), (9.071, 45.058), (9.072, 45.059)]
    houses = layer([f"POINT({x} {y})" for x, y in places], DEGREES)
    job = countries([(9, 45, 9.1, 45.1)], [30], CRS=DEGREES, CELL_SIZE=0.01, WEIGHT_LAYER=houses)
    pixels = [(9.01, 45.01, 9.02, 45.02), (9.07, 45.05, 9.08, 45.06)]
    assert amounts_in(run(PATCHED, **job)["OUTPUT_RASTER"], pixels) == pytest.approx([10, 20])


def test_features_in_another_crs_multiply_a_raster_of_weights(tmp_path):
    places = moved([(X + x, Y + 950) for x in (50, 50, 150, 250)], UTM, DEGREES)
    houses = layer([f"POINT({x} {y})" for x, y in places], DEGREES)
    weights = raster(tmp_path / "w.tif", np.tile([1.5, 2.5, 0, *[1.1] * 7], (10, 1)))
    job = zones([55.0], [box(0, 0, 1000, 1000)], WEIGHT_LAYER=houses, WEIGHTS=weights)
    assert run(PATCHED, **job).map[0, :3] == pytest.approx([30, 25, 0])


@pytest.mark.parametrize("kind", ["points", "lines", "polygons"])
def test_a_distorting_crs_does_not_change_what_features_weigh(kind):
    south, north = (10, 1, 11, 2), (10, 61, 11, 62)
    shapes, ratio = {
        "points": (["POINT(10.5 1.5)", "POINT(10.5 61.5)"], 1),
        "lines": (["LINESTRING(10 1.5,11 1.5)", "LINESTRING(10 61.5,11 61.5)"], 53.26 / 111.28),
        "polygons": ([rectangle(*south), rectangle(*north)], true_area(*north) / true_area(*south)),
    }[kind]
    job = countries([(9, 0, 12, 63)], [1], CRS="EPSG:3857", CELL_SIZE=20_000)
    done = run(PATCHED, **job, WEIGHT_LAYER=layer(shapes, DEGREES))
    low, high = amounts_in(done["OUTPUT_RASTER"], [south, north], margin=0.5)
    assert high / low == pytest.approx(ratio, rel=5e-3)


def test_a_road_across_180_stays_where_it_is():
    road = layer(["LINESTRING(178.5 -17.5,-178.5 -17.5)"], DEGREES)
    job = countries([(177, -19, 182, -16)], [90], CRS="EPSG:3857", CELL_SIZE=20_000)
    done = run(PATCHED, **job, WEIGHT_LAYER=road)
    boxes = [(178.3, -18, 180.2, -17), (180.2, -18, 181.7, -17)]
    assert sum(amounts_in(done["OUTPUT_RASTER"], boxes)) == pytest.approx(90)


@every_estimator
def test_awkward_features_are_named_and_no_total_is_lost(method):
    bow_tie = f"POLYGON(({X} {Y},{X + 200} {Y + 200},{X + 200} {Y},{X} {Y + 200},{X} {Y}))"
    shapes = [
        box(0, 900, 100, 1000),
        box(500, 500, 600, 600),
        None,
        bow_tie,
        box(5000, 0, 5100, 100),
    ]
    houses = layer(shapes, name="houses", floors=[2.0, None, 3.0, 1.0, 9.0])
    done = run(method, **zones(WEIGHT_LAYER=houses, WEIGHT_FIELD="floors"))
    assert done.warned("no value in “floors”").endswith(": 2.")
    assert done.warned("no geometry, length or area").endswith(": 3.")
    assert done.warned("repaired").endswith(": 4.")
    assert done.warned("spread without weights").endswith(": 2, 4.")
    assert any("1 feature(s) lie beyond" in note for note in done.notes)
    assert_kept(method, done, 1000)
    if method in KEEPING:
        assert quarter_sums(done.map) == pytest.approx([100, 200, 300, 400])
        assert (done.map[0, 0], done.map[8:, :2].sum()) == pytest.approx((100, 300))


def test_unusable_features_are_refused():
    houses = layer([point(1, 1), point(2, 2)], name="houses", floors=[1, -2])
    error = refused(PATCHED, **zones(WEIGHT_LAYER=houses, WEIGHT_FIELD="floors"))
    assert "“houses”" in error and "negative" in error and "at 2" in error
    far = layer([point(90_000, 0)], name="far")
    for job in ({"WEIGHT_LAYER": far}, {"COVARIATE_LAYERS": [far]}):
        assert "No feature of “far” lies in the area" in refused(PATCHED, **zones(**job))
    assert "needs" in refused(PATCHED, **zones(WEIGHT_FIELD="floors"))


@every_estimator
def test_stations_share_their_catchments_by_features(method):
    houses = layer([point(x, y) for x in (50, 950) for y in (50, 950)])
    done = run(method, **stations(WEIGHT_LAYER=houses))
    assert np.count_nonzero(done.map) == 4
    assert_kept(method, done, 1000)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    paths = {"BUILDINGS": "b.gpkg", "ROADS": "r.gpkg", "LAND_COVER": "c.tif"}
    done = run(
        "createexample", **{f"OUTPUT_{key}": str(folder / own) for key, own in paths.items()}
    )
    return {key.lower(): done[f"OUTPUT_{key}"] for key in paths}


def test_the_examples_layers_help_but_do_not_give_the_truth_away(city, town):
    job = {"INPUT": city["districts"], "FIELDS": ["traffic"], "REFERENCE": city["truth"]}
    truth = bands(city["truth"])[0]

    def misplaced(**more):
        return np.nansum(np.abs(run(CONSTRAINED, **job, **more).map - truth)) / np.nansum(truth)

    plain = misplaced()
    assert 0.4 * plain < misplaced(CLASS_RASTER=town["land_cover"]) < 0.95 * plain
    assert (
        0.4 * plain < misplaced(COVARIATE_LAYERS=[town["buildings"], town["roads"]]) < 0.95 * plain
    )
    assert {own["kind"] for own in features(town["buildings"])} == {"home", "office"}


def test_a_covariate_layer_is_found_out_and_counts_in_its_own_zone():
    random = np.random.default_rng(0)
    houses = random.normal(random.uniform(0, 2000, (40, 1, 2)), 40, (40, 30, 2)).reshape(-1, 2)
    houses = houses[((houses > 0) & (houses < 2000)).all(axis=1)]
    counts = np.histogram2d(*houses.T, 8, [(0, 2000)] * 2)[0]
    shapes = [box(250 * x, 250 * y, 250 * x + 250, 250 * y + 250) for x, y in np.ndindex(8, 8)]
    given = [
        layer([point(*own) for own in houses.tolist()], name="houses"),
        layer([line(*own) for own in random.uniform(0, 2000, (30, 2, 2)).tolist()], name="paths"),
    ]
    done = run(CONSTRAINED, **zones((3 * counts).ravel().tolist(), shapes, COVARIATE_LAYERS=given))
    truth = 3 * np.histogram2d(-houses[:, 1], houses[:, 0], 20, [(-2000, 0), (0, 2000)])[0]
    assert np.abs(done.map - truth).sum() < 0.03 * truth.sum()
    assert [own["covariate"] for own in json.loads(done["EFFECTS"])] == ["houses", "paths"]


def test_the_default_cell_size_follows_the_buildings_within_the_memory(town, monkeypatch):
    job = countries([(494_000, 4_000_000, 500_000, 4_009_000)], [1], "EPSG:32626")

    def size(**more):
        return gdal.Open(run(PATCHED, **job, **more)["OUTPUT_RASTER"]).GetGeoTransform()[1]

    assert (size(), size(WEIGHT_LAYER=town["buildings"])) == (50, 25)
    monkeypatch.setenv("CSS_MEMORY_MB", "8")
    assert size(WEIGHT_LAYER=town["buildings"]) == 50
