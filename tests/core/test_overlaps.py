"""Zones that overlap: the solver, and the two readings of their totals."""

import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

from css_core import (
    Grid,
    InputError,
    Region,
    Zones,
    constrained_smoothing,
    kernel_regression,
    patched_estimation,
)
from css_core.solvers.qp import Program
from css_core.solvers.separable import Separable
from tests.core.cases import ESTIMATORS, KEEPING, apart, box, smooth_noise, texts
from tests.core.test_tiles import tiled

GRID = Grid(np.ones((24, 24), bool), 1, (0, 24))
WEST, EAST = box(0, 0, 13, 24), box(12, 0, 24, 24)


def lattice(side, start=0.0, grown=0.0, end=24):
    edges = np.arange(-start, end, side)
    return [
        box(x, y, x + side + grown, y + side + grown).clip(0, end) for x in edges for y in edges
    ]


def random_layers(seed):
    """Three sets of boundaries, and their totals of a truth that has empty land."""
    random = np.random.default_rng(seed)
    shapes = [own for side in (24, *random.uniform(3, 9, 2)) for own in lattice(side, seed % 3)]
    noise = smooth_noise((24, 24), 2, seed).ravel()
    zones = Zones.from_polygons(GRID, shapes)
    return zones, zones.totals_of(np.exp(2 * noise) * (noise > -0.7) * 10.0 ** (3 * (seed % 7) - 9))


@pytest.mark.parametrize("seed", range(5))
def test_both_methods_find_what_osqp_finds(seed):
    random = np.random.default_rng(seed)
    rows = sparse.csr_matrix(random.random((12, 60)) < 0.2, dtype=float)
    rows = sparse.vstack([rows, rows[0] + rows[1]], format="csr")
    inside = random.random(60)
    most = np.where(random.random(60) < 0.3, inside + 0.1, np.inf)
    curvature, cost, right = 10 ** random.uniform(-1, 1, 60), random.normal(0, 3, 60), rows @ inside
    wanted = Program(
        None,
        sparse.diags(curvature),
        cost,
        sparse.vstack([rows, sparse.identity(60)]),
        np.append(right, np.zeros(60)),
        np.append(right, most),
        1e-10,
    ).solve()
    assert (wanted < 1e-8).any() and (wanted > most - 1e-8).any()
    program = Separable(curvature, cost, rows, right, most)
    assert program.by_newton(np.zeros(13))[0] == pytest.approx(wanted, abs=1e-5)
    assert program.from_inside()[0] == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_map_is_the_one_that_osqp_gives(seed):
    zones, totals = random_layers(seed)
    own, reference = (constrained_smoothing(zones, totals, solver=s) for s in ("admm", "osqp"))
    assert apart(own.values, reference.values) < 0.005


@pytest.mark.parametrize("estimate", [*ESTIMATORS, kernel_regression])
@pytest.mark.parametrize("seed", range(4))
def test_every_total_is_kept_without_osqp(estimate, seed, monkeypatch):
    monkeypatch.setitem(sys.modules, "osqp", None)
    zones, totals = random_layers(seed)
    result = estimate(zones, totals)
    assert result.values.min() >= 0
    assert result.values.sum() == pytest.approx(totals[: 4 if seed % 3 else 1].sum(), rel=1e-9)
    assert estimate not in (*KEEPING, kernel_regression) or result.max_zone_error < 1e-9


@pytest.mark.parametrize("excess", [1e-4, 0.5])
def test_parts_that_miss_their_whole_are_refused(excess):
    zones = Zones.from_polygons(GRID, [*lattice(12), *lattice(24)])
    with pytest.raises(InputError, match="4 cannot agree with 0, 1, 2, 3"):
        patched_estimation(zones, [1, 2, 3, 4, 10 + 10 * excess])


