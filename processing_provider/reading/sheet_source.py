"""A feature source for a table that QGIS alone would misread. It needs no numpy."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...css_core.frontend import Message, Row, Sheet, Value, is_blank, is_number, plain, value_at
from ..environment import is_null, new_field

_UNRELIABLE = re.compile(r"[^!-~]")
"""Spaces may be trimmed, and what is not ASCII may be decoded in another way."""


@dataclass(frozen=True)
class SheetSource:
    """It has the methods of a ``QgsProcessingFeatureSource`` that read all its features."""

    name: str
    columns: QgsFields
    crs: QgsCoordinateReferenceSystem
    kind: QgsWkbTypes.Type
    features: Callable[[], Iterable[QgsFeature]]
    notes: list[Message]

    def sourceName(self) -> str:
        return self.name

    def fields(self) -> QgsFields:
        return QgsFields(self.columns)

    def sourceCrs(self) -> QgsCoordinateReferenceSystem:
        return self.crs

    def wkbType(self) -> QgsWkbTypes.Type:
        return self.kind

    def getFeatures(self, *_: object) -> Iterable[QgsFeature]:
        return self.features()


def from_file(sheet: Sheet, name: str, crs: QgsCoordinateReferenceSystem) -> SheetSource:
    """The rows of the file itself. Each feature's id is the number of its row."""
    rows = [sheet.rows[rank] for rank in sheet.layout.body]
    fields = QgsFields()
    for column, own in enumerate(sheet.names):
        fields.append(new_field(own, _kind(value_at(row, column) for row in rows)))

    def features() -> Iterator[QgsFeature]:
        for rank, row in zip(sheet.layout.body, rows):
            feature = QgsFeature(fields, rank + 1)
            feature.setAttributes([value_at(row, column) for column in range(sheet.width)])
            yield feature

    notes = [*sheet.encoding_notes(), *sheet.notes()]
    return SheetSource(name, fields, crs, QgsWkbTypes.Type.NoGeometry, features, notes)


def from_layer(
    sheet: Sheet,
    source: QgsProcessingFeatureSource,
    offered: list[str],
    names: list[str],
    *,
    decode: bool,
) -> SheetSource:
    """A layer's own features, less titles and notes. Its fields ``offered``, which are the file's
    columns, get ``names``. So its filter, selection, joins and edits all hold.

    With ``decode``, which needs every row in its order, text is taken from the file.
    """
    given = source.fields()
    renamed = dict(zip(offered, names))
    added = set(given.names()) - set(offered)
    fields = QgsFields()
    for field in map(QgsField, given):
        name = renamed.get(field.name(), field.name())
        taken = name in added or fields.indexFromName(name) >= 0
        field.setName(field.name() if taken else name)
        fields.append(field)
    places = [given.indexFromName(name) for name in offered]

    def features() -> Iterator[QgsFeature]:
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        rows = iter(sheet.rows)
        for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
            values = feature.attributes()
            own = [values[place] if place >= 0 else None for place in places]
            if not feature.hasGeometry() and is_aside(sheet, own):
                continue
            if decode:
                row = next((row for row in rows if is_row(own, row)), ())
                for place, value, saved in zip(places, own, row):
                    if isinstance(value, str) and not value.isascii():
                        feature.setAttribute(place, saved)
            yield feature

    notes = [*(sheet.encoding_notes() if decode else ()), *sheet.notes()]
    crs = source.sourceCrs()
    return SheetSource(source.sourceName(), fields, crs, source.wkbType(), features, notes)


def is_aside(sheet: Sheet, values: Sequence[Any]) -> bool:
    """Whether a feature is one of the file's titles, headers or notes."""
    return any(is_row(values, row) for row in sheet.aside_rows)


def is_row(values: Sequence[Any], row: Row, typed: Sequence[int] = ()) -> bool:
    """Whether a feature could be QGIS's reading of a row. In the columns that are ``typed``,
    QGIS puts NULL for what it cannot convert.
    """
    return all(
        _is_value(value, value_at(row, column)) or (column in typed and is_null(value))
        for column, value in enumerate(values)
    )


def outline(text: str) -> str:
    """What every reading of a text has in common."""
    return _UNRELIABLE.sub("", text)


def _is_value(value: Any, saved: Value) -> bool:
    if is_null(value) or is_blank(value) or is_blank(saved):
        return (is_null(value) or is_blank(value)) and is_blank(saved)
    if isinstance(value, bool):
        return plain(saved) in ("0", "1", "true", "false", "t", "f", "yes", "no")
    if isinstance(value, str) and isinstance(saved, str):
        if outline(value) != outline(saved):
            return _is_same_date(value, saved)
        return value == saved or is_number(value) == is_number(saved)
    if isinstance(value, (str, int, float)):
        return is_number(value) == is_number(saved)
    return bool(re.search(r"\d", str(saved)))


def _is_same_date(value: str, saved: str) -> bool:
    """GDAL writes a workbook's dates with slashes."""
    return bool(re.match(r"\d{4}-\d\d-\d\d", saved)) and value[:10] == saved[:10].replace("-", "/")


def _kind(values: Iterable[Value]) -> type:
    kinds = {type(value) for value in values if value is not None}
    if not kinds or str in kinds:
        return str
    return float if float in kinds else int
