"""One run of a stream: read the table, follow its times, and stage the new state."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...css_core import InputError, Result
from ...css_core.frontend import FieldStreams, Flags, Progress, message
from ..capabilities import Capabilities
from ..reading.job_layers import EngineArguments, checked_quantity, job_layers_of
from ..reading.table import read_table
from ..reading.times import time_label
from ..run import Run
from ..writing.placing.staging import Outputs
from .samples import by_zone_and_time, fresh_values, read_row_times
from .state import arrays_to_save, read_saved, saved_cells, saved_zones
from .zones import distinct_zones


class StreamRun:
    """Reads the table into a ``job`` with one band for each new time and field."""

    def __init__(self, run: Run, outputs: Outputs, capabilities: Capabilities) -> None:
        self._run, self._outputs = run, outputs
        self._fields = run.fields("FIELDS")
        self._saved = read_saved(run, self._fields)
        table = read_table(run, "INPUT")
        if table is None:
            raise InputError(message("There must be at least one field of totals."))
        run.refer_to(table.name, table.ids, self._fields)
        values = np.column_stack([table.numbers(field) for field in self._fields])
        checked_quantity(run, capabilities, values)
        time, self._dated = read_row_times(table, run.text("TIME"))

        known = None if self._saved is None else saved_zones(self._saved, self._dated)
        self._zones = distinct_zones(run, table, known)
        values = fresh_values(run, table, self._zones, time, values, self._saved)
        self._times, self._samples = by_zone_and_time(self._zones, time, values)
        self._shown = self._new_bands()

        crs, size = saved_cells(self._saved)
        self.job = job_layers_of(
            run,
            capabilities,
            self._zones.table,
            self._samples[:, self._shown],
            fields=self._fields,
            bands=self._band_names(),
            crs=crs,
            size=size,
        )

    def follow(
        self, arguments: EngineArguments, options: dict[str, Any], progress: Progress
    ) -> Result:
        """Feed the times in order, map each, and stage the new state."""
        run = self._run
        memory = {
            "forgetting": run.number("FORGETTING"),
            "dictionary_size": run.integer("DICTIONARY_SIZE"),
        }
        streams = FieldStreams(
            arguments.zones,
            arguments.totals,
            fields=len(self._fields),
            covariates=arguments.covariates,
            weights=arguments.weights,
            quantity=arguments.quantity,
            options={**options, **memory},
            saved=self._saved,
        )
        result = streams.follow(
            self._times, self._samples, self._shown, raw=run.flag("RAW"), progress=progress
        )
        if self._outputs.wanted("OUTPUT_STATE"):
            own_arrays = arrays_to_save(
                fields=self._fields,
                zones=self._zones.keys,
                crs=self.job.area.crs_choice.output,
                cell_size=arguments.zones.cells.cell_size,
                dated=self._dated,
            )
            streams.save(self._outputs.file("OUTPUT_STATE"), own_arrays)
        return result

    def _new_bands(self) -> Flags:
        """Times x fields: those that have a value, and are later than the saved stream."""
        latest = -np.inf if self._saved is None else self._saved.latest_time(len(self._fields))
        late = self._times <= latest
        shown = np.isfinite(self._samples).any(axis=0) & ~late[:, None]
        if not shown.any():
            raise InputError(
                message(
                    "The table has no time later than the saved stream's last one, {time}.",
                    time=time_label(latest, self._dated),
                )
            )
        if late.any():
            self._run.warn(
                message(
                    "Rows of {count} earlier time(s) arrived late. They inform the stream, but "
                    "get no band.",
                    count=int(late.sum()),
                )
            )
        return shown

    def _band_names(self) -> list[str]:
        names = []
        for step, field in np.argwhere(self._shown):
            label = time_label(self._times[step], self._dated)
            names.append(label if len(self._fields) == 1 else f"{self._fields[field]} {label}")
        return names
