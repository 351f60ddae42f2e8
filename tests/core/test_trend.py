"""Strong covariates, inhabited zones, and the intervals of sparse amounts."""

import numpy as np
import pytest
from scipy import ndimage, sparse, stats

from benchmarks.covariates import interval_figures
from benchmarks.stress import planted_land, rezoned, thinned, with_noisy_truth
from css_core import (
    Grid,
    KernelStream,
    Zones,
    compare_methods,
    constrained_smoothing,
    kernel_regression,
    patched_estimation,
)
from css_core.estimators.dasymetric import regression_dasymetric
from css_core.model.evidence import Whitener
from css_core.model.rates.likelihood import NOISES, PRIORS, KnownZones, TotalsLikelihood
from css_core.model.rates.sampler import draw_rates
from css_core.model.rates.terms import TrendTerms
from css_core.model.scatter import Scatter, one_count
from css_core.progress import silent
from tests.core.cases import apart, box, smooth_noise, squares, town

DENSITIES = np.array([100.0, 10.0, 0.0, 1.0])


@pytest.fixture(scope="module")
def land():
    """Zones, the shares of four classes, and a truth with one density in each class."""
    suits = [smooth_noise((180, 180), 4, seed) + 0.5 * seed for seed in range(4)]
    cover = np.argmax(suits, axis=0).reshape(60, 3, 60, 3)
    shares = np.column_stack([(cover == code).mean(axis=(1, 3)).ravel() for code in range(4)])
    zones = Zones.from_labels(Grid(np.ones((60, 60), bool)), squares((60, 60), 10))
    return zones, shares, shares @ DENSITIES


@pytest.fixture(scope="module")
def sparse_case():
    return rezoned(planted_land(8, 0.01, 0.1, seed=7, side=60), 30, 1)[0]


def streamed(zones, totals, covariates):
    stream = KernelStream(zones, covariates=covariates)
    stream.update(totals)
    return stream.predict()


@pytest.mark.parametrize(
    "estimate",
    [constrained_smoothing, patched_estimation, kernel_regression, streamed, regression_dasymetric],
)
def test_the_density_of_each_class_is_recovered(land, estimate):
    zones, shares, truth = land
    table = shares[:, [0, 1, 3]] if estimate is regression_dasymetric else shares
    assert apart(estimate(zones, zones.totals_of(truth), table).values, truth) < 0.05


def test_effects_give_each_class_its_share_of_the_amount(land):
    zones, shares, truth = land
    effects = constrained_smoothing(zones, zones.totals_of(truth), shares).effects[0]
    expected = shares.sum(axis=0) * DENSITIES / truth.sum()
    assert [effect.share for effect in effects] == pytest.approx(expected[:3], abs=0.03)
    assert effects[0].estimate > 5 * effects[0].standard_error


def test_the_class_that_is_dropped_as_collinear_can_hold_the_most(land):
    zones, shares, truth = land
    found = constrained_smoothing(zones, zones.totals_of(truth), 100 * shares[:, ::-1])
    assert apart(found.values, truth) < 0.05


def test_fields_with_and_without_a_trend_do_not_affect_each_other(land):
    zones, shares, truth = land
    smooth = np.exp(smooth_noise((60, 60), 8, 9)).ravel()
    totals = zones.totals_of(np.column_stack([smooth, truth, 0 * truth, shares[:, 1]]))
    totals[5, 1] = np.nan
    together = constrained_smoothing(zones, totals, shares)
    has_trend = [any(effect.share for effect in own) for own in together.effects[1:]]
    assert has_trend == [True, False, True]
    plain = constrained_smoothing(zones, totals[:, 0]).values
    assert apart(together.values[:, 0], smooth) < 1.1 * apart(plain, smooth)
    for field, own in enumerate(totals.T):
        alone = constrained_smoothing(zones, own, shares).values
        assert together.values[:, field] == pytest.approx(alone, rel=1e-5)
    assert np.isfinite(together.interval()).all()


def test_gaps_weights_and_signed_covariates_beside_classes(land):
    zones, shares, truth = land
    table = np.column_stack([shares, smooth_noise((3600,), 1)])
    table[::97] = np.nan
    weights = np.arange(3600) % 7 > 0
    totals = zones.totals_of(truth * weights)
    result = constrained_smoothing(zones, totals, table, weights=weights)
    assert apart(result.values, truth * weights) < 0.1
    assert not result.values[~weights].any() and not result.interval()[1][~weights].any()
    assert result.max_zone_error < 1e-12


