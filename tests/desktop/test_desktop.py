"""The zip in the real desktop: background tasks, loaded results, and workers retired in between.

The tests share one start of QGIS. A CRS that the main thread has built is safe from then on, and
would hide a fault, so each test has a place on the globe, and so a local CRS, of its own.
"""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr

from tests.desktop import user
from tests.desktop.maps import SIDE, Map, Quarters, moved, system
from tools.desktop import Desktop, DesktopError

CONSTRAINED, PATCHED = "css:constrainedspatialsmoothing", "css:patchedestimation"
TEMPORARY = "TEMPORARY_OUTPUT"
PER_KM2 = {"FIELDS": ["total"], "UNITS": 1, "CELL_SIZE": 2000}
OUTPUTS = {"OUTPUT_RASTER": "map.tif", "OUTPUT_CELLS": "cells.gpkg", "OUTPUT_ZONES": "check.shp"}
ALL_TEMPORARY = dict.fromkeys(OUTPUTS, TEMPORARY)
MECKLENBURG = 15
"""Births per km² in the densest county."""
BLANK = "#ffffff"


@pytest.fixture(scope="module")
def started():
    desktops = []
    yield desktops
    for own in desktops:
        with own:
            if own.running:
                own.quit()


@pytest.fixture
def desktop(started, archive, tmp_path_factory):
    """An empty project. QGIS starts again only if an earlier test has ended it."""
    if not started or not started[-1].running:
        started.append(Desktop(tmp_path_factory.mktemp("desktop"), archive))
    own = started[-1]
    own.call(user.new_project)
    yield own
    assert not own.running or own.call(user.python_errors) == []


def step(desktop, algorithm, parameters, how=user.run):
    """Run, and then stay away for as long as Qt needs to retire the workers."""
    done = desktop.call(how, algorithm, parameters)
    desktop.call(user.retire_workers)
    return done


def placed(desktop, layer, middle, within=0.03):
    """What a layer holds, which must have a CRS that puts it in the right place."""
    seen = desktop.call(user.look, layer)
    assert seen.wkt, f"the CRS of {seen.name} is empty"
    assert seen.middle == pytest.approx(middle, abs=within)
    return seen


def assert_shows(desktop, layer, written, middle):
    """A loaded raster has the grid and the values of its file."""
    seen = placed(desktop, layer, middle)
    assert seen.extent == pytest.approx(written.extent, abs=1e-3)
    np.testing.assert_array_equal(seen.bands, written.bands)


def assert_drawn(desktop, layer, written, places, scale=1):
    """The canvas has the legend's colours for the file's values, each in its place."""
    places, values = written.near(places)
    colours = desktop.call(user.drawn, layer, places)
    assert colours == desktop.call(user.legend, layer, [value * scale for value in values])
    assert len(set(colours)) > 1 and BLANK not in colours


def assert_right(desktop, done, zones, peak=3):
    """The raster, the cells and the zones of a run per km², as files and as loaded layers."""
    middle, written = (zones.lon, zones.lat), Map.read(done.results["OUTPUT_RASTER"])
    zones.assert_in(written, peak)
    assert_shows(desktop, done.layers["OUTPUT_RASTER"], written, middle)
    cells = placed(desktop, done.layers["OUTPUT_CELLS"], middle)
    assert cells.columns["total_est"].sum() == pytest.approx(sum(zones.totals), rel=1e-9)
    checked = placed(desktop, done.layers["OUTPUT_ZONES"], middle)
    assert checked.columns["total_est"] == pytest.approx(zones.totals, rel=1e-9)
    return written


def repeat(desktop, zones, parameters, outputs=(ALL_TEMPORARY,) * 2, peak=3):
    """Each run gives the same right map, and the first is still right after the last."""
    runs, maps = [], []
    for own in outputs:
        runs.append(step(desktop, CONSTRAINED, {**PER_KM2, **parameters, **own}))
        maps.append(assert_right(desktop, runs[-1], zones, peak))
        np.testing.assert_allclose(maps[-1].bands, maps[0].bands, rtol=1e-6)
    assert_right(desktop, runs[0], zones, peak)
    assert_drawn(desktop, runs[-1].layers["OUTPUT_RASTER"], maps[-1], zones.middles)
    return runs[-1], maps[-1]


def files(folder):
    folder.mkdir(exist_ok=True)
    return {key: str(folder / name) for key, name in OUTPUTS.items()}


