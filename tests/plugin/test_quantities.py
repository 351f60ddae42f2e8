"""Parts, whole numbers, bounded rates, signed totals and long tables, in the written files."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsDateTimeRange, QgsProject
from qgis.PyQt.QtCore import QDateTime, Qt

from tests.plugin.layers import (
    CONSTRAINED,
    KEEPING,
    KERNEL,
    PATCHED,
    SPLINE,
    TEMPORARY,
    bands,
    box,
    column,
    every_estimator,
    layer,
    point,
    raster,
    refused,
    ring,
    run,
    run_and_load,
)

STRIPS = [box(x, 0, x + 1000, 1000) for x in (0, 1000, 2000)]
VOTES = {"a": [10, 90, 10], "b": [990, 10, 10], "total": [1000, 100, 20]}
HALVES = [box(0, 0, 1450, 1000), box(1450, 0, 3000, 1000)]


def strips(shapes=None, fields=None, **columns):
    """Zones of 10 x 10 cells in a row."""
    first = next(iter(columns))
    source = layer(shapes or STRIPS[: len(columns[first])], name="zones", **columns)
    return {"INPUT": source, "FIELDS": fields or [first], "CELL_SIZE": 100}


def by_strip(array):
    return array.reshape(*array.shape[:-1], -1, 10).sum(axis=(-3, -1))


def names(path):
    opened = gdal.Open(path)
    return [opened.GetRasterBand(k + 1).GetDescription() for k in range(opened.RasterCount)]


def is_whole(values):
    known = values[np.isfinite(values)]
    return (known == np.rint(known)).all()


def loaded(method, **parameters):
    """The raster layers that a run puts into the project, the map first."""
    project = QgsProject.instance()
    project.clear()
    run_and_load(method, **parameters, OUTPUT_RASTER=TEMPORARY)
    return [node.layer() for node in project.layerTreeRoot().findLayers()]


@every_estimator
def test_parts_add_up_in_every_cell_and_target(method):
    done = run(
        method,
        **strips(fields=["a", "b"], **VOTES),
        TOTAL_FIELD="total",
        TARGETS=layer(HALVES),
        OUTPUT_TARGETS=TEMPORARY,
    )
    a, b, total = found = bands(done["OUTPUT_RASTER"])
    assert names(done["OUTPUT_RASTER"]) == ["a", "b", "total"]
    assert a + b == pytest.approx(total)
    assert total == pytest.approx(run(method, **strips(total=VOTES["total"])).map)
    a, b, total = (column(done["OUTPUT_TARGETS"], f"{name}_est") for name in VOTES)
    assert a + b == pytest.approx(total)
    if method in KEEPING:
        assert by_strip(found) == pytest.approx(np.array([*VOTES.values()]))


@every_estimator
def test_whole_numbers_keep_small_totals(method):
    job = {**strips(v=[12, 30]), "TARGETS": layer(HALVES), "OUTPUT_TARGETS": TEMPORARY}
    exact, whole = run(method, **job), run(method, **job, WHOLE_NUMBERS=True)
    on_targets = [column(done["OUTPUT_TARGETS"], "v_est") for done in (whole, exact)]
    for found, estimate in [(whole.map, exact.map), on_targets]:
        assert is_whole(found) and found.sum() == 42
        assert np.abs(found - estimate).max() < 1
    assert method not in KEEPING or by_strip(whole.map).tolist() == [12, 30]
    assert (run(method, **job, WHOLE_NUMBERS=True, SEED=1).map != whole.map).any()


def triangles():
    corners = [(x, y) for x in range(0, 3000, 250) for y in range(0, 1000, 250)]
    lower = [ring((x, y), (x + 250, y), (x, y + 250)) for x, y in corners]
    upper = [ring((x + 250, y), (x + 250, y + 250), (x, y + 250)) for x, y in corners]
    return layer([f"POLYGON({own})" for own in lower + upper])


@pytest.mark.parametrize("cells", ["degrees", "reference", "triangles"])
def test_whole_parts_on_other_pixels(cells, tmp_path):
    layout = {
        "degrees": lambda: {"CRS": "EPSG:4326", "CELL_SIZE": 0.002},
        "reference": lambda: {
            "REFERENCE": raster(
                tmp_path / "grid.tif", np.ones((14, 36)), 130, (1001400, 5646800), "EPSG:3857"
            ),
            "CELL_SIZE": None,
        },
        "triangles": lambda: {"AREA": triangles(), "CELLS": 1, "CELL_SIZE": None},
    }[cells]()
    job = {**strips(fields=["a", "b"], **VOTES), **layout, "TOTAL_FIELD": "total"}
    exact = bands(run(CONSTRAINED, **job)["OUTPUT_RASTER"])
    more = {"OUTPUT_CELLS": TEMPORARY, "OUTPUT_UPPER": TEMPORARY}
    done = run(CONSTRAINED, **job, WHOLE_NUMBERS=True, **more)
    whole, upper = bands(done["OUTPUT_RASTER"]), bands(done["OUTPUT_UPPER"])
    assert is_whole(whole) and is_whole(upper) and not (whole > upper).any()
    assert np.nanmax(np.abs(whole - exact)) < 1
    assert np.nansum(whole, axis=(1, 2)).tolist() == [110, 1010, 1120]
    np.testing.assert_array_equal(whole[0] + whole[1], whole[2])
    on_cells = column(done["OUTPUT_CELLS"], "a_est")
    assert is_whole(on_cells) and np.nansum(on_cells) == 110


def test_whole_numbers_say_what_units_and_tiles_do_to_them():
    done = run(PATCHED, **strips(v=[12, 30]), WHOLE_NUMBERS=True, UNITS=2, TILE_SIZE=16)
    assert done.warned("divided by the area") and done.warned("cannot be solved in tiles")
    assert (done.map > 0).sum() == 42


@every_estimator
def test_percentages_stay_under_their_maximum(method):
    job = {**strips(v=[5, 98, 100]), "QUANTITY": 1}
    if method != PATCHED:
        assert "between 0 and 100" in run(method, **job).warned("MAXIMUM")
    done = run(method, **job, MAXIMUM=100)
    assert done.map.min() >= 0 and done.map.max() <= 100 and not done.warnings
    assert method not in KEEPING or by_strip(done.map) / 100 == pytest.approx([5, 98, 100])


@pytest.mark.parametrize(
    "layout",
    [{"TILE_SIZE": 16}, {"CRS": "EPSG:4326", "CELL_SIZE": 0.002}],
    ids=["tiles", "degrees"],
)
def test_bounds_and_signs_hold_in_tiles_and_degrees(layout):
    more = {"OUTPUT_UPPER": TEMPORARY, "OUTPUT_ZONES": TEMPORARY, "OUTPUT_REPORT": TEMPORARY}
    done = run(CONSTRAINED, **{**strips(v=[5, 98, 100]), **layout}, QUANTITY=1, MAXIMUM=100, **more)
    assert np.nanmax(done.map) == np.nanmax(bands(done["OUTPUT_UPPER"])) == 100
    assert column(done["OUTPUT_ZONES"], "v_est") == pytest.approx([5, 98, 100])
    done = run(CONSTRAINED, **{**strips(v=[120, -80, 40]), **layout}, QUANTITY=2, **more)
    assert np.nansum(done.map) == pytest.approx(80)
    assert column(done["OUTPUT_ZONES"], "v_est") == pytest.approx([120, -80, 40])


def test_counts_given_as_rates_get_a_warning():
    job = strips(v=[12, 30], people=[400, 900])
    assert "rates of v" in run(PATCHED, **job, QUANTITY=1, DENOMINATOR="people").warned("counts")


@every_estimator
def test_signed_totals(method):
    assert "signed totals" in refused(method, **strips(v=[120, -80, 40]))
    done = run(method, **strips(v=[120, -80, 40]), QUANTITY=2)
    assert done.map.sum() == pytest.approx(80) and done.map.min() < 0
    assert method not in KEEPING or by_strip(done.map) == pytest.approx([120, -80, 40])


def test_a_signed_map_has_units_and_colours_that_diverge_from_zero():
    job = {**strips(v=[120, -80, 40]), "QUANTITY": 2}
    per_km2 = run(PATCHED, **job, UNITS=1).map
    assert per_km2[0, ::10] == pytest.approx([120, -80, 40], rel=2e-3)
    shader = loaded(CONSTRAINED, **job)[0].renderer().shader().rasterShaderFunction()
    breaks = np.array([item.value for item in shader.colorRampItemList()][:-1])
    assert breaks == pytest.approx(-breaks[::-1])
    assert min(shader.shade(0.0)[1:4]) > 240


def years(**columns):
    columns = columns or {"v": [100, 300, 200, 600]}
    return strips(STRIPS[:2] * 2, **columns, year=[2010, 2010, 2011, 2011])


@every_estimator
def test_one_row_for_each_zone_and_year(method):
    error = refused(method, **years())
    assert "choose “year” as the time field (TIME)" in error and "1, 2, 3, 4" in error
    path = run(method, **years(), TIME="year")["OUTPUT_RASTER"]
    assert names(path) == ["2010", "2011"]
    assert bands(path).sum(axis=(1, 2)) == pytest.approx([400, 800])


def test_repeated_geometries_never_go_into_one_map_in_silence():
    assert run(PATCHED, **years(), OVERLAPS=2).warned("“year” as the time field")
    assert run(PATCHED, **years(v=[1, 3, 1, 3])).warned("“year” as the time field")
    masts = [point(200, 500), point(1800, 500)] * 2
    area = {"AREA": layer([box(0, 0, 2000, 1000)])}
    timed = strips(masts, v=[1, 2, 3, 4], when=["2024-01-01"] * 2 + ["2024-01-02"] * 2)
    assert run(PATCHED, **timed, **area).warned("“when” as the time field")
    untimed = run(PATCHED, **strips(masts, v=[1, 2, 3, 4], sector=[1, 1, 2, 2]), **area)
    assert untimed.warnings and "TIME" not in " ".join(untimed.warnings)
    twice = strips(STRIPS[:1] * 2, v=[1, 2], year=[2010, 2010])
    assert "different values for one place and time" in refused(PATCHED, **twice, TIME="year")


@pytest.mark.parametrize("method", [CONSTRAINED, KERNEL])
def test_times_take_every_option(method):
    job = {**years(a=[10, 90, 5, 0], b=[90, 10, 7, 30], total=[100, 100, 12, 30]), "TIME": "year"}
    job["FIELDS"] = ["a", "b"]
    path = run(method, **job, TOTAL_FIELD="total", WHOLE_NUMBERS=True)["OUTPUT_RASTER"]
    assert names(path)[2:4] == ["total 2010", "a 2011"]
    found = bands(path).reshape(2, 3, 10, 20)
    assert is_whole(found) and (found[:, 0] + found[:, 1] == found[:, 2]).all()
    assert by_strip(found[:, 0]).tolist() == [[10, 90], [5, 0]]

    signed = run(method, **years(v=[10, -30, -5, 8]), TIME="year", QUANTITY=2)
    assert by_strip(bands(signed["OUTPUT_RASTER"])).ravel() == pytest.approx([10, -30, -5, 8])
    rates = run(method, **years(v=[5, 98, 99, 40]), TIME="year", QUANTITY=1, MAXIMUM=100)
    found = bands(rates["OUTPUT_RASTER"])
    assert found.max() <= 100 and by_strip(found).ravel() / 100 == pytest.approx([5, 98, 99, 40])


def test_boundaries_and_denominators_may_change_between_times():
    job = strips([*STRIPS, *HALVES], v=[10, 20, 30, 7, 9], year=[2010] * 3 + [2020] * 2)
    done = run(CONSTRAINED, **job, TIME="year", WHOLE_NUMBERS=True)
    assert bands(done["OUTPUT_RASTER"]).sum(axis=(1, 2)).tolist() == [60, 16]
    job = years(v=[5.5, 9.0, 6.0, 8.0], people=[100, 200, 110, 190])
    done = run(CONSTRAINED, **job, TIME="year", QUANTITY=1, DENOMINATOR="people")
    assert done.warned("denominator changes") and done["MAX_ZONE_ERROR"] < 1e-9


def test_two_years_load_ready_for_the_temporal_controller():
    job = {**years(v=[1, 3, 2, 6], w=[5, 5, 5, 5]), "FIELDS": ["v", "w"], "TIME": "year"}
    layers = loaded(SPLINE, **job)
    for year, band in (("2010", 1), ("2011", 3)):
        moment = QDateTime.fromString(f"{year}-07-01T00:00:00Z", Qt.DateFormat.ISODate)
        now = QgsDateTimeRange(moment, moment)
        (shown,) = (own for own in layers if own.temporalProperties().isVisibleInTemporalRange(now))
        properties = shown.temporalProperties()
        assert properties.isActive()
        if len(layers) == 1:
            assert properties.bandForTemporalRange(shown, now) == band
        else:
            assert shown.renderer().band() == band


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        (CONSTRAINED, {"FIELDS": ["b", "total"], "TOTAL_FIELD": "a"}, "total, a, in 1, 2, 3"),
        (CONSTRAINED, {"FIELDS": ["part"], "WHOLE_NUMBERS": True}, "not whole, such as 0.5, in 2"),
        (CONSTRAINED, {"QUANTITY": 1, "MAXIMUM": 50}, "above the maximum of 50, in 2"),
        (CONSTRAINED, {"MAXIMUM": 100}, "goes with rates"),
        (CONSTRAINED, {"QUANTITY": 2, "DENOMINATOR": "total"}, "goes with rates"),
        (CONSTRAINED, {"QUANTITY": 2, "TOTAL_FIELD": "total"}, "not signed"),
        (SPLINE, {"FIT_TO": 2, "WHOLE_NUMBERS": True}, "go with totals"),
        (KERNEL, {"RAW": True, "TOTAL_FIELD": "total"}, "raw answer"),
    ],
)
def test_what_cannot_be_done_is_refused(method, options, words):
    assert words in refused(method, **{**strips(**VOTES, part=[1.0, 0.5, 2.0]), **options})
