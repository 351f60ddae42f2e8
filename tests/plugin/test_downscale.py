"""Downscale a Raster."""

import numpy as np
import pytest
from osgeo import gdal

from tests.plugin.earth import DEGREES, true_area
from tests.plugin.layers import UTM, X, Y, bands, layer, point, raster, refused, run

DOWNSCALE = "downscaleraster"


def in_pixels(fine, factor):
    """Rows x columns x the fine pixels of each."""
    rows, columns = np.array(fine.shape) // factor
    return fine.reshape(rows, factor, columns, factor).swapaxes(1, 2).reshape(rows, columns, -1)


def hills(rows, columns):
    y, x = np.indices((rows, columns))
    return np.exp(np.sin(x / 7) + np.cos(y / 9))


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        (UTM, (X + 13, 1000, 0, Y, 0, -1000)),
        (UTM, (X, 900, 200, Y, 150, -600)),
        (DEGREES, (170, 2.5, 0, 90, 0, -2)),
        (DEGREES, (-10, 1 / 120, 0, 40, 0, 1 / 120)),
        (None, (5, 1, 0, 5, 0, -1)),
    ],
    ids=["metres", "sheared", "pole and 180", "south up", "no crs"],
)
def test_every_pixel_keeps_its_total_on_a_grid_that_nests(crs, transform, tmp_path):
    truth = hills(30, 45)
    coarse = in_pixels(truth, 5).sum(axis=2)
    path = raster(tmp_path / "coarse.tif", coarse, crs=crs)
    gdal.Open(path, gdal.GA_Update).SetGeoTransform(transform)
    done = run(DOWNSCALE, INPUT_RASTER=path, FACTOR=5)
    assert in_pixels(done.map, 5).sum(axis=2) == pytest.approx(coarse, rel=1e-12)
    written = gdal.Open(done["OUTPUT_RASTER"])
    assert written.GetGeoTransform() == pytest.approx(np.array(transform) / (1, 5, 5, 1, 5, 5))
    assert written.GetProjection() == gdal.Open(path).GetProjection() and not done.warnings
    if transform[3] != 90:
        blocky = np.kron(coarse, np.ones((5, 5))) / 25
        assert np.abs(done.map - truth).sum() < 0.4 * np.abs(blocky - truth).sum()


def test_in_degrees_amounts_and_means_follow_the_true_area(tmp_path):
    areas = np.array([true_area(0, 78 - 2 * row, 2, 80 - 2 * row) for row in range(20)])
    areas = np.tile(areas[:, None], (1, 10))
    place = {"size": 10.0, "origin": (0, 80), "crs": DEGREES}
    even = raster(tmp_path / "even.tif", in_pixels(areas, 5).sum(axis=2), **place)
    assert run(DOWNSCALE, INPUT_RASTER=even, FACTOR=5).map == pytest.approx(areas, rel=1e-3)
    rain = np.array([[-3.0, 5], [8, 20], [30, 25], [12, 14]])
    path = raster(tmp_path / "rain.tif", rain, **place)
    found = run(DOWNSCALE, INPUT_RASTER=path, FACTOR=5, QUANTITY=1).map
    means = np.average(in_pixels(found, 5), axis=2, weights=in_pixels(areas, 5))
    assert means == pytest.approx(rain, rel=1e-4) and len(np.unique(found)) > 100


@pytest.mark.parametrize("tiles", [None, 16])
def test_bands_keep_their_own_nodata_and_zeros(tiles, tmp_path):
    coarse = np.array([hills(12, 14), 3 * hills(12, 14)])
    coarse[:, :2, :3], coarse[1, 6, 6], coarse[0, 9, 9] = np.nan, np.nan, 0
    path = raster(tmp_path / "coarse.tif", np.nan_to_num(coarse, nan=-1), nodata=-1)
    done = run(DOWNSCALE, INPUT_RASTER=path, FACTOR=3, TILE_SIZE=tiles)
    found = [in_pixels(own, 3).sum(axis=2) for own in bands(done["OUTPUT_RASTER"])]
    np.testing.assert_allclose(found, coarse, rtol=1e-12)
    assert not done.warnings


def test_signed_totals_and_bounded_means(tmp_path):
    values = np.array([[5.0, 98, 100], [-20, 60, 99]])
    path = raster(tmp_path / "coarse.tif", values)
    assert "(row 2, column 1)" in refused(DOWNSCALE, INPUT_RASTER=path)
    signed = run(DOWNSCALE, INPUT_RASTER=path, QUANTITY=2).map
    assert in_pixels(signed, 4).sum(axis=2) == pytest.approx(values)
    bounded = run(DOWNSCALE, INPUT_RASTER=path, QUANTITY=1, MAXIMUM=100).map
    assert in_pixels(bounded, 4).mean(axis=2) == pytest.approx(values) and bounded.max() == 100


def test_buildings_take_the_people_on_a_raster_that_runs_past_180(tmp_path):
    path = raster(tmp_path / "coarse.tif", [[10.0, 40.0]], 1.0, (179, 1), DEGREES)
    houses = layer(["POINT(179.1 0.9)", "POINT(-179.9 0.1)"], DEGREES)
    expected = np.zeros((4, 8))
    expected[0, 0], expected[3, 4] = 10, 40
    assert run(DOWNSCALE, INPUT_RASTER=path, WEIGHT_LAYER=houses).map == pytest.approx(expected)


def test_land_cover_is_learnt_and_weights_are_obeyed(tmp_path):
    cover = 1 + (np.random.default_rng(0).random((40, 40)) < 0.3)
    truth = np.where(cover == 2, 50.0, 1.0)
    path = raster(tmp_path / "coarse.tif", in_pixels(truth, 4).sum(axis=2), 400.0)
    found = run(
        DOWNSCALE, INPUT_RASTER=path, CLASS_RASTER=raster(tmp_path / "cover.tif", cover)
    ).map
    assert np.abs(found - truth).sum() < 0.03 * truth.sum()
    one = raster(tmp_path / "one.tif", [[7.0]], 400.0)
    found = run(DOWNSCALE, INPUT_RASTER=one, WEIGHT_LAYER=layer([point(150, 750)])).map
    assert found[2, 1] == found.sum() == pytest.approx(7)


def test_a_factor_too_large_is_refused_with_one_that_fits(tmp_path):
    path = raster(tmp_path / "coarse.tif", np.ones((10, 10)))
    assert "A factor of 3162 would fit" in refused(DOWNSCALE, INPUT_RASTER=path, FACTOR=100_000)
    empty = raster(tmp_path / "empty.tif", np.full((2, 2), np.nan))
    assert "has no data" in refused(DOWNSCALE, INPUT_RASTER=empty)
