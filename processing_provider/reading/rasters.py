"""Raster inputs, averaged onto any window of the cells' lattice."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsRectangle

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.messages import message
from ..run import RasterSource, Run
from .ground import Ground, Transform, wkt


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Turn GDAL's failures into an OSError, however the rest of QGIS has set GDAL up."""
    failures: list[str] = []
    gdal.PushErrorHandler(
        lambda level, _, text: failures.append(text) if level >= gdal.CE_Failure else None
    )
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


def open_raster(source: RasterSource) -> Any:
    """Open a layer's file."""
    if source.provider != "gdal":
        raise InputError(
            message(
                "Raster “{layer}” is not a file that GDAL reads. Export it as a GeoTIFF first.",
                layer=source.name,
            )
        )
    with gdal_errors():
        return gdal.Open(source.path)


def band_values(band: Any) -> Array:
    """A whole band as floats, scaled, with NaN for NoData."""
    values = np.frombuffer(band.ReadRaster(buf_type=gdal.GDT_Float64)).reshape(
        band.YSize, band.XSize
    )
    valid = np.frombuffer(band.GetMaskBand().ReadRaster(), np.uint8).reshape(values.shape)
    return np.where(
        valid > 0, values * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0), np.nan
    )


class Raster:
    """A raster layer in any CRS and resolution."""

    def __init__(self, run: Run, ground: Ground, source: RasterSource) -> None:
        self.name, self._run = source.name, run
        self._dataset = open_raster(source)
        crs = ground.crs_of(run, source.name, source.crs, QgsRectangle(*source.extent))
        # GDAL warps without a CRS only if neither side has one.
        same = 'LOCAL_CS["planar",UNIT["metre",1]]'
        self._systems = wkt(crs) or same, wkt(ground.crs) or same
        self.bands = [self._dataset.GetRasterBand(k + 1) for k in range(self._dataset.RasterCount)]

    @property
    def names(self) -> list[str]:
        """One for each band."""
        if len(self.bands) == 1:
            return [self.name]
        return [
            f"{self.name}: {band.GetDescription() or k}" for k, band in enumerate(self.bands, 1)
        ]

    def means(self, transform: Transform, shape: tuple[int, int]) -> list[Array]:
        """Each band's mean over each pixel of a window; NaN where it has no data."""
        return [
            self._scaled(band, self._warped(k, transform, shape, "average"))
            for k, band in enumerate(self.bands, 1)
        ]

    def weights(self, transform: Transform, shape: tuple[int, int]) -> Array:
        """The first band's mean, in which NoData counts as 0; NaN beyond the raster."""
        band = self.bands[0]
        if (self._scaled(band, self._warped(1, transform, shape, "min")) < 0).any():
            raise InputError(
                message(
                    "Raster “{layer}” has negative weights. Use 0 or NoData where nothing belongs.",
                    layer=self.name,
                )
            )
        valid = self._warped("mask", transform, shape, "average") / 255
        weights = (
            np.nan_to_num(
                self._scaled(band, self._warped(1, transform, shape, "average")), posinf=np.inf
            )
            * valid
        )
        # Rounding lets a trace of a pixel into its neighbour.
        weights[weights < 1e-7 * self._scaled(band, self._warped(1, transform, shape, "max"))] = 0.0
        weights[valid < 1e-7] = 0.0
        return np.asarray(weights)

    def _scaled(self, band: Any, values: Array) -> Array:
        return np.asarray(values * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0))

    def _warped(
        self, band: int | str, transform: Transform, shape: tuple[int, int], method: str
    ) -> Array:
        rows, columns = shape
        west, size, _, north, _, _ = transform
        try:
            with gdal_errors():
                source = gdal.Translate(
                    "",
                    self._dataset,
                    format="VRT",
                    bandList=[band],
                    noData="none" if band == "mask" else None,
                )
                # A mask is marked as alpha, which would not be warped as data.
                source.GetRasterBand(1).SetColorInterpretation(gdal.GCI_GrayIndex)
                blank = band != "mask" and source.GetRasterBand(1).GetNoDataValue() is None
                warped = gdal.Warp(
                    "",
                    source,
                    format="MEM",
                    outputBounds=(west, north - rows * size, west + columns * size, north),
                    width=columns,
                    height=rows,
                    srcSRS=self._systems[0],
                    dstSRS=self._systems[1],
                    resampleAlg=method,
                    outputType=gdal.GDT_Float64,
                    srcNodata=np.nan if blank else None,
                    dstNodata=np.nan,
                    overviewLevel="NONE",
                    errorThreshold=0.01,
                    callback=lambda *_: int(not self._run.feedback.isCanceled()),
                )
                return np.frombuffer(warped.GetRasterBand(1).ReadRaster()).reshape(shape).copy()
        finally:
            self._run.progress()
