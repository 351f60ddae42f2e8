"""Where a job lies, in which CRS, and on which cells."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...css_core.frontend import (
    Cells,
    Extent,
    Indices,
    Polygons,
    Sources,
    cells_of_features,
    check_near,
    is_grid,
    message,
    round_size,
    suitable_size,
)
from ..parameters.checks import needs_area
from ..run import Run
from .cells import new_lattice, size_under, too_coarse
from .crs import Crs
from .crs_choice import CrsChoice
from .geometry import polygons_of
from .output_pixels import OutputPixels, output_pixels
from .raster_grid import RasterGrid
from .table import FeatureTable

_MARGIN = 0.02
_DETECT, _FEATURES = 0, 1
"""Options of CELLS."""


@dataclass(frozen=True)
class CellLayout:
    """The cells of a job, and the pixels of its rasters."""

    lattice: RasterGrid
    pixels: OutputPixels | None = None
    """The output's pixels, where they are not the lattice."""
    cells: Cells[Any] | None = None
    """Ready cells. A new grid is built only once the job is known to fit in memory."""
    feature: Indices | None = None
    """The area's feature for each of the ready cells."""

    @property
    def output_grid(self) -> RasterGrid:
        """The pixels of the output rasters."""
        return self.lattice if self.pixels is None else self.pixels.raster_grid

    @property
    def cell_count(self) -> int:
        """For a new grid, that of its bounding box."""
        rows, columns = self.lattice.shape
        return rows * columns if self.cells is None else self.cells.size

    @property
    def cell_size(self) -> float:
        """In the working CRS."""
        return self.lattice.transform[1] if self.cells is None else self.cells.cell_size


@dataclass(frozen=True)
class StudyArea:
    """Geometries are in the working CRS."""

    crs_choice: CrsChoice
    table: FeatureTable | None
    """None where the zones are their own area."""
    outline: Polygons
    layout: CellLayout


def choose_crs(run: Run, tables: list[FeatureTable], otherwise: Crs | None = None) -> CrsChoice:
    """The CRS of the reference raster, of the parameter, of ``otherwise`` or of the tables."""
    wanted = run.crs("CRS")
    if "REFERENCE" in run.rasters:
        wanted = run.rasters["REFERENCE"][0].crs
        if run.raw("CRS") is not None or run.raw("CELL_SIZE") is not None:
            run.warn(
                message(
                    "The reference raster decides the CRS and the cell size, so those parameters "
                    "are ignored."
                )
            )
    if not wanted.isValid() and otherwise is not None:
        wanted = otherwise
    crs_choice = CrsChoice.choose(run, tables, wanted)
    run.size_units = crs_choice.size_units
    return crs_choice


def outline_of(table: FeatureTable | None, sources: Sources, needed: Extent | None) -> Polygons:
    """The polygons of the area's placed table, or else the zones.

    For stations with no area it is a box around them and what else is ``needed``.
    """
    if table is not None:
        return polygons_of(table)
    if isinstance(sources, Polygons):
        return sources
    if needed is None:
        raise needs_area()
    xy = np.vstack([sources.xy, np.reshape(needed, (2, 2))])
    margin = _MARGIN * (np.ptp(xy, axis=0).max() or 1.0)
    (west, south), (east, north) = xy.min(axis=0) - margin, xy.max(axis=0) + margin
    return Polygons.of([[(west, south), (east, south), (east, north), (west, north)]])


def study_area_of(
    run: Run,
    crs_choice: CrsChoice,
    table: FeatureTable | None,
    outline: Polygons,
    sources: Sources,
    *,
    usual_size: float | None,
    sharpened: Callable[[float], float],
) -> StudyArea:
    """Lay cells on the area. ``usual_size`` stands in for an empty one.

    Failing that, ``sharpened`` takes the size that suits the zones, and gives the one to use.
    """
    if isinstance(sources, Polygons):
        suitable = suitable_size(outline, sources)
        may_be_cells = table is not None and outline.count > sources.count
    else:
        check_near(sources.xy, outline.extent)
        suitable = suitable_size(outline, sources.count)
        may_be_cells = True
    if _features_are_cells(run, outline, may_be_cells):
        layout = _ready_cells(run, crs_choice, outline)
    else:
        layout = _new_cells(run, crs_choice, outline, sharpened(suitable), usual_size)
    return StudyArea(crs_choice=crs_choice, table=table, outline=outline, layout=layout)


def _features_are_cells(run: Run, outline: Polygons, may_be_cells: bool) -> bool:
    mode = run.integer("CELLS")
    if mode != _DETECT:
        return mode == _FEATURES
    size_is_given = run.number("CELL_SIZE") is not None or "REFERENCE" in run.rasters
    return may_be_cells and not size_is_given and is_grid(outline)


def _ready_cells(run: Run, crs_choice: CrsChoice, outline: Polygons) -> CellLayout:
    cells, feature = cells_of_features(outline, run.step(0.02, 0.03))
    run.note(message("The {count} features of the area are the cells.", count=cells.size))
    if run.number("CELL_SIZE") is not None:
        run.warn(message("The cell size is ignored, since the features of the area are the cells."))
    lattice = RasterGrid.of(crs_choice.crs, cells.raster)
    pixels = output_pixels(run, crs_choice, outline, cells.cell_size, None)
    return CellLayout(lattice=lattice, pixels=pixels, cells=cells, feature=feature)


def _new_cells(
    run: Run, crs_choice: CrsChoice, outline: Polygons, suitable: float, usual_size: float | None
) -> CellLayout:
    size = run.number("CELL_SIZE")
    pixels = output_pixels(run, crs_choice, outline, suitable, size)
    if pixels is None:
        lattice = new_lattice(run, crs_choice, outline, size, usual_size or suitable)
        return CellLayout(lattice=lattice)
    if pixels.raster_grid.is_square:
        return CellLayout(lattice=pixels.raster_grid)
    if size and "REFERENCE" not in run.rasters and outline.areas.sum() < pixels.side**2:
        raise too_coarse(size, round_size(size * suitable / pixels.side))
    size = usual_size or size_under(pixels, outline, suitable)
    lattice = new_lattice(run, crs_choice, outline, size, suitable)
    return CellLayout(lattice=lattice, pixels=pixels)
