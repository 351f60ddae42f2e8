"""Kernel regression on a table of zone, time and value, which a later run can resume.

Besides each field's stream, the state file holds the zones' geometry, the CRS and the cell size,
so that a later table may lack any of the zones.
"""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsGeometry

from ..css_core.arrays import Array
from ..css_core.errors import InputError
from ..css_core.estimators.estimates import PieceEstimates
from ..css_core.estimators.learner import StreamLearner
from ..css_core.estimators.result import Result
from ..css_core.faces import data_of
from ..css_core.job.checks import check_totals
from ..css_core.job.preparing import prepare
from ..css_core.kernel.state import damaged, other_zones, read_state, write_state
from ..css_core.limits import check_fields
from ..css_core.messages import joined, message
from ..css_core.progress import Progress
from .lasting import lasting_crs
from .reading.ground import wkt
from .reading.scene import Inputs, scene_of
from .reading.table import Table, read_table
from .reading.times import time_label
from .run import Run
from .writing.staging import Outputs

_KEPT = ("fields", "shapes", "shape_ends", "details", "crs", "cell_size", "dated")


class Streaming:
    """Reads the table into a scene with one band for each new time and field."""

    def __init__(self, run: Run, outputs: Outputs) -> None:
        self._run, self._outputs, self._fields = run, outputs, run.fields("FIELDS")
        self._path = run.text("STATE")
        self._saved = self._read_state()
        table = read_table(run, "INPUT")
        if table is None:
            raise InputError(message("There must be at least one field of totals."))
        run.layer, run.names["zone"], run.names["field"] = table.name, table.ids, self._fields
        values = np.column_stack([table.numbers(field) for field in self._fields])
        check_totals(
            values, np.ones(len(values), bool), "mean" if run.integer("QUANTITY") else "total"
        )
        time, self._dated = table.times(run.text("TIME"))
        if not np.isfinite(time).all():
            raise InputError(
                message(
                    "Layer “{layer}”: these features have no time: {ids}.",
                    layer=table.name,
                    ids=table.listed(np.flatnonzero(~np.isfinite(time))),
                )
            )
        zones, zone = self._zones(table)
        values = self._fresh(table, zone, time, values)
        self._times, step = np.unique(time[np.isfinite(values).any(axis=1)], return_inverse=True)
        check_fields(len(self._times) * len(self._fields))
        self._values = np.full((len(zones.ids), len(self._times), len(self._fields)), np.nan)
        row, field = np.nonzero(np.isfinite(values[np.isfinite(values).any(axis=1)]))
        kept = np.flatnonzero(np.isfinite(values).any(axis=1))
        self._values[zone[kept[row]], step[row], field] = values[kept[row], field]

        latest = (
            max(
                (self._saved[f"{k}_times"].max(initial=-np.inf) for k in range(len(self._fields))),
                default=-np.inf,
            )
            if self._saved
            else -np.inf
        )
        self._shown = np.isfinite(self._values).any(axis=0) & (self._times > latest)[:, None]
        if not self._shown.any():
            raise InputError(
                message(
                    "The table has no time later than the saved stream's last one, {time}.",
                    time=time_label(latest, self._dated),
                )
            )
        if (self._times <= latest).any():
            run.warn(
                message(
                    "Rows of {count} earlier time(s) arrived late. They inform the stream, but "
                    "get no band.",
                    count=int((self._times <= latest).sum()),
                )
            )
        bands = [
            time_label(self._times[at], self._dated)
            if len(self._fields) == 1
            else f"{self._fields[own]} {time_label(self._times[at], self._dated)}"
            for at, own in np.argwhere(self._shown)
        ]
        crs, size = None, None
        if self._saved:
            crs = lasting_crs(f"WKT:{self._saved['crs']}")
            size = float(self._saved["cell_size"])
        self.scene = scene_of(run, zones, self._values[:, self._shown], bands, crs, size)

    def follow(self, inputs: Inputs, options: dict[str, Any], progress: Progress) -> Result:
        """Feed the times in order, map each, and stage the new state."""
        run, streams = self._run, []
        job = prepare(
            data_of(inputs.zones), inputs.totals, inputs.covariates, inputs.weights, inputs.quantity
        )
        for field in range(len(self._fields)):
            if self._saved:
                streams.append(
                    StreamLearner.restored(
                        self._saved,
                        f"{field}_",
                        self._path,
                        data_of(inputs.zones),
                        inputs.weights,
                        inputs.covariates,
                        same_shapes=True,
                    )
                )
                if (streams[-1].job.baseline is None) != (job.baseline is None):
                    raise other_zones()
            else:
                options = {
                    **options,
                    "forgetting": run.number("FORGETTING"),
                    "dictionary_size": run.integer("DICTIONARY_SIZE"),
                }
                streams.append(
                    StreamLearner(
                        data_of(inputs.zones),
                        **options,
                        covariates=inputs.covariates,
                        weights=inputs.weights,
                        quantity=inputs.quantity,
                    )
                )
        job = replace(job, mass=streams[0].job.mass).with_values(job.given)
        fit = PieceEstimates(np.empty((job.fields, len(job.mass))).T)
        band = 0
        for at, time in enumerate(self._times):
            for field, stream in enumerate(streams):
                progress(at / len(self._times))
                stream.update(self._values[:, at, field], time=time)
                if self._shown[at, field]:
                    predicted = data_of(stream.predict(raw=run.flag("RAW"))).estimates
                    fit.amounts[:, band] = predicted.amounts[:, 0]
                    fit.warnings = joined([*fit.warnings, *predicted.warnings])
                    band += 1
        fit.bandwidth = np.array([stream.bandwidth or np.nan for stream in streams])
        if self._outputs.wanted("OUTPUT_STATE"):
            arrays = {
                name: array
                for field, stream in enumerate(streams)
                for name, array in stream.state(f"{field}_").items()
            }
            write_state(self._outputs.file("OUTPUT_STATE"), {**arrays, **self._description(inputs)})
        return Result(job, fit)

    def _read_state(self) -> dict[str, Array]:
        target = self._run.text("OUTPUT_STATE")
        same = bool(self._path) and os.path.realpath(self._path) == os.path.realpath(target)
        if os.path.isfile(target) and os.path.getsize(target) and not same:
            raise InputError(
                message(
                    "{path} exists, and saving would replace it. Resume from it, or choose "
                    "another name.",
                    path=target,
                )
            )
        if not self._path:
            return {}
        saved = read_state(self._path)
        if any(name not in saved for name in _KEPT):
            raise damaged(self._path)
        if saved["fields"].tolist() != self._fields:
            raise other_zones()
        return saved

    def _zones(self, table: Table) -> tuple[Table, Array]:
        """One feature for each distinct geometry and bearing, and the zone of each row."""
        details = [self._run.text(key) for key in ("AZIMUTH", "RANGE_FIELD") if self._run.raw(key)]
        extra = np.column_stack(
            [np.empty((len(table.ids), 0)), *(table.numbers(field) for field in details)]
        )
        keys = [
            (bytes(shape.asWkb()), own.tobytes()) for shape, own in zip(table.geometries, extra)
        ]
        self._keys = sorted(set(keys))
        if self._saved:
            ends = self._saved["shape_ends"]
            shapes = [part.tobytes() for part in np.split(self._saved["shapes"], ends[:-1])]
            self._keys = [
                (shape, own.tobytes()) for shape, own in zip(shapes, self._saved["details"])
            ]
            if bool(self._saved["dated"]) != self._dated or not set(keys) <= set(self._keys):
                raise other_zones()
        number = {key: zone for zone, key in enumerate(self._keys)}
        zone = np.array([number[key] for key in keys])
        first = dict(zip(zone[::-1].tolist(), range(len(zone) - 1, -1, -1)))
        ids, rows, geometries = [], [], []
        for own, (shape, detail) in enumerate(self._keys):
            geometries.append(QgsGeometry())
            geometries[-1].fromWkb(shape)
            ids.append(
                table.ids[first[own]] if own in first else geometries[-1].centroid().asWkt(2)
            )
            rows.append(
                list(table.rows[first[own]]) if own in first else [None] * table.fields.count()
            )
            for field, value in zip(details, np.frombuffer(detail).tolist()):
                if own not in first and not np.isnan(value):
                    rows[-1][table.fields.lookupField(field)] = value
        return replace(table, ids=ids, rows=rows, geometries=geometries), zone

    def _fresh(self, table: Table, zone: Array, time: Array, values: Array) -> Array:
        """Blank the rows that repeat another, or that the saved stream has already passed."""
        run, values = self._run, values.copy()
        slot = np.unique(np.column_stack([zone, time]), axis=0, return_inverse=True)[1].ravel()
        nowhere = np.array([not self._keys[own][0] for own in zone])
        for field, column in enumerate(values.T):
            # Rows with no geometry cannot be told apart, and are all unplaced.
            lost = nowhere & np.isfinite(column)
            column[lost] = np.bincount(slot[lost], column[lost], slot.max() + 1)[slot[lost]]
            rows = np.flatnonzero(np.isfinite(column))
            _, first, same = np.unique(slot[rows], return_index=True, return_inverse=True)
            clash = np.isin(same, same[column[rows] != column[rows[first[same]]]])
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
            if (~nowhere[repeats]).any():
                run.warn(
                    message(
                        "{count} row(s) repeat another, and count once: {ids}.",
                        count=int((~nowhere[repeats]).sum()),
                        ids=table.listed(repeats[~nowhere[repeats]]),
                    )
                )
            column[repeats] = np.nan
            if self._saved:
                old = np.flatnonzero(
                    np.isfinite(column) & (time <= self._saved[f"{field}_last_time"][zone])
                )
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
        return values

    def _description(self, inputs: Inputs) -> dict[str, Array]:
        shapes = [shape for shape, _ in self._keys]
        return {
            "fields": np.array(self._fields),
            "shapes": np.frombuffer(b"".join(shapes), np.uint8),
            "shape_ends": np.cumsum([len(shape) for shape in shapes]),
            "details": np.array([np.frombuffer(detail) for _, detail in self._keys]),
            "crs": np.array(wkt(self.scene.site.ground.output)),
            "cell_size": np.array(inputs.zones.cells.cell_size),
            "dated": np.array(self._dated),
        }
