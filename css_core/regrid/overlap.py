"""The share of each cell that lies in each pixel of a raster.

Cells are carried onto the raster, never pixels onto the cells. Cells are all near the job, while a
raster of the world has pixels that the job's projection tears apart.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Protocol

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, ratio, spread
from ..progress import Progress, silent
from .coverage import covered_pixels, snapped
from .facets import Facets, Way, facets_of_mask

_TILE = 1024
"""Pixels are met one tile at a time, so that a raster of any size can be read in windows."""
_LONGEST, _MOST_PIXELS = 4096, 1 << 16
"""The most that one facet may span."""
_BATCH = 1 << 18
_STRAIGHT = 1e-7
"""In pixels."""

Window = tuple[int, int, int, int]
"""Top, left, bottom and right, in a raster's rows and columns."""


class Overlap(Protocol):
    """Some cells' shares of a window of pixels."""

    @property
    def window(self) -> Window:
        """The pixels that are met."""

    def add_to(self, totals: Floats, values: Floats) -> None:
        """Add to each cell's total (rows x columns) its shares of the window's values."""

    def entries(self) -> tuple[Indices, Indices, Floats]:
        """The flat position of the cell, that of the pixel in the window, and the cell's share.

        A cell and a pixel may meet in several entries, which add.
        """


@dataclass(frozen=True)
class _Listed:
    """Any overlap, as its entries."""

    window: Window
    cell: Indices
    pixel: Indices
    share: Floats

    def add_to(self, totals: Floats, values: Floats) -> None:
        first = int(self.cell.min())
        found = np.bincount(self.cell - first, self.share * values.ravel()[self.pixel])
        totals.reshape(-1)[first : first + len(found)] += found

    def entries(self) -> tuple[Indices, Indices, Floats]:
        return self.cell, self.pixel, self.share


@dataclass(frozen=True)
class _Strips:
    """Along one axis: some cells x some pixels, with the share of each cell."""

    cells: slice
    pixels: slice
    shares: sparse.csr_matrix


@dataclass(frozen=True)
class _Upright:
    """Where cells and pixels run the same way, a share is that of the row times the column's."""

    down: _Strips
    across: _Strips
    columns: int

    @property
    def window(self) -> Window:
        rows, columns = self.down.pixels, self.across.pixels
        return rows.start, columns.start, rows.stop, columns.stop

    def add_to(self, totals: Floats, values: Floats) -> None:
        by_row = self.down.shares @ values
        totals[self.down.cells, self.across.cells] += (self.across.shares @ by_row.T).T

    def entries(self) -> tuple[Indices, Indices, Floats]:
        down, across = self.down.shares.tocoo(), self.across.shares.tocoo()
        row = down.row.astype(np.int64)[:, None] + self.down.cells.start
        cell = row * self.columns + (across.row + self.across.cells.start)
        pixel = down.col[:, None] * across.shape[1] + across.col
        return cell.ravel(), pixel.ravel(), np.outer(down.data, across.data).ravel()


def overlaps(
    way: Way, wanted: Flags, shape: tuple[int, int], progress: Progress = silent
) -> Iterator[Overlap]:
    """Overlap the ``wanted`` cells (rows x columns) with a raster of ``shape`` rows and columns.

    ``way`` takes positions among the cells to positions on the raster. The shares of a cell that
    lies wholly on the raster add up to 1. Some cells that are not wanted may come too.

    >>> (found,) = overlaps(lambda at: at + (0.25, 0), np.array([[True]]), (1, 2))
    >>> [part.tolist() for part in found.entries()]
    [[0, 0], [0, 1], [0.75, 0.25]]
    """
    sides = _upright_sides(way, wanted.shape)
    if sides is not None:
        yield from _upright_overlaps(sides, wanted, shape, progress)
        return
    facets = _bounded(facets_of_mask(way, wanted, progress), shape)
    batches = _batches(facets)
    for rank, batch in enumerate(batches):
        progress(rank / len(batches))
        found = _overlap(facets.take(batch).within_cells(), wanted, shape)
        if found is not None:
            yield found