@pytest.mark.parametrize(
    ("shapes", "reading"),
    [
        ([WEST, EAST], "separate amounts"),
        (lattice(6, grown=0.4), "separate amounts"),
        ([box(0, 0, 14, 14), box(10, 10, 24, 24)], "separate amounts"),
        ([WEST, box(2, 2, 4, 4)], "all that lies inside"),
        ([WEST, box(10, 2, 13.5, 4)], "all that lies inside"),
        ([WEST, WEST], "all that lies inside"),
        ([*lattice(12)[:4], box(8, 8, 16, 16)], "all that lies inside"),
    ],
)
def test_the_reading_follows_the_cause(shapes, reading):
    zones = Zones.from_polygons(GRID, shapes)
    assert reading in texts(patched_estimation(zones, zones.totals_of(np.ones(576))))


def test_an_area_that_leaves_a_zone_only_its_overlap_does_not_nest_it():
    zones = Zones.from_polygons(Grid.over([WEST], 1), [WEST, EAST])
    assert patched_estimation(zones, [100, 3]).values.sum() == pytest.approx(103)


def test_separate_amounts_divide_the_shared_land():
    result = patched_estimation(Zones.from_polygons(GRID, [WEST, EAST]), [600, 276])
    # The zones have 12.5 and 11.5 columns of 24 cells.
    assert GRID.to_array(result.values)[0, 11:14] == pytest.approx([2, 1.5, 1])
    assert result.on_targets([WEST, EAST]).values == pytest.approx([612, 300])
    assert "2 zones overlap: 0, 1." in texts(result)
    assert "add up to 876, and the map holds 876." in texts(result)


def test_rates_are_averaged_on_shared_land():
    result = patched_estimation(Zones.from_polygons(GRID, [WEST, EAST]), [4, -2], quantity="mean")
    assert GRID.to_array(result.values)[0, 11:14] == pytest.approx([4, 1, -2])
    assert "averaged" in texts(result)


def test_the_packages_in_the_install_hint_are_all_that_osqp_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "osqp", None)
    with pytest.raises(ImportError) as caught:
        constrained_smoothing(Zones.from_polygons(GRID, [WEST]), [1], solver="osqp")
    (named,) = set(re.findall(r"--no-deps (osqp.*)", str(caught.value)))
    script = (
        "import sys, numpy, scipy.sparse; before = set(sys.modules); import osqp; "
        "print(*{name.split('.')[0] for name, module in sys.modules.items() "
        "if name not in before and '-packages' in str(getattr(module, '__file__', ''))})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "osqp" in loaded and loaded - {"numpy", "scipy"} <= set(named.split())


def test_the_reading_can_be_chosen():
    zones = Zones.from_polygons(GRID, [WEST, EAST], overlaps="inside")
    array = GRID.to_array(constrained_smoothing(zones, [600, 276]).values)
    assert [array[:, :13].sum(), array[:, 12:].sum()] == pytest.approx([600, 276], rel=1e-9)
    zones = Zones.from_polygons(GRID, [WEST, WEST], overlaps="separate")
    assert np.nansum(constrained_smoothing(zones, [600, 276]).values) == pytest.approx(876)
    with pytest.raises(InputError, match="one of: detect, inside, separate"):
        Zones.from_polygons(GRID, [WEST], overlaps="add")


def test_wards_with_slivers_agree_with_their_city():
    totals = np.arange(1.0, 17)
    zones = Zones.from_polygons(GRID, [*lattice(6, grown=0.3), *lattice(24)])
    result = constrained_smoothing(zones, [*totals, totals.sum()])
    assert result.values.sum() == pytest.approx(136, rel=1e-9)
    assert result.max_zone_error < 1e-9


@pytest.mark.parametrize("overlaps", ["detect", "separate"])
def test_separate_amounts_in_tiles(overlaps):
    shapes = lattice(30, grown=2.5, end=300) + [box(5, 5, 9, 9)] * (overlaps == "separate")
    totals = np.random.default_rng(0).uniform(50, 100, len(shapes))
    zones = Zones.from_polygons(Grid.over(shapes, 1), shapes, overlaps=overlaps)
    result, found = tiled(Region.from_polygons(shapes, 1, overlaps=overlaps), totals)
    assert result.tiles > 3
    assert found["values"].sum() == pytest.approx(totals.sum(), rel=1e-12)
    assert apart(found["values"].ravel(), constrained_smoothing(zones, totals).values) < 0.02
    assert texts(result).count(f"{len(shapes)} zones overlap") == 1
