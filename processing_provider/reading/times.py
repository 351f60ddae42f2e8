"""Times, from a field or from the names of fields and bands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...css_core.frontend import Floats, plain
from ..environment import is_null
from .numbers import NotNumbersError, read_numbers

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_NOMINAL_START = datetime(2000, 1, 1, tzinfo=timezone.utc)
_CLOCK = r"(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(z|utc|[+-]\d\d(?::?\d\d)?)?"
_STAMP = re.compile(rf"(?:(\d{{1,4}})[-/.](\d{{1,2}})[-/.](\d{{1,4}}))?(?:(?:^|[t ,]+){_CLOCK})?")


_LIKE_A_STAMP = re.compile(r"\d[-/:]\d|\d\.\d+\.\d")
_DATE_AT_END = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::[\d.]+)?)?(?=(?:_est)?$)")


class NotTimesError(ValueError):
    """Some rows are not times, or (if ``ambiguous``) their day and month could be swapped."""

    def __init__(self, rows: Sequence[int], ambiguous: bool = False) -> None:
        super().__init__()
        self.rows, self.ambiguous = rows, ambiguous


def read_times(values: Sequence[Any]) -> tuple[Floats, bool]:
    """Read a column, with NaN for blanks. Dates become seconds since 1970, and give True.

    A time with no zone is taken as it is written. Plain numbers are returned as they are.
    """
    text = [_as_text(value) for value in values]
    if any(isinstance(value, str) and _LIKE_A_STAMP.search(value) for value in text):
        return _read_stamps(text), True
    try:
        return read_numbers(text), False
    except NotNumbersError as error:
        raise NotTimesError(error.rows) from error


def time_label(time: float, dated: bool) -> str:
    """ISO 8601 for a date, and otherwise the number."""
    if not dated:
        return f"{time:.15g}"
    return (_EPOCH + timedelta(seconds=time)).isoformat().removesuffix("+00:00")


def dates_in_names(names: Sequence[str]) -> Floats | None:
    """Seconds since 1970, if every name ends in a date."""
    found = map(_DATE_AT_END.search, names)
    seconds = np.array([_seconds(match[0], True) if match else np.inf for match in found])
    return seconds if np.isfinite(seconds).all() else None


def times_of_bands(names: Sequence[str]) -> list[datetime] | None:
    """When each band starts, if the names make a series: dates, years, or numbers taken as
    hours.
    """
    seconds = dates_in_names(names)
    if seconds is not None:
        rising = len(names) > 1 and (np.diff(seconds) > 0).all()
        return [_EPOCH + timedelta(seconds=value) for value in seconds] if rising else None
    ends = [re.search(r"\d+$", name) for name in names]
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
    return (plain(value) or None) if isinstance(value, str) else value


def _read_stamps(text: list[Any]) -> Floats:
    """Seconds since 1970, with the day and the month in the one order that fits every row."""
    day_first = _all_seconds(text, day_first=True)
    month_first = _all_seconds(text, day_first=False)
    day_misfits = np.flatnonzero(np.isinf(day_first)).tolist()
    month_misfits = np.flatnonzero(np.isinf(month_first)).tolist()
    if day_misfits and month_misfits:
        raise NotTimesError(min(day_misfits, month_misfits, key=len))
    if day_misfits:
        return month_first
    differing = np.flatnonzero(np.abs(day_first - month_first) > 0).tolist()
    if differing and not month_misfits:
        raise NotTimesError(differing, ambiguous=True)
    return day_first


def _all_seconds(text: list[Any], day_first: bool) -> Floats:
    seconds = {value: _seconds(str(value), day_first) for value in set(text) - {None}}
    return np.array([seconds.get(value, np.nan) for value in text])


def _seconds(text: str, day_first: bool) -> float:
    """Infinity for text that is not a time."""
    match = _STAMP.fullmatch(text.lower())
    if match is None:
        return np.inf
    first, second, third, hour, minute, seconds, half, zone = match.groups()
    date = _date(first or "1970", second or "1", third or "1", day_first)
    hours, minutes = int(hour or 0), int(minute or 0)
    if half:
        hours = hours % 12 + 12 * (half == "pm")
    if date is None or hours > 24 or minutes > 59:
        return np.inf
    minutes -= _minutes_east(zone or "")
    whole_minutes = (date - _EPOCH).total_seconds() + 3600 * hours + 60 * minutes
    return whole_minutes + float((seconds or "0").replace(",", "."))


def _date(first: str, second: str, third: str, day_first: bool) -> datetime | None:
    if len(first) == 4:
        year, month, day = first, second, third
    elif day_first:
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if len(year) < 4:
        return None
    try:
        return datetime(int(year), int(month), int(day), tzinfo=timezone.utc)
    except ValueError:
        return None


def _minutes_east(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    minutes = 60 * int(digits[:2]) + int(digits[2:])
    return -minutes if zone.startswith("-") else minutes
