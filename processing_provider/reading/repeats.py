"""Features that have one and the same geometry, in a layer that was given no time field."""

from __future__ import annotations

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import OVERLAPS, Flags, Floats, Indices, Message, items, message
from ..run import Run
from .table import FeatureTable
from .times import NotTimesError, read_times

_YEARS = 1000, 2999
_TIME_WORDS = ("time", "date", "year", "month", "week", "day", "hour", "period", "quarter")


def check_repeats(run: Run, table: FeatureTable, totals: Floats, fields: list[str]) -> None:
    """Suggest a time field. Copies of a zone whose features x fields disagree are refused.

    Stations on one mast are usual, so they get the advice only if some field looks like a time.
    """
    if not run.has("TIME"):
        return
    place = _places(run, table)
    repeated = (np.bincount(place)[place] > 1) & (place > 0)
    if not repeated.any():
        return
    field = _time_field(table, place, repeated, fields)
    if table.has_polygons and OVERLAPS[run.integer("OVERLAPS")] != "separate":
        clashing = repeated & _disagreeing(place, totals)
        if clashing.any():
            raise InputError(
                message(
                    "Features with the same geometry contradict each other: {zones}. {advice} If "
                    "they are separate amounts, which add, set how overlapping zones are read.",
                    zones=items("zone", np.flatnonzero(clashing)),
                    advice=_advice(field),
                )
            )
    if field is not None:
        run.warn(
            message(
                "{count} features repeat a geometry, and go into one map together: {zones}. "
                "{advice}",
                count=int(repeated.sum()),
                zones=items("zone", np.flatnonzero(repeated)),
                advice=_advice(field),
            )
        )


def _advice(field: str | None) -> Message:
    if field is None:
        return message("If there is one row for each zone and time, choose the time field (TIME).")
    return message(
        "If there is one row for each zone and time, choose “{field}” as the time field (TIME).",
        field=field,
    )


def _places(run: Run, table: FeatureTable) -> Indices:
    """Number the distinct geometries with their bearings. 0 is for features that have none."""
    bearings = table.column(run.text("AZIMUTH")) if run.raw("AZIMUTH") else [""] * len(table.ids)
    numbers: dict[tuple[bytes, str], int] = {}
    places = np.zeros(len(table.ids), int)
    for row, shape in enumerate(run.watched(table.geometries)):
        if not shape.isEmpty():
            key = bytes(shape.asWkb()), str(bearings[row])
            places[row] = numbers.setdefault(key, len(numbers) + 1)
    return places


def _disagreeing(place: Indices, totals: Floats) -> Flags:
    """The features whose place has several values in some field."""
    low, high = np.full((2, place.max() + 1, totals.shape[1]), np.nan)
    np.fmin.at(low, place, totals)
    np.fmax.at(high, place, totals)
    differs = high - low > 1e-5 * np.maximum(np.abs(low), np.abs(high))
    return np.asarray(differs.any(axis=1)[place])


def _time_field(
    table: FeatureTable, place: Indices, repeated: Flags, fields: list[str]
) -> str | None:
    """The first field that tells the repeats apart, and has dates, years or the name of a time."""
    rows = np.flatnonzero(repeated)
    for name in table.fields.names():
        if name in fields:
            continue
        column = table.column(name)
        try:
            time, dated = read_times([column[row] for row in rows])
        except NotTimesError:
            continue
        if not np.isfinite(time).all():
            continue
        slots = np.unique(np.column_stack([place[rows], time]), axis=0)
        shared = len(np.unique(time)) < len(rows)
        years = shared and _YEARS[0] <= time.min() and time.max() <= _YEARS[1]
        named = any(word in name.lower() for word in _TIME_WORDS)
        if len(slots) > len(np.unique(place[rows])) and (dated or years or named):
            return str(name)
    return None
