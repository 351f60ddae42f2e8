"""The cells as the engine sees them: what any cells offer, and the squares of a lattice."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Flags, Floats, Indices, number_pairs, spread, sums
from ..errors import InputError
from ..limits import check_cells
from ..messages import message
from ..progress import Progress, silent
from .barriers import Links, land_links, touching
from .edges import Edges
from .overlay import Overlay, overlay
from .polygons import Polygons

Extent = tuple[float, float, float, float]
"""West, south, east and north."""

_FEW_POINTS = 1 / 64
"""Per position of the lattice. Fewer are searched for, and more are worth a table of all cells."""


@dataclass(frozen=True)
class Fragments:
    """The land of each cell, divided among the faces of some layers of polygons."""

    cell: Indices
    face: Indices
    area: Floats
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
    def centres(self) -> Floats:
        """Cells x 2, in map coordinates."""

    @property
    @abstractmethod
    def areas(self) -> Floats:
        """The land in each cell, in squared map units."""

    @property
    @abstractmethod
    def raster(self) -> SquareCells:
        """The square grid on which ``to_array`` draws, and on which the mesh is built."""

    @property
    @abstractmethod
    def borders(self) -> Polygons | None:
        """What bounds the cells besides the sides of ``raster``: the shore, or their own edges."""

    @property
    def pixel_shares(self) -> sparse.csr_matrix:
        """Cells of ``raster`` x cells: the share of each cell that lies in each."""
        return sparse.identity(self.size, format="csr")

    @abstractmethod
    def to_array(self, values: Floats | Indices, *, mean: bool = False) -> Floats:
        """Draw one amount per cell (or with ``mean``, one rate) on ``raster``, NaN outside.

        Cells x any become rows x columns x any.
        """

    @abstractmethod
    def from_array(self, array: Floats) -> Floats:
        """Average rows x columns of ``raster`` over each cell, leaving out its NaN."""

    @abstractmethod
    def sites(self, cell: Indices) -> tuple[Indices, Floats, Floats]:
        """The flat position in ``raster``, and the lattice x and y, of these cells' centres."""

    @abstractmethod
    def holding(self, xy: Floats) -> Indices:
        """The cell in which each of points x 2 lies, or -1."""

    @abstractmethod
    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        """Divide the land of each cell among the polygons."""

    def nearest(self, xy: Floats) -> Indices:
        """The cell in which each of points x 2 lies, or else the nearest one."""
        cell = self.holding(xy)
        off = cell < 0
        if off.any():
            cell[off] = cKDTree(self.centres, balanced_tree=False).query(xy[off])[1]
        return cell


