"""Map a Rate."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.rates import global_bayes, planted_rates, prediction_error
from tests.plugin.layers import (
    CENTRES,
    QUARTERS,
    TEMPORARY,
    bands,
    box,
    column,
    layer,
    point,
    quarter_sums,
    refused,
    run,
    square,
)

RATE = "ratemap"


def job(cases, people, shapes=QUARTERS, **more):
    zones = layer(shapes, name="zones", deaths=list(cases), births=list(people))
    keys = {"CASES": "deaths", "POPULATION": "births", "OUTPUT_ZONES": TEMPORARY}
    return {"INPUT": zones, **keys, **more}


def rates(done):
    return [column(done["OUTPUT_ZONES"], f"rate_{own}") for own in ("est", "low", "high")]


def test_without_shrinking_each_zone_keeps_its_own_rate_and_its_exact_interval():
    cases, people = np.array([0, 3, 10, 45]), np.array([500, 500, 500, 500])
    done = run(RATE, **job(cases.tolist(), people.tolist(), SHRINK=False, CELL_SIZE=50))
    found, low, high = rates(done)
    assert found == pytest.approx([0, 6, 20, 90]) and done["OVERALL_RATE"] == pytest.approx(29)
    assert quarter_sums(done.map) / 100 == pytest.approx(found) and not done.warnings
    exact = [stats.binomtest(own, 500).proportion_ci(0.9) for own in cases]
    assert np.column_stack([low, high]) == pytest.approx(1000 * np.array(exact))


def test_events_may_outnumber_people_and_shares_stay_under_all():
    found, low, high = rates(run(RATE, **job([30, 2, 5, 9], [10] * 4, SHRINK=False, PER=1)))
    assert found[0] == pytest.approx(3)
    assert (low[0], high[0]) == pytest.approx(stats.chi2.ppf([0.05, 0.95], [60, 62]) / 20)
    more = {"PER": 100, "OUTPUT_UPPER": TEMPORARY}
    done = run(RATE, **job([50, 980, 1000, 990], [1000] * 4, **more))
    assert done.map.max() <= 100 and bands(done["OUTPUT_UPPER"]).max() <= 100 and not done.warnings


def test_small_numbers_are_shrunk_and_large_ones_are_kept():
    cases, people = [0, 2000, 4000, 1], [30, 1_000_000, 1_000_000, 20]
    more = dict.fromkeys(("OUTPUT_LOWER", "OUTPUT_UPPER", "OUTPUT_UNCERTAINTY"), TEMPORARY)
    done = run(RATE, **job(cases, people, CELL_SIZE=50, **more))
    found, low, high = rates(done)
    assert found[1:3] == pytest.approx([2, 4], rel=0.01)
    assert 1 < found[0] < 3 < found[3] < 50 / 4
    assert found @ people / 1000 == pytest.approx(sum(cases)) and done.map.min() > 0
    assert ((low < found) & (found < high)).all() and (high - low)[0] > 10 * (high - low)[1]
    lower, upper, doubt = (bands(done[key])[0] for key in more)
    assert (lower < done.map).all() and (done.map < upper).all()
    assert doubt == pytest.approx((upper - lower) / 2 / done.map) and doubt[0, 0] > doubt[0, -1]


def test_a_planted_rate_beats_the_constant_and_global_empirical_bayes():
    shapes = [box(100 * x, 100 * y, 100 * x + 100, 100 * y + 100) for x, y in np.ndindex(10, 10)]
    truth, cases, people = planted_rates(np.argwhere(np.ones((10, 10))), seed=0)
    found, low, high = rates(run(RATE, **job(cases.tolist(), people.tolist(), shapes, PER=1)))
    ours, bayes, constant = (
        np.average((own - truth) ** 2, weights=people) ** 0.5
        for own in (found, global_bayes(cases, people), cases.sum() / people.sum())
    )
    assert ours < 0.8 * bayes < 0.8 * constant
    assert np.mean((low <= truth) & (truth <= high)) >= 0.8 and np.median(high / low) < 2


def test_north_carolinas_deaths_predict_those_of_five_years_later(data):
    path = str(data / "north_carolina/nc.shp")
    done = run(RATE, INPUT=path, CASES="SID74", POPULATION="BIR74", OUTPUT_ZONES=TEMPORARY)
    later = column(path, "SID79"), column(path, "BIR79")
    assert prediction_error(column(done["OUTPUT_ZONES"], "rate_raw"), *later) == pytest.approx(
        1.22, abs=0.01
    )
    assert prediction_error(rates(done)[0], *later) < 0.95
    assert np.nanmin(done.map) > 0.5 and not done.warnings


def test_gaps_are_named_and_filled():
    done = run(RATE, **job([4, None, 3, 6], [1000, 1000, 0, 1000]))
    assert done.warned("3 cases but no population").endswith(": 3.") and done.warned("NULL")
    assert np.isfinite(rates(done)).all() and done["OVERALL_RATE"] == pytest.approx(5)
    assert not run(RATE, **job([0] * 4, [10] * 4)).map.any()


def test_stations_on_one_mast_pool_their_counts():
    shapes, more = [*CENTRES[:3], CENTRES[0]], {"AREA": square(), "SHRINK": False}
    found, _, _ = rates(run(RATE, **job([1, 2, 3, 7], [100, 100, 100, 300], shapes, **more)))
    assert found == pytest.approx([20, 20, 30, 20])


def test_the_rate_is_weighted_by_where_people_live():
    houses = layer([point(x, y) for x in (450, 550) for y in (50, 950)])
    done = run(
        RATE, **job([1, 2, 3, 4], [100] * 4, SHRINK=False, WEIGHT_LAYER=houses, CELL_SIZE=100)
    )
    assert done.map[[0, 0, 9, 9], [4, 5, 4, 5]] == pytest.approx([10, 20, 30, 40])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (lambda: job([1, -2, 3, 4], [9] * 4), "Field deaths has negative"),
        (lambda: job([1] * 4, [0] * 4), "both its cases and a population"),
        (lambda: job([1] * 4, [9] * 4, POPULATION="deaths"), "different fields"),
        (lambda: job([1] * 4, [9] * 4, PER=0), "above 0"),
        (lambda: job([1, 3], [9, 40], [QUARTERS[0], box(0, 0, 1000, 1000)]), "count twice"),
    ],
)
def test_what_is_no_rate_is_refused(options, words):
    assert words in refused(RATE, **options())
