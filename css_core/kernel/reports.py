"""What the zones report to a stream at one time, checked and lined up."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, numbers, shaped
from ..errors import InputError
from ..messages import items, message


def values_by_zone(totals: ArrayLike, zone: ArrayLike | None, count: int) -> Floats:
    """A new array with the value of each of ``count`` zones; NaN where none is given."""
    if zone is None:
        return shaped(totals, "totals", count).copy()
    named = np.atleast_1d(numbers(zone, "zone"))
    values = shaped(np.atleast_1d(numbers(totals, "totals")), "totals", len(named))
    if not ((named >= 0) & (named < count) & (named % 1 == 0)).all():
        raise InputError(message("Zones are numbered from 0 to {last}.", last=count - 1))
    known = ~np.isnan(values)
    index, values = named[known].astype(int), values[known]
    given = np.full(count, np.nan)
    given[index] = values
    clashing = given[index] != values
    if clashing.any():
        raise InputError(
            message(
                "These zones have two different values for one time: {zones}.",
                zones=items("zone", np.unique(index[clashing])),
            )
        )
    return given
