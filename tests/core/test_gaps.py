"""Totals that are unknown, or that are codes for unknown."""

import numpy as np
import pytest

from css_core import (
    Grid,
    InputError,
    KernelStream,
    Mosaic,
    Region,
    Zones,
    constrained_smoothing,
    kernel_ensemble,
    kernel_regression,
    patched_estimation,
    spline_smoothing,
)
from tests.core.cases import box, texts
from tests.core.test_tiles import tiled

NAN = np.nan
SHAPES = [box(x, 0, x + 10, 10) for x in (0, 10, 20, 30, 45)]
"""Four zones in a row, and an island."""
TOTALS = [100, 100, NAN, NAN, NAN]


def streamed(zones, totals):
    stream = KernelStream(zones, 10)
    stream.update(totals)
    return stream.predict()


def ensemble(zones, totals):
    return kernel_ensemble(zones, np.column_stack([totals, totals]), 2, 10)


@pytest.mark.parametrize(
    "estimate", [constrained_smoothing, spline_smoothing, kernel_regression, streamed, ensemble]
)
@pytest.mark.parametrize("mosaic", [False, True])
def test_only_neighbours_of_known_zones_are_filled(estimate, mosaic):
    cells = Grid.over(SHAPES, 1)
    if mosaic:
        cells = Mosaic([box(x - 0.5, y - 0.5, x + 0.5, y + 0.5) for x, y in cells.centres])
    result = estimate(Zones.from_polygons(cells, SHAPES), TOTALS)
    assert np.array_equal(np.isnan(result.values), cells.centres[:, 0] > 30)
    assert result.filled == pytest.approx(100, rel=1e-3)
    assert np.nansum(result.values) == pytest.approx(200 + result.filled, rel=1e-4)
    assert "NoData: 3, 4." in texts(result) and "That puts 100" in texts(result)


def test_each_field_has_its_own_gaps_in_the_map_and_its_interval():
    zones = Zones.from_polygons(Grid.over(SHAPES, 1), SHAPES)
    result = constrained_smoothing(zones, np.column_stack([TOTALS, [5, 6, 7, 8, 9]]))
    assert result.filled == pytest.approx([100, 0], rel=1e-3)
    assert np.isnan(result.values).sum(axis=0).tolist() == [200, 0]
    assert np.array_equal(np.isnan(result.interval()[1]), np.isnan(result.values))
    assert patched_estimation(zones, TOTALS).filled == 0


def test_the_far_part_of_an_unknown_zone_is_not_filled():
    both = {"type": "MultiPolygon", "coordinates": [[SHAPES[1]], [SHAPES[4]]]}
    shapes = [SHAPES[0], both]
    result = constrained_smoothing(Zones.from_polygons(Grid.over(shapes, 1), shapes), [100, NAN])
    assert result.zone_values == pytest.approx([100, 100], rel=1e-3)
    assert np.isnan(result.values).sum() == 100


def test_an_unknown_zone_inside_a_known_one_adds_nothing():
    shapes = [box(0, 0, 20, 10), SHAPES[0]]
    result = constrained_smoothing(Zones.from_polygons(Grid.over(shapes, 1), shapes), [100, NAN])
    assert (result.filled, result.values.sum()) == pytest.approx((0, 100))


def test_measurements_are_interpolated_over_their_whole_island():
    grid = Grid.over(SHAPES, 1)
    zones = Zones.from_stations(grid, [own.mean(axis=0) for own in SHAPES])
    values = spline_smoothing(zones, [3, 3, NAN, NAN, NAN], fit_to="measurements").values
    assert values == pytest.approx(np.where(grid.centres[:, 0] < 42, 3, NAN), nan_ok=True)


def test_a_stream_fills_the_zones_that_it_has_heard_from():
    stream = KernelStream(Zones.from_polygons(Grid.over(SHAPES, 1), SHAPES), 10)
    stream.update([100] * 5)
    stream.update(TOTALS)
    assert stream.predict().filled == pytest.approx(300)


def test_tiles_fill_the_same_zones():
    shapes = [box(x, y, x + 30, y + 30) for x in range(0, 300, 30) for y in range(0, 300, 30)]
    totals = np.where(np.arange(100) < 30, 900, NAN)
    result, found = tiled(Region.from_polygons(shapes, 1), totals)
    assert result.tiles > 3
    assert np.isfinite(found["values"][0]).all(axis=0).tolist() == [True] * 120 + [False] * 180
    assert result.filled == pytest.approx(9000, rel=1e-3)
    assert texts(result).count("60 zone(s) with no value") == 1


def mapped(values, quantity="mean"):
    zones = Zones.from_labels(Grid([[1, 1, 1]]), [[0, 1, 2]])
    return patched_estimation(zones, values, quantity=quantity).values


@pytest.mark.parametrize(
    "code",
    [
        *(-666666666, -222222222, -9999, -999, -99, -8888, -32768, 999999999, 2**31 - 1, 1e20),
        *(float(np.float32(own)) for own in (-999.9, -999999999, np.finfo("f4").min, 9.96921e36)),
    ],
)
@pytest.mark.parametrize("others", [(52_000, 58_000), (-3.5, 12)])
def test_codes_among_rates_are_refused(code, others):
    with pytest.raises(InputError, match=r"at 1\. It is a usual code") as caught:
        mapped([others[0], code, others[1]])
    assert f"{code:.12g}" in str(caught.value)


@pytest.mark.parametrize(
    "values", [(-1500, -999, 2000), (850, 999, 920), (-1, -12345, 4), (-60, -99, 3), (0, 999, 0)]
)
def test_real_rates_are_not_taken_for_codes(values):
    assert mapped(values) == pytest.approx(values)


def test_only_long_codes_are_refused_among_totals():
    assert mapped([3, 9999, 1e9], "total") == pytest.approx([3, 9999, 1e9])
    with pytest.raises(InputError, match="999999999"):
        mapped([3, 999999999, 70], "total")
