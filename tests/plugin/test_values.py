"""Totals, covariates and weights as analysts bring them."""

import numpy as np
import pytest

from tests.plugin.layers import (
    KEEPING,
    PATCHED,
    QUARTERS,
    SPLINE,
    TEMPORARY,
    TOTALS,
    X,
    Y,
    assert_kept,
    bands,
    column,
    every_estimator,
    grid,
    layer,
    quarter_sums,
    raster,
    refused,
    run,
    stations,
    zones,
)

pytestmark = every_estimator
RAMP = np.arange(100.0) % 10 + np.arange(100) // 10 * 2


@pytest.mark.parametrize("totals", [[0.0, 200, 300, 400], [0.0] * 4])
def test_zero_is_data(method, totals):
    done = run(method, **zones(totals))
    assert (done.map[:5, :5] == 0).all()
    assert_kept(method, done, sum(totals))
    assert not done.warnings


def test_null_is_unknown_and_each_field_has_its_own_gaps(method):
    source = layer(QUARTERS, a=[None, 200.0, 300.0, 400.0], b=["100", "200", "300", " "])
    done = run(method, **zones(INPUT=source, FIELDS=["a", "b"], OUTPUT_ZONES=TEMPORARY))
    a, b = bands(done["OUTPUT_RASTER"])
    for gap, known in ((a[:5, :5], b[:5, :5]), (b[5:, 5:], a[5:, 5:])):
        assert np.isnan(gap).all() if method == PATCHED else (gap > 1).all()
        assert (known > 0).all()
    assert "2 zone(s)" in done.warned("unknown, not as 0") and "1, 4" in done.warned("NULL")
    assert np.isnan(column(done["OUTPUT_ZONES"], "a_diff")).tolist() == [True, False, False, False]


@pytest.mark.parametrize("bad", [-1.0, -9999.0, float("inf")])
def test_negative_and_infinite_totals_are_refused(method, bad, tmp_path):
    error = refused(method, **zones([1.0, 2.0, bad, 4.0], OUTPUT_RASTER=str(tmp_path / "map.tif")))
    assert "“zones”" in error and "Field total" in error and "at 3." in error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1234", " 1 234 ", "12,5", "1.234,5"], [1234, 1234, 12.5, 1234.5]),
        (["1,234.5", "1,234", "7", "1e3"], [1234.5, 1234, 7, 1000]),
        (["1.234", "1.234.567", "1\u00a0000", "0"], [1234, 1234567, 1000, 0]),
        (["0,125", "1,250", "3", "4"], [0.125, 1.25, 3, 4]),
    ],
)
def test_numbers_in_text_are_read_by_column(method, texts, values):
    assert run(method, **zones(texts)).map == pytest.approx(
        run(method, **zones([float(v) for v in values])).map
    )


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["1,234", "5,678", "12", "7"], "“1,234” is ambiguous"),
        (["1", "2", "many", "4"], "feature(s) 3: “many”"),
        (["1,5", "2.5", "3", "4"], "not in the style"),
    ],
)
def test_unreadable_text_is_refused(method, texts, cause):
    assert cause in refused(method, **zones(texts))


@pytest.mark.parametrize("factor", [1e-11, 1e10])
def test_tiny_and_huge_totals_give_the_same_map(method, factor):
    assert run(method, **zones([t * factor for t in TOTALS])).map / factor == pytest.approx(
        run(method, **zones()).map, rel=1e-6
    )


def test_useless_covariates_are_dropped(method):
    area = grid(ramp=RAMP.tolist(), flat=[2.0] * 100, twin=(3 - 2 * RAMP).tolist())
    done = run(method, **stations(AREA=area, CELL_SIZE=None, COVARIATES=["ramp", "flat", "twin"]))
    assert "flat, twin" in done.warned("dropped")
    assert done.map == pytest.approx(
        run(method, **stations(AREA=area, CELL_SIZE=None, COVARIATES=["ramp"])).map
    )


def test_gaps_in_covariates_are_neutral(method, tmp_path):
    half = raster(tmp_path / "half.tif", np.random.default_rng(0).random((10, 5)))
    area = grid(ramp=[None, *RAMP[1:].tolist()])
    done = run(
        method, **stations(AREA=area, CELL_SIZE=None, COVARIATES=["ramp"], COVARIATE_RASTERS=[half])
    )
    assert "ramp, half" in done.warned("gaps in 51 cell(s)")
    assert np.isfinite(done.map).all()
    assert_kept(method, done, 1000)


def test_weights_scale_and_mask(method, tmp_path):
    weights = np.random.default_rng(0).uniform(1, 3, (20, 20))
    weights[:2, :2], weights[2:4, :2], weights[19, 19] = 0, -1, -1
    truth = np.maximum(weights, 0).reshape(10, 2, 10, 2).sum(axis=(1, 3))
    done = run(
        method,
        **zones(
            quarter_sums(truth).tolist(), WEIGHTS=raster(tmp_path / "w.tif", weights, 50, nodata=-1)
        ),
    )
    assert done.map == pytest.approx(truth, rel=1e-5, abs=0)


def test_a_zone_with_no_weight_is_spread_without(method, tmp_path):
    weights = np.ones((10, 10))
    weights[:5, 5:] = 0
    done = run(method, **zones(WEIGHTS=raster(tmp_path / "w.tif", weights)))
    assert done.warned("without weights").endswith(": 2.")
    assert_kept(method, done, 1000)


def test_bad_weights_are_refused(method, tmp_path):
    weights = np.ones((20, 20))
    weights[3, 3] = -0.5
    assert "negative weights" in refused(
        method, **zones(WEIGHTS=raster(tmp_path / "w.tif", weights, 50))
    )
    assert "no data in the area" in refused(
        method, **zones(WEIGHTS=raster(tmp_path / "far.tif", [[1]], origin=(X + 9000, Y)))
    )


def test_rates_keep_each_zones_mean(method):
    source = layer(QUARTERS, rate=[4.0, 6.0, 9.0, 5.0], base=TOTALS)
    plain = run(method, **zones(INPUT=source, FIELDS=["rate"], QUANTITY=1))
    weighted = run(
        method,
        **zones(
            INPUT=source,
            FIELDS=["rate"],
            QUANTITY=1,
            DENOMINATOR="base",
            TARGETS=layer([QUARTERS[2]]),
            OUTPUT_TARGETS=TEMPORARY,
        ),
    )
    assert quarter_sums(plain.map) / 25 == pytest.approx(
        [4, 6, 9, 5], rel=1e-9 if method in KEEPING else 0.15
    )
    assert column(weighted["OUTPUT_TARGETS"], "rate_est") == pytest.approx(
        [9], rel=1e-9 if method != SPLINE else 0.15
    )
