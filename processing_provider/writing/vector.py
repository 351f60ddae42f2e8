"""Vector outputs: features with their own attributes, and our columns after them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...css_core.arrays import Array, blocks
from ...css_core.errors import InputError
from ...css_core.messages import listing, message
from ..environment import new_field
from ..reading.ground import Ground
from ..reading.table import Table
from ..run import Run
from .shapes import output_shapes
from .staging import Outputs

_TYPES = QgsWkbTypes.Type
_KINDS = {"f": float, "i": int, "U": str}
_SHAPEFILE_NAME = 10


def write_layer(
    run: Run,
    outputs: Outputs,
    key: str,
    columns: Mapping[str, Array],
    table: Table | None = None,
    geometries: Iterable[QgsGeometry] | None = None,
    kind: Any = _TYPES.NoGeometry,
    ground: Ground | None = None,
) -> list[str]:
    """Write a layer, and return the names that the columns got. NaN becomes NULL.

    Geometries are in the ground's working CRS. Without any, those of ``table`` are used.
    """
    if table is not None and geometries is None:
        several = any(shape.isMultipart() for shape in table.geometries)
        kind = _TYPES.Polygon if table.has_polygons else _TYPES.Point
        kind = QgsWkbTypes.multiType(kind) if several else kind
    shapefile = outputs.is_file(key) and outputs.file(key).suffix.lower() == ".shp"
    fields = QgsFields() if table is None else QgsFields(table.fields)
    names = _free_names(run, fields.names(), list(columns), _SHAPEFILE_NAME if shapefile else None)
    for name, values in zip(names, columns.values(), strict=True):
        fields.append(new_field(name, _KINDS[values.dtype.kind]))
    crs = QgsCoordinateReferenceSystem() if ground is None else ground.output

    def features() -> Iterator[QgsFeature]:
        shapes = output_shapes(run, ground, table, geometries)
        for row, added in enumerate(
            run.watched(_rows(list(columns.values()), 0 if table is None else len(table.ids)))
        ):
            feature = QgsFeature(fields)
            feature.setAttributes(added if table is None else [*table.rows[row], *added])
            shape = next(shapes, QgsGeometry())
            if not shape.isEmpty():
                if QgsWkbTypes.isMultiType(kind):
                    shape.convertToMultiType()
                feature.setGeometry(shape)
            yield feature

    if outputs.is_file(key):
        _write_file(
            run, outputs.file(key), fields, kind, crs, features(), _id_column(table, fields)
        )
        return names
    held = list(features())

    def write() -> str:
        flags = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        sink, name = run.algorithm.parameterAsSink(
            run.parameters, key, run.context, fields, kind, crs, flags
        )
        if (
            sink is None
            or (held and not sink.addFeatures(held, QgsFeatureSink.Flag.FastInsert))
            or not sink.flushBuffer()
        ):
            raise OSError(run.label(key))
        return str(name)

    outputs.later(key, write)
    return names


def _rows(columns: list[Array], count: int) -> Iterator[list[Any]]:
    """Plain Python values, since QGIS drops a feature that holds a numpy scalar."""
    if not columns:
        yield from ([] for _ in range(count))
    for block in blocks(len(columns[0]) if columns else 0, 5000):
        for row in zip(*(column[block].tolist() for column in columns), strict=True):
            yield [None if value != value else value for value in row]


def _free_names(run: Run, taken: list[str], wanted: list[str], longest: int | None) -> list[str]:
    """Names that stay distinct in any format, and keep their ending when they must be shortened."""
    used = {name[:longest].lower() for name in taken}
    names = []
    for name in wanted:
        stem, mark, ending = name.rpartition("_")
        stem, ending = (stem, mark + ending) if stem else (name, "")
        for attempt in range(1, len(used) + 2):
            tail = (
                ending
                if attempt == 1
                else f"{ending}_{attempt}"
                if longest is None
                else f"{attempt}{ending}"
            )
            free = (
                stem
                if longest is None
                else stem.encode()[: longest - len(tail)].decode(errors="ignore")
            ) + tail
            if free.lower() not in used:
                break
        used.add(free.lower())
        names.append(free)
    changed = [f"{old} → {new}" for old, new in zip(wanted, names, strict=True) if old != new]
    if changed:
        run.warn(
            message(
                "Some output fields were renamed, to be distinct or short enough: {names}.",
                names=listing(changed),
            )
        )
    return names


def _id_column(table: Table | None, fields: QgsFields) -> str:
    """A GeoPackage takes a field called fid for its key, which is right only if it holds
    distinct whole numbers.
    """
    if table is not None and table.fields.lookupField("fid") >= 0:
        values = table.column("fid")
        if all(isinstance(value, int) and value >= 0 for value in values) and len(
            set(values)
        ) == len(values):
            return "fid"
    name = "fid"
    while fields.lookupField(name) >= 0:
        name += "_"
    return name


def _write_file(
    run: Run,
    path: Path,
    fields: QgsFields,
    kind: Any,
    crs: QgsCoordinateReferenceSystem,
    features: Iterator[QgsFeature],
    id_column: str,
) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = (
        QgsVectorFileWriter.driverForExtension(path.suffix),
        "UTF-8",
    )
    if not options.driverName:
        raise InputError(
            message(
                "{path} does not end like a vector format that QGIS writes, such as .gpkg.",
                path=path.name,
            )
        )
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(options.driverName)
    keyed = [f"FID={id_column}"] if options.driverName == "GPKG" else []
    options.layerOptions = keyed or QgsVectorFileWriter.defaultLayerOptions(options.driverName)
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, crs, run.context.transformContext(), options
    )
    count = 0
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise OSError(writer.errorMessage())
        for feature in features:
            if not writer.addFeature(feature):
                raise OSError(writer.errorMessage())
            count += 1
    finally:
        del writer
    # The last rows are written as the file closes, where a failure is not reported.
    written = QgsVectorLayer(str(path), "", "ogr")
    if not written.isValid() or written.featureCount() < count:
        raise OSError(path.name)
