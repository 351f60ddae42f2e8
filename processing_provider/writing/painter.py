"""Draws a result on the output's pixels, by exact overlap where those are not the cells."""

from __future__ import annotations

import numpy as np

from ...css_core.arrays import Array, blocks, ratio
from ...css_core.estimators.result import Result
from ...css_core.faces import data_of
from ...css_core.regrid.drawing import Drawing, drawing
from ..reading.pixels import Pixels
from ..reading.scene import Scene
from ..run import Run
from .raster import RasterWriter

_STRIP_ROWS = 256


class Painter:
    """Serves all the rasters of one result."""

    def __init__(self, run: Run, scene: Scene, result: Result) -> None:
        self._run, self._result, self._pixels = run, result, scene.site.pixels
        self._drawing: Drawing | None = None

    def paint(self, writer: RasterWriter, amounts: Array, shifted: bool) -> None:
        """Write amounts (pieces x fields). Means get their baseline back if ``shifted``."""
        if self._pixels is None:
            self._paint_cells(writer, amounts, shifted)
        else:
            self._paint_pixels(writer, amounts, shifted, self._pixels)

    def _paint_cells(self, writer: RasterWriter, amounts: Array, shifted: bool) -> None:
        result, job = self._result, data_of(self._result).job
        values = (
            result.values
            if amounts is data_of(result).estimates.amounts
            else data_of(result).on_cells(amounts, shifted)
        )
        for band, column in enumerate(values.T):
            writer.write(band, job.partition.cells.to_array(column, mean=job.baseline is not None))

    def _paint_pixels(
        self, writer: RasterWriter, amounts: Array, shifted: bool, pixels: Pixels
    ) -> None:
        job, (rows, columns) = data_of(self._result).job, pixels.canvas.shape
        if self._drawing is None:
            self._drawing = drawing(
                job.partition,
                onto=pixels.positions,
                back=pixels.coordinates,
                shape=(rows, columns),
                progress=self._run.step(0.88, 0.9),
            )
        pixel, shares = self._drawing.pixel, self._drawing.shares
        for band, column in enumerate(amounts.T):
            known = np.isfinite(column)
            drawn = shares @ np.nan_to_num(column)
            if job.baseline is not None:
                drawn = ratio(drawn, shares @ (known * job.mass), np.nan)
                drawn += job.baseline[band] * shifted
            drawn[shares @ known.astype(float) == 0] = np.nan
            for strip in blocks(rows, _STRIP_ROWS):
                first, end = np.searchsorted(pixel, [strip.start * columns, strip.stop * columns])
                array = np.full((strip.stop - strip.start, columns), np.nan)
                array.flat[pixel[first:end] - strip.start * columns] = drawn[first:end]
                writer.write(band, array, strip.start)
