"""Groups of neighbouring zones, each kriged by itself with a halo of the zones around it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices
from ..job.prepared import PreparedJob
from ..progress import Progress
from ..space.grouping import halved
from .kriging import KernelSettings, KrigingSystem, krige, standard_errors
from .vicinities import Vicinities

SHARD_ZONES = 2500
"""More zones than this are split, since a shard's cost grows with the cube of its size."""
_HALO = 40
_ERROR_QUADRATURE = 1500


@dataclass(frozen=True)
class Shard:
    """A part of the map."""

    zones: Indices
    """Its halo included."""
    pieces: Indices
    """Those that it answers for."""


@dataclass(frozen=True)
class ShardTask:
    """All that a worker needs to krige one shard."""

    settings: KernelSettings
    vicinities: Vicinities
    """Of the shard's zones."""
    own: Indices
    """The pieces of ``vicinities`` that the shard answers for."""
    density: Floats
    """The shard's zones x fields."""
    pixels: Floats
    """The bandwidth of each field."""
    tolerance: float
    with_errors: bool


def shards_of(
    job: PreparedJob, vicinities: Vicinities, zone_mass: Floats, count: int
) -> list[Shard]:
    """Share all the pieces among about ``count`` shards."""
    present = np.flatnonzero(zone_mass > 0)
    if count == 1:
        return [Shard(zones=present, pieces=np.arange(len(job.mass)))]
    centres = vicinities.centres.round(6)
    has_total = np.isfinite(job.totals[present])
    complete = present[has_total.all(axis=1)]
    # A halo must bring some totals of every field.
    sources = [complete] if len(complete) else [present[known] for known in has_total.T]
    parts = halved(present, centres, -(-len(present) // count))
    piece_shard = np.zeros(len(job.mass), int)
    for rank, part in enumerate(parts):
        piece_shard[vicinities.weights[part].indices] = rank
    shards = []
    for rank, part in enumerate(parts):
        halos = [_halo(part, candidates, centres) for candidates in sources]
        zones = np.unique(np.concatenate([part, *halos]))
        shards.append(Shard(zones=zones, pieces=np.flatnonzero(piece_shard == rank)))
    return [shard for shard in shards if len(shard.pieces)]


def _halo(zones: Indices, candidates: Indices, centres: Floats) -> Indices:
    """The candidates nearest to each zone, with repeats."""
    _, near = cKDTree(centres[candidates]).query(centres[zones], min(_HALO, len(candidates)))
    return candidates[near].ravel()


def krige_shard(task: ShardTask, progress: Progress) -> tuple[Floats, Floats | None]:
    """Own pieces x fields: the density, and its standard error if that is asked for."""
    surface = np.empty((len(task.own), task.density.shape[1]))
    errors = np.empty_like(surface) if task.with_errors else None
    every = np.arange(len(task.density))
    for pixels in np.unique(task.pixels):
        kernel = task.settings.on(task.vicinities, pixels)
        gram = kernel.between(every, every, progress)
        for field in np.flatnonzero(task.pixels == pixels):
            known = np.flatnonzero(np.isfinite(task.density[:, field]))
            values = task.density[known, field]
            system = KrigingSystem(gram[np.ix_(known, known)], kernel.noise)
            kriged = krige(
                kernel,
                known,
                system,
                values,
                noise=kernel.noise,
                tolerance=task.tolerance,
                progress=progress,
            )
            surface[:, field] = kriged[task.own]
            if errors is not None:
                coefficients, _ = system.solve(values)
                variance = max(float(coefficients @ values) / max(len(known) - 1, 1), 0)
                coarse = partial(task.settings.on, pixels=pixels, points=_ERROR_QUADRATURE)
                error = standard_errors(coarse, task.vicinities, known, variance, progress)
                errors[:, field] = error[task.own]
    return surface, errors
