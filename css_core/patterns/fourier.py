"""Smooth each site's series on a periodic Fourier basis, by least squares."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, positive, shaped
from ..errors import InputError
from ..messages import message
from ..progress import Progress, span

_MOST_HARMONICS = 200
_KEPT_POWER = 0.99
_RIDGE = 1e-8


@dataclass(frozen=True)
class SmoothedSeries:
    """Series without gaps."""

    values: Array
    """Sites x times; NaN for a site with no reading."""
    times: Array
    harmonics: int
    spectrum: Array
    """The mean amplitude over the sites of harmonics 1, 2, …, from a fit with as many as
    possible.
    """


def fourier_smoothing(
    series: Any,
    times: Any = None,
    *,
    period: float | None = None,
    harmonics: int | None = None,
    points: int | None = None,
    progress: Progress | None = None,
) -> SmoothedSeries:
    """Fit sites x times, leaving out readings that are NaN or negative. ``times`` may be uneven.

    ``period`` is by default the series' whole length. An empty ``harmonics`` keeps those that hold
    99% of the mean spectrum's power above its noise floor. The fits are returned at ``times``,
    or at ``points`` even steps over one period.
    """
    series = shaped(series, "series", None, (None,))
    count = series.shape[1]
    times = np.arange(count, dtype=float) if times is None else shaped(times, "times", count)
    if not np.isfinite(times).all() or len(np.unique(times)) < 3:
        raise InputError(message("Smoothing in time needs at least three different times."))
    step = float(np.median(np.diff(np.unique(times))))
    period = np.ptp(times) + step if period is None else positive(period, "period")
    phases = len(np.unique(np.round((times - times.min()) / period % 1, 9) % 1))
    most = min((phases - 1) // 2, max(_MOST_HARMONICS, harmonics or 0))
    if not 1 <= (most if harmonics is None else harmonics) <= most:
        raise InputError(
            message("These times and this period allow 1 to {most} harmonics.", most=most)
        )
    readings = np.where(np.isfinite(series) & (series >= 0), series, np.nan)
    if np.isnan(readings).all():
        raise InputError(message("No site has a reading of 0 or more to smooth."))

    def basis(at: Array, size: int) -> Array:
        angle = 2 * np.pi * np.multiply.outer(at - times.min(), np.arange(1, size + 1)) / period
        return np.column_stack([np.ones(len(at)), np.cos(angle), np.sin(angle)])

    widest = _fitted(basis(times, most), readings, span(progress, 0, 0.6))
    spectrum = np.nanmean(np.hypot(widest[:, 1 : most + 1], widest[:, most + 1 :]), axis=0)
    if harmonics is None:
        floor = 1.5 * np.median(spectrum[most // 2 :] ** 2) if most > 3 else 0.0
        power = np.cumsum(np.maximum(spectrum**2 - floor, 0))
        harmonics = 1 + int(np.searchsorted(power, _KEPT_POWER * power[-1]))
    coefficients = _fitted(basis(times, harmonics), readings, span(progress, 0.6, 1))
    at = (
        times
        if points is None
        else times.min() + period * np.arange(int(positive(points, "points"))) / points
    )
    return SmoothedSeries(coefficients @ basis(at, harmonics).T, at, int(harmonics), spectrum)


def _fitted(basis: Array, readings: Array, progress: Progress) -> Array:
    """Sites x coefficients. Sites with the same gaps are solved together.

    A faint penalty on slope settles the harmonics that a gap leaves free, so gaps are bridged
    calmly.
    """
    order = np.concatenate([[0], np.tile(np.arange(1, basis.shape[1] // 2 + 1), 2)])
    normal = basis.T @ basis + np.diag(_RIDGE * len(basis) * (order / order.max()) ** 2)
    seen = np.isfinite(readings)
    right = np.nan_to_num(readings) @ basis
    _, first, pattern = np.unique(
        np.packbits(seen, axis=1), axis=0, return_index=True, return_inverse=True
    )
    groups = np.split(
        np.argsort(pattern.ravel(), kind="stable"), np.cumsum(np.bincount(pattern.ravel()))[:-1]
    )
    coefficients = np.full(right.shape, np.nan)
    for rank, (site, sites) in enumerate(zip(first, groups)):
        progress(rank / len(first))
        if seen[site].any():
            gaps = basis[~seen[site]]
            coefficients[sites] = np.linalg.solve(normal - gaps.T @ gaps, right[sites].T).T
    return coefficients
