"""GeoTIFF outputs, written whole or block by block."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
from osgeo import gdal

from ....css_core import InputError, __version__
from ....css_core.frontend import Floats, message, ratio
from ...reading.crs import wkt
from ...reading.raster_grid import RasterGrid
from ...reading.rasters import gdal_errors
from ...run import Run
from ..placing.raster_check import RasterReadBack, check_frame, check_sums, read_back
from .units import RasterUnits

_COMPRESSED_FROM = 4_000_000
_SAMPLE = 100_000


class RasterWriter:
    """Float64 bands with NaN for NoData. Amounts are converted to the ``units``.

    On closing, the file is read back and checked against what was given.
    """

    found: RasterReadBack
    """What the closed file holds."""

    def __init__(
        self,
        run: Run,
        path: Path,
        raster_grid: RasterGrid,
        names: list[str],
        units: RasterUnits,
        *,
        tiled: bool = False,
    ) -> None:
        self._run, self._path, self._raster_grid, self._names = run, path, raster_grid, names
        self._given = np.zeros(len(names))
        self.units = units
        values = raster_grid.shape[0] * raster_grid.shape[1] * len(names)
        self._stride = max(1, int(np.sqrt(values / _SAMPLE)))
        self._sample: list[Floats] = [np.empty(0)]
        self._has_zero = False
        options = ["INTERLEAVE=BAND", "BIGTIFF=IF_SAFER"]
        if tiled or values >= _COMPRESSED_FROM:
            options += ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1"]
        with gdal_errors():
            self._dataset = gdal.GetDriverByName("GTiff").Create(
                str(path),
                raster_grid.shape[1],
                raster_grid.shape[0],
                len(names),
                gdal.GDT_Float64,
                options,
            )
            self._describe(units.stored)

    def _describe(self, units: str) -> None:
        """Give the new file its place, its provenance and its bands' names."""
        grid, run = self._raster_grid, self._run
        self._dataset.SetGeoTransform(grid.transform)
        if grid.crs.isValid():
            self._dataset.SetProjection(wkt(grid.crs))
        metadata = {
            "CSS_METHOD": run.algorithm.id(),
            "CSS_VERSION": __version__,
            "CSS_PARAMETERS": json.dumps(run.settings(), ensure_ascii=False),
            "CSS_UNITS": units,
        }
        self._dataset.SetMetadata(metadata)
        for rank, name in enumerate(self._names, 1):
            band = self._dataset.GetRasterBand(rank)
            band.SetNoDataValue(np.nan)
            band.SetDescription(name)

    def __enter__(self) -> RasterWriter:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            with gdal_errors():
                try:
                    self._dataset.FlushCache()
                finally:
                    self._dataset = None
        except OSError:
            if failure is None:
                raise
        if failure is None:
            self.found = read_back(self._run, self._path, self._raster_grid, self.units.divisors)
            check_frame(self.found, self._raster_grid)
            check_sums(self.found, self._given, self._names)

    @property
    def sample(self) -> Floats:
        """Some of the values written, for choosing colours."""
        return np.concatenate([*self._sample, [0.0] * self._has_zero])

    def write(self, band: int, values: Floats, row: int = 0, column: int = 0) -> None:
        """Write rows x columns of one band, counted from 0."""
        self._run.progress()
        self._given[band] += np.nansum(values)
        if self.units.divisors is not None:
            values = ratio(values, self.units.divisors(row, column, values.shape), np.nan)
        if np.isinf(values).any():
            raise InputError(message("The values are too large to be written."))
        some = values[:: self._stride, :: self._stride]
        self._sample.append(some[np.isfinite(some)])
        self._has_zero = self._has_zero or bool((values == 0).any())
        with gdal_errors():
            own = self._dataset.GetRasterBand(band + 1)
            own.WriteRaster(
                column,
                row,
                values.shape[1],
                values.shape[0],
                np.ascontiguousarray(values, float).tobytes(),
            )
            own.FlushCache()
