"""Overlaps, gaps, codes and masts, from layers to the written files."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsGeometry

from tests.plugin.layers import (
    CONSTRAINED,
    KEEPING,
    KERNEL,
    PATCHED,
    QUARTERS,
    SPLINE,
    TEMPORARY,
    assert_kept,
    bands,
    box,
    column,
    every_estimator,
    layer,
    point,
    raster,
    refused,
    run,
    stations,
    zones,
)

NESTED = [box(0, 0, 900, 900), box(300, 300, 600, 600)]
WARDS = [box(0, 500, 530, 1000), QUARTERS[1], box(0, 0, 500, 515), QUARTERS[3]]
SECTORS = [point(500, 499), point(499, 500.5), point(501, 500.5)]


@pytest.fixture(autouse=True)
def no_osqp(monkeypatch):
    monkeypatch.setitem(sys.modules, "osqp", None)


@every_estimator
def test_nested_zones_are_named_with_both_sums(method):
    done = run(method, **zones([5000.0, 3000.0], NESTED))
    assert_kept(method, done, 5000)
    assert method not in KEEPING or done.map[3:6, 3:6].sum() == pytest.approx(3000, rel=1e-9)
    warning = done.warned("2 zones overlap: 1, 2.")
    assert "all that lies inside" in warning and "8000, and the map holds 5000." in warning


def test_the_report_counts_nested_zones_once(tmp_path):
    fields = {name: [5678.0, 3000.0] for name in "abcd"}
    job = zones(INPUT=layer(NESTED, **fields), FIELDS=list(fields))
    run(PATCHED, **job, OUTPUT_REPORT=str(tmp_path / "report.html"))
    cells = re.findall(r"<td[^>]*>([^<]*)</td>", (tmp_path / "report.html").read_text())
    row = cells[cells.index("d") + 1 :][:2]
    assert [re.sub(r"\D", "", cell) for cell in row] == ["8678", "5678"]


@every_estimator
def test_nested_zones_can_be_read_as_separate(method):
    assert_kept(method, run(method, **zones([5000.0, 3000.0], NESTED, OVERLAPS=2)), 8000)


@every_estimator
def test_wards_that_overlap_by_accident_keep_the_grand_total(method):
    targets = {"TARGETS": layer(QUARTERS), "OUTPUT_TARGETS": TEMPORARY}
    done = run(method, **zones(shapes=WARDS, OUTPUT_ZONES=TEMPORARY, **targets))
    assert_kept(method, done, 1000)
    assert "separate amounts" in done.warned("3 zones overlap: 1, 2, 3.")
    for output in ("OUTPUT_ZONES", "OUTPUT_TARGETS"):
        assert column(done[output], "total_est").sum() == pytest.approx(1000)


def test_wards_can_be_read_as_counting_all_inside():
    targets = {"TARGETS": layer(WARDS), "OUTPUT_TARGETS": TEMPORARY}
    done = run(CONSTRAINED, **zones(shapes=WARDS, OVERLAPS=1, **targets))
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx([100, 200, 300, 400])
    assert done.map.sum() < 995


@pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED])
def test_wards_in_tiles(method):
    shapes = [box(x, y, x + 106, y + 100) for x in range(0, 800, 100) for y in range(0, 800, 100)]
    done = run(method, **zones([10.0] * 64, shapes, CELL_SIZE=10, TILE_SIZE=32))
    assert np.nansum(done.map) == pytest.approx(640, rel=1e-9 if method in KEEPING else 1e-2)
    assert "separate amounts" in done.warned("64 zones overlap")


@every_estimator
@pytest.mark.parametrize("tiles", [None, 16])
def test_an_unknown_island_is_nodata_and_what_is_filled_is_stated(method, tiles, tmp_path):
    shapes, report = [*QUARTERS[:3], box(700, 0, 1000, 300)], tmp_path / "report.html"
    more = {"CELL_SIZE": 20, "TILE_SIZE": tiles, "OUTPUT_REPORT": str(report)}
    done = run(method, **zones([123.0, 123.0, None, None], shapes, **more))
    filled = 0 if method == PATCHED else 123
    assert np.isnan(done.map[25:, 25:]).all()
    assert done["FILLED_TOTAL"] == pytest.approx(filled, rel=1e-3)
    assert np.nansum(done.map) == pytest.approx(246 + done["FILLED_TOTAL"], rel=1e-4)
    assert "Filled in" in report.read_text()
    if filled:
        assert "puts 123" in done.warned("were filled")
        assert done.warned("land is NoData").endswith(": 4.")


def test_an_unknown_island_is_nodata_in_a_stream():
    shapes = [QUARTERS[0], box(700, 0, 1000, 300)] * 2
    source = layer(shapes, total=[5.0, None, 7.0, None], time=[1, 1, 2, 2])
    done = run(KERNEL, **zones(INPUT=source, TIME="time"))
    assert np.nansum(bands(done["OUTPUT_RASTER"]), axis=(1, 2)) == pytest.approx([5, 7])
    assert done.warned("land is NoData")


@every_estimator
def test_a_code_among_rates_is_refused(method):
    error = refused(method, **zones([52_000, -666666666, 58_000, 40_000], QUANTITY=1))
    assert "total has the value -666666666, at 2." in error


def test_a_code_among_measurements_is_refused():
    assert "-999, at 3." in refused(SPLINE, **stations([-4.0, 2.5, -999.0, 1.0], FIT_TO=2))


@every_estimator
def test_sectors_a_metre_apart_face_their_bearings(method):
    source = layer(SECTORS, total=[1000.0, 10.0, 10.0], az=[0, 120, 240])
    done = run(method, **stations(INPUT=source, AZIMUTH="az", CELL_SIZE=20))
    assert done.map[:25].sum() > (1000 if method in KEEPING else 900)


@pytest.mark.parametrize(("crs", "shared"), [("EPSG:32632", False), ("EPSG:2263", True)])
def test_the_width_of_a_mast_is_in_metres(crs, shared):
    source = layer([point(1490, 1500), point(1510, 1500)], crs, total=[900.0, 100.0])
    done = run(PATCHED, **stations(INPUT=source, AREA=layer([box(0, 0, 3000, 3000)], crs)))
    assert done.map[:, :15].sum() == pytest.approx(500 if shared else 900, rel=1e-3)


def test_an_azimuth_of_minus_one_is_no_bearing():
    source = layer([point(500, 500)] * 3, total=[10.0, 20.0, 900.0], az=[0, 180, -1])
    done = run(PATCHED, **stations(INPUT=source, AZIMUTH="az"))
    assert done.map[5:].sum() == pytest.approx(20 + 900 / 2)
    assert done.warned("such as -1").endswith(": 3.")


def test_bearings_that_the_map_turns_past_north_are_no_codes():
    def polar(shape):
        moved = QgsGeometry.fromWkt(shape)
        moved.translate(0, -6_000_000)
        return moved.asWkt()

    source = layer([polar(point(500, 500))] * 2, "EPSG:3413", total=[1.0, 9.0], az=[1, 200])
    area = layer([polar(box(0, 0, 1000, 1000))], "EPSG:3413")
    done = run(PATCHED, **stations(INPUT=source, AREA=area, AZIMUTH="az"))
    assert not done.warnings and done.map[0, 5] < done.map[9, 5] / 5


def sector_stream(times):
    source = layer(
        SECTORS * len(times),
        total=[10.0 * (time + sector) for time in times for sector in (9, 1, 2)],
        az=[0, 120, 240] * len(times),
        time=[time for time in times for _ in SECTORS],
    )
    return stations(INPUT=source, AZIMUTH="az", TIME="time", BANDWIDTH=300, RAW=True)


def test_a_state_of_format_1_resumes_on_sectors_that_are_now_one_mast():
    """Version 0.1.0 saved the state after ``sector_stream([1, 2])``."""
    state = str(Path(__file__).with_name("sectors_format_1.npz"))
    resumed, unbroken = (
        run(KERNEL, **own)
        for own in ({**sector_stream([3]), "STATE": state}, sector_stream([1, 2, 3]))
    )
    assert resumed.map == pytest.approx(bands(unbroken["OUTPUT_RASTER"])[2], rel=1e-6)
    assert resumed.warned("earlier version")
    corner = layer([box(0, 0, 1000, 300), box(0, 300, 300, 1000)])
    for change in ({"CELL_SIZE": 50}, {"AREA": corner}):
        assert "other zones" in refused(KERNEL, **{**sector_stream([3]), **change}, STATE=state)


def weighted_stream(times, weights, folder):
    shapes = [box(0, 0, 1000, 100), box(0, 100, 500, 1000), box(500, 100, 1000, 1000)]
    source = layer(
        shapes * len(times),
        total=[10.0 * (time + zone) for time in times for zone in (9, 1, 2)],
        time=[time for time in times for _ in shapes],
    )
    more = {"WEIGHTS": raster(folder / "weights.tif", weights), "BANDWIDTH": 300, "RAW": True}
    return zones(INPUT=source, TIME="time", **more)


def test_a_state_of_format_1_resumes_on_weights_that_moved_one_zone_far(tmp_path):
    """Version 0.1.0 saved the state after times 1 and 2, with these weights mirrored."""
    weights = np.vstack([np.ones((9, 10)), np.arange(10) == 0])
    state = str(Path(__file__).with_name("weights_format_1.npz"))
    resumed = run(KERNEL, **weighted_stream([3], weights, tmp_path), STATE=state)
    unbroken = run(KERNEL, **weighted_stream([1, 2, 3], weights, tmp_path))
    assert resumed.map == pytest.approx(bands(unbroken["OUTPUT_RASTER"])[2], rel=1e-6)
    assert resumed.warned("earlier version")
