"""A time series at each site, from a layer's fields or a raster's bands."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.messages import message
from ...css_core.patterns.bagging import check_series
from ..run import Run
from .canvas import Canvas, corners
from .crs import Crs
from .geometry import placed
from .ground import Ground
from .rasters import RasterFile
from .table import Table, read_table
from .times import dates_in_names


@dataclass(frozen=True)
class Series:
    """Sites are a table's features, or the pixels of ``canvas`` at the flat positions
    ``pixels``.
    """

    xy: Array
    values: Array
    """Sites x times."""
    names: list[str]
    table: Table | None = None
    ground: Ground | None = None
    canvas: Canvas | None = None
    pixels: Array | None = None

    @property
    def hours(self) -> Array | None:
        """The times, if the names are dates."""
        seconds = dates_in_names(self.names)
        return None if seconds is None else (seconds - seconds.min()) / 3600


def read_series(run: Run) -> Series:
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
    ground = Ground.choose(run, [table], Crs())
    table = placed(run, ground, table)
    centres = [
        None if shape.isEmpty() else shape.centroid().asPoint()
        for shape in run.watched(table.geometries)
    ]
    xy = np.array(
        [(np.nan, np.nan) if point is None else (point.x(), point.y()) for point in centres]
    )
    return Series(xy, values, names, table, ground)


def _from_raster(run: Run) -> Series:
    source = run.rasters["INPUT_RASTER"][0]
    file = RasterFile(source)
    canvas, bands = file.canvas(source.crs), file.bands
    check_series(canvas.shape[0] * canvas.shape[1], len(bands), run.integer("REPLICATES"))
    values = np.empty((len(bands), canvas.shape[0] * canvas.shape[1]))
    for rank, band in enumerate(bands):
        run.progress(0.05 * rank / len(bands))
        values[rank] = file.values(band).ravel()
    pixels = np.flatnonzero(~np.isnan(values).all(axis=0))
    if not len(pixels):
        raise InputError(message("Raster “{layer}” has no data.", layer=source.name))
    row, column = np.divmod(pixels, canvas.shape[1])
    xy = corners(canvas.transform, row + 0.5, column + 0.5)
    if source.crs.isGeographic():
        xy[:, 0] *= np.cos(np.radians(xy[:, 1].mean()))
    names = [file.band_name(band) for band in bands]
    return Series(
        xy, np.ascontiguousarray(values[:, pixels].T), names, canvas=canvas, pixels=pixels
    )
