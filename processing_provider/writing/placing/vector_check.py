"""Read a vector output back, and compare it with what was to be written."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from osgeo import ogr, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

from ....css_core import InputError
from ....css_core.frontend import Message, Progress, message
from ...reading.crs import DATUM_METRES, METRES_PER_DEGREE
from .content import Column, FeatureTally, VectorContent
from .datasets import field_names, made, opened

LOOSE_CRS = ("Geoconcept", "PDS4")
"""The formats from which GDAL may read another CRS than it wrote."""
_TABLES_ONLY = ("CSV", "XLSX", "ODS")
_NUMBERS = (ogr.OFTReal, ogr.OFTInteger, ogr.OFTInteger64)
_SUM_ERROR = 1e-9
_ROWS_AT_ONCE = 200_000
_ODS_STEP = 1e-16

_ROUNDING_METRES = 0.1


def check_file(path: Path, driver: str, content: VectorContent, shown: str) -> list[str]:
    """Check a closed file, and return the names that our columns have in it."""
    if driver == "PGDUMP":
        _check_script(path, content, shown)
        return list(content.columns)
    with opened(path) as dataset:
        return check_table(dataset, made(dataset.GetLayer(0)), content, shown)


def check_table(
    dataset: ogr.DataSource, layer: ogr.Layer, content: VectorContent, shown: str
) -> list[str]:
    """Check a layer of OGR's, and return the names that our columns have in it."""
    driver = dataset.GetDriver().GetDescription()
    count = layer.GetFeatureCount()
    blank = _blank_rows(content) if driver in _TABLES_ONLY else 0
    if not content.tally.count - blank <= count <= content.tally.count:
        raise _wrong_count(shown, count, content)
    if driver not in _TABLES_ONLY:
        _check_place(layer, content, shown, with_crs=driver not in LOOSE_CRS)
    present = field_names(layer)
    if driver == "KML":
        # This driver writes fields, but does not read them.
        return list(content.columns)
    names = _names_in(present, list(content.columns))
    numeric = {names[own]: own for own in _number_columns(content) if own in names}
    sums = dict(zip(numeric.values(), _sums(dataset, layer, list(numeric), content.progress)))
    step = _ODS_STEP if driver == "ODS" else 0
    _check_sums(sums, content, shown, step)
    return [names.get(own, own) for own in content.columns]


def column_sums(
    dataset: ogr.DataSource, layer: ogr.Layer, content: VectorContent
) -> dict[str, float]:
    """The sums of our columns in a layer that has them under their own names."""
    names = list(_number_columns(content))
    return dict(zip(names, _sums(dataset, layer, names, content.progress)))


def check_growth(
    before: dict[str, float], after: dict[str, float], content: VectorContent, shown: str
) -> None:
    """Check what was appended to a layer, by its ``column_sums``."""
    _check_sums({name: after[name] - before[name] for name in after}, content, shown, 0)


def check_layer(layer: QgsVectorLayer, content: VectorContent, shown: str) -> None:
    """Check a layer of QGIS's, in memory or on a server."""
    found = FeatureTally()
    places = {own: layer.fields().lookupField(own) for own in _number_columns(content)}
    places = {own: place for own, place in places.items() if place >= 0}
    sums = dict.fromkeys(places, 0.0)
    for feature in found.passing(layer.getFeatures()):
        row = feature.attributes()
        for own, place in places.items():
            sums[own] += row[place] or 0
    if found.count != content.tally.count:
        raise _wrong_count(shown, found.count, content)
    _check_sums(sums, content, shown, 0)
    if content.tally.box is None:
        return
    crs = layer.crs()
    alike = crs == content.crs or crs.toProj() == content.crs.toProj()
    if content.crs.isValid() and not (crs.toWkt() and alike):
        raise _lost_crs(shown)
    if not _is_near(found.box, content, _ROUNDING_METRES):
        raise _misplaced(shown)


def _check_script(path: Path, content: VectorContent, shown: str) -> None:
    """GDAL cannot read the SQL that it writes."""
    count, last = 0, b""
    with path.open("rb") as lines:
        for last in lines:
            count += last.startswith(b"INSERT INTO ")
    if count < content.tally.count or not last.startswith(b"COMMIT"):
        raise _wrong_count(shown, count, content)


def _number_columns(content: VectorContent) -> dict[str, Column]:
    return {name: own for name, own in content.columns.items() if own.dtype.kind in "fi"}


def _blank_rows(content: VectorContent) -> int:
    """How many rows may be all NULL, which a spreadsheet does not count."""
    unknown = [np.isnan(values) for values in _number_columns(content).values()]
    return int(np.all(unknown, axis=0).sum()) if unknown else 0


def _names_in(present: list[str], wanted: list[str]) -> dict[str, str]:
    """Some formats respell names. Ours are then known by coming last."""
    if set(wanted) <= set(present):
        return {name: name for name in wanted}
    return dict(zip(reversed(wanted), reversed(present)))


