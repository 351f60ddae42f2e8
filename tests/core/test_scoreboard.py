"""The accuracy that the docs promise, on real data."""

import numpy as np
import pytest

from benchmarks.data import peers, scoreboard
from css_core import (
    compare_by_merging,
    compare_methods,
    constrained_smoothing,
    kernel_regression,
    patched_estimation,
    spline_smoothing,
)
from tests.core.cases import apart, town

MILAN = "milan_internet_200_stations"


def mean(cases, estimate, measure="misplaced", **options):
    return np.mean(
        [getattr(c, measure)(estimate(c.zones(), c.totals, **options).values) for c in cases]
    )


def test_the_published_model_beats_its_baselines(data):
    cases = scoreboard(MILAN)
    patched, published = (
        mean(cases, patched_estimation),
        mean(cases, constrained_smoothing, model="additive"),
    )
    assert patched == pytest.approx(peers()[MILAN]["patched"], abs=1e-4)
    assert published < mean(cases, spline_smoothing, smoothing=1.0) < patched
    assert published <= 0.91 * patched
    assert mean(cases, kernel_regression) <= 0.285


@pytest.mark.parametrize("covariates", [False, True])
def test_admm_and_osqp_agree_on_milan(data, covariates):
    case = scoreboard(MILAN)[0]
    table = case.covariates if covariates else None
    assert (
        apart(
            *(
                constrained_smoothing(case.zones(), case.totals, table, "additive", s).values
                for s in ("admm", "osqp")
            )
        )
        < 0.005
    )


@pytest.mark.parametrize("positions", [True, False])
def test_the_default_against_the_best_peer(data, positions):
    helped = []
    for name, scores in peers().items():
        cases = scoreboard(name)
        ratio = mean(
            cases, constrained_smoothing, covariates=cases[0].covariates, use_positions=positions
        ) / min(scores.values())
        assert ratio <= 1.03, name
        helped += [] if cases[0].covariates is None else [ratio]
    assert np.prod(helped) ** (1 / 5) <= 0.96


def test_the_gain_in_mre_and_the_harm_of_noise(data):
    cases = scoreboard(MILAN)
    ours = mean(cases, constrained_smoothing, "mre", covariates=cases[0].covariates)
    assert ours <= (1 - 0.263) * mean(cases, spline_smoothing, "mre", smoothing=1.0)
    noise = np.random.default_rng(0).normal(size=(len(cases[0].truth), 6))
    assert mean(cases, constrained_smoothing, covariates=noise) <= 1.02 * mean(
        cases, constrained_smoothing
    )


@pytest.mark.parametrize("name", [MILAN, "milan_internet_100_stations", "milan_internet_districts"])
def test_intervals_hold_nine_in_ten(data, name):
    case = scoreboard(name)[0]
    lower, upper = constrained_smoothing(case.zones(), case.totals, case.covariates).interval(0.9)
    assert 0.84 <= np.mean((lower <= case.truth) & (case.truth <= upper)) <= 0.96
    assert np.mean(upper - lower) <= 2 * case.truth.mean()


def test_comparisons_score_what_the_methods_give():
    case = town(40, 60)
    found = {
        score.method: score for score in compare_methods(case.grid, case.truth, case.zones()).scores
    }
    patched = (case.totals / np.bincount(case.labels))[case.labels]
    assert (found["patched"].misplaced, found["patched"].mre) == pytest.approx(
        (case.misplaced(patched), case.mre(patched))
    )
    assert found["automatic"].worst_zone_error < 1e-9 < found["ssr2"].worst_zone_error
    ranked = [
        score.method for score in compare_by_merging(case.zones(), case.totals, repeats=2).scores
    ]
    assert ranked.index("automatic") < ranked.index("patched")


def test_strong_covariates_against_the_best_peer(data):
    ratios = []
    for name, scores in peers("ancillary").items():
        cases = scoreboard(name, "ancillary")
        results = [constrained_smoothing(c.zones(), c.totals, c.covariates) for c in cases]
        ours = np.mean([case.misplaced(own.values) for case, own in zip(cases, results)])
        ratios.append(ours / min(scores.values()))
        lower, upper = results[0].interval(0.9)
        assert np.mean((lower <= cases[0].truth) & (cases[0].truth <= upper)) >= 0.85, name
    assert max(ratios) <= 1.05
    assert np.prod(ratios) ** (1 / len(ratios)) <= 0.95
