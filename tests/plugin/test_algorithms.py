"""Each algorithm's own parameters and outputs, on the example city."""

import json

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsVectorLayer,
)

from tests.plugin.layers import (
    CONSTRAINED,
    KERNEL,
    PATCHED,
    SPLINE,
    TEMPORARY,
    Feedback,
    bands,
    column,
    features,
    layer,
    point,
    raster,
    refused,
    run,
    stations,
    zones,
)


@pytest.fixture
def job(city):
    return {
        "INPUT": city["stations"],
        "FIELDS": ["traffic"],
        "AREA": city["grid"],
        "OUTPUT_CELLS": TEMPORARY,
    }


def error(done):
    truth = column(done["OUTPUT_CELLS"], "truth")
    return np.abs(column(done["OUTPUT_CELLS"], "traffic_est") - truth).sum() / truth.sum()


def algorithms():
    return QgsApplication.processingRegistry().providerById("css").algorithms()


def test_every_parameter_has_help_and_the_first_screen_is_short():
    assert len(algorithms()) == 10
    for algorithm in algorithms():
        definitions = algorithm.parameterDefinitions()
        assert all(own.help() for own in definitions) and "Example:" in algorithm.shortHelpString()
        assert (
            sum(
                not own.isDestination()
                and not own.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced
                for own in definitions
            )
            <= 9
        )


def test_a_mistake_is_caught_before_the_run():
    algorithm = QgsApplication.processingRegistry().algorithmById(f"css:{CONSTRAINED}")
    valid, reason = algorithm.checkParameterValues(stations(AREA=None), QgsProcessingContext())
    assert not valid and "study area" in reason


def test_the_example_is_seeded_and_consistent(city):
    whole = np.nansum(bands(city["truth"]))
    for name, field in (("stations", "traffic"), ("districts", "traffic"), ("grid", "truth")):
        assert column(city[name], field).sum() == pytest.approx(whole)
    assert features(city["area"])[0].geometry().constGet().numGeometries() == 3
    same, other = (
        bands(run("createexample", SEED=seed, OUTPUT_TRUTH=TEMPORARY)["OUTPUT_TRUTH"])
        for seed in (0, 1)
    )
    assert np.nansum(same) == whole != np.nansum(other)


def test_smoothing_and_covariates_each_improve_the_map(job):
    helped = run(CONSTRAINED, **job, COVARIATES=["residents", "workplaces"])
    assert error(helped) < 0.7 * error(plain := run(CONSTRAINED, **job))
    assert error(plain) < error(run(SPLINE, **job)) < error(run(PATCHED, **job))
    assert all(own["effect"] > 5 * own["standard_error"] for own in json.loads(helped["EFFECTS"]))
    assert helped["CONVERGED"] is True and helped["ITERATIONS"] > 1
    assert any(note.startswith("Model for traffic") for note in helped.notes)
    assert any("residents" in note and "workplaces" in note for note in helped.notes)


@pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED, KERNEL])
def test_a_raster_covariate_in_degrees_helps(method, job, city, tmp_path):
    gdal.Warp(str(tmp_path / "w.tif"), city["truth"], dstSRS="EPSG:4326", width=400, height=300)
    assert error(run(method, **job, COVARIATE_RASTERS=[str(tmp_path / "w.tif")])) < (
        1 if method == SPLINE else 0.5
    ) * error(run(method, **job))


def test_a_text_field_of_land_use_is_a_covariate_on_a_new_grid():
    from tests.plugin.layers import box

    use = np.random.default_rng(0).choice(["park", "homes", "homes"], (20, 20))
    truth = np.where(use == "park", 1.0, 8.0)
    area = layer(
        [
            box(50 * c, 950 - 50 * r, 50 * c + 50, 1000 - 50 * r)
            for r in range(20)
            for c in range(20)
        ],
        use=use.ravel().tolist(),
    )
    shapes = [
        box(100 * c, 900 - 100 * r, 100 * c + 100, 1000 - 100 * r)
        for r in range(10)
        for c in range(10)
    ]
    totals = truth.reshape(10, 2, 10, 2).sum(axis=(1, 3)).ravel().tolist()
    done = run(CONSTRAINED, **zones(totals, shapes, AREA=area, CELL_SIZE=25, COVARIATES=["use"]))
    assert done.map == pytest.approx(np.kron(truth, np.ones((2, 2))) / 4, abs=0.05)
    assert any("use = park" in note for note in done.notes)


