"""Overlaps between lattices, against formulas and a clipping of polygons by hand."""

import numpy as np
import pytest

from css_core import Grid, Zones
from css_core.faces import data_of
from css_core.regrid.drawing import drawing
from css_core.regrid.overlap import overlaps
from tests.core.cases import box


def shares(way, cells, pixels):
    """Cells x pixels, from the entries; and the same from adding up each pixel alone."""
    listed = np.zeros((np.prod(cells), *pixels))
    values = np.random.default_rng(0).random(pixels)
    added = np.zeros(cells)
    for found in overlaps(way, np.ones(cells, bool), pixels):
        top, left, bottom, right = found.window
        cell, pixel, share = found.entries()
        np.add.at(
            listed, (cell, pixel // (right - left) + top, pixel % (right - left) + left), share
        )
        found.add_to(added, values[top:bottom, left:right])
    assert added.ravel() == pytest.approx((listed * values).sum(axis=(1, 2)), abs=1e-12)
    return listed


def area(ring):
    x, y = np.reshape(ring, (-1, 2)).T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def clipped(ring, column, row):
    for axis, sign, side in ((0, 1, column), (0, -1, column + 1), (1, 1, row), (1, -1, row + 1)):
        kept = []
        for a, b in zip(ring, [*ring[1:], *ring[:1]]):
            here, there = sign * (a[axis] - side), sign * (b[axis] - side)
            kept += [a] * bool(here >= 0)
            kept += [a + (b - a) * here / (here - there)] if here * there < 0 else []
        ring = kept
    return ring


@pytest.mark.parametrize("seed", range(12))
def test_any_linear_map_gives_the_exact_overlap(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(2, 2)) * random.choice([0.2, 1, 3])
    matrix *= np.identity(2) if seed % 3 == 0 else 1
    shift = random.uniform(2, 6, 2)
    found = shares(lambda at: at @ matrix + shift, (3, 4), (8, 9))
    for cell, (row, column) in enumerate(np.ndindex(3, 4)):
        ring = list(box(column, row, column + 1, row + 1) @ matrix + shift)
        expected = [area(clipped(ring, x, y)) / area(ring) for y, x in np.ndindex(8, 9)]
        assert found[cell].ravel() == pytest.approx(expected, abs=1e-8)


def test_a_raster_of_many_tiles_is_met_once():
    for turn in (0, 0.2):
        matrix = np.array([[1, turn], [-turn, 1]]) * 700
        totals = np.zeros((2, 3))
        for found in overlaps(lambda at, m=matrix: at @ m + 300.5, totals == 0, (2500, 2500)):
            top, left, bottom, right = found.window
            assert (bottom - top) * (right - left) < 2e6
            found.add_to(totals, np.ones((bottom - top, right - left)))
        assert totals == pytest.approx(1, abs=1e-9)


def polar(at):
    """Bearings in twelfths of a turn, with a tear due west, and distances from (2.3, 2.4)."""
    east, south = (at - (2.3, 2.4)).T
    return np.column_stack([np.arctan2(south, east) * 6 / np.pi + 6, np.hypot(east, south)])


def test_a_pole_and_a_tear_lose_nothing_and_move_nothing():
    found = shares(polar, (5, 5), (5, 12))
    assert found.sum(axis=(1, 2)) == pytest.approx(1, abs=1e-12)
    rings = np.pi * np.array([[1], [3]]) / 12
    assert found.sum(axis=0)[:2] == pytest.approx(np.broadcast_to(rings, (2, 12)), rel=0.01)


def test_what_has_no_place_is_left_out():
    def disc(at):
        return np.where(np.hypot(*(at - 2).T)[:, None] <= 1.5, at * 1.1, np.nan)

    assert shares(disc, (4, 4), (5, 5)).sum() == pytest.approx(np.pi * 1.5**2, rel=0.02)


def test_an_amount_stays_in_its_zone_within_a_cell():
    polygons = [box(0, 0, 2.5, 4), box(2.5, 0, 3.75, 4)]
    zones = data_of(Zones.from_polygons(Grid.over(polygons, 1.0), polygons))
    drawn = drawing(zones, lambda xy: xy * 4, lambda at: at / 4, (16, 16), lambda done: None)
    image = np.full((2, 256), np.nan)
    for zone in (0, 1):
        image[zone, drawn.pixel] = drawn.shares @ (zones.piece_area * (zones.piece_atom == zone))
    west, east = image.reshape(2, 16, 16) * 16
    assert west[:, :10] == pytest.approx(1) and east[:, 10:15] == pytest.approx(1)
    assert not west[:, 10:15].any() and not east[:, :10].any() and np.isnan(west[:, 15]).all()
