"""The poles, 180°, the antipode and the whole world. Every figure is read from the written file."""

import os
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtCore import QThread

from tests.plugin.earth import (
    DEGREES,
    amounts_in,
    centres,
    countries,
    moved,
    rectangle,
    true_area,
)
from tests.plugin.layers import (
    CONSTRAINED,
    PATCHED,
    TEMPORARY,
    UTM,
    column,
    features,
    layer,
    raster,
    refused,
    run,
    zones,
)

STATES = [(-100, 30, -90, 40), (-90, 30, -80, 40)]
FIJI = [(177, -19, 180, -16), (-180, -19, -178, -16)]
CONTINENTS = [(-120, 30, -80, 50), (0, 40, 20, 56), (114, -36, 150, -14)]


@pytest.fixture(params=[False, True], ids=["exceptions off", "exceptions on"])
def either_gdal(request):
    before = gdal.GetUseExceptions()
    for module in (gdal, osr):
        module.UseExceptions() if request.param else module.DontUseExceptions()
    yield
    for module in (osr, gdal):
        module.UseExceptions() if before else module.DontUseExceptions()


def assert_each_in_its_box(done, boxes, totals, margin=0.0, rel=1e-6):
    path = done["OUTPUT_RASTER"]
    assert amounts_in(path, boxes, margin) == pytest.approx(totals, rel=rel)
    assert np.nansum(done.map) == pytest.approx(sum(totals), rel=1e-9)


@pytest.mark.parametrize(
    ("origin", "size", "shape"),
    [((-180, 90), 2, (90, 180)), ((0, 90), 2, (90, 180)), ((-0.5, 90.5), 1, (181, 360))],
    ids=["from -180", "from 0", "centres on the poles"],
)
def test_a_raster_of_the_world_as_reference_and_as_weights(
    either_gdal, origin, size, shape, tmp_path
):
    world = raster(tmp_path / "world.tif", np.ones(shape), size, origin, DEGREES)
    job = countries(STATES, [1000, 3000])
    done = run(CONSTRAINED, **job, REFERENCE=world)
    assert done.map.shape == shape and not done.warnings
    assert_each_in_its_box(done, [(-100, 30, -80, 40)], [4000])
    if size == 2:
        assert_each_in_its_box(done, STATES, [1000, 3000], rel=1e-3)
    weighted = run(PATCHED, **job, WEIGHTS=world)
    assert weighted.map == pytest.approx(run(PATCHED, **job).map, nan_ok=True)


@pytest.mark.parametrize("output", [{}, {"CRS": DEGREES, "CELL_SIZE": 2}])
def test_zones_on_three_continents(output):
    done = run(CONSTRAINED, **countries(CONTINENTS, [1000] * 3), **output)
    assert_each_in_its_box(done, CONTINENTS, [1000] * 3, margin=0 if output else 2)
    assert not done.warnings


@pytest.mark.parametrize("size", [0.05, 0.008333, 0.002])
def test_an_output_in_degrees_across_180(size):
    boxes = FIJI if size > 0.005 else [(179.5, -19, 180, -17), (-180, -19, -179.8, -17)]
    done = run(PATCHED, **countries(boxes, [800, 100]), CRS=DEGREES, CELL_SIZE=size)
    assert_each_in_its_box(done, boxes, [800, 100], rel=1e-4 if size == 0.05 else 0.02)
    longitude = centres(done["OUTPUT_RASTER"])[0][:, 0]
    assert (np.abs(longitude).max() < 180.01) == (size > 0.005)


@pytest.mark.parametrize(
    ("crs", "size"), [(None, 5000), ("EPSG:3857", 20_000), ("ESRI:54009", 20_000), (DEGREES, 0.1)]
)
@pytest.mark.parametrize("east", [182, -178], ids=["runs on", "jumps"])
def test_one_polygon_across_180(crs, size, east):
    job = countries([(177, -19, east, -16)], [900], CRS=crs, CELL_SIZE=size)
    done = run(PATCHED, **job, TARGETS=countries(FIJI, [0, 0])["INPUT"], OUTPUT_TARGETS=TEMPORARY)
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx([540, 360], rel=1e-3)
    assert np.nansum(done.map) == pytest.approx(900)
    assert bool(done.warnings) == (east < 0) and (east > 0 or done.warned("short way"))


