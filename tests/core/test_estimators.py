import numpy as np
import pytest
from scipy import sparse

from css_core import (
    Grid,
    InputError,
    Zones,
    constrained_smoothing,
    indicators,
    kernel_regression,
    patched_estimation,
)
from css_core.defaults import MODELS
from css_core.estimators.constrained import ConstrainedSettings, smooth
from css_core.faces import data_of
from css_core.job.preparing import prepare
from css_core.progress import silent
from css_core.solvers import smoother
from tests.core.cases import ESTIMATORS, KEEPING, apart, box, smooth_noise, squares, texts, town


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("max_iterations", [1, 500])
def test_totals_hold_and_nothing_is_negative_however_early_it_stops(model, max_iterations):
    case = town()
    totals = case.totals * (np.arange(40) % 5 > 0) * (1 + 200 * (np.arange(40) == 7))
    result = constrained_smoothing(case.zones(), totals, model=model, max_iterations=max_iterations)
    assert np.bincount(case.labels, result.values) == pytest.approx(totals, rel=1e-12, abs=0)
    assert result.values.min() == 0
    assert result.converged == (max_iterations > 1) == ("stopped" not in texts(result))


@pytest.mark.parametrize("model", MODELS)
def test_osqp_solves_the_same_problem(model):
    case = town()
    covariate = case.truth * np.exp(smooth_noise((1600,), 1, 5))
    ours, theirs = (
        constrained_smoothing(case.zones(), case.totals, covariate, model, solver)
        for solver in ("admm", "osqp")
    )
    assert theirs.converged
    assert apart(ours.values, theirs.values) < 0.005
    assert case.misplaced(ours.values) < 0.9 * case.misplaced(
        patched_estimation(case.zones(), case.totals).values
    )


@pytest.mark.parametrize(("model", "power"), [("pycnophylactic", 1), ("additive", 2)])
def test_the_named_models_match_finite_differences(model, power):
    """The same problem with a node in each cell, solved densely where no bound is reached."""
    labels = squares((30, 30), 6).ravel()
    totals = np.bincount(labels, 10 + smooth_noise((30, 30), 3).ravel())
    step = sparse.diags([-1.0, 1.0], [0, 1], (29, 30))
    laplacian = sparse.kronsum(step.T @ step, step.T @ step).toarray()
    rows = (labels == np.arange(25)[:, None]).astype(float)
    system = np.block(
        [[np.linalg.matrix_power(laplacian, power), rows.T], [rows, np.zeros((25, 25))]]
    )
    exact = np.linalg.solve(system, np.append(np.zeros(900), totals))[:900]
    zones = Zones.from_labels(Grid(np.ones((30, 30), bool)), labels.reshape(30, 30))
    found = constrained_smoothing(zones, totals, model=model, tolerance=1e-6).values
    assert np.std(found - exact) < 0.05 * np.std(exact - totals[labels] / 36) + 0.01


def test_conjugate_gradients_agree_with_the_factorisation(monkeypatch):
    case = town(80, 100)
    covariate = smooth_noise((6400,), 2)
    direct = [
        constrained_smoothing(case.zones(), case.totals, covariate, model).values
        for model in MODELS[:2]
    ]
    monkeypatch.setattr(smoother, "_DIRECT_NODES", 0)
    monkeypatch.setattr(smoother, "_DIRECT_NODES_BRIEFLY", 0)
    monkeypatch.setattr(smoother, "_MOSTLY_HELD", 2)
    for model, expected in zip(MODELS, direct):
        assert (
            apart(
                constrained_smoothing(case.zones(), case.totals, covariate, model).values, expected
            )
            < 2e-3
        )


def test_a_field_solved_by_conjugate_gradients_does_not_depend_on_the_others(monkeypatch):
    case = town(80, 100)
    factored = constrained_smoothing(case.zones(), case.totals).values
    monkeypatch.setattr(smoother, "_DIRECT_NODES_BRIEFLY", 0)
    monkeypatch.setattr(smoother, "_MOSTLY_HELD", 2)
    alone = constrained_smoothing(case.zones(), case.totals).values
    fields = np.column_stack([case.totals, case.totals[::-1], 3 * case.totals + 1])
    assert 0 < apart(alone, factored) < 2e-3
    assert apart(constrained_smoothing(case.zones(), fields).values[:, 0], alone) < 1e-9


def test_a_graded_mesh_costs_little():
    case = town(160, 30)
    job = prepare(data_of(case.zones()), case.totals)
    graded, fine = (
        smooth(job, ConstrainedSettings(across=across), silent).amounts[:, 0] for across in (4, 1e6)
    )
    assert case.misplaced(graded) < 1.02 * case.misplaced(fine)


