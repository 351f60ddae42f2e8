"""A vector layer, read once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingFeatureSource,
    QgsRectangle,
    QgsWkbTypes,
)

from ...css_core import InputError
from ...css_core.frontend import Floats, Indices, listing, message
from ..environment import is_null
from ..lasting import alive
from ..run import Run
from .crs import wgs84
from .numbers import NotNumbersError, read_numbers
from .times import NotTimesError, read_times

_DEGREES = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
_PLANAR = (("x", "y"), ("easting", "northing"), ("xcoord", "ycoord"), ("x_coord", "y_coord"))


@dataclass(frozen=True)
class FeatureTable:
    """Lists have one entry for each feature."""

    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    ids: list[Any]
    rows: list[list[Any]]
    geometries: list[QgsGeometry]
    given: FeatureTable | None = None
    """Once the geometries are in the working CRS: the table as its layer has it."""
    cut: frozenset[int] = frozenset()
    """The rows whose geometry has lost what lies far from the job."""

    @property
    def has_polygons(self) -> bool:
        """Whether the features are polygons, and not points."""
        polygon = QgsWkbTypes.GeometryType.PolygonGeometry
        shapes = self.geometries if self.given is None else self.given.geometries
        return any(shape.type() == polygon for shape in shapes)

    @cached_property
    def boxes(self) -> Floats:
        """Features x (west, south, east, north); NaN where there is no geometry."""
        return np.array([_box_of(shape) for shape in self.geometries]).reshape(-1, 4)

    @property
    def extent(self) -> QgsRectangle:
        """The box around all features."""
        boxes = self.boxes[~np.isnan(self.boxes[:, 0])]
        if not len(boxes):
            return QgsRectangle()
        return QgsRectangle(*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))

    def listed(self, rows: Sequence[int] | Indices) -> str:
        """The ids of some features, for a message."""
        return listing([self.ids[row] for row in rows])

    def column(self, name: str) -> list[Any]:
        """The values of a field, as QGIS gives them."""
        index = self.fields.lookupField(name)
        return [row[index] for row in self.rows]

    def numbers(self, name: str) -> Floats:
        """A field as floats, with NaN for NULL."""
        try:
            return read_numbers(self.column(name))
        except NotNumbersError as error:
            place = self._place(name, error.rows)
            if error.ambiguous:
                raise InputError(
                    message(
                        "{place}: “{value}” is ambiguous, since its separator could mark "
                        "thousands or decimals. Remove the thousands separators, or convert the "
                        "field to numbers.",
                        **place,
                    )
                ) from error
            raise InputError(
                message(
                    "{place}: “{value}” is not a number, or not in the style of the other rows. "
                    "Correct it, or make it NULL if it is unknown.",
                    **place,
                )
            ) from error

    def times(self, name: str) -> tuple[Floats, bool]:
        """A field as times, and whether they are dates."""
        try:
            return read_times(self.column(name))
        except NotTimesError as error:
            place = self._place(name, error.rows)
            if error.ambiguous:
                raise InputError(
                    message(
                        "{place}: in “{value}” the day and the month could be swapped. Write "
                        "times like 2024-01-31 08:00.",
                        **place,
                    )
                ) from error
            raise InputError(
                message(
                    "{place}: “{value}” is not a time. Write times like 2024-01-31 08:00.", **place
                )
            ) from error

    def _place(self, name: str, rows: Sequence[int]) -> dict[str, Any]:
        place = message(
            "Layer “{layer}”, field “{field}”, feature(s) {ids}",
            layer=self.name,
            field=name,
            ids=self.listed(rows),
        )
        return {"place": place, "value": str(self.column(name)[rows[0]])[:60]}


def read_table(run: Run, key: str) -> FeatureTable | None:
    """Read every feature, valid or not, whatever the Processing setting for invalid geometry."""
    source = run.source(key)
    if source is None:
        return None
    table = all_features(run, source)
    is_plain_table = source.wkbType() == QgsWkbTypes.Type.NoGeometry
    if key == "INPUT" and (run.raw("X_FIELD") or is_plain_table):
        return _with_points(run, table)
    check_geometries(table)
    return table


def all_features(run: Run, source: QgsProcessingFeatureSource) -> FeatureTable:
    """The features of a source, which must have some."""
    ids, rows, geometries = [], [], []
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in run.watched(source.getFeatures(QgsFeatureRequest(), unchecked)):
        values = feature.attributes()
        blank = not feature.hasGeometry() and all(
            is_null(value) or not str(value).strip() for value in values
        )
        if not blank:
            ids.append(feature.id())
            rows.append(values)
            geometries.append(feature.geometry())
    crs = alive(source.sourceCrs())
    table = FeatureTable(
        name=source.sourceName(),
        fields=source.fields(),
        crs=crs,
        ids=ids,
        rows=rows,
        geometries=geometries,
    )
    if not ids:
        raise InputError(
            message(
                "Layer “{layer}” is empty: it has no features, or none is selected.",
                layer=table.name,
            )
        )
    return table


def check_geometries(table: FeatureTable) -> None:
    """Refuse a table in which no feature has a geometry."""
    if all(shape.isEmpty() for shape in table.geometries):
        raise InputError(
            message(
                "No feature of “{layer}” has a geometry. If it is a text file, check its "
                "coordinate fields and decimal separator.",
                layer=table.name,
            )
        )


def _box_of(shape: QgsGeometry) -> tuple[float, float, float, float]:
    if shape.isEmpty():
        return np.nan, np.nan, np.nan, np.nan
    box = shape.boundingBox()
    return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def _with_points(run: Run, table: FeatureTable) -> FeatureTable:
    """Make points of a table's coordinate columns."""
    names = {name.strip("\ufeff ").lower(): name for name in table.fields.names()}
    pairs = [(names[x], names[y]) for x, y in (*_PLANAR, *_DEGREES) if x in names and y in names]
    if run.raw("X_FIELD"):
        pairs = [(run.text("X_FIELD"), run.text("Y_FIELD"))]
    if not pairs:
        raise InputError(
            message(
                "Layer “{layer}” has no geometry, and no columns named x and y, or lon and lat. "
                "Choose its X and Y fields, or add it to QGIS as a point layer.",
                layer=table.name,
            )
        )
    x, y = (table.numbers(name) for name in pairs[0])
    degrees = tuple(name.strip("\ufeff ").lower() for name in pairs[0]) in _DEGREES
    crs = wgs84() if degrees and not table.crs.isValid() else table.crs
    run.note(
        message("Positions are read from the fields {x} and {y}.", x=pairs[0][0], y=pairs[0][1])
    )
    points = [
        QgsGeometry.fromPointXY(QgsPointXY(*point)) if np.isfinite(point).all() else QgsGeometry()
        for point in zip(x.tolist(), y.tolist())
    ]
    return replace(table, crs=crs, geometries=points)
