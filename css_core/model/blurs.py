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
        """Widths are standard deviations, in cells. Only ``roughly`` are coarser lattices used."""
        blurs: list[Blur | None] = []
        for rank, width in enumerate(widths):
            progress(rank / len(widths))
            step = _step_for(width) if roughly and cells is cells.raster else 1
            if not width:
                blurs.append(None)
            elif step == 1:
                blurs.append(_on_cells(cells, plain, width, progress))
            else:
                blurs.append(_on_squares(cells.raster, plain, width, step))
        return cls(plain.table, plain.zero, plain.unit, blurs)

    def sharp(self, cell: Indices | slice, used: Indices | slice = slice(None)) -> Floats:
        """The ``used`` covariates x some cells."""
        values = (self.table[cell].T[used] - self.zero[used, None]) / self.unit[used, None]
        return np.ascontiguousarray(values, np.float32)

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


def _on_squares(cells: SquareCells, plain: CovariateStack, width: float, step: int) -> Blur:
    """A square is a gap if all its cells are, or if it is far from any value."""
    shape = -(-cells.shape[0] // step), -(-cells.shape[1] // step)
    sigma = float(np.sqrt((width / step) ** 2 - _LOST))
    square = _square_of(cells, np.arange(cells.size), step)
    land = np.bincount(square, minlength=shape[0] * shape[1]).astype(np.float32)
    total, missing = _square_sums(plain, square, len(land))
    values = np.empty(total.shape[::-1], np.float32)
    same_gaps = not (missing != missing[:, :1]).any()
    usual_cover = _blur((land - missing[:, 0]).reshape(shape), sigma)

    def fill(column: int) -> None:
        known = land - missing[:, column]
        cover = (usual_cover if same_gaps else _blur(known.reshape(shape), sigma)).ravel()
        blurred = _blur(np.ascontiguousarray(total[:, column]).reshape(shape), sigma).ravel()
        values[column] = blurred / np.maximum(cover, 1e-12)
        values[column, (cover < 1e-3) | ((known == 0) & (land > 0))] = np.nan

    each(fill, range(len(values)))
    return Blur(values, cells, step)


def _square_sums(plain: CovariateStack, square: Indices, count: int) -> tuple[Floats, Floats]:
    """Squares x covariates: the sum of the values, and the number of gaps."""
    total, missing = (np.zeros((count, plain.table.shape[1]), np.float32) for _ in range(2))
    has_gaps = False
    for rows in row_blocks(*plain.table.shape):
        values = ((plain.table[rows] - plain.zero) / plain.unit).astype(np.float32)
        gaps, ones = np.isnan(values), np.ones(len(values), np.float32)
        if gaps.any():
            values[gaps], has_gaps = 0, True
            add_rows(missing, square[rows], ones, gaps.astype(np.float32))
        add_rows(total, square[rows], ones, values)
    return total, missing if has_gaps else np.broadcast_to(np.float32(0), total.shape)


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
