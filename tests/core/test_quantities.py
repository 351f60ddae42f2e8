"""The arithmetic of parts, whole numbers, bounds and times, on seeded random arrays."""

import numpy as np
import pytest

from css_core import InputError
from css_core.quantities.bounds import capped
from css_core.quantities.curve import hilbert_positions
from css_core.quantities.parts import fitted_parts, proportional_fit
from css_core.quantities.rounding import rounded
from css_core.quantities.times import totals_by_time

seeded = pytest.mark.parametrize("seed", range(12))


def by(index, values):
    total = np.zeros((index.max() + 1, *values.shape[1:]))
    np.add.at(total, index, values)
    return total


def lattice(side):
    return np.indices((side, side)).reshape(2, -1).T.astype(float)


def test_the_curve_visits_every_cell_and_moves_one_step_at_a_time():
    xy = lattice(32)
    position = hilbert_positions(xy * 250 + 5e6, 250)
    assert sorted(position) == list(range(1024))
    assert (np.abs(np.diff(xy[np.argsort(position)], axis=0)).sum(axis=1) == 1).all()


@seeded
def test_rounding_keeps_zones_and_holds_every_place_within_one(seed):
    random = np.random.default_rng(seed)
    zone, place = random.integers(0, 9, 400), random.integers(0, 90, 400)
    values = random.gamma(0.3, size=(400, 1 + seed % 4)) * (random.random((400, 1)) > 0.2)
    totals = random.integers(-20 * (seed % 2), 10 ** (1 + seed), (9, values.shape[1]))
    values *= (totals / by(zone, values))[zone]
    found = rounded(values, zone=zone, place=place, along=place, seed=seed)
    assert (found == np.rint(found)).all()
    assert (by(zone, found) == totals).all()
    assert (found[values == 0] == 0).all()
    miss = found - values
    for own in (miss, by(place, miss), by(place, miss).sum(axis=1)):
        assert np.abs(own).max() < 1


def test_rounding_is_right_on_average_and_follows_its_seed():
    values = np.array([[0.1, 0.5], [0.2, 1.25], [0.7, 0.0], [2.0, 0.25], [0.9, 0.4], [0.1, 0.6]])
    copies = 4000
    copy = np.repeat(np.arange(copies), 6)
    layout = {
        "zone": 2 * copy + np.tile([0, 0, 0, 0, 1, 1], copies),
        "place": 4 * copy + np.tile([0, 1, 2, 3, 0, 1], copies),
        "along": np.arange(6 * copies),
    }
    many = np.tile(values, (copies, 1))
    found = rounded(many, **layout, seed=0)
    assert found.reshape(copies, 6, 2).mean(axis=0) == pytest.approx(values, abs=0.03)
    assert (found == rounded(many, **layout, seed=0)).all()
    assert (found != rounded(many, **layout, seed=1)).any()


@seeded
def test_rounding_spreads_a_thin_population_evenly(seed):
    xy = lattice(64)
    values = np.full((4096, 1), 200 / 4096)
    along = hilbert_positions(xy, 1.0)
    zone, place = np.zeros(4096, int), np.arange(4096)
    found = rounded(values, zone=zone, place=place, along=along, seed=seed)
    blocks = found.reshape(4, 16, 4, 16).sum(axis=(1, 3))
    # Independent coins would miss a block's 12.5 by 3.5 on average.
    assert np.abs(blocks - 12.5).max() < 2


@seeded
def test_a_proportional_fit_is_exact_on_both_margins(seed):
    random = np.random.default_rng(seed)
    zone = np.arange(300) % 7
    start = random.gamma(0.1, size=(300, 4)) * (random.random((300, 4)) > 0.5)
    rows = random.gamma(0.3, size=300) * (random.random(300) > 0.2) * 10.0 ** (2 * seed - 10)
    shares = random.dirichlet([0.2] * 4, 7) * (random.random((7, 4)) > [0, 0.3, 0.3, 0.3])
    columns = shares / shares.sum(axis=1, keepdims=True) * by(zone, rows)[:, None]
    found = proportional_fit(start, rows, columns, zone)
    assert found.min() >= 0
    assert np.abs(found.sum(axis=1) - rows).max() < 1e-12 * rows.max()
    assert np.abs(by(zone, found) - columns).max() < 1e-12 * columns.max()
    assert (found[(columns == 0)[zone]] == 0).all()


def test_a_proportional_fit_keeps_the_odds_ratios():
    start = np.array([[1.0, 2.0], [3.0, 4.0]])
    found = proportional_fit(start, np.array([5.0, 5.0]), np.array([[3.0, 7.0]]), np.zeros(2, int))
    assert found[0, 0] * found[1, 1] / (found[0, 1] * found[1, 0]) == pytest.approx(4 / 6)


def fit_one_zone(parts, total, known=(True, True), total_known=True, short=False):
    return fitted_parts(
        np.array(parts, float),
        np.array(total, float),
        np.zeros(len(total), int),
        known=np.array([known]),
        total_known=np.array([total_known]),
        short=np.array([short]),
    )


def test_parts_that_fit_under_their_total_stay_as_they_are():
    parts, _ = fit_one_zone([[1, 2], [3, 1]], [9, 5], short=True)
    assert parts == pytest.approx(np.array([[1, 2], [3, 1]]))


def test_what_is_unknown_gives_way_to_what_is_known():
    parts, total = fit_one_zone([[1, 9], [3, 9]], [5, 5], known=(True, False))
    assert parts.sum(axis=0) == pytest.approx([4, 6])
    parts, total = fit_one_zone([[1, 2], [3, 4]], [1, 1], total_known=False)
    assert total == pytest.approx([3, 7])
    assert parts == pytest.approx(np.array([[1, 2], [3, 4]]))


@seeded
def test_capped_rates_keep_each_mean_and_their_order(seed):
    random = np.random.default_rng(seed)
    zone = np.arange(600) % 6
    mass = random.gamma(0.5, size=600) + 1e-12
    means = np.array([5, 60, 90, 98, 99.999, 100])
    rates = random.gamma(8, size=600)
    rates *= (means * by(zone, mass) / by(zone, rates * mass))[zone]
    found = capped(rates, mass, zone, maximum=100, keeps=np.ones(6, bool))
    assert rates.max() > 100 >= found.max()
    assert found.min() >= 0
    assert by(zone, found * mass) / by(zone, mass) == pytest.approx(means, rel=1e-12)
    assert (found[zone == 0] == rates[zone == 0]).all()
    order = np.lexsort((rates, zone))
    assert np.diff(found[order].reshape(6, -1)).min() > -1e-12


def test_a_capped_slope_has_no_kink():
    rates = np.linspace(60, 120, 601)
    found = capped(rates, np.ones(601), np.zeros(601, int), maximum=100, keeps=np.array([True]))
    # A plain cut would bend by the whole slope of 0.1 in one step.
    assert np.abs(np.diff(found, 2)).max() < 0.001


def test_rows_become_zones_by_times():
    times, totals = totals_by_time([1, 0, 1], ["2011", "2010", "2010"], [6, 1, 3], count=3)
    assert times.tolist() == ["2010", "2011"]
    np.testing.assert_array_equal(totals, [[1, np.nan], [3, 6], [np.nan, np.nan]])


@pytest.mark.parametrize(
    ("zone", "time", "words"),
    [([0, 0], [1, 1], "same time"), ([0, 1], [1, np.nan], "a time"), ([0, -1], [1, 2], "zone")],
)
def test_rows_that_cannot_be_placed_are_refused(zone, time, words):
    with pytest.raises(InputError, match=words):
        totals_by_time(zone, time, [1, 2])
