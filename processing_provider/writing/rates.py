"""The outputs of Map a Rate."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsWkbTypes

from ...css_core import Zones
from ...css_core.frontend import Quantity, RateMap, message
from ..environment import tr
from ..reading.job_layers import JobLayers
from ..run import Run
from .drawing.colours import ColourClasses, short
from .drawing.loading import style_on_load
from .drawing.styles import field_look
from .drawing.vector import write_layer
from .estimate import write_maps
from .estimate_layers import catchment_shapes
from .estimate_rasters import layer_title
from .placing.staging import Outputs
from .reports.estimate import write_report


def write_rates(run: Run, outputs: Outputs, job: JobLayers, zones: Zones, found: RateMap) -> None:
    """``job`` has the cases and the population as its fields."""
    cases, population = job.fields
    unit = tr("per {count} {population}").format(
        count=short(run.number("PER") or 1.0), population=population
    )
    job = replace(
        job,
        fields=[cases],
        bands=[cases],
        totals=found.rates[:, None],
        quantity=Quantity("mean"),
        unit=unit,
    )
    _log(run, found, unit)
    written = write_maps(run, outputs, job, found.result)
    if outputs.wanted("OUTPUT_ZONES"):
        _write_zones(run, outputs, job, zones, found)
    if outputs.wanted("OUTPUT_REPORT"):
        write_report(run, outputs, job, written, _method(run))


def _log(run: Run, found: RateMap, unit: str) -> None:
    run.note(
        message(
            "The rate of all zones together is {rate:.4g} {unit}.", rate=found.overall, unit=unit
        )
    )
    if run.flag("SHRINK"):
        run.note(
            message(
                "The zones' own rates run from {raw_low:.3g} to {raw_high:.3g}. With chance taken "
                "out, they run from {low:.3g} to {high:.3g}.",
                raw_low=np.nanmin(found.raw),
                raw_high=np.nanmax(found.raw),
                low=np.nanmin(found.rates),
                high=np.nanmax(found.rates),
            )
        )
    run.note(
        message(
            "By their 90% intervals, {above} zone(s) lie above that overall rate, and {below} "
            "below it.",
            above=int((found.lower > found.overall).sum()),
            below=int((found.upper < found.overall).sum()),
        )
    )


def _write_zones(run: Run, outputs: Outputs, job: JobLayers, zones: Zones, found: RateMap) -> None:
    key = "OUTPUT_ZONES"
    columns = {
        "rate_est": found.rates,
        "rate_low": found.lower,
        "rate_high": found.upper,
        "rate_raw": found.raw,
    }
    names = write_layer(
        run,
        outputs,
        key,
        columns,
        table=job.table,
        geometries=catchment_shapes(job, zones),
        kind=QgsWkbTypes.Type.MultiPolygon,
        crs_choice=job.area.crs_choice,
    )
    look = field_look(ColourClasses.skewed(found.rates).in_units(job.unit), names[0])
    style_on_load(run, outputs, key, layer_title(job, tr("zones")), look, job.unit)


def _method(run: Run) -> str:
    smoothing = tr(
        "The population was spread over the cells, and the rates were smoothed so that each zone "
        "keeps its mean, weighted by that population (Liu et al. 2019)."
    )
    if not run.flag("SHRINK"):
        return smoothing
    shrinking = tr(
        "Each zone's rate was first shrunk towards its neighbours' under a Gaussian Markov field "
        "(Leroux, Lei and Breslow 2000), averaged over that field's smoothness and size. The "
        "shrunk rates give the same number of cases in all."
    )
    return f"{shrinking} {smoothing}"
