"""Several fields' streams, followed side by side and saved in one file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Flags, Floats
from ..estimators.estimates import PieceEstimates
from ..estimators.kernel import check_raw
from ..estimators.learner import StreamLearner
from ..estimators.result import Result
from ..faces import data_of
from ..job.preparing import prepare
from ..kernel.state import damaged, other_zones, read_state, write_state
from ..measure.ancillary import Covariates, Weights
from ..messages import joined
from ..progress import Progress
from ..quantities.options import Quantity
from ..space.zones import Zones


@dataclass(frozen=True)
class SavedStreams:
    """A state file. The names of a stream's arrays start with the number of its field."""

    path: str
    arrays: Mapping[str, Any]
    """Of any type. Those of the front end are among them."""

    @classmethod
    def read(cls, path: str, needed: Sequence[str]) -> SavedStreams:
        """Refuse a file that lacks any of the front end's ``needed`` arrays."""
        arrays = read_state(path)
        if any(name not in arrays for name in needed):
            raise damaged(path)
        return cls(path=path, arrays=arrays)

    def latest_time(self, fields: int) -> float:
        """The latest time that any stream has seen."""
        times = (self.arrays[f"{field}_times"].max(initial=-np.inf) for field in range(fields))
        return float(max(times, default=-np.inf))

    def last_times(self, field: int) -> Floats:
        """For each zone, the time of its last sample."""
        return self.arrays[f"{field}_last_time"]


class FieldStreams:
    """One stream for each field, on the same zones.

    ``totals`` is zones x the bands that will be mapped. ``options`` are those of ``KernelStream``,
    and count only if nothing was ``saved``.
    """

    def __init__(
        self,
        zones: Zones,
        totals: Floats,
        *,
        fields: int,
        covariates: Covariates | None,
        weights: Weights | None,
        quantity: Quantity,
        options: Mapping[str, Any],
        saved: SavedStreams | None,
    ) -> None:
        partition = data_of(zones)
        job = prepare(partition, totals, covariates, weights, quantity)
        self._learners: list[StreamLearner] = []
        for field in range(fields):
            if saved is None:
                learner = StreamLearner(
                    partition,
                    **options,
                    covariates=covariates,
                    weights=weights,
                    quantity=quantity.kind,
                )
            else:
                learner = StreamLearner.restored(
                    dict(saved.arrays),
                    f"{field}_",
                    saved.path,
                    partition,
                    weights,
                    covariates,
                    same_shapes=True,
                )
                if learner.job.quantity != job.quantity:
                    raise other_zones()
            self._learners.append(learner)
        self._job = replace(job, mass=self._learners[0].job.mass).with_values(job.given)

    def follow(
        self, times: Floats, values: Floats, shown: Flags, *, raw: bool, progress: Progress
    ) -> Result:
        """Learn zones x times x fields in order, and map the times x fields that are ``shown``."""
        job = self._job
        check_raw(raw, job.rules.families or None)
        found = PieceEstimates(amounts=np.empty((job.fields, len(job.mass))).T)
        band = 0
        for step, time in enumerate(times):
            for field, learner in enumerate(self._learners):
                progress(step / len(times))
                learner.update(values[:, step, field], time=time)
                if shown[step, field]:
                    predicted = data_of(learner.predict(raw=raw)).estimates
                    found.amounts[:, band] = predicted.amounts[:, 0]
                    found.warnings = joined([*found.warnings, *predicted.warnings])
                    band += 1
        found.bandwidth = np.array([learner.bandwidth or np.nan for learner in self._learners])
        return Result(job, found)

    def save(self, path: str | os.PathLike[str], own_arrays: Mapping[str, Any]) -> None:
        """Write every stream, and the front end's own arrays."""
        arrays: dict[str, Any] = {}
        for field, learner in enumerate(self._learners):
            arrays.update(learner.state(f"{field}_"))
        write_state(path, {**arrays, **own_arrays})
