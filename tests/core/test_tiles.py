import numpy as np
import pytest

from css_core import Grid, InputError, Region, Zones, constrained_smoothing, tiled_smoothing
from tests.core.cases import apart, box, smooth_noise, texts, town


def tiled(region, totals, side=100, **options):
    found = {}

    def write(row, column, layers):
        for name, block in layers.items():
            target = found.setdefault(name, np.full((len(block), *region.shape), np.nan))
            window = target[:, row : row + block.shape[1], column : column + block.shape[2]]
            assert np.isnan(window).all()
            window[...] = block

    return tiled_smoothing(region, totals, write, tile_cells=side**2, **options), found


def reader(array):
    def read(origin, shape):
        row, column = round((3000 - origin[1]) / 10), round(origin[0] / 10)
        return array[..., row : row + shape[0], column : column + shape[1]]

    return read


@pytest.fixture(scope="module")
def case():
    return town(300, 500)


@pytest.mark.parametrize("model", ["auto", "additive"])
def test_tiles_match_the_whole_and_leave_no_seam(case, model):
    whole = constrained_smoothing(case.zones(), case.totals, model=model).values
    result, found = tiled(
        Region.from_stations([box(0, 0, 3000, 3000)], 10, case.stations), case.totals, model=model
    )
    values = found["values"][0]
    assert result.tiles > 8
    assert np.bincount(case.labels, values.ravel()) == pytest.approx(case.totals, rel=1e-12)
    assert apart(values.ravel(), whole) < 0.01
    assert (
        np.abs(np.diff(values - whole.reshape(300, 300))).max()
        < 0.5 * np.abs(np.diff(whole.reshape(300, 300))).max()
    )


@pytest.mark.parametrize("model", ["auto", "additive"])
def test_covariates_weights_targets_and_intervals_in_tiles(case, model):
    covariate, weights = (
        np.exp(0.4 * smooth_noise((1, 300, 300), 5, 3)),
        smooth_noise((300, 300), 3, 4) > -1,
    )
    truth = (case.truth + 2 * covariate.ravel()) * weights.ravel()
    totals, targets = (
        np.bincount(case.labels, truth),
        [box(5, 5, 1500, 1700), box(-99, -99, -9, -9)],
    )
    whole = constrained_smoothing(
        case.zones(), totals, covariate.ravel(), model, weights=weights.ravel()
    )
    region = Region.from_stations([box(0, 0, 3000, 3000)], 10, case.stations)
    result, found = tiled(
        region,
        totals,
        model=model,
        covariates=reader(covariate),
        weights=reader(weights),
        targets=targets,
        interval=0.9,
    )
    assert apart(found["values"].ravel(), whole.values) < 0.01
    assert result.effects[0][0].estimate == pytest.approx(whole.effects[0][0].estimate, rel=0.1)
    assert result.targets.values == pytest.approx(
        whole.on_targets(targets).values, rel=1e-3, nan_ok=True
    )
    assert apart(found["upper"].ravel(), whole.interval()[1]) < 0.05


def test_tiles_share_one_trend_of_classes(case):
    built = np.clip(smooth_noise((1, 300, 300), 2, 3) - 0.5, 0, 1)
    truth = case.truth * (0.02 + built.ravel())
    totals = np.bincount(case.labels, truth)
    whole = constrained_smoothing(case.zones(), totals, built.ravel())
    region = Region.from_stations([box(0, 0, 3000, 3000)], 10, case.stations)
    result, found = tiled(region, totals, covariates=reader(built))
    assert apart(found["values"].ravel(), whole.values) < 0.01
    assert apart(whole.values, truth) < 0.1
    assert result.effects[0][0].share == pytest.approx(1 - 0.02 / (0.02 + built.mean()), abs=0.03)


@pytest.mark.parametrize("quantity", ["total", "mean"])
def test_polygons_that_share_cells_across_tiles(quantity):
    edges = np.linspace(3, 2993, 21)
    shapes = [box(x, y, x + 149.5, y + 149.5) for x in edges[:-1] for y in edges[:-1]]
    values = np.exp(smooth_noise((20, 20), 2).ravel()) - 3 * (quantity == "mean")
    grid = Grid.over(shapes, 10)
    whole = constrained_smoothing(Zones.from_polygons(grid, shapes), values, quantity=quantity)
    result, found = tiled(Region.from_polygons(shapes, 10), values, quantity=quantity)
    assert result.max_zone_error < 1e-12
    assert apart(found["values"][0][grid.mask], whole.values) < 0.01
    if quantity == "total":
        assert np.nansum(found["values"]) == pytest.approx(values.sum(), rel=1e-12)


def test_odd_stations_are_accounted_for_once(case):
    xy = np.vstack([case.stations, case.stations[:2], [[-2000, 50], [np.nan, np.nan]]])
    totals = np.append(case.totals, [5, 6, 70, 800])
    totals[9] = np.nan
    result, found = tiled(Region.from_stations([box(0, 0, 3000, 3000)], 10, xy), totals)
    assert result.unplaced == 870
    assert found["values"].sum() - found["values"].ravel()[case.labels == 9].sum() == pytest.approx(
        np.nansum(totals) - 870
    )
    assert texts(result).count("share a position") == 1
    assert "0, 1, 500, 501" in texts(result) and "502, 503" in texts(result)


def test_overlapping_zones_are_refused_in_tiles():
    with pytest.raises(InputError, match="cannot be solved in tiles"):
        tiled(Region.from_polygons([box(0, 0, 90, 90), box(10, 10, 50, 50)], 1), [9, 2])
