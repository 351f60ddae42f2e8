"""Random outlines, zones and totals."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from css_core import Grid, Zones, constrained_smoothing, patched_estimation, spline_smoothing
from css_core.defaults import MODELS
from tests.core.cases import box

quick = settings(
    max_examples=int(os.environ.get("CSS_EXAMPLES", "60")),
    derandomize=True,
    deadline=None,
    database=None,
)
methods = st.sampled_from([*MODELS, "patched", "spline"])


@st.composite
def jobs(draw):
    """Star-shaped islands, with stations on them or a jittered quilt of polygons over them."""
    random = np.random.default_rng(draw(st.integers(0, 2**31)))
    outline = []
    for island in range(draw(st.integers(1, 3))):
        corners = draw(st.integers(4, 14))
        angle = (np.arange(corners) + random.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        radius = random.uniform(0.3, 1, corners) * (10 if island == 0 else random.uniform(0.2, 4))
        outline.append(
            np.column_stack([np.cos(angle), np.sin(angle)]) * radius[:, None] + (15 * island, 0)
        )
    if draw(st.booleans()):
        sources = random.uniform(
            (-8, -8), (15 * len(outline) - 7, 8), (draw(st.integers(1, 40)), 2)
        )
    else:
        x, y = np.meshgrid(
            np.linspace(-14, 38, draw(st.integers(2, 12))),
            np.linspace(-14, 14, draw(st.integers(2, 7))),
        )
        nodes = np.stack([x, y], axis=-1) + random.uniform(-1, 1, (*x.shape, 2))
        sources = np.stack(
            [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2
        ).reshape(-1, 4, 2)
    totals = random.lognormal(0, draw(st.sampled_from([0.3, 1.5, 5])), len(sources))
    totals[random.random(len(totals)) < draw(st.sampled_from([0, 0.3]))] = 0
    return outline, sources, totals, draw(st.sampled_from([0.5, 1.3, 4.0]))


def solve(method, outline, sources, totals, size, shift=(0.0, 0.0), scale=1.0, **more):
    grid = Grid.over([ring * scale + shift for ring in outline], size * scale, align=shift)
    zones = (Zones.from_stations if sources.ndim == 2 else Zones.from_polygons)(
        grid, sources * scale + shift
    )
    more = {name: make(grid.size) for name, make in more.items()}
    if method in MODELS:
        return constrained_smoothing(zones, totals, model=method, tolerance=1e-5, **more)
    return (patched_estimation if method == "patched" else spline_smoothing)(zones, totals, **more)


@quick
@given(jobs(), methods.filter(lambda method: method != "spline"), st.booleans(), st.booleans())
def test_totals_are_kept_and_nothing_is_negative(job, method, weighted, helped):
    random = np.random.default_rng(0)
    more = (
        {"weights": lambda size: random.lognormal(0, 2, size) * (random.random(size) < 0.4)}
        if weighted
        else {}
    )
    if helped:
        more["covariates"] = lambda size: random.lognormal(0, 1, (size, 2))
    result = solve(method, *job, **more)
    totals, placed = job[2], np.isfinite(result.zone_values)
    assert result.values.min() >= 0
    assert result.values.sum() + result.unplaced == pytest.approx(totals.sum(), rel=1e-10)
    assert result.zone_values[placed] == pytest.approx(totals[placed], rel=1e-10, abs=0)
    if job[1].ndim == 3:
        assert np.nan_to_num(result.on_targets(job[1]).values) == pytest.approx(
            totals * placed, abs=1e-7 * totals.sum()
        )
    assert result.on_targets([box(-50, -50, 50, 50)]).values[0] == pytest.approx(
        result.values.sum()
    )


@quick
@given(jobs(), methods, st.sampled_from(["shift", "lengths", "amounts", "order"]))
def test_a_shift_a_rescaling_or_a_reordering_changes_nothing(job, method, change):
    outline, sources, totals, size = job
    order = np.random.default_rng(1).permutation(len(totals))
    changed = {
        "shift": lambda: solve(method, *job, shift=(2_654_321.5, -7_000_000.25)).values,
        "lengths": lambda: solve(method, *job, scale=0.3048).values,
        "amounts": lambda: solve(method, outline, sources, totals * 1e-9, size).values * 1e9,
        "order": lambda: solve(method, outline[::-1], sources[order], totals[order], size).values,
    }[change]()
    assert np.abs(changed - solve(method, *job).values).sum() <= 2e-4 * totals.sum()
