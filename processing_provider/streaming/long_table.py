"""A table with one row for each zone and time, as a job with one band for each time and field."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import Flags, Floats, SavedStreams, counts_warnings, message, ratio, sums
from ..capabilities import Capabilities
from ..reading.job_layers import JobLayers, job_layers_of
from ..reading.quantity import checked_quantity, value_fields
from ..reading.table import FeatureTable, read_table
from ..reading.times import time_label
from ..run import Run
from .samples import by_zone_and_time, fresh_values, read_row_times
from .state import saved_cells, saved_zones
from .zones import DistinctZones, distinct_zones

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_NOMINAL_START = datetime(2000, 1, 1, tzinfo=timezone.utc)
_YEARS = 1000, 2999


@dataclass(frozen=True)
class LongTable:
    """The rows, sorted into zones and times."""

    zones: DistinctZones
    fields: list[str]
    times: Floats
    """The distinct times that have a value, in order."""
    dated: bool
    samples: Floats
    """Zones x times x fields."""
    denominator: Floats | None
    """One for each zone."""
    saved: SavedStreams | None

    @classmethod
    def read(
        cls, run: Run, capabilities: Capabilities, saved: SavedStreams | None = None
    ) -> LongTable:
        """Read the input. A ``saved`` stream brings its zones, and what it has seen is dropped."""
        fields = value_fields(run)
        table = read_table(run, "INPUT")
        if table is None or not fields:
            raise InputError(message("There must be at least one field of totals."))
        run.refer_to(table.name, table.ids, fields)
        values = np.column_stack([table.numbers(field) for field in fields])
        checked_quantity(run, capabilities, values, fields)
        time, dated = read_row_times(table, run.text("TIME"))

        zones = distinct_zones(run, table, None if saved is None else saved_zones(saved, dated))
        values = fresh_values(run, table, zones, time, values, saved)
        times, samples = by_zone_and_time(zones, time, values)
        return cls(
            zones=zones,
            fields=fields,
            times=times,
            dated=dated,
            samples=samples,
            denominator=_denominator(run, table, zones, values),
            saved=saved,
        )

    @property
    def has_value(self) -> Flags:
        """Times x fields: those that some zone has a value for."""
        return np.asarray(np.isfinite(self.samples).any(axis=0))

    def job(self, run: Run, capabilities: Capabilities, shown: Flags) -> JobLayers:
        """Read the other layers, for a map of the times x fields that are ``shown``."""
        slots = [(step, field) for step, field in np.argwhere(shown).tolist()]
        crs, size = saved_cells(self.saved)
        job = job_layers_of(
            run,
            capabilities,
            self.zones.table,
            self.samples[:, shown],
            fields=self.fields,
            bands=[self._band_name(*slot) for slot in slots],
            slots=slots,
            denominator=self.denominator,
            crs=crs,
            size=size,
        )
        # The temporal controller shows one band at a time, so it plays the first field.
        starts = self._starts()
        played = slots[0][1]
        return replace(
            job, times=[starts[step] if field == played else None for step, field in slots]
        )

    def _band_name(self, step: int, field: int) -> str:
        label = time_label(self.times[step], self.dated)
        return label if len(self.fields) == 1 else f"{self.fields[field]} {label}"

    def _starts(self) -> list[datetime]:
        """When each time starts. Numbers that are not years count as one hour each."""
        times = self.times.tolist()
        if self.dated:
            return [_EPOCH + timedelta(seconds=seconds) for seconds in times]
        if all(time.is_integer() and _YEARS[0] <= time <= _YEARS[1] for time in times):
            return [_NOMINAL_START.replace(year=int(year)) for year in times]
        return [_NOMINAL_START + timedelta(hours=step) for step in range(len(times))]


def read_long_job(run: Run, capabilities: Capabilities) -> JobLayers:
    """A job in which each time is mapped by itself."""
    table = LongTable.read(run, capabilities)
    return table.job(run, capabilities, table.has_value)


def _denominator(
    run: Run, table: FeatureTable, zones: DistinctZones, values: Floats
) -> Floats | None:
    """Each zone's mean over its rows. One bad row makes it NaN, which the engine refuses."""
    if not run.raw("DENOMINATOR"):
        return None
    used = np.isfinite(values).any(axis=1)
    given, zone = table.numbers(run.text("DENOMINATOR"))[used], zones.of_row[used]
    run.warn(*counts_warnings(values[used], given))
    count = len(zones.keys)
    rows = np.bincount(zone, minlength=count)
    means = ratio(sums(zone, np.where(given >= 0, given, np.nan), count), rows)
    if (np.abs(given - means[zone]) > 1e-9 * means[zone]).any():
        run.warn(
            message(
                "The denominator changes with time. Each zone's average over time weights the "
                "rates of every band."
            )
        )
    return means
