"""The raster on which sites are shown: their own, their grid's, or one of nearest sites."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ....css_core.frontend import (
    Floats,
    Indices,
    Polygons,
    cells_of_features,
    frame,
    is_grid,
    round_size,
)
from ...reading.crs import Crs
from ...reading.geometry import polygons_of
from ...reading.raster_grid import RasterGrid, corners
from ...reading.series import SiteSeries
from ...run import Run

_MOST_PIXELS = 1_000_000


@dataclass(frozen=True)
class SiteRaster:
    """``draw`` turns one value for each site into rows x columns of ``grid``."""

    grid: RasterGrid
    draw: Callable[[Floats], Floats]


def site_raster(run: Run, series: SiteSeries) -> SiteRaster:
    """Choose the raster for some sites."""
    table = series.table
    if series.raster_grid is not None and series.pixels is not None:
        site = np.full(series.raster_grid.shape, -1)
        site.flat[series.pixels] = np.arange(len(series.xy))
        return _of_sites(series.raster_grid, site)
    crs = Crs() if table is None else table.crs
    if table is not None and table.has_polygons:
        shapes = polygons_of(table)
        if is_grid(shapes):
            return _of_cells(run, crs, shapes)
    return _of_nearest(crs, series.xy)


def _of_sites(grid: RasterGrid, site: Indices) -> SiteRaster:
    """``site`` is rows x columns, with -1 for none."""
    return SiteRaster(grid=grid, draw=lambda values: np.append(values, np.nan)[site])


def _of_cells(run: Run, crs: Crs, shapes: Polygons) -> SiteRaster:
    cells, feature = cells_of_features(shapes, run.step(0, 0))
    grid = RasterGrid.of(crs, cells.raster)
    return SiteRaster(grid=grid, draw=lambda values: cells.to_array(values[feature], mean=True))


def _of_nearest(crs: Crs, positions: Floats) -> SiteRaster:
    located = np.flatnonzero(np.isfinite(positions).all(axis=1))
    xy = positions[located]
    gaps = _gaps(xy)
    spacing = float(np.median(gaps))
    wide_gap = float(np.quantile(gaps, 0.9))
    on_a_lattice = wide_gap < 1.001 * gaps.min()
    if on_a_lattice:
        size, reach = spacing, 0.75 * spacing
    else:
        size, reach = round_size(spacing / 4), 2 * wide_gap
    size = max(size, np.ptp(xy, axis=0).max() / np.sqrt(_MOST_PIXELS))

    west, south = xy.min(axis=0) - spacing / 2
    east, north = xy.max(axis=0) + spacing / 2
    origin, shape = frame((west, south, east, north), size, (west, south))
    grid = RasterGrid.square(crs, origin, size, shape)
    row, column = np.indices(shape) + 0.5
    centres = corners(grid.transform, row, column)
    _, nearest = cKDTree(xy).query(centres, distance_upper_bound=reach)
    return _of_sites(grid, np.append(located, -1)[nearest])


def _gaps(xy: Floats) -> Floats:
    """The distance from each distinct point to the next."""
    distinct = np.unique(xy, axis=0)
    if len(distinct) <= 1:
        return np.ones(1)
    distances, _ = cKDTree(distinct).query(distinct, 2)
    return distances[:, 1]