@pytest.mark.parametrize("estimate", [*ESTIMATORS, kernel_regression])
@pytest.mark.parametrize("level", [0.0, 3.0])
def test_a_constant_stays_constant(estimate, level):
    case = town()
    assert estimate(case.zones(), level * np.bincount(case.labels)).values == pytest.approx(
        level, rel=1e-8
    )


@pytest.mark.parametrize("estimate", [*ESTIMATORS, kernel_regression])
def test_fields_do_not_affect_each_other(estimate):
    case = town()
    totals = np.column_stack(
        [case.totals, case.totals[::-1] * 1e9, 0 * case.totals, case.totals**2]
    )
    totals[3, 3] = np.nan
    together = estimate(case.zones(), totals).values
    for column in range(4):
        assert together[:, column] == pytest.approx(
            estimate(case.zones(), totals[:, column]).values, rel=1e-5, nan_ok=True
        )


@pytest.mark.parametrize("estimate", ESTIMATORS)
@pytest.mark.parametrize("slant", [0, 1])
def test_nothing_crosses_a_river_one_cell_wide(estimate, slant):
    row, column = np.indices((256, 256))
    across = column - 128 + slant * (row - 128)
    grid = Grid(across != 0)
    labels = np.unique(2 * squares(grid.shape, 128) + (across > 0), return_inverse=True)[1].reshape(
        grid.shape
    )
    truth = np.where(across > 0, 100.0, 1.0)[grid.mask]
    zones = Zones.from_labels(grid, labels)
    assert estimate(zones, zones.totals_of(truth)).values == pytest.approx(truth, rel=2e-3)


@pytest.mark.parametrize(("gap", "barrier"), [(0.001, False), (0.3, True), (1.2, True)])
def test_a_gap_between_polygons_is_a_barrier_unless_it_is_a_hairline(gap, barrier):
    banks = [box(0, 0, 9.9, 10), box(9.9 + gap, 0, 20, 10)]
    grid = Grid.over(banks, 1.0)
    west = grid.to_array(constrained_smoothing(Zones.from_polygons(grid, banks), [99, 990]).values)[
        :, :9
    ]
    assert (np.ptp(west) < 0.01) == barrier


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", ["admm", "osqp"])
def test_an_island_gets_its_share_and_one_with_no_data_nothing(model, solver):
    labels = np.full((10, 36), -1)
    labels[:, :30] = np.arange(30) // 10
    labels[2:4, 32], labels[8, 35] = 2, 3
    grid = Grid(labels >= 0)
    array = grid.to_array(
        constrained_smoothing(
            Zones.from_labels(grid, labels), [100, 2000, 510, np.nan], None, model, solver
        ).values
    )
    assert array[2:4, 32] == pytest.approx(5, rel=1e-3)
    assert np.isnan(array[8, 35])


@pytest.mark.parametrize(
    ("model", "link"),
    [
        ("additive", lambda w: 2 + 3 * w),
        ("auto", lambda w: 2 + 3 * w),
        ("auto", np.exp),
        ("auto", lambda w: w),
    ],
)
def test_a_covariate_that_explains_everything_is_recovered(model, link):
    covariate = np.random.default_rng(0).gamma(2, 0.5, 3600).clip(0, 3)
    zones = Zones.from_labels(Grid(np.ones((60, 60), bool)), squares((60, 60), 6))
    result = constrained_smoothing(zones, zones.totals_of(link(covariate)), covariate, model)
    assert apart(result.values, link(covariate)) < 0.04
    assert result.effects[0][0].estimate > 10 * result.effects[0][0].standard_error
    if model == "additive":
        assert result.effects[0][0].estimate == pytest.approx(3, rel=1e-3)


@pytest.mark.parametrize("estimate", [*KEEPING, kernel_regression])
def test_categories_sharpen_the_map_and_noise_does_no_harm(estimate):
    case = town(60, 100)
    park = smooth_noise((60, 60), 2, 9).ravel() > 0.5
    truth, zones = case.truth * np.where(park, 0.1, 1), case.zones()
    table, names = indicators(np.where(park, "park", "town").tolist())
    noise = np.random.default_rng(1).random((3600, 6))
    plain, helped, noisy = (
        apart(estimate(zones, zones.totals_of(truth), w).values, truth)
        for w in (None, table, noise)
    )
    assert names == ["park"]
    assert helped < 0.8 * plain
    assert noisy < 1.02 * plain


def test_positions_count_only_where_stations_follow_the_density():
    from benchmarks.data import with_stations

    case = town(80, 200)
    anywhere = with_stations(case.grid, case.truth, 200, chance=np.ones(6400))
    pulls = [
        constrained_smoothing(own.zones(), own.totals).models[0].station_pull
        for own in (case, anywhere)
    ]
    assert pulls[0] > 0 == pulls[1]


