"""What the totals belong to: stations with their bearings and ranges, or polygons."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...css_core import Zones
from ...css_core.frontend import (
    OVERLAPS,
    Cells,
    Floats,
    Indices,
    Sources,
    Stations,
    read_bearings,
    zone_polygons,
    zones_on,
)
from ..run import Run
from .crs import METRES_PER_DEGREE, metres_per_unit
from .crs_choice import CrsChoice
from .geometry import points_of, polygons_of
from .table import FeatureTable


def sources_of(run: Run, crs_choice: CrsChoice, table: FeatureTable) -> Sources:
    """The features of a placed table, as what the totals belong to."""
    if table.has_polygons:
        return zone_polygons(polygons_of(table), OVERLAPS[run.integer("OVERLAPS")])
    xy, row = points_of(table)
    azimuth = _bearings(run, crs_choice, table, xy, row)
    stations = Stations.of(xy, azimuth, _ranges(run, crs_choice, table, row), row)
    metre = 1 / metres_per_unit(crs_choice.crs) if crs_choice.crs.isValid() else None
    return replace(stations, metre=metre)


def zones_of(run: Run, cells: Cells[Any], sources: Sources) -> Zones:
    """Put the sources on the cells, and refuse them if they all miss."""
    return zones_on(cells, sources, run.step(0.07, 0.13))


def _bearings(
    run: Run, crs_choice: CrsChoice, table: FeatureTable, xy: Floats, row: Indices
) -> Floats | None:
    if not run.raw("AZIMUTH"):
        return None
    azimuth, warnings = read_bearings(table.numbers(run.text("AZIMUTH"))[row], row)
    run.warn(*warnings)
    return crs_choice.bearings(xy, azimuth) % 360


def _ranges(run: Run, crs_choice: CrsChoice, table: FeatureTable, row: Indices) -> Floats | None:
    """For each point, in the working CRS; NaN for no limit."""
    greatest = run.number("MAX_RANGE")
    if not run.raw("RANGE_FIELD") and greatest is None:
        return None
    ranges: Floats = np.full(len(row), np.nan)
    if run.raw("RANGE_FIELD"):
        ranges = table.numbers(run.text("RANGE_FIELD"))[row]
    if greatest is not None:
        ranges[np.isnan(ranges)] = greatest
    if crs_choice.output.isGeographic():
        ranges *= METRES_PER_DEGREE
    return ranges
