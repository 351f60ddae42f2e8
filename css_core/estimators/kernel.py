"""Area-to-point kernel regression (Pozdnoukhov and Kaiser), in one batch."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, positive, ratio, sums
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob, rescaled
from ..job.preparing import prepare
from ..kernel.kriging import KernelSettings, System, cross_validated, krige, standard_errors
from ..kernel.vicinities import Vicinities
from ..progress import Progress, span
from ..solvers.projection import Projection, Scale
from ..space.grouping import halved
from ..space.zones import Zones, partition_of
from ..tasks import results
from .estimates import PieceEstimates
from .result import Result
from .trend import CovariateTrend

SHARD_ZONES = 2500
"""More zones than this are split into shards, since a shard's cost grows with the cube of its
size.
"""
_HALO = 40
_ERROR_QUADRATURE = 1500


def kernel_regression(
    zones: Zones,
    totals: Any,
    covariates: Any = None,
    bandwidth: float | None = None,
    *,
    vicinity: str = "hard",
    kernel: str | None = None,
    raw: bool = False,
    standard_error: bool = False,
    shards: int = 1,
    weights: Any = None,
    quantity: str = "total",
    denominator: Any = None,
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
    job = prepare(partition_of(zones), totals, covariates, weights, quantity, denominator)
    count = max(int(positive(shards, "shards")), -(-zones.count // SHARD_ZONES))
    fit = PieceEstimates(np.empty((job.fields, len(job.mass))).T, bandwidth=np.empty(job.fields))
    errors = np.empty_like(fit.amounts) if standard_error else None
    pixel = job.partition.cells.raster.cell_size
    parts = [(slice(None), job.mass)]
    if job.covariates.size:
        trend = CovariateTrend.of(job, span(progress, 0, 0.1))
        fit.effects, fit.warnings = trend.effects, trend.warnings
        parts = [(slice(field, field + 1), trend.mass(field)) for field in range(job.fields)]
    for rank, (fields, mass) in enumerate(parts):
        own = span(progress, 0.1 + 0.9 * rank / len(parts), 0.1 + 0.9 * (rank + 1) / len(parts))
        vicinities, zone_mass = Vicinities.of(job, mass), job.partition.by_zone(mass)
        density = ratio(job.totals[:, fields], zone_mass[:, None], np.nan)
        pixels = np.full(density.shape[1], (bandwidth or 0.0) / pixel)
        if bandwidth is None:
            pixels = cross_validated(settings, vicinities, density, zone_mass, span(own, 0, 0.2))
        found = _shards(job, vicinities, zone_mass, count)
        tasks = (
            (
                _Shard(
                    settings,
                    *_restricted(vicinities, near, pieces),
                    density[near],
                    pixels,
                    raw,
                    standard_error,
                ),
            )
            for near, pieces in found
        )
        answers = results(_train, tasks, len(found), executor, span(own, 0.2, 0.9))
        for (_, pieces), (surface, error) in zip(found, answers):
            fit.amounts[pieces, fields] = surface * mass[pieces, None]
            if errors is not None:
                errors[pieces, fields] = error * mass[pieces, None]
        if fit.bandwidth is not None:
            fit.bandwidth[fields] = pixels * pixel
        for field in range(0) if raw else range(job.fields)[fields]:
            own(0.9)
            fit.amounts[:, field] = projected(job, field, fit.amounts[:, field], mass)
    fit.warnings += clear_isolated(job, fit.amounts)
    fit.errors = None if errors is None else np.where(np.isnan(fit.amounts), np.nan, errors)
    return Result(job, fit)


def projected(job: PreparedJob, field: int, amounts: Array, mass: Array) -> Array:
    """The nearest amounts that keep every known total and are not negative."""
    zones = job.partition
    projection = Projection(zones.piece_atom, mass, zones.atom_count, Scale(1.0))
    totals = job.totals[:, field]
    if zones.members is not None:
        atoms = job.overlap(field)
        weight = ratio(np.ones(zones.atom_count), projection.mass)
        totals = atoms.exact(
            atoms.nearest(sums(zones.piece_atom, amounts, zones.atom_count), weight)
        )
    level = np.abs(amounts).sum() / mass.sum() or 1.0
    values = ratio(amounts, mass) / level - 1
    values += projection.shift(values, ratio(totals, projection.mass, np.nan) / level)[
        zones.piece_atom
    ]
    return rescaled(projection.scale.density(values) * mass, zones.piece_atom, totals, mass, level)


@dataclass(frozen=True)
class _Shard:
    settings: KernelSettings
    vicinities: Vicinities
    own: Array
    """The pieces that the shard answers for."""
    density: Array
    pixels: Array
    raw: bool
    errors: bool


def _shards(
    job: PreparedJob, vicinities: Vicinities, zone_mass: Array, count: int
) -> list[tuple[Array, Array]]:
    """Each shard's zones, halo included, and its own pieces."""
    present = np.flatnonzero(zone_mass > 0)
    if count == 1:
        return [(present, np.arange(len(job.mass)))]
    centres = vicinities.centres.round(6)
    known = present[np.isfinite(job.totals[present]).all(axis=1)]
    sources = (
        [known] if len(known) else [present[own] for own in np.isfinite(job.totals[present]).T]
    )
    parts = halved(present, centres, -(-len(present) // count))
    shard = np.zeros(len(job.mass), int)
    for rank, part in enumerate(parts):
        shard[vicinities.weights[part].indices] = rank
    found = []
    for rank, part in enumerate(parts):
        near = [
            own[cKDTree(centres[own]).query(centres[part], min(_HALO, len(own)))[1]].ravel()
            for own in sources
        ]
        found.append((np.unique(np.concatenate([part, *near])), np.flatnonzero(shard == rank)))
    return [(near, pieces) for near, pieces in found if len(pieces)]


def _restricted(vicinities: Vicinities, zones: Array, pieces: Array) -> tuple[Vicinities, Array]:
    own, kept = vicinities.take(zones, pieces)
    return own, np.searchsorted(kept, pieces)


def _train(shard: _Shard, progress: Progress) -> tuple[Array, Array]:
    """Own pieces x fields: the density, and its standard error if that is asked for."""
    settings, vicinities = shard.settings, shard.vicinities
    fields = shard.density.shape[1]
    surface, errors = (
        np.empty((len(shard.own), fields)),
        np.empty((len(shard.own) * shard.errors, fields)),
    )
    every = np.arange(len(shard.density))
    for pixels in np.unique(shard.pixels):
        kernel = settings.on(vicinities, pixels)
        gram = kernel.between(every, every, progress)
        for field in np.flatnonzero(shard.pixels == pixels):
            known = np.flatnonzero(np.isfinite(shard.density[:, field]))
            system, values = (
                System(gram[np.ix_(known, known)], kernel.noise),
                shard.density[known, field],
            )
            tolerance = 1e-9 if shard.raw else 1e-7
            surface[:, field] = krige(
                kernel, known, system, values, kernel.noise, tolerance, progress
            )[shard.own]
            if shard.errors:
                variance = system.solve(values)[0] @ values / max(len(known) - 1, 1)

                def local(near: Vicinities, pixels: float = pixels) -> Any:
                    return settings.on(near, pixels, _ERROR_QUADRATURE)

                errors[:, field] = standard_errors(
                    local, vicinities, known, max(variance, 0), progress
                )[shard.own]
    return surface, errors
