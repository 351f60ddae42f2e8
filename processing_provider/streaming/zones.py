"""The zones of a table that has one row for each zone and time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsGeometry

from ...css_core.frontend import Indices, other_zones
from ..reading.table import FeatureTable
from ..run import Run
from .state import ZoneKey


@dataclass(frozen=True)
class DistinctZones:
    """One zone for each distinct geometry, bearing and range."""

    keys: list[ZoneKey]
    table: FeatureTable
    """One feature for each zone."""
    of_row: Indices
    """The zone of each row of the long table."""


def distinct_zones(run: Run, table: FeatureTable, known: list[ZoneKey] | None) -> DistinctZones:
    """Find the zones, which must be among those ``known`` to a saved stream."""
    details = [run.text(key) for key in ("AZIMUTH", "RANGE_FIELD") if run.raw(key)]
    row_keys = _row_keys(table, details)
    keys = sorted(set(row_keys)) if known is None else known
    if not set(row_keys) <= set(keys):
        raise other_zones()
    number = {key: zone for zone, key in enumerate(keys)}
    of_row = [number[key] for key in row_keys]
    zones = _one_feature_each(table, details, keys, of_row)
    return DistinctZones(keys=keys, table=zones, of_row=np.array(of_row))


def _row_keys(table: FeatureTable, details: list[str]) -> list[ZoneKey]:
    numbers = np.empty((len(table.ids), len(details)))
    for column, field in enumerate(details):
        numbers[:, column] = table.numbers(field)
    return [(bytes(shape.asWkb()), own.tobytes()) for shape, own in zip(table.geometries, numbers)]


def _one_feature_each(
    table: FeatureTable, details: list[str], keys: list[ZoneKey], of_row: list[int]
) -> FeatureTable:
    """Each zone's first row. A saved zone that the table lacks is named by its position."""
    first_row: dict[int, int] = {}
    for row, zone in enumerate(of_row):
        first_row.setdefault(zone, row)
    ids, rows, geometries = [], [], []
    for zone, (wkb, detail) in enumerate(keys):
        shape = QgsGeometry()
        shape.fromWkb(wkb)
        geometries.append(shape)
        if zone in first_row:
            ids.append(table.ids[first_row[zone]])
            rows.append(list(table.rows[first_row[zone]]))
        else:
            ids.append(shape.centroid().asWkt(2))
            rows.append(_row_of_details(table, details, detail))
    return replace(table, ids=ids, rows=rows, geometries=geometries)


def _row_of_details(table: FeatureTable, details: list[str], packed: bytes) -> list[Any]:
    row: list[Any] = [None] * table.fields.count()
    for field, value in zip(details, np.frombuffer(packed).tolist()):
        if not np.isnan(value):
            row[table.fields.lookupField(field)] = value
    return row
