"""The outputs of Compare Methods."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...css_core.frontend import Cells, Comparison, Floats, message
from ..run import Run
from .drawing.loading import style_on_load
from .drawing.vector import write_layer
from .placing.content import Column
from .placing.staging import Outputs
from .reports.comparison import MEASURES, write_comparison_report
from .reports.verdict import method_labels, verdict


def write_comparison(
    run: Run, outputs: Outputs, found: Comparison, cells: Cells[Any], truth: Floats | None
) -> None:
    """Log the ranking, and write the outputs. ``truth`` has one amount for each cell."""
    labels = method_labels()
    for score in found.scores:
        line = message(
            "{method}: {share:.1%} misplaced", method=labels[score.method], share=score.misplaced
        )
        run.feedback.pushInfo(run.render(line))
    run.feedback.pushInfo(" ".join(verdict(run, found)))
    if outputs.wanted("OUTPUT"):
        write_layer(run, outputs, "OUTPUT", _score_columns(found))
        style_on_load(run, outputs, "OUTPUT", run.label("OUTPUT"))
    if outputs.wanted("OUTPUT_REPORT"):
        write_comparison_report(run, outputs, found, cells, truth)


def _score_columns(found: Comparison) -> dict[str, Column]:
    labels, scores = method_labels(), found.scores
    columns: dict[str, Column] = {
        "rank": np.arange(len(scores)) + 1,
        "method": np.array([score.method for score in scores]),
        "label": np.array([labels[score.method] for score in scores]),
    }
    for name in MEASURES:
        columns[name] = np.array([getattr(score, name) for score in scores])
    columns["misplaced_sd"] = np.array([_deviation(score.by_repeat) for score in scores])
    return columns


def _deviation(shares: tuple[float, ...]) -> float:
    return float(np.std(shares, ddof=1)) if len(shares) > 1 else np.nan
