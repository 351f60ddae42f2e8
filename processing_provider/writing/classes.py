"""The table of classes, each with its extent, its amount and its density."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...css_core.frontend import ClassTotals, ratio
from ..environment import tr
from ..parameters.class_weights import shown
from ..reading.classes import Legend
from ..reading.crs import metres_per_unit
from ..reading.job_layers import JobLayers
from ..run import Run
from .drawing.loading import style_on_load
from .drawing.vector import write_layer
from .placing.content import Column
from .placing.staging import Outputs

_UNITS = ("count", "km", "km2")


@dataclass(frozen=True)
class ClassRow:
    """One class in one field."""

    layer: str
    code: str
    """Empty for the land that is in no class."""
    name: str
    field: str
    extent: float
    unit: str
    amount: float
    """NaN for rates and means."""
    density: float
    """The amount in one unit of the extent, or the mean of a rate."""


def class_rows(job: JobLayers, totals: Sequence[ClassTotals]) -> list[ClassRow]:
    """The classes that the map covers, field by field."""
    layers = list(zip(job.ancillary.legends, totals))
    return [
        row
        for field in range(len(job.bands))
        for legend, found in layers
        for row in _rows(job, legend, found, field)
    ]


def _rows(job: JobLayers, legend: Legend, found: ClassTotals, field: int) -> Iterator[ClassRow]:
    dimensions = [legend.dimension] * len(legend.codes) + [2]
    kilometres = metres_per_unit(job.area.crs_choice.crs) / 1000
    extent, amount = found.extent[:, field], found.amount[:, field]
    in_units = extent * kilometres ** np.array(dimensions)
    is_total = job.has_amounts
    density = ratio(amount, in_units if is_total else extent, np.nan)
    codes = [*map(shown, legend.codes), ""]
    names = [*legend.names, tr("No class") if legend.dimension == 2 else tr("Elsewhere")]
    for rank in np.flatnonzero((extent > 0) | (amount != 0)):
        yield ClassRow(
            layer=legend.layer,
            code=codes[rank],
            name=names[rank],
            field=job.bands[field],
            extent=float(in_units[rank]),
            unit=_UNITS[dimensions[rank]],
            amount=float(amount[rank]) if is_total else np.nan,
            density=float(density[rank]),
        )


def write_classes(run: Run, outputs: Outputs, rows: Sequence[ClassRow]) -> None:
    """Write OUTPUT_CLASSES, if it is wanted."""
    if not outputs.wanted("OUTPUT_CLASSES"):
        return
    texts = {"layer": "layer", "class": "code", "name": "name", "field": "field", "unit": "unit"}
    columns: dict[str, Column] = {}
    for title in ("layer", "class", "name", "field", "extent", "unit", "amount", "density"):
        values = [getattr(row, texts.get(title, title)) for row in rows]
        columns[title] = np.array(values, str if title in texts else float)
    write_layer(run, outputs, "OUTPUT_CLASSES", columns)
    style_on_load(run, outputs, "OUTPUT_CLASSES", run.label("OUTPUT_CLASSES"))
