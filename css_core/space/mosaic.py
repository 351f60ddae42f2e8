"""Cells that are polygons, drawn on a lattice of half their size."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, ratio
from ..errors import InputError
from ..messages import message
from ..progress import Progress, silent, span
from .polygons import Polygons
from .tessellation import Fragments, SquareCells, Tessellation, shared_evenly


class PolygonCells(Tessellation):
    """Cells of any shape, such as hexagons or rotated squares, in the order given."""

    def __init__(self, cells: Polygons, progress: Progress) -> None:
        if not cells.count or not (cells.areas > 0).all():
            raise InputError(message("Every cell must be a polygon with an area."))
        self.size = cells.count
        self.cell_size = float(np.sqrt(np.median(cells.areas)))
        self._polygons = cells
        west, _, _, north = cells.extent
        self._raster = SquareCells.over(
            cells, self.cell_size / 2, align=(west, north), progress=span(progress, 0, 0.5)
        )
        self._overlap = _overlap(self._raster, cells, span(progress, 0.5, 1))
        self._covered = np.asarray(self._overlap.sum(axis=0)).ravel()
        self._centre_sites = self._raster.nearest_sites(self.centres)
        self._place_specks()

    def _place_specks(self) -> None:
        """Give each cell that is too small for the overlay a trace of the pixel at its centre."""
        unseen = np.flatnonzero(self._covered == 0)
        flat, _, _ = self._centre_sites
        pixel = self._raster.numbers()[flat[unseen]]
        self._covered[unseen] = 1e-9
        entries = self._covered[unseen], (pixel, unseen)
        self._overlap += sparse.csr_matrix(entries, self._overlap.shape)

    @property
    def centres(self) -> Floats:
        return self._polygons.centres

    @property
    def areas(self) -> Floats:
        return self._covered * self._raster.cell_size**2

    @property
    def raster(self) -> SquareCells:
        return self._raster

    @property
    def borders(self) -> Polygons:
        return self._polygons

    @property
    def pixel_shares(self) -> sparse.csr_matrix:
        return (self._overlap @ sparse.diags(1 / self._covered)).tocsr()

    def to_array(self, values: Floats | Indices, *, mean: bool = False) -> Floats:
        known = np.isfinite(values)
        filled = np.where(known, values, 0.0)
        covered = self._overlap @ known.astype(float)
        if mean:
            return self._raster.to_array(ratio(self._overlap @ filled, covered, np.nan))
        drawn = self._overlap @ (filled.T / self._covered).T
        return self._raster.to_array(np.where(covered > 0, drawn, np.nan))

    def from_array(self, array: Floats) -> Floats:
        values = array[self._raster.mask]
        known = np.isfinite(values)
        top = self._overlap.T @ np.where(known, values, 0.0)
        return ratio(top, self._overlap.T @ known.astype(float), np.nan)

    def sites(self, cell: Indices) -> tuple[Indices, Floats, Floats]:
        flat, x, y = self._centre_sites
        return flat[cell], x[cell], y[cell]

    def holding(self, xy: Floats) -> Indices:
        on_land = self._raster.holding(xy) >= 0
        _, nearest = cKDTree(self.centres).query(xy)
        return np.where(on_land, nearest, -1)

    def cut(self, layers: Sequence[Polygons], progress: Progress = silent) -> Fragments:
        found, members = self._raster.overlay_with([*layers, self._polygons], progress)
        # A cell of the usual size has four pixels.
        area = np.bincount(found.face, found.share, found.members.shape[0]) / 4
        face = np.flatnonzero(area)
        which, cell, share = shared_evenly(members[-1], face)
        face = face[which]
        return Fragments(cell=cell, face=face, area=area[face] * share, members=members[:-1])


def _overlap(raster: SquareCells, cells: Polygons, progress: Progress) -> sparse.csr_matrix:
    """Pixels x cells: the area that they share, in pixels."""
    found = raster.cut([cells], progress)
    fragment, cell, share = shared_evenly(found.members[0], found.face)
    entries = found.area[fragment] * share, (found.cell[fragment], cell)
    return sparse.csr_matrix(entries, (raster.size, cells.count))