@pytest.mark.parametrize("model", range(6))
def test_every_model_and_solver(model, job):
    admm, osqp = (run(CONSTRAINED, **job, MODEL=model, SOLVER=solver) for solver in (0, 1))
    assert np.nansum(np.abs(admm.map - osqp.map)) < 0.005 * np.nansum(admm.map)
    assert max(admm["MAX_ZONE_ERROR"], osqp["MAX_ZONE_ERROR"]) < 1e-9


def test_units_convert_the_raster_only():
    amount, km2, hectare = (
        run(PATCHED, **zones(CELL_SIZE=50, UNITS=unit, OUTPUT_CELLS=TEMPORARY)) for unit in range(3)
    )
    assert (amount.map[0, 0], km2.map[0, 0], hectare.map[0, 0]) == pytest.approx((1, 400, 4))
    assert column(km2["OUTPUT_CELLS"], "total_est").sum() == pytest.approx(1000)


def test_intervals_for_cells_and_targets(job, city):
    done = run(
        CONSTRAINED,
        **job,
        OUTPUT_LOWER=TEMPORARY,
        OUTPUT_UPPER=TEMPORARY,
        TARGETS=city["districts"],
        TARGET_INTERVALS=True,
        OUTPUT_TARGETS=TEMPORARY,
    )
    land = np.isfinite(done.map)
    lower, upper, truth = (
        bands(done["OUTPUT_LOWER"])[0][land],
        bands(done["OUTPUT_UPPER"])[0][land],
        column(done["OUTPUT_CELLS"], "truth"),
    )
    assert 0.84 < np.mean((lower <= truth) & (truth <= upper)) < 0.98
    low, true, high = (
        column(done["OUTPUT_TARGETS"], name) for name in ("traffic_low", "traffic", "traffic_high")
    )
    assert np.mean((low <= true) & (true <= high)) > 0.75


@pytest.mark.parametrize("order", [0, 1])
def test_measurements_may_be_negative(order):
    xy = np.random.default_rng(0).uniform(0, 1000, (200, 2))
    done = run(
        SPLINE,
        **stations(
            np.cos(np.pi * xy[:, 0] / 1000).tolist(),
            [point(*own) for own in xy.tolist()],
            FIT_TO=2,
            ELEMENT_ORDER=order,
            CELL_SIZE=20,
        ),
    )
    assert np.abs(done.map - np.cos(np.pi * (np.arange(50) + 0.5) / 50)).max() < 0.02
    assert done["SMOOTHING"] > 0 and not done.warnings


def test_a_given_smoothing_is_used(job):
    assert run(SPLINE, **job, FIT_TO=1, SMOOTHING=10)["SMOOTHING"] == 10


def test_progress_moves_forwards():
    class Watching(Feedback):
        def setProgress(self, done):
            seen.append(done)

    seen = []
    run(CONSTRAINED, feedback=Watching(), **zones())
    assert seen == sorted(seen) and len(seen) > 10 and seen[-1] == 100


@pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED])
def test_tiles_give_the_same_outputs(method, city, tmp_path):
    weights = raster(
        tmp_path / "w.tif",
        1 + np.random.default_rng(0).random((9, 12)),
        1000,
        (494_000, 4_009_000),
        "EPSG:32626",
    )
    job = {
        "INPUT": city["stations"],
        "FIELDS": ["traffic", "h03"],
        "AREA": city["area"],
        "CELL_SIZE": 40,
        "WEIGHTS": weights,
        "UNITS": 1,
        "TARGETS": city["districts"],
    }
    job |= {"OUTPUT_ZONES": TEMPORARY, "OUTPUT_TARGETS": TEMPORARY, "OUTPUT_REPORT": TEMPORARY}
    whole, tiled = run(method, **job), run(method, **job, TILE_SIZE=120)
    assert any("tile(s)" in note for note in tiled.notes)
    assert np.array_equal(np.isnan(whole.map), np.isnan(tiled.map))
    assert np.nansum(np.abs(tiled.map - whole.map)) < 0.01 * np.nansum(whole.map)
    assert column(tiled["OUTPUT_TARGETS"], "h03_est") == pytest.approx(
        column(whole["OUTPUT_TARGETS"], "h03_est"), rel=0.02
    )
    areas = [
        [own.geometry().area() for own in features(done["OUTPUT_ZONES"])] for done in (whole, tiled)
    ]
    assert areas[0] == pytest.approx(areas[1])
    opened = gdal.Open(tiled["OUTPUT_RASTER"])
    assert opened.GetRasterBand(1).GetBlockSize() == [256, 256]
    assert opened.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"


@pytest.mark.parametrize("truth", [True, False])
def test_compare_methods(truth, city, tmp_path):
    job = (
        {"TRUTH": "truth", "STATIONS": 80}
        if truth
        else {"INPUT": city["stations"], "FIELDS": "traffic"}
    )
    done = run(
        "comparemethods",
        **job,
        AREA=city["grid"],
        COVARIATES=["residents", "workplaces"],
        REPEATS=2,
        OUTPUT=str(tmp_path / "t.csv"),
        OUTPUT_REPORT=TEMPORARY,
    )
    ranked = [own["method"] for own in features(done["OUTPUT"])]
    assert (
        len(ranked) == 9
        and ranked[0] == done["BEST"]
        and ranked.index("automatic") < ranked.index("tobler") < ranked.index("patched")
    )
    with open(done["OUTPUT_REPORT"], encoding="utf-8") as report:
        page = report.read()
    assert page.count("<img") == 9 + truth
    labels = {own["method"]: own["label"] for own in features(done["OUTPUT"])}
    assert labels["dasymetric"] == "Regression dasymetric mapping" and "Flowerdew" in page


def test_activity_patterns_from_hourly_maps(job):
    hours = [f"h{hour:02}" for hour in range(24)]
    maps = run(CONSTRAINED, **{**job, "FIELDS": hours})
    outputs = dict.fromkeys(["OUTPUT", "OUTPUT_BASIS", "OUTPUT_REPORT"], TEMPORARY) | {
        "COMPONENTS": 2,
        "REPLICATES": 10,
    }
    pixels = run("activitypatterns", INPUT_RASTER=maps["OUTPUT_RASTER"], **outputs)
    cells = run(
        "activitypatterns",
        INPUT=maps["OUTPUT_CELLS"],
        FIELDS=[f"{hour}_est" for hour in hours],
        **outputs,
    )
    assert bands(pixels["OUTPUT_RASTER"]) == pytest.approx(
        bands(cells["OUTPUT_RASTER"]), nan_ok=True, abs=1e-6
    )
    working = (np.arange(24) >= 9) & (np.arange(24) <= 17)
    assert abs(np.corrcoef(column(cells["OUTPUT_BASIS"], "basis_2"), working)[0, 1]) > 0.8
    assert (
        np.corrcoef(column(cells["OUTPUT"], "score_1"), column(cells["OUTPUT"], "truth"))[0, 1]
        > 0.7
    )


def test_activity_patterns_on_points_with_smoothing(city):
    job = {
        "INPUT": QgsVectorLayer(city["stations"]),
        "FIELDS": [f"h{hour:02}" for hour in range(24)],
        "OUTPUT": TEMPORARY,
        "OUTPUT_REPORT": TEMPORARY,
    }
    done = run("activitypatterns", **job, SMOOTH=True, METHOD=1, COMPONENTS=2)
    assert np.isfinite(column(done["OUTPUT"], "score_2")).sum() == 150
    assert any("harmonic" in note for note in done.notes)
    assert "1 time(s)" in refused("activitypatterns", **{**job, "FIELDS": ["h00"]})
    assert "either a raster" in refused("activitypatterns")
