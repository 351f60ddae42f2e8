"""The mesh of a job, and the *samples* through which a solver sees the cells.

A sample is all the pieces of one atom in one triangle. A linear surface has its mean over a
sample at the sample's centre of mass, so a solve need not touch the cells.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Flags, Floats, Indices, blocks, number_pairs, ratio, sums
from ..limits import check_nodes
from ..progress import Progress, silent
from ..space.partition import Partition
from ..threads import each
from .elements import Elements
from .mesh import MAX_LEVEL, graded_mesh

_ACROSS, _ACROSS_MANY, _MANY_ZONES = 3.0, 2.4, 5000
"""Nodes across a zone, before rounding to a power of two."""
_CHEAP_NODES = 6000
"""A job with few zones gets a finer mesh, up to about this many nodes."""
_TRACE = 1e-12
"""Of a piece's area is added to its mass, so that a sample with no mass still has a centre."""


def nodes_across(zones: int) -> float:
    """How finely to mesh a job with this many zones."""
    least = _ACROSS if zones < _MANY_ZONES else _ACROSS_MANY
    return max(least, float(np.sqrt(_CHEAP_NODES / zones)))


class MeshSamples:
    """A mesh that follows the size of the zones, and the samples that it cuts them into.

    ``mass`` is each piece's area times its weight. ``finest`` caps the elements' side, in cells,
    and ``across`` fixes the number of nodes across a zone.
    """

    sample: Indices
    """Of each piece."""
    atom: Indices
    """Of each sample, as are ``island``, ``area`` and ``mass``."""
    island: Indices
    area: Floats
    mass: Floats
    xy: Floats
    """Samples x 2: the centres of mass, in cells."""
    psi: sparse.csr_matrix
    """Samples x nodes: the value of each basis function at those centres."""
    islands: Indices
    """The island of each node."""

    def __init__(
        self,
        partition: Partition,
        mass: Floats,
        *,
        order: int = 1,
        finest: float = np.inf,
        across: float | None = None,
        progress: Progress = silent,
    ) -> None:
        cells = partition.cells
        self.partition = partition
        self._piece_mass = mass
        self.stretch = cells.cell_size / cells.raster.cell_size
        """The side of a cell in lattice units. Elements count lengths in cells."""
        self.zone_area = _zone_area(partition)
        """For each atom, the area in cells of the smallest zone that holds it."""

        across = across or nodes_across(int(np.count_nonzero(partition.zone_area)))
        side = np.clip(np.sqrt(self.zone_area) / across * order, 1, max(finest, 1))
        level = np.rint(np.log2(side * self.stretch)).astype(np.int8)
        self.mesh = graded_mesh(cells.raster.mask, cells.raster.links, _levels(partition, level))
        check_nodes(len(self.mesh.nodes) * order**2, cells.cell_size)
        progress(0.4)
        self.elements = Elements(self.mesh.nodes / self.stretch, self.mesh.triangles, order)
        self._triangle, moments = self._locate_pieces()
        progress(0.7)
        self._gather_pieces(moments)
        progress(1.0)

    @property
    def _weighted(self) -> bool:
        return self._piece_mass is not self.partition.piece_area

    def _locate_pieces(self) -> tuple[Indices, Floats]:
        """The triangle of each piece, and 2 x pieces: its position times its mass."""
        partition = self.partition
        count = len(partition.piece_cell)
        triangle = np.empty(count, np.int32)
        moments = np.empty((2, count))

        def locate(block: slice) -> None:
            flat, x, y = partition.cells.sites(partition.piece_cell[block])
            triangle[block] = self.mesh.locate(flat, x, y)
            weight = self._piece_mass[block]
            if self._weighted:
                weight = weight + _TRACE * partition.piece_area[block]
            moments[:, block] = x, y
            moments[:, block] *= weight

        each(locate, blocks(count))
        return triangle, moments

    def _gather_pieces(self, moments: Floats) -> None:
        """Make a sample of the pieces of each atom in each triangle."""
        self.sample, triangle, self.atom = number_pairs(self._triangle, self.partition.piece_atom)
        count = len(triangle)
        self.area = sums(self.sample, self.partition.piece_area, count)
        self.mass = weight = self.area
        if self._weighted:
            self.mass = sums(self.sample, self._piece_mass, count)
            weight = self.mass + _TRACE * self.area
        x, y = (sums(self.sample, moment, count) / weight / self.stretch for moment in moments)
        self.xy = np.column_stack([x, y])
        self.psi = self.elements.probe(triangle, x, y)

        triangle_island = self.mesh.islands[self.mesh.triangles[:, 0]]
        self.island = triangle_island[triangle]
        self.islands = np.zeros(self.elements.size, int)
        self.islands[self.elements.dofs] = triangle_island[:, None]

    @cached_property
    def atom_centres(self) -> Floats:
        """Atoms x 2, in cells; NaN for an atom with no piece."""
        moment = sums(self.atom, self.xy * self.area[:, None], self.partition.atom_count)
        return ratio(moment, self.partition.atom_area[:, None], np.nan)

    def averaged(self, values: Floats) -> Floats:
        """The mean of values on pieces over each sample, by mass. They may have columns."""
        total = sums(self.sample, (values.T * self._piece_mass).T, len(self.mass))
        return ratio(total.T, self.mass).T

    def probe_points(self, xy: Floats) -> sparse.csr_matrix:
        """Points x nodes: Ψ at points x 2, in map coordinates."""
        flat, x, y = self.partition.cells.raster.nearest_sites(xy)
        triangle = self.mesh.locate(flat, x, y)
        return self.elements.probe(triangle, x / self.stretch, y / self.stretch)

    def surfaces(self, coefficients: Floats) -> Iterator[Floats]:
        """Evaluate each column of nodes x fields on the pieces."""
        for columns in blocks(coefficients.shape[1], 8):
            yield from self._on_pieces(np.ascontiguousarray(coefficients[:, columns]))

    def _on_pieces(self, coefficients: Floats) -> Floats:
        """Fields x pieces."""
        partition, pieces = self.partition, len(self._triangle)
        values = np.empty((coefficients.shape[1], pieces))

        def evaluate(block: slice) -> None:
            _, x, y = partition.cells.sites(partition.piece_cell[block])
            psi = self.elements.probe(self._triangle[block], x / self.stretch, y / self.stretch)
            values[:, block] = (psi @ coefficients).T

        each(evaluate, blocks(pieces))
        return values

    def filled(self, values: Floats) -> Floats:
        """Give each atom with NaN the value of the nearest atom, on its own island if it can."""
        placed = np.isfinite(self.atom_centres[:, 0])
        known = placed & np.isfinite(values)
        gaps = placed & np.isnan(values)
        values = np.nan_to_num(values)
        if known.any() and gaps.any():
            values[gaps] = values[known][self._nearest_atoms(known, gaps)]
        return values

    def _nearest_atoms(self, known: Flags, gaps: Flags) -> Indices:
        """For each atom in ``gaps``, the position of the nearest among those ``known``."""
        # An atom's home is the island of its largest sample.
        home = np.zeros(len(known), int)
        order = np.argsort(self.area)
        home[self.atom[order]] = self.island[order]
        # A third coordinate sets the islands further apart than any two atoms.
        centres = self.atom_centres
        apart = np.column_stack([centres, home * (10 * np.ptp(self.xy) + 1)])
        anywhere = cKDTree(centres[known]).query(centres[gaps])[1]
        at_home = cKDTree(apart[known]).query(apart[gaps])[1]
        return np.where(np.isin(home[gaps], home[known]), at_home, anywhere)


def _zone_area(partition: Partition) -> Floats:
    if partition.members is None:
        return partition.atom_area
    holders = partition.members.tocsc()
    areas = partition.zone_area[holders.indices]
    return np.asarray(np.minimum.reduceat(areas, holders.indptr[:-1]))


def _levels(partition: Partition, of_atom: Indices) -> Indices:
    """Rows x columns of the lattice: the finest level that any piece asks for."""
    cells, raster = partition.cells, partition.cells.raster
    if cells is raster:
        flat = raster.flat[partition.piece_cell]
    else:
        flat = cells.sites(partition.piece_cell)[0]
    wanted = of_atom[partition.piece_atom]
    level = np.full(raster.mask.size, MAX_LEVEL, np.int8)
    level[flat] = wanted
    # Where pieces share a position the last one wins, so those that lost to a coarser try again.
    while len(finer := np.flatnonzero(wanted < level[flat])):
        flat, wanted = flat[finer], wanted[finer]
        level[flat] = wanted
    return level.reshape(raster.shape)
