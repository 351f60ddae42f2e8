"""The table and the report of Compare Methods."""

from __future__ import annotations

import numpy as np

from ...css_core.arrays import Array
from ...css_core.compare import Comparison
from ...css_core.messages import message
from ...css_core.space.cells import Cells
from ..environment import tr
from ..run import Run
from .charts import line_chart
from .colours import Classes
from .page import legend, map_figure, paragraph, section, side_by_side, table, write_page
from .staging import Outputs
from .vector import write_layer

_MEASURES = ("misplaced", "mre", "rmse", "worst_zone_error", "seconds")
_LARGEST_ERROR = 1.5


def write_comparison(
    run: Run, outputs: Outputs, found: Comparison, cells: Cells, truth: Array | None
) -> None:
    """Log the ranking, and write the outputs."""
    names = {
        "patched": tr("Patched"),
        "ssr1": tr("Spline at the stations (SSR 1)"),
        "ssr2": tr("Spline on the cells (SSR 2)"),
        "published": tr("Published model"),
        "published_covariates": tr("Published model with covariates"),
        "tobler": tr("Pycnophylactic (Tobler)"),
        "kernel": tr("Kernel regression"),
        "automatic": tr("Automatic model"),
    }
    scores = found.scores
    for score in scores:
        run.feedback.pushInfo(
            run.render(
                message(
                    "{method}: {share:.1%} misplaced",
                    method=names[score.method],
                    share=score.misplaced,
                )
            )
        )
    if outputs.wanted("OUTPUT"):
        columns = {
            "rank": np.arange(len(scores)) + 1,
            "method": np.array([score.method for score in scores]),
            "label": np.array([names[score.method] for score in scores]),
        }
        write_layer(
            run,
            outputs,
            "OUTPUT",
            {
                **columns,
                **{
                    name: np.array([getattr(score, name) for score in scores]) for name in _MEASURES
                },
            },
        )
    if not outputs.wanted("OUTPUT_REPORT"):
        return
    header = [
        tr("Method"),
        tr("Misplaced share"),
        tr("Mean relative error"),
        "RMSE",
        tr("Largest relative miss of a total"),
        tr("Seconds"),
    ]
    ranking = table(
        header,
        ([names[score.method], *(getattr(score, name) for name in _MEASURES)] for score in scores),
    )
    if truth is None:
        how = tr(
            "Neighbouring zones were merged in pairs, and each method split them again. Errors "
            "are those of the zones' totals, so they say less about single cells."
        )
    else:
        how = tr(
            "The true map was totalled over the zones, and each method rebuilt it from the "
            "totals. The misplaced share is the sum of the cells' absolute errors over the true "
            "sum."
        )
    curves = {}
    for score in scores:
        shown = score.error_quantiles <= max(_LARGEST_ERROR, score.error_quantiles[1])
        curves[names[score.method]] = (
            score.error_quantiles[shown],
            np.linspace(0, 1, len(shown))[shown],
        )
    sweep = {
        names[method]: (list(errors), list(errors.values()))
        for method, errors in found.sweep.items()
    }
    charts = [
        line_chart(
            curves, tr("Higher is better"), tr("Relative error"), tr("Share with a smaller error")
        ),
        line_chart(
            sweep,
            tr("The spline methods at each λ; lower is better"),
            "λ",
            tr("Mean relative error"),
            log_x=True,
        ),
    ]
    maps = {
        **({} if truth is None else {tr("Truth"): truth}),
        **{names[score.method]: score.values for score in scores},
    }
    classes = Classes.skewed(next(iter(maps.values())))
    figures = (map_figure(cells.to_array(values), classes, name) for name, values in maps.items())
    sections = [
        section(tr("Ranking"), ranking, paragraph(how)),
        section(tr("Errors"), side_by_side(charts)),
        section(tr("Maps"), side_by_side(figures, 300), legend(classes)),
    ]
    method = tr(
        "The experiment, the patched and spline baselines and the published model follow Liu et "
        "al. (2019). The others are the surface of Tobler (1979), the kernel regression of "
        "Pozdnoukhov and Kaiser (2011), and this plugin's automatic model."
    )
    write_page(run, outputs, sections, method)