@pytest.mark.parametrize("estimate", [constrained_smoothing, patched_estimation])
def test_overlapping_zones_use_the_trend(land, estimate):
    _, shares, truth = land
    rows = [box(0, y, 60, y + 5) for y in range(0, 60, 5)]
    columns = [box(x, 0, x + 5, 60) for x in range(0, 60, 5)]
    zones = Zones.from_polygons(Grid(np.ones((60, 60), bool), 1, (0, 60)), rows + columns)
    result = estimate(zones, zones.totals_of(truth), shares)
    assert result.max_zone_error < 1e-9
    assert apart(result.values, truth) < 0.15
    assert np.isfinite(result.interval()).all()


def test_classes_do_not_change_what_a_mean_is_taken_over(land):
    zones, shares, truth = land
    means = zones.totals_of(truth) / 100
    values = constrained_smoothing(zones, means, shares, quantity="mean").values
    assert zones.totals_of(values) / 100 == pytest.approx(means)


def test_a_noisy_copy_of_the_truth_does_as_well_as_weights(sparse_case):
    case = with_noisy_truth(sparse_case)
    weighted = constrained_smoothing(case.zones(), case.totals, weights=case.covariates[:, 0])
    learnt = constrained_smoothing(case.zones(), case.totals, case.covariates)
    assert case.misplaced(learnt.values) < 1.1 * case.misplaced(weighted.values)


def test_scattered_houses_that_hold_everything_are_taken_at_their_word():
    case, random = town(60, 60), np.random.default_rng(3)
    houses = thinned(case, 600).truth
    truth = houses * random.lognormal(0, 0.3, 3600)
    found = constrained_smoothing(case.zones(), np.bincount(case.labels, truth), houses)
    assert apart(found.values, truth) < 1.5 * apart(houses, truth)


def test_a_few_landmarks_are_not_taken_at_their_word():
    case = town(60, 60)
    landmarks = thinned(case, 600).truth
    plain, marked = (constrained_smoothing(case.zones(), case.totals, w) for w in (None, landmarks))
    assert case.misplaced(marked.values) < 1.1 * case.misplaced(plain.values)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_units_change_neither_the_map_nor_its_intervals(sparse_case, factor):
    case = thinned(sparse_case, 300)
    first, second = (
        constrained_smoothing(case.zones(), case.totals * own, case.covariates)
        for own in (1, factor)
    )
    assert apart(second.values / factor, first.values) < 1e-6
    for scaled, end in zip(second.interval(), first.interval()):
        assert scaled / factor == pytest.approx(end, rel=1e-5)


def test_intervals_hold_sparse_counts(sparse_case):
    case = sparse_case
    lower, upper = constrained_smoothing(case.zones(), case.totals, case.covariates).interval()
    held, not_empty, _, score = interval_figures(case.truth, lower, upper)
    assert held > 0.9 and not_empty > 0.5
    assert score < 0.7 * interval_figures(case.truth, 0 * lower, 0 * upper)[3]
    assert (upper[case.totals[case.labels] > 0] > 0).all()


@pytest.mark.parametrize("estimate", [constrained_smoothing, kernel_regression])
def test_a_town_does_not_empty_its_district(estimate):
    labels = np.zeros((101, 101), int)
    labels[50, 50] = 1
    grid = Grid(np.ones(labels.shape, bool))
    result = estimate(Zones.from_labels(grid, labels), [20_000, 20_000])
    array = grid.to_array(result.values)
    assert array.min() > 0.05 * 20_000 / 101**2 and result.interval()[1].min() > 0
    assert array[50, 52] > array[50, 60] > array[50, 90]


def test_no_boundary_shows_round_a_zone_that_stands_out():
    labels = squares((120, 120), 20)
    totals = np.random.default_rng(0).lognormal(0, 1, 36)
    grid = Grid(np.ones(labels.shape, bool))
    values = constrained_smoothing(Zones.from_labels(grid, labels), totals).values
    steps = np.abs(np.diff(np.log(grid.to_array(values)))).mean(axis=0)
    assert steps[19::20].mean() < 1.5 * steps[18:-1:20].mean()


def test_compare_methods_has_the_regression_baseline(land):
    zones, shares, truth = land
    scores = compare_methods(zones.cells, truth, zones, shares[:, [0, 1, 3]]).scores
    assert {score.method: score.misplaced for score in scores}["dasymetric"] < 0.01


def test_classes_are_told_from_counts_and_lengths(land):
    _, shares, _ = land
    random = np.random.default_rng(0)
    others = [random.poisson(0.3, 3600), random.gamma(1, 80, 3600), random.random(3600)]
    terms = TrendTerms.of(np.column_stack([*others, shares[:, :3], random.normal(size=3600)]), 30)
    assert terms.covariate.tolist() == [-1, 0, 1, 2, 3, 4, 5, -1]
    assert terms.layer.tolist() == [False, True, True, True, False, False, False, False]
    assert terms.landmarks[1] > 0.7 and not terms.landmarks[2:].any()


def _independent(totals):
    """Zones that differ only by noise."""
    contrasts = np.linalg.svd(np.ones((1, len(totals))))[2][1:]
    return KnownZones(totals, [Whitener(contrasts, 0.0)] * len(PRIORS))


