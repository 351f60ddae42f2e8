"""A raster of totals or means, with a finer grid that nests in it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import (
    MAX_CELLS,
    QUANTITIES,
    Floats,
    Indices,
    Quantity,
    TiledRun,
    check_fields,
    check_pixels,
    check_totals,
    message,
    pixel_zones,
)
from ..environment import tr
from ..run import Run
from .ancillary import AncillaryLayers
from .ancillary_sources import CELLS_ACROSS, AncillarySources
from .crs_choice import CrsChoice
from .raster_grid import RasterGrid
from .rasters import RasterFile
from .windows import CellPlane, CellWindow


@dataclass(frozen=True)
class CoarseRaster:
    """Each pixel with data is a zone, and each band a field."""

    name: str
    bands: list[str]
    values: Floats
    """Bands x rows x columns."""
    fine: RasterGrid
    ancillary: AncillaryLayers
    job: TiledRun


def read_coarse_raster(run: Run) -> CoarseRaster:
    """Read INPUT_RASTER, and open the ancillary layers."""
    source, factor = run.rasters["INPUT_RASTER"][0], run.integer("FACTOR")
    file = RasterFile(source)
    coarse = file.raster_grid(source.crs)
    fine = coarse.resampled((coarse.shape[0] * factor, coarse.shape[1] * factor))
    _check_size(source.name, coarse, factor, len(file.bands))
    values = np.array([file.values(band) for band in run.watched(file.bands)])
    has_data = np.asarray(~np.isnan(values).all(axis=0))
    if not has_data.any():
        raise InputError(message("Raster “{layer}” has no data.", layer=source.name))
    check_pixels(source.name, has_data.size, len(values), int(has_data.sum()))

    names = [source.name] if len(values) == 1 else list(map(file.band_name, file.bands))
    run.refer_to(source.name, _PixelNames(np.argwhere(has_data)), names)
    quantity = Quantity(
        QUANTITIES[run.integer("QUANTITY")], maximum=run.number("MAXIMUM"), fills=False
    )
    totals = values[:, has_data].T
    check_totals(totals, np.ones(len(totals), bool), quantity.kind)
    zones, outline = pixel_zones(has_data, factor)

    plane = CellPlane(fine, in_pixels=True)
    crs_choice = CrsChoice(
        crs=source.crs, output=source.crs, context=run.context.transformContext()
    )
    around = CellWindow(coarse.resampled((CELLS_ACROSS, CELLS_ACROSS)), outline.extent)
    known = AncillarySources(run, crs_choice, around, plane.onto)
    ancillary = AncillaryLayers(run, known, None, outline, plane)
    job = TiledRun(
        origin=(0.0, 0.0),
        cell_size=1.0,
        shape=fine.shape,
        outline=outline,
        sources=zones,
        totals=totals,
        quantity=quantity,
        denominator=None,
        layers=ancillary.on_window,
        covariates=len(ancillary.names),
        targets=None,
        with_catchments=False,
    )
    return CoarseRaster(source.name, names, values, fine, ancillary, job)


def _check_size(name: str, coarse: RasterGrid, factor: int, bands: int) -> None:
    pixels = coarse.shape[0] * coarse.shape[1]
    check_fields(bands)
    check_pixels(name, pixels, bands)
    if pixels * factor**2 > MAX_CELLS:
        raise InputError(
            message(
                "A factor of {factor} gives {cells:.3g} pixels, and the limit is {limit:.3g}. A "
                "factor of {most} would fit.",
                factor=factor,
                cells=float(pixels * factor**2),
                limit=float(MAX_CELLS),
                most=int(np.sqrt(MAX_CELLS / pixels)),
            )
        )


class _PixelNames(Sequence[str]):
    """How messages name the zones, given zones x (row, column)."""

    def __init__(self, positions: Indices) -> None:
        self._positions = positions
        self._template = tr("(row {row}, column {column})")

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, zone: int) -> str: ...
    @overload
    def __getitem__(self, zone: slice) -> Sequence[str]: ...
    def __getitem__(self, zone: int | slice) -> str | Sequence[str]:
        if isinstance(zone, slice):
            return _PixelNames(self._positions[zone])
        row, column = self._positions[zone].tolist()
        return self._template.format(row=row + 1, column=column + 1)
