"""Divide the cells among stations or polygons."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Array, sums
from ..errors import InputError
from ..messages import Message, items, message
from ..progress import Progress, span
from .overlaps import overlap_of
from .partition import Partition
from .polygons import Polygons
from .stations import Stations, catchments
from .tessellation import SquareCells, Tessellation, merged, shared_evenly

_MUCH_CUT = 0.9


def divided(cells: Tessellation, sources: Stations | Polygons, progress: Progress) -> Partition:
    """Put stations or polygons on cells, even if none of them finds one."""
    if isinstance(sources, Polygons):
        return _among_polygons(cells, sources, progress)
    return _among_stations(cells, sources, progress)


def _among_stations(grid: Tessellation, stations: Stations, progress: Progress) -> Partition:
    xy, zone, count = stations.xy, stations.zone, stations.count
    stations = stations.on_masts(grid.raster.mask.size * grid.raster.cell_size**2)
    found = catchments(grid, stations, progress)
    area = found.share
    if not isinstance(grid, SquareCells) or grid.land is not None:
        area = area * grid.areas[found.cell] / grid.cell_size**2
    pool = found.pool_of_station
    outside = np.setdiff1d(zone, zone[found.home >= 0])
    shared = np.flatnonzero(np.bincount(pool)[pool] > 1)
    warnings = stations.warnings + station_warnings(outside, shared)
    pieces = found.cell, found.pool, area
    return Partition(
        grid, count, warnings, *pieces, pool, points=xy, point_zone=zone, masts=stations.xy
    )


def _among_polygons(grid: Tessellation, shapes: Polygons, progress: Progress) -> Partition:
    found = grid.cut([shapes], span(progress, 0, 0.8))
    members = found.members[0]
    cell, face, area = found.cell, found.face, found.area
    if not (held := (members.getnnz(axis=1) > 0)[face]).all():
        cell, face, area = cell[held], face[held], area[held]
    covered = members.T @ sums(face, area, members.shape[0]) * grid.cell_size**2
    overlaps = None
    overlap = overlap_of(shapes, members, face, area, span(progress, 0.8, 1))
    if overlap is not None and overlap.reading == "inside":
        used, face = np.unique(face, return_inverse=True)
        _, first, atom = np.unique(
            face_codes(members[used]), return_index=True, return_inverse=True
        )
        atom, overlaps = atom[face], members[used[first]].T.tocsr()
    elif members.getnnz(axis=1).max() < 2:
        atom = members.indices[members.indptr[face]]
    else:
        entry, atom, share = shared_evenly(members, face)
        cell, area = cell[entry], area[entry] * share
    cell, atom, area = merged(cell, atom, area)

    # A zone too small for the overlay to see still has a place.
    speck = np.flatnonzero((covered == 0) & np.isfinite(shapes.boxes[:, 0]))
    box = shapes.boxes[speck]
    home = grid.holding((box[:, :2] + box[:, 2:]) / 2)
    seen = (home >= 0) & (shapes.areas[speck] < 1e-7 * grid.cell_size**2)
    speck, home = speck[seen], home[seen]
    own = speck
    if overlaps is not None:
        own = overlaps.shape[1] + np.arange(len(speck))
        overlaps = sparse.hstack(
            [overlaps, sparse.identity(shapes.count, format="csc")[:, speck]]
        ).tocsr()
    cell, atom = np.append(cell, home).astype(np.int32), np.append(atom, own).astype(np.int32)
    area = np.append(area, np.full(len(speck), 1e-9))
    warnings = cut_warnings(np.flatnonzero((covered > 0) & (covered < _MUCH_CUT * shapes.areas)))
    pool = np.arange(shapes.count)
    pieces = cell, atom, area
    return Partition(
        grid,
        shapes.count,
        warnings,
        *pieces,
        pool,
        overlaps,
        polygons=shapes,
        overlap=overlap,
    )


def no_overlap() -> InputError:
    """The error for zones that all miss the area."""
    return InputError(
        message("No zone overlaps the area. Check that both layers have the right CRS.")
    )


def face_codes(members: sparse.csr_matrix) -> Array:
    """One number per row, equal for rows that hold the same polygons."""
    keys = np.random.default_rng(0).integers(1, 2**63, members.shape[1], dtype=np.int64)
    return np.asarray(members.astype(np.int64) @ keys)


def extent_of(grid: SquareCells) -> tuple[float, float, float, float]:
    """West, south, east and north of a grid."""
    (west, north), (rows, columns) = grid.origin, grid.shape
    return west, north - rows * grid.cell_size, west + columns * grid.cell_size, north


def check_near(xy: Array, extent: tuple[float, float, float, float]) -> None:
    """Refuse stations that all lie farther from the area than the area is wide."""
    low, high = np.array(extent[:2]), np.array(extent[2:])
    away = np.hypot(*np.maximum(np.maximum(low - xy, xy - high), 0).T)
    if away.min() > np.hypot(*(high - low)):
        raise InputError(
            message(
                "No station is near the area. The likely cause is a wrong CRS, or swapped x and y."
            )
        )


def station_warnings(outside: Array, shared: Array) -> tuple[Message, ...]:
    """Warn of stations outside the area, and of stations at one position."""
    warnings = []
    if len(outside):
        warnings.append(
            message(
                "{count} station(s) lie outside the area, and serve the cells nearest to them if "
                "there are any: {zones}.",
                count=len(outside),
                zones=items("zone", outside),
            )
        )
    if len(shared):
        warnings.append(
            message(
                "{count} stations share a position with another, so they share a catchment and "
                "their totals add: {zones}.",
                count=len(shared),
                zones=items("zone", shared),
            )
        )
    return tuple(warnings)


def cut_warnings(cut: Array) -> tuple[Message, ...]:
    """Warn of zones that the area covers only in part."""
    if not len(cut):
        return ()
    return (
        message(
            "The area covers only part of {count} zone(s), and each whole total goes into that "
            "part: {zones}.",
            count=len(cut),
            zones=items("zone", cut),
        ),
    )