def test_zones_in_degrees_by_path_to_files(desktop, tmp_path):
    zones = Quarters(-100, 40)
    outputs = [files(tmp_path / name) for name in ("first", "second", "third")]
    repeat(desktop, zones, {"INPUT": zones.write(tmp_path / "zones.shp")}, outputs)
    for own in outputs:
        for key in ("OUTPUT_CELLS", "OUTPUT_ZONES"):
            opened = ogr.Open(own[key])
            layer = opened.GetLayer()
            assert sum(row["total_est"] for row in layer) == pytest.approx(sum(zones.totals))
            middle = np.reshape(layer.GetExtent(), (2, 2)).mean(axis=1)
            (place,) = moved([middle], layer.GetSpatialRef().ExportToWkt(), zones.crs)
            assert place == pytest.approx((zones.lon, zones.lat), abs=0.03)


def test_loaded_zones_in_degrees_to_memory(desktop, tmp_path):
    zones = Quarters(-90, 35)
    layer = desktop.call(user.add, zones.write(tmp_path / "zones.gpkg"))
    done, written = repeat(desktop, zones, {"INPUT": layer}, [ALL_TEMPORARY] * 3)
    assert_drawn(desktop, done.layers["OUTPUT_CELLS"], written, zones.middles, scale=4)


def test_north_carolina(desktop, data):
    layer = desktop.call(user.add, str(data / "north_carolina/nc.shp"))
    job = {"INPUT": layer, "FIELDS": ["BIR74"], "UNITS": 1, "OUTPUT_RASTER": TEMPORARY}
    for _ in range(3):
        done = step(desktop, CONSTRAINED, job)
        written = Map.read(done.results["OUTPUT_RASTER"])
        assert MECKLENBURG < np.nanmax(written.bands) < 5 * MECKLENBURG
        assert written.amounts.sum() == pytest.approx(329_962, rel=1e-4)
        seen = placed(desktop, done.layers["OUTPUT_RASTER"], (-79.9, 35.25), within=0.2)
        np.testing.assert_array_equal(seen.bands, written.bands)
    charlotte, swamp = (-80.84, 35.23), (-76.2, 35.7)
    assert_drawn(desktop, done.layers["OUTPUT_RASTER"], written, [charlotte, swamp])


def test_a_table_with_lon_and_lat(desktop, tmp_path):
    zones = Quarters(20, 10, "EPSG:4326")
    table, area = zones.write_stations(tmp_path / "masts.csv"), zones.write(tmp_path / "area.gpkg")
    repeat(desktop, zones, {"INPUT": table, "AREA": area})


def test_an_output_crs_that_nothing_has_used(desktop, tmp_path):
    zones = Quarters(-111, 45)
    job = {"INPUT": zones.write(tmp_path / "zones.gpkg"), "CRS": "EPSG:26912"}
    done, written = repeat(desktop, zones, job)
    assert system(written.wkt).GetAuthorityCode(None) == "26912"
    assert desktop.call(user.look, done.layers["OUTPUT_CELLS"]).authid == "EPSG:26912"


def test_weights_in_another_crs(desktop, tmp_path):
    zones = Quarters(-105, 33)
    job = {
        "INPUT": zones.write(tmp_path / "zones.gpkg"),
        "WEIGHTS": zones.write_weights(tmp_path / "weights.tif", "EPSG:26913"),
    }
    for _ in range(2):
        done = step(desktop, PATCHED, {**PER_KM2, **job, **ALL_TEMPORARY})
        written = assert_right(desktop, done, zones)
        # The western zones have their totals in half of their area.
        aside = np.array([SIDE / 4, 0])
        _, west = written.near(zones.middles - aside)
        _, east = written.near(zones.middles + aside)
        assert np.nan_to_num(west) == pytest.approx(zones.densities * (0, 1, 0, 1), rel=0.03)
        assert east == pytest.approx(zones.densities * (2, 1, 2, 1), rel=0.03)