def _sums(
    dataset: ogr.DataSource, layer: ogr.Layer, names: list[str], progress: Progress
) -> list[float]:
    definition = layer.GetLayerDefn()
    places = [field_names(layer).index(name) for name in names]
    typed = all(definition.GetFieldDefn(place).GetType() in _NUMBERS for place in places)
    plain = re.fullmatch(r"[\w :-]+", "".join([layer.GetName(), *names]))
    sums = np.zeros(len(names))
    if names and typed and plain:
        terms = ", ".join(f'SUM("{name}")' for name in names)
        for rows in _stretches(dataset, layer):
            progress(0.0)
            sums += _one_row(dataset, f'SELECT {terms} FROM "{layer.GetName()}"{rows}')  # nosec B608
        return list(sums)
    layer.ResetReading()
    for feature in layer:
        sums += [feature.GetFieldAsDouble(place) for place in places]
    return list(sums)


def _stretches(dataset: ogr.DataSource, layer: ogr.Layer) -> list[str]:
    """Conditions that divide a large GeoPackage, so that no query keeps Cancel waiting."""
    parts, key = layer.GetFeatureCount() // _ROWS_AT_ONCE, layer.GetFIDColumn()
    if dataset.GetDriver().GetDescription() != "GPKG" or parts < 2 or not key.isidentifier():
        return [""]
    low, high = (
        _one_row(dataset, f'SELECT {end}("{key}") + 0.0 FROM "{layer.GetName()}"')[0]  # nosec B608
        for end in ("MIN", "MAX")
    )
    ends = np.linspace(low, high + 1, parts + 1).astype(np.int64).tolist()
    return [f' WHERE "{key}" >= {a} AND "{key}" < {b}' for a, b in zip(ends, ends[1:])]


def _one_row(dataset: ogr.DataSource, query: str) -> list[float]:
    result = made(dataset.ExecuteSQL(query))
    try:
        row = made(result.GetNextFeature())
        return [row.GetFieldAsDouble(place) for place in range(row.GetFieldCount())]
    finally:
        dataset.ReleaseResultSet(result)


def _check_sums(sums: dict[str, float], content: VectorContent, shown: str, step: float) -> None:
    """A format may round to ``step``, if that is nothing beside the layer's first column."""
    rounding = None
    for name, values in _number_columns(content).items():
        content.progress(0.0)
        expected, size = float(np.nansum(values)), float(np.nansum(np.abs(values)))
        if rounding is None:
            rounding = min(step * len(values), 1e-6 * size) + content.leeway * size
        found = sums.get(name, math.nan)
        if math.isfinite(size) and not abs(found - expected) <= _SUM_ERROR * size + rounding:
            fault = message(
                "its field “{name}” adds up to {found:.10g} instead of {expected:.10g}",
                name=name,
                found=found,
                expected=expected,
            )
            raise _failed(shown, fault)


def _check_place(layer: ogr.Layer, content: VectorContent, shown: str, *, with_crs: bool) -> None:
    if content.tally.box is None:
        return
    back = _way_back(layer, content.crs, shown) if with_crs else None
    if back is None and _is_near(layer.GetExtent(can_return_null=True), content, _ROUNDING_METRES):
        return
    # The extent in a file's header may count the features that have no geometry.
    found = FeatureTally()
    layer.ResetReading()
    for feature in layer:
        shape = feature.GetGeometryRef()
        with suppress(RuntimeError):
            if shape and not shape.IsEmpty() and (back is None or not shape.Transform(back)):
                found.cover(*shape.GetEnvelope())
    west, east = content.tally.west, content.tally.east
    if back is not None and content.crs.isGeographic() and max(-west, east) > 180:
        found.west, found.east = west, east
    metres = _ROUNDING_METRES if back is None else DATUM_METRES
    if not _is_near(found.box, content, metres):
        raise _misplaced(shown)


def _way_back(
    layer: ogr.Layer, crs: QgsCoordinateReferenceSystem, shown: str
) -> osr.CoordinateTransformation | None:
    """The transformation from the file's CRS to ours, or None if none is needed."""
    if not crs.isValid():
        return None
    text = crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
    stored, ours = layer.GetSpatialRef(), osr.SpatialReference()
    if stored is None or not text:
        raise _lost_crs(shown)
    ours.ImportFromWkt(text)
    ours.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if stored.IsSame(ours):
        return None
    try:
        return made(osr.CreateCoordinateTransformation(stored, ours))
    except RuntimeError as error:
        raise _lost_crs(shown) from error


def _is_near(box: tuple[float, ...] | None, content: VectorContent, metres: float) -> bool:
    given = content.tally
    if box is None or given.box is None:
        return False
    allowed = metres / METRES_PER_DEGREE if content.crs.isGeographic() else metres
    allowed += 1e-4 * max(given.east - given.west, given.north - given.south)
    return bool(np.abs(np.subtract(box, given.box)).max() <= allowed)


def _wrong_count(shown: str, count: int, content: VectorContent) -> InputError:
    fault = message(
        "it has {found} feature(s) instead of {expected}", found=count, expected=content.tally.count
    )
    return _failed(shown, fault)


def _lost_crs(shown: str) -> InputError:
    return _failed(shown, message("it has lost its CRS"))


def _misplaced(shown: str) -> InputError:
    return _failed(shown, message("its features are not where they should be"))


def _failed(shown: str, fault: Message) -> InputError:
    return InputError(
        message(
            "{path} was read back as a check, and {fault}. So no output was changed. See that the "
            "disk has room, or choose another format, such as .gpkg.",
            path=shown,
            fault=fault,
        )
    )
