"""Raster inputs, read as QGIS shows them, and averaged onto any cells by exact overlap."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from osgeo import gdal
from qgis.core import QgsRectangle

from ...css_core import InputError
from ...css_core.frontend import Flags, Floats, Overlap, Window, message, overlaps, ratio
from ..run import RasterSource, Run
from .crs import Crs
from .crs_choice import CrsChoice
from .raster_grid import RasterGrid, corners

_NOT_PLACED = (0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
_TRACE = 1e-7
"""A share of a cell below this is rounding."""


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Turn GDAL's failures into an OSError, however the rest of QGIS has set GDAL up."""
    failures: list[str] = []

    def record(level: int, number: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(text)

    gdal.PushErrorHandler(record)
    try:
        yield
    except RuntimeError as error:
        raise OSError(failures[0] if failures else str(error)) from error
    except AttributeError:
        # Without exceptions, GDAL answers a failure with None.
        if not failures:
            raise
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise OSError(failures[0])


class RasterFile:
    """A layer's file, with the user's open options, NoData values and transparency."""

    def __init__(self, source: RasterSource) -> None:
        if source.provider != "gdal":
            raise InputError(
                message(
                    "Raster “{layer}” is not a file that GDAL reads. Export it as a GeoTIFF first.",
                    layer=source.name,
                )
            )
        self._source = source
        with gdal_errors():
            self._file = gdal.OpenEx(
                source.path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, open_options=source.options
            )
            self._dataset = self._file
            if self._file.GetGeoTransform() == _NOT_PLACED and self._file.GetGCPCount():
                self._dataset = gdal.AutoCreateWarpedVRT(self._file)
        numbers = range(1, self._dataset.RasterCount + 1)
        self._alphas = [
            number
            for number in numbers[1:]
            if number == source.alpha_band
            or self._band(number).GetColorInterpretation() == gdal.GCI_AlphaBand
        ]
        self.bands = [number for number in numbers if number not in self._alphas]
        """The numbers of the bands that hold data."""

    def raster_grid(self, crs: Crs) -> RasterGrid:
        """The raster's pixels, taken to be in ``crs``."""
        transform = self._dataset.GetGeoTransform()
        if transform == _NOT_PLACED:
            transform = (0.0, 1.0, 0.0, 0.0, 0.0, -1.0)
        return RasterGrid(crs, transform, (self._dataset.RasterYSize, self._dataset.RasterXSize))

    def band_name(self, number: int) -> str:
        """A band's description, or else its number."""
        return str(self._band(number).GetDescription() or number)

    def values(self, number: int, window: Window | None = None) -> Floats:
        """Rows x columns of one band, scaled, with NaN wherever QGIS shows nothing."""
        window = window or (0, 0, self._dataset.RasterYSize, self._dataset.RasterXSize)
        band, source = self._band(number), self._source
        values = _read(band, window, gdal.GDT_Float64, float)
        values = values * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)
        flags = band.GetMaskFlags()
        ignored = gdal.GMF_ALL_VALID | gdal.GMF_ALPHA
        if number in source.without_own_nodata:
            ignored |= gdal.GMF_NODATA
        if not flags & ignored:
            values[_read(band.GetMaskBand(), window, gdal.GDT_Byte, np.uint8) == 0] = np.nan
        for alpha in self._alphas:
            values[~(_read(self._band(alpha), window, gdal.GDT_Float32, np.float32) > 0)] = np.nan
        for low, high in source.nodata.get(number, ()):
            values[(values >= low) & (values <= high)] = np.nan
        return np.asarray(values)

    def _band(self, number: int) -> gdal.Band:
        return self._dataset.GetRasterBand(number)


def _read(band: gdal.Band, window: Window, gdal_type: int, numpy_type: type) -> Floats:
    top, left, bottom, right = window
    with gdal_errors():
        data = band.ReadRaster(left, top, right - left, bottom - top, buf_type=gdal_type)
    return np.frombuffer(data, numpy_type).reshape(bottom - top, right - left)


class RasterSampler:
    """A raster layer in any CRS and resolution.

    Its methods take a window of the cells' lattice, and which of those cells (rows x columns)
    are wanted. What they return for the others means nothing.
    """

    def __init__(self, run: Run, crs_choice: CrsChoice, source: RasterSource) -> None:
        self.name, self._run = source.name, run
        self._file = RasterFile(source)
        crs = crs_choice.crs_of(run, source.name, source.crs, QgsRectangle(*source.extent))
        self._raster_grid = self._file.raster_grid(crs)
        self._way = crs_choice.projection(crs_choice.crs, crs)

    @property
    def names(self) -> list[str]:
        """One for each band."""
        if len(self._file.bands) == 1:
            return [self.name]
        return [f"{self.name}: {self._file.band_name(band)}" for band in self._file.bands]

    def means(self, cells: RasterGrid, wanted: Flags) -> Floats:
        """Bands x rows x columns: the mean of the data in each cell; NaN where there is none."""
        total, known = np.zeros((2, len(self._file.bands), *cells.shape))
        for overlap in self._overlaps(cells, wanted):
            for rank, band in enumerate(self._file.bands):
                values = self._file.values(band, overlap.window)
                gaps = np.isnan(values)
                overlap.add_to(total[rank], np.where(gaps, 0.0, values))
                overlap.add_to(known[rank], (~gaps).astype(float))
        return ratio(total, np.where(known > _TRACE, known, 0.0), np.nan)

    def weights(self, cells: RasterGrid, wanted: Flags) -> Floats:
        """Rows x columns: the first band's mean, with NoData as 0; NaN beyond the raster."""
        total, reached, negative = np.zeros((3, *cells.shape))
        for overlap in self._overlaps(cells, wanted):
            values = self._file.values(self._file.bands[0], overlap.window)
            values[np.isnan(values)] = 0.0
            overlap.add_to(total, values)
            overlap.add_to(reached, np.ones(values.shape))
            if values.min() < 0:
                overlap.add_to(negative, (values < 0).astype(float))
        if (negative[wanted] > _TRACE).any():
            raise InputError(
                message(
                    "Raster “{layer}” has negative weights. Use 0 or NoData where nothing belongs.",
                    layer=self.name,
                )
            )
        return ratio(np.maximum(total, 0), np.where(reached > _TRACE, reached, 0.0), np.nan)

    def _overlaps(self, cells: RasterGrid, wanted: Flags) -> Iterator[Overlap]:
        def onto_raster(at: Floats) -> Floats:
            xy = corners(cells.transform, at[:, 1], at[:, 0])
            return self._raster_grid.positions(self._way.points(xy))

        return overlaps(onto_raster, wanted, self._raster_grid.shape, self._run.step(0, 0))
