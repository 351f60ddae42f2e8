"""The outputs of Activity Patterns."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsWkbTypes

from ...css_core.frontend import Floats, Patterns, SmoothedSeries
from ..environment import tr
from ..reading.crs_choice import CrsChoice
from ..reading.series import SiteSeries
from ..run import Run
from .drawing.colours import ColourClasses
from .drawing.loading import style_on_load
from .drawing.raster import RasterWriter
from .drawing.shapes import rectangles
from .drawing.sites import SiteRaster, site_raster
from .drawing.styles import band_look, field_look, looks_in_turn
from .drawing.units import AS_GIVEN
from .drawing.vector import write_layer
from .placing.content import Column
from .placing.staging import Outputs
from .reports.patterns import write_patterns_report


def write_patterns(
    run: Run, outputs: Outputs, series: SiteSeries, found: Patterns, smoothed: SmoothedSeries | None
) -> None:
    """Write every output."""
    scores = _numbered("score", found.scores)
    classes = [ColourClasses.diverging(column).in_units(tr("score")) for column in scores.values()]
    if outputs.wanted("OUTPUT"):
        _write_sites(run, outputs, series, scores, classes)
    if outputs.wanted("OUTPUT_BASIS"):
        _write_basis(run, outputs, series, found)
    if not outputs.wanted("OUTPUT_RASTER") and not outputs.wanted("OUTPUT_REPORT"):
        return
    raster = site_raster(run, series)
    if outputs.wanted("OUTPUT_RASTER"):
        _write_raster(run, outputs, raster, scores, classes)
    if outputs.wanted("OUTPUT_REPORT"):
        maps = list(zip(map(raster.draw, scores.values()), classes))
        write_patterns_report(run, outputs, series, found, smoothed, maps)


def _numbered(stem: str, columns: Floats) -> dict[str, Floats]:
    return {f"{stem}_{rank}": column for rank, column in enumerate(columns.T, 1)}


def _write_sites(
    run: Run,
    outputs: Outputs,
    series: SiteSeries,
    scores: dict[str, Floats],
    classes: list[ColourClasses],
) -> None:
    shapes, crs_choice = None, series.crs_choice
    grid = series.raster_grid
    if grid is not None and series.pixels is not None:
        row, column = np.divmod(series.pixels, grid.shape[1])
        shapes = rectangles(grid.transform, row, column, column + 1)
        crs_choice = CrsChoice.plain(grid.crs)
    names = write_layer(
        run,
        outputs,
        "OUTPUT",
        scores,
        table=series.table,
        geometries=shapes,
        kind=QgsWkbTypes.Type.Polygon,
        crs_choice=crs_choice,
    )
    look = looks_in_turn(list(map(field_look, classes, names)), _titles(len(names)))
    style_on_load(run, outputs, "OUTPUT", tr("Activity patterns by site"), look)


def _titles(count: int) -> list[str]:
    return [tr("pattern {rank}").format(rank=rank + 1) for rank in range(count)]


def _write_basis(run: Run, outputs: Outputs, series: SiteSeries, found: Patterns) -> None:
    columns: dict[str, Column] = {
        "step": np.arange(len(series.names)) + 1,
        "time": np.array(series.names),
        "mean": found.mean,
        **_numbered("basis", found.basis),
    }
    write_layer(run, outputs, "OUTPUT_BASIS", columns)
    style_on_load(run, outputs, "OUTPUT_BASIS", run.label("OUTPUT_BASIS"))


def _write_raster(
    run: Run,
    outputs: Outputs,
    raster: SiteRaster,
    scores: dict[str, Floats],
    classes: list[ColourClasses],
) -> None:
    key, names = "OUTPUT_RASTER", list(scores)
    with RasterWriter(run, outputs.file(key), raster.grid, names, AS_GIVEN) as writer:
        for band, column in enumerate(scores.values()):
            writer.write(band, raster.draw(column))
    looks = [band_look(own, band) for band, own in enumerate(classes, 1)]
    style_on_load(
        run, outputs, key, tr("Activity patterns"), looks_in_turn(looks, _titles(len(looks)))
    )
