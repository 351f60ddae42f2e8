from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from css_core import Grid, InputError, KernelStream, Zones, kernel_ensemble, kernel_regression
from css_core.kernel import state
from css_core.kernel.dictionary import Dictionary
from css_core.kernel.vicinities import gaussian_overlap
from tests.core.cases import apart, town


def gaussian_points(centre, spread):
    """Gauss-Hermite points and weights for a Gaussian."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    xx, xy, yy = spread
    points = (
        np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2)
        @ np.linalg.cholesky([[xx, xy], [xy, yy]]).T
    )
    return points + centre, np.outer(weights, weights).ravel() / (2 * np.pi)


def test_the_closed_forms_match_numerical_integration():
    first, second, offset = (
        np.array([1.2, 0.5, 0.8]),
        np.array([0.4, -0.3, 2.0]),
        np.array([1.5, -0.7]),
    )
    (a, weight_a), (b, weight_b) = gaussian_points(offset, first), gaussian_points(0, second)
    one = weight_a @ np.exp(-(a**2).sum(axis=1) / (2 * 1.7**2))
    two = weight_a @ np.exp(-cdist(a, b, "sqeuclidean") / (2 * 1.7**2)) @ weight_b
    assert gaussian_overlap(offset, first, 1.7) == pytest.approx(one, rel=1e-8)
    assert gaussian_overlap(offset, first + second, 1.7) == pytest.approx(two, rel=1e-8)


def test_the_batch_answer_is_area_to_point_kriging():
    case, weights = town(20, 12), np.random.default_rng(0).uniform(0.2, 1, 400)
    mean = (case.labels == np.arange(12)[:, None]) * weights
    density, mean = case.totals / mean.sum(axis=1), mean / mean.sum(axis=1, keepdims=True)
    cross = mean @ np.exp(-cdist(case.grid.centres, case.grid.centres) / 60)
    system = np.block([[cross @ mean.T, np.ones((12, 1))], [np.ones(12), 0]])
    right = np.vstack([cross, np.ones(400)])
    kriging = np.linalg.solve(system, right)
    variance = np.linalg.solve(system, np.append(density, 0))[:12] @ density / 11
    result = kernel_regression(
        case.zones(), case.totals, None, 60, raw=True, standard_error=True, weights=weights
    )
    assert result.values == pytest.approx(weights * (density @ kriging[:12]), rel=1e-6)
    assert result.standard_error == pytest.approx(
        weights * np.sqrt(variance * (1 - (kriging * right).sum(axis=0))), rel=1e-5
    )


def test_the_raw_answer_keeps_totals_on_a_map_too_large_to_integrate_densely():
    case = town(120, 60)
    values = kernel_regression(case.zones(), case.totals, raw=True).values
    assert np.bincount(case.labels, values) == pytest.approx(case.totals, rel=1e-6)


@pytest.mark.parametrize(
    "options", [{}, {"kernel": "gaussian"}, {"kernel": "matern"}, {"vicinity": "soft"}]
)
def test_every_kernel_beats_patches_and_streams_to_its_batch_answer(options):
    case = town()
    batch = kernel_regression(case.zones(), case.totals, **options)
    assert case.misplaced(batch.values) < 0.8 * case.misplaced(
        (case.totals / np.bincount(case.labels))[case.labels]
    )
    assert np.bincount(case.labels, batch.values) == pytest.approx(case.totals, rel=1e-12)
    stream = KernelStream(case.zones(), batch.bandwidth, forgetting=1, **options)
    for factor in (0.5, 1.7, 0.8):
        stream.update(factor * case.totals)
    raw = kernel_regression(
        case.zones(), case.totals, None, batch.bandwidth, raw=True, **options
    ).values
    assert stream.predict(raw=True).values == pytest.approx(raw, abs=1e-6 * raw.max())


def test_shards_and_the_ensemble_agree_with_one_model():
    case = town(60, 150)
    whole = kernel_regression(case.zones(), case.totals, None, 100).values
    series = case.totals[:, None] * np.array([0.5, 1.5, 0.8, 1.2, 1])
    with ThreadPoolExecutor(2) as pool:
        assert (
            apart(
                kernel_regression(
                    case.zones(), case.totals, None, 100, shards=4, executor=pool
                ).values,
                whole,
            )
            < 0.01
        )
        assert (
            apart(kernel_ensemble(case.zones(), series, 3, 100, executor=pool).values, whole) < 1e-6
        )


def test_a_capped_dictionary_keeps_its_factor_true():
    random = np.random.default_rng(0)
    gram, dictionary = (
        np.exp(-cdist(*[np.sort(random.random((60, 2)), axis=0)] * 2) / 0.3),
        Dictionary(),
    )
    for zone in [*range(60)] * 2:
        dictionary.learn(zone, 7.0, 1.0, lambda own, others: gram[own, others], 1e-8, 12)
    own = gram[np.ix_(dictionary.members, dictionary.members)]
    assert len(dictionary.members) == 12 < dictionary.members.max()
    assert dictionary.factor.T @ dictionary.factor == pytest.approx(own)
    assert dictionary.inverse_diagonal == pytest.approx(np.diag(np.linalg.inv(own)))
    assert dictionary.estimate()[1] == pytest.approx(7.0)
    assert dictionary.information.sum() == pytest.approx(120)


def test_forgetting_follows_a_change_and_outlasts_a_silent_station():
    case = town()
    stream = KernelStream(case.zones(), 80, forgetting=0.5)
    stream.update(case.totals * 50)
    for _ in range(1200):
        stream.update(case.totals[1:], np.arange(1, 40))
    unknown = np.append(np.nan, case.totals[1:])
    assert (
        apart(stream.predict().values, kernel_regression(case.zones(), unknown, None, 80).values)
        < 1e-4
    )


def test_late_and_repeated_samples():
    case = town()
    tidy, messy = KernelStream(case.zones(), 80), KernelStream(case.zones(), 80)
    tidy.update(case.totals, time=1)
    tidy.update(2 * case.totals[1:], np.arange(1, 40), time=2)
    messy.update(case.totals[1:], np.arange(1, 40), time=1)
    messy.update(2 * case.totals[1:], np.arange(1, 40), time=2)
    assert messy.update(case.totals, time=1) == 1
    assert messy.predict().values == pytest.approx(tidy.predict().values)
    with pytest.raises(InputError, match="two different values for one time: 3"):
        messy.update([1, 2], [3, 3])


@pytest.mark.parametrize("size", [15, 100])
def test_a_resumed_stream_equals_an_unbroken_one(tmp_path, size):
    case = town()
    series = case.totals * np.random.default_rng(0).lognormal(0, 0.3, (6, 40))
    unbroken, resumed = (
        KernelStream(case.zones(), dictionary_size=size, covariates=case.truth) for _ in range(2)
    )
    for totals in series:
        unbroken.update(totals)
        resumed.update(totals)
        resumed.save(tmp_path / "state.npz")
        resumed = KernelStream.load(tmp_path / "state.npz", case.zones())
    assert resumed.predict().values == pytest.approx(unbroken.predict().values, rel=1e-10)


def test_a_state_of_format_1_still_opens():
    zones = Zones.from_labels(Grid(np.ones((1, 6), bool)), [[0, 0, 1, 1, 2, 2]])
    stream = KernelStream.load(Path(__file__).with_name("stream_format_1.npz"), zones)
    assert (stream.time, stream.bandwidth) == (2, 3)
    assert stream.predict().zone_values == pytest.approx([2, 8, 4])
    # Two times, of which the first has half the weight.
    assert stream.predict(raw=True).zone_values == pytest.approx([2, 7, 5])


def test_a_bad_state_is_refused_and_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    case, path = town(), tmp_path / "state.npz"
    stream = KernelStream(case.zones(), 80)
    stream.update(case.totals)
    stream.save(path)
    good = path.read_bytes()
    with pytest.raises(InputError, match="other zones"):
        KernelStream.load(path, town(seed=1).zones())
    for bad in (b"", b"hello", good[:-100], good[:2000] + bytes(50) + good[2050:]):
        (tmp_path / "bad.npz").write_bytes(bad)
        with pytest.raises(InputError, match="damaged"):
            KernelStream.load(tmp_path / "bad.npz", case.zones())
    monkeypatch.setattr(state, "FORMAT_VERSION", 0)
    with pytest.raises(InputError, match="newer version"):
        KernelStream.load(path, case.zones())

    def full(_):
        raise OSError("disk full")

    monkeypatch.setattr(state.os, "fsync", full)
    with pytest.raises(OSError, match="disk full"):
        stream.save(path)
    assert path.read_bytes() == good
    assert sorted(own.name for own in tmp_path.iterdir()) == ["bad.npz", "state.npz"]
