"""What the estimators tell of a run: the covariates' effects, and the report."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ...css_core.estimators.result import Result
from ..environment import tr
from ..reading.scene import Scene
from ..run import Run
from .charts import line_chart
from .colours import Classes
from .estimate import Written
from .page import legend, map_figure, paragraph, section, side_by_side, table, write_page
from .staging import Outputs

_LINES = 8


def write_report(run: Run, outputs: Outputs, scene: Scene, written: Written, method: str) -> None:
    """Maps, totals in and out, covariate effects and convergence."""
    result = written.result
    maps = []
    for band, (patched, smooth) in zip(scene.bands, written.maps):
        classes = Classes.skewed(smooth)
        pair = [
            map_figure(
                patched, classes, tr("{field}: spread evenly in each zone").format(field=band)
            ),
            map_figure(smooth, classes, tr("{field}: this estimate").format(field=band)),
        ]
        maps += [side_by_side(pair), legend(classes)]
    if scene.quantity == "total":
        maps.append(paragraph(tr("The maps show the amount in each cell.")))
    add = np.nansum if scene.quantity == "total" else np.nanmean
    on_map = add(result.zone_values, axis=0)
    if scene.quantity == "total" and isinstance(result, Result):
        # Nested zones would count the same amount twice.
        on_map = np.nansum(result.values, axis=0)
    miss = np.nanmax(np.abs(result.zone_values - scene.totals), axis=0, initial=0.0)
    totals = table(
        [
            tr("Field"),
            tr("In"),
            tr("On the map"),
            tr("Unplaced"),
            tr("Filled in"),
            tr("Largest miss in a zone"),
        ],
        zip(scene.bands, add(scene.totals, axis=0), on_map, result.unplaced, result.filled, miss),
    )
    effects = table(
        [tr("Field"), tr("Covariate"), tr("Effect"), tr("Standard error")],
        _effects(scene, result),
    )
    if effects and (run.integer("MODEL") == 1 or result.smoothing is not None):
        effects += paragraph(tr("An effect is the change in a cell for one unit of the covariate."))
    elif effects:
        effects += paragraph(
            tr(
                "An effect is the change for one standard deviation of the transformed covariate: "
                "0.1 is about 10% more."
            )
        )
    convergence = ""
    if result.residuals:
        lines = {
            band: (np.arange(len(own)) + 1, own)
            for band, own in zip(scene.bands[:_LINES], result.residuals)
        }
        verdict = (
            tr("Converged after {count} iteration(s).")
            if result.converged
            else tr("Stopped after {count} iteration(s), before converging.")
        )
        caption = verdict.format(count=result.iterations)
        convergence = side_by_side(
            [
                line_chart(
                    lines,
                    caption,
                    tr("Iteration"),
                    tr("Share of the amount still moving"),
                    log_y=True,
                )
            ]
        )
    sections = [
        section(tr("Maps"), *maps),
        section(
            tr("Totals of the zones") if scene.quantity == "total" else tr("Means of the zones"),
            totals,
        ),
        section(tr("Covariate effects"), effects),
        section(tr("Convergence"), convergence),
    ]
    write_page(run, outputs, sections, method)


def logged_effects(run: Run, scene: Scene, result: Any) -> str:
    """Log each covariate's effect, and return them all as JSON."""
    found = []
    for field, covariate, estimate, error in _effects(scene, result):
        run.feedback.pushInfo(
            tr(
                "Effect of {covariate} on {field}: {estimate:.3g} (standard error {error:.2g})"
            ).format(covariate=covariate, field=field, estimate=estimate, error=error)
        )
        known = error if np.isfinite(error) else None
        found.append(
            {"field": field, "covariate": covariate, "effect": estimate, "standard_error": known}
        )
    return json.dumps(found, ensure_ascii=False)


def _effects(scene: Scene, result: Any) -> list[tuple[str, str, float, float]]:
    names = scene.site.surfaces.names
    return [
        (band, names[effect.covariate], effect.estimate, effect.standard_error)
        for band, own in zip(scene.bands, result.effects)
        for effect in own
    ]
