"""Colour classes, the same on the map canvas and in reports."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....css_core.frontend import Floats, Indices

_VIRIDIS = (
    "#440154",
    "#472d7b",
    "#3b528b",
    "#2c728e",
    "#21918c",
    "#28ae80",
    "#5ec962",
    "#addc30",
    "#fde725",
)
"""Stops of the viridis ramp of van der Walt and Smith."""
_RED_BLUE = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
"""Stops of ColorBrewer's RdBu, by Cynthia Brewer."""
_ZERO = (217, 217, 217)
_CLASSES = 12


@dataclass(frozen=True)
class ColourClasses:
    """Class k holds the values above ``uppers[k - 1]``, up to and including ``uppers[k]``."""

    uppers: list[float]
    colours: list[tuple[int, ...]]
    labels: list[str]

    @classmethod
    def skewed(cls, values: Floats) -> ColourClasses:
        """Halfway between equal counts and equal amounts, so that both quiet and busy places show
        detail.

        Where nothing is negative, exactly 0 has a grey class of its own.
        """
        values = np.sort(values[np.isfinite(values)])
        signed = bool(len(values)) and values[0] < 0
        values = values if signed else values[values > 0]
        inner = _skewed_breaks(values, signed)
        ramp = _along(_VIRIDIS, len(inner) + 1)
        if signed:
            return cls(uppers=[*inner, np.inf], colours=ramp, labels=_labels(inner, None))
        return cls(
            uppers=[0.0, *inner, np.inf], colours=[_ZERO, *ramp], labels=["0", *_labels(inner, 0.0)]
        )

    @classmethod
    def diverging(cls, values: Floats) -> ColourClasses:
        """The same steps on both sides of a pale class around zero."""
        sizes = np.abs(values[np.isfinite(values)])
        top = float(np.quantile(sizes, 0.995)) if len(sizes) else 0.0
        steps = _rounded((top or 1.0) * np.array([0.03, 0.1, 0.2, 0.4, 0.75]), 0.0, np.inf)
        inner = [*(-step for step in steps[::-1]), *steps]
        return cls(
            uppers=[*inner, np.inf],
            colours=_along(_RED_BLUE, len(inner) + 1),
            labels=_labels(inner, None),
        )

    def painted(self, values: Floats) -> Indices:
        """Rows x columns x RGBA bytes, transparent where a value is NaN."""
        table = np.array([*([*colour, 255] for colour in self.colours), [0, 0, 0, 0]], np.uint8)
        return np.asarray(table[np.searchsorted(self.uppers, values)])


def short(value: float) -> str:
    """A number for a legend or a table."""
    return f"{value:,.0f}".replace(",", "\u202f") if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"


def _skewed_breaks(values: Floats, signed: bool) -> list[float]:
    """The breaks between classes of sorted values; even steps if too few are distinct."""
    if not len(values):
        return []
    low, high = values[0], values[-1]
    rank = np.linspace(0, 1, len(values))
    share = rank if signed else (rank + np.cumsum(values) / values.sum()) / 2
    wanted = [*np.arange(1, _CLASSES) / _CLASSES, 1 - 0.3 / _CLASSES]
    breaks = _rounded(np.interp(wanted, share, values), low, high)
    if len(breaks) < _CLASSES // 3:
        return _rounded(np.linspace(low, high, 8)[1:-1], low, high)
    return breaks


def _rounded(breaks: Floats, low: float, high: float) -> list[float]:
    """As few digits as keep most of the breaks apart."""
    for digits in range(2, 8):
        rounded = sorted({float(f"{value:.{digits}g}") for value in breaks})
        if len(rounded) >= 0.8 * len(set(breaks.tolist())):
            break
    return [value for value in rounded if low < value < high]


def _labels(inner: list[float], low: float | None) -> list[str]:
    edges = [None if low is None else short(low), *map(short, inner)]
    labels = [
        f"≤ {upper}" if lower is None else f"{lower} … {upper}"
        for lower, upper in zip(edges, edges[1:])
    ]
    return [*labels, "" if edges[-1] is None else f"> {edges[-1]}"]


def _along(stops: tuple[str, ...], count: int) -> list[tuple[int, ...]]:
    rgb = np.array([list(bytes.fromhex(stop[1:])) for stop in stops])
    at = np.linspace(0, len(stops) - 1, count) if count > 1 else np.array([len(stops) / 2])
    return [
        tuple(int(np.interp(own, np.arange(len(stops)), channel)) for channel in rgb.T)
        for own in at
    ]
