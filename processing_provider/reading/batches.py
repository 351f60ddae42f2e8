"""A layer that may be large, as batches of WKB and plain values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsRectangle,
)

from ...css_core.frontend import Extent, Indices, Wkb
from ..environment import is_null
from .table import FeatureTable

BATCH = 20_000


@dataclass(frozen=True)
class FeatureBatch:
    """Each member has an entry for each feature."""

    ids: Indices
    wkb: Sequence[Wkb]
    """It is empty if no geometries were asked for."""
    columns: Sequence[Sequence[Any]]
    """One for each field that was asked for, with None for NULL."""

    def geometries(self, rows: Indices) -> list[QgsGeometry]:
        """Those of some features."""
        return [geometry_of(self.wkb[row]) for row in rows.tolist()]


def geometry_of(wkb: Wkb) -> QgsGeometry:
    """A geometry from its bytes."""
    shape = QgsGeometry()
    if wkb:
        shape.fromWkb(wkb)
    return shape


def wkb_of(shape: QgsGeometry) -> Wkb:
    """The bytes of a geometry, or None if it is empty."""
    return None if shape.isEmpty() else bytes(shape.asWkb())


class FeatureReader:
    """Gives the same features in the same order each time."""

    is_indexed = False
    """Whether a window is read without a look at every feature."""

    def batches(
        self, fields: Sequence[int], *, shapes: bool = True, within: Extent | None = None
    ) -> Iterator[FeatureBatch]:
        """The values of some fields and any ``shapes``, of at least the features in a box."""
        raise NotImplementedError


class SourceReader(FeatureReader):
    """Any layer, through QGIS."""

    def __init__(self, source: QgsProcessingFeatureSource) -> None:
        self._source = source
        present = QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent
        self.is_indexed = source.hasSpatialIndex() == present

    def batches(
        self, fields: Sequence[int], *, shapes: bool = True, within: Extent | None = None
    ) -> Iterator[FeatureBatch]:
        request = QgsFeatureRequest().setSubsetOfAttributes(list(fields))
        if not shapes:
            request.setFlags(request.flags() | QgsFeatureRequest.Flag.NoGeometry)
        if within is not None:
            request.setFilterRect(QgsRectangle(*within))
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = iter(self._source.getFeatures(request, unchecked))
        while some := list(islice(features, BATCH)):
            rows = [own.attributes() for own in some] if fields else []
            yield FeatureBatch(
                ids=np.array([own.id() for own in some], np.int64),
                wkb=[own.geometry().asWkb().data() or None for own in some] if shapes else [],
                columns=_columns(rows, fields),
            )


class TableReader(FeatureReader):
    """A table that has been read already, as text files and workbooks are."""

    def __init__(self, table: FeatureTable) -> None:
        self._table = table

    def batches(
        self, fields: Sequence[int], *, shapes: bool = True, within: Extent | None = None
    ) -> Iterator[FeatureBatch]:
        table = self._table
        for start in range(0, len(table.ids), BATCH):
            own = slice(start, start + BATCH)
            yield FeatureBatch(
                ids=np.array(table.ids[own], np.int64),
                wkb=list(map(wkb_of, table.geometries[own])) if shapes else [],
                columns=_columns(table.rows[own], fields),
            )


def _columns(rows: Sequence[Sequence[Any]], fields: Sequence[int]) -> list[list[Any]]:
    columns = ([row[field] for row in rows] for field in fields)
    plain = (int, float, str)
    return [
        [None if not isinstance(own, plain) and is_null(own) else own for own in column]
        for column in columns
    ]
