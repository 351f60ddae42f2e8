"""Products by way of scipy, which is the way that they go inside Debian's QGIS."""

import numpy as np
import pytest

from css_core import Grid, Zones, constrained_smoothing, products
from tests.core.cases import apart, smooth_noise, squares

LAYOUTS = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "strided": lambda own: np.repeat(own, 2, axis=-1)[..., ::2],
    "single": lambda own: own.astype(np.float32),
}


def take_scipy(monkeypatch, taken=True):
    monkeypatch.setattr(products, "_scipy_is_faster", lambda: taken)


@pytest.mark.parametrize(
    "shapes",
    [((3, 5), (5, 4)), ((5,), (5, 4)), ((3, 5), (5,)), ((1, 5), (5, 1)), ((3, 0), (0, 4))],
    ids=str,
)
def test_every_layout_gives_the_product(shapes, monkeypatch):
    take_scipy(monkeypatch)
    generator = np.random.default_rng(0)
    # Small whole numbers make every sum exact.
    left, right = (generator.integers(-9, 10, shape) for shape in shapes)
    for first in LAYOUTS.values():
        for second in LAYOUTS.values():
            given = first(left.astype(float)), second(right.astype(float))
            found = products.product(*given)
            assert found.tolist() == (left @ right).tolist()
            assert found.dtype == np.result_type(*given)
            assert found.flags.c_contiguous


def test_a_map_with_classes_and_its_interval_are_the_same_either_way(monkeypatch):
    cover = np.argmax([smooth_noise((60, 60), 2, seed) for seed in range(3)], axis=0).ravel()
    layer = np.exp(smooth_noise((60, 60), 3, 5)).ravel()
    covariates = np.column_stack([cover == 0, cover == 1, layer])
    truth = np.array([30.0, 5.0, 1.0])[cover] * np.exp(smooth_noise((60, 60), 8, 6) / 3).ravel()
    found = []
    for taken in (False, True):
        take_scipy(monkeypatch, taken)
        zones = Zones.from_labels(Grid(np.ones((60, 60), bool)), squares((60, 60), 6))
        result = constrained_smoothing(zones, zones.totals_of(truth + layer), covariates)
        found.append([result.values, *result.interval()])
    assert all(apart(*pair) < 1e-6 for pair in zip(*found))
