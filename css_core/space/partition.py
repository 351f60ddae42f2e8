"""The engine's central data: which share of which cell each total covers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, sums
from ..messages import Message
from .overlaps import Overlap
from .polygons import Polygons
from .tessellation import Tessellation


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """The cells, cut into pieces by the zones. The pieces are the engine's unknowns.

    A *piece* is one cell's share of one atom. An *atom* is the land that has one set of zones.
    Atoms are simply the zones, unless zones overlap and each counts all that lies inside it. A
    *pool* is the stations that cannot be told apart; its first zone holds the pieces of them all.
    """

    cells: Tessellation
    count: int
    """The number of zones, and so of totals."""
    warnings: tuple[Message, ...]
    piece_cell: Array
    piece_atom: Array
    piece_area: Array
    """Of each piece, in cells."""
    pool: Array
    """For each zone, the first zone that shares its catchment."""
    members: sparse.csr_matrix | None = None
    """Zones x atoms, where zones overlap."""
    points: Array | None = None
    point_zone: Array | None = None
    polygons: Polygons | None = None
    masts: Array | None = None
    """The position of each point's mast."""
    overlap: Overlap | None = None

    def totals_of(self, values: Array) -> Array:
        """Total an amount per cell over each zone, sharing a divided cell by area."""
        share = self.piece_area * self.cells.cell_size**2 / self.cells.areas[self.piece_cell]
        totals = self.by_zone((values[self.piece_cell].T * share).T)
        return (totals[self.pool].T / np.bincount(self.pool)[self.pool]).T

    @property
    def atom_count(self) -> int:
        return self.count if self.members is None else int(self.members.shape[1])

    @cached_property
    def atom_area(self) -> Array:
        return sums(self.piece_atom, self.piece_area, self.atom_count)

    @cached_property
    def zone_area(self) -> Array:
        """The land of each zone, in cells; a pool's stands at its first zone."""
        return self.from_atoms(self.atom_area)

    @cached_property
    def one_piece_per_cell(self) -> bool:
        """Whether pieces are the cells themselves, in order."""
        return len(self.piece_cell) == self.cells.size and bool(
            (np.diff(self.piece_cell) > 0).all()
        )

    def runs(self) -> Array:
        """On a square grid, rows of (atom, row, first column, end column) that cover the pieces."""
        raster = self.cells.raster
        order = np.lexsort((self.piece_cell, self.piece_atom))
        atom, (row, column) = (
            self.piece_atom[order],
            np.divmod(raster.flat[self.piece_cell[order]], raster.shape[1]),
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

    def on_pieces(self, values: Array) -> Array:
        return values if self.one_piece_per_cell else values[self.piece_cell]

    def from_atoms(self, values: Any) -> Any:
        return values if self.members is None else self.members @ values

    def by_zone(self, values: Array) -> Array:
        """Add up values on pieces; a pool's sum goes to its first zone."""
        return self.from_atoms(sums(self.piece_atom, values, self.atom_count))
