"""Zones that are larger than a tile, against the same job in one piece."""

import numpy as np
import pytest

from css_core import Grid, InputError, Region, Zones, constrained_smoothing, tiled_smoothing
from tests.core.cases import apart, box, smooth_noise, texts
from tests.core.test_tiles import reader, tiled

MAP = box(0, 0, 3000, 3000)
WARDS = [box(1400, 1400, 1600, 1550), box(1400, 1550, 1600, 1700)]
HUGE = [
    [(0, 0), (1733, 0), (1400, 1400), (1400, 1700), (0, 1211)],
    [(1733, 0), (3000, 0), (3000, 1907), (1600, 1700), (1600, 1400), (1400, 1400)],
    [(0, 1211), (1400, 1700), (1600, 1700), (1257, 3000), (0, 3000)],
    [(1600, 1700), (3000, 1907), (3000, 3000), (1257, 3000)],
]
SHAPES = [*HUGE, *WARDS]
TOTALS = np.array([9000.0, 20000, 5000, 12000, 160, 150])


@pytest.fixture(autouse=True)
def coarse_survey(monkeypatch):
    """As on a map that is far too large, the survey's cells are five times as wide."""
    monkeypatch.setattr("css_core.tiles.plan._SURVEY_CELLS", 3600)
    monkeypatch.setattr("css_core.tiles.plan.TILED_CELLS", 0)


def in_one_piece(totals, shapes=SHAPES, **options):
    zones = Zones.from_polygons(Grid.over([MAP], 10), shapes)
    return constrained_smoothing(zones, totals, **options)


def in_tiles(totals, shapes=SHAPES, **options):
    result, found = tiled(Region.from_polygons(shapes, 10, outline=[MAP]), totals, 70, **options)
    assert result.tiles >= 9 and result.max_zone_error < 1e-9
    return result, {name: own.reshape(len(own), -1).T.squeeze() for name, own in found.items()}


@pytest.mark.parametrize("model", ["auto", "additive", "pycnophylactic", "multiplicative"])
def test_the_map_is_that_of_one_piece(model):
    result, found = in_tiles(TOTALS, model=model, targets=SHAPES)
    assert apart(found["values"], in_one_piece(TOTALS, model=model).values) < 0.01
    assert found["values"].sum() == pytest.approx(TOTALS.sum(), rel=1e-12)
    assert result.targets.values == pytest.approx(TOTALS, rel=1e-9)
    assert not result.warnings


def test_no_window_is_much_larger_than_a_tile(monkeypatch):
    monkeypatch.setattr("css_core.tiles.plan._SURVEY_CELLS", 40_000)
    shapes = []

    def weights(origin, shape):
        shapes.append(shape)
        return np.ones(shape)

    tiled_smoothing(
        Region.from_polygons([np.array(own) * 4 for own in HUGE], 10),
        TOTALS[:4],
        lambda *block: None,
        weights=weights,
        tile_cells=300**2,
    )
    assert np.prod(shapes, axis=1).max() < 1200**2 / 4


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (TOTALS - [0, 30000, 0, 0, 200, 200], {"quantity": "signed"}),
        ([4.0, 9, -2, 5, 4.5, 4], {"quantity": "mean"}),
        ([40.0, 99, 20, 50, 55, 52], {"quantity": "mean", "maximum": 100}),
        ([4.0, 9, 2, 5, 5.2, 5], {"quantity": "mean", "denominator": TOTALS}),
        (np.column_stack([TOTALS, TOTALS * [0.2, 0.8, 0.4, 0.6, 0.5, 0.5]]), {"total_field": 0}),
    ],
    ids=["signed", "mean", "maximum", "denominator", "parts"],
)
def test_each_quantity_with_weights(values, options):
    weights = np.exp(smooth_noise((300, 300), 3, 4) / 3)
    weights[:70, :100] = 0
    whole = in_one_piece(values, weights=weights.ravel(), **options).values
    result, found = in_tiles(values, weights=reader(weights), targets=SHAPES, **options)
    assert np.array_equal(np.isnan(found["values"]), np.isnan(whole))
    assert np.nansum(np.abs(found["values"] - whole)) < 0.015 * np.nansum(np.abs(whole))
    assert result.targets.values == pytest.approx(np.array(values), rel=1e-8)
    assert np.nanmax(found["values"]) <= options.get("maximum", np.inf)


