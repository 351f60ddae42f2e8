"""The cells as the engine sees them: squares of a lattice, or polygons drawn on one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Array, number_pairs, ratio, spread, sums
from ..errors import InputError
from ..limits import check_cells
from ..messages import message
from ..progress import Progress, silent, span
from .barriers import Links, land_links, touching
from .overlay import Edges, Overlay, overlay
from .polygons import Polygons

Extent = tuple[float, float, float, float]


@dataclass(frozen=True)
class Fragments:
    """The land of each cell, divided among the faces of some layers of polygons."""

    cell: Array
    face: Array
    area: Array
    """In cells of the usual size."""
    members: list[sparse.csr_matrix]
    """For each layer, faces x polygons."""


class Tessellation(ABC):
    """What the estimators need to know of any set of cells."""

    size: int
    """The number of cells."""
    cell_size: float
    """The side of a square with the area of a usual cell."""

    @property
    @abstractmethod
    def centres(self) -> Array:
        """Cells x 2, in map coordinates."""

    @property
    @abstractmethod
    def areas(self) -> Array:
        """The land in each cell, in squared map units."""

    @property
    @abstractmethod
    def raster(self) -> SquareCells:
        """The square grid on which ``to_array`` draws, and on which the mesh is built."""

    @abstractmethod
    def to_array(self, values: Array, *, mean: bool = False) -> Array:
        """Draw one amount per cell (or with ``mean``, one rate) on ``raster``, NaN outside."""

    @abstractmethod
    def from_array(self, array: Array) -> Array:
        """Average an array on ``raster`` over each cell, leaving out its NaN."""

    @abstractmethod
    def sites(self, cell: Array) -> tuple[Array, Array, Array]:
        """The flat position in ``raster``, and the lattice x and y, of these cells' centres."""

    @abstractmethod
    def holding(self, xy: Array) -> Array:
        """The cell in which each point lies, or -1."""

    @abstractmethod
    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        """Divide the land of each cell among the polygons."""

    def nearest(self, xy: Array) -> Array:
        """The cell in which each point lies, or else the nearest one."""
        cell = self.holding(xy)
        off = cell < 0
        if off.any():
            cell[off] = cKDTree(self.centres, balanced_tree=False).query(xy[off])[1]
        return cell