def test_the_tutorial(desktop):
    names = ("AREA", "GRID", "TRUTH", "DISTRICTS", "STATIONS", "BUILDINGS", "LAND_COVER")
    names = [f"OUTPUT_{name}" for name in names]
    example = step(desktop, "css:createexample", dict.fromkeys(names, TEMPORARY))
    truth = Map.read(example.results["OUTPUT_TRUTH"])
    middle = tuple(truth.places.mean(axis=0))

    def in_the_city(layer):
        seen = placed(desktop, layer, middle, within=0.02)
        assert seen.authid == "EPSG:32626"
        return seen

    city = {name: in_the_city(example.layers[name]) for name in names}
    stations = city["OUTPUT_STATIONS"].columns
    assert len(stations["traffic"]) == 150

    job = {
        "INPUT": example.layers["OUTPUT_STATIONS"],
        "AREA": example.layers["OUTPUT_GRID"],
        "OUTPUT_RASTER": TEMPORARY,
        "OUTPUT_REPORT": TEMPORARY,
    }
    first = step(desktop, CONSTRAINED, {**job, "FIELDS": ["traffic"]})
    (day,) = in_the_city(first.layers["OUTPUT_RASTER"]).bands
    written = Map.read(first.results["OUTPUT_RASTER"])
    (true,) = truth.part(written)
    land = np.isfinite(true)
    assert np.nansum(day) == pytest.approx(stations["traffic"].sum(), rel=1e-9)
    assert np.array_equal(np.isfinite(day), land)
    assert np.corrcoef(day[land], true[land])[0, 1] > 0.7
    assert "<img" in Path(first.results["OUTPUT_REPORT"]).read_text(encoding="utf-8")
    extremes = written.places[[np.nanargmin(day), np.nanargmax(day)]]
    assert_drawn(desktop, first.layers["OUTPUT_RASTER"], written, extremes)

    cover = {"FIELDS": ["traffic"], "CLASS_RASTER": example.layers["OUTPUT_LAND_COVER"]}
    covered = step(desktop, CONSTRAINED, {**job, **cover})
    (sharper,) = in_the_city(covered.layers["OUTPUT_RASTER"]).bands
    assert np.nansum(abs(sharper - true)) < np.nansum(abs(day - true)) and "Park" in covered.log

    housing = {
        "INPUT": example.layers["OUTPUT_DISTRICTS"],
        "FIELDS": ["residents"],
        "TARGETS": example.layers["OUTPUT_BUILDINGS"],
        "TARGET_WEIGHT": "floors",
        "WHOLE_NUMBERS": True,
        "OUTPUT": TEMPORARY,
    }
    housed = in_the_city(step(desktop, "css:transfertotals", housing).layers["OUTPUT"]).columns
    assert housed["residents_est"].sum() == city["OUTPUT_DISTRICTS"].columns["residents"].sum()
    assert not (housed["residents_est"] % 1).any()

    fields = [f"h{hour:02}" for hour in range(24)]
    job.update(FIELDS=fields, COVARIATES=["residents", "workplaces"])
    second = step(desktop, CONSTRAINED, job)
    hours = in_the_city(second.layers["OUTPUT_RASTER"]).bands
    totals = [stations[name].sum() for name in fields]
    assert np.nansum(hours, axis=(1, 2)) == pytest.approx(totals, rel=1e-9)
    misses = [np.nansum(abs(own - true)) for own in (hours.sum(axis=0), day)]
    assert misses[0] < misses[1]

    outputs = dict.fromkeys(("OUTPUT_RASTER", "OUTPUT_BASIS", "OUTPUT_REPORT"), TEMPORARY)
    job = {"INPUT_RASTER": second.layers["OUTPUT_RASTER"], "COMPONENTS": 3, **outputs}
    third = step(desktop, "css:activitypatterns", job)
    scores = in_the_city(third.layers["OUTPUT_RASTER"]).bands
    profiles = desktop.call(user.look, third.layers["OUTPUT_BASIS"]).columns
    assert scores.shape == (3, *land.shape)
    assert 9 <= np.argmax(profiles["basis_1"]) <= 17 < np.argmax(profiles["basis_2"])
    assert np.corrcoef(scores[0][land], hours[12][land])[0, 1] > 0.7
    written = Map.read(third.results["OUTPUT_RASTER"])
    extremes = written.places[[np.nanargmin(scores[0]), np.nanargmax(scores[0])]]
    assert_drawn(desktop, third.layers["OUTPUT_RASTER"], written, extremes)
    for name in names:
        in_the_city(example.layers[name])


