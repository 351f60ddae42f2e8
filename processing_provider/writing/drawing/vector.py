"""Vector outputs: features with their own attributes, and our columns after them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, repeat
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ....css_core.frontend import blocks, listing, message
from ...environment import new_field
from ...reading.crs_choice import CrsChoice
from ...reading.table import FeatureTable
from ...run import Run
from ..placing.appending import without_constraints
from ..placing.content import Column, VectorContent
from ..placing.destinations import Destination
from ..placing.formats import SHAPEFILE
from ..placing.staging import Outputs
from .shapes import output_shapes

_TYPES = QgsWkbTypes.Type
_KINDS = {"f": float, "i": int, "U": str}
_LONGEST_NAME = {SHAPEFILE: 10, "MapInfo File": 31, "MapInfo MIF": 31, "postgres": 63}


def write_layer(
    run: Run,
    outputs: Outputs,
    key: str,
    columns: Mapping[str, Column],
    *,
    table: FeatureTable | None = None,
    geometries: Iterable[QgsGeometry] | None = None,
    kind: QgsWkbTypes.Type = _TYPES.NoGeometry,
    crs_choice: CrsChoice | None = None,
) -> list[str]:
    """Write a layer, and return the names that the columns got. NaN becomes NULL.

    Geometries are in the working CRS. Without any, those of ``table`` are used.
    """
    if table is not None and geometries is None:
        kind = _kind_of(table)
    given = QgsFields() if table is None else table.fields
    fields, ours = output_fields(run, outputs.destination(key), given, columns)
    rows = _rows(table, list(ours.values()))
    shapes = output_shapes(run, crs_choice, table, geometries)
    features = features_of(fields, kind, run.watched(rows), shapes)
    crs = QgsCoordinateReferenceSystem() if crs_choice is None else crs_choice.output
    content = VectorContent(
        fields=fields,
        kind=kind,
        crs=crs,
        features=features,
        columns=ours,
        keeps_fid=are_keys(table.column("fid"))
        if table and given.lookupField("fid") >= 0
        else False,
    )
    return outputs.layer(key, content)


def output_fields(
    run: Run, destination: Destination, given: QgsFields, columns: Mapping[str, Column]
) -> tuple[QgsFields, dict[str, Column]]:
    """A layer's own fields with ours after them, and our columns under the names that they got."""
    fields = QgsFields()
    for field in given:
        fields.append(without_constraints(field))
    # The fields of a layer that is appended to are chosen by our full names.
    format_name = "" if destination.remapping else destination.driver or destination.provider
    names = _free_names(run, fields.names(), list(columns), format_name)
    ours = dict(zip(names, columns.values()))
    for name, values in ours.items():
        fields.append(new_field(name, _KINDS[values.dtype.kind]))
    return fields, ours


def _kind_of(table: FeatureTable) -> QgsWkbTypes.Type:
    kind = _TYPES.Polygon if table.has_polygons else _TYPES.Point
    several = any(shape.isMultipart() for shape in table.geometries)
    return QgsWkbTypes.multiType(kind) if several else kind


def features_of(
    fields: QgsFields,
    kind: QgsWkbTypes.Type,
    rows: Iterable[list[Any]],
    shapes: Iterator[QgsGeometry],
) -> Iterator[QgsFeature]:
    """A feature for each row of attributes."""
    several = QgsWkbTypes.isMultiType(kind)
    for row in rows:
        feature = QgsFeature(fields)
        feature.setAttributes(row)
        shape = next(shapes, None)
        if shape is not None and not shape.isEmpty():
            if several:
                shape.convertToMultiType()
            feature.setGeometry(shape)
        yield feature


def _rows(table: FeatureTable | None, columns: list[Column]) -> Iterator[list[Any]]:
    """The attributes of each feature."""
    added = _plain_values(columns) if columns else repeat([])
    if table is None:
        yield from added if columns else ()
        return
    for feature_id, row, ours in zip(table.ids, table.rows, added):
        unsaved = isinstance(feature_id, int) and feature_id < 0
        theirs = map(settled, table.fields, row) if unsaved else row
        yield [*theirs, *ours]


def settled(field: QgsField, value: Any) -> Any:
    """An unsaved feature holds a note, such as Autogenerate, for a value that is yet to come."""
    if type(value).__name__ == "QgsUnsetAttributeValue":
        return None
    if isinstance(value, str):
        try:
            return field.convertCompatible(value)
        except ValueError:
            return None
    return value


def _plain_values(columns: list[Column]) -> Iterator[list[Any]]:
    """Plain Python values, since QGIS drops a feature that holds a numpy scalar."""
    for block in blocks(len(columns[0]), 5000):
        for row in zip(*(column[block].tolist() for column in columns)):
            yield [None if value != value else value for value in row]


def _free_names(run: Run, taken: list[str], wanted: list[str], format_name: str) -> list[str]:
    """Names that stay distinct in a format, and keep their ending when they must be shortened."""
    longest = _LONGEST_NAME.get(format_name)
    used = {name[:longest].lower() for name in taken}
    names = []
    for name in wanted:
        spelt = _in_ascii(name) if format_name.startswith("MapInfo") else name
        free = next(own for own in _variants(spelt, longest) if own.lower() not in used)
        used.add(free.lower())
        names.append(free)
    changed = [f"{old} → {new}" for old, new in zip(wanted, names) if old != new]
    if changed:
        run.warn(
            message(
                "Some output fields were renamed, to be distinct or short enough: {names}.",
                names=listing(changed),
            )
        )
    return names


def _variants(name: str, longest: int | None) -> Iterator[str]:
    """The name, and then the name with a rising number."""
    stem, mark, ending = name.rpartition("_")
    stem, ending = (stem, mark + ending) if stem else (name, "")
    for attempt in count(1):
        if longest is None:
            yield name if attempt == 1 else f"{name}_{attempt}"
        else:
            tail = ending if attempt == 1 else f"{attempt}{ending}"
            yield stem.encode()[: longest - len(tail)].decode(errors="ignore") + tail


def _in_ascii(name: str) -> str:
    """MapInfo's driver would replace the bytes of an accented letter one by one."""
    bare = (own for own in unicodedata.normalize("NFKD", name) if not unicodedata.combining(own))
    return re.sub(r"\W", "_", "".join(bare), flags=re.ASCII)


def are_keys(values: Sequence[Any]) -> bool:
    """A GeoPackage takes a field called fid for its key, which is right only if it holds
    distinct whole numbers.
    """
    whole = all(isinstance(value, int) and value >= 0 for value in values)
    return whole and len(set(values)) == len(values)
