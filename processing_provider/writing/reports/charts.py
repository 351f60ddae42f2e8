"""Line charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ....css_core.frontend import Floats, round_size
from ..drawing.colours import short
from .page import figure

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#000000",
    "#999999",
    "#7a3b00",
)
"""The palette of Okabe and Ito, which colour-blind readers can tell apart, and a brown."""
_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 490, 12, 250


@dataclass(frozen=True)
class _Axis:
    """Maps the values from ``low`` to ``high`` on the pixels from ``start`` to ``end``."""

    low: float
    high: float
    start: int
    end: int
    log: bool

    @classmethod
    def over(cls, values: list[Floats], start: int, end: int, log: bool) -> _Axis:
        low, high = _span(np.concatenate(values))
        return cls(low=low, high=high, start=start, end=end, log=log)

    def pixel(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self) -> list[tuple[float, str]]:
        ticks = _ticks(self.low, self.high, self.log)
        is_crowded = self.start < self.end and sum(len(label) + 2 for _, label in ticks) > 42
        return ticks[:: 1 + is_crowded]


def line_chart(
    lines: Mapping[str, tuple[ArrayLike, ArrayLike]],
    caption: str,
    x_label: str,
    y_label: str,
    *,
    log_x: bool = False,
    log_y: bool = False,
    x_names: Sequence[str] | None = None,
) -> str:
    """Draw each name's (x, y). ``x_names`` label the positions 0, 1, 2 and so on."""
    xs = [_scaled(x, log_x) for x, _ in lines.values()]
    ys = [_scaled(y, log_y) for _, y in lines.values()]
    across = _Axis.over(xs, _LEFT, _RIGHT, log_x)
    up = _Axis.over(ys, _BOTTOM, _TOP, log_y)
    parts = [*_level_lines(up), *_upright_lines(across, x_names)]
    parts.append(_text((_LEFT + _RIGHT) / 2, _BOTTOM + 38, x_label))
    parts.append(f'<g transform="rotate(-90)">{_text(-(_TOP + _BOTTOM) / 2, 14, y_label)}</g>')
    entries = []
    for name, x, y, colour in zip(lines, xs, ys, cycle(_COLOURS)):
        stroke = f'fill="none" stroke="{colour}" stroke-width="2" stroke-linecap="round"'
        parts.append(_polyline(list(map(across.pixel, x)), list(map(up.pixel, y)), stroke))
        entries.append(f'<span><i style="background:{colour}"></i>{escape(name)}</span>')
    svg = f'<svg role="img" viewBox="0 0 520 {_BOTTOM + 46}" font-size="13">{"".join(parts)}</svg>'
    return figure(svg + (f'<p class="legend">{"".join(entries)}</p>' * (len(lines) > 1)), caption)


def _level_lines(up: _Axis) -> Iterator[str]:
    for at, label in up.ticks():
        shade = "#999" if at == 0 and not up.log else "#e6e6e6"
        yield f'<path d="M{_LEFT} {up.pixel(at):.1f}H{_RIGHT}" stroke="{shade}"/>'
        yield _text(_LEFT - 6, up.pixel(at) + 4, label, "end")


def _upright_lines(across: _Axis, names: Sequence[str] | None) -> Iterator[str]:
    ticks = across.ticks() if names is None else _named_ticks(names)
    for at, label in ticks:
        yield f'<path d="M{across.pixel(at):.1f} {_TOP}V{_BOTTOM}" stroke="#f0f0f0"/>'
        # A long label near the right rim ends at its line.
        anchor = "end" if across.pixel(at) + 4.5 * len(label) > 520 else "middle"
        yield _text(across.pixel(at), _BOTTOM + 19, label, anchor)


def _named_ticks(names: Sequence[str]) -> list[tuple[float, str]]:
    room = 6 if max(map(len, names)) < 7 else 2 + (max(map(len, names)) < 12)
    step = math.ceil(len(names) / room)
    return [(at, names[at][-16:]) for at in range(0, len(names), step)]


def _polyline(xs: list[float], ys: list[float], stroke: str) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys) if math.isfinite(x + y))
    # A single point shows only as a line to itself.
    again = path if len(xs) == 1 else ""
    return f'<polyline points="{path} {again}" {stroke}/>'


def _scaled(given: ArrayLike, log: bool) -> Floats:
    values = np.asarray(given, float)
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _span(values: Floats) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = 0.02 * (high - low) if high - low > 1e-9 * abs(high) else max(abs(high), 1.0) / 2
    return low - margin, high + margin


def _ticks(low: float, high: float, log: bool) -> list[tuple[float, str]]:
    step = round_size((high - low) / 6, up=True)
    if log:
        decades = np.arange(np.floor(low), high + 1, max(np.ceil(step), 1))
        at = (decades[:, None] + np.log10([1, 2, 5] if high - low < 2.5 else [1])).ravel()
        return [(own, short(10**own)) for own in at if low <= own <= high]
    return [(own, short(own + 0.0)) for own in np.arange(np.ceil(low / step), high / step) * step]


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
