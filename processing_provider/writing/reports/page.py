"""The parts of an HTML report. All text is escaped here, and nothing is fetched from elsewhere."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QBuffer, QIODevice
from qgis.PyQt.QtGui import QImage

from ....css_core import __version__
from ....css_core.frontend import Floats, ratio
from ...environment import tr
from ...run import Run
from ..drawing.colours import ColourClasses, short
from ..placing.staging import Outputs

MAP_PIXELS = 700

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
            f'<{tag} class="{kind}">{_shown(value)}</{tag}>' for kind, value in zip(kinds, values)
        )
        return f"<tr>{''.join(cells)}</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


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


def thumbnail(array: Floats) -> Floats:
    """Average a large map down to the size at which it is shown."""
    step = -(-max(array.shape) // MAP_PIXELS)
    if step == 1:
        return array
    padded = np.pad(array, [(0, -size % step) for size in array.shape], constant_values=np.nan)
    squares = padded.reshape(len(padded) // step, step, -1, step)
    return ratio(np.nansum(squares, axis=(1, 3)), np.isfinite(squares).sum(axis=(1, 3)), np.nan)


def map_figure(array: Floats, classes: ColourClasses, caption: str) -> str:
    """A map as an embedded PNG."""
    pixels = classes.painted(thumbnail(array))
    rows, columns, _ = pixels.shape
    data, buffer = pixels.tobytes(), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    QImage(data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888).save(buffer, "PNG")
    encoded = base64.b64encode(bytes(buffer.data())).decode()
    return figure(f'<img alt="{escape(caption)}" src="data:image/png;base64,{encoded}">', caption)


def legend(classes: ColourClasses) -> str:
    """The colours of a map."""
    entries = (
        f'<span><i style="background:rgb{colour}"></i>{escape(label)}</span>'
        for colour, label in zip(classes.colours, classes.labels)
    )
    return f'<p class="legend">{"".join(entries)}</p>'


def write_page(run: Run, outputs: Outputs, sections: Iterable[str], method: str) -> None:
    """Write OUTPUT_REPORT: the warnings, the sections, the method with its sources, and the
    parameters.
    """
    title = escape(run.algorithm.displayName())
    settings = [(run.label(key), value) for key, value in run.settings().items()]
    body = [
        section(tr("Warnings"), bullets(run.warnings, "warnings")),
        *sections,
        section(tr("Choices made for this run"), bullets(run.notes)),
        section(
            tr("Method"),
            paragraph(method),
            bullets(source for name, source in SOURCES.items() if name in method),
        ),
        section(tr("Parameters"), table([tr("Parameter"), tr("Value")], settings)),
    ]
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    outputs.file("OUTPUT_REPORT").write_text(
        f'<!DOCTYPE html><html lang="{escape(QgsApplication.locale()[:2])}"><head>'
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>{''.join(body)}"
        f"<footer>Constrained Spatial Smoothing {__version__}</footer></body></html>",
        encoding="utf-8",
    )
