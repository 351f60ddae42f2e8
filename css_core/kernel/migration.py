"""States of format 1, whose zones were read by earlier rules.

Those rules knew no masts, took every overlap to be nested, and resampled weights and true areas
less exactly. So the same layers can now give other pieces and masses than the state records.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio, sums
from ..messages import Message, message
from ..space.partition import Partition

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

    origin: Array
    shape: Array
    pieces: int
    cell_size: float
    mass: Array
    centres: Array
    """Zones x (column, row)."""

    @classmethod
    def of(cls, numbers: Array) -> Fingerprint:
        """Name the parts of the stored array."""
        count = (len(numbers) - 6) // 3
        mass, centres = numbers[6 : 6 + count], numbers[6 + count :].reshape(count, 2)
        return cls(numbers[:2], numbers[2:4], int(numbers[4]), float(numbers[5]), mass, centres)


def same_job(
    old: Fingerprint, new: Fingerprint, zones: Partition, weighted: bool, same_shapes: bool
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
    if not shares_land(zones) and abs(new.pieces - old.pieces) > _SAME_LAND * old.pieces + 2:
        return False
    # A mast's antennas may have traded land, but together they serve what they did.
    mast = _mast_of(zones)
    before, after = (sums(mast, own.mass, zones.count) for own in (old, new))
    centre_before, centre_after = (
        ratio(sums(mast, own.centres * own.mass[:, None], zones.count), mass[:, None])
        for own, mass in ((old, before), (new, after))
    )
    moved = np.hypot(*(centre_after + shift - centre_before).T)
    area = sums(mast, zones.by_zone(zones.piece_area), zones.count)
    side = np.sqrt(area) * zones.cells.cell_size / new.cell_size
    if weighted or zones.overlap is not None:
        alike = (moved <= _WEIGHTED_CENTRE * side + _SLACK) | (np.minimum(before, after) == 0)
    else:
        alike = np.abs(after - before) <= _SAME_LAND * before + _SLACK
        alike &= (moved <= _SAME_CENTRE * side + _SLACK) | (np.minimum(before, after) == 0)
    return bool(area[alike].sum() >= _MOSTLY * area.sum() if same_shapes else alike.all())


def shares_land(zones: Partition) -> bool:
    """Whether any zones overlap or stand on one mast, so that their pieces may have changed."""
    return zones.overlap is not None or bool((_mast_of(zones) != np.arange(zones.count)).any())


def _mast_of(zones: Partition) -> Array:
    """For each zone, the first zone on its mast."""
    first = np.arange(zones.count)
    if zones.masts is not None and zones.point_zone is not None:
        _, point, mast = np.unique(zones.masts, axis=0, return_index=True, return_inverse=True)
        first[zones.point_zone] = zones.point_zone[point[mast.ravel()]]
    return first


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