def test_cells_on_180_are_written_in_two_parts():
    job = countries([(177, -19, 182.5, -16)], [900], CRS=DEGREES, CELL_SIZE=0.5)
    done = run(PATCHED, **job, OUTPUT_CELLS=TEMPORARY, OUTPUT_ZONES=TEMPORARY)
    areas = [own.geometry().area() for own in features(done["OUTPUT_CELLS"])]
    assert max(areas) < 1.1 * min(areas)
    assert features(done["OUTPUT_ZONES"])[0].geometry().area() == pytest.approx(16.5)


def test_a_band_round_most_of_the_globe_is_as_it_is_drawn():
    bands = [(-170, 0, 170, 20), (-170, 20, 170, 40)]
    done = run(PATCHED, **countries(bands, [1, 2]), CRS=DEGREES, CELL_SIZE=5)
    assert_each_in_its_box(done, bands, [1, 2], rel=1e-3)
    assert done.map.shape == (8, 68)


def test_a_feature_with_a_far_island_only_touches_its_neighbour():
    parts = [rectangle(-123, 40, -95, 49), rectangle(177, 51, 178, 52)]
    wide = "MULTIPOLYGON(" + ",".join(part[len("POLYGON") :] for part in parts) + ")"
    done = run(
        CONSTRAINED, **countries([wide, (-123, 49, -95, 58)], [9000, 1000]), CELL_SIZE=25_000
    )
    assert np.nansum(done.map) == pytest.approx(10_000) and not done.warnings


def test_long_edges_in_a_projected_layer_bend_alike():
    boxes = [(0, 5e6, 2e6, 6e6), (0, 6e6, 1e6, 7e6), (1e6, 6e6, 2e6, 7e6)]
    done = run(PATCHED, **countries(boxes, [1, 2, 3], "EPSG:3857"), CRS="EPSG:3035", CELL_SIZE=1e4)
    assert np.nansum(done.map) == pytest.approx(6) and not done.warnings


@pytest.mark.parametrize("crs", ["ESRI:54030", "EPSG:3857", "EPSG:4087"])
def test_true_areas_hold_where_the_map_reaches_off_the_globe(crs):
    strips, north = [(-170, -60, -160, 75), (160, -60, 170, 75)], (160, 60, 170, 75)
    job = countries(strips, [1e6, 1e6], CRS=crs, CELL_SIZE=100_000, UNITS=1)
    done = run(PATCHED, **job, TARGETS=countries([north], [0])["INPUT"], OUTPUT_TARGETS=TEMPORARY)
    expected = 1e6 * true_area(*north) / true_area(*strips[1])
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx(expected, rel=5e-3)
    assert np.nanquantile(done.map, [0.5, 0.99]) == pytest.approx(
        1e6 / true_area(*strips[1]), rel=5e-3
    )


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("given", ["box", "projected"])
def test_a_cap_over_a_pole(pole, given, tmp_path):
    cap = (-180, min(pole, pole * 8 / 9), 180, max(pole, pole * 8 / 9))
    job = countries([cap], [true_area(*cap)])
    if given == "projected":
        crs = "EPSG:6931" if pole > 0 else "EPSG:6932"
        rim = moved(
            [(own, pole * 8 / 9) for own in [*range(720), 0]] / np.array([2, 1]), DEGREES, crs
        )
        ring = ",".join(f"{x} {y}" for x, y in rim)
        job = countries([f"POLYGON(({ring}))"], [true_area(*cap)], crs)
    world = raster(tmp_path / "world.tif", np.ones((91, 180)), 2, (-1, 91), DEGREES)
    for output in ({"CRS": DEGREES, "CELL_SIZE": 2}, {"REFERENCE": world}):
        done = run(PATCHED, **job, **output, UNITS=1, OUTPUT_ZONES=TEMPORARY)
        xy, density = centres(done["OUTPUT_RASTER"])
        assert density[np.abs(xy[:, 1]) > 80.5] == pytest.approx(1, rel=0.03)
        assert np.count_nonzero(np.abs(xy[:, 1]) > 80.5) == 5 * 180 and not done.warnings
        assert features(done["OUTPUT_ZONES"])[0].geometry().area() == pytest.approx(3600, rel=1e-3)


