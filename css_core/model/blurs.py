"""A job's covariates, as they are and blurred.

A wide blur is smooth. So on a large map it is held on a coarser lattice, and interpolated.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, sparse

from ..arrays import Floats, Indices
from ..columns import row_blocks
from ..job.on_pieces import add_rows
from ..progress import Progress
from ..space.tessellation import SquareCells, Tessellation
from ..threads import each

_LEAST_WIDTH = 1.25
"""Of a blur, in squares of its lattice."""
_LONGEST_STEP = 16
"""Tiles start on multiples of this, and so share their squares."""
_LOST = 1 / 4
"""The variance, in squares, that adding up the cells and interpolating again bring themselves."""


@dataclass(frozen=True)
class Blur:
    """Its sites are the cells or, with a ``step`` above 1, squares of so many cells across."""

    values: Floats
    """Covariates x sites."""
    cells: Tessellation
    step: int

    def site_of(self, cell: Indices) -> Indices:
        """The site of each of some cells."""
        return cell if self.step == 1 else _square_of(self.cells.raster, cell, self.step)

    def on_cells(self, of_sites: Floats) -> Floats:
        """One value for each cell, from one for each site."""
        if self.step == 1:
            return of_sites
        raster = self.cells.raster
        down, across = (_interpolation(size, self.step) for size in raster.shape)
        array = of_sites.reshape(down.shape[1], across.shape[1])
        return raster.from_array(down @ np.ascontiguousarray((across @ array.T).T))


@dataclass(frozen=True)
class CovariateStack:
    """Each covariate less its ``zero``, over its ``unit``."""

    table: Floats
    """Cells x covariates, as they were given."""
    zero: Floats
    unit: Floats
    blurs: Sequence[Blur | None] = ()
    """None stands for the covariates as they are."""

    @classmethod
    def blurred(
        cls,
        cells: Tessellation,
        plain: CovariateStack,
        widths: Sequence[float],
        *,
        roughly: bool,
        progress: Progress,
    ) -> CovariateStack:
        """The ``widths`` ascend, in cells. Only ``roughly`` may they take coarser lattices."""
        blurs: list[Blur | None] = []
        sums: _SquareSums | None = None
        for rank, width in enumerate(widths):
            progress(rank / len(widths))
            step = _step_for(width) if roughly and cells is cells.raster else 1
            if not width:
                blurs.append(None)
            elif step == 1:
                blurs.append(_on_cells(cells, plain, width, progress))
            else:
                sums = _SquareSums.of(cells.raster, plain, step) if sums is None else sums.at(step)
                blurs.append(Blur(sums.blurred(width), cells, step))
        return cls(plain.table, plain.zero, plain.unit, blurs)

    def sharp(self, cell: Indices | slice, used: Indices | slice = slice(None)) -> Floats:
        """The ``used`` covariates x some cells."""
        zero, unit = (own[used, None].astype(self.table.dtype) for own in (self.zero, self.unit))
        return np.ascontiguousarray((self.table[cell].T[used] - zero) / unit, np.float32)

    def at(self, cell: Indices) -> Floats:
        """Covariates x blurs x some cells. A gap is a gap in every blur."""
        sharp = self.sharp(cell)
        found = np.empty((len(sharp), len(self.blurs), len(cell)), np.float32)
        for rank, blur in enumerate(self.blurs):
            found[:, rank] = sharp if blur is None else blur.values.take(blur.site_of(cell), axis=1)
        np.copyto(found, np.nan, where=np.isnan(sharp)[:, None])
        return found


def _step_for(width: float) -> int:
    return int(2 ** np.floor(np.log2(np.clip(width / _LEAST_WIDTH, 1, _LONGEST_STEP))))


def _on_cells(cells: Tessellation, plain: CovariateStack, width: float, progress: Progress) -> Blur:
    """A gap stays a gap, and is left out of its neighbours' means."""
    sigma = width * cells.cell_size / cells.raster.cell_size
    values = np.empty(plain.table.shape[::-1], np.float32)
    for rows in row_blocks(*plain.table.shape):
        values[:, rows] = plain.sharp(rows)
    of_land = _blur(cells.raster.mask.astype(np.float32), sigma)

    def fill(own: Floats) -> None:
        progress(0.0)
        gaps = np.isnan(own)
        array = cells.to_array(own, mean=True).astype(np.float32)
        known = np.isfinite(array)
        array[~known] = 0
        cover = _blur(known.astype(np.float32), sigma) if gaps.any() else of_land
        own[:] = cells.from_array(_blur(array, sigma) / np.maximum(cover, 1e-12))
        own[gaps] = np.nan

    each(fill, values)
    return Blur(values, cells, step=1)


