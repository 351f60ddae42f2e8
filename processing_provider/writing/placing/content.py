"""A vector layer on its way out, and the figures by which it is checked afterwards."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsFields, QgsWkbTypes

from ....css_core.frontend import Indices, Progress, silent
from ...reading.geopackage import GeoPackageTable

Column = np.ndarray
"""One float, whole number or string for each feature."""


@dataclass(frozen=True)
class RowBatch:
    """Some features, as WKB and as a column of values for each field."""

    wkb: Sequence[bytes | None]
    columns: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class StoredFeatures:
    """All the features of a table in a GeoPackage, which go out with their keys as they are."""

    name: str
    path: Path
    table: GeoPackageTable
    ids: Indices
    box: tuple[float, float, float, float]
    """West, east, south and north."""


@dataclass
class FeatureTally:
    """How many features there are, and the box round them."""

    count: int = 0
    west: float = math.inf
    south: float = math.inf
    east: float = -math.inf
    north: float = -math.inf

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """West, east, south and north, in OGR's order; None if nothing has a geometry."""
        return (self.west, self.east, self.south, self.north) if self.west <= self.east else None

    def cover(self, west: float, east: float, south: float, north: float) -> None:
        """Widen the box. QGIS's own rectangle would drop a point at the origin."""
        self.west, self.east = min(self.west, west), max(self.east, east)
        self.south, self.north = min(self.south, south), max(self.north, north)

    def passing(self, features: Iterable[QgsFeature]) -> Iterator[QgsFeature]:
        """Count features as they go by."""
        for feature in features:
            self.count += 1
            shape = feature.geometry()
            if not shape.isEmpty():
                box = shape.boundingBox()
                self.cover(box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum())
            yield feature


@dataclass
class VectorContent:
    """The features can be gone through once, after which ``tally`` describes them."""

    fields: QgsFields
    kind: QgsWkbTypes.Type
    crs: QgsCoordinateReferenceSystem
    features: Iterable[QgsFeature]
    columns: dict[str, Column]
    """The values of our own fields, which come last."""
    batches: Iterable[RowBatch] | None = None
    """The same features, if their values can go into a GeoPackage as they are."""
    stored: StoredFeatures | None = None
    """The same again, if they can be copied from one GeoPackage to another."""
    keeps_fid: bool = False
    """Whether a field called fid holds distinct whole numbers, and so can be a table's key."""
    leeway: float = 0.0
    """The share of the first column's sum by which any sum may be off, through rounding."""
    progress: Progress = silent
    """Takes the share that has been written, and raises to cancel."""
    tally: FeatureTally = field(default_factory=FeatureTally)

    def counted(self) -> Iterator[QgsFeature]:
        """The features, for writing."""
        return self.tally.passing(self.features)

    def unused_name(self, name: str) -> str:
        """A name for a key or a geometry column that no field has."""
        while self.fields.lookupField(name) >= 0:
            name += "_"
        return name


def with_nulls(values: Column) -> list[Any]:
    """Plain Python values, since QGIS drops a feature that holds a numpy scalar."""
    return list(np.where(np.isnan(values), np.array(None), values).tolist())
