"""Numbers that stand for missing data, such as -9999."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..messages import items, message

_APART = 3.0
"""A code is this many times farther from 0 than every ordinary value on its side of 0."""
_LONG = 9_999_999
"""Totals are so uneven that only codes of at least this size can be told from them."""
_HUGE = 1e20
"""From here up lie the fill values of floating-point formats."""


def _usual_codes() -> Floats:
    nines = [
        float("9" * whole + "." + "9" * part) for whole in range(3, 16) for part in (0, 1, 2, 3)
    ]
    repeated = [float(str(digit) * length) for digit in range(1, 9) for length in range(4, 13)]
    near_nines = [10.0**length - less for length in range(3, 11) for less in (2, 3)]
    integer_ends = [2.0**bits - less for bits in (15, 31, 63) for less in (0, 1, 2)]
    negative = -np.array([99, 99.9, 99.99, 777, 888, *nines, *repeated, *near_nines, *integer_ends])
    positive = np.array([*nines, *(2.0**bits - 1 for bits in (15, 16, 31, 32, 63))])
    # A code may have passed through single precision.
    short = positive[positive < 1e4]
    rounded = np.concatenate([negative, short]).astype(np.float32)
    return np.unique(np.concatenate([negative, positive, rounded]))


_CODES = _usual_codes()


def missing_codes(values: Floats, totals: bool) -> Flags:
    """Which of zones x fields are a usual code, and lie far from the rest of their field.

    >>> missing_codes(np.array([[-999.0, -999], [4, -700], [7, 300]]), False).tolist()
    [[True, False], [False, False], [False, False]]
    """
    size = np.abs(values)
    suspect = np.isin(values, _CODES) | (size >= _HUGE)
    if totals:
        suspect &= (size >= _LONG) | (values < 0)
    if not suspect.any():
        return suspect
    ordinary = np.isfinite(values) & ~suspect
    others = np.where(ordinary, values, 0.0)
    apart = (values < _APART * others.min(axis=0)) | (values > _APART * others.max(axis=0))
    if totals:
        apart &= size > _APART * np.abs(others).max(axis=0)
    # With nothing to compare with, only the plainest codes are sure.
    plain = (values <= -999) | (size >= _LONG)
    return np.asarray(suspect & np.where(others.any(axis=0), apart, plain))


def check_codes(values: Floats, totals: bool) -> None:
    """Refuse zones x fields that hold codes for missing data."""
    found = missing_codes(values, totals)
    if found.any():
        raise InputError(
            message(
                "Field {fields} has the value {value:.12g}, at {zones}. It is a usual code for "
                "missing data, and lies far from the other values. Make it NULL; if it is a real "
                "value, change it slightly.",
                fields=items("field", np.flatnonzero(found.any(axis=0))),
                value=float(values[found][0]),
                zones=items("zone", np.flatnonzero(found.any(axis=1))),
            )
        )
