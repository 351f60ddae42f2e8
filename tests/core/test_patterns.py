from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.data import helsinki, planted
from css_core import InputError, activity_patterns, fourier_smoothing
from css_core.patterns.treelets import aligned, treelet_basis
from css_core.progress import silent
from tests.core.cases import texts


def test_the_basis_is_orthonormal_and_reconstructs():
    data = np.random.default_rng(0).normal(size=(50, 20)).cumsum(axis=1)
    data[:, 4] = 1
    basis = treelet_basis(np.cov(data.T))
    assert basis @ basis.T == pytest.approx(np.identity(20), abs=1e-12)
    assert data @ basis.T @ basis == pytest.approx(data)


def test_a_case_worked_on_paper():
    # Variables 0 and 1 merge first, into a sum of variance 9 and covariance 2√2 with variable 2.
    # The matrix [[9, 2√2], [2√2, 2]] has the leading vector (2√2, 1) / 3.
    basis = treelet_basis(np.array([[5, 4, 2], [4, 5, 2], [2, 2, 2]]))
    root = np.sqrt(2)
    assert basis == pytest.approx(
        np.array(
            [
                [2 / 3, 2 / 3, 1 / 3],
                [-1 / root, 1 / root, 0],
                [-1 / 3 / root, -1 / 3 / root, 2 * root / 3],
            ]
        )
    )


def test_alignment_undoes_order_and_sign():
    random = np.random.default_rng(0)
    basis = np.linalg.qr(random.normal(size=(8, 8)))[0]
    bases = np.array(
        [basis] + [random.permutation(basis) * random.choice([-1, 1], (8, 1)) for _ in range(6)]
    )
    assert aligned(bases, 0, silent)[0] == pytest.approx(basis)


@pytest.mark.parametrize("seed", range(3))
def test_planted_profiles_are_found_with_better_maps_than_plain_treelets(seed):
    xy, series, profiles, scores = planted(60, 48, noise=2.0, seed=seed)

    def errors(found):
        match = np.corrcoef(profiles.T, found.basis.T)[:3, 3:]
        best = np.abs(match).argmax(axis=1)
        signed = found.scores[:, best] * np.sign(match[range(3), best])
        return np.abs(match).max(axis=1), np.std(signed - scores, axis=0)

    bagged = activity_patterns(xy, series, 3, replicates=30)
    correlation, error = errors(bagged)
    assert correlation.min() >= 0.9
    assert (error < 0.6 * errors(activity_patterns(xy, series, 3, bagging=False))[1]).all()
    assert min(bagged.nuclei_tried) < bagged.nuclei < max(bagged.nuclei_tried)
    assert bagged.basis.T @ bagged.basis == pytest.approx(np.identity(3))


def test_a_seed_repeats_on_any_executor():
    xy, series, _, _ = planted(20, 24)
    first = activity_patterns(xy, series, 2, 40, 10, seed=3).scores
    with ThreadPoolExecutor(3) as pool:
        assert np.array_equal(
            activity_patterns(xy, series, 2, 40, 10, seed=3, executor=pool).scores, first
        )
    assert not np.allclose(activity_patterns(xy, series, 2, 40, 10, seed=4).scores, first)


def test_helsinki_sets_working_hours_against_the_rest(data):
    grid, hours = helsinki()
    found = activity_patterns(grid.centres, hours, 3, replicates=20)
    working = np.isin(np.arange(72), np.arange(8, 17))
    match = [np.corrcoef(working, profile)[0, 1] for profile in found.basis.T[1:]]
    best = 1 + int(np.argmax(match))
    assert max(match) > 0.9
    central_station = (385_800, 6_672_300)
    assert np.hypot(*(grid.centres[found.scores[:, best].argmax()] - central_station)) < 3000


def test_gaps_constant_sites_and_empty_sites():
    xy, series, _, _ = planted(20, 24)
    series[0], series[1, 3:6], series[2] = np.nan, np.nan, 5.0
    found = activity_patterns(xy, series, 2, 40, 5)
    assert np.isnan(found.scores[0]).all() and np.isfinite(found.scores[1:]).all()
    assert "no data" in texts(found) and "bridged" in texts(found)


@pytest.mark.parametrize(
    ("shape", "options", "cause"),
    [
        ((3, 9), {}, "3 site"),
        ((30, 1), {}, "1 time"),
        ((30, 3), {}, "4 components"),
        ((30, 9), {"nuclei": 31}, "from 2 to 30"),
    ],
)
def test_too_little_data_is_refused(shape, options, cause):
    random = np.random.default_rng(0)
    with pytest.raises(InputError, match=cause):
        activity_patterns(random.random((shape[0], 2)), random.random(shape), **options)


def test_identical_series_are_refused():
    with pytest.raises(InputError, match="same series"):
        activity_patterns(np.random.default_rng(0).random((30, 2)), np.full((30, 9), 0.1))


def test_fourier_smoothing_on_uneven_times_with_bad_readings():
    random = np.random.default_rng(0)
    times = np.sort(random.uniform(0, 96, 300)).round()

    def signal(at):
        return 9 + 3 * np.sin(2 * np.pi * at / 24) + np.cos(2 * np.pi * 3 * at / 24)

    series = signal(times) + random.normal(0, 0.05, (40, 300))
    series[random.random(series.shape) < 0.1] = np.nan
    series[random.random(series.shape) < 0.1] = -99
    found = fourier_smoothing(series, times, period=24, points=48)
    assert found.harmonics == 3
    assert found.spectrum[:3] == pytest.approx([3, 0, 1], abs=0.02)
    assert np.abs(found.values - signal(found.times)).max() < 0.05
