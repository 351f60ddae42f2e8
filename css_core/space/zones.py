"""Zones: which share of which cell each total covers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, shaped, sums
from ..errors import InputError
from ..messages import Message, items, message
from ..progress import Progress, span
from .cells import Cells, Grid, _shared_evenly, merged
from .overlaps import Overlap, ZonePolygons, overlap_of
from .polygons import Polygons, Shapes
from .stations import Stations, catchments

_MUCH_CUT = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class Zones:
    """The zones of one job on its cells. Build them with a ``from_`` method, and reuse them.

    Inside, the unknowns are *pieces*: one cell's share of one *atom*. An atom is the land that
    has one set of zones; where zones do not overlap, atoms are simply the zones. They are
    also the zones where overlapping totals are separate amounts: those divide shared land evenly.
    """

    cells: Cells
    count: int
    """The number of zones, and so of totals."""
    warnings: tuple[Message, ...]
    _cell: Array
    _atom: Array
    _area: Array
    """Of each piece, in cells."""
    _pool: Array
    """For each zone, the first zone that shares its catchment."""
    _members: sparse.csr_matrix | None = None
    """Zones x atoms, where zones overlap."""
    _points: Array | None = None
    _point_zone: Array | None = None
    _polygons: Polygons | None = None
    _masts: Array | None = None
    """The position of each point's mast."""
    _overlap: Overlap | None = None

    @classmethod
    def from_labels(cls, grid: Grid, labels: Any) -> Zones:
        """Zone ``k`` is the cells labelled ``k``. ``labels`` is rows x columns, -1 outside."""
        found = np.asarray(labels)
        if found.dtype.kind not in "iu" or found.shape != grid.shape:
            found = shaped(labels, "labels", grid.shape[0], (grid.shape[1],))
        own = found[grid.mask]
        if not (np.isfinite(own) & (own == np.round(own))).all() or own.min() < -1 or own.max() < 0:
            raise InputError(message("Labels must be whole numbers from 0 up, and -1 outside."))
        cell = np.flatnonzero(own >= 0).astype(np.int32)
        count = int(np.nanmax(found)) + 1
        area = grid.areas[cell] / grid.cell_size**2
        return cls(grid, count, (), cell, own[cell].astype(np.int32), area, np.arange(count))

    @classmethod
    def from_stations(
        cls,
        grid: Cells,
        xy: Any,
        *,
        azimuth: Any = None,
        max_range: Any = None,
        station: Any = None,
        progress: Progress | None = None,
    ) -> Zones:
        """Each station serves the cells whose centre is nearest to it; ties are split evenly.

        Stations on one mast get a sector each if they have an ``azimuth`` (degrees clockwise from
        north, NaN for none), and otherwise share a catchment. A mast is points within 10 map units
        and a small share of the stations' spacing. ``max_range`` is one distance, or one per row
        (NaN for none). ``station`` numbers the station of each row of ``xy``, for stations with
        several points. A row of NaN is a station with no position.
        """
        stations = Stations.of(xy, azimuth, max_range, station)
        check_near(stations.xy, extent_of(grid.raster))
        return cls._around(grid, stations, span(progress, 0, 1))

    @classmethod
    def _around(cls, grid: Cells, stations: Stations, progress: Progress) -> Zones:
        xy, zone, count = stations.xy, stations.zone, stations.count
        stations = stations.on_masts(grid.raster.mask.size * grid.raster.cell_size**2)
        found = catchments(grid, stations, progress)
        area = found.share
        if not isinstance(grid, Grid) or grid._land is not None:
            area = area * grid.areas[found.cell] / grid.cell_size**2
        pool = found.pool_of_station
        outside = np.setdiff1d(zone, zone[found.home >= 0])
        shared = np.flatnonzero(np.bincount(pool)[pool] > 1)
        warnings = stations.warnings + station_warnings(outside, shared)
        pieces = found.cell, found.pool, area
        return cls(
            grid, count, warnings, *pieces, pool, _points=xy, _point_zone=zone, _masts=stations.xy
        )

    @classmethod
    def from_polygons(
        cls,
        grid: Cells,
        polygons: Shapes,
        *,
        overlaps: str = "detect",
        progress: Progress | None = None,
    ) -> Zones:
        """Each polygon takes its exact overlap with the cells. Polygons may overlap or nest.

        A polygon is a ring (n x 2), WKB, a GeoJSON mapping or a Shapely geometry. With
        ``overlaps="inside"`` each total counts all that lies inside its zone, and with
        ``"separate"`` the totals are separate amounts, which add. ``"detect"`` takes the first for
        nested zones or two sets of boundaries, and the second for overlaps by accident.
        """
        zones = cls._within(grid, ZonePolygons.read_as(polygons, overlaps), span(progress, 0, 1))
        if not len(zones._cell):
            raise no_overlap()
        return zones

    @classmethod
    def _within(cls, grid: Cells, shapes: Polygons, progress: Progress) -> Zones:
        found = grid._cut([shapes], span(progress, 0, 0.8))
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
            entry, atom, share = _shared_evenly(members, face)
            cell, area = cell[entry], area[entry] * share
        cell, atom, area = merged(cell, atom, area)

        # A zone too small for the overlay to see still has a place.
        speck = np.flatnonzero((covered == 0) & np.isfinite(shapes.boxes[:, 0]))
        box = shapes.boxes[speck]
        home = grid._holding((box[:, :2] + box[:, 2:]) / 2)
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
        warnings = cut_warnings(
            np.flatnonzero((covered > 0) & (covered < _MUCH_CUT * shapes.areas))
        )
        pool = np.arange(shapes.count)
        pieces = cell, atom, area
        return cls(
            grid,
            shapes.count,
            warnings,
            *pieces,
            pool,
            overlaps,
            _polygons=shapes,
            _overlap=overlap,
        )

    def totals_of(self, values: Any) -> Array:
        """Total an amount per cell over each zone, sharing a divided cell by area."""
        values = shaped(values, "values", self.cells.size, (), (None,))
        share = self._area * self.cells.cell_size**2 / self.cells.areas[self._cell]
        totals = self._by_zone((values[self._cell].T * share).T)
        return (totals[self._pool].T / np.bincount(self._pool)[self._pool]).T

    @property
    def _atoms(self) -> int:
        return self.count if self._members is None else int(self._members.shape[1])

    @cached_property
    def _atom_area(self) -> Array:
        return sums(self._atom, self._area, self._atoms)

    @cached_property
    def _one_piece_per_cell(self) -> bool:
        """Whether pieces are the cells themselves, in order."""
        return len(self._cell) == self.cells.size and bool((np.diff(self._cell) > 0).all())

    def _runs(self) -> Array:
        """On a square grid, rows of (atom, row, first column, end column) that cover the pieces."""
        raster = self.cells.raster
        order = np.lexsort((self._cell, self._atom))
        atom, (row, column) = (
            self._atom[order],
            np.divmod(raster._flat[self._cell[order]], raster.shape[1]),
        )
        first = np.flatnonzero(
            (np.diff(atom, prepend=-1) != 0)
            | (np.diff(row, prepend=-1) != 0)
            | (np.diff(column, prepend=-1) != 1)
        )
        return np.column_stack(
            [
                atom[first],
                row[first],
                column[first],
                column[first] + np.diff(first, append=len(atom)),
            ]
        )

    def _on_pieces(self, values: Array) -> Array:
        return values if self._one_piece_per_cell else values[self._cell]

    def _from_atoms(self, values: Any) -> Any:
        return values if self._members is None else self._members @ values

    def _by_zone(self, values: Array) -> Array:
        """Add up values on pieces; a pool's sum goes to its first zone."""
        return self._from_atoms(sums(self._atom, values, self._atoms))


def zones_on(cells: Cells, sources: Stations | Polygons, progress: Progress) -> Zones:
    """Put stations or polygons on cells, even if none of them finds one."""
    if isinstance(sources, Polygons):
        return Zones._within(cells, sources, progress)
    return Zones._around(cells, sources, progress)


def no_overlap() -> InputError:
    """The error for zones that all miss the area."""
    return InputError(
        message("No zone overlaps the area. Check that both layers have the right CRS.")
    )


def face_codes(members: sparse.csr_matrix) -> Array:
    """One number per row, equal for rows that hold the same polygons."""
    keys = np.random.default_rng(0).integers(1, 2**63, members.shape[1], dtype=np.int64)
    return np.asarray(members.astype(np.int64) @ keys)


def extent_of(grid: Grid) -> tuple[float, float, float, float]:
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