def windows(way: Way, cells: tuple[int, int], shape: tuple[int, int]) -> list[Window]:
    """The parts of a raster that a lattice of ``cells`` rows and columns reaches, tile by tile."""
    facets = _bounded(facets_of_mask(way, np.ones(cells, bool)), shape)
    low = np.clip(np.floor(snapped(facets.image.min(axis=1))), 0, shape[::-1]).astype(np.int64)
    high = np.clip(np.ceil(snapped(facets.image.max(axis=1))), 0, shape[::-1]).astype(np.int64)
    _, tile = np.unique(low // _TILE, axis=0, return_inverse=True)
    found = []
    for own in range(int(tile.max(initial=-1)) + 1):
        inside = tile.ravel() == own
        (left, top), (right, bottom) = low[inside].min(axis=0), high[inside].max(axis=0)
        if right > left and bottom > top:
            found.append((int(top), int(left), int(bottom), int(right)))
    return found


def _upright_overlaps(
    sides: tuple[Floats, Floats], wanted: Flags, shape: tuple[int, int], progress: Progress
) -> Iterator[Overlap]:
    down = _strips(sides[0], shape[0])
    across = _strips(sides[1], shape[1])
    for rank, (rows, columns) in enumerate(product(down, across)):
        progress(rank / len(down) / len(across))
        if wanted[rows.cells, columns.cells].any():
            yield _Upright(down=rows, across=columns, columns=wanted.shape[1])


def _upright_sides(way: Way, shape: tuple[int, ...]) -> tuple[Floats, Floats] | None:
    """Where the sides of the rows and of the columns lie, if ``way`` only scales and shifts."""
    steps = np.linspace(0, 1, 9)
    mesh = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    image = way(mesh * shape[::-1])
    first, last = image[0], image[-1]
    stray = np.abs(first + (last - first) * mesh - image).max()
    if not stray < _STRAIGHT:  # NaN is not straight either.
        return None
    rows = np.linspace(first[1], last[1], shape[0] + 1)
    columns = np.linspace(first[0], last[0], shape[1] + 1)
    return snapped(rows), snapped(columns)


def _strips(sides: Floats, pixels: int) -> list[_Strips]:
    """Overlap the cells between ``sides`` with a row of pixels, one tile at a time."""
    low, high = np.minimum(sides[:-1], sides[1:]), np.maximum(sides[:-1], sides[1:])
    first = np.clip(np.floor(low), 0, pixels).astype(np.int64)
    stop = np.clip(np.ceil(high), 0, pixels).astype(np.int64)
    cell, rank = spread(stop - first)
    pixel = first[cell] + rank
    length = np.minimum(high[cell], pixel + 1) - np.maximum(low[cell], pixel)
    share = ratio(length, (high - low)[cell], 1.0)
    found = []
    for tile in np.unique(pixel // _TILE):
        own = pixel // _TILE == tile
        cells = slice(int(cell[own].min()), int(cell[own].max()) + 1)
        met = slice(int(pixel[own].min()), int(pixel[own].max()) + 1)
        entries = share[own], (cell[own] - cells.start, pixel[own] - met.start)
        found.append(_Strips(cells=cells, pixels=met, shares=sparse.csr_matrix(entries)))
    return found


def _bounded(facets: Facets, shape: tuple[int, int]) -> Facets:
    """Drop the facets that miss the raster, and split those that span too much of it."""
    done = []
    while len(facets.side):
        low, high = facets.image.min(axis=1), facets.image.max(axis=1)
        near = ((high >= 0) & (low <= shape[::-1])).all(axis=1)
        span = high - low + 1
        large = (span.prod(axis=1) > _MOST_PIXELS) | (span.max(axis=1) > _LONGEST)
        done.append(facets.take(near & ~large))
        facets = facets.take(near & large)
        facets = facets.split(np.full(len(facets.side), 2))
    return Facets.joined(done)


def _batches(facets: Facets) -> list[Indices]:
    """Sets of facets that start in one tile, and are few enough to work on at once."""
    if not len(facets.side):
        return []
    low, high = facets.image.min(axis=1), facets.image.max(axis=1)
    tile = np.floor(np.maximum(low, 0) / _TILE)
    order = np.lexsort(tile.T)
    work = (high - low + 2 * np.maximum(facets.side, 1)[:, None]).prod(axis=1)
    keys = np.column_stack([tile[order], np.cumsum(work[order]) // _BATCH])
    starts = np.flatnonzero(np.diff(keys, axis=0).any(axis=1)) + 1
    return np.split(order, starts)


def _overlap(facets: Facets, wanted: Flags, shape: tuple[int, int]) -> Overlap | None:
    """The overlap of facets that each lie within one cell, if any is wanted and on the raster."""
    column, row = facets.cell.T
    kept = np.flatnonzero((row < wanted.shape[0]) & (column < wanted.shape[1]))
    kept = kept[wanted[row[kept], column[kept]]]
    if not len(kept):
        return None
    cell = row[kept] * wanted.shape[1] + column[kept]
    facet, x, y, share = covered_pixels(facets.image[kept])
    inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
    if not inside.all():
        facet, x, y, share = facet[inside], x[inside], y[inside], share[inside]
    if not len(facet):
        return None
    top, bottom = int(y.min()), int(y.max()) + 1
    left, right = int(x.min()), int(x.max()) + 1
    return _Listed(
        window=(top, left, bottom, right),
        pixel=(y - top) * (right - left) + x - left,
        cell=cell[facet],
        share=share * facets.side[kept][facet] ** 2,
    )
