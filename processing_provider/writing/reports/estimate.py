"""The report of a map: first what a manager needs, and the solver last."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....css_core import Result
from ....css_core.frontend import Floats, TiledResult, relative_uncertainty
from ...environment import tr
from ...reading.job_layers import JobLayers
from ...run import Run
from ..classes import ClassRow
from ..drawing.colours import ColourClasses
from ..estimate_rasters import colours_of
from ..log import Influences
from ..placing.staging import Outputs
from .charts import line_chart
from .maps import legend, map_figure
from .overview import MAPS_IN_REPORT, Pictures
from .page import paragraph, section, side_by_side, summary, table, write_page
from .sentences import how_sure, what_it_is, where_it_lies

_LINES = 8
_SMALL_MAP = 360
_MOST_ROWS = 12
"""Of the layers that explain the map. The details have them all."""


@dataclass(frozen=True)
class WrittenEstimate:
    """What the report needs, once the other outputs are written."""

    result: Result | TiledResult
    pictures: Pictures | None
    classes: list[ClassRow]


def write_report(
    run: Run, outputs: Outputs, job: JobLayers, written: WrittenEstimate, method: str
) -> None:
    """Three sentences and the map; the totals, the doubt and the layers; and then the details."""
    result, pictures = written.result, written.pictures
    opening, sections = summary([what_it_is(job, result)]), [_totals_section(job, result)]
    if pictures is not None:
        sentences = what_it_is(job, result), where_it_lies(job, pictures), how_sure(job, pictures)
        opening = summary(sentences) + _large_map(job, pictures)
        sections.append(_sureness_section(job, pictures))
    sections += [
        _layers_section(run, job, result),
        _classes_section(job, written.classes),
        "" if pictures is None else _before_and_after(job, pictures),
        _effects_section(job, result),
    ]
    write_page(run, outputs, opening, sections, method, _solver_section(job, result))


def _large_map(job: JobLayers, pictures: Pictures) -> str:
    classes = colours_of(job, pictures.values[0])
    caption = f"{job.bands[0]} {pictures.unit}".strip()
    if pictures.backdrop.opacity:
        caption = tr("{map}, with the boundaries of the zones").format(map=caption)
    picture = map_figure(pictures.values[0], classes, caption, pictures.backdrop)
    return picture + legend(classes.in_units(pictures.unit))


def _totals_section(job: JobLayers, result: Result | TiledResult) -> str:
    miss = np.fmax.reduce(np.abs(result.zone_values - job.totals), axis=0, initial=0.0)
    miss[miss <= 1e-9 * np.fmax.reduce(np.abs(job.totals), axis=0)] = 0.0
    if not job.has_amounts:
        ends = np.nanmin(job.totals, axis=0), np.nanmax(job.totals, axis=0)
        header = [tr("Field"), tr("Lowest"), tr("Highest"), tr("Largest miss in a zone")]
        return section(tr("Means of the zones"), table(header, zip(job.bands, *ends, miss)))
    # Nested zones would count the same amount twice.
    amounts = result.values if isinstance(result, Result) else result.zone_values
    columns: dict[str, Floats] = {
        tr("In"): np.nansum(job.totals, axis=0),
        tr("On the map"): np.nansum(amounts, axis=0),
        tr("Unplaced"): np.atleast_1d(result.unplaced),
        tr("Filled in"): np.atleast_1d(result.filled),
        tr("Largest miss in a zone"): miss,
    }
    rows = zip(job.bands, *columns.values())
    return section(tr("Totals of the zones"), table([tr("Field"), *columns], rows))


def _sureness_section(job: JobLayers, pictures: Pictures) -> str:
    advice = tr(
        "Totals say little about single cells. Sums over many cells are surer, and surest over "
        "whole zones."
    )
    parts = [paragraph(advice)] if job.has_amounts else []
    if pictures.ends is not None:
        classes = ColourClasses.uncertain()
        shares = relative_uncertainty(pictures.values[0], *pictures.ends)
        caption = tr("{field}: half the width of each cell's 90% interval, over its estimate")
        picture = map_figure(
            shares, classes, caption.format(field=job.bands[0]), tallest=_SMALL_MAP
        )
        parts.append(picture + legend(classes))
    return section(tr("How sure the map is"), *parts)


def _layers_section(run: Run, job: JobLayers, result: Result | TiledResult) -> str:
    settings = run.settings()
    trusted = [settings[key] for key in ("WEIGHT_LAYER", "WEIGHTS") if key in settings]
    found = Influences.of(job.ancillary.names, result, job.capabilities)
    rows = [(name, tr("Taken at its word, as weights")) for name in trusted]
    for own in found.ranked()[:_MOST_ROWS]:
        if found.in_proportion[own]:
            does = tr("{share:.0%} of the amount lies in proportion to it")
        else:
            does = (
                tr("The map is higher near it")
                if found.effects[own] > 0
                else tr("The map is lower near it")
            )
        rows.append((found.names[own], does.format(share=found.shares[own])))
    learnt = {own.covariate for of_field in result.effects for own in of_field}
    idle = len(learnt.difference(found.ranked()))
    note = ""
    if idle:
        note = tr("{count} layer(s) or class(es) hardly change the map.").format(count=idle)
    elif not rows and not found.names:
        note = tr(
            "None was given, so the map rests on the totals alone. Buildings, roads or land cover "
            "would sharpen it."
        )
    parts = table([tr("Layer"), tr("What it does")], rows), note and paragraph(note)
    return section(tr("Which layers explain it"), *parts)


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


def _before_and_after(job: JobLayers, pictures: Pictures) -> str:
    parts = []
    for band, even, smooth in zip(job.bands, pictures.patches, pictures.values):
        classes = colours_of(job, smooth)
        before = map_figure(
            even, classes, tr("{field}: spread evenly in each zone").format(field=band)
        )
        after = map_figure(smooth, classes, tr("{field}: this estimate").format(field=band))
        parts += [side_by_side([before, after]), legend(classes.in_units(pictures.unit))]
    return section(tr("Before and after"), *parts)


def _effects_section(job: JobLayers, result: Result | TiledResult) -> str:
    header = [tr("Field"), tr("Covariate"), tr("Effect"), tr("Standard error")]
    rows = [
        (band, job.ancillary.names[own.covariate], own.estimate, own.standard_error)
        for band, effects in zip(job.bands[:MAPS_IN_REPORT], result.effects)
        for own in effects
    ]
    if job.capabilities.effects_per_unit:
        note = tr("An effect is the change in a cell for one unit of the covariate.")
    else:
        note = tr(
            "An effect is the change for one standard deviation of the covariate, or of the "
            "logarithm or blur through which it acts: 0.1 adds about 10% of the mean density."
        )
    return section(tr("Covariate effects"), table(header, rows), paragraph(note)) if rows else ""


def _solver_section(job: JobLayers, result: Result | TiledResult) -> str:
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
    models = [(band, own.describe().render(tr)) for band, own in zip(job.bands, result.models)]
    return section(tr("Solver"), table([tr("Field"), tr("Model")], models), side_by_side([chart]))
