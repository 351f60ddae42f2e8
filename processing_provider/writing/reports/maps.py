"""The maps of a report, as embedded pictures with their legends and scale bars."""

from __future__ import annotations

import base64
from dataclasses import dataclass
from html import escape

import numpy as np
from qgis.PyQt.QtCore import QBuffer, QIODevice
from qgis.PyQt.QtGui import QImage

from ....css_core.frontend import Flags, Floats, Indices, ratio, round_size, spread
from ..drawing.colours import ColourClasses, short
from .page import figure

MAP_PIXELS = 700
_DRAWN_PIXELS = 1400
"""A map with boundaries is enlarged to about this, so that they are thin."""
_FEW_ZONES, _MOST_ZONES = 300, 20_000
"""Boundaries fade between these, and beyond them would hide the map."""


@dataclass(frozen=True)
class Backdrop:
    """The zones' boundaries and the scale of a map."""

    start: Floats
    """Lines x (column, row), as is ``end``."""
    end: Floats
    zones: int
    pixel_metres: float

    @property
    def opacity(self) -> float:
        """That of the boundaries."""
        return 0.6 * min(np.sqrt(_FEW_ZONES / self.zones), 1.0) * (self.zones <= _MOST_ZONES)


def thumbnail(array: Floats) -> Floats:
    """Average a large map down to the size at which it is shown."""
    step = -(-max(array.shape) // MAP_PIXELS)
    if step == 1:
        return array
    padded = np.pad(array, [(0, -size % step) for size in array.shape], constant_values=np.nan)
    squares = padded.reshape(len(padded) // step, step, -1, step)
    return ratio(np.nansum(squares, axis=(1, 3)), np.isfinite(squares).sum(axis=(1, 3)), np.nan)


def map_figure(
    array: Floats,
    classes: ColourClasses,
    caption: str,
    backdrop: Backdrop | None = None,
    *,
    tallest: int = 680,
) -> str:
    """A map as an embedded PNG, which is at most so many pixels tall on the page."""
    pixels = classes.painted(thumbnail(array))
    rows, columns, _ = pixels.shape
    bar = ""
    if backdrop is not None:
        pixels = _with_boundaries(pixels, backdrop)
        bar = _scale_bar(backdrop.pixel_metres * columns)
    image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{_encoded(pixels)}">'
    widest = max(round(tallest * columns / rows), 1)
    return figure(f'<div class="map" style="max-width:{widest}px">{image}{bar}</div>', caption)


def legend(classes: ColourClasses) -> str:
    """The colours of a map."""
    entries = (
        f'<span><i style="background:rgb{colour}"></i>{escape(label)}</span>'
        for colour, label in zip(classes.colours, classes.labels)
    )
    return f'<p class="legend">{"".join(entries)}</p>'


def _encoded(pixels: Indices) -> str:
    rows, columns, _ = pixels.shape
    data, buffer = pixels.tobytes(), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    QImage(data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888).save(buffer, "PNG")
    return base64.b64encode(bytes(buffer.data())).decode()


def _with_boundaries(pixels: Indices, backdrop: Backdrop) -> Indices:
    """Rows x columns x RGBA, enlarged, with dark lines."""
    zoom = max(_DRAWN_PIXELS // max(pixels.shape[:2]), 1)
    pixels = pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)
    if backdrop.opacity:
        on_line = _passed(backdrop.start * zoom, backdrop.end * zoom, pixels.shape[:2])
        under = pixels[on_line]
        colour = np.where(under[:, 3:] > 0, under[:, :3], 255) * (1 - backdrop.opacity)
        pixels[on_line] = np.column_stack([colour, np.full(len(colour), 255)])
    return pixels


def _passed(start: Floats, end: Floats, shape: tuple[int, ...]) -> Flags:
    """Rows x columns: the pixels that some lines pass."""
    far = np.array(shape[::-1])
    near = ((np.maximum(start, end) >= 0) & (np.minimum(start, end) <= far)).all(axis=1)
    start, step = start[near], (end - start)[near]
    counts = np.minimum(np.abs(step).max(axis=1, initial=0.0), 4 * far.max()).astype(np.int64) + 1
    line, rank = spread(counts)
    at = start[line] + step[line] * (rank / counts[line])[:, None]
    at = at[((at > -0.5) & (at < far + 0.5)).all(axis=1)]
    column, row = np.minimum(at.astype(np.int64), far - 1).T
    passed = np.zeros(shape, bool)
    passed[row, column] = True
    return passed


def _scale_bar(metres_across: float) -> str:
    length = round_size(metres_across / 4)
    label = f"{short(length / 1000)} km" if length >= 1000 else f"{short(length)} m"
    return f'<div class="scale" style="width:{length / metres_across:.2%}">{label}</div>'
