"""The trials that methods are ranked on: a known truth, or the totals alone."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, positive, shaped, sums
from ..errors import InputError
from ..faces import data_of
from ..job.preparing import prepare
from ..measure.ancillary import Covariates
from ..messages import message
from ..progress import Progress, span
from ..space.cells import Cells
from ..space.partition import Partition
from ..space.zones import Zones, partition_of
from .scores import Comparison, Trial, all_methods, score_methods

_FEWEST_ZONES = 6


def compare_methods(
    grid: Cells[Any],
    truth: ArrayLike,
    zones: Zones | None = None,
    covariates: Covariates | None = None,
    *,
    stations: int = 200,
    repeats: int = 5,
    seed: int = 0,
    smoothing: float = 1.0,
    progress: Progress | None = None,
) -> Comparison:
    """Total a true amount per cell over zones, and score each method's way back.

    With no ``zones``, each repeat draws ``stations`` cells in proportion to the truth, as the paper
    does. ``smoothing`` is the λ of the spline methods.
    """
    amounts = shaped(truth, "truth", grid.size)
    if not (np.isfinite(amounts) & (amounts >= 0)).all() or not amounts.any():
        raise InputError(
            message("The truth must be a number of 0 or more in every cell, and not 0 everywhere.")
        )
    if zones is None and not 1 <= stations <= np.count_nonzero(amounts):
        raise InputError(
            message(
                "The number of stations must be from 1 to {most}, the number of cells with "
                "activity.",
                most=int(np.count_nonzero(amounts)),
            )
        )

    def drawn_zones(repeat: int) -> Zones:
        generator = np.random.default_rng([seed, repeat])
        cells = generator.choice(grid.size, stations, replace=False, p=amounts / amounts.sum())
        return Zones.from_stations(grid, grid.centres[cells])

    count = int(positive(repeats, "repeats")) if zones is None else 1
    layouts = map(drawn_zones, range(count)) if zones is None else [zones]
    trials = (_trial_on_truth(layout, amounts) for layout in layouts)
    return score_methods(trials, count, all_methods(covariates, smoothing), span(progress, 0, 1))


def _trial_on_truth(zones: Zones, truth: Floats) -> Trial:
    partition = data_of(zones)
    covered = np.bincount(partition.piece_cell, minlength=len(truth)) > 0
    placed = partition.zone_area[partition.pool] > 0
    return Trial(
        zones=zones,
        totals=np.where(placed, zones.totals_of(truth), np.nan),
        truth=truth[covered],
        measure=lambda result: result.values[covered],
    )


def compare_by_merging(
    zones: Zones,
    totals: ArrayLike,
    covariates: Covariates | None = None,
    *,
    repeats: int = 5,
    seed: int = 0,
    smoothing: float = 1.0,
    progress: Progress | None = None,
) -> Comparison:
    """With no truth: merge neighbouring zones in pairs, and score how each method splits them.

    Errors are then those of the zones' totals, not of cells.
    """
    partition = partition_of(zones)
    job = prepare(partition, shaped(totals, "totals", zones.count))
    known = np.flatnonzero(np.isfinite(job.totals[:, 0]))
    if partition.members is not None or len(known) < _FEWEST_ZONES or not job.totals[known].any():
        raise InputError(
            message(
                "Comparing by merging needs at least {least} zones that do not overlap, with "
                "totals that are not all 0.",
                least=_FEWEST_ZONES,
            )
        )
    near = _nearest_zones(partition, known)

    def trial(repeat: int) -> Trial:
        order = np.random.default_rng([seed, repeat]).permutation(len(known))
        into, paired = _pair_up(known, near, order, zones.count)
        merged_totals = sums(into, job.totals[:, 0], zones.count)
        merged_totals[into != np.arange(zones.count)] = np.nan
        return Trial(
            zones=Zones(zones.cells, _merged(partition, into)),
            totals=merged_totals,
            truth=job.totals[paired, 0],
            measure=lambda result: partition.by_zone(data_of(result).amounts)[paired, 0],
        )

    count = int(positive(repeats, "repeats"))
    trials = map(trial, range(count))
    found = score_methods(trials, count, all_methods(covariates, smoothing), span(progress, 0, 1))
    return replace(found, warnings=(*job.warnings, *found.warnings))


def _nearest_zones(partition: Partition, zones: Indices) -> Indices:
    """``zones`` x 3: the nearest others by their centres, as positions in ``zones``."""
    pieces = len(partition.piece_atom)
    entries = partition.piece_area, partition.piece_atom, np.arange(pieces + 1)
    area = sparse.csc_matrix(entries, (partition.count, pieces)).tocsr()[zones]
    moments = area @ partition.cells.centres[partition.piece_cell]
    centres = moments / partition.atom_area[zones, None]
    _, near = cKDTree(centres).query(centres, 4)
    return near[:, 1:]


def _pair_up(zones: Indices, near: Indices, order: Indices, count: int) -> tuple[Indices, Indices]:
    """Give each of ``zones`` in turn its nearest free neighbour.

    Returns the zone that each of all ``count`` zones is merged into, and the zones in a pair.
    """
    into = np.arange(count)
    paired = np.zeros(len(zones), bool)
    for first in order:
        free = near[first][~paired[near[first]] & (near[first] != first)]
        if not paired[first] and len(free):
            paired[[first, free[0]]] = True
            into[zones[free[0]]] = zones[first]
    return into, zones[paired]


def _merged(partition: Partition, into: Indices) -> Partition:
    point_zone = None
    if partition.point_zone is not None:
        point_zone = into[partition.pool[partition.point_zone]]
    return replace(
        partition,
        warnings=(),
        piece_atom=into[partition.piece_atom].astype(np.int32),
        pool=np.arange(partition.count),
        point_zone=point_zone,
    )