@pytest.mark.parametrize("key", ["OUTPUT_RASTER", "OUTPUT_CELLS"])
def test_a_rerun_to_a_loaded_file(desktop, key, tmp_path):
    """The output CRS is built on the main thread, so that nothing but the reloading can fail."""
    before = Quarters(-81, 28)
    after = replace(before, totals=(900.0, 500.0, 300.0, 200.0))
    path = str(tmp_path / OUTPUTS[key])
    desktop.call(user.add, before.write_weights(tmp_path / "backdrop.tif", "EPSG:26917"))

    def run(zones, name, size):
        source = zones.write(tmp_path / name)
        job = {"INPUT": source, "CRS": "EPSG:26917", "CELL_SIZE": size, "OUTPUT_RASTER": TEMPORARY}
        done = step(desktop, PATCHED, {**PER_KM2, **job, key: path})
        written = Map.read(done.results["OUTPUT_RASTER"])
        zones.assert_in(written, peak=1.02)
        scale = 1 if key == "OUTPUT_RASTER" else (size / 1000) ** 2
        return done.layers[key], written, scale

    first, written, scale = run(before, "before.gpkg", 2500)
    assert_drawn(desktop, first, written, before.middles, scale)
    by_hand = desktop.call(user.add, path)
    old = desktop.call(user.drawn, by_hand, before.middles.tolist())

    _, written, scale = run(after, "after.gpkg", 1500)
    layers = desktop.call(user.layers_of, path)
    assert {first, by_hand} <= set(layers)
    for layer in layers:
        if key == "OUTPUT_RASTER":
            assert_shows(desktop, layer, written, (after.lon, after.lat))
        else:
            seen = placed(desktop, layer, (after.lon, after.lat))
            assert seen.columns["total_est"].sum() == pytest.approx(sum(after.totals), rel=1e-9)
            assert seen.count == len(seen.columns["total_est"]) == np.count_nonzero(written.amounts)
            assert seen.extent == pytest.approx(written.extent, abs=1e-3)
    if key == "OUTPUT_RASTER":
        assert desktop.call(user.drawn, by_hand, before.middles.tolist()) != old
    # QGIS styles a new layer or one that was there. The old legend has all new values in one class.
    values = (after.densities * scale).tolist()
    styled = [own for own in layers if len(set(desktop.call(user.legend, own, values))) > 1]
    assert styled
    for layer in styled:
        assert_drawn(desktop, layer, written, after.middles, scale)


@pytest.mark.parametrize(
    ("zones", "output"),
    [
        (Quarters(10, 50, "EPSG:4230"), "OUTPUT_RASTER"),
        (Quarters(135, -25, "EPSG:4202"), "OUTPUT_CELLS"),
    ],
    ids=["raster", "cells"],
)
def test_a_model(desktop, zones, output, tmp_path):
    """Only the worker opens what passes from our step to QGIS's own, whose result has our CRS."""
    job = {**PER_KM2, "INPUT": zones.write(tmp_path / "zones.gpkg"), output: TEMPORARY}
    if output == "OUTPUT_RASTER":
        values = {"INPUT_RASTER": (0, output), "RASTER_BAND": 1, "FIELD_NAME": "total_est"}
        native, scale = ("native:pixelstopoints", values), 4
    else:
        native, scale = ("native:centroids", {"INPUT": (0, output)}), 1
    for result in (str(tmp_path / "points.gpkg"), TEMPORARY):
        layer = step(desktop, [(CONSTRAINED, job), native], result, how=user.run_model)
        amounts = placed(desktop, layer, (zones.lon, zones.lat)).columns["total_est"] * scale
        assert np.nansum(amounts) == pytest.approx(sum(zones.totals), rel=1e-4)


def test_zones_whose_crs_qgis_has_lost(desktop, tmp_path):
    """QGIS's own algorithms build the CRS of a temporary layer in the worker, where it dies."""
    zones = Quarters(25, -30, "EPSG:4222")
    job = {"INPUT": zones.write(tmp_path / "zones.gpkg"), "OUTPUT": TEMPORARY}
    layer = step(desktop, "native:fixgeometries", job).layers["OUTPUT"]
    if desktop.call(user.look, layer).wkt:
        pytest.skip("this QGIS keeps the CRS")
    repeat(desktop, zones, {**PER_KM2, "INPUT": layer}, (files(tmp_path / "out"), ALL_TEMPORARY))


@pytest.mark.parametrize(
    ("zones", "more"),
    [
        (Quarters(138, 36, "EPSG:4301"), {}),
        (Quarters(-51, -15, "EPSG:4618"), {"CRS": "EPSG:29192"}),
    ],
    ids=["local", "given"],
)
def test_a_task_in_a_script(desktop, zones, more, tmp_path):
    """With no dialog to look at them first, the input's CRS and the output's are new to QGIS."""
    job = {**PER_KM2, "INPUT": zones.write(tmp_path / "zones.gpkg"), **ALL_TEMPORARY, **more}
    for _ in range(2):
        assert_right(desktop, step(desktop, CONSTRAINED, job, how=user.run_script), zones)


def test_a_python_error_would_be_noticed(desktop):
    with suppress(DesktopError):  # QGIS may show it in a dialog too.
        desktop.call(user.raise_in_a_slot)
    (error,) = desktop.call(user.python_errors)
    assert "ZeroDivisionError" in error


def test_qgis_exits_cleanly_with_results_loaded(desktop, tmp_path):
    zones = Quarters(-95, 45)
    job = {**PER_KM2, "INPUT": zones.write(tmp_path / "zones.gpkg"), **ALL_TEMPORARY}
    step(desktop, PATCHED, job)
    desktop.call(user.run, PATCHED, job)
    assert desktop.call(user.python_errors) == []
    desktop.quit()
