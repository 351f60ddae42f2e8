"""The report of Activity Patterns."""

from __future__ import annotations

import numpy as np

from ....css_core.frontend import Floats, Patterns, SmoothedSeries
from ...environment import tr
from ...reading.series import SiteSeries
from ...run import Run
from ..drawing.colours import ColourClasses
from ..placing.staging import Outputs
from .charts import line_chart
from .maps import legend, map_figure
from .page import section, side_by_side, summary, write_page


def write_patterns_report(
    run: Run,
    outputs: Outputs,
    series: SiteSeries,
    found: Patterns,
    smoothed: SmoothedSeries | None,
    maps: list[tuple[Floats, ColourClasses]],
) -> None:
    """``maps`` has each pattern's scores as rows x columns, and their colours."""
    sections = [
        _pattern_section(series, found, pattern, array, classes)
        for pattern, (array, classes) in enumerate(maps)
    ]
    spectrum = _mean_spectrum(series.values) if smoothed is None else smoothed.spectrum
    charts = [_average_chart(series, found), _variance_chart(found), _spectrum_chart(spectrum)]
    if found.nuclei_tried:
        charts.append(_nuclei_chart(found))
    sections.append(section(tr("Diagnostics"), side_by_side(charts)))
    method = tr(
        "The patterns come from Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli "
        "2015): treelet bases of many random Voronoi summaries of the sites, aligned and "
        "averaged. Plain treelets use the sites themselves."
    )
    opening = tr(
        "{count} pattern(s) hold {share:.0%} of how the sites differ over time. Each has a profile "
        "in time, and a map of how strongly each place follows it."
    ).format(count=len(found.shares), share=found.shares.sum())
    write_page(run, outputs, summary([opening]), sections, method)


def _pattern_section(
    series: SiteSeries, found: Patterns, pattern: int, array: Floats, classes: ColourClasses
) -> str:
    profile = _time_chart(series, found.basis[:, pattern], tr("Time profile"), tr("Weight"))
    scores = map_figure(
        array, classes, tr("Red places follow the profile, and blue places its opposite")
    )
    template = tr("Pattern {rank}: {share:.1%} of the variance")
    title = template.format(rank=pattern + 1, share=found.shares[pattern])
    return section(title, side_by_side([profile, scores]), legend(classes))


def _time_chart(series: SiteSeries, values: Floats, caption: str, label: str) -> str:
    line = np.arange(len(series.names)), values
    return line_chart({"": line}, caption, tr("Time"), label, x_names=series.names)


def _average_chart(series: SiteSeries, found: Patterns) -> str:
    return _time_chart(series, found.mean, tr("The average site"), tr("Value"))


def _variance_chart(found: Patterns) -> str:
    ranks = np.arange(len(found.shares))
    return line_chart(
        {"": (ranks, found.shares)},
        tr("Variance of each pattern"),
        tr("Pattern"),
        tr("Share of the variance"),
        log_y=True,
        x_names=[str(rank + 1) for rank in ranks],
    )


def _spectrum_chart(spectrum: Floats) -> str:
    line = np.arange(len(spectrum)) + 1, spectrum
    return line_chart({"": line}, tr("Mean power spectrum"), tr("Harmonic"), tr("Amplitude"))


def _nuclei_chart(found: Patterns) -> str:
    line = list(found.nuclei_tried), list(found.nuclei_tried.values())
    return line_chart(
        {"": line},
        tr("Choice of the nuclei; lower is better"),
        tr("Number of nuclei"),
        tr("Total average variance"),
        log_x=True,
    )


def _mean_spectrum(values: Floats) -> Floats:
    """The amplitude of each harmonic, averaged over sites x times."""
    readings = np.maximum(np.isfinite(values).sum(axis=1), 1)
    mean = np.nan_to_num(values).sum(axis=1) / readings
    waves = np.fft.rfft(np.nan_to_num(values - mean[:, None]))
    return 2 * np.abs(waves[:, 1:]).mean(axis=0) / values.shape[1]
