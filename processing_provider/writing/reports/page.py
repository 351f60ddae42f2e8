"""The parts of an HTML report. All text is escaped here, and nothing is fetched from elsewhere."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication

from ....css_core import __version__
from ...environment import tr
from ...run import Run
from ..drawing.colours import short
from ..placing.staging import Outputs

_MOST_COLUMNS = 3
"""On a narrow screen, a wider table shows each row as a card."""

SOURCES = {
    "Liu": (
        "Liu, Mavrin, Kong and Niu (2019). Spatial Data Reconstruction via ADMM and Spatial "
        "Spline Regression."
    ),
    "Tobler": ("Tobler (1979). Smooth Pycnophylactic Interpolation for Geographical Regions."),
    "Flowerdew": (
        "Flowerdew and Green (1989). Statistical Methods for Inference between Incompatible Zonal "
        "Systems."
    ),
    "Leroux": (
        "Leroux, Lei and Breslow (2000). Estimation of Disease Rates in Small Areas: A New Mixed "
        "Model for Spatial Dependence."
    ),
    "Sangalli": "Sangalli, Ramsay and Ramsay (2013). Spatial Spline Regression Models.",
    "Pozdnoukhov": (
        "Pozdnoukhov and Kaiser (2011). Area-to-Point Kernel Regression on Streaming Data."
    ),
    "Secchi": (
        "Secchi, Vantini and Vitelli (2015). Analysis of Spatio-Temporal Mobile Phone Data: a "
        "Case Study in the Metropolitan Area of Milan."
    ),
}


def section(title: str, *parts: str) -> str:
    """A heading and its parts; nothing if they are empty."""
    return f"<h2>{escape(title)}</h2>{''.join(parts)}" if any(parts) else ""


def paragraph(text: str) -> str:
    """Plain text."""
    return f"<p>{escape(text)}</p>"


def summary(sentences: Iterable[str]) -> str:
    """What a reader must know, in large type."""
    return f'<p class="summary">{escape(" ".join(sentences))}</p>'


def bullets(lines: Iterable[str], kind: str = "") -> str:
    """A list; nothing if it is empty."""
    entries = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return entries and f'<ul class="{kind}">{entries}</ul>'


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    """Numbers are shortened and set to the right; nothing if there are no rows."""
    rows = list(rows)
    if not rows:
        return ""
    kinds = ["" if isinstance(value, str) else "number" for value in rows[0]]

    def line(tag: str, values: Sequence[str | float]) -> str:
        cells = (
            f'<{tag} class="{kind}" data-name="{escape(name)}">{_shown(value)}</{tag}>'
            for kind, name, value in zip(kinds, header, values)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    width = "wide" if len(header) > _MOST_COLUMNS else ""
    return (
        f'<table class="{width}"><thead>{line("th", header)}</thead><tbody>{body}</tbody></table>'
    )


def _shown(value: str | float) -> str:
    if isinstance(value, str):
        return escape(value)
    return short(value) if np.isfinite(value) else "\u2013"


def side_by_side(figures: Iterable[str], least: int = 400) -> str:
    """Figures in columns at least ``least`` pixels wide."""
    return f'<div class="row" style="--least:{least}px">{"".join(figures)}</div>'


def figure(content: str, caption: str) -> str:
    """An image or a chart, with its caption."""
    return f"<figure>{content}<figcaption>{escape(caption)}</figcaption></figure>"


def write_page(
    run: Run, outputs: Outputs, opening: str, sections: Iterable[str], method: str, last: str = ""
) -> None:
    """Write OUTPUT_REPORT: the opening, the warnings, the sections, the method with its sources,
    the parameters, and what comes ``last``.
    """
    title = escape(run.algorithm.displayName())
    settings = [(run.label(key), value) for key, value in run.settings().items()]
    body = [
        opening,
        section(tr("Warnings"), bullets(run.warnings, "warnings")),
        *sections,
        section(tr("Choices made for this run"), bullets(run.notes)),
        section(
            tr("Method"),
            paragraph(method),
            bullets(source for name, source in SOURCES.items() if name in method),
        ),
        section(tr("Parameters"), table([tr("Parameter"), tr("Value")], settings)),
        last,
    ]
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    outputs.file("OUTPUT_REPORT").write_text(
        f'<!DOCTYPE html><html lang="{escape(QgsApplication.locale()[:2])}"><head>'
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>{''.join(body)}"
        f"<footer>Constrained Spatial Smoothing {__version__}</footer></body></html>",
        encoding="utf-8",
    )
