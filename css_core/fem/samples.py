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

from ..arrays import Array, blocks, number_pairs, ratio, sums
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
_WHOLLY = 0.999


def nodes_across(zones: int) -> float:
    """How finely to mesh a job with this many zones."""
    return max(
        _ACROSS if zones < _MANY_ZONES else _ACROSS_MANY, float(np.sqrt(_CHEAP_NODES / zones))
    )


class MeshSamples:
    """``mass`` is each piece's area times its weight. ``finest`` caps the elements' side, in
    cells.
    """

    def __init__(
        self,
        zones: Partition,
        mass: Array,
        *,
        order: int = 1,
        finest: float = np.inf,
        across: float | None = None,
        progress: Progress = silent,
    ) -> None:
        self.partition = zones
        raster = zones.cells.raster
        self.stretch = zones.cells.cell_size / raster.cell_size
        """The side of a cell in lattice units. Elements count lengths in cells."""
        self.zone_area = _zone_area(zones)
        present = np.count_nonzero(zones.zone_area)
        across = across or nodes_across(present)
        side = np.clip(np.sqrt(self.zone_area) / across * order, 1, max(finest, 1)) * self.stretch
        level = _levels(zones, np.rint(np.log2(side)).astype(np.int8))
        self.mesh = graded_mesh(raster.mask, raster.links, level)
        check_nodes(len(self.mesh.nodes) * order**2, zones.cells.cell_size)
        progress(0.4)
        self.elements = Elements(self.mesh.nodes / self.stretch, self.mesh.triangles, order)

        self._triangle = np.empty(len(zones.piece_cell), np.int32)
        moments = np.empty((2, len(zones.piece_cell)))
        weight = mass if mass is zones.piece_area else mass + 1e-12 * zones.piece_area

        def locate(block: slice) -> None:
            flat, x, y = zones.cells.sites(zones.piece_cell[block])
            self._triangle[block] = self.mesh.locate(flat, x, y)
            moments[:, block] = x, y
            moments[:, block] *= weight[block]

        each(locate, blocks(len(zones.piece_cell)))
        progress(0.7)
        self.sample, triangle, self.atom = number_pairs(self._triangle, zones.piece_atom)
        count = len(triangle)
        self.area = sums(self.sample, zones.piece_area, count)
        self.mass = self.area if mass is zones.piece_area else sums(self.sample, mass, count)
        total = self.mass + (0 if mass is zones.piece_area else 1e-12 * self.area)
        x, y = (sums(self.sample, moment, count) / total / self.stretch for moment in moments)
        self.xy = np.column_stack([x, y])
        self.psi = self.elements.probe(triangle, x, y)
        self.islands = np.zeros(self.elements.size, int)
        self.islands[self.elements.dofs] = self.mesh.islands[self.mesh.triangles[:, :1]]
        self.island = self.mesh.islands[self.mesh.triangles[triangle, 0]]
        self._piece_mass = mass
        progress(1.0)

    @cached_property
    def atom_centres(self) -> Array:
        """In cells; NaN for an atom with no piece."""
        moment = sums(self.atom, self.xy * self.area[:, None], self.partition.atom_count)
        return ratio(moment, self.partition.atom_area[:, None], np.nan)

    def averaged(self, values: Array) -> Array:
        """The mean of values on pieces over each sample."""
        total = sums(self.sample, (values.T * self._piece_mass).T, len(self.mass))
        return ratio(total.T, self.mass).T

    def probe_points(self, xy: Array) -> sparse.csr_matrix:
        """Ψ at any points in map coordinates."""
        flat, x, y = self.partition.cells.raster.nearest_sites(xy)
        return self.elements.probe(self.mesh.locate(flat, x, y), x / self.stretch, y / self.stretch)

    def surfaces(self, coefficients: Array) -> Iterator[Array]:
        """Evaluate each column on the pieces."""
        pieces = len(self._triangle)
        for columns in blocks(coefficients.shape[1], 8):
            own = np.ascontiguousarray(coefficients[:, columns])
            values = np.empty((own.shape[1], pieces))

            def evaluate(block: slice, own: Array = own, values: Array = values) -> None:
                _, x, y = self.partition.cells.sites(self.partition.piece_cell[block])
                psi = self.elements.probe(self._triangle[block], x / self.stretch, y / self.stretch)
                values[:, block] = (psi @ own).T

            each(evaluate, blocks(pieces))
            yield from values

    def filled(self, values: Array) -> Array:
        """Give each atom whose value is NaN that of the nearest atom, on its own island if it
        can.
        """
        placed = np.isfinite(self.atom_centres[:, 0])
        known, gaps = placed & np.isfinite(values), placed & np.isnan(values)
        values = np.nan_to_num(values)
        if known.any() and gaps.any():
            home = np.zeros(len(values), int)
            order = np.argsort(self.area)
            home[self.atom[order]] = self.island[order]
            near = np.column_stack([self.atom_centres, home * (10 * np.ptp(self.xy) + 1)])
            alone = ~np.isin(home[gaps], home[known])
            found = np.where(
                alone,
                cKDTree(near[known, :2]).query(near[gaps, :2])[1],
                cKDTree(near[known]).query(near[gaps])[1],
            )
            values[gaps] = values[known][found]
        return values


class ConservedGroups:
    """The sets of samples that must each keep an amount, given which zones have a total.

    The penalty is blind to an island's level. So where no known zone lies wholly on an island,
    each atom that reaches it gives it a share by mass, as a group of its own.
    """

    def __init__(self, layout: MeshSamples, known: Array) -> None:
        zones = layout.partition
        part, atom, island = number_pairs(layout.atom, layout.island)
        mass = sums(part, layout.mass, len(atom))
        shape = (zones.atom_count, int(island.max()) + 1)
        reach = sparse.coo_matrix(
            zones.from_atoms(sparse.csr_matrix((mass, (atom, island)), shape))
        )
        whole = reach.data >= _WHOLLY * sums(reach.row, reach.data, zones.count)[reach.row]
        anchored = np.bincount(reach.col, whole & known[reach.row] & (reach.data > 0), shape[1]) > 0
        group, self.atom, adrift = number_pairs(atom, np.where(anchored[island], 0, island + 1))
        self.adrift = adrift > 0
        self.of_sample = group[part]
        self.count = len(self.atom)
        self.mass = sums(group, mass, self.count)
        self.area = sums(self.of_sample, layout.area, self.count)
        self.share = ratio(self.mass, sums(self.atom, self.mass, zones.atom_count)[self.atom])


def _zone_area(zones: Partition) -> Array:
    """For each atom, the area in cells of the smallest zone that holds it."""
    if zones.members is None:
        return zones.atom_area
    holders = zones.members.tocsc()
    area = zones.zone_area
    return np.asarray(np.minimum.reduceat(area[holders.indices], holders.indptr[:-1]))


def _levels(zones: Partition, of_atom: Array) -> Array:
    """The finest level that any piece asks for, on the lattice."""
    raster = zones.cells.raster
    level = np.full(raster.mask.size, MAX_LEVEL, np.int8)
    wanted = of_atom[zones.piece_atom]
    flat = (
        raster.flat[zones.piece_cell]
        if zones.cells is raster
        else zones.cells.sites(zones.piece_cell)[0]
    )
    level[flat] = wanted
    while len(finer := np.flatnonzero(wanted < level[flat])):
        flat, wanted = flat[finer], wanted[finer]
        level[flat] = wanted
    return level.reshape(raster.shape)
