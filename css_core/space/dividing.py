"""Divide the cells among stations or polygons."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, random_keys, sums
from ..errors import InputError
from ..messages import Message, items, message
from ..progress import Progress, span
from .catchments import catchments
from .overlaps import overlap_of
from .partition import Partition
from .polygons import Polygons
from .stations import Stations
from .tessellation import Extent, SquareCells, Tessellation, merged, shared_evenly

_MUCH_CUT = 0.9
"""A zone is named in a warning if the area covers less than this share of it."""
_SPECK, _SPECK_PIECE = 1e-7, 1e-9
"""In cells: the area below which the overlay may miss a zone, and the area that it then gets."""


@dataclass(frozen=True)
class _Pieces:
    """The like-named members of a ``Partition``, while they are put together."""

    cell: Indices
    atom: Indices
    area: Floats
    members: sparse.csr_matrix | None = None


def divided(cells: Tessellation, sources: Stations | Polygons, progress: Progress) -> Partition:
    """Put stations or polygons on cells, even if none of them finds one."""
    if isinstance(sources, Polygons):
        return _among_polygons(cells, sources, progress)
    return _among_stations(cells, sources, progress)


def _among_stations(cells: Tessellation, stations: Stations, progress: Progress) -> Partition:
    raster = cells.raster
    on_masts = stations.on_masts(raster.mask.size * raster.cell_size**2)
    found = catchments(cells, on_masts, progress)
    area = found.share
    if not isinstance(cells, SquareCells) or cells.land is not None:
        area = area * cells.areas[found.cell] / cells.cell_size**2
    pool = found.pool_of_station
    outside = np.setdiff1d(stations.zone, stations.zone[found.home >= 0])
    return Partition(
        cells=cells,
        count=stations.count,
        warnings=stations.warnings + station_warnings(outside, pool),
        piece_cell=found.cell,
        piece_atom=found.pool,
        piece_area=area,
        pool=pool,
        points=stations.xy,
        point_zone=stations.zone,
        masts=on_masts.xy,
    )


def _among_polygons(cells: Tessellation, shapes: Polygons, progress: Progress) -> Partition:
    found = cells.cut([shapes], span(progress, 0, 0.8))
    progress(0.8)
    members = found.members[0]
    cell, face, area = found.cell, found.face, found.area
    del found  # Its arrays are as large as the map, and most of them may go below.
    held = (members.getnnz(axis=1) > 0)[face]
    if not held.all():
        cell, face, area = cell[held], face[held], area[held]
    covered = members.T @ sums(face, area, members.shape[0]) * cells.cell_size**2

    overlap = overlap_of(shapes, members, face, area, progress=span(progress, 0.8, 0.9))
    progress(0.9)
    if overlap is not None and overlap.reading == "inside":
        pieces = _pieces_of_atoms(members, cell, face, area)
    else:
        pieces = _pieces_of_zones(members, cell, face, area)
    progress(1.0)
    pieces = _with_specks(pieces, cells, shapes, unseen=covered == 0)

    return Partition(
        cells=cells,
        count=shapes.count,
        warnings=cut_warnings(covered, shapes.areas),
        piece_cell=pieces.cell,
        piece_atom=pieces.atom,
        piece_area=pieces.area,
        pool=np.arange(shapes.count),
        members=pieces.members,
        polygons=shapes,
        overlap=overlap,
    )


def _pieces_of_atoms(
    members: sparse.csr_matrix, cell: Indices, face: Indices, area: Floats
) -> _Pieces:
    """Make one atom of the fragments whose faces have the same zones."""
    used, face = np.unique(face, return_inverse=True)
    codes = face_codes(members[used])
    _, first, atom = np.unique(codes, return_index=True, return_inverse=True)
    zones_of_atoms = members[used[first]].T.tocsr()
    return _Pieces(*merged(cell, atom[face], area), members=zones_of_atoms)


def _pieces_of_zones(
    members: sparse.csr_matrix, cell: Indices, face: Indices, area: Floats
) -> _Pieces:
    """Give each fragment to its zone, or share it evenly among several."""
    if not (members.getnnz(axis=1) > 1)[face].any():
        zone = members.indices[members.indptr[face]]
    else:
        entry, zone, share = shared_evenly(members, face)
        cell, area = cell[entry], area[entry] * share
    return _Pieces(*merged(cell, zone, area))


def _with_specks(pieces: _Pieces, cells: Tessellation, shapes: Polygons, unseen: Flags) -> _Pieces:
    """Give each zone that is too small for the overlay to see a piece of the cell that holds it."""
    speck = np.flatnonzero(unseen & np.isfinite(shapes.boxes[:, 0]))
    box = shapes.boxes[speck]
    home = cells.holding((box[:, :2] + box[:, 2:]) / 2)
    kept = (home >= 0) & (shapes.areas[speck] < _SPECK * cells.cell_size**2)
    speck, home = speck[kept], home[kept]

    atom, members = speck, pieces.members
    if members is not None:
        # Each speck is a new atom, which lies in its own zone alone.
        atom = members.shape[1] + np.arange(len(speck))
        own_zone = sparse.identity(shapes.count, format="csc")[:, speck]
        members = sparse.hstack([members, own_zone]).tocsr()
    return _Pieces(
        cell=np.append(pieces.cell, home.astype(np.int32)),
        atom=np.append(pieces.atom, atom.astype(np.int32)),
        area=np.append(pieces.area, np.full(len(speck), _SPECK_PIECE)),
        members=members,
    )


def no_overlap() -> InputError:
    """The error for zones that all miss the area."""
    return InputError(
        message("No zone overlaps the area. Check that both layers have the right CRS.")
    )


def face_codes(members: sparse.csr_matrix) -> Indices:
    """One number per row, equal for rows that hold the same polygons."""
    keys = random_keys(members.shape[1])
    return np.asarray(members.astype(np.int64) @ keys)


def extent_of(grid: SquareCells) -> Extent:
    """West, south, east and north of a grid."""
    west, north = grid.origin
    rows, columns = grid.shape
    return west, north - rows * grid.cell_size, west + columns * grid.cell_size, north


def check_near(xy: Floats, extent: Extent) -> None:
    """Refuse stations (points x 2) that all lie farther from the area than the area is wide."""
    low, high = np.array(extent[:2]), np.array(extent[2:])
    beyond = np.maximum(np.maximum(low - xy, xy - high), 0)
    away = np.hypot(*beyond.T)
    if away.min() > np.hypot(*(high - low)):
        raise InputError(
            message(
                "No station is near the area. The likely cause is a wrong CRS, or swapped x and y."
            )
        )


def station_warnings(outside: Indices, pool: Indices) -> tuple[Message, ...]:
    """Warn of stations outside the area, and of stations at one position."""
    shared = np.flatnonzero(np.bincount(pool)[pool] > 1)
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
        warnings.append(pooled_warning(shared))
    return tuple(warnings)


def pooled_warning(shared: Iterable[int] = ()) -> Message:
    """The warning of stations that cannot be told apart."""
    named = items("zone", shared)
    return message(
        "{count} stations share a position with another, so they share a catchment and their "
        "totals add: {zones}.",
        count=len(named.positions),
        zones=named,
    )


def cut_warnings(covered: Floats, areas: Floats) -> tuple[Message, ...]:
    """Warn of zones that the area covers only in part."""
    cut = np.flatnonzero((covered > 0) & (covered < _MUCH_CUT * areas))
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