def test_the_countries_of_the_world_on_a_grid_of_one_degree():
    path = Path(QgsApplication.pkgDataPath(), "resources", "data", "world_map.gpkg")
    world = features(QgsVectorLayer(f"{path}|layername=countries"))
    names = [own["NAME"] for own in world]
    made = layer(
        [own.geometry().asWkt() for own in world],
        DEGREES,
        total=[1.0] * len(world),
        south=[float(name == "Antarctica") for name in names],
        east=[float(name == "Russia") for name in names],
    )
    done = run(PATCHED, INPUT=made, FIELDS=["total", "south", "east"], CRS=DEGREES, CELL_SIZE=1)
    opened = gdal.Open(done["OUTPUT_RASTER"])
    west, _, _, north, _, _ = opened.GetGeoTransform()
    every, south, east = np.frombuffer(opened.ReadRaster()).reshape(3, -1, 360)
    assert (west, north, len(every)) == (-180, 84, 174)
    assert np.nansum(every) == pytest.approx(len(world))
    assert np.nansum(south[84 + 60 :]) == pytest.approx(1) == np.nansum(east[: 84 - 41])
    assert (south[-4:] > 0).all() and 0.003 < np.nansum(east[:, :12]) < 0.01
    assert np.isnan(every[84 + 35 : 84 + 55, 20:90]).all()


def test_zones_and_targets_all_over_the_world_do_not_cover_a_town():
    """One of them holds the town's antipode, and others lie where UTM has no place for them."""
    far = [(-179, -60, -160, -30), (80, -10, 120, 10), (-175, -5, -165, 5), (-20, 20, 40, 70)]
    for town in (zones(), countries([(9, 45, 9.1, 45.1)], [1000])):
        done = run(
            PATCHED, **town, TARGETS=countries(far, [0] * 4)["INPUT"], OUTPUT_TARGETS=TEMPORARY
        )
        found = column(done["OUTPUT_TARGETS"], "total_est")
        assert np.isnan(found[:3]).all() and found[3] == pytest.approx(1000)
        done = run(PATCHED, **countries(far, [1, 2, 4, 8]), AREA=town["INPUT"])
        assert np.nansum(done.map) == pytest.approx(8) and done["UNPLACED_TOTAL"] == 7


def test_a_zone_that_the_output_crs_cannot_show_is_refused():
    job = countries([(0, 0, 10, 10), (170, -10, 200, 10)], [1, 1], CELL_SIZE=100_000)
    for crs in ("+proj=ortho +lat_0=0 +lon_0=0", "+proj=laea +lat_0=1 +lon_0=5"):
        assert "feature 2 lies where the CRS" in refused(
            PATCHED, **job, CRS=f"PROJ:{crs} +datum=WGS84"
        )


def test_a_refused_cell_size_names_its_units():
    job = countries([(9, 45, 9.5, 45.5), (9.5, 45, 10, 45.5)], [100, 300])
    error = refused(CONSTRAINED, **job, CELL_SIZE=0.01)
    assert "in metres" in error and "EPSG:4326" in error
    for size, cause in ((100, "too large"), (0.00005, "the limit is")):
        error = refused(CONSTRAINED, **job, CELL_SIZE=size, CRS=DEGREES)
        assert f"A cell size of {size:g} " in error and cause in error and "in degrees" in error


