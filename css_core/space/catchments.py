"""Catchments of stations: masts, sectors, multipoint stations and shared positions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, ratio, spread, sums
from ..progress import Progress
from .nearest import nearest_sites
from .stations import OMNI, Stations
from .tessellation import Tessellation, merged

_SAME_BEARING = 1e-7


@dataclass(frozen=True)
class Catchments:
    """Pieces of cells by pool. Stations that cannot be told apart form one pool."""

    cell: Indices
    pool: Indices
    share: Floats
    """Of the cell's land."""
    pool_of_station: Indices
    home: Indices
    """The cell in which each point stands, or -1."""


@dataclass(frozen=True)
class _Antennas:
    """The distinct (mast, bearing, pool) among the stations' points, sorted by mast."""

    sites: Floats
    """Masts x 2."""
    mast: Indices
    bearing: Floats
    pool: Indices
    reach: Floats | None
    """The longest range among each antenna's points."""

    @classmethod
    def of(cls, stations: Stations, point_pool: Indices) -> _Antennas:
        sites, site = np.unique(stations.xy, axis=0, return_inverse=True)
        rows = np.column_stack([site.ravel(), stations.bearing, point_pool])
        distinct, antenna = np.unique(rows, axis=0, return_inverse=True)
        return cls(
            sites=sites,
            mast=distinct[:, 0].astype(int),
            bearing=distinct[:, 1],
            pool=distinct[:, 2].astype(np.int32),
            reach=_longest(stations.reach, antenna.ravel(), len(distinct)),
        )


def catchments(cells: Tessellation, stations: Stations, progress: Progress) -> Catchments:
    """Divide the cells among the stations."""
    pool_of_station = stations.pools()
    point_pool = pool_of_station[stations.zone]
    antennas = _Antennas.of(stations, point_pool)
    cell, antenna, share = _served_cells(cells, antennas, progress)
    pool = antennas.pool[antenna]

    home = cells.holding(stations.xy)
    served = np.bincount(pool, minlength=stations.count) > 0
    crowded = (home >= 0) & ~served[point_pool]
    if crowded.any():
        # A station that is nearest to no centre shares the cell in which it stands.
        extra_cell, extra_pool = np.unique(np.column_stack([home, point_pool])[crowded], axis=0).T
        claims = np.bincount(extra_cell, minlength=cells.size) + sums(cell, share, cells.size)
        cell, pool = np.append(cell, extra_cell), np.append(pool, extra_pool)
        share = np.append(share, np.ones(len(extra_cell))) / np.maximum(claims[cell], 1)
    several_antennas = len(np.unique(antennas.pool)) < len(antennas.pool)
    if crowded.any() or several_antennas:
        cell, pool, share = merged(cell, pool, share)
    return Catchments(cell=cell, pool=pool, share=share, pool_of_station=pool_of_station, home=home)


def _longest(reach: Floats | None, group: Indices, count: int) -> Floats | None:
    """The longest range in each group, if there are ranges."""
    if reach is None:
        return None
    longest = np.zeros(count)
    np.maximum.at(longest, group, reach)
    return longest


def _served_cells(
    cells: Tessellation, antennas: _Antennas, progress: Progress
) -> tuple[Indices, Indices, Floats]:
    """Cell, antenna and share of the cell, for each antenna that serves each cell."""
    masts = len(antennas.sites)
    mast_reach = _longest(antennas.reach, antennas.mast, masts)
    cell, site, share = nearest_sites(cells, antennas.sites, mast_reach, progress)
    if len(antennas.mast) == masts:
        # With one antenna on each mast, the two are numbered alike.
        return cell, site, share
    offset = cells.centres[cell] - antennas.sites[site]
    offset[np.hypot(*offset.T) < 1e-7 * cells.cell_size] = 0.0
    entry, antenna, part = _sectors(site, offset, antennas)
    if antennas.reach is not None:
        part *= np.hypot(*offset[entry].T) <= antennas.reach[antenna] * (1 + 1e-9)
    kept = part > 0
    entry = entry[kept]
    return cell[entry], antenna[kept], share[entry] * part[kept]


def _sectors(site: Indices, offset: Floats, antennas: _Antennas) -> tuple[Indices, Indices, Floats]:
    """Deal each cell of a mast to the antenna that faces it best: entry, antenna and share.

    An antenna with no bearing takes an even share of all the mast's cells.
    """
    bearing = antennas.bearing
    counts = np.bincount(antennas.mast)
    first = np.cumsum(counts) - counts
    entry, rank = spread(counts[site])
    antenna = first[site[entry]] + rank
    omni = bearing[antenna] == OMNI

    direction = np.degrees(np.arctan2(offset[:, 0], offset[:, 1]))
    away = np.abs((direction[entry] - bearing[antenna] + 180) % 360 - 180)
    # Every antenna faces a centre that lies at the mast itself.
    off_mast = (offset[:, 0] != 0) | (offset[:, 1] != 0)
    away = np.where(omni, np.inf, away * off_mast[entry])
    best = np.minimum.reduceat(away, np.flatnonzero(rank == 0))
    facing = (~omni & (away <= best[entry] + _SAME_BEARING)).astype(float)

    each = 1.0 / counts[site]
    directed = 1.0 - each * sums(entry, omni.astype(float), len(site))
    part = facing * ratio(directed, sums(entry, facing, len(site)))[entry]
    return entry, antenna, np.where(omni, each[entry], part)
