"""A result as the bands of rasters, on its own cells or on other pixels."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from ..arrays import Floats, blocks, ratio
from ..estimators.estimates import PieceEstimates
from ..estimators.fine_map import FineMap
from ..estimators.result import Result
from ..faces import data_of
from ..job.ruled import lifted
from ..job.whole import whole_places
from ..progress import Progress, silent
from ..quantities.rounding import whole_above, whole_below
from ..regrid.drawing import drawing

_STRIP_ROWS = 256


class PixelShares:
    """How a result is shared among the pixels of another lattice, by exact overlap.

    ``onto`` takes points x 2 on the map to (column, row), and ``back`` is its inverse.
    """

    def __init__(
        self,
        result: Result,
        *,
        onto: Callable[[Floats], Floats],
        back: Callable[[Floats], Floats],
        shape: tuple[int, int],
        progress: Progress,
    ) -> None:
        job = data_of(result).job
        self.shape = shape
        self.drawing = drawing(
            job.partition,
            onto=onto,
            back=back,
            shape=shape,
            progress=progress,
            features=job.ancillary.weight_features,
        )


class Bands:
    """One band for each field of a result: its values, its errors, or an interval's end."""

    def __init__(self, fine_map: FineMap, amounts: Floats, kind: str) -> None:
        """``amounts`` is pieces x fields, and ``kind`` is values, error, lower or upper."""
        self._map, self._job = fine_map, fine_map.job
        self._amounts, self._kind = amounts, kind

    @classmethod
    def values(cls, result: Result, progress: Progress = silent) -> Bands:
        """The estimate itself."""
        fine_map = data_of(result)
        return cls(fine_map, fine_map.shown(progress), "values")

    @classmethod
    def errors(cls, result: Result) -> Bands | None:
        """The standard errors, if the estimator found any."""
        errors = data_of(result).estimates.errors
        return None if errors is None else cls(data_of(result), errors, "error")

    @classmethod
    def interval(
        cls, result: Result, level: float, seed: int, progress: Progress
    ) -> tuple[Bands, Bands]:
        """The lower and the upper ends."""
        fine_map = data_of(result)
        lower, upper = fine_map.ends(level, seed, progress)
        return cls(fine_map, lower, "lower"), cls(fine_map, upper, "upper")

    @classmethod
    def first_interval(
        cls, result: Result, level: float, seed: int, progress: Progress
    ) -> tuple[Bands, Bands]:
        """The same for the first field alone, whichever estimator made it."""
        fine_map = data_of(result)
        job = fine_map.job.of_fields([0])
        amounts = lifted(job, fine_map.amounts[:, :1])
        first = Result(job, PieceEstimates(amounts, doubt=fine_map.estimates.doubt))
        return cls.interval(first, level, seed, progress)

    @property
    def placed(self) -> Floats | None:
        """For totals, the sum of each band. Ends that are rounded outwards have no sure sum."""
        if self._map.is_whole and self._kind in ("lower", "upper"):
            return None
        return np.nansum(self._amounts, axis=0)

    def on_cells(self) -> Iterator[Floats]:
        """Each band as rows x columns, on the raster of the result's cells."""
        partition = self._job.partition
        cells = partition.cells
        if self._map.is_whole and cells is not cells.raster:
            shares = cells.pixel_shares[:, partition.piece_cell]
            yield from map(cells.raster.to_array, self._on_places(shares))
            return
        values = self._map.on_cells(self._amounts, shifted=self._kind != "error")
        for band, column in enumerate(values.T):
            array = cells.to_array(self._outwards(column), mean=self._job.baseline is not None)
            yield self._bounded(array, band)

    def on_pixels(self, pixels: PixelShares) -> Iterator[tuple[int, int, Floats]]:
        """Strips of other pixels, each as its band, its first row, and rows x columns."""
        rows, columns = pixels.shape
        pixel = pixels.drawing.pixel
        for band, drawn in enumerate(self._on_places(pixels.drawing.shares)):
            for strip in blocks(rows, _STRIP_ROWS):
                first, end = np.searchsorted(pixel, [strip.start * columns, strip.stop * columns])
                array = np.full((strip.stop - strip.start, columns), np.nan)
                array.flat[pixel[first:end] - strip.start * columns] = drawn[first:end]
                yield band, strip.start, array

    def _on_places(self, shares: sparse.csr_matrix) -> Iterator[Floats]:
        """Each band on some pixels, given pixels x pieces. Whole numbers are rounded there."""
        job, whole = self._job, None
        if self._map.is_whole and self._kind == "values":
            whole = whole_places(job, self._map.amounts, shares, silent)
        for band, amounts in enumerate(self._amounts.T):
            known = np.isfinite(amounts)
            drawn = shares @ np.nan_to_num(amounts) if whole is None else whole[:, band]
            if job.baseline is not None:
                drawn = ratio(drawn, shares @ (known * job.mass), np.nan)
                drawn += job.baseline[band] * (self._kind != "error")
            drawn[shares @ known.astype(float) == 0] = np.nan
            yield self._bounded(self._outwards(drawn), band)

    def _outwards(self, amounts: Floats) -> Floats:
        if not self._map.is_whole or self._kind not in ("lower", "upper"):
            return amounts
        return whole_below(amounts) if self._kind == "lower" else whole_above(amounts)

    def _bounded(self, means: Floats, band: int) -> Floats:
        return means if self._kind == "error" else self._job.rules.bounded(means, band)


def relative_uncertainty(values: Floats, lower: Floats, upper: Floats) -> Floats:
    """Half an interval's width over the size of its estimate. NaN if only that is 0.

    >>> relative_uncertainty(np.array([4.0, 0, 0]), np.array([1.0, 0, 0]), np.array([5.0, 0, 1]))
    array([0.5, 0. , nan])
    """
    return np.where(upper == lower, 0.0, ratio((upper - lower) / 2, np.abs(values), np.nan))
