"""Parts, whole numbers, bounds and signs through every estimator, on seeded random jobs."""

from functools import partial

import numpy as np
import pytest

from css_core import (
    Grid,
    InputError,
    KernelStream,
    Region,
    Zones,
    constrained_smoothing,
    kernel_regression,
    patched_estimation,
    spline_smoothing,
    tiled_smoothing,
)

KEEPING = [patched_estimation, constrained_smoothing, kernel_regression]
keeping = pytest.mark.parametrize("method", KEEPING)
every = pytest.mark.parametrize("method", [*KEEPING, spline_smoothing])
seeded = pytest.mark.parametrize("seed", range(2))
close = partial(np.testing.assert_allclose, rtol=1e-9, atol=1e-9)


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def boxes(xs, ys):
    return [box(w, s, e, n) for w, e in zip(xs, xs[1:]) for s, n in zip(ys, ys[1:])]


class Job:
    """Twelve zones whose borders cut through cells, with weights that leave some cells empty."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        xs = [0, *(np.arange(1, 4) * 5 + random.uniform(-2, 2, 3)), 20]
        self.shapes = boxes(xs, [0, *(np.arange(1, 3) * 5 + random.uniform(-2, 2, 2)), 15])
        self.grid = Grid.over(self.shapes, 1.0)
        self.zones = Zones.from_polygons(self.grid, self.shapes)
        self.weights = random.gamma(2, size=300) * (random.random(300) > 0.2)
        self.targets = boxes([0, 3.3, 9.1, 14.6, 20], [0, 4.2, 8.8, 15])

    def votes(self, short):
        """Three parties and the turnout."""
        parts = np.floor(self.random.gamma(0.5, 80, (12, 4)))
        parts[:, 3] *= short
        return np.column_stack([parts[:, :3], parts.sum(axis=1)])

    def rates(self):
        return self.random.permutation([0, 3, 20, 45, 60, 80, 90, 95, 98, 99, 99.9, 100])


def nested():
    shapes = [box(0, 0, 12, 10), box(2.5, 2.5, 6.5, 6.5), box(12, 0, 20, 10)]
    return Zones.from_polygons(Grid.over(shapes, 1.0), shapes)


def crossing():
    shapes = [*boxes([0, 10, 20], [0, 10]), *boxes([0, 20], [0, 5, 10])]
    return Zones.from_polygons(Grid.over(shapes, 1.0), shapes)


def is_whole(values):
    return (values == np.rint(values)).all()


@every
@pytest.mark.parametrize("short", [False, True])
def test_parts_add_up_to_the_map_that_their_total_gets_alone(method, short):
    job = Job(int(short))
    totals = job.votes(short)
    result = method(job.zones, totals, weights=job.weights, total_field=-1)
    alone = method(job.zones, totals[:, 3], weights=job.weights).values
    close(result.values[:, 3], alone)
    assert result.values.min() >= 0
    assert (result.values[job.weights == 0] == 0).all()
    for values in (result.values, result.on_targets(job.targets).values):
        remainder = values[:, 3] - values[:, :3].sum(axis=1)
        assert remainder.min() > -1e-9
        assert (remainder.max() > 1e-9) == short
    if method in KEEPING:
        close(result.zone_values, totals)


def test_a_missing_part_gets_the_rest_and_a_missing_total_follows_its_parts():
    job = Job(2)
    truth = job.votes(short=False)
    totals = truth.copy()
    totals[4, 1] = totals[7, 3] = np.nan
    totals[9] = np.nan
    result = constrained_smoothing(job.zones, totals, total_field=3)
    close(result.values[:, :3].sum(axis=1), result.values[:, 3])
    close(np.delete(result.zone_values, 9, axis=0), np.delete(truth, 9, axis=0))


def test_an_interval_holds_each_part_and_stays_under_that_of_the_total():
    job = Job(3)
    result = constrained_smoothing(job.zones, job.votes(True), total_field=3, whole_numbers=True)
    lower, upper = result.interval()
    assert (lower <= result.values).all() and (result.values <= upper).all()
    assert is_whole(lower) and is_whole(upper)
    assert (upper[:, :3] <= upper[:, 3:]).all()


@every
@seeded
def test_whole_numbers_keep_totals_and_parts_on_cells_and_targets(method, seed):
    job = Job(seed)
    totals = job.votes(short=False)
    options = {"weights": job.weights, "total_field": 3}
    exact = method(job.zones, totals, **options)
    whole = method(job.zones, totals, **options, whole_numbers=True, seed=seed)
    on_targets = [own.on_targets(job.targets).values for own in (whole, exact)]
    for found, estimate in [(whole.values, exact.values), on_targets]:
        assert is_whole(found) and found.min() >= 0
        assert np.abs(found - estimate).max() < 1
        assert (found[:, :3].sum(axis=1) == found[:, 3]).all()
        assert found[:, 3].sum() == totals[:, 3].sum()
    if method in KEEPING:
        assert (whole.zone_values == totals).all()
        assert (whole.on_targets(job.shapes).values == totals).all()
        assert (on_targets[0].sum(axis=0) == totals.sum(axis=0)).all()


def test_whole_numbers_follow_the_seed_and_not_the_other_fields():
    job = Job(4)
    totals = job.votes(short=True)
    first, other = (
        patched_estimation(job.zones, totals, whole_numbers=True, seed=seed) for seed in (1, 2)
    )
    alone = patched_estimation(job.zones, totals[:, 2], whole_numbers=True, seed=1)
    assert (first.values[:, 2] == alone.values).all()
    assert (first.values != other.values).any()


def test_whole_numbers_leave_what_is_unknown_blank():
    zones = Zones.from_labels(Grid(np.ones((1, 9))), [[0] * 3 + [1] * 3 + [2] * 3])
    totals = [[2, 2, 4], [np.nan, 1, 5], [1, 1, np.nan]]
    result = patched_estimation(zones, totals, total_field=2, whole_numbers=True)
    np.testing.assert_array_equal(result.values.reshape(3, 3, 3).sum(axis=1), totals)


@keeping
@seeded
def test_bounded_rates_keep_each_weighted_mean(method, seed):
    job = Job(seed)
    rates, people = job.rates(), job.random.uniform(50, 5000, 12)
    options = {"weights": job.weights + 0.1, "quantity": "mean", "denominator": people}
    result = method(job.zones, rates, **options, maximum=100)
    assert result.values.min() >= 0 and result.values.max() <= 100
    close(result.zone_values, rates)
    close(result.on_targets(job.shapes).values, rates, atol=1e-6)
    assert not result.warnings


@pytest.mark.parametrize("method", [constrained_smoothing, spline_smoothing, kernel_regression])
def test_a_map_that_passes_100_names_the_maximum_and_obeys_it(method):
    job = Job(5)
    rates = job.rates()
    free = method(job.zones, rates, quantity="mean")
    (warning,) = free.warnings
    assert free.values.max() > 100 and "MAXIMUM" in str(warning)
    bounded = method(job.zones, rates, quantity="mean", maximum=100)
    assert bounded.values.min() >= 0 and bounded.values.max() <= 100
    assert not method(job.zones, 2 * rates, quantity="mean").warnings


def test_intervals_of_rates_stay_within_bounds():
    job = Job(6)
    rates = job.rates()
    result = constrained_smoothing(job.zones, rates, quantity="mean", maximum=100)
    found = result.on_targets(job.targets, 0.9)
    on_cells = (*result.interval(), result.values)
    for lower, upper, values in (on_cells, (found.lower, found.upper, found.values)):
        assert lower.min() >= 0 and upper.max() == 100
        assert (lower <= values + 1e-9).all() and (values <= upper + 1e-9).all()
        assert (upper - lower).mean() > 1


def test_a_maximum_that_is_never_reached_changes_nothing():
    job = Job(7)
    free = partial(constrained_smoothing, job.zones, job.rates(), quantity="mean")
    assert (free(maximum=1000).values == free().values).all()


def test_rates_that_look_like_counts_get_a_warning():
    rates = [[3, 3.5, 3], [40, 40, 400], [7, 7, 7]]
    result = patched_estimation(nested(), rates[:1] * 3, quantity="mean", denominator=[90, 50, 9])
    assert "rates of 0, 2 are all whole" in str(result.warnings[0])
    job = Job(0)
    above = patched_estimation(job.zones, np.arange(12), quantity="mean", denominator=[5] * 12)
    assert not above.warnings


@every
@seeded
def test_signed_totals_are_kept(method, seed):
    job = Job(seed)
    totals = np.rint(job.random.normal(0, 100, 12))
    result = method(job.zones, totals, weights=job.weights, quantity="signed")
    assert result.values.min() < 0 < result.values.max()
    assert (result.values[job.weights == 0] == 0).all()
    close(result.values.sum(), totals.sum())
    close(result.on_targets(job.targets).values.sum(), totals.sum())
    if method in KEEPING:
        close(result.zone_values, totals)
        whole = method(job.zones, totals, quantity="signed", whole_numbers=True)
        assert is_whole(whole.values) and (whole.zone_values == totals).all()


def test_a_signed_slope_passes_smoothly_through_zero():
    labels = np.tile(np.arange(56) // 8, (8, 1))
    zones = Zones.from_labels(Grid(np.ones((8, 56))), labels)
    truth = np.tile(np.arange(56) - 27.5, 8)
    result = constrained_smoothing(zones, zones.totals_of(truth), quantity="signed")
    middle = np.abs(truth) < 12
    assert np.abs(result.values - truth)[middle].max() < 0.5
    lower, upper = result.interval()
    assert (lower < result.values).all() and (result.values < upper).all()
    found = result.on_targets([box(22, -8, 26, 0)], 0.9)
    assert found.lower < found.values < found.upper and found.upper < 0


def test_stations_on_one_mast_share_a_signed_total():
    zones = Zones.from_stations(Grid(np.ones((6, 6))), [(1, -1), (1, -1), (5, -5)])
    close(patched_estimation(zones, [-99, 40, 12], quantity="signed").zone_values, [-99, 40, 12])


def test_a_signed_stream_resumes(tmp_path):
    job = Job(8)
    series = job.random.normal(0, 100, (3, 12))
    stream = KernelStream(job.zones, quantity="signed")
    stream.update(series[0])
    stream.save(tmp_path / "state.npz")
    resumed = KernelStream.load(tmp_path / "state.npz", job.zones)
    for own in (stream, resumed):
        own.update(series[1])
        close(own.predict().zone_values, series[1])
    close(resumed.predict().values, stream.predict().values)


@keeping
def test_nested_zones_take_every_option(method):
    votes = np.array([[70, 50, 130], [60, 5, 66], [3, 20, 30]])
    result = method(nested(), votes, total_field=2, whole_numbers=True)
    assert (result.zone_values == votes).all()
    assert (result.values[:, :2].sum(axis=1) <= result.values[:, 2]).all()
    close(method(nested(), [5, 900, -3], quantity="signed").zone_values, [5, 900, -3], atol=1e-6)


@keeping
@pytest.mark.parametrize(
    ("zones", "rates"), [(nested, [90, 30, 10]), (crossing, [90, 45, 90, 45])], ids=["in", "across"]
)
def test_overlapping_zones_keep_their_means_under_a_maximum(method, zones, rates):
    result = method(zones(), np.array(rates) * 1.0, quantity="mean", maximum=99.5)
    assert result.values.min() >= 0 and result.values.max() <= 99.5
    close(result.zone_values, rates, rtol=1e-7)


@pytest.mark.parametrize(
    ("zones", "totals", "options", "words"),
    [
        (nested, [[9, 9, 20], [1, 1, 2], [8, 3, 10]], {"total_field": 2}, "their total, 2, in 2"),
        (nested, [[9, 10], [1, 5], [1, 2]], {"total_field": 1}, "their total, 1, in 0"),
        (nested, [9, 2.5, 1], {"whole_numbers": True}, "not whole, such as 2.5, in 1"),
        (nested, [9, 101, 1], {"quantity": "mean", "maximum": 100}, "maximum of 100, in 1"),
        (nested, [99, 9, 1], {"quantity": "mean", "maximum": 100}, "kept under the maximum"),
        (crossing, [99, 41, 99, 41], {"quantity": "mean", "maximum": 100}, "kept under the max"),
        (nested, [9, 2, 1], {"maximum": 100}, "goes with rates"),
        (nested, [9, 2, 1], {"quantity": "mean", "whole_numbers": True}, "go with totals"),
        (nested, [[2, 9]] * 3, {"quantity": "signed", "total_field": 1}, "not signed"),
        (nested, [[2, 9]] * 3, {"total_field": 2}, "one of the fields"),
        (nested, [9, -2, 1], {}, "signed totals"),
        (nested, [9, -2, -9999], {"quantity": "signed"}, "usual code"),
        (crossing, [4, 6, 5, 5], {"whole_numbers": True}, "these cross"),
        (crossing, [[1, 4], [2, 6], [1, 5], [2, 5]], {"total_field": 1}, "these cross"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_solve(zones, totals, options, words):
    with pytest.raises(InputError, match=words):
        constrained_smoothing(zones(), totals, **options, progress=pytest.fail)


def in_tiles(totals, **options):
    """Sixty-four zones in several tiles: fields x rows x columns by layer, and the result."""
    edges = np.linspace(0, 60, 9)
    layers = {}
    result = tiled_smoothing(
        Region.from_polygons(boxes(edges, edges), cell_size=1),
        totals,
        lambda row, column, block: layers.update(block),
        tile_cells=1200,
        **options,
    )
    assert result.tiles > 1
    close(result.zone_values, totals)
    return layers, result


def test_tiles_take_parts_bounds_and_signs():
    random = np.random.default_rng(0)
    parts = random.gamma(1, 50, (64, 2))
    (a, b, total) = in_tiles(np.column_stack([parts, parts.sum(axis=1)]), total_field=2)[0][
        "values"
    ]
    close(a + b, total)

    rates = np.minimum(random.uniform(0, 130, 64), 100)
    layers, result = in_tiles(rates, quantity="mean", maximum=100, interval=0.9)
    assert layers["lower"].min() >= 0 and layers["upper"].max() == layers["values"].max() == 100
    assert not result.warnings
    assert "MAXIMUM" in str(in_tiles(rates, quantity="mean")[1].warnings[0])

    signed = random.normal(0, 100, 64)
    layers, result = in_tiles(signed, quantity="signed", interval=0.9, targets=[box(0, 0, 60, 60)])
    close([layers["values"].sum(), result.targets.values[0]], signed.sum())
    assert (layers["lower"] <= layers["values"]).all()
    assert (layers["values"] <= layers["upper"]).all()
