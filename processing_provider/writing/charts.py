"""Line charts as inline SVG."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from ...css_core.arrays import Array
from ...css_core.limits import round_size
from .colours import short
from .page import figure

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
"""The palette of Okabe and Ito, which colour-blind readers can tell apart."""
_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 490, 12, 250


def line_chart(
    lines: Mapping[str, tuple[Any, Any]],
    caption: str,
    x_label: str,
    y_label: str,
    *,
    log_x: bool = False,
    log_y: bool = False,
    x_names: Sequence[str] | None = None,
) -> str:
    """Draw each name's (x, y). ``x_names`` label the positions 0, 1, 2 and so on."""
    points = {name: (_scaled(x, log_x), _scaled(y, log_y)) for name, (x, y) in lines.items()}
    (x_low, x_high), (y_low, y_high) = (
        _span(np.concatenate([own[axis] for own in points.values()])) for axis in (0, 1)
    )

    def across(x: Any) -> Any:
        return _LEFT + (x - x_low) / (x_high - x_low) * (_RIGHT - _LEFT)

    def up(y: Any) -> Any:
        return _BOTTOM - (y - y_low) / (y_high - y_low) * (_BOTTOM - _TOP)

    parts = []
    for at, label in _ticks(y_low, y_high, log_y):
        shade = "#999" if at == 0 and not log_y else "#e6e6e6"
        parts.append(f'<path d="M{_LEFT} {up(at):.1f}H{_RIGHT}" stroke="{shade}"/>')
        parts.append(_text(_LEFT - 6, up(at) + 4, label, "end"))
    ticks = _ticks(x_low, x_high, log_x)
    if x_names is not None:
        ticks = [
            (at, x_names[at][-16:])
            for at in range(0, len(x_names), -(-len(x_names) // (6 if len(x_names[0]) < 10 else 4)))
        ]
    for at, label in ticks:
        parts += [
            f'<path d="M{across(at):.1f} {_TOP}V{_BOTTOM}" stroke="#f0f0f0"/>',
            _text(across(at), _BOTTOM + 16, label),
        ]
    parts.append(_text((_LEFT + _RIGHT) / 2, _BOTTOM + 34, x_label))
    parts.append(f'<g transform="rotate(-90)">{_text(-(_TOP + _BOTTOM) / 2, 12, y_label)}</g>')
    named = len(points) if len(points) > 1 else 0
    for rank, (name, (x, y)) in enumerate(points.items()):
        colour = _COLOURS[rank % len(_COLOURS)]
        stroke = f'fill="none" stroke="{colour}" stroke-width="2" stroke-linecap="round"'
        path = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across(x), up(y)) if np.isfinite(a + b))
        parts.append(f'<polyline points="{path} {path if len(x) == 1 else ""}" {stroke}/>')
        if named:
            left, down = _LEFT + 215 * (rank % 2), _BOTTOM + 54 + 16 * (rank // 2)
            parts += [
                f'<path d="M{left} {down - 4}h16" {stroke}/>',
                _text(left + 22, down, name, "start"),
            ]
    height = _BOTTOM + 46 + 16 * -(-named // 2)
    return figure(
        f'<svg role="img" viewBox="0 0 520 {height}" font-size="11">{"".join(parts)}</svg>', caption
    )


def _scaled(values: Any, log: bool) -> Array:
    values = np.asarray(values, float)
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _span(values: Array) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = 0.02 * (high - low) if high - low > 1e-9 * abs(high) else max(abs(high), 1.0) / 2
    return low - margin, high + margin


def _ticks(low: float, high: float, log: bool) -> list[tuple[Any, str]]:
    step = round_size((high - low) / 6, up=True)
    if log:
        decades = np.arange(np.floor(low), high + 1, max(np.ceil(step), 1))
        at = (decades[:, None] + np.log10([1, 2, 5] if high - low < 2.5 else [1])).ravel()
        return [(own, short(10**own)) for own in at if low <= own <= high]
    return [(own, short(own + 0.0)) for own in np.arange(np.ceil(low / step), high / step) * step]


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
