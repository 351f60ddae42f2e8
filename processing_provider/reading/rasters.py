"""Raster inputs, read as QGIS shows them, and averaged onto any cells by exact overlap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from osgeo import gdal
from qgis.core import QgsRectangle
from scipy import sparse

from ...css_core import InputError
from ...css_core.frontend import (
    Flags,
    Floats,
    Overlap,
    Window,
    lattice_shares,
    message,
    overlaps,
    ratio,
    windows,
)
from ..parameters.class_weights import code_of
from ..run import RasterSource, Run
from .class_names import stored_names
from .crs import Crs
from .crs_choice import CrsChoice
from .raster_grid import RasterGrid, corners

_NOT_PLACED = (0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
_TILES_LOOKED_AT = 3
_MOST_USUAL_CODES, _IN_PATCHES, _FAR_APART = 50, 0.7, 3
"""Codes are few. Most pixels are like their neighbour, or the codes leave wide gaps."""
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

    def class_names(self) -> dict[float, str]:
        """What the layer's palette, or else its file, calls the values of the first band."""
        with gdal_errors():
            stored = stored_names(self._band(self.bands[0]), self._source.path)
        labels = self._source.labels
        return {**stored, **{code: own for code, own in labels.items() if code_of(own) != code}}

    @property
    def has_palette(self) -> bool:
        """Whether the layer is drawn by unique values, or its file says that it should be."""
        return bool(self._source.labels) or self._band(self.bands[0]).GetColorTable() is not None

    def values(self, number: int, window: Window | None = None) -> Floats:
        """Rows x columns of one band, scaled, with NaN wherever QGIS shows nothing."""
        window = window or (0, 0, self._dataset.RasterYSize, self._dataset.RasterXSize)
        band, source = self._band(number), self._source
        values = _read(band, window, gdal.GDT_Float64, float)
        values = values * (band.GetScale() or 1.0)
        values += band.GetOffset() or 0.0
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

    def forget(self) -> None:
        """Free the blocks that GDAL keeps, which for many bands are as large as the means."""
        if len(self.bands) > 1:
            self._dataset.FlushCache()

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
        total, reached = np.zeros((len(self._file.bands), *cells.shape)), np.zeros(cells.shape)
        missing: defaultdict[int, Floats] = defaultdict(lambda: np.zeros(cells.shape))
        for overlap in self._overlaps(cells, wanted):
            top, left, bottom, right = overlap.window
            overlap.add_to(reached, np.ones((bottom - top, right - left)))
            for rank, band in enumerate(self._file.bands):
                self._run.progress()
                values = self._file.values(band, overlap.window)
                gaps = np.isnan(values)
                if gaps.any():
                    values[gaps] = 0.0
                    overlap.add_to(missing[rank], gaps.astype(float))
                overlap.add_to(total[rank], values)
            self._file.forget()
        for rank, own in enumerate(total):
            known = reached - missing.pop(rank, 0.0)
            own /= np.where(known > _TRACE, known, np.nan)
        return total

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

    def shares(self, cells: RasterGrid, wanted: Flags, codes: Floats) -> sparse.csr_matrix:
        """Flat positions x ``codes``, which ascend: the share of each cell that has each code."""
        band = self._file.bands[0]
        parts = (
            (own, self._file.values(band, own.window)) for own in self._overlaps(cells, wanted)
        )
        return lattice_shares(parts, wanted.size, codes)

    def class_names(self) -> dict[float, str]:
        """The name of each code that has one."""
        return self._file.class_names()

    def tiles(self, cells: RasterGrid, most: int | None = None) -> Iterator[Floats]:
        """The first band under some cells, in windows. ``most`` picks a few, spread among them."""
        found = windows(self._way_from(cells), cells.shape, self._raster_grid.shape)
        step = 1 if most is None else max(1, -(-len(found) // most))
        for window in found[step // 2 :: step]:
            self._run.progress()
            yield self._file.values(self._file.bands[0], window)

    def pixel_side(self, cells: RasterGrid) -> float:
        """The side of a square as large as a pixel, in the middle of some cells."""
        middle = np.array(cells.shape[::-1]) / 2
        centre, east, south = self._way_from(cells)(middle + np.array([(0, 0), (1, 0), (0, 1)]))
        pixels = abs(np.linalg.det(np.nan_to_num([east - centre, south - centre])))
        return float(cells.pixel_size / np.sqrt(pixels)) if pixels else np.inf

    def looks_like_classes(self, cells: RasterGrid) -> bool:
        """Whether the values under some cells seem to be codes, and not amounts."""
        if len(self._file.bands) > 1:
            return False
        tiles = list(self.tiles(cells, _TILES_LOOKED_AT))
        values = np.concatenate([np.empty(0), *(own.ravel() for own in tiles)])
        present = np.nan_to_num(values) != 0
        codes = np.unique(values[present])
        if not 2 <= len(codes) <= _MOST_USUAL_CODES or (codes % 1).any():
            return False
        if self._file.has_palette or self.class_names():
            return True
        # Counts change from pixel to pixel, and take every value in their range.
        pairs = present[1:] & present[:-1]
        in_patches = pairs.any() and (np.diff(values)[pairs] == 0).mean() >= _IN_PATCHES
        far_apart = np.ptp(codes) >= _FAR_APART * len(codes) and len(values) >= 10 * len(codes)
        return bool(in_patches or far_apart)

    def _overlaps(self, cells: RasterGrid, wanted: Flags) -> Iterator[Overlap]:
        return overlaps(
            self._way_from(cells), wanted, self._raster_grid.shape, self._run.step(0, 0)
        )

    def _way_from(self, cells: RasterGrid) -> Callable[[Floats], Floats]:
        """From positions among the cells to positions on the raster."""

        def onto_raster(at: Floats) -> Floats:
            xy = corners(cells.transform, at[:, 1], at[:, 0])
            return self._raster_grid.positions(self._way.points(xy))

        return onto_raster


def misses_area(name: str) -> InputError:
    """The error for a raster with nothing under the cells."""
    return InputError(
        message(
            "Raster “{layer}” has no data in the area. Check its extent and its CRS.", layer=name
        )
    )