def test_a_zone_with_no_value_and_one_with_no_weight_are_each_named_once():
    weights, totals = np.ones((300, 300)), TOTALS.copy()
    weights[150:, :175], totals[3] = 0, np.nan
    weights[120:175, :145] = 0
    whole = in_one_piece(totals, weights=weights.ravel())
    result, found = in_tiles(totals, weights=reader(weights))
    assert result.filled == pytest.approx(whole.filled, rel=0.02)
    assert found["values"].sum() == pytest.approx(np.nansum(totals) + result.filled, rel=1e-12)
    named = {str(own) for own in result.warnings if "filled" not in str(own)}
    assert named == {str(own) for own in whole.warnings if "filled" not in str(own)}
    assert "weights that are all 0" in texts(result)


def test_catchments_with_a_shared_mast_and_a_station_outside():
    xy = [(700, 800), (2200, 500), (2200, 500), (1500, 3300), (2600, 2000)]
    xy += [(1000 + 30 * k, 1800 + 7 * k) for k in range(5)]
    totals = np.array([9000.0, 4000, 3000, 1500, 8000, 4000, 60, 70, 50, 3000])
    zones = Zones.from_stations(Grid.over([MAP], 10), xy)
    whole = constrained_smoothing(zones, totals)
    result, found = tiled(Region.from_stations([MAP], 10, xy), totals, 70)
    kept = zones.totals_of(found["values"].ravel())
    assert result.tiles >= 9 and result.zone_values == pytest.approx(totals, rel=1e-9)
    assert kept == pytest.approx([9000, 3500, 3500, *totals[3:]], rel=1e-5)  # Ties share cells.
    assert apart(found["values"].ravel(), whole.values) < 0.03
    assert sorted(map(str, result.warnings)) == sorted(map(str, whole.warnings))


def test_classes_are_learnt_once_from_the_survey():
    random = np.random.default_rng(0)
    shapes = [box(x, y, x + 750, y + 750) for x in range(0, 3000, 750) for y in range(0, 3000, 750)]
    chance = np.kron(random.uniform(0.02, 0.4, (6, 6)), np.ones((50, 50)))
    built = (random.random((300, 300)) < chance) * random.choice([0.5, 1.0], (300, 300))
    truth = (0.1 + 5 * built).ravel()
    totals = Zones.from_polygons(Grid.over([MAP], 10), shapes).totals_of(truth)
    region = Region.from_polygons(shapes, 10)
    found = np.empty((1, 300, 300))

    def write(row, column, layers):
        found[:, row : row + 256, column : column + 256] = layers["values"]
        assert (layers["lower"] <= layers["values"]).all()

    options = {"covariates": reader(built[None]), "interval": 0.9, "tile_cells": 35**2}
    result = tiled_smoothing(region, totals, write, **options)
    assert result.tiles > 16 and apart(found.ravel(), truth) < 0.03
    assert result.effects[0][0].share == pytest.approx(1 - 0.1 / truth.mean(), abs=0.02)


def test_little_memory_is_enough_unless_means_need_intervals(monkeypatch):
    monkeypatch.setattr("css_core.tiles.plan._SURVEY_CELLS", 40_000)
    monkeypatch.setenv("CSS_MEMORY_MB", "150")
    region, placed = Region.from_polygons(SHAPES, 2), []
    tiled_smoothing(region, TOTALS, lambda _, __, layers: placed.append(layers["values"].sum()))
    assert sum(placed) == pytest.approx(TOTALS.sum(), rel=1e-12)
    with pytest.raises(InputError, match=r"A cell size of \d+ would fit"):
        tiled_smoothing(region, TOTALS, print, quantity="mean", interval=0.9)
