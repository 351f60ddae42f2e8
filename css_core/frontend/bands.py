"""A result as the bands of rasters, on its own cells or on other pixels."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Floats, blocks, ratio
from ..estimators.result import Result
from ..faces import data_of
from ..job.prepared import flat_amounts
from ..progress import Progress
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

    def __init__(self, result: Result, amounts: Floats, *, shifted: bool = True) -> None:
        """``amounts`` is pieces x fields. Means get their baseline back if ``shifted``."""
        self._result = result
        self._job = data_of(result).job
        self._amounts = amounts
        self._shifted = shifted

    @classmethod
    def values(cls, result: Result) -> Bands:
        """The estimate itself."""
        return cls(result, data_of(result).estimates.amounts)

    @classmethod
    def errors(cls, result: Result) -> Bands | None:
        """The standard errors, if the estimator found any."""
        errors = data_of(result).estimates.errors
        return None if errors is None else cls(result, errors, shifted=False)

    @classmethod
    def interval(
        cls, result: Result, level: float, seed: int, progress: Progress
    ) -> tuple[Bands, Bands]:
        """The lower and the upper ends."""
        lower, upper = data_of(result).uncertainty(level, seed).of_pieces(level, progress)
        return cls(result, lower), cls(result, upper)

    @classmethod
    def even_patches(cls, result: Result, fields: int) -> Bands:
        """The first few fields, spread evenly in each zone."""
        fine_map = data_of(result)
        job = fine_map.job.of_fields(slice(fields))
        return cls(Result(job, fine_map.estimates), flat_amounts(job))

    @property
    def placed(self) -> Floats:
        """For totals, the sum of each band."""
        return np.nansum(self._amounts, axis=0)

    def on_cells(self) -> Iterator[Floats]:
        """Each band as rows x columns, on the raster of the result's cells."""
        fine_map = data_of(self._result)
        if self._amounts is fine_map.estimates.amounts:
            values = self._result.values
        else:
            values = fine_map.on_cells(self._amounts, self._shifted)
        are_means = self._job.baseline is not None
        for column in values.reshape(len(values), -1).T:
            yield self._job.partition.cells.to_array(column, mean=are_means)

    def on_pixels(self, pixels: PixelShares) -> Iterator[tuple[int, int, Floats]]:
        """Strips of other pixels, each as its band, its first row, and rows x columns."""
        rows, columns = pixels.shape
        pixel = pixels.drawing.pixel
        for band in range(self._amounts.shape[1]):
            drawn = self._on_reached_pixels(band, pixels)
            for strip in blocks(rows, _STRIP_ROWS):
                first, end = np.searchsorted(pixel, [strip.start * columns, strip.stop * columns])
                array = np.full((strip.stop - strip.start, columns), np.nan)
                array.flat[pixel[first:end] - strip.start * columns] = drawn[first:end]
                yield band, strip.start, array

    def _on_reached_pixels(self, band: int, pixels: PixelShares) -> Floats:
        job, shares = self._job, pixels.drawing.shares
        amounts = self._amounts[:, band]
        known = np.isfinite(amounts)
        drawn = shares @ np.nan_to_num(amounts)
        if job.baseline is not None:
            drawn = ratio(drawn, shares @ (known * job.mass), np.nan)
            drawn += job.baseline[band] * self._shifted
        drawn[shares @ known.astype(float) == 0] = np.nan
        return drawn
