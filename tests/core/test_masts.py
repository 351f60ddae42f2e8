"""Antennas that stand a little apart, or have a code for a bearing."""

import numpy as np
import pytest

from css_core import Grid, Region, Zones, constrained_smoothing, patched_estimation
from tests.core.cases import apart, box, texts
from tests.core.test_tiles import tiled

AREA = [box(0, 0, 3000, 3000)]
GRID = Grid.over(AREA, 50)
BEHIND = np.array([[0, -1], [-1, 0.5], [1, 0.5]])
"""Each antenna stands on the side of the mast that it faces away from."""


@pytest.mark.parametrize("azimuth", [None, [0, 120, 240]])
def test_antennas_metres_apart_are_one_mast(azimuth):
    near, same = (
        patched_estimation(Zones.from_stations(GRID, 1500 + xy, azimuth=azimuth), [1000, 10, 10])
        for xy in (2 * BEHIND, 0 * BEHIND)
    )
    assert near.values == pytest.approx(same.values)


@pytest.mark.parametrize("azimuth", [None, [0, 0]])
@pytest.mark.parametrize("side", [1e-3, 1, 30])
def test_stations_on_a_small_map_stay_distinct(side, azimuth):
    grid = Grid.over([box(0, 0, side, side)], side / 10)
    zones = Zones.from_stations(grid, side * np.array([[0.45, 0.5], [0.55, 0.5]]), azimuth=azimuth)
    assert grid.to_array(patched_estimation(zones, [50, 100]).values)[0, 4:6] == pytest.approx(
        [1, 2]
    )


def test_a_row_of_stations_is_no_mast():
    xy = np.column_stack([1500 + 8 * np.arange(6), np.full(6, 1500)])
    assert not Zones.from_stations(GRID, xy, azimuth=np.zeros(6)).warnings


@pytest.mark.parametrize("code", [-1, -5, -999, 361, 999, 65535, np.inf])
def test_a_code_is_no_bearing(code):
    found, wanted = (
        patched_estimation(
            Zones.from_stations(GRID, np.full((4, 2), 1500), azimuth=[0, 120, 240, last]),
            [10, 10, 10, 900],
        )
        for last in (code, np.nan)
    )
    assert found.values == pytest.approx(wanted.values)
    assert texts(found).endswith("all directions: 3.")


def test_tiles_find_the_same_masts():
    random = np.random.default_rng(0)
    masts = np.repeat(random.uniform(0, 3000, (60, 2)), 3, axis=0)
    azimuth, totals = np.tile([0, 120, 240.0], 60), random.uniform(50, 100, 180)
    azimuth[4] = -1
    xy = masts + np.tile(BEHIND, (60, 1))
    result, found = tiled(Region.from_stations(AREA, 10, xy, azimuth=azimuth), totals)
    zones = Zones.from_stations(Grid.over(AREA, 10), masts, azimuth=azimuth)
    assert apart(found["values"].ravel(), constrained_smoothing(zones, totals).values) < 0.02
    assert texts(result).count("all directions: 4.") == 1
