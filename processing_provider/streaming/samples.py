"""The rows of a table of zone, time and value, as one array."""

from __future__ import annotations

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import Flags, Floats, Indices, SavedStreams, check_fields, message
from ..reading.table import FeatureTable
from ..run import Run
from .zones import DistinctZones


def read_row_times(table: FeatureTable, field: str) -> tuple[Floats, bool]:
    """The time of every row, and whether they are dates."""
    time, dated = table.times(field)
    if not np.isfinite(time).all():
        raise InputError(
            message(
                "Layer “{layer}”: these features have no time: {ids}.",
                layer=table.name,
                ids=table.listed(np.flatnonzero(~np.isfinite(time))),
            )
        )
    return time, dated


def fresh_values(
    run: Run,
    table: FeatureTable,
    zones: DistinctZones,
    time: Floats,
    values: Floats,
    saved: SavedStreams | None,
) -> Floats:
    """Rows x fields, blank where a row repeats another or the saved stream has passed it."""
    values = values.copy()
    zone = zones.of_row
    slot = np.unique(np.column_stack([zone, time]), axis=0, return_inverse=True)[1].ravel()
    nowhere = np.array([not wkb for wkb, _ in zones.keys])[zone]
    for field, column in enumerate(values.T):
        _pool_unplaced(column, slot, nowhere)
        _blank_repeats(run, table, column, slot, nowhere)
        if saved is not None:
            _blank_passed(run, table, column, time <= saved.last_times(field)[zone])
    return values


def by_zone_and_time(zones: DistinctZones, time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The distinct times that have a value, and zones x those times x fields."""
    kept = np.flatnonzero(np.isfinite(values).any(axis=1))
    times, step = np.unique(time[kept], return_inverse=True)
    fields = values.shape[1]
    check_fields(len(times) * fields)
    samples = np.full((len(zones.keys), len(times), fields), np.nan)
    row, field = np.nonzero(np.isfinite(values[kept]))
    samples[zones.of_row[kept[row]], step[row], field] = values[kept[row], field]
    return times, samples


def _pool_unplaced(column: Floats, slot: Indices, nowhere: Flags) -> None:
    """Rows with no geometry cannot be told apart, so each gets the sum of its time."""
    lost = nowhere & np.isfinite(column)
    column[lost] = np.bincount(slot[lost], column[lost], slot.max() + 1)[slot[lost]]


def _blank_repeats(
    run: Run, table: FeatureTable, column: Floats, slot: Indices, nowhere: Flags
) -> None:
    rows = np.flatnonzero(np.isfinite(column))
    _, first, same = np.unique(slot[rows], return_index=True, return_inverse=True)
    differs = column[rows] != column[rows[first[same]]]
    clash = np.isin(same, same[differs])
    if clash.any():
        raise InputError(
            message(
                "Layer “{layer}”: these features give different values for one place and "
                "time: {ids}. Keep one of them, add them up, or give antennas their "
                "bearing.",
                layer=table.name,
                ids=table.listed(rows[clash]),
            )
        )
    repeats = np.setdiff1d(rows, rows[first])
    column[repeats] = np.nan
    told = repeats[~nowhere[repeats]]
    if len(told):
        run.warn(
            message(
                "{count} row(s) repeat another, and count once: {ids}.",
                count=len(told),
                ids=table.listed(told),
            )
        )


def _blank_passed(run: Run, table: FeatureTable, column: Floats, passed: Flags) -> None:
    old = np.flatnonzero(np.isfinite(column) & passed)
    column[old] = np.nan
    if len(old):
        run.warn(
            message(
                "{count} row(s) are no newer than what the saved stream has for their "
                "zone, and were passed over: {ids}.",
                count=len(old),
                ids=table.listed(old),
            )
        )
