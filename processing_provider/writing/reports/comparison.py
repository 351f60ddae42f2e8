"""The report of Compare Methods."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....css_core.frontend import Cells, Comparison, Floats, Score
from ...environment import tr
from ...run import Run
from ..drawing.colours import ColourClasses
from ..placing.staging import Outputs
from .charts import line_chart
from .maps import legend, map_figure
from .page import paragraph, section, side_by_side, summary, table, write_page
from .verdict import method_labels, verdict

MEASURES = ("misplaced", "mre", "rmse", "worst_zone_error", "seconds")
_LARGEST_ERROR = 1.5


def write_comparison_report(
    run: Run, outputs: Outputs, found: Comparison, cells: Cells[Any], truth: Floats | None
) -> None:
    """The ranking, the errors and the maps. ``truth`` has one amount for each cell."""
    charts = [_errors_chart(found), _smoothing_chart(found)]
    sections = [
        _ranking_section(found, against_truth=truth is not None),
        section(tr("Errors"), side_by_side(charts)),
        _maps_section(found, cells, truth),
    ]
    method = tr(
        "The experiment, the patched and spline baselines and the published model follow Liu et "
        "al. (2019). The others are the surface of Tobler (1979), the kernel regression of "
        "Pozdnoukhov and Kaiser (2011), and this plugin's automatic model."
    )
    if any(score.method == "dasymetric" for score in found.scores):
        method += " " + tr(
            "Regression dasymetric mapping is the Poisson regression of Flowerdew and Green (1989)."
        )
    write_page(run, outputs, summary(verdict(run, found)), sections, method)


def _ranking_section(found: Comparison, against_truth: bool) -> str:
    labels = method_labels()
    header = [
        tr("Method"),
        tr("Misplaced share"),
        tr("Mean relative error"),
        "RMSE",
        tr("Largest relative miss of a total"),
        tr("Seconds"),
        tr("Misplaced, over the repeats"),
    ]
    rows = [
        [labels[score.method], *(getattr(score, name) for name in MEASURES), _range(score)]
        for score in found.scores
    ]
    if against_truth:
        how = tr(
            "The true map was totalled over the zones, and each method rebuilt it from the "
            "totals. The misplaced share is the sum of the cells' absolute errors over the true "
            "sum."
        )
    else:
        how = tr(
            "Neighbouring zones were merged in pairs, and each method split them again. Errors "
            "are those of the zones' totals, so they say less about single cells."
        )
    return section(tr("Ranking"), table(header, rows), paragraph(how))


def _range(score: Score) -> str:
    return f"{min(score.by_repeat):.3f} … {max(score.by_repeat):.3f}"


def _errors_chart(found: Comparison) -> str:
    labels = method_labels()
    curves = {}
    for score in found.scores:
        errors = score.error_quantiles
        shares = np.linspace(0, 1, len(errors))
        shown = errors <= max(_LARGEST_ERROR, errors[1])
        curves[labels[score.method]] = errors[shown], shares[shown]
    return line_chart(
        curves, tr("Higher is better"), tr("Relative error"), tr("Share with a smaller error")
    )


def _smoothing_chart(found: Comparison) -> str:
    labels = method_labels()
    curves = {
        labels[method]: (list(errors), list(errors.values()))
        for method, errors in found.sweep.items()
    }
    caption = tr("The spline methods at each λ; lower is better")
    return line_chart(curves, caption, "λ", tr("Mean relative error"), log_x=True)


def _maps_section(found: Comparison, cells: Cells[Any], truth: Floats | None) -> str:
    labels = method_labels()
    maps = [(labels[score.method], score.values) for score in found.scores]
    if truth is not None:
        maps.insert(0, (tr("Truth"), truth))
    classes = ColourClasses.skewed(maps[0][1])
    figures = (map_figure(cells.to_array(values), classes, name) for name, values in maps)
    return section(tr("Maps"), side_by_side(figures, 300), legend(classes.in_units(tr("per cell"))))
