"""Catchments of stations: masts, sectors, multipoint stations and shared positions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, numbers, ratio, shaped, spread, sums
from ..errors import InputError
from ..messages import Message, message
from ..progress import Progress
from .masts import aligned, mast_width, on_masts, read_bearings
from .nearest import nearest_sites
from .tessellation import Tessellation, merged

_SAME_BEARING = 1e-7
_OMNI = -1.0


@dataclass(frozen=True)
class Stations:
    """The points of ``count`` stations. A station may have several points, or none."""

    xy: Array
    zone: Array
    """The station of each point."""
    count: int
    bearing: Array
    reach: Array | None
    metre: float | None = None
    """A metre in map units, if that is known."""
    gathered: bool = False
    """Whether the points have been moved to their masts."""
    warnings: tuple[Message, ...] = ()

    @classmethod
    def of(
        cls, xy: Any, azimuth: Any = None, max_range: Any = None, station: Any = None
    ) -> Stations:
        """Check the arguments of ``Zones.from_stations``."""
        xy = shaped(xy, "xy", None, (2,))
        rows = len(xy)
        zone = np.arange(rows) if station is None else shaped(station, "station", rows).astype(int)
        placed = ~np.isnan(xy).any(axis=1)
        if not placed.any() or np.isinf(xy).any() or zone.min() < 0:
            raise InputError(
                message("There must be at least one station, with finite coordinates.")
            )
        bearing = np.full(rows, np.nan) if azimuth is None else shaped(azimuth, "azimuth", rows)
        bearing, warnings = read_bearings(bearing, zone)
        reach = None
        if max_range is not None:
            given = numbers(max_range, "max_range")
            reach = shaped(given if given.ndim else np.full(rows, given), "max_range", rows)[placed]
            reach = np.where(np.isnan(reach), np.inf, reach)
            if (reach <= 0).any():
                raise InputError(message("A maximum range must be above 0."))
        bearing = np.nan_to_num(bearing[placed], nan=_OMNI)
        count = int(zone.max()) + 1
        return cls(xy[placed] + 0.0, zone[placed], count, bearing, reach, warnings=warnings)

    def on_masts(self, map_area: float) -> Stations:
        """Give points a few metres apart one position, on a map whose frame has this area."""
        if self.gathered:
            return self
        directed = bool((self.bearing != _OMNI).any())
        width = mast_width(self.metre, directed, np.sqrt(map_area / len(self.xy)))
        xy = on_masts(self.xy, width)
        return replace(self, xy=xy, bearing=aligned(xy, self.bearing), gathered=True)

    def take(self, chosen: Array) -> Stations:
        """Keep the stations at the ascending positions ``chosen``."""
        kept = np.isin(self.zone, chosen)
        reach = None if self.reach is None else self.reach[kept]
        return Stations(
            self.xy[kept],
            np.searchsorted(chosen, self.zone[kept]),
            len(chosen),
            self.bearing[kept],
            reach,
            self.metre,
            self.gathered,
        )

    def pools(self) -> Array:
        """Give stations with the same positions and bearings the number of the first of them."""
        _, place = np.unique(np.column_stack([self.xy, self.bearing]), axis=0, return_inverse=True)
        own = np.unique(np.column_stack([self.zone, place.ravel()]), axis=0)
        keys = np.random.default_rng(0).integers(1, 2**63, len(self.xy), dtype=np.int64)
        code = np.zeros(self.count, np.int64)
        np.add.at(code, own[:, 0], keys[own[:, 1]])
        _, first, same = np.unique(code, return_index=True, return_inverse=True)
        return np.where(code == 0, np.arange(self.count), first[same])


@dataclass(frozen=True)
class Catchments:
    """Pieces of cells by pool. Stations that cannot be told apart form one pool."""

    cell: Array
    pool: Array
    share: Array
    """Of the cell's land."""
    pool_of_station: Array
    home: Array
    """The cell in which each point stands, or -1."""


def catchments(cells: Tessellation, stations: Stations, progress: Progress) -> Catchments:
    """Divide the cells among the stations."""
    xy, station, count, reach = stations.xy, stations.zone, stations.count, stations.reach
    sites, site = np.unique(xy, axis=0, return_inverse=True)
    site, bearing, pool_of_station = site.ravel(), stations.bearing, stations.pools()
    # Antennas are the distinct (site, bearing, pool), sorted by site.
    antennas, antenna_of = np.unique(
        np.column_stack([site, bearing, pool_of_station[station]]), axis=0, return_inverse=True
    )
    mast, bearing, pool = (
        antennas[:, 0].astype(int),
        antennas[:, 1],
        antennas[:, 2].astype(np.int32),
    )
    mast_reach = None
    if reach is not None:
        mast_reach, own_reach = np.zeros(len(sites)), np.zeros(len(mast))
        np.maximum.at(mast_reach, site, reach)
        np.maximum.at(own_reach, antenna_of.ravel(), reach)
    cell, antenna, share = nearest_sites(cells, sites, mast_reach, progress)
    if len(mast) > len(sites):
        offset = cells.centres[cell] - sites[antenna]
        offset[np.hypot(*offset.T) < 1e-7 * cells.cell_size] = 0.0
        entry, antenna, part = _sectors(antenna, offset, mast, bearing)
        if reach is not None:
            part *= np.hypot(*offset[entry].T) <= own_reach[antenna] * (1 + 1e-9)
        cell, antenna, share = (a[part > 0] for a in (cell[entry], antenna, share[entry] * part))
    owner = pool[antenna]

    home = cells.holding(xy)
    served = np.bincount(owner, minlength=count) > 0
    crowded = (home >= 0) & ~served[pool_of_station[station]]
    if crowded.any():
        # A station that is nearest to no centre shares the cell in which it stands.
        extra = np.unique(np.column_stack([home, pool_of_station[station]])[crowded], axis=0)
        claims = np.bincount(extra[:, 0], minlength=cells.size) + sums(cell, share, cells.size)
        cell, owner = np.append(cell, extra[:, 0]), np.append(owner, extra[:, 1])
        share = np.append(share, np.ones(len(extra))) / np.maximum(claims[cell], 1)
    if crowded.any() or len(np.unique(pool)) < len(pool):
        cell, owner, share = merged(cell, owner, share)
    return Catchments(cell, owner, share, pool_of_station, home)


def _sectors(site: Array, offset: Array, mast: Array, bearing: Array) -> tuple[Array, Array, Array]:
    """Deal each cell of a mast to the antenna that faces it best: entry, antenna and share.

    An antenna with no bearing takes an even share of all the mast's cells.
    """
    counts = np.bincount(mast)
    first = np.cumsum(counts) - counts
    entry, rank = spread(counts[site])
    antenna = first[site[entry]] + rank
    omni = bearing[antenna] == _OMNI
    direction = np.degrees(np.arctan2(offset[:, 0], offset[:, 1]))
    away = np.abs((direction[entry] - bearing[antenna] + 180) % 360 - 180)
    away = np.where(omni, np.inf, away * offset.any(axis=1)[entry])
    best = np.minimum.reduceat(away, np.flatnonzero(rank == 0))
    facing = (~omni & (away <= best[entry] + _SAME_BEARING)).astype(float)
    each = 1.0 / counts[site]
    directed = 1.0 - each * sums(entry, omni.astype(float), len(site))
    part = facing * ratio(directed, sums(entry, facing, len(site)))[entry]
    return entry, antenna, np.where(omni, each[entry], part)
