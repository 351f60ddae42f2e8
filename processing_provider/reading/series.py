"""A time series at each site, from a layer's fields or a raster's bands."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry

from ...css_core import InputError
from ...css_core.frontend import Floats, Indices, check_series, message
from ..run import Run
from .crs import Crs
from .crs_choice import CrsChoice
from .geometry import placed
from .raster_grid import RasterGrid, corners
from .rasters import RasterFile
from .table import FeatureTable, read_table
from .times import dates_in_names


@dataclass(frozen=True)
class SiteSeries:
    """Sites are a table's features, or the pixels of ``raster_grid`` at the flat positions
    ``pixels``.
    """

    xy: Floats
    """Sites x 2."""
    values: Floats
    """Sites x times."""
    names: list[str]
    table: FeatureTable | None = None
    crs_choice: CrsChoice | None = None
    raster_grid: RasterGrid | None = None
    pixels: Indices | None = None

    @property
    def hours(self) -> Floats | None:
        """The times, if the names are dates."""
        seconds = dates_in_names(self.names)
        return None if seconds is None else (seconds - seconds.min()) / 3600


def read_series(run: Run) -> SiteSeries:
    """Read whichever of the two inputs was given."""
    table = read_table(run, "INPUT")
    if table is None:
        return _from_raster(run)
    names = run.fields("FIELDS")
    check_series(len(table.ids), len(names), run.integer("REPLICATES"))
    run.layer, run.names["zone"] = table.name, table.ids
    values = np.empty((len(table.ids), len(names)))
    for column, name in enumerate(names):
        run.progress(0.05 * column / len(names))
        values[:, column] = table.numbers(name)
    crs_choice = CrsChoice.choose(run, [table], Crs())
    table = placed(run, crs_choice, table)
    xy = np.array([_centre(shape) for shape in run.watched(table.geometries)])
    return SiteSeries(xy=xy, values=values, names=names, table=table, crs_choice=crs_choice)


def _centre(shape: QgsGeometry) -> tuple[float, float]:
    if shape.isEmpty():
        return np.nan, np.nan
    point = shape.centroid().asPoint()
    return point.x(), point.y()


def _from_raster(run: Run) -> SiteSeries:
    source = run.rasters["INPUT_RASTER"][0]
    file = RasterFile(source)
    raster_grid, bands = file.raster_grid(source.crs), file.bands
    check_series(raster_grid.shape[0] * raster_grid.shape[1], len(bands), run.integer("REPLICATES"))
    values = np.empty((len(bands), raster_grid.shape[0] * raster_grid.shape[1]))
    for rank, band in enumerate(bands):
        run.progress(0.05 * rank / len(bands))
        values[rank] = file.values(band).ravel()
    pixels = np.flatnonzero(~np.isnan(values).all(axis=0))
    if not len(pixels):
        raise InputError(message("Raster “{layer}” has no data.", layer=source.name))
    row, column = np.divmod(pixels, raster_grid.shape[1])
    xy = corners(raster_grid.transform, row + 0.5, column + 0.5)
    if source.crs.isGeographic():
        xy[:, 0] *= np.cos(np.radians(xy[:, 1].mean()))
    names = [file.band_name(band) for band in bands]
    return SiteSeries(
        xy=xy,
        values=np.ascontiguousarray(values[:, pixels].T),
        names=names,
        raster_grid=raster_grid,
        pixels=pixels,
    )
