"""A table with one row for each zone and time, as the estimators take it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats, shaped
from ..errors import InputError
from ..messages import items, message

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def totals_by_time(
    zone: ArrayLike, time: ArrayLike, values: ArrayLike, *, count: int | None = None
) -> tuple[NDArray[Any], Floats]:
    """The distinct times in order, and zones x times, with NaN where a zone has no row.

    Each row has the position of its ``zone``, a ``time`` and a value. ``count`` is the number of
    zones, if the last ones may have no row. Two rows for one zone and time are refused.

    >>> times, totals = totals_by_time([0, 1, 0], [2010, 2010, 2011], [100, 300, 200])
    >>> times.tolist(), totals.tolist()
    ([2010, 2011], [[100.0, 200.0], [300.0, nan]])
    """
    column = shaped(values, "values", None)
    position = shaped(zone, "zone", len(column))
    when = np.asarray(time)
    if when.shape != column.shape or any(own is None or own != own for own in when.tolist()):
        raise InputError(message("Every row must have a time."))
    end = np.inf if count is None else count
    if not ((position >= 0) & (position < end) & (position == np.floor(position))).all():
        raise InputError(message("Every row must have the position of a zone, counted from 0."))

    row = position.astype(np.int64)
    times, step = np.unique(when, return_inverse=True)
    slots, rows = np.unique(row * len(times) + step, return_counts=True)
    if (rows > 1).any():
        repeated = np.unique(slots[rows > 1] // len(times))
        raise InputError(
            message("Several rows have the same time, for {zones}.", zones=items("zone", repeated))
        )
    totals = np.full((count or int(row.max(initial=-1)) + 1, len(times)), np.nan)
    totals[row, step] = column
    return times, totals
