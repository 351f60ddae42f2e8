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
from ...css_core.frontend import (
    DEGREES,
    Floats,
    Indices,
    Message,
    coordinate_columns,
    find_total_row,
    is_number,
    listing,
    marks_warning,
    message,
    name_key,
)
from ..environment import is_null
from ..lasting import alive
from ..run import Run
from .crs import wgs84
from .numbers import NotNumbersError, number_column
from .sheet_source import SheetSource
from .times import NotTimesError, read_times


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

    def numbers(self, name: str, decimal: str | None = None) -> Floats:
        """A field as floats, with NaN for NULL and for the marks of suppressed values."""
        try:
            return number_column(self.column(name), decimal).values
        except NotNumbersError as error:
            raise InputError(error.at(self._place(name, error.rows))) from error

    def times(self, name: str) -> tuple[Floats, bool]:
        """A field as times, and whether they are dates."""
        try:
            return read_times(self.column(name))
        except NotTimesError as error:
            place = self._place(name, error.rows)
            value = str(self.column(name)[error.rows[0]])[:60]
            if error.ambiguous:
                raise InputError(
                    message(
                        "{place}: in “{value}” the day and the month could be swapped. Write "
                        "times like 2024-01-31 08:00.",
                        place=place,
                        value=value,
                    )
                ) from error
            raise InputError(
                message(
                    "{place}: “{value}” is not a time. Write times like 2024-01-31 08:00.",
                    place=place,
                    value=value,
                )
            ) from error

    def _place(self, name: str, rows: Sequence[int]) -> Message:
        return message(
            "Layer “{layer}”, field “{field}”, feature(s) {ids}",
            layer=self.name,
            field=name,
            ids=self.listed(rows),
        )


def read_table(run: Run, key: str) -> FeatureTable | None:
    """Read every feature, valid or not, whatever the Processing setting for invalid geometry."""
    source = run.source(key)
    if source is None:
        return None
    table = all_features(run, source)
    is_plain_table = source.wkbType() == QgsWkbTypes.Type.NoGeometry
    position = _position_fields(run, key, table, is_plain_table)
    if is_plain_table and position is None:
        table = _with_outlines(table)
    if key == "INPUT":
        table = _without_total_row(run, table, position)
    if position is not None:
        table = _with_points(run, table, position)
    else:
        check_geometries(table)
    _warn_of_marks(run, key, table)
    return table


def all_features(run: Run, source: QgsProcessingFeatureSource) -> FeatureTable:
    """The features of a source, which must have some."""
    for note in source.notes if isinstance(source, SheetSource) else ():
        run.note(note)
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
        raise empty_layer(table.name)
    return table


def empty_layer(name: str) -> InputError:
    """The error for a layer with no features."""
    return InputError(
        message("Layer “{layer}” is empty: it has no features, or none is selected.", layer=name)
    )


def check_geometries(table: FeatureTable) -> None:
    """Refuse a table in which no feature has a geometry."""
    if all(shape.isEmpty() for shape in table.geometries):
        raise no_geometries(table.name)


def no_geometries(name: str) -> InputError:
    """The error for such a layer."""
    return InputError(
        message(
            "No feature of “{layer}” has a geometry. If it is a text file, check its "
            "coordinate fields and decimal separator.",
            layer=name,
        )
    )


def _box_of(shape: QgsGeometry) -> tuple[float, float, float, float]:
    if shape.isEmpty():
        return np.nan, np.nan, np.nan, np.nan
    box = shape.boundingBox()
    return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def _position_fields(
    run: Run, key: str, table: FeatureTable, is_plain_table: bool
) -> tuple[str, str] | None:
    """The fields with the stations' x and y, unless the features have geometries."""
    if key == "INPUT" and run.raw("X_FIELD"):
        return run.text("X_FIELD"), run.text("Y_FIELD")
    if key == "AREA" or not is_plain_table:
        return None
    names = table.fields.names()
    columns = coordinate_columns(names)
    if columns is not None:
        return names[columns[0]], names[columns[1]]
    if table.fields.lookupField("WKT") >= 0:
        return None
    raise InputError(
        message(
            "Layer “{layer}” has no geometry, and no columns named x and y, or lon and lat. "
            "Choose its X and Y fields, or add it to QGIS as a point layer.",
            layer=table.name,
        )
    )


def _without_total_row(
    run: Run, table: FeatureTable, position: tuple[str, str] | None
) -> FeatureTable:
    """Leave out a row of grand totals. A polygon is never one: it may be a wider zone."""
    columns = [table.fields.lookupField(name) for name in position or ()]

    def placed(row: int) -> bool | None:
        if columns:
            return all(is_number(table.rows[row][column]) for column in columns)
        return None if table.geometries[row].isEmpty() else True

    total = find_total_row(table.rows, placed)
    if total is None or (placed(total.row) and table.has_polygons):
        return table
    said = total.explained(table.name, table.ids[total.row])
    (run.note if total.certain else run.warn)(said)
    kept = slice(1, None) if total.row == 0 else slice(-1)
    return replace(
        table, ids=table.ids[kept], rows=table.rows[kept], geometries=table.geometries[kept]
    )


def _with_points(run: Run, table: FeatureTable, position: tuple[str, str]) -> FeatureTable:
    """Make points of a table's coordinate columns."""
    degrees = tuple(map(name_key, position)) in DEGREES
    x, y = (_degrees(table, name) if degrees else table.numbers(name) for name in position)
    crs = wgs84() if degrees and not table.crs.isValid() else table.crs
    run.note(
        message("Positions are read from the fields {x} and {y}.", x=position[0], y=position[1])
    )
    points = [
        QgsGeometry.fromPointXY(QgsPointXY(*point)) if np.isfinite(point).all() else QgsGeometry()
        for point in zip(x.tolist(), y.tolist())
    ]
    return replace(table, crs=crs, geometries=points)


def _degrees(table: FeatureTable, name: str) -> Floats:
    """Degrees have no thousands, so 9.125 is not ambiguous."""
    has_commas = any(isinstance(value, str) and "," in value for value in table.column(name))
    return table.numbers(name, "," if has_commas else ".")


def _with_outlines(table: FeatureTable) -> FeatureTable:
    """Read a column named WKT, as GDAL does when the names are in the first row."""
    if table.fields.lookupField("WKT") < 0:
        return table
    return replace(table, geometries=[QgsGeometry.fromWkt(str(own)) for own in table.column("WKT")])


def _warn_of_marks(run: Run, key: str, table: FeatureTable) -> None:
    """One warning for all the chosen fields that hold numbers as text."""
    marks: list[str] = []
    chosen = [name for own in run.field_keys(key) for name in run.fields(own)]
    for name in run.watched(dict.fromkeys(chosen)):
        if table.fields.field(table.fields.lookupField(name)).isNumeric():
            continue
        try:
            column = number_column(table.column(name))
        except NotNumbersError:
            continue
        if name in run.fields("FIELDS") or not np.isnan(column.values).all():
            marks += column.marks.values()
    run.warn(*marks_warning(marks))
