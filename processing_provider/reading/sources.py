"""What the totals belong to: stations with their bearings and ranges, or polygons."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsUnitTypes

from ...css_core.defaults import OVERLAPS
from ...css_core.faces import data_of
from ...css_core.frontend.cells import zones_on
from ...css_core.space.cells import Cells
from ...css_core.space.dividing import no_overlap
from ...css_core.space.masts import read_bearings
from ...css_core.space.overlaps import ZonePolygons
from ...css_core.space.polygons import Polygons
from ...css_core.space.stations import Stations
from ...css_core.space.zones import Zones
from ..run import Run
from .geometry import points_of, polygons_of
from .ground import Ground
from .table import Table


def sources_of(run: Run, ground: Ground, table: Table) -> Stations | Polygons:
    """The features of a placed table, as what the totals belong to."""
    if table.has_polygons:
        return ZonePolygons.read_as(polygons_of(table), OVERLAPS[run.integer("OVERLAPS")])
    xy, row = points_of(table)
    azimuth = reach = None
    if run.raw("AZIMUTH"):
        azimuth, warnings = read_bearings(table.numbers(run.text("AZIMUTH"))[row], row)
        run.warn(*warnings)
        azimuth = ground.bearings(xy, azimuth) % 360
    if run.raw("RANGE_FIELD") or run.raw("MAX_RANGE") is not None:
        reach = (
            table.numbers(run.text("RANGE_FIELD"))[row]
            if run.raw("RANGE_FIELD")
            else np.full(len(row), np.nan)
        )
        most = run.number("MAX_RANGE")
        reach = np.where(np.isnan(reach), np.nan if most is None else most, reach) * (
            111_000 if ground.output.isGeographic() else 1
        )
    return replace(Stations.of(xy, azimuth, reach, row), metre=_metre(ground))


def zones_of(run: Run, cells: Cells, sources: Stations | Polygons) -> Zones:
    """Put the sources on the cells, and refuse them if they all miss."""
    zones = zones_on(cells, sources, run.step(0.07, 0.13))
    if not len(data_of(zones).piece_cell):
        raise no_overlap()
    return zones


def _metre(ground: Ground) -> float | None:
    """A metre in the units of the working CRS, if it has any."""
    if not ground.crs.isValid():
        return None
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    return float(QgsUnitTypes.fromUnitToUnitFactor(metres, ground.crs.mapUnits()))
