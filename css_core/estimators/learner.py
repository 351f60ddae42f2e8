"""What a stream has learnt, how it learns more, and its saved state."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, numbers, positive, ratio, shaped, sums
from ..defaults import DICTIONARY_SIZE, FORGETTING
from ..errors import InputError
from ..job.gaps import clear_isolated
from ..job.checks import check_values
from ..job.prepared import PreparedJob
from ..job.preparing import prepare
from ..kernel.dictionary import Dictionary
from ..kernel.kriging import Kernel, KernelSettings, System, cross_validated, krige
from ..kernel.migration import Fingerprint, migration_warning, same_job, shares_land
from ..kernel.state import damaged, format_of, other_zones
from ..kernel.vicinities import Vicinities
from ..messages import Message, items, message
from ..progress import Progress, silent, span
from ..space.partition import Partition
from .estimates import PieceEstimates
from .kernel import SHARD_ZONES, projected
from .result import Result
from .trend import CovariateTrend

THRESHOLD = 1e-8
_REMEMBERED_TIMES = 64
_STALE = 0.1
"""A zone whose weight has fallen to this counts about as much as a guess from its neighbours."""


class StreamLearner:
    """The data behind a ``KernelStream``, which documents the arguments."""

    def __init__(
        self,
        zones: Partition,
        bandwidth: float | None = None,
        *,
        vicinity: str = "hard",
        kernel: str | None = None,
        forgetting: float = FORGETTING,
        dictionary_size: int = DICTIONARY_SIZE,
        threshold: float = THRESHOLD,
        covariates: Any = None,
        weights: Any = None,
        quantity: str = "total",
    ) -> None:
        if not 0 < forgetting <= 1:
            raise InputError(message("Forgetting must be above 0 and at most 1."))
        if quantity == "mean" and covariates is not None:
            raise InputError(message("A stream of rates or means cannot use covariates."))
        self._settings = KernelSettings(vicinity, kernel, bandwidth)
        self.job = prepare(zones, np.ones(zones.count), covariates, weights, quantity)
        self._forgetting, self._threshold = float(forgetting), positive(threshold, "threshold")
        self._most = max(2, int(positive(dictionary_size, "dictionary_size")))
        self.mass = self.job.mass
        self.dictionary = Dictionary()
        self._warnings: list[Message] = []
        self.times = np.empty(0)
        self.last_time = np.full(zones.count, -np.inf)
        self.last_value = np.full(zones.count, np.nan)

    @property
    def bandwidth(self) -> float | None:
        """In map units; None until cross-validation has had an update to go by."""
        return self._settings.bandwidth

    @property
    def time(self) -> float | None:
        """The latest time seen."""
        return float(self.times[-1]) if len(self.times) else None

    def update(self, totals: Any, zone: Any = None, *, time: float | None = None) -> int:
        """Learn the totals of one time: one per zone (NaN for none), or those of the zones
        ``zone``.

        ``time`` is any increasing number, by default one more than the last. A late sample counts
        for less. One no newer than its zone's last is taken to be a repeat and is passed over.
        Returns the number of samples learnt.
        """
        job = self.job
        given = self._by_zone(totals, zone)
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
        """The map at the latest time. Unless ``raw``, it keeps that time's totals and is never
        negative.
        """
        surface = self.surface(span(progress, 0, 1))
        latest = np.where(self.last_time == self.time, self.last_value, np.nan)
        return self.result(surface, latest, raw)

    def _learn(self, now: PreparedJob, weight: Array) -> None:
        """Teach the dictionary the known totals of a job, each with its zone's weight."""
        known = np.flatnonzero(np.isfinite(now.totals[:, 0]) & (self.job.zone_mass > 0))
        baseline = 0 if now.baseline is None else now.baseline[0]
        density = ratio(now.totals[:, 0], self._zone_mass) + baseline
        for zone in known.tolist():
            self.dictionary.learn(
                zone, density[zone], weight[zone], self._row, self._threshold, self._most
            )

    def surface(self, progress: Progress) -> Array:
        if self.time is None:
            raise InputError(message("The stream has had no update yet."))
        zones, means, weight = self.dictionary.estimate()
        usual = np.median(1 / self.dictionary.inverse_diagonal)
        noise = self._kernel.noise + _STALE * usual * np.maximum(1 / weight - 1, 0)
        gram = (
            self._kernel.between(zones, zones)
            if self._gram is None
            else self._gram[np.ix_(zones, zones)]
        )
        return krige(self._kernel, zones, System(gram, noise), means, noise, 1e-9, progress)

    def result(self, surface: Array, given: Array, raw: bool) -> Result:
        job = self.job.with_values(given[:, None])
        amounts = (surface - (0 if job.baseline is None else job.baseline[0])) * self.mass
        amounts = amounts if raw else projected(job, 0, amounts, self.mass)
        fit = PieceEstimates(
            amounts[:, None], [*self._warnings], bandwidth=np.array([self.bandwidth])
        )
        # A zone that is silent now is still known from its earlier reports.
        heard = np.where(np.isnan(given), self.last_value, given)
        fit.warnings += clear_isolated(self.job.with_values(heard[:, None]), fit.amounts)
        return Result(job, fit)

    def _by_zone(self, totals: Any, zone: Any) -> Array:
        count = self.job.partition.count
        if zone is None:
            given = shaped(totals, "totals", count).copy()
        else:
            index = np.atleast_1d(numbers(zone, "zone"))
            values = shaped(np.atleast_1d(numbers(totals, "totals")), "totals", len(index))
            if not ((index >= 0) & (index < count) & (index % 1 == 0)).all():
                raise InputError(message("Zones are numbered from 0 to {last}.", last=count - 1))
            index, values = index[~np.isnan(values)].astype(int), values[~np.isnan(values)]
            given = np.full(count, np.nan)
            given[index] = values
            if (given[index] != values).any():
                raise InputError(
                    message(
                        "These zones have two different values for one time: {zones}.",
                        zones=items("zone", np.unique(index[given[index] != values])),
                    )
                )
        check_values(given[:, None], "total" if self.job.baseline is None else "mean")
        return given

    def settle(self, job: PreparedJob) -> None:
        """Fix what must stay the same for the whole stream."""
        self.mass = CovariateTrend.of(job, silent).mass(0) if job.covariates.size else job.mass
        if self.bandwidth is None:
            density = ratio(job.totals, self._zone_mass[:, None], np.nan)
            pixels = cross_validated(
                self._settings, self._vicinities, density, self._zone_mass, silent
            )
            self._settings = replace(
                self._settings, bandwidth=float(pixels[0]) * job.partition.cells.raster.cell_size
            )

    @cached_property
    def _zone_mass(self) -> Array:
        return self.job.partition.by_zone(self.mass)

    @cached_property
    def _vicinities(self) -> Vicinities:
        return Vicinities.of(self.job, self.mass)

    @cached_property
    def _kernel(self) -> Kernel:
        return self._settings.on(
            self._vicinities, (self.bandwidth or 0.0) / self.job.partition.cells.raster.cell_size
        )

    @cached_property
    def _gram(self) -> Array | None:
        """The kernel between all zones, where they are few enough to work it out once."""
        every = np.arange(self.job.partition.count)
        return self._kernel.between(every, every) if len(every) <= SHARD_ZONES else None

    def _row(self, zone: int, others: Array) -> Array:
        return (
            self._kernel.between(np.array([zone]), others)[0]
            if self._gram is None
            else self._gram[zone, others]
        )

    def _fingerprint(self) -> Array:
        job, raster = self.job, self.job.partition.cells.raster
        frame = [
            *np.divide(raster.origin, raster.cell_size),
            *raster.shape,
            len(job.mass),
            raster.cell_size,
        ]
        return np.concatenate([frame, job.zone_mass, Vicinities.of(job, job.mass).centres.ravel()])

    def state(self, prefix: str) -> dict[str, Array]:
        settings = self._settings
        arrays = {
            "names": np.array(
                [
                    settings.vicinity,
                    settings.name,
                    "total" if self.job.baseline is None else "mean",
                ]
            ),
            "numbers": np.array(
                [settings.bandwidth or np.nan, self._forgetting, self._most, self._threshold]
            ),
            "fingerprint": self._fingerprint(),
            "occupancy": np.empty(0) if self.mass is self.job.mass else self.mass,
            "times": self.times,
            "last_time": self.last_time,
            "last_value": self.last_value,
            **vars(self.dictionary),
        }
        return {prefix + name: array for name, array in arrays.items()}

    @classmethod
    def restored(
        cls,
        saved: Mapping[str, Array],
        prefix: str,
        path: str | os.PathLike[str],
        zones: Partition,
        weights: Any,
        covariates: Any = None,
        same_shapes: bool = False,
    ) -> StreamLearner:
        """The last two arguments serve the migration of format 1: see ``same_job``."""
        try:
            vicinity, kernel, quantity = saved[prefix + "names"].tolist()
            bandwidth, forgetting, most, threshold = saved[prefix + "numbers"].tolist()
            fingerprint, occupancy, times, last_time, last_value = (
                saved[prefix + name]
                for name in ("fingerprint", "occupancy", "times", "last_time", "last_value")
            )
            dictionary = Dictionary(
                **{name: saved[prefix + name].copy() for name in vars(Dictionary())}
            )
        except (KeyError, ValueError) as error:
            raise damaged(path) from error
        stream = cls(
            zones,
            None if np.isnan(bandwidth) else bandwidth,
            vicinity=vicinity,
            kernel=kernel,
            forgetting=forgetting,
            dictionary_size=most,
            threshold=threshold,
            weights=weights,
            quantity=quantity,
        )
        stream.dictionary, stream.times = dictionary, times
        stream.last_time, stream.last_value = last_time.copy(), last_value.copy()
        own = stream._fingerprint()
        if own.shape != fingerprint.shape:
            raise other_zones()
        if np.allclose(own, fingerprint, rtol=1e-9, atol=1e-6):
            stream.mass = occupancy if len(occupancy) else stream.mass
            return stream
        old = Fingerprint.of(fingerprint)
        if format_of(saved) > 1 or not same_job(
            old, Fingerprint.of(own), zones, weights is not None, same_shapes
        ):
            raise other_zones()
        if len(occupancy) and covariates is not None:
            stream.job = prepare(zones, np.ones(zones.count), covariates, weights, quantity)
        stream.relearn(old, occupancy)
        return stream

    def relearn(self, old: Fingerprint, occupancy: Array) -> None:
        """Replace the dictionary of a format 1 state with one for the zones as now read."""
        job, zones = self.job, self.job.partition
        same_pieces = len(occupancy) == len(job.mass) and not shares_land(zones)
        trend_lost = len(occupancy) > 0 and not same_pieces and not job.covariates.size
        self._warnings = [migration_warning(trend_lost)]
        if self.time is None:
            return
        old_mass = old.mass
        if len(occupancy):
            old_mass = zones.by_zone(occupancy) if same_pieces else np.full(zones.count, np.nan)
        values, weight = self._remembered(old_mass)
        now = job.with_values(values[:, None])
        if same_pieces and not job.covariates.size:
            self.mass = occupancy
        else:
            self.settle(now)
        self.dictionary = Dictionary()
        self._learn(now, weight)

    def _remembered(self, old_mass: Array) -> tuple[Array, Array]:
        """Each zone's value and each pool's weight: the dictionary's, or else the last sample's.

        ``old_mass`` is what the dictionary's densities were taken over; NaN if that is lost.
        """
        pool, count = self.job.partition.pool, self.job.partition.count
        heard = np.isfinite(self.last_value)
        later_times = len(self.times) - np.searchsorted(self.times, self.last_time, "right")
        weight = np.where(heard, self._forgetting**later_times, 0.0)
        members, means, member_weight = self.dictionary.estimate()
        weight[members] = member_weight
        learnt = np.full(count, np.nan)
        learnt[members] = means
        if self.job.baseline is None:
            learnt = np.maximum(learnt * old_mass, 0)
        # A zone that had no mass was in a pool, whose first zone speaks for it.
        missed = heard & (old_mass != 0) & np.isnan(learnt)
        complete = (sums(pool, missed, count) == 0) & (sums(pool, ~np.isnan(learnt), count) > 0)
        pool_weight = np.zeros(count)
        np.maximum.at(pool_weight, pool, weight)
        return np.where(complete[pool], learnt, self.last_value), pool_weight