def test_regressors_add_to_the_covariance():
    regressors = np.random.default_rng(0).normal(size=(9, 2))
    zones = _independent(np.ones(9))
    contrasts = zones.whiteners[3].matrix
    found = zones.allowing(regressors, 0.5).whiteners[3]
    whitener, determinant = found.matrix, found.log_determinant
    covariance = np.identity(9) + 0.25 * 1.2 * regressors @ regressors.T
    assert whitener @ covariance @ whitener.T == pytest.approx(np.identity(8), abs=1e-10)
    assert determinant == pytest.approx(np.linalg.slogdet(contrasts @ covariance @ contrasts.T)[1])


def test_the_sampler_matches_numerical_integration():
    random = np.random.default_rng(1)
    extents = random.gamma(1, 1, (12, 2))
    likelihood = TotalsLikelihood(
        [_independent(extents @ [0.7, 0.3] * random.lognormal(0, 0.4, 12))]
    )
    # Both rates are in use with a prior chance of 1/5, and their log ratio has a variance of 8.
    logs = np.linspace(-12, 12, 481)
    first = np.append(1 / (1 + np.exp(-logs)), [0.0, 1.0])
    prior = np.append(0.2 * stats.norm.pdf(logs, 0, np.sqrt(8)) * 0.05, [0.4, 0.4])
    expected = np.column_stack([first, 1 - first]) @ extents.T
    chance = prior * sum(np.exp(likelihood.scores(expected, noise)) for noise in NOISES)
    drawn = draw_rates(
        likelihood, extents, usual=np.ones(2), rivals=np.zeros(2), progress=silent
    ).rates[:, 0]
    assert drawn.mean() == pytest.approx(chance @ first / chance.sum(), abs=0.04)


def test_counts_are_recognised_in_any_unit():
    counts = np.array([0, 41, 110, 294, 20_187, 77, 1234.0])
    for unit in (1e-9, 1.0, 0.37, 1e12):
        assert one_count(counts * unit) == pytest.approx(unit)
    large = np.random.default_rng(0).integers(50_000, 900_000, 12)
    assert one_count(large * 1e-9) == pytest.approx(1e-9)
    assert one_count(np.random.default_rng(0).lognormal(0, 1, 30)) == 0
    assert one_count(np.array([20_000.0, 20_000.0])) == 0


def test_pure_counts_give_targets_the_binomial_variance():
    scatter = Scatter(0.0, 0.0, 0.0, zone_area=4.0, level=1.0, class_share=0.0, count=1.0)
    amounts = np.array([10.0, 20, 30, 40])
    shares = sparse.csr_matrix([[1.0, 1, 0, 0], [1, 1, 1, 1]])
    found = scatter.of_targets(
        amounts, shares, area=np.ones(4), zone=np.zeros(4, int), known=np.array([True])
    )
    assert found == pytest.approx([stats.binom.var(100, 0.3), 0], abs=1e-9)


def test_an_island_with_no_total_adds_nothing_to_intervals(land):
    _, shares, truth = land
    mask = np.ones((60, 60), bool)
    mask[:, 49] = False
    labels = np.where(np.arange(60) < 50, squares((60, 60), 10), 5)
    zones = Zones.from_labels(Grid(mask, 1, (0, 60)), labels)
    totals = zones.totals_of(truth[mask.ravel()])
    totals[5] = np.nan
    result = constrained_smoothing(zones, totals, shares[mask.ravel()])
    blank = np.isnan(result.values)
    assert blank.sum() == 600
    assert all(np.array_equal(np.isnan(end), blank) for end in result.interval())
    found = result.on_targets([box(44, 3, 49, 27), box(44, 3, 57, 27)], 0.9)
    assert found.lower[0] < found.upper[0] == pytest.approx(found.upper[1])


@pytest.mark.parametrize("gaps", [False, True])
def test_blurs_on_coarser_lattices_keep_the_gain(gaps, monkeypatch):
    mask = np.hypot(*(np.indices((250, 250)) - 120)) < 125
    case, fine = town(250, 80, mask=mask), smooth_noise((2, 250, 250), (0, 1, 1), 5)
    near = ndimage.gaussian_filter(fine[0], 7)
    truth = np.exp(near / near.std())[mask]
    totals, covariates = np.bincount(case.labels, truth), fine[:, mask].T
    covariates[5000:6500, 1] = np.nan if gaps else 0

    def misplaced(*given):
        return apart(constrained_smoothing(case.zones(), totals, *given).values, truth)

    exact = misplaced(covariates)
    monkeypatch.setattr("css_core.model.covariates._MANY_CELLS", 0)
    assert exact != misplaced(covariates) < exact + 0.1 * (misplaced() - exact)