@pytest.mark.parametrize("estimate", [*KEEPING, kernel_regression])
@pytest.mark.parametrize("sign", [1, -1])
def test_means_are_kept(estimate, sign):
    case = town()
    means, weights = (
        sign * (case.totals / np.bincount(case.labels)),
        np.random.default_rng(0).random(1600),
    )
    values = estimate(case.zones(), means, weights=weights, quantity="mean").values
    assert np.bincount(case.labels, values * weights) / np.bincount(
        case.labels, weights
    ) == pytest.approx(means)


def test_a_rate_is_kept_over_its_denominator():
    case = town()
    zones, rates = case.zones(), np.random.default_rng(0).uniform(2, 12, 40)
    people = constrained_smoothing(zones, case.totals).values
    values = constrained_smoothing(zones, rates, quantity="mean", denominator=case.totals).values
    assert np.bincount(case.labels, values * people) == pytest.approx(rates * case.totals)


@pytest.mark.parametrize("estimate", [*KEEPING, kernel_regression])
def test_overlapping_zones_each_count_all_inside_them(estimate):
    grid, truth = Grid(np.ones((24, 24), bool), 1, (0, 24)), np.exp(smooth_noise((24, 24), 3))
    spans = (
        [np.s_[k : k + 6, :] for k in range(0, 24, 6)]
        + [np.s_[:, k : k + 4] for k in range(0, 24, 4)]
        + [np.s_[:, :], np.s_[1:3, 1:3]]
    )
    shapes = [
        box(c.start or 0, 24 - (r.stop or 24), c.stop or 24, 24 - (r.start or 0)) for r, c in spans
    ]
    totals = [truth[span].sum() for span in spans]
    array = grid.to_array(estimate(Zones.from_polygons(grid, shapes), totals).values)
    assert [array[span].sum() for span in spans] == pytest.approx(totals, rel=1e-10)
    assert array.min() >= 0
    if estimate in KEEPING:
        one_set = estimate(Zones.from_polygons(grid, shapes[:4]), totals[:4]).values
        assert apart(array, truth) < apart(grid.to_array(one_set), truth)


def test_contradicting_zones_are_named():
    zones = Zones.from_polygons(
        Grid.over([box(0, 0, 9, 4)], 1), [box(0, 0, 4, 4), box(5, 0, 9, 4), box(1, 1, 2, 2)]
    )
    with pytest.raises(
        InputError, match=r"contradict each other: (2 cannot agree with 0|0 cannot agree with 2)\."
    ):
        constrained_smoothing(zones, [10, 3, 11])


def test_intervals_are_seeded_and_narrower_on_larger_targets():
    case = town(60, 60)
    result = constrained_smoothing(case.zones(), case.totals)
    (lower, upper), (inner, _) = result.interval(0.9), result.interval(0.5)
    assert (
        (lower >= 0).all()
        and (lower <= inner).all()
        and (inner <= result.values).all()
        and (result.values <= upper).all()
    )
    assert np.mean((lower <= case.truth) & (case.truth <= upper)) > 0.84
    assert np.array_equal(constrained_smoothing(case.zones(), case.totals).interval(0.9)[0], lower)
    targets = [box(0, 0, 600, 600), box(0, 0, 300, 300), box(0, 0, 50, 50)]
    found = result.on_targets(targets, 0.9)
    assert not np.array_equal(result.on_targets(targets, 0.9, seed=1).lower, found.lower)
    widths = (found.upper - found.lower) / found.values
    assert widths[0] < 1e-5 < widths[1] < widths[2]


@pytest.mark.parametrize("estimate", [*ESTIMATORS, kernel_regression])
def test_progress_reaches_the_caller_and_can_cancel(estimate):
    case, seen = town(), []
    estimate(case.zones(), case.totals, progress=seen.append)
    assert min(seen) >= 0 and 0.85 < max(seen) <= 1

    def cancel(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        estimate(case.zones(), case.totals, progress=cancel)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"totals": [1, -2]}, "negative"),
        ({"totals": [1, np.inf]}, "infinite"),
        ({"totals": [1, 2, 3]}, "shape"),
        ({"totals": ["a", "b"]}, "numbers"),
        ({"totals": [np.nan, np.nan]}, "no value"),
        ({"covariates": np.ones((3, 1))}, "shape"),
        ({"weights": [1, -1]}, "negative"),
        ({"model": "best"}, "one of: auto"),
        ({"solver": "magic"}, "one of: admm"),
        ({"tolerance": 0}, "above 0"),
        ({"denominator": [1, 1]}, "rates"),
        ({"quantity": "mean", "denominator": [1, -1]}, "denominator"),
    ],
)
def test_bad_arguments_raise_a_value_error_that_names_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        constrained_smoothing(
            Zones.from_labels(Grid([[1, 1]]), [[0, 1]]), **{"totals": [1, 2], **arguments}
        )
