"""One run of a stream: read the table, follow its times, and stage the new state."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...css_core import InputError, Result
from ...css_core.frontend import FieldStreams, Flags, Progress, message
from ..capabilities import Capabilities
from ..reading.job_layers import EngineArguments
from ..reading.quantity import value_fields
from ..reading.times import time_label
from ..run import Run
from ..writing.placing.staging import Outputs
from .long_table import LongTable
from .state import arrays_to_save, read_saved


class StreamRun:
    """Reads the table into a ``job`` with one band for each new time and field."""

    def __init__(self, run: Run, outputs: Outputs, capabilities: Capabilities) -> None:
        self._run, self._outputs = run, outputs
        self._saved = read_saved(run, value_fields(run))
        self._table = LongTable.read(run, capabilities, self._saved)
        self._shown = self._new_bands()
        self.job = self._table.job(run, capabilities, self._shown)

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
            fields=len(self._table.fields),
            covariates=arguments.covariates,
            weights=arguments.weights,
            quantity=arguments.quantity,
            options={**options, **memory},
            saved=self._saved,
        )
        result = streams.follow(
            self._table.times,
            self._table.samples,
            self._shown,
            raw=run.flag("RAW"),
            progress=progress,
        )
        if self._outputs.wanted("OUTPUT_STATE"):
            own_arrays = arrays_to_save(
                fields=self._table.fields,
                zones=self._table.zones.keys,
                crs=self.job.area.crs_choice.output,
                cell_size=arguments.zones.cells.cell_size,
                dated=self._table.dated,
            )
            streams.save(self._outputs.file("OUTPUT_STATE"), own_arrays)
        return result

    def _new_bands(self) -> Flags:
        """Times x fields: those that have a value, and are later than the saved stream."""
        latest = (
            -np.inf if self._saved is None else self._saved.latest_time(len(self._table.fields))
        )
        late = self._table.times <= latest
        shown = self._table.has_value & ~late[:, None]
        if not shown.any():
            raise InputError(
                message(
                    "The table has no time later than the saved stream's last one, {time}.",
                    time=time_label(latest, self._table.dated),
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
