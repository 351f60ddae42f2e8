"""The series that an analysis can use: checked, and with their gaps bridged."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, ratio
from ..errors import InputError
from ..messages import Message, items, message

_FEWEST_SITES, _FEWEST_TIMES = 4, 2


def completed(xy: Floats, series: Floats) -> tuple[Flags, Floats, list[Message]]:
    """Which sites can be used, a copy of their series (sites x times) with no gaps, warnings."""
    if np.isinf(series).any() or np.isinf(xy).any():
        raise InputError(message("A series or a position has infinite values."))
    seen = np.isfinite(series)
    used = np.asarray(seen.any(axis=1) & np.isfinite(xy).all(axis=1))
    if series.shape[1] < _FEWEST_TIMES or used.sum() < _FEWEST_SITES:
        raise InputError(
            message(
                "Patterns need at least {least_times} times and {least_sites} sites with data, but "
                "there are {times} time(s) and {sites} site(s).",
                least_times=_FEWEST_TIMES,
                least_sites=_FEWEST_SITES,
                times=series.shape[1],
                sites=int(used.sum()),
            )
        )
    warnings = []
    if not used.all():
        warnings.append(
            message(
                "{count} site(s) have no data or no position, and get no scores: {zones}.",
                count=int((~used).sum()),
                zones=items("zone", np.flatnonzero(~used)),
            )
        )
    data = series[used]
    gappy = np.flatnonzero(~seen[used].all(axis=1))
    if len(gappy):
        data[gappy] = _bridged(data[gappy])
        warnings.append(
            message(
                "{count} site(s) have missing readings, which were bridged from the times around "
                "them: {zones}.",
                count=len(gappy),
                zones=items("zone", np.flatnonzero(used)[gappy]),
            )
        )
    return used, data, warnings


def over_own_mean(series: Floats) -> Floats:
    """Sites x times, each over its mean. A site that is always 0 has no rhythm, and becomes NaN."""
    if (series < 0).any():
        raise InputError(
            message(
                "Series with negative values cannot be scaled by their own mean: see {zones}.",
                zones=items("zone", np.flatnonzero((series < 0).any(axis=1))),
            )
        )
    with np.errstate(invalid="ignore"):
        means = ratio(np.nansum(series, axis=1), (~np.isnan(series)).sum(axis=1))
        return np.where(np.isinf(series), np.inf, ratio(series, means[:, None], np.nan))


def _bridged(series: Floats) -> Floats:
    """Fill each gap linearly, or with the nearest reading at either end of a series."""
    seen, times = np.isfinite(series), series.shape[1]
    step = np.arange(times)
    before = np.maximum.accumulate(np.where(seen, step, -1), axis=1)
    after = np.minimum.accumulate(np.where(seen, step, times)[:, ::-1], axis=1)[:, ::-1]
    before = np.where(before < 0, after, before)
    after = np.where(after == times, before, after)
    first = np.take_along_axis(series, before, 1)
    last = np.take_along_axis(series, after, 1)
    return first + (last - first) * ratio(step - before, after - before)
