"""A grid with its true amounts, against which methods are compared."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...css_core import InputError, Zones
from ...css_core.frontend import Cells, Floats, Indices, cells_of_features, message
from ..run import Run
from .ancillary import AncillaryLayers
from .ancillary_sources import AncillarySources, window_around
from .geometry import placed, polygons_of
from .raster_grid import RasterGrid
from .sources import sources_of, zones_of
from .study_area import choose_crs
from .table import FeatureTable, read_table
from .windows import CellPlane


@dataclass(frozen=True)
class TrueMap:
    """The arguments of ``compare_methods``."""

    cells: Cells[Any]
    amounts: Floats
    """One for each cell."""
    zones: Zones | None
    covariates: Floats | None
    """Cells x covariates."""


def read_truth(run: Run) -> TrueMap:
    """Read the grid, and any zones on it."""
    area = read_table(run, "AREA")
    table = read_table(run, "INPUT")
    tables = [own for own in (area, table) if own is not None]
    crs_choice = choose_crs(run, tables)
    area = placed(run, crs_choice, tables[0])
    shapes = polygons_of(area)
    cells, feature = cells_of_features(shapes, run.step(0.03, 0.07))
    amounts = _true_amounts(run, area, feature)
    zones = None
    if table is not None:
        run.refer_to(table.name, table.ids, [run.text("TRUTH")])
        sources = sources_of(run, crs_choice, placed(run, crs_choice, table))
        zones = zones_of(run, cells, sources)
    lattice = RasterGrid.of(crs_choice.crs, cells.raster)
    known = AncillarySources(run, crs_choice, window_around(crs_choice, shapes))
    ancillary = AncillaryLayers(run, known, area, shapes, CellPlane(lattice))
    covariates = ancillary.covariates_on_cells(cells, feature)
    return TrueMap(cells=cells, amounts=amounts, zones=zones, covariates=covariates)


def _true_amounts(run: Run, area: FeatureTable, feature: Indices) -> Floats:
    amounts = area.numbers(run.text("TRUTH"))[feature]
    bad = feature[~(np.isfinite(amounts) & (amounts >= 0))]
    if len(bad):
        raise InputError(
            message(
                "Layer “{layer}”: the true amount is NULL or negative at {ids}.",
                layer=area.name,
                ids=area.listed(bad),
            )
        )
    return amounts
