"""What a country needs, at a small scale: uneven zones, land cover and buildings, in tiles."""

import time
from importlib import import_module

import numpy as np
import pytest
from qgis.core import QgsProcessingFeedback

from benchmarks.ancillary_files import with_land_cover, write_footprints, write_zones
from benchmarks.data import with_stations
from css_core import Grid
from tests.core.cases import apart, smooth_noise
from tests.plugin.layers import (
    CONSTRAINED,
    PATCHED,
    SPLINE,
    TEMPORARY,
    TOTALS,
    X,
    Y,
    box,
    column,
    features,
    layer,
    quarter_sums,
    run,
    stations,
    zones,
)
from tools.cluster import LoopbackCluster
from tools.project import plugin_package


def module(name):
    return import_module(f"{plugin_package().__name__}.{name}")


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    """200 x 200 cells, 150 zones of very uneven size, 30 classes and 20,000 buildings."""
    folder, grid = tmp_path_factory.mktemp("country"), Grid(np.ones((200, 200)), 10, (X, Y))
    truth = np.exp(smooth_noise(grid.shape, 25)).ravel()
    case = with_stations(grid, truth, 150, chance=truth**2)
    case = with_land_cover(folder / "cover.tif", case, 1000)
    return case, {
        "INPUT": str(write_zones(folder / "zones.gpkg", case)),
        "FIELDS": ["total"],
        "CELL_SIZE": 10,
        "CLASS_RASTER": str(folder / "cover.tif"),
        "WEIGHT_LAYER": str(write_footprints(folder / "buildings.gpkg", case, 20_000, 6)),
    }


@pytest.fixture
def coarse_survey(monkeypatch):
    """As on a map that does not fit."""
    monkeypatch.setattr(module("css_core.tiles.plan"), "TILED_CELLS", 0)
    monkeypatch.setattr(module("css_core.tiles.plan"), "_SURVEY_CELLS", 5000)


@pytest.mark.parametrize("method", [PATCHED, CONSTRAINED])
def test_tiles_match_one_piece_on_a_job_that_fits(method, country):
    _, job = country
    whole = run(method, **job, OUTPUT_CLASSES=TEMPORARY)
    tiled = run(method, **job, OUTPUT_CLASSES=TEMPORARY, TILE_SIZE=80)
    assert apart(tiled.map, whole.map) < 0.01
    amounts = (column(own["OUTPUT_CLASSES"], "amount") for own in (tiled, whole))
    assert apart(*amounts) < 0.01


def test_a_job_that_does_not_fit_is_as_accurate_here_and_on_dask(country, coarse_survey, tmp_path):
    case, job = country
    job = {**job, "WEIGHT_LAYER": None, "TARGETS": job["INPUT"], "OUTPUT_TARGETS": TEMPORARY}
    whole, tiled = run(CONSTRAINED, **job), run(CONSTRAINED, **job, TILE_SIZE=30)
    # With 30 classes and 150 zones, the draws of the rates alone move the error by a fifth.
    assert case.misplaced(tiled.map.ravel()) < 1.25 * case.misplaced(whole.map.ravel())
    assert column(tiled["OUTPUT_TARGETS"], "total_est") == pytest.approx(case.totals, rel=1e-7)
    with LoopbackCluster(tmp_path, 1) as cluster:
        sent = run(CONSTRAINED, **job, TILE_SIZE=30, SCHEDULER=cluster.address)
    assert sent.map == pytest.approx(tiled.map, rel=1e-6)


@pytest.mark.parametrize("job", [zones, stations])
@pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED])
def test_four_huge_zones_in_tiles(method, job, coarse_survey):
    whole = run(method, **job(CELL_SIZE=5))
    tiled = run(method, **job(CELL_SIZE=5), TILE_SIZE=40, OUTPUT_ZONES=TEMPORARY)
    assert "The map was solved in 1 tile(s)." not in tiled.notes and not tiled.warnings
    assert apart(tiled.map, whole.map) < 0.01
    checked = tiled["OUTPUT_ZONES"]
    assert column(checked, "total_est") == pytest.approx(quarter_sums(tiled.map), rel=1e-9)
    assert [own.geometry().area() for own in features(checked)] == pytest.approx([250_000] * 4)
    assert method == SPLINE or quarter_sums(tiled.map) == pytest.approx(TOTALS, rel=1e-9)


def test_huge_zones_that_overlap_by_accident(coarse_survey):
    job = zones([100.0, 300.0], [box(0, 0, 533, 1000), box(490, 0, 1000, 1000)], CELL_SIZE=5)
    whole, tiled = run(CONSTRAINED, **job), run(CONSTRAINED, **job, TILE_SIZE=40)
    assert tiled.warned("separate amounts") == whole.warned("separate amounts")
    assert tiled.map.sum() == pytest.approx(400) and apart(tiled.map, whole.map) < 0.01


def test_buildings_that_are_both_weights_and_targets_share_every_total(country):
    case, job = country
    job = {**job, "CLASS_RASTER": None, "TARGETS": job["WEIGHT_LAYER"]}
    targets = run(PATCHED, **job, OUTPUT_TARGETS=TEMPORARY)["OUTPUT_TARGETS"]
    assert np.nansum(column(targets, "total_est")) == pytest.approx(case.totals.sum(), rel=1e-9)


def test_overlapping_targets_across_a_boundary_each_get_their_ground():
    west = np.random.default_rng(0).uniform(470, 500, 600).tolist()
    targets = layer([box(x, 700, x + 30, 720) for x in west])
    done = run(PATCHED, **zones(), TARGETS=targets, OUTPUT_TARGETS=TEMPORARY)
    wanted = [20 * ((500 - x) * 100 + (x - 470) * 200) / 250_000 for x in west]
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx(wanted, rel=1e-8)


def test_the_bar_moves_through_a_long_step_and_never_goes_back(monkeypatch):
    shown, clock, feedback = [], [0.0], QgsProcessingFeedback()
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(feedback, "setProgress", shown.append)
    bar = module("processing_provider.progress_bar").ProgressBar(feedback)
    for done in [0.2, *[0.0] * 300, 0.21, 0.9, 1.0]:
        clock[0] += 1
        bar.move(done)
    assert len(shown) == 304 and (np.diff(shown) > 0).all()
    assert (shown[0], shown[-1]) == pytest.approx((20, 100))