@dataclass(frozen=True)
class _SquareSums:
    """Each array is any x rows x columns of squares that are ``step`` cells across."""

    total: Floats
    """For each covariate."""
    known: Floats
    """The cells that have a value: one for all covariates, or one for each if their gaps differ."""
    land: Floats
    step: int

    @classmethod
    def of(cls, cells: SquareCells, plain: CovariateStack, step: int) -> _SquareSums:
        table = plain.table
        shape = -(-cells.shape[0] // step), -(-cells.shape[1] // step)
        square, count = _square_of(cells, np.arange(cells.size), step), shape[0] * shape[1]
        has_gap = np.isnan(table @ np.zeros(table.shape[1], table.dtype))
        full, gappy = np.flatnonzero(~has_gap), np.flatnonzero(has_gap)
        entries = np.ones(len(full), table.dtype), (square[full], full)
        total = sparse.csr_matrix(entries, (count, len(table))) @ table
        known = np.bincount(square[full], minlength=count)[:, None].astype(table.dtype)
        for block in row_blocks(len(gappy), table.shape[1]):
            rows, own = table[gappy[block]], square[gappy[block]]
            is_known, ones = ~np.isnan(rows), np.ones(len(own))
            if is_known.any():
                known = known if known.shape == total.shape else known + np.zeros_like(total)
                add_rows(total, own, ones, np.where(is_known, rows, 0.0))
                add_rows(known, own, ones, is_known * 1.0)
        total -= known * plain.zero
        total /= plain.unit
        arrays = total, known, np.bincount(square, minlength=count)[:, None]
        total, known, land = (np.ascontiguousarray(own.T, np.float32) for own in arrays)
        return cls(
            total.reshape(-1, *shape), known.reshape(-1, *shape), land.reshape(-1, *shape), step
        )

    def at(self, step: int) -> _SquareSums:
        """On squares that are as wide, or wider by a power of two."""
        if step == self.step:
            return self
        total, known, land = map(_halved, (self.total, self.known, self.land))
        return _SquareSums(total, known, land, 2 * self.step).at(step)

    def blurred(self, width: float) -> Floats:
        """Covariates x squares. One is a gap if all its cells are, or if no value is near."""
        sigma = float(np.sqrt((width / self.step) ** 2 - _LOST))
        values = np.array(each(lambda own: _blur(own, sigma), self.total))
        cover = np.array(each(lambda own: _blur(own, sigma), self.known))
        values /= np.where((cover < 1e-3) | ((self.known == 0) & (self.land > 0)), np.nan, cover)
        return values.reshape(len(values), -1)


def _halved(sums: Floats) -> Floats:
    """Add up any x rows x columns, two by two."""
    sums = np.pad(sums, [(0, 0), *((0, size % 2) for size in sums.shape[1:])])
    rows = sums[:, ::2] + sums[:, 1::2]
    return np.asarray(rows[:, :, ::2] + rows[:, :, 1::2])


def _square_of(cells: SquareCells, cell: Indices, step: int) -> Indices:
    row, column = np.divmod(cells.flat[cell], cells.shape[1])
    return np.asarray(row // step * -(-cells.shape[1] // step) + column // step)


def _interpolation(size: int, step: int) -> sparse.csr_matrix:
    """Cells x squares along one side: linear between the squares' centres."""
    count = -(-size // step)
    position = np.clip((np.arange(size) + 0.5) / step - 0.5, 0, count - 1)
    before = position.astype(np.int64)
    ends = np.append(before, np.minimum(before + 1, count - 1))
    shares = np.append(1 - (position - before), position - before)
    return sparse.csr_matrix((shares, (np.tile(np.arange(size), 2), ends)), (size, count))


def _blur(array: Floats, sigma: float) -> Floats:
    if sigma < 3:
        return np.asarray(ndimage.gaussian_filter(array, sigma, mode="constant"))
    # Three box filters are close to a Gaussian, and cost the same at any width.
    for _ in range(3):
        array = ndimage.uniform_filter(array, 2 * round(sigma - 0.5) + 1, mode="constant")
    return array
