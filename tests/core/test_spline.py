import numpy as np
import pytest
from scipy.spatial import Delaunay
from skfem import Basis, ElementTriP1, MeshTri
from skfem.models.poisson import laplace

from benchmarks.data import table
from css_core import Grid, Zones, patched_estimation, spline_smoothing
from css_core.faces import data_of
from css_core.fem import regression
from css_core.fem.elements import Elements
from css_core.fem.mesh import graded_mesh
from css_core.fem.regression import SplineRegression
from css_core.space.barriers import touching
from tests.core.cases import apart, town


def holding(nodes, triangles, xy):
    """The triangle in which each point has no negative barycentric coordinate."""
    corners = np.dstack([nodes[triangles], np.ones(triangles.shape)])
    weights = np.column_stack([xy, np.ones(len(xy))]) @ np.linalg.inv(corners)
    return weights.min(axis=2).argmax(axis=0)


def test_the_linear_stiffness_is_that_of_scikit_fem():
    nodes = np.random.default_rng(0).random((80, 2))
    triangles = Delaunay(nodes).simplices
    expected = laplace.assemble(Basis(MeshTri(nodes.T, triangles.T), ElementTriP1()))
    found = Elements(nodes, triangles).stiffness
    np.testing.assert_allclose(found.toarray(), expected.toarray(), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("case", ["a_p1", "b_p1_covariates", "c_p2", "c_p2_covariates"])
def test_the_engine_matches_fdapde(data, case):
    def read(name):
        return table(f"ssr_reference/{case}/{name}.csv")

    nodes, seen = read("nodes"), read("observations")
    elements = Elements(nodes, read("triangles").astype(int), 2 if "p2" in case else 1)
    spline = SplineRegression(
        elements,
        elements.probe(holding(nodes, read("triangles").astype(int), seen[:, :2]), *seen[:, :2].T),
        seen[:, 3:],
    )
    for (smoothing, edf, gcv, _, *beta), coefficients, fitted in zip(
        read("summary"), read("coefficients").T, read("fitted").T
    ):
        fit = spline.fit(seen[:, 2:3], smoothing)
        assert fit.coefficients[: len(nodes), 0] == pytest.approx(coefficients, abs=1e-7)
        assert fit.fitted[:, 0] == pytest.approx(fitted, abs=1e-7)
        assert fit.beta[:, 0] == pytest.approx(beta, rel=1e-7)
        assert spline.gcv(seen[:, 2], smoothing) == pytest.approx((edf, gcv), rel=1e-7)


@pytest.mark.parametrize(("order", "rate"), [(1, 2), (2, 3)])
def test_the_error_falls_at_the_elements_order(order, rate):
    grid = Grid(np.ones((64, 64), bool))
    flat, x, y = data_of(grid).sites(np.arange(grid.size))
    wave, smoothing = np.cos(np.pi * x / 64) * np.cos(np.pi * y / 32), 100.0
    # A cosine is an eigenfunction of the Laplacian, so the spline only damps it.
    exact = wave / (1 + smoothing * (5 * (np.pi / 64) ** 2) ** 2)
    errors = []
    for level in (3, 2):
        mesh = graded_mesh(grid.mask, touching(grid.mask), np.full(grid.shape, level))
        elements = Elements(mesh.nodes, mesh.triangles, order)
        spline = SplineRegression(elements, elements.probe(mesh.locate(flat, x, y), x, y))
        errors.append(np.linalg.norm(spline.fit(wave[:, None], smoothing).fitted[:, 0] - exact))
    assert np.log2(errors[0] / errors[1]) > rate - 0.3


def readings(count=300):
    random = np.random.default_rng(0)
    grid = Grid(np.ones((50, 50), bool), 1, (0, 50))
    truth, covariate = np.sin(grid.centres[:, 0] / 8) - 3, random.normal(size=grid.size)
    cell = random.choice(grid.size, count, replace=False)
    values = (truth + 2 * covariate)[cell] + random.normal(0, 0.3, count)
    return Zones.from_stations(grid, grid.centres[cell]), values, covariate, truth + 2 * covariate


@pytest.mark.parametrize("order", [1, 2])
def test_gcv_removes_noise_and_finds_the_covariate(order):
    zones, values, covariate, truth = readings()
    result = spline_smoothing(zones, values, covariate, fit_to="measurements", order=order)
    (effect,) = result.effects[0]
    assert np.std(result.values - truth) < 0.12
    assert effect.estimate == pytest.approx(2, abs=3 * effect.standard_error)
    assert effect.standard_error == pytest.approx(0.3 / np.sqrt(300), rel=0.3)
    again = spline_smoothing(
        zones, values, covariate, result.smoothing, fit_to="measurements", order=order
    )
    assert again.values == pytest.approx(result.values)


def test_readings_at_one_position_are_averaged_not_added():
    zones = Zones.from_stations(Grid(np.ones((5, 5), bool)), [[2, -2], [2, -2]])
    result = spline_smoothing(zones, [-1, 7], fit_to="measurements")
    assert result.values == pytest.approx(3)
    assert not result.warnings


def test_the_probed_gcv_agrees_with_the_exact_one(monkeypatch):
    zones, values, covariate, _ = readings()
    exact = spline_smoothing(zones, values, covariate, fit_to="measurements")
    monkeypatch.setattr(regression, "_EXACT_GCV", 10)
    probed = spline_smoothing(zones, values, covariate, fit_to="measurements")
    assert np.std(probed.values - exact.values) < 0.03


def test_smoothing_runs_from_patched_to_flat():
    case = town()
    zones = case.zones()
    rough, usual, flat = (
        spline_smoothing(zones, case.totals, smoothing=s).values for s in (1e-6, None, 1e12)
    )
    patched = patched_estimation(zones, case.totals).values
    assert apart(rough, patched) < 0.01
    assert case.misplaced(usual) < case.misplaced(patched)
    assert flat == pytest.approx(case.truth.mean(), rel=1e-4)
