"""Public layers, with default settings."""

import csv

import numpy as np
import pytest

from benchmarks.accuracy import two_sets_of_boundaries
from benchmarks.data import scoreboard, table
from tests.plugin.layers import (
    CONSTRAINED,
    KERNEL,
    SPLINE,
    TEMPORARY,
    assert_kept,
    bands,
    column,
    every_estimator,
    layer,
    run,
)


@every_estimator
@pytest.mark.parametrize(
    ("name", "fields"),
    [("north_carolina/nc.shp", ["BIR74", "SID74"]), ("reunion/communes.gpkg", ["households"])],
)
def test_counties_and_communes(data, method, name, fields):
    done = run(method, INPUT=str(data / name), FIELDS=fields, OUTPUT_ZONES=TEMPORARY)
    assert_kept(method, done, column(str(data / name), fields[0]).sum())
    given, found = (column(done["OUTPUT_ZONES"], fields[-1] + ending) for ending in ("", "_est"))
    assert (found[given == 0] == 0).all()
    assert np.nansum(bands(done["OUTPUT_RASTER"])[-1]) == pytest.approx(given.sum(), rel=1e-4)


@every_estimator
def test_census_areas_onto_districts(data, method):
    census = str(data / "milan/census_areas.gpkg")
    done = run(
        method,
        INPUT=census,
        FIELDS=["population"],
        TARGETS=str(data / "milan/districts.gpkg"),
        OUTPUT_TARGETS=TEMPORARY,
    )
    assert_kept(method, done, column(census, "population").sum())
    assert np.nansum(column(done["OUTPUT_TARGETS"], "population_est")) == pytest.approx(
        np.nansum(done.map), rel=0.005
    )


@every_estimator
@pytest.mark.parametrize("area", ["grid", "boundary"])
def test_crowd_sourced_masts(data, method, area):
    with (data / "milan/lte_sites.csv").open() as rows:
        shapes = [f"POINT({row['x']} {row['y']})" for row in csv.DictReader(rows)]
    totals = np.random.default_rng(0).lognormal(3, 1, len(shapes))
    done = run(
        method,
        INPUT=layer(shapes, total=totals.tolist()),
        FIELDS=["total"],
        AREA=str(data / f"milan/{area}.gpkg"),
    )
    assert_kept(method, done, totals.sum() - done["UNPLACED_TOTAL"])
    assert done.warned("outside the area") and done.warned("unplaced")


def test_two_sets_of_boundaries_beat_either(data):
    districts, squares, both = two_sets_of_boundaries()
    assert both < min(districts, squares)


def test_the_horseshoe_with_defaults(data):
    from osgeo import gdal

    boundary, truth, samples = (
        table(f"ssr_reference/horseshoe_benchmark/{name}.csv")
        for name in ("boundary", "grid", "replicates")
    )
    area = layer(
        ["POLYGON((" + ",".join(f"{x} {y}" for x, y in [*boundary, boundary[0]]) + "))"], ""
    )
    errors = []
    for own in np.split(samples, 10):
        points = layer([f"POINT({x} {y})" for x, y in own[:, 1:3]], "", value=own[:, 3].tolist())
        done = run(SPLINE, INPUT=points, FIELDS=["value"], AREA=area, FIT_TO=2)
        west, size, _, north, _, _ = gdal.Open(done["OUTPUT_RASTER"]).GetGeoTransform()
        at, row = ((truth[:, :2] - (west, north)) / (size, -size)).astype(int).T
        errors.append(np.sqrt(np.mean((done.map[row, at] - truth[:, 2]) ** 2)))
    assert np.mean(errors) <= 0.038


def test_the_milan_grid_is_the_raster(data):
    done = run(
        CONSTRAINED,
        INPUT=str(data / "milan/stations.gpkg"),
        FIELDS=["internet"],
        AREA=str(data / "milan/grid.gpkg"),
        OUTPUT_CELLS=TEMPORARY,
    )
    assert np.sort(done.map[np.isfinite(done.map)]) == pytest.approx(
        np.sort(column(done["OUTPUT_CELLS"], "internet_est")), rel=1e-15
    )


def test_a_milan_evening_streams_through_qgis(data):
    case = scoreboard("milan_internet_200_stations")[0]
    series = np.nan_to_num(table("milan/series_dec16.csv.gz")[:, 1:]).reshape(100, 100, -1)[::-1][
        case.grid.mask
    ]
    totals = case.zones().totals_of(series)
    rows = [
        (f"POINT({x} {y})", float(time), float(totals[zone, time]))
        for zone, (x, y) in enumerate(case.stations)
        for time in range(30)
    ]
    shapes, times, values = zip(*rows)
    done = run(
        KERNEL,
        INPUT=layer(shapes, time=times, total=values),
        FIELDS=["total"],
        TIME="time",
        AREA=str(data / "milan/grid.gpkg"),
    )
    ours = np.array([band[np.isfinite(band)] for band in bands(done["OUTPUT_RASTER"])]).T
    patched = (totals / np.bincount(case.labels)[:, None])[case.labels]
    assert (np.abs(ours - series).sum(axis=0) < np.abs(patched - series).sum(axis=0)).all()