class SquareCells(Tessellation):
    """Square cells. Values on a grid are in the order of ``array[mask]``.

    ``mask`` is rows x columns with row 0 in the north, and ``origin`` is the north-west corner.
    """

    def __init__(self, mask: Array, cell_size: float, origin: tuple[float, float]) -> None:
        self.mask, self.cell_size = mask, cell_size
        self.origin = (float(origin[0]), float(origin[1]))
        self.size = int(np.count_nonzero(mask))
        self.outline: Polygons | None = None
        self.land: Array | None = None
        self.hairline = 0.0

    @classmethod
    def over(
        cls,
        polygons: Polygons,
        size: float,
        *,
        align: tuple[float, float],
        progress: Progress,
    ) -> SquareCells:
        """Cover polygons with cells that have a corner at ``align``. Shore cells are partial."""
        origin, shape = frame(polygons.extent, size, align)
        check_cells(shape[0] * shape[1], size)
        grid = cls.in_frame(polygons, size, origin, shape, progress)
        if grid is None:
            raise too_small()
        return grid

    @classmethod
    def in_frame(
        cls,
        outline: Polygons,
        size: float,
        origin: tuple[float, float],
        shape: tuple[int, int],
        progress: Progress = silent,
    ) -> SquareCells | None:
        """The cells of a given lattice that the outline reaches, if there are any."""
        whole = outline.dissolved()
        found = overlay(Edges.of(whole, origin, size), 1, shape, progress)
        inside = found.members.getnnz(axis=1) > 0
        land = np.bincount(found.cell, found.share * inside[found.face], shape[0] * shape[1])
        if not land.any():
            return None
        grid = cls((land > 0).reshape(shape), size, origin)
        land = land[grid.mask.ravel()]
        if land.min() > 1 - 1e-12:
            # Every cell is whole, so the mask says all that the outline does.
            return grid
        grid.outline, grid.land = whole, np.minimum(land, 1.0)
        west, south, east, north = outline.extent
        # Digitising errors grow with the map's extent; a gap of half a cell is always real.
        grid.hairline = float(
            np.clip(1e-4 * np.hypot(east - west, north - south) / size, 0.02, 0.5)
        )
        return grid

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self.mask.shape[0], self.mask.shape[1]

    @property
    def centres(self) -> Array:
        return self.to_map(*self.sites(np.arange(self.size))[1:])

    @property
    def areas(self) -> Array:
        return (np.ones(self.size) if self.land is None else self.land) * self.cell_size**2

    @property
    def raster(self) -> SquareCells:
        return self

    def to_array(self, values: Array, *, mean: bool = False) -> Array:
        array = np.full(self.shape + values.shape[1:], np.nan)
        array[self.mask] = values
        return array

    def from_array(self, array: Array) -> Array:
        return array[self.mask]

    @cached_property
    def flat(self) -> Array:
        return np.flatnonzero(self.mask).astype(np.int32)

    def numbers(self) -> Array:
        """The cell at each flat position, or -1."""
        numbers = np.full(self.mask.size, -1, np.int32)
        numbers[self.flat] = np.arange(self.size, dtype=np.int32)
        return numbers

    @cached_property
    def links(self) -> Links:
        if self.outline is None:
            return touching(self.mask)
        edges = Edges.of(self.outline, self.origin, self.cell_size)
        return land_links(self.mask, edges, self.hairline)

    def to_map(self, x: Array, y: Array) -> Array:
        return np.column_stack([x, -y]) * self.cell_size + self.origin

    def to_lattice(self, xy: Array) -> Array:
        return (xy - self.origin) / (self.cell_size, -self.cell_size)

    def sites(self, cell: Array) -> tuple[Array, Array, Array]:
        flat = self.flat[cell]
        row = flat // self.shape[1]
        return flat, flat - row * self.shape[1] + 0.5, row + 0.5

    def holding(self, xy: Array) -> Array:
        column, row = np.floor(self.to_lattice(xy) + 1e-9).T
        inside = (row >= 0) & (row < self.shape[0]) & (column >= 0) & (column < self.shape[1])
        flat = np.where(inside, row * self.shape[1] + column, 0).astype(np.int64)
        return np.where(inside & self.mask.flat[flat], np.searchsorted(self.flat, flat), -1)

    def nearest_sites(self, xy: Array) -> tuple[Array, Array, Array]:
        """Sites for any points; those off the grid move to the nearest point on it."""
        spot = self.to_lattice(xy)
        flat, x, y = self.sites(self.nearest(xy))
        return flat, np.clip(spot[:, 0], x - 0.5, x + 0.5), np.clip(spot[:, 1], y - 0.5, y + 0.5)

    def overlay_with(
        self, layers: Sequence[Polygons], progress: Progress
    ) -> tuple[Overlay, list[Any]]:
        joined = Polygons.joined(layers)
        edges = Edges.of(joined, self.origin, self.cell_size)
        found = overlay(edges, joined.count, self.shape, progress)
        ends = np.cumsum([layer.count for layer in layers])
        return found, [found.members[:, e - own.count : e] for own, e in zip(layers, ends)]

    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        outline = [] if self.outline is None else [self.outline]
        found, members = self.overlay_with([*layers, *outline], progress)
        cell = self.numbers()[found.cell]
        kept = cell >= 0
        if outline:
            kept &= (members[-1].getnnz(axis=1) > 0)[found.face]
        return Fragments(cell[kept], found.face[kept], found.share[kept], members[: len(layers)])


