"""Zones that are too large for a tile, cut into square parts.

The survey's map gives each part a value. Tiles then keep those values, as they keep any zone's.
Parts are numbered on from the zones.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Indices, ratio, sums
from ..job.prepared import PreparedJob
from ..messages import renumbered
from ..space.partition import Partition
from .split import Tile, WindowIndex


@dataclass(frozen=True)
class Squares:
    """The lattice along which zones are cut."""

    side: int
    """In cells."""
    columns: int

    def holding(self, partition: Partition, corner: Indices, step: int = 1) -> Indices:
        """The square of each piece, whose cells start at a ``corner`` and are ``step`` wide."""
        raster = partition.cells.raster
        place = np.divmod(raster.flat[partition.piece_cell], raster.shape[1])
        row, column = (np.array(place) * step + corner[:, None]) // self.side
        return np.asarray(row * self.columns + column)

    def windows(self, square: Indices) -> Indices:
        """Squares x (top, left, bottom, right)."""
        corner = np.column_stack(np.divmod(square, self.columns)) * self.side
        return np.hstack([corner, corner + self.side])


@dataclass(frozen=True)
class TileParts:
    """How the zones of a tile's frame become the tile's zones and parts."""

    squares: Squares
    corner: Indices
    """The tile's first row and column."""
    source: Indices
    """For each of the tile's zones and parts, its zone among those of the frame."""
    square: Indices
    """That of each part. They come last."""

    def cut(self, partition: Partition) -> Partition:
        """The same pieces by zones and parts, without those that belong to none."""
        count, whole = len(self.source), len(self.source) - len(self.square)
        number = np.full(partition.count, -1)
        number[self.source[:whole]] = np.arange(whole)
        atom = number[partition.piece_atom]
        if len(self.square):
            keys = self.square * partition.count + self.source[whole:]
            wanted = self.squares.holding(partition, self.corner) * partition.count
            wanted += partition.piece_atom
            found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            atom = np.where(keys[found] == wanted, whole + found, atom)
        kept = atom >= 0
        return replace(
            _with_points(partition, number),
            count=count,
            warnings=tuple(renumbered(own, "zone", number.tolist()) for own in partition.warnings),
            piece_cell=partition.piece_cell[kept],
            piece_atom=atom[kept].astype(np.int32),
            piece_area=partition.piece_area[kept],
            pool=np.append(number[partition.pool[self.source[:whole]]], np.arange(whole, count)),
            part_of=self.source,
        )


def _with_points(partition: Partition, number: Indices) -> Partition:
    """Only the stations that have a new ``number`` keep their points."""
    points, zone, masts = partition.points, partition.point_zone, partition.masts
    if points is None or zone is None or masts is None:
        return partition
    kept = number[zone] >= 0
    if not kept.any():
        return replace(partition, points=None, point_zone=None, masts=None)
    return replace(partition, points=points[kept], point_zone=number[zone[kept]], masts=masts[kept])


@dataclass(frozen=True)
class ZoneParts:
    """Each array has an entry for each part, unless it says otherwise."""

    squares: Squares
    index: WindowIndex
    """Of the whole zones."""
    huge: Flags
    """For each zone, whether it is cut."""
    pool: Indices
    """For each zone. A pool's parts belong to its first."""
    zone: Indices
    square: Indices
    values: Floats
    """Parts x fields: amounts, or means."""
    mass: Floats
    promised: Floats
    """Zones x fields: what the survey's map holds."""
    are_means: bool

    @classmethod
    def of(
        cls,
        job: PreparedJob,
        amounts: Floats,
        index: WindowIndex,
        huge: Flags,
        *,
        side: int,
        step: int,
    ) -> ZoneParts:
        """From the survey's job and its pieces x fields."""
        partition, are_means = job.partition, job.baseline is not None
        squares = Squares(side, -(-partition.cells.raster.shape[1] * step // side))
        # Where nothing weighs anything, a mean has no value.
        piece = np.flatnonzero(huge[partition.piece_atom] & ((job.mass > 0) | (not are_means)))
        keys = squares.holding(partition, np.zeros(2, int), step)[piece] * partition.count
        keys, part = np.unique(keys + partition.piece_atom[piece], return_inverse=True)
        known = np.isfinite(amounts[piece])
        values = sums(part, np.where(known, amounts[piece], 0.0), len(keys))
        if are_means:
            known_mass = sums(part, known * job.mass[piece, None], len(keys))
            values = ratio(values, known_mass, np.nan) + job.offset
        values[sums(part, known, len(keys)) == 0] = np.nan
        return cls(
            squares=squares,
            index=index,
            huge=huge,
            pool=partition.pool,
            zone=keys % partition.count,
            square=keys // partition.count,
            values=values,
            mass=sums(part, job.mass[piece], len(keys)),
            promised=job.zone_values(amounts),
            are_means=are_means,
        )

    @property
    def windows(self) -> Indices:
        """Zones and parts x 4. A zone that is cut has an empty one."""
        of_zones = self.index.windows
        squares, whole = self.squares.windows(self.square), of_zones[self.zone]
        low, high = np.maximum(squares, whole)[:, :2], np.minimum(squares, whole)[:, 2:]
        return np.vstack([of_zones * ~self.huge[:, None], np.hstack([low, high])])

    @property
    def pools(self) -> Indices:
        """Of the zones and the parts."""
        return np.append(self.pool, len(self.pool) + np.arange(len(self.zone)))

    def in_tile(self, tile: Tile) -> tuple[Indices, TileParts]:
        """The zones that a tile's frame needs, and how they are cut."""
        sources, count = self.index.meeting(tile.window), len(self.pool)
        parts = tile.zones[tile.zones >= count] - count
        zones = np.append(tile.zones[tile.zones < count], self.zone[parts])
        return sources, TileParts(
            self.squares, tile.window[:2], np.searchsorted(sources, zones), self.square[parts]
        )

    def zones_of(self, numbers: Indices) -> Indices:
        """The zone of each of some zones and parts."""
        return np.append(np.arange(len(self.pool)), self.zone)[numbers]

    def gathered(self, found: Floats) -> Floats:
        """Zones x fields, from what the tiles hold in zones and parts x fields."""
        count = len(self.pool)
        missed = np.nan_to_num(found[count:]) - np.nan_to_num(self.values)
        if self.are_means:
            mass = np.where(np.isnan(found[count:]), 0.0, self.mass[:, None])
            missed = ratio(sums(self.zone, missed * mass, count), sums(self.zone, mass, count))
        else:
            missed = (
                sums(self.zone, missed, count)
                / np.maximum(np.bincount(self.pool, minlength=count), 1)[:, None]
            )
        return np.where(self.huge[:, None], self.promised + missed[self.pool], found[:count])
