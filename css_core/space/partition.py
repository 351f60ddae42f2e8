"""The engine's central data: which share of which cell each total covers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, Numbers, sums
from ..messages import Message
from .overlaps import Overlap
from .polygons import Polygons
from .tessellation import Tessellation

_PerAtom = TypeVar("_PerAtom", Floats, sparse.csr_matrix)


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """The cells, cut into pieces by the zones. The pieces are the engine's unknowns.

    A *piece* is one cell's share of one atom. An *atom* is the land that has one set of zones.
    Atoms are simply the zones, unless zones overlap and each counts all that lies inside it. A
    *pool* is the stations that cannot be told apart; its first zone holds the pieces of them all.
    """

    cells: Tessellation
    """The cells that are cut. Those that no zone reaches have no piece."""
    count: int
    """The number of zones, and so of totals."""
    warnings: tuple[Message, ...]
    """What the caller should know about the stations or polygons."""
    piece_cell: Indices
    """The cell of each piece, in no promised order."""
    piece_atom: Indices
    """The atom of each piece."""
    piece_area: Floats
    """The land of each piece, in cells of the usual size."""
    pool: Indices
    """For each zone, the first zone that shares its catchment. That is itself, if it is alone."""
    members: sparse.csr_matrix | None = None
    """Zones x atoms, 1 where the zone holds the atom. None where the atoms are the zones."""
    points: Floats | None = None
    """Points x 2: where the stations stand, as given. None unless the zones are catchments."""
    point_zone: Indices | None = None
    """The zone of each point. A station may have several points, or none."""
    polygons: Polygons | None = None
    """The zones' own shapes, if they were given as polygons."""
    masts: Floats | None = None
    """Points x 2: the position of each point's mast."""
    overlap: Overlap | None = None
    """The polygons that overlap and the way in which they are read, if there are any."""
    part_of: Indices | None = None
    """Where the zones are parts of the ``polygons``: the polygon of each."""

    @property
    def atom_count(self) -> int:
        """The number of atoms. Some may have no piece."""
        return self.count if self.members is None else int(self.members.shape[1])

    @cached_property
    def atom_area(self) -> Floats:
        """The land of each atom, in cells."""
        return sums(self.piece_atom, self.piece_area, self.atom_count)

    @cached_property
    def zone_area(self) -> Floats:
        """The land of each zone, in cells; a pool's stands at its first zone."""
        return self.from_atoms(self.atom_area)

    @cached_property
    def one_piece_per_cell(self) -> bool:
        """Whether pieces are the cells themselves, in order."""
        if len(self.piece_cell) != self.cells.size:
            return False
        return bool((np.diff(self.piece_cell) > 0).all())

    @property
    def share_of_cell(self) -> Floats:
        """The share of its cell's land that each piece is."""
        return self.piece_area * self.cells.cell_size**2 / self.cells.areas[self.piece_cell]

    def on_pieces(self, values: Floats) -> Floats:
        """Give each piece its cell's row: cells x any to pieces x any. It may not be a copy."""
        return values if self.one_piece_per_cell else values[self.piece_cell]

    def from_atoms(self, values: _PerAtom) -> _PerAtom:
        """Add up atoms x any, dense or sparse, to zones x any. It may not be a copy."""
        return values if self.members is None else self.members @ values

    def by_zone(self, values: Numbers) -> Floats:
        """Add up pieces x any to zones x any; a pool's sum goes to its first zone."""
        return self.from_atoms(sums(self.piece_atom, values, self.atom_count))

    def totals_of(self, values: Floats) -> Floats:
        """Total amounts, cells x any, over each zone.

        A divided cell is shared by area, and a pool's total evenly among its zones.
        """
        totals = self.by_zone((values[self.piece_cell].T * self.share_of_cell).T)
        pool_size = np.bincount(self.pool)[self.pool]
        return (totals[self.pool].T / pool_size).T

    def runs(self) -> Indices:
        """Runs x (atom, row, first column, end column) that cover the pieces of a square grid."""
        raster = self.cells.raster
        order = np.lexsort((self.piece_cell, self.piece_atom))
        atom = self.piece_atom[order]
        row, column = np.divmod(raster.flat[self.piece_cell[order]], raster.shape[1])
        opens = np.diff(atom, prepend=-1) != 0
        opens |= np.diff(row, prepend=-1) != 0
        opens |= np.diff(column, prepend=-1) != 1
        first = np.flatnonzero(opens)
        length = np.diff(first, append=len(atom))
        return np.column_stack([atom[first], row[first], column[first], column[first] + length])
