"""Area-to-point kernel regression (Pozdnoukhov and Kaiser), in one batch."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, positive, ratio, sums
from ..errors import InputError
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob, rescaled
from ..job.preparing import prepare
from ..kernel.kriging import KernelSettings, cross_validated
from ..kernel.shards import SHARD_ZONES, Shard, ShardTask, krige_shard, shards_of
from ..kernel.vicinities import Vicinities
from ..measure.ancillary import Covariates, Weights
from ..messages import message
from ..model.inhabited import KRIGING_KNEE, inhabited
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..solvers.projection import Projection, Scale
from ..space.zones import Zones, partition_of
from ..tasks import results
from .estimates import PieceEstimates
from .result import Result
from .trend import CovariateTrend


def kernel_regression(
    zones: Zones,
    totals: ArrayLike,
    covariates: Covariates | None = None,
    bandwidth: float | None = None,
    *,
    vicinity: str = "hard",
    kernel: str | None = None,
    raw: bool = False,
    standard_error: bool = False,
    shards: int = 1,
    weights: Weights | None = None,
    quantity: str = "total",
    denominator: ArrayLike | None = None,
    maximum: float | None = None,
    total_field: int | Sequence[int] | None = None,
    whole_numbers: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Krige the zones' densities onto the cells. Distances are straight, and ignore barriers.

    ``vicinity`` is ``"hard"`` (the zone, occupied by ``weights``) or ``"soft"`` (a Gaussian).
    ``kernel`` is ``"exponential"`` (the default for hard), ``"gaussian"`` or ``"matern"``.
    ``bandwidth`` is in map units; None chooses it by cross-validation. Unless ``raw``, the map is
    projected so that it keeps every total and is never negative. With ``shards``, each group of
    neighbouring zones gets a model of its own, which an ``executor`` may train.
    """
    settings = KernelSettings(vicinity, kernel, bandwidth)
    check_raw(raw, total_field)
    job = prepare(
        partition_of(zones),
        totals,
        covariates,
        weights=weights,
        quantity=Quantity(quantity, maximum, total_field, whole_numbers, seed),
        denominator=denominator,
        progress=span(progress, 0, 0),
    )
    kriging = _ShardedKriging(
        job=job,
        settings=settings,
        shards=max(int(positive(shards, "shards")), -(-zones.count // SHARD_ZONES)),
        raw=raw,
        executor=executor,
    )
    amounts = np.empty((job.fields, len(job.mass))).T
    errors = np.empty_like(amounts) if standard_error else None
    bandwidths = np.empty(job.fields)
    estimates = PieceEstimates(amounts=amounts, bandwidth=bandwidths, errors=errors)

    # Fields that have the same mass are kriged together.
    groups = [(slice(None), job.mass)]
    if job.covariates.size:
        trend = CovariateTrend.of(job, span(progress, 0, 0.1))
        estimates.effects, estimates.warnings = trend.effects, trend.warnings
        groups = [(slice(field, field + 1), trend.mass(field)) for field in range(job.fields)]
    for rank, (fields, mass) in enumerate(groups):
        start, stop = (0.1 + 0.9 * done / len(groups) for done in (rank, rank + 1))
        bandwidths[fields] = kriging.fill(estimates, fields, mass, span(progress, start, stop))

    estimates.warnings += clear_isolated(job, amounts)
    if errors is not None:
        estimates.errors = np.where(np.isnan(amounts), np.nan, errors)
    return Result(job, estimates)


def check_raw(raw: bool, total_field: object) -> None:
    """Refuse parts of a whole in a map that may be negative."""
    if raw and total_field is not None:
        raise InputError(message("Parts of a whole cannot be fitted to the raw answer."))


@dataclass(frozen=True)
class _ShardedKriging:
    job: PreparedJob
    settings: KernelSettings
    shards: int
    raw: bool
    executor: Executor | None

    def fill(
        self, estimates: PieceEstimates, fields: slice, mass: Floats, progress: Progress
    ) -> Floats:
        """Write some fields' amounts and errors, and return their bandwidths in map units."""
        job = self.job
        pixel_size = job.partition.cells.raster.cell_size
        vicinities = Vicinities.of(job, mass)
        zone_mass = job.partition.by_zone(mass)
        density = ratio(job.totals[:, fields], zone_mass[:, None], np.nan)
        if self.settings.bandwidth is None:
            choosing = span(progress, 0, 0.2)
            pixels = cross_validated(self.settings, vicinities, density, zone_mass, choosing)
        else:
            pixels = np.full(density.shape[1], self.settings.bandwidth / pixel_size)

        def task_of(shard: Shard) -> ShardTask:
            near, kept = vicinities.take(shard.zones, shard.pieces)
            return ShardTask(
                settings=self.settings,
                vicinities=near,
                own=np.searchsorted(kept, shard.pieces),
                density=density[shard.zones],
                pixels=pixels,
                tolerance=1e-9 if self.raw else 1e-7,
                with_errors=estimates.errors is not None,
            )

        shards = shards_of(job, vicinities, zone_mass, self.shards)
        tasks = ((task_of(shard),) for shard in shards)
        answers = results(krige_shard, tasks, len(shards), self.executor, span(progress, 0.2, 0.9))
        for shard, (surface, error) in zip(shards, answers):
            estimates.amounts[shard.pieces, fields] = surface * mass[shard.pieces, None]
            if estimates.errors is not None and error is not None:
                estimates.errors[shard.pieces, fields] = error * mass[shard.pieces, None]
        if not self.raw:
            amounts = estimates.amounts
            for field in range(job.fields)[fields]:
                progress(0.9)
                amounts[:, field] = projected(job, field, amounts[:, field], mass)
        return pixels * pixel_size


def projected(job: PreparedJob, field: int, amounts: Floats, mass: Floats) -> Floats:
    """Amounts near these that keep every known total, and empty no part of a zone that has one."""
    piece_atom, atom_count = job.partition.piece_atom, job.partition.atom_count
    projection = Projection(piece_atom, mass, atom_count, Scale(1.0))
    totals = job.totals[:, field]
    if job.partition.members is not None:
        atoms = job.overlap(field)
        weight = ratio(np.ones(atom_count), projection.mass)
        totals = atoms.exact(atoms.nearest(sums(piece_atom, amounts, atom_count), weight))
    level = np.abs(amounts).sum() / mass.sum() or 1.0
    values = ratio(amounts, mass) / level - 1
    wanted = ratio(totals, projection.mass, np.nan) / level
    values += projection.shift(values, wanted)[piece_atom]
    density = inhabited(values + 1, piece_atom, mass=mass, count=atom_count, knee=KRIGING_KNEE)
    return rescaled(density * mass, piece_atom, totals, mass, level)
