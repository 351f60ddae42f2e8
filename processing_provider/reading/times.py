"""Times, from a field or from the names of fields and bands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...css_core.arrays import Array
from ..environment import is_null
from .numbers import NotNumbersError, read_numbers

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_NOMINAL_START = datetime(2000, 1, 1, tzinfo=timezone.utc)
_CLOCK = r"(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(z|utc|[+-]\d\d(?::?\d\d)?)?"
_STAMP = re.compile(rf"(?:(\d{{1,4}})[-/.](\d{{1,2}})[-/.](\d{{1,4}}))?(?:(?:^|[t ,]+){_CLOCK})?")


class NotTimesError(NotNumbersError):
    """Some rows are not times, or (if ``ambiguous``) their day and month could be swapped."""


def read_times(values: Sequence[Any]) -> tuple[Array, bool]:
    """Read a column, with NaN for blanks. Dates become seconds since 1970, and give True.

    A time with no zone is taken as it is written. Plain numbers are returned as they are.
    """
    text = [_as_text(value) for value in values]
    if all(
        not isinstance(value, str) or not re.search(r"\d[-/:]\d|\d\.\d+\.\d", value)
        for value in text
    ):
        try:
            return read_numbers(text), False
        except NotNumbersError as error:
            raise NotTimesError(error.rows) from error
    distinct = {value for value in text if value is not None}
    readings = [
        {value: _seconds(str(value), day_first) for value in distinct}
        for day_first in (True, False)
    ]
    columns = [np.array([reading.get(value, np.nan) for value in text]) for reading in readings]
    misfits = [np.flatnonzero(np.isinf(column)).tolist() for column in columns]
    if all(misfits):
        raise NotTimesError(min(misfits, key=len))
    if not any(misfits) and readings[0] != readings[1]:
        raise NotTimesError(
            np.flatnonzero(np.abs(columns[0] - columns[1]) > 0).tolist(), ambiguous=True
        )
    return columns[1 if misfits[0] else 0], True


def time_label(time: float, dated: bool) -> str:
    """ISO 8601 for a date, and otherwise the number."""
    return (
        (_EPOCH + timedelta(seconds=time)).isoformat().removesuffix("+00:00")
        if dated
        else f"{time:.15g}"
    )


def dates_in_names(names: Sequence[str]) -> Array | None:
    """Seconds since 1970, if every name ends in a date."""
    found = [
        re.search(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::[\d.]+)?)?(?=(?:_est)?$)", name)
        for name in names
    ]
    seconds = np.array([_seconds(match[0], True) if match else np.inf for match in found])
    return seconds if np.isfinite(seconds).all() else None


def times_of_bands(names: Sequence[str]) -> list[datetime] | None:
    """When each band starts, if the names make a series: dates, years, or numbers taken as
    hours.
    """
    seconds, ends = dates_in_names(names), [re.search(r"\d+$", name) for name in names]
    if seconds is not None:
        rising = len(names) > 1 and (np.diff(seconds) > 0).all()
        return [_EPOCH + timedelta(seconds=value) for value in seconds] if rising else None
    numbers = [int(end[0]) for end in ends if end]
    if len(numbers) < max(len(names), 3):
        return None
    if 1800 <= min(numbers) <= max(numbers) <= 2200 and (np.diff(numbers) > 0).all():
        return [_NOMINAL_START.replace(year=year) for year in numbers]
    if np.mean(np.diff(numbers) > 0) > 0.75:
        return [_NOMINAL_START + timedelta(hours=hour) for hour in range(len(names))]
    return None


def _as_text(value: Any) -> Any:
    if is_null(value):
        return None
    if isinstance(value, (QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs)
    if isinstance(value, QDate):
        return value.toString(Qt.DateFormat.ISODate)
    return (value.strip() or None) if isinstance(value, str) else value


def _seconds(text: str, day_first: bool) -> float:
    """Infinity for text that is not a time."""
    match = _STAMP.fullmatch(text.lower())
    if match is None:
        return np.inf
    first, second, third, hour, minute, seconds, half, zone = match.groups()
    year, month, day = first or "1970", second or "1", third or "1"
    if len(year) < 4:
        year, month, day = (third, second, first) if day_first else (third, first, second)
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    offset = re.sub(r"\D", "", zone or "").ljust(4, "0")
    minutes = int(minute or 0) - (-1 if (zone or "").startswith("-") else 1) * (
        60 * int(offset[:2]) + int(offset[2:])
    )
    try:
        start = datetime(int(year), int(month), int(day), tzinfo=timezone.utc)
    except ValueError:
        return np.inf
    if len(year) < 4 or hours > 24 or int(minute or 0) > 59:
        return np.inf
    return (
        (start - _EPOCH).total_seconds()
        + 3600 * hours
        + 60 * minutes
        + float((seconds or "0").replace(",", "."))
    )