class PolygonCells(Tessellation):
    """Cells of any shape, such as hexagons or rotated squares, in the order given."""

    def __init__(self, cells: Polygons, progress: Progress) -> None:
        self._polygons = cells
        self.size = self._polygons.count
        if not self.size or not (self._polygons.areas > 0).all():
            raise InputError(message("Every cell must be a polygon with an area."))
        self.cell_size = float(np.sqrt(np.median(self._polygons.areas)))
        west, _, _, north = self._polygons.extent
        self._raster = SquareCells.over(
            self._polygons, self.cell_size / 2, align=(west, north), progress=span(progress, 0, 0.5)
        )
        found = self._raster.cut([self._polygons], span(progress, 0.5, 1))
        fragment, cell, share = shared_evenly(found.members[0], found.face)
        self._overlap = sparse.csr_matrix(
            (found.area[fragment] * share, (found.cell[fragment], cell)),
            (self._raster.size, self.size),
        )
        self._covered = np.asarray(self._overlap.sum(axis=0)).ravel()
        self._centre_sites = self._raster.nearest_sites(self.centres)
        unseen = np.flatnonzero(self._covered == 0)
        pixel = self._raster.numbers()[self._centre_sites[0][unseen]]
        self._covered[unseen] = 1e-9
        self._overlap += sparse.csr_matrix(
            (self._covered[unseen], (pixel, unseen)), self._overlap.shape
        )

    @property
    def centres(self) -> Array:
        return self._polygons.centres

    @property
    def areas(self) -> Array:
        return self._covered * self._raster.cell_size**2

    @property
    def raster(self) -> SquareCells:
        return self._raster

    def to_array(self, values: Array, *, mean: bool = False) -> Array:
        known = np.isfinite(values)
        filled = np.where(known, values, 0.0)
        covered = self._overlap @ known.astype(float)
        if mean:
            return self._raster.to_array(ratio(self._overlap @ filled, covered, np.nan))
        drawn = self._overlap @ (filled.T / self._covered).T
        return self._raster.to_array(np.where(covered > 0, drawn, np.nan))

    def from_array(self, array: Array) -> Array:
        values = array[self._raster.mask]
        known = np.isfinite(values)
        top = self._overlap.T @ np.where(known, values, 0.0)
        return ratio(top, self._overlap.T @ known.astype(float), np.nan)

    def sites(self, cell: Array) -> tuple[Array, Array, Array]:
        flat, x, y = self._centre_sites
        return flat[cell], x[cell], y[cell]

    def holding(self, xy: Array) -> Array:
        return np.where(self._raster.holding(xy) >= 0, cKDTree(self.centres).query(xy)[1], -1)

    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        found, members = self._raster.overlay_with([*layers, self._polygons], progress)
        area = np.bincount(found.face, found.share, found.members.shape[0]) / 4
        face = np.flatnonzero(area)
        which, cell, share = shared_evenly(members[-1], face)
        return Fragments(cell, face[which], area[face[which]] * share, members[:-1])


def shared_evenly(members: sparse.csr_matrix, face: Array) -> tuple[Array, Array, Array]:
    """Deal each entry of ``face`` to the polygons that hold it: entry, polygon and share."""
    counts = np.diff(members.indptr)[face]
    entry, rank = spread(counts)
    return entry, members.indices[members.indptr[face[entry]] + rank], 1.0 / counts[entry]


def too_small() -> InputError:
    """The error for an area that no cell reaches."""
    return InputError(message("The area is too small to be seen with cells of this size."))


def merged(cell: Array, group: Array, area: Array) -> tuple[Array, Array, Array]:
    """Add up the fragments that have the same cell and group."""
    pair, cell, group = number_pairs(cell, group)
    return cell.astype(np.int32), group.astype(np.int32), sums(pair, area, len(cell))


def frame(
    extent: Extent, size: float, align: tuple[float, float] = (0.0, 0.0)
) -> tuple[tuple[float, float], tuple[int, int]]:
    """The origin and shape of the smallest lattice through ``align`` that covers an extent."""
    low = np.floor((np.array(extent[:2]) - align) / size + 1e-8)
    high = np.maximum(np.ceil((np.array(extent[2:]) - align) / size - 1e-8), low + 1)
    columns, rows = np.minimum(np.nan_to_num(high - low, nan=1e18), 1e18)
    return (align[0] + low[0] * size, align[1] + high[1] * size), (int(rows), int(columns))
