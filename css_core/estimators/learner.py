"""What a stream has learnt, and how it learns more."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, positive, ratio
from ..defaults import DICTIONARY_SIZE, FORGETTING
from ..errors import InputError
from ..job.checks import check_values
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob
from ..job.preparing import prepare
from ..kernel.dictionary import Dictionary
from ..kernel.kriging import Kernel, KernelSettings, KrigingSystem, cross_validated, krige
from ..kernel.migration import (
    Fingerprint,
    fingerprint_of,
    migration_warning,
    remembered,
    same_job,
    shares_land,
)
from ..kernel.reports import values_by_zone
from ..kernel.saved import SavedStream
from ..kernel.shards import SHARD_ZONES
from ..kernel.state import format_of, other_zones
from ..kernel.vicinities import Vicinities
from ..measure.ancillary import Covariates, Weights, has_classes
from ..messages import Message, message
from ..progress import Progress, silent, span
from ..space.partition import Partition
from .estimates import PieceEstimates
from .kernel import projected
from .result import Result
from .trend import CovariateTrend

if TYPE_CHECKING:
    from numpy.typing import NDArray

THRESHOLD = 1e-8
_REMEMBERED_TIMES = 64
_STALE = 0.1
"""A zone whose weight has fallen to this counts about as much as a guess from its neighbours."""


class StreamLearner:
    """The data behind a ``KernelStream``, which documents the arguments."""

    def __init__(
        self,
        partition: Partition,
        bandwidth: float | None = None,
        *,
        vicinity: str = "hard",
        kernel: str | None = None,
        forgetting: float = FORGETTING,
        dictionary_size: int = DICTIONARY_SIZE,
        threshold: float = THRESHOLD,
        covariates: Covariates | None = None,
        weights: Weights | None = None,
        quantity: str = "total",
    ) -> None:
        if not 0 < forgetting <= 1:
            raise InputError(message("Forgetting must be above 0 and at most 1."))
        if quantity != "total" and covariates is not None:
            raise InputError(
                message("A stream of rates, means or signed totals cannot use covariates.")
            )
        self._settings = KernelSettings(vicinity, kernel, bandwidth)
        self.job = prepare(partition, np.ones(partition.count), covariates, weights, quantity)
        self._forgetting = float(forgetting)
        self._threshold = positive(threshold, "threshold")
        self._dictionary_size = max(2, int(positive(dictionary_size, "dictionary_size")))
        self.mass = self.job.mass
        """Of each piece, times the covariates' trend once that is settled."""
        self.dictionary = Dictionary()
        self._warnings: list[Message] = []
        self.times: Floats = np.empty(0)
        self.last_time: Floats = np.full(partition.count, -np.inf)
        self.last_value: Floats = np.full(partition.count, np.nan)

    @property
    def bandwidth(self) -> float | None:
        """In map units; None until cross-validation has had an update to go by."""
        return self._settings.bandwidth

    @property
    def time(self) -> float | None:
        """The latest time seen."""
        return float(self.times[-1]) if len(self.times) else None

    def update(
        self, totals: ArrayLike, zone: ArrayLike | None = None, *, time: float | None = None
    ) -> int:
        """Learn the totals of one time, and return the number of samples learnt."""
        job = self.job
        given = values_by_zone(totals, zone, job.partition.count)
        check_values(given[:, None], job.quantity)
        time = (self.time or 0.0) + 1 if time is None else float(time)
        if not np.isfinite(time):
            raise InputError(message("A time must be a finite number."))
        given[self.last_time >= time] = np.nan
        fresh = np.isfinite(given)
        now = job.with_values(given[:, None])
        if not (np.isfinite(now.totals[:, 0]) & (job.zone_mass > 0)).any():
            return 0
        if not len(self.times):
            self.settle(now)
        if self.time is None or time > self.time:
            self.dictionary.forget(self._forgetting)
            self.times = np.append(self.times[1 - _REMEMBERED_TIMES :], time)
        weight = self._forgetting ** np.count_nonzero(self.times > time)
        self._learn(now, np.full(job.partition.count, weight))
        self.last_time[fresh], self.last_value[fresh] = time, given[fresh]
        return int(fresh.sum())

    def predict(self, *, raw: bool = False, progress: Progress | None = None) -> Result:
        """The map at the latest time."""
        surface = self.surface(span(progress, 0, 1))
        latest = np.where(self.last_time == self.time, self.last_value, np.nan)
        return self.result(surface, latest, raw)

    def _learn(self, now: PreparedJob, weight: Floats) -> None:
        """Teach the dictionary the known totals of a job, each with its zone's weight."""
        known = np.flatnonzero(np.isfinite(now.totals[:, 0]) & (self.job.zone_mass > 0))
        density = ratio(now.totals[:, 0], self._zone_mass) + now.offset[0]
        for zone in known.tolist():
            self.dictionary.learn(
                zone,
                value=density[zone],
                weight=weight[zone],
                gram=self._row,
                threshold=self._threshold,
                most=self._dictionary_size,
            )

    def surface(self, progress: Progress) -> Floats:
        """The kriged density on each piece."""
        if self.time is None:
            raise InputError(message("The stream has had no update yet."))
        zones, means, weight = self.dictionary.estimate()
        usual = np.median(1 / self.dictionary.inverse_diagonal)
        noise = self._kernel.noise + _STALE * usual * np.maximum(1 / weight - 1, 0)
        if self._gram is None:
            gram = self._kernel.between(zones, zones)
        else:
            gram = self._gram[np.ix_(zones, zones)]
        system = KrigingSystem(gram, noise)
        return krige(
            self._kernel, zones, system, means, noise=noise, tolerance=1e-9, progress=progress
        )

    def result(self, surface: Floats, given: Floats, raw: bool) -> Result:
        """The map of a density on the pieces. Unless ``raw``, it keeps each zone's ``given``."""
        job = self.job.with_values(given[:, None])
        amounts = (surface - job.offset[0]) * self.mass
        if not raw:
            amounts = projected(job, 0, amounts, self.mass)
        estimates = PieceEstimates(
            amounts=amounts[:, None],
            warnings=[*self._warnings],
            bandwidth=np.array([self.bandwidth]),
        )
        # A zone that is silent now is still known from its earlier reports.
        heard = np.where(np.isnan(given), self.last_value, given)
        estimates.warnings += clear_isolated(
            self.job.with_values(heard[:, None]), estimates.amounts
        )
        return Result(job, estimates)

    def settle(self, job: PreparedJob) -> None:
        """Fix what must stay the same for the whole stream."""
        self.mass = CovariateTrend.of(job, silent).mass(0) if job.covariates.size else job.mass
        if self.bandwidth is None:
            density = ratio(job.totals, self._zone_mass[:, None], np.nan)
            pixels = cross_validated(
                self._settings, self._vicinities, density, self._zone_mass, silent
            )
            self._settings = replace(self._settings, bandwidth=float(pixels[0]) * self._pixel_size)

    @property
    def _pixel_size(self) -> float:
        return self.job.partition.cells.raster.cell_size

    @cached_property
    def _zone_mass(self) -> Floats:
        return self.job.partition.by_zone(self.mass)

    @cached_property
    def _vicinities(self) -> Vicinities:
        return Vicinities.of(self.job, self.mass)

    @cached_property
    def _kernel(self) -> Kernel:
        return self._settings.on(self._vicinities, (self.bandwidth or 0.0) / self._pixel_size)

    @cached_property
    def _gram(self) -> Floats | None:
        """The kernel between all zones, where they are few enough to work it out once."""
        every = np.arange(self.job.partition.count)
        return self._kernel.between(every, every) if len(every) <= SHARD_ZONES else None

    def _row(self, zone: int, others: Indices) -> Floats:
        if self._gram is None:
            return self._kernel.between(np.array([zone]), others)[0]
        return self._gram[zone, others]

    def state(self, prefix: str) -> dict[str, NDArray[Any]]:
        """The arrays to save, each with ``prefix`` before its name."""
        saved = SavedStream(
            vicinity=self._settings.vicinity,
            kernel=self._settings.name,
            quantity=self.job.quantity,
            bandwidth=self.bandwidth,
            forgetting=self._forgetting,
            dictionary_size=self._dictionary_size,
            threshold=self._threshold,
            fingerprint=fingerprint_of(self.job),
            occupancy=np.empty(0) if self.mass is self.job.mass else self.mass,
            times=self.times,
            last_time=self.last_time,
            last_value=self.last_value,
            dictionary=self.dictionary,
        )
        return saved.to_arrays(prefix)

    @classmethod
    def restored(
        cls,
        arrays: Mapping[str, NDArray[Any]],
        prefix: str,
        path: str | os.PathLike[str],
        partition: Partition,
        weights: Weights | None,
        covariates: Covariates | None = None,
        same_shapes: bool = False,
    ) -> StreamLearner:
        """Resume from a ``state``. The last two arguments serve format 1: see ``same_job``."""
        saved = SavedStream.from_arrays(arrays, prefix, path)
        stream = cls(
            partition,
            saved.bandwidth,
            vicinity=saved.vicinity,
            kernel=saved.kernel,
            forgetting=saved.forgetting,
            dictionary_size=saved.dictionary_size,
            threshold=saved.threshold,
            covariates=covariates if has_classes(covariates) else None,
            weights=weights,
            quantity=saved.quantity,
        )
        stream.dictionary, stream.times = saved.dictionary, saved.times
        stream.last_time, stream.last_value = saved.last_time, saved.last_value
        has_trend = len(saved.occupancy) > 0
        fingerprint = fingerprint_of(stream.job)
        if fingerprint.shape != saved.fingerprint.shape:
            raise other_zones()
        if np.allclose(fingerprint, saved.fingerprint, rtol=1e-9, atol=1e-6):
            if has_trend:
                stream.mass = saved.occupancy
            return stream

        if format_of(arrays) > 1:
            raise other_zones()
        old, new = Fingerprint.of(saved.fingerprint), Fingerprint.of(fingerprint)
        if not same_job(old, new, partition, weighted=weights is not None, same_shapes=same_shapes):
            raise other_zones()
        if has_trend and covariates is not None:
            ones = np.ones(partition.count)
            stream.job = prepare(partition, ones, covariates, weights, saved.quantity)
        stream.relearn(saved)
        return stream

    def relearn(self, saved: SavedStream) -> None:
        """Replace the dictionary of a format 1 state with one for the zones as now read."""
        job, partition = self.job, self.job.partition
        has_trend = len(saved.occupancy) > 0
        same_pieces = len(saved.occupancy) == len(job.mass) and not shares_land(partition)
        trend_lost = has_trend and not same_pieces and not job.covariates.size
        self._warnings = [migration_warning(trend_lost)]
        if self.time is None:
            return
        if not has_trend:
            old_mass = Fingerprint.of(saved.fingerprint).mass
        elif same_pieces:
            old_mass = partition.by_zone(saved.occupancy)
        else:
            old_mass = np.full(partition.count, np.nan)
        values, weight = remembered(saved, job, old_mass)
        now = job.with_values(values[:, None])
        if same_pieces and not job.covariates.size:
            self.mass = saved.occupancy
        else:
            self.settle(now)
        self.dictionary = Dictionary()
        self._learn(now, weight)
