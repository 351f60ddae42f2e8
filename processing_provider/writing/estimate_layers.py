"""An estimator's vector layers: its cells, its zones and its targets."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...css_core import Zones
from ...css_core.frontend import (
    Catchments,
    Cells,
    Floats,
    TargetTotals,
    catchment_cells,
    catchments,
    message,
)
from ..environment import tr
from ..reading.globe import union_of
from ..reading.job_layers import JobLayers
from ..run import Run
from .drawing.features import write_features
from .drawing.loading import style_on_load
from .drawing.shapes import outlines, rectangles
from .drawing.styles import field_look, outline_look
from .drawing.vector import write_layer
from .estimate_rasters import colours_of, field_unit, layer_title
from .placing.staging import Outputs


def write_cells(
    run: Run,
    outputs: Outputs,
    job: JobLayers,
    cells: Cells[Any],
    values: Floats,
    key: str = "OUTPUT_CELLS",
) -> None:
    """Write cells x bands. Ready cells keep their features."""
    layout = job.area.layout
    table, shapes = None, None
    if job.area.table is not None and layout.feature is not None:
        table = job.area.table
        on_features = np.full((len(table.ids), values.shape[1]), np.nan)
        on_features[layout.feature] = values
        values = on_features
    else:
        row, column = np.nonzero(cells.raster.mask)
        shapes = rectangles(layout.lattice.transform, row, column, column + 1)
    names = write_layer(
        run,
        outputs,
        key,
        _columns(job, est=values),
        table=table,
        geometries=shapes,
        kind=QgsWkbTypes.Type.Polygon,
        crs_choice=job.area.crs_choice,
    )
    look = field_look(colours_of(job, values[:, 0]).in_units(field_unit(job)), names[0])
    style_on_load(run, outputs, key, layer_title(job, tr("cells")), look)


def write_zones(
    run: Run,
    outputs: Outputs,
    job: JobLayers,
    values: Floats,
    shapes: list[QgsGeometry] | None,
    key: str = "OUTPUT_ZONES",
) -> None:
    """Write zones x bands, on the stations' catchments or else on the zones' own polygons."""
    columns = _columns(job, est=values, diff=values - job.totals)
    write_layer(
        run,
        outputs,
        key,
        columns,
        table=job.table,
        geometries=shapes,
        kind=QgsWkbTypes.Type.MultiPolygon,
        crs_choice=job.area.crs_choice,
    )
    style_on_load(run, outputs, key, layer_title(job, tr("zones")), outline_look("#555555"))


def write_targets(
    run: Run,
    outputs: Outputs,
    job: JobLayers,
    found: TargetTotals,
    key: str = "OUTPUT_TARGETS",
    *,
    moved: bool = True,
) -> None:
    """Write the targets with their totals, and the share of each that the map covers.

    They are ``moved`` to the output CRS, or else stay just as their layer has them.
    """
    crs_choice = job.area.crs_choice if moved else None
    if job.targets is None:
        return
    if not found.covered.any():
        run.warn(
            message(
                "No feature of “{layer}” overlaps the map, so every target is NULL. The likely "
                "cause is a wrong CRS: check that of this layer and of the zones.",
                layer=job.targets.layer.name,
            )
        )
    columns = _columns(job, est=found.values, low=found.lower, high=found.upper)
    columns["covered"] = found.covered.min(axis=1)
    names = write_features(run, outputs, key, job.targets, columns, crs_choice)
    run.progress()
    look = field_look(colours_of(job, found.values[:, 0]).in_units(field_unit(job)), names[0])
    style_on_load(run, outputs, key, layer_title(job, tr("targets")), look)


def catchment_shapes(job: JobLayers, zones: Zones) -> list[QgsGeometry] | None:
    """The cells of each station as one geometry; None for polygon zones."""
    if job.table.has_polygons:
        return None
    area, feature = job.area.table, job.area.layout.feature
    if area is None or feature is None:
        return lattice_catchment_shapes(job, catchments(zones))
    cells, leaders = catchment_cells(zones)
    shapes = [union_of([area.geometries[row] for row in feature[own]]) for own in cells]
    return [shapes[leader] for leader in leaders]


def lattice_catchment_shapes(job: JobLayers, found: Catchments) -> list[QgsGeometry]:
    """The same, from runs of cells on the job's lattice."""
    shapes = list(outlines(job.area.layout.lattice.transform, found.runs, job.sources.count))
    return [shapes[leader] for leader in found.leader]


def _columns(job: JobLayers, **endings: Floats | None) -> dict[str, Floats]:
    given = {ending: values for ending, values in endings.items() if values is not None}
    return {
        f"{band}_{ending}": values[:, rank]
        for rank, band in enumerate(job.bands)
        for ending, values in given.items()
    }