def test_targets_that_all_miss_name_the_crs():
    targets = layer([rectangle(9, 45.15, 9.01, 45.16)], UTM)
    done = run(CONSTRAINED, **zones(TARGETS=targets, OUTPUT_TARGETS=TEMPORARY))
    assert done.warned("wrong CRS") and np.isnan(column(done["OUTPUT_TARGETS"], "total_est")).all()


def some_crs(random, longitude, latitude):
    """A CRS that can show a place, and the size of its unit in degrees."""
    zone = 32600 + int((longitude + 180) // 6) % 60 + 1
    choices = [DEGREES, "ESRI:54009", "EPSG:6933", "EPSG:8857", "EPSG:3832", "ESRI:54008"]
    choices += ["EPSG:3857", f"EPSG:{zone}"]
    if abs(latitude) > 60:
        choices = [DEGREES, *(["EPSG:3413", "EPSG:6931"] if latitude > 0 else ["EPSG:3031"])]
    crs = str(random.choice(choices))
    return crs, 1 if crs == DEGREES else 1 / 111_000


@pytest.mark.parametrize("seed", range(int(os.environ.get("CSS_EXAMPLES", "24"))))
def test_amounts_keep_their_place_in_any_crs(seed, tmp_path):
    """Weights on a world lattice in degrees go in, and the map comes out in any CRS.

    Each zone is two weight pixels, of which one is 0. So the true map is known everywhere.
    """
    random = np.random.default_rng(seed)
    west = float(random.choice([random.integers(-180, 178), 178, 179, -1]))
    south = float(random.choice([random.integers(-70, 70), random.integers(-60, 60), 86, -88]))
    crs, unit = some_crs(random, west, south)
    start = int(random.choice([-180, 0]))
    stripes = np.broadcast_to((np.arange(360) + start - west - 1) % 360 > 2, (180, 360))
    weights = raster(tmp_path / "w.tif", stripes, 1, (start, 90), DEGREES)
    boxes = [(west, south + k, west + 2, south + k + 1) for k in (0, 1)]
    size = 0.05 if crs == DEGREES else 0.04 * np.cos(np.radians(south + 1)) / unit
    size *= 4 if crs != DEGREES and west > 170 and abs(south) <= 60 else 1
    job = countries(boxes, [100, 300], CRS=crs, CELL_SIZE=float(size), WEIGHTS=weights)
    done = run(PATCHED, **job)
    xy, values = centres(done["OUTPUT_RASTER"])
    degrees = moved(xy, crs, DEGREES)
    on_globe = np.isfinite(degrees).all(axis=1)
    (longitude, latitude), values = degrees[on_globe].T, values[on_globe]
    assert np.nansum(done.map) == pytest.approx(400) and values.sum() > 350
    assert np.average((longitude - west + 90) % 360 - 90, weights=values) == pytest.approx(
        0.5, abs=0.03
    )
    assert np.average(latitude - south, weights=values) == pytest.approx(
        np.average([middle(box) - south for box in boxes], weights=[100, 300]),
        abs=0.02,
    )


def middle(box):
    latitude = np.linspace(box[1], box[3], 101)
    return np.average(latitude, weights=np.cos(np.radians(latitude)))


def test_a_crs_that_died_with_its_thread_is_an_error():
    """Another tool built it in a worker, the main thread used it, and Qt retired the worker."""
    made, used, done = [], threading.Event(), threading.Event()

    class Worker(QThread):
        def run(self):
            made.append(QgsCoordinateReferenceSystem("PROJ:+proj=laea +lat_0=44.4 +lon_0=9.9"))
            done.set()
            used.wait(30)

    worker = Worker()
    worker.start()
    assert done.wait(30) and made[0].toWkt()
    used.set()
    worker.wait()
    full = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL
    deadline = time.monotonic() + 5
    while made[0].toWkt(full) and time.monotonic() < deadline:
        time.sleep(0.05)
    if made[0].toWkt(full):
        pytest.skip("this QGIS keeps such a CRS alive")
    assert "Restart QGIS" in refused(PATCHED, **zones(CRS=made[0]))
