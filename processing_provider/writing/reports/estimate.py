"""What the estimators tell of a run: the covariates' effects, and the report."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np

from ....css_core import Result
from ....css_core.frontend import Effect, Floats, TiledResult
from ...environment import tr
from ...reading.job_layers import JobLayers
from ...run import Run
from ..classes import ClassRow
from ..estimate_rasters import colours_of
from ..placing.staging import Outputs
from .charts import line_chart
from .page import legend, map_figure, paragraph, section, side_by_side, table, write_page

MAPS_IN_REPORT = 3
_LINES = 8
_LEAST_SHARE = 0.005
"""A smaller share of the amount would be shown as 0%."""


@dataclass(frozen=True)
class WrittenEstimate:
    """What the report needs, once the other outputs are written."""

    result: Result | TiledResult
    maps: list[tuple[Floats, Floats]]
    """For the first few bands: the patched map and the estimate, small enough to show."""
    classes: list[ClassRow]


def write_report(
    run: Run, outputs: Outputs, job: JobLayers, written: WrittenEstimate, method: str
) -> None:
    """Maps, totals in and out, covariate effects and convergence."""
    result = written.result
    sections = [
        _maps_section(job, written.maps),
        _totals_section(job, result),
        _classes_section(job, written.classes),
        _effects_section(job, result),
        _convergence_section(job, result),
    ]
    write_page(run, outputs, sections, method)


def logged_effects(run: Run, job: JobLayers, result: Result | TiledResult) -> str:
    """Log each covariate's effect, and return them all as JSON."""
    found = []
    for field, covariate, effect in _effects(job, result):
        error = effect.standard_error
        line = tr("Effect of {covariate} on {field}: {estimate:.3g} (standard error {error:.2g})")
        run.feedback.pushInfo(
            line.format(covariate=covariate, field=field, estimate=effect.estimate, error=error)
        )
        if effect.share >= _LEAST_SHARE:
            line = tr("{share:.0%} of {field} is placed in proportion to {covariate}.")
            run.feedback.pushInfo(line.format(share=effect.share, field=field, covariate=covariate))
        found.append(
            {
                "field": field,
                "covariate": covariate,
                "effect": effect.estimate,
                "standard_error": error if np.isfinite(error) else None,
                "share": effect.share,
            }
        )
    return json.dumps(found, ensure_ascii=False)


def _effects(job: JobLayers, result: Result | TiledResult) -> list[tuple[str, str, Effect]]:
    """Each effect, after the names of its field and its covariate."""
    names = job.ancillary.names
    return [
        (band, names[effect.covariate], effect)
        for band, own in zip(job.bands, result.effects)
        for effect in own
    ]


def _maps_section(job: JobLayers, maps: list[tuple[Floats, Floats]]) -> str:
    parts = []
    for band, (patched, smooth) in zip(job.bands, maps):
        classes = colours_of(job, smooth)
        before = map_figure(
            patched, classes, tr("{field}: spread evenly in each zone").format(field=band)
        )
        after = map_figure(smooth, classes, tr("{field}: this estimate").format(field=band))
        parts += [side_by_side([before, after]), legend(classes)]
    if job.has_amounts:
        parts.append(paragraph(tr("The maps show the amount in each cell.")))
    return section(tr("Maps"), *parts)


def _totals_section(job: JobLayers, result: Result | TiledResult) -> str:
    if job.has_amounts:
        title = tr("Totals of the zones")
        given = np.nansum(job.totals, axis=0)
        # Nested zones would count the same amount twice.
        amounts = result.values if isinstance(result, Result) else result.zone_values
        on_map = np.nansum(amounts, axis=0)
    else:
        title = tr("Means of the zones")
        given = np.nanmean(job.totals, axis=0)
        on_map = np.nanmean(result.zone_values, axis=0)
    miss = np.fmax.reduce(np.abs(result.zone_values - job.totals), axis=0, initial=0.0)
    unplaced, filled = np.atleast_1d(result.unplaced), np.atleast_1d(result.filled)
    header = [
        tr("Field"),
        tr("In"),
        tr("On the map"),
        tr("Unplaced"),
        tr("Filled in"),
        tr("Largest miss in a zone"),
    ]
    return section(title, table(header, zip(job.bands, given, on_map, unplaced, filled, miss)))


def _classes_section(job: JobLayers, classes: list[ClassRow]) -> str:
    units = {"km2": "km²", "km": "km", "count": tr("features")}
    shown = job.bands[:MAPS_IN_REPORT]
    header = [tr("Field"), tr("Class"), tr("Extent"), tr("Unit"), tr("Amount"), tr("Density")]
    rows = [
        (own.field, own.name, own.extent, units[own.unit], own.amount, own.density)
        for own in classes
        if own.field in shown
    ]
    return section(tr("Density of each class"), table(header, rows))


def _effects_section(job: JobLayers, result: Result | TiledResult) -> str:
    effects = _effects(job, result)
    if not effects:
        return ""
    header = [tr("Field"), tr("Covariate"), tr("Effect"), tr("Standard error")]
    rows: list[list[str | float]] = [
        [field, covariate, effect.estimate, effect.standard_error]
        for field, covariate, effect in effects
    ]
    if job.capabilities.effects_per_unit:
        notes = [tr("An effect is the change in a cell for one unit of the covariate.")]
    else:
        notes = [
            tr(
                "An effect is the change for one standard deviation of the covariate, or of the "
                "logarithm or blur through which it acts: 0.1 adds about 10% of the mean density."
            )
        ]
    shares = [effect.share for _, _, effect in effects]
    if max(shares) >= _LEAST_SHARE:
        header.append(tr("Placed in proportion, %"))
        rows = [[*row, round(100 * share)] for row, share in zip(rows, shares)]
        notes.append(
            tr(
                "The last column is the part of the amount that follows the covariate cell by "
                "cell, as if it were weights. The rest is spread over all the land, or over the "
                "land in no listed class. A class's effect is against that land, so a class can "
                "hold some of the amount and still have a negative effect. A covariate with an "
                "effect but no part only shifts the density up or down."
            )
        )
    return section(tr("Covariate effects"), table(header, rows), *map(paragraph, notes))


def _convergence_section(job: JobLayers, result: Result | TiledResult) -> str:
    if not result.residuals:
        return ""
    lines = {
        band: (np.arange(len(own)) + 1, own)
        for band, own in zip(job.bands[:_LINES], result.residuals)
    }
    if result.converged:
        verdict = tr("Converged after {count} iteration(s).")
    else:
        verdict = tr("Stopped after {count} iteration(s), before converging.")
    caption = verdict.format(count=result.iterations)
    chart = line_chart(
        lines, caption, tr("Iteration"), tr("Share of the amount still moving"), log_y=True
    )
    return section(tr("Convergence"), side_by_side([chart]))