class SquareCells(Tessellation):
    """Square cells. Values on a grid are in the order of ``array[mask]``.

    ``mask`` is rows x columns with row 0 in the north, and ``origin`` is the north-west corner.
    """

    def __init__(self, mask: Flags, cell_size: float, origin: tuple[float, float]) -> None:
        self.mask = mask
        self.cell_size = cell_size
        self.origin = (float(origin[0]), float(origin[1]))
        self.size = int(np.count_nonzero(mask))
        self.outline: Polygons | None = None
        """The shore, if it divides any cell."""
        self.land: Floats | None = None
        """The share of each cell that is land, if there is an ``outline``."""
        self.hairline = 0.0
        """In cells: the widest gap in the outline that is not water."""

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
        grid = cls.in_frame(polygons, size, origin=origin, shape=shape, progress=progress)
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
        grid.outline = whole
        grid.land = np.minimum(land, 1.0)
        west, south, east, north = outline.extent
        # Digitising errors grow with the map's extent; a gap of half a cell is always real.
        error = 1e-4 * np.hypot(east - west, north - south) / size
        grid.hairline = float(np.clip(error, 0.02, 0.5))
        return grid

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self.mask.shape[0], self.mask.shape[1]

    @property
    def centres(self) -> Floats:
        x, y = self.sites(np.arange(self.size))[1:]
        return self.to_map(x, y)

    @property
    def areas(self) -> Floats:
        if self.land is None:
            return np.full(self.size, self.cell_size**2, float)
        return self.land * self.cell_size**2

    @property
    def raster(self) -> SquareCells:
        return self

    @property
    def borders(self) -> Polygons | None:
        return self.outline

    def to_array(self, values: Floats | Indices, *, mean: bool = False) -> Floats:
        array = np.full(self.shape + values.shape[1:], np.nan)
        array[self.mask] = values
        return array

    def from_array(self, array: Floats) -> Floats:
        return array[self.mask]

    @cached_property
    def flat(self) -> Indices:
        """The position of each cell in the flattened lattice, ascending."""
        return np.flatnonzero(self.mask).astype(np.int32)

    def numbers(self) -> Indices:
        """The cell at each flat position, or -1."""
        numbers = np.full(self.mask.size, -1, np.int32)
        numbers[self.flat] = np.arange(self.size, dtype=np.int32)
        return numbers

    @cached_property
    def links(self) -> Links:
        """Which neighbours are joined by land."""
        if self.outline is None:
            return touching(self.mask)
        edges = Edges.of(self.outline, self.origin, self.cell_size)
        return land_links(self.mask, edges, self.hairline)

    def to_map(self, x: Floats, y: Floats) -> Floats:
        """Points x 2 in map coordinates, from lattice coordinates."""
        return np.column_stack([x, -y]) * self.cell_size + self.origin

    def to_lattice(self, xy: Floats) -> Floats:
        """Points x 2 in cells east and south of the origin, from map coordinates."""
        return (xy - self.origin) / (self.cell_size, -self.cell_size)

    def sites(self, cell: Indices) -> tuple[Indices, Floats, Floats]:
        flat = self.flat[cell]
        row = flat // self.shape[1]
        return flat, flat - row * self.shape[1] + 0.5, row + 0.5

    def holding(self, xy: Floats) -> Indices:
        column, row = np.floor(self.to_lattice(xy) + 1e-9).T
        inside = (row >= 0) & (row < self.shape[0]) & (column >= 0) & (column < self.shape[1])
        flat = np.where(inside, row * self.shape[1] + column, 0).astype(np.int64)
        if len(xy) > _FEW_POINTS * self.mask.size:
            return np.where(inside, self.numbers()[flat], np.full(len(xy), -1))
        return np.where(inside & self.mask.flat[flat], np.searchsorted(self.flat, flat), -1)

    def nearest_sites(self, xy: Floats) -> tuple[Indices, Floats, Floats]:
        """``sites`` for any points x 2; those off the grid move to the nearest point on it."""
        spot = self.to_lattice(xy)
        flat, x, y = self.sites(self.nearest(xy))
        return flat, np.clip(spot[:, 0], x - 0.5, x + 0.5), np.clip(spot[:, 1], y - 0.5, y + 0.5)

    def overlay_with(
        self, layers: Sequence[Polygons], progress: Progress, outlined: Flags | None = None
    ) -> tuple[Overlay, list[sparse.csr_matrix]]:
        """Overlay the whole lattice, and give each layer's own faces x polygons."""
        joined = Polygons.joined(layers)
        edges = Edges.of(joined, self.origin, self.cell_size)
        found = overlay(edges, joined.count, self.shape, progress, outlined)
        ends = np.cumsum([layer.count for layer in layers])
        members = [found.members[:, end - layer.count : end] for layer, end in zip(layers, ends)]
        return found, members

    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        outline = [] if self.outline is None else [self.outline]
        found, members = self.overlay_with([*layers, *outline], progress)
        cell = self.numbers()[found.cell]
        kept = cell >= 0
        if outline:
            kept &= (members[-1].getnnz(axis=1) > 0)[found.face]
        return Fragments(
            cell=cell[kept],
            face=found.face[kept],
            area=found.share[kept],
            members=members[: len(layers)],
        )


def shared_evenly(members: sparse.csr_matrix, face: Indices) -> tuple[Indices, Indices, Floats]:
    """Deal each entry of ``face`` to the polygons that hold it: entry, polygon and share."""
    counts = np.diff(members.indptr)[face]
    entry, rank = spread(counts)
    polygon = members.indices[members.indptr[face[entry]] + rank]
    return entry, polygon, 1.0 / counts[entry]


def too_small() -> InputError:
    """The error for an area that no cell reaches."""
    return InputError(message("The area is too small to be seen with cells of this size."))


def merged(cell: Indices, group: Indices, area: Floats) -> tuple[Indices, Indices, Floats]:
    """Add up the fragments that have the same cell and group."""
    pair, cell, group = number_pairs(cell, group)
    return cell.astype(np.int32), group.astype(np.int32), sums(pair, area, len(cell))


def frame(
    extent: Extent, size: float, align: tuple[float, float] = (0.0, 0.0)
) -> tuple[tuple[float, float], tuple[int, int]]:
    """The origin and shape of the smallest lattice through ``align`` that covers an extent."""
    low = np.floor((np.array(extent[:2]) - align) / size + 1e-8)
    high = np.maximum(np.ceil((np.array(extent[2:]) - align) / size - 1e-8), low + 1)
    # An absurd cell size must still give integers, for the limits to refuse.
    columns, rows = np.minimum(np.nan_to_num(high - low, nan=1e18), 1e18)
    origin = (align[0] + low[0] * size, align[1] + high[1] * size)
    return origin, (int(rows), int(columns))
