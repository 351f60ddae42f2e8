"""Smooth each site's series on a periodic Fourier basis, by least squares."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Indices, positive, shaped
from ..errors import InputError
from ..messages import message
from ..progress import Progress, span

_MOST_HARMONICS = 200
_KEPT_POWER = 0.99
_RIDGE = 1e-8


@dataclass(frozen=True)
class SmoothedSeries:
    """Series without gaps."""

    values: Floats
    """Sites x times; NaN for a site with no reading."""
    times: Floats
    harmonics: int
    spectrum: Floats
    """The sites' mean amplitude of harmonics 1, 2, …, from a fit with as many as possible."""


def fourier_smoothing(
    series: ArrayLike,
    times: ArrayLike | None = None,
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
    table = shaped(series, "series", None, (None,))
    when = _checked_times(times, table.shape[1])
    start = when.min()
    step = float(np.median(np.diff(np.unique(when))))
    length = np.ptp(when) + step if period is None else positive(period, "period")
    phases = len(np.unique(np.round((when - start) / length % 1, 9) % 1))
    most = min((phases - 1) // 2, max(_MOST_HARMONICS, harmonics or 0))
    asked = most if harmonics is None else harmonics
    if not 1 <= asked <= most:
        raise InputError(
            message("These times and this period allow 1 to {most} harmonics.", most=most)
        )
    readings = np.where(np.isfinite(table) & (table >= 0), table, np.nan)
    if np.isnan(readings).all():
        raise InputError(message("No site has a reading of 0 or more to smooth."))

    def basis(at: Floats, size: int) -> Floats:
        angle = 2 * np.pi * np.multiply.outer(at - start, np.arange(1, size + 1)) / length
        return np.column_stack([np.ones(len(at)), np.cos(angle), np.sin(angle)])

    widest = _fitted(basis(when, most), readings, span(progress, 0, 0.6))
    cosines, sines = widest[:, 1 : most + 1], widest[:, most + 1 :]
    spectrum = np.nanmean(np.hypot(cosines, sines), axis=0)
    if harmonics is None:
        harmonics = _harmonics_above_noise(spectrum)
    coefficients = _fitted(basis(when, harmonics), readings, span(progress, 0.6, 1))
    if points is not None:
        when = start + length * np.arange(int(positive(points, "points"))) / points
    values = coefficients @ basis(when, harmonics).T
    return SmoothedSeries(values=values, times=when, harmonics=int(harmonics), spectrum=spectrum)


def _checked_times(times: ArrayLike | None, count: int) -> Floats:
    when = np.arange(count, dtype=float) if times is None else shaped(times, "times", count)
    if not np.isfinite(when).all() or len(np.unique(when)) < 3:
        raise InputError(message("Smoothing in time needs at least three different times."))
    return when


def _harmonics_above_noise(spectrum: Floats) -> int:
    """How many harmonics hold nearly all the power above the level of the spectrum's upper half."""
    most = len(spectrum)
    floor = 1.5 * np.median(spectrum[most // 2 :] ** 2) if most > 3 else 0.0
    power = np.cumsum(np.maximum(spectrum**2 - floor, 0))
    return 1 + int(np.searchsorted(power, _KEPT_POWER * power[-1]))


def _fitted(basis: Floats, readings: Floats, progress: Progress) -> Floats:
    """Sites x coefficients. Sites with the same gaps are solved together.

    A faint penalty on slope settles the harmonics that a gap leaves free, so gaps are bridged
    calmly.
    """
    order = np.concatenate([[0], np.tile(np.arange(1, basis.shape[1] // 2 + 1), 2)])
    normal = basis.T @ basis + np.diag(_RIDGE * len(basis) * (order / order.max()) ** 2)
    seen = np.isfinite(readings)
    right = np.nan_to_num(readings) @ basis
    groups = _by_gaps(seen)
    coefficients = np.full(right.shape, np.nan)
    for rank, sites in enumerate(groups):
        progress(rank / len(groups))
        has_reading = seen[sites[0]]
        if has_reading.any():
            gaps = basis[~has_reading]
            coefficients[sites] = np.linalg.solve(normal - gaps.T @ gaps, right[sites].T).T
    return coefficients


def _by_gaps(seen: Flags) -> list[Indices]:
    """Group the sites whose rows of sites x times are the same."""
    pattern = np.unique(np.packbits(seen, axis=1), axis=0, return_inverse=True)[1].ravel()
    ends = np.cumsum(np.bincount(pattern))
    return np.split(np.argsort(pattern, kind="stable"), ends[:-1])
