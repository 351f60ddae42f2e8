"""Colour classes, the same on the map canvas and in reports."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....css_core.frontend import Floats, Indices, round_size

_YELLOW_RED = ("#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#bd0026", "#67000d")
"""After ColorBrewer's YlOrRd, by Cynthia Brewer. Little is pale, so a pixel that is partly sea
fades into the page."""
_PURPLES = ("#f2f0f7", "#cbc9e2", "#9e9ac8", "#756bb1", "#3f007d")
"""After ColorBrewer's Purples."""
_RED_BLUE = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
"""Stops of ColorBrewer's RdBu, by Cynthia Brewer."""
_ZERO = (217, 217, 217)
_SHARES = np.array([0.15, 0.32, 0.5, 0.68, 0.83, 0.95])
"""Of the cells and the amount that lie below each break."""
_ROUND_STEPS = ((1, 2, 5, 10), (1, 1.5, 2, 3, 5, 7, 10), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
"""From the roundest."""
_ALIKE = 1e-6
_UNCERTAINTIES = [0.1, 0.25, 0.5, 1.0, 2.0]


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

        Where nothing is negative, any 0 has a grey class of its own.
        """
        values = np.sort(values[np.isfinite(values)])
        signed = bool(len(values)) and values[0] < 0
        has_zero = not signed and (not len(values) or values[0] == 0)
        values = values if signed else values[values > 0]
        inner = _skewed_breaks(values, signed)
        ramp = _along(_YELLOW_RED, len(inner) + 1)
        alike = float(values[0]) if len(values) else None
        if not has_zero:
            return cls(uppers=[*inner, np.inf], colours=ramp, labels=_labels(inner, None, alike))
        return cls(
            uppers=[0.0, *inner, np.inf],
            colours=[_ZERO, *ramp],
            labels=["0", *_labels(inner, 0.0, alike)],
        )

    @classmethod
    def diverging(cls, values: Floats) -> ColourClasses:
        """The same steps on both sides of a pale class around zero."""
        sizes = np.abs(values[np.isfinite(values)])
        top = float(np.quantile(sizes, 0.995)) if len(sizes) else 0.0
        steps = _rounded((top or 1.0) * np.array([0.07, 0.22, 0.6]), _ROUND_STEPS[0])
        inner = [*(-step for step in steps[::-1]), *steps]
        return cls(
            uppers=[*inner, np.inf],
            colours=_along(_RED_BLUE, len(inner) + 1),
            labels=_labels(inner, None),
        )

    @classmethod
    def uncertain(cls) -> ColourClasses:
        """For shares of the estimate, the same on every map."""
        edges = [f"{own:.0%}" for own in _UNCERTAINTIES]
        between = (f"± {low} … {high}" for low, high in zip(edges, edges[1:]))
        return cls(
            uppers=[*_UNCERTAINTIES, np.inf],
            colours=_along(_PURPLES, len(edges) + 1),
            labels=[f"≤ ± {edges[0]}", *between, f"> ± {edges[-1]}"],
        )

    def in_units(self, unit: str) -> ColourClasses:
        """With a unit after each label."""
        return replace(self, labels=[f"{label} {unit}".strip() for label in self.labels])

    def painted(self, values: Floats) -> Indices:
        """Rows x columns x RGBA bytes, transparent where a value is NaN."""
        table = np.array([*([*colour, 255] for colour in self.colours), [0, 0, 0, 0]], np.uint8)
        return np.asarray(table[np.searchsorted(self.uppers, values)])


def short(value: float) -> str:
    """A number for a legend or a table."""
    return f"{value:,.0f}".replace(",", "\u202f") if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"


def _skewed_breaks(values: Floats, signed: bool) -> list[float]:
    """Round breaks between classes of sorted values; even steps if the values differ little."""
    if not len(values) or values[-1] - values[0] <= _ALIKE * abs(values[-1]):
        return []
    low, high = values[0], values[-1]
    rank = np.linspace(0, 1, len(values))
    share = rank if signed else (rank + np.cumsum(values) / values.sum()) / 2
    wanted = np.interp(_SHARES, share, values)
    for steps in () if signed else _ROUND_STEPS:
        breaks = [own for own in _rounded(wanted, steps) if low < own < high]
        if len(breaks) >= len(_SHARES) - 1:
            return breaks
    first, last = (
        (wanted[0], wanted[-1]) if wanted[-1] - wanted[0] > (high - low) / 20 else (low, high)
    )
    step = round_size((last - first) / len(_SHARES), up=True)
    even = np.arange(np.ceil(first / step), np.floor(last / step) + 1) * step
    return [float(f"{own:.12g}") + 0.0 for own in even if low < own < high]


def _rounded(values: Floats, steps: tuple[float, ...]) -> list[float]:
    """The distinct numbers nearest to some positive values, among steps times a power of ten."""
    powers = np.floor(np.log10(values)).astype(int)
    nearest = np.abs(np.log(values / 10.0**powers)[:, None] - np.log(steps)).argmin(axis=1)
    return sorted({float(f"{steps[own]}e{power}") for own, power in zip(nearest, powers)})


def _labels(inner: list[float], low: float | None, alike: float | None = None) -> list[str]:
    """With no ``inner`` break, the one class is named after the value that all are ``alike``."""
    if not inner:
        return ["" if alike is None else short(alike)]
    edges = [None if low is None else short(low), *map(_exact, inner)]
    labels = [
        f"≤ {upper}" if lower is None else f"{lower} … {upper}"
        for lower, upper in zip(edges, edges[1:])
    ]
    return [*labels, f"> {edges[-1]}"]


def _exact(value: float) -> str:
    return short(value) if float(short(value).replace("\u202f", "")) == value else f"{value:.12g}"


def _along(stops: tuple[str, ...], count: int) -> list[tuple[int, ...]]:
    rgb = np.array([list(bytes.fromhex(stop[1:])) for stop in stops])
    at = np.linspace(0, len(stops) - 1, count) if count > 1 else np.array([len(stops) / 2])
    return [
        tuple(int(np.interp(own, np.arange(len(stops)), channel)) for channel in rgb.T)
        for own in at
    ]
