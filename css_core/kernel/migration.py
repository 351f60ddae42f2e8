"""States of format 1, whose zones were read by earlier rules.

Those rules knew no masts, took every overlap to be nested, and resampled weights and true areas
less exactly. So the same layers can now give other pieces and masses than the state records.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, ratio, sums
from ..job.prepared import PreparedJob
from ..messages import Message, message
from ..space.partition import Partition
from .saved import SavedStream
from .vicinities import Vicinities

_SAME_SIZE = 1e-3
_SAME_LAND = 0.02
"""Extra vertices on reprojected edges change the land of a zone by less than this share."""
_SAME_CENTRE, _WEIGHTED_CENTRE = 0.05, 0.5
"""How far a zone's centre may move, in sides of the zone: plainly, and with weights or overlaps."""
_SLACK = 0.25
"""In cells, for zones too small for the shares above to mean much."""
_MOSTLY = 0.75


@dataclass(frozen=True)
class Fingerprint:
    """What a state records of its cells and zones. Lengths are in pixels."""

    origin: Floats
    shape: Floats
    pieces: int
    cell_size: float
    mass: Floats
    centres: Floats
    """Zones x (column, row)."""

    @classmethod
    def of(cls, numbers: Floats) -> Fingerprint:
        """Name the parts of the stored array."""
        count = (len(numbers) - 6) // 3
        return cls(
            origin=numbers[:2],
            shape=numbers[2:4],
            pieces=int(numbers[4]),
            cell_size=float(numbers[5]),
            mass=numbers[6 : 6 + count],
            centres=numbers[6 + count :].reshape(count, 2),
        )

    def on_masts(self, mast: Indices) -> tuple[Floats, Floats]:
        """The mass and the centre of each mast, at its first zone."""
        mass = sums(mast, self.mass, len(mast))
        moment = sums(mast, self.centres * self.mass[:, None], len(mast))
        return mass, ratio(moment, mass[:, None])


def fingerprint_of(job: PreparedJob) -> Floats:
    """The array that a state stores, and that ``Fingerprint.of`` reads."""
    raster = job.partition.cells.raster
    origin = np.divide(raster.origin, raster.cell_size)
    lattice = [*origin, *raster.shape, len(job.mass), raster.cell_size]
    centres = Vicinities.of(job, job.mass).centres
    return np.concatenate([lattice, job.zone_mass, centres.ravel()])


def same_job(
    old: Fingerprint, new: Fingerprint, partition: Partition, *, weighted: bool, same_shapes: bool
) -> bool:
    """Whether only the rules of reading can explain how two fingerprints differ.

    If the zones are known to have the ``same_shapes`` as before, a few of them may differ by any
    amount, as a zone with sparse weights can.
    """
    # A reprojected edge may now bulge into more rows or columns.
    shift = (new.origin - old.origin * old.cell_size / new.cell_size) * (1, -1)
    bulge = 1.5 + _SAME_LAND * old.shape.max()
    if (
        abs(new.cell_size / old.cell_size - 1) > _SAME_SIZE
        or np.abs(shift).max() > bulge
        or np.abs(new.shape - old.shape).max() > 2 * bulge
    ):
        return False
    if not shares_land(partition) and abs(new.pieces - old.pieces) > _SAME_LAND * old.pieces + 2:
        return False
    # A mast's antennas may have traded land, but together they serve what they did.
    mast = _mast_of(partition)
    before, centre_before = old.on_masts(mast)
    after, centre_after = new.on_masts(mast)
    moved = np.hypot(*(centre_after + shift - centre_before).T)
    area = sums(mast, partition.by_zone(partition.piece_area), partition.count)
    side = np.sqrt(area) * partition.cells.cell_size / new.cell_size
    if weighted or partition.overlap is not None:
        alike = (moved <= _WEIGHTED_CENTRE * side + _SLACK) | (np.minimum(before, after) == 0)
    else:
        alike = np.abs(after - before) <= _SAME_LAND * before + _SLACK
        alike &= (moved <= _SAME_CENTRE * side + _SLACK) | (np.minimum(before, after) == 0)
    if same_shapes:
        return bool(area[alike].sum() >= _MOSTLY * area.sum())
    return bool(alike.all())


def shares_land(partition: Partition) -> bool:
    """Whether any zones overlap or stand on one mast, so that their pieces may have changed."""
    if partition.overlap is not None:
        return True
    return bool((_mast_of(partition) != np.arange(partition.count)).any())


def _mast_of(partition: Partition) -> Indices:
    """For each zone, the first zone on its mast."""
    first: Indices = np.arange(partition.count)
    if partition.masts is not None and partition.point_zone is not None:
        _, point, mast = np.unique(partition.masts, axis=0, return_index=True, return_inverse=True)
        first[partition.point_zone] = partition.point_zone[point[mast.ravel()]]
    return first


def remembered(saved: SavedStream, job: PreparedJob, old_mass: Floats) -> tuple[Floats, Floats]:
    """Each zone's value and each pool's weight: the dictionary's, or else the last sample's.

    ``old_mass`` is what the dictionary's densities were taken over; NaN if that is lost.
    """
    pool, count = job.partition.pool, job.partition.count
    heard = np.isfinite(saved.last_value)
    later_times = len(saved.times) - np.searchsorted(saved.times, saved.last_time, "right")
    weight = np.where(heard, saved.forgetting**later_times, 0.0)
    members, means, member_weight = saved.dictionary.estimate()
    weight[members] = member_weight
    learnt = np.full(count, np.nan)
    learnt[members] = means
    if job.baseline is None:
        learnt = np.maximum(learnt * old_mass, 0)
    # A zone that had no mass was in a pool, whose first zone speaks for it.
    missed = heard & (old_mass != 0) & np.isnan(learnt)
    complete = (sums(pool, missed, count) == 0) & (sums(pool, ~np.isnan(learnt), count) > 0)
    pool_weight = np.zeros(count)
    np.maximum.at(pool_weight, pool, weight)
    return np.where(complete[pool], learnt, saved.last_value), pool_weight


def migration_warning(trend_lost: bool) -> Message:
    """Tell that the state was carried over, and whether its covariates' effects were not."""
    if trend_lost:
        return message(
            "The saved stream was made by an earlier version, which read these zones or weights "
            "differently. Its times and values were kept, and learnt again on the zones as they "
            "are now read. The effects of its covariates could not be kept."
        )
    return message(
        "The saved stream was made by an earlier version, which read these zones or weights "
        "differently. Its times and values were kept, and learnt again on the zones as they are "
        "now read."
    )
