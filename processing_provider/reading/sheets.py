"""Text files and workbooks: QGIS's reading is held against the file, and mended where it differs.
It needs no numpy.
"""

from __future__ import annotations

from itertools import islice
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...css_core import InputError
from ...css_core.frontend import Sheet, is_blank, message, value_at
from ..environment import is_null
from ..lasting import on_lasting_thread
from ..run import Run
from .sheet_files import SheetFile, file_at, file_of
from .sheet_source import SheetSource, from_file, from_layer, is_aside, is_row, outline

_COMPARED_ROWS = 300


def open_sheet(run: Run, key: str, layer: QgsVectorLayer | None) -> None:
    """If a parameter is a text file or a workbook, give the run a source that reads it right."""
    file = file_at(str(run.location(key))) if layer is None else file_of(layer)
    if file is None:
        return
    wanted = [name for own in run.field_keys(key) for name in run.fields(own)]
    sheet = file.read(wanted)
    run.input_files.add(str(file.path.resolve()))
    if layer is None or not layer.isValid():
        _check_whole(run, key, layer, sheet)
        offered: list[str] = []
        source = from_file(sheet, sheet.name, QgsCoordinateReferenceSystem())
    else:
        offered = layer.dataProvider().fields().names()
        lines_up = _lines_up(sheet, layer, file)
        if not lines_up and _knows_better(sheet, layer, file, wanted):
            check_dropped_rows(layer, None)
            return
        check_dropped_rows(layer, sheet)
        source = _mended(run, key, layer, sheet, lines_up)
        if not lines_up and len(offered) != sheet.width:
            offered = []
    if not file.set_by_hand:
        sheet.check_rows()
    run.sources[key] = source
    for own in run.field_keys(key):
        run.real_names[own] = _real_names(run.fields(own), source, sheet, offered)


def _mended(run: Run, key: str, layer: QgsVectorLayer, sheet: Sheet, lines_up: bool) -> SheetSource:
    """The layer's features where they will do, and otherwise the file's rows."""
    offered = layer.dataProvider().fields().names()
    has_names = _has_names(sheet, offered)
    is_whole = is_as_stored(run, key, layer)
    # Under a title, GDAL turns a workbook's numbers into text.
    as_text = sheet.tab is not None and not has_names and is_whole
    if lines_up and not as_text:
        is_garbled = "\ufffd" in "".join(offered)
        names = offered if has_names and not is_garbled else sheet.names
        decode = is_whole and sheet.guessed_encoding is not None
        return from_layer(sheet, run.source(key), offered, names, decode=decode)
    _check_whole(run, key, layer, sheet)
    return from_file(sheet, layer.name() if lines_up else sheet.name, layer.crs())


def _lines_up(sheet: Sheet, layer: QgsVectorLayer, file: SheetFile) -> bool:
    """Whether QGIS has split the file into the same columns, and has lost no row of data."""
    provider = layer.dataProvider()
    fields = list(provider.fields())
    header = [] if sheet.layout.header is None else sheet.rows[sheet.layout.header]
    if not fields or any("\0" in field.name() for field in fields):
        return False
    if not all(map(is_blank, header[len(fields) :])):
        return False
    typed = [rank for rank, field in enumerate(fields) if field.isNumeric() or field.isDateOrTime()]
    most = None if sheet.irregular else _COMPARED_ROWS
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    features = [feature.attributes() for feature in islice(provider.getFeatures(request), most)]
    ranks, found = iter(range(len(sheet.rows))), set()
    for values in features:
        if all(is_null(value) or is_blank(value) for value in values):
            continue
        rank = next((own for own in ranks if is_row(values, sheet.rows[own], typed)), None)
        if rank is None:
            return False
        found.add(rank)
    if layer.subsetString() or file.set_by_hand or layer.isSpatial():
        return True
    seen = len(found - set(sheet.layout.asides))
    return len(features) == most or seen >= len(sheet.layout.body)


def _knows_better(sheet: Sheet, layer: QgsVectorLayer, file: SheetFile, wanted: list[str]) -> bool:
    """Whether QGIS has been told how to read the file, in a way that is not to be overruled."""
    if layer.isSpatial() or file.set_by_hand:
        return True
    fields = layer.fields()
    in_layer = fields.count() > 1 and all(fields.lookupField(name) >= 0 for name in wanted)
    is_split_alike = fields.count() == sheet.width and sheet.layout.header is not None
    in_file = is_split_alike or all(sheet.column_of(name) is not None for name in wanted)
    return layer.providerType() == "delimitedtext" and in_layer and not in_file


def _has_names(sheet: Sheet, offered: list[str]) -> bool:
    """Whether QGIS has taken its names from the header, or from a later row as it was told to."""
    header = sheet.layout.header
    if header is None:
        return True
    for row in sheet.rows[header : header + _COMPARED_ROWS]:
        pairs = [(name, value_at(row, column)) for column, name in enumerate(offered)]
        named = [(name, str(saved)) for name, saved in pairs if not is_blank(saved)]
        if len(named) > 1 and all(_is_name(*pair) for pair in named):
            return True
    return False


def _is_name(offered: str, saved: str) -> bool:
    """QGIS numbers the names that repeat."""
    spellings = (offered, offered.rpartition("_")[0] or offered)
    return any(outline(own) == outline(saved) for own in spellings)


def is_as_stored(run: Run, key: str, layer: QgsVectorLayer | None) -> bool:
    """Whether the parameter means the file as it is on disk."""
    given = run.parameters[key]
    if isinstance(given, QgsProcessingFeatureSourceDefinition):
        filtered = getattr(given, "filterExpression", "")
        if given.selectedFeaturesOnly or given.featureLimit >= 0 or filtered:
            return False
    if layer is None or not layer.isValid():
        return True
    has_more_fields = layer.fields().count() > layer.dataProvider().fields().count()
    return not (layer.subsetString() or layer.isModified() or has_more_fields)


def _check_whole(run: Run, key: str, layer: QgsVectorLayer | None, sheet: Sheet) -> None:
    if not is_as_stored(run, key, layer):
        raise InputError(
            message(
                "QGIS has misread the rows or columns of “{layer}”, so its filter, selection, "
                "joins, added fields and unsaved edits cannot be used. Do without them, or save "
                "the file as CSV in UTF-8 with the names in its first row.",
                layer=sheet.name if layer is None else layer.name(),
            )
        )


def _real_names(
    wanted: list[str], source: SheetSource, sheet: Sheet, offered: list[str]
) -> dict[str, str]:
    """The source's field for each name that only the dialog offers, or only the file has."""
    fields, real = source.fields(), {}
    for name in wanted:
        column = offered.index(name) if name in offered else sheet.column_of(name)
        if column is None:
            continue
        spellings = [*sheet.names[column : column + 1], *offered[column : column + 1]]
        field = next((own for own in spellings if fields.indexFromName(own) >= 0), name)
        if fields.lookupField(name) < 0:
            real[name] = field
        elif name in offered and fields.lookupField(name) != fields.lookupField(field):
            _check_kept_names(name, source, offered)
    return real


def _check_kept_names(name: str, source: SheetSource, offered: list[str]) -> None:
    if source.fields().names()[: len(offered)] != offered:
        raise InputError(
            message(
                "In “{layer}”, “{field}” could mean two columns: QGIS took it from a row above "
                "the names. Remove that row.",
                layer=source.name,
                field=name,
            )
        )


def check_dropped_rows(layer: QgsVectorLayer, sheet: Sheet | None) -> None:
    """QGIS leaves out the rows of a text file whose coordinates it cannot read, with their
    totals.
    """
    if layer.providerType() != "delimitedtext" or not layer.isSpatial() or layer.subsetString():
        return
    url = QUrl.fromEncoded(layer.source().encode())
    query = QUrlQuery(url)
    if not query.hasQueryItem("xField"):
        return
    for name in ("xField", "yField", "geomType"):
        query.removeAllQueryItems(name)
    query.addQueryItem("geomType", "none")
    url.setQuery(query)
    provider = layer.dataProvider()
    count = provider.featureCount()

    def every_row() -> dict[int, list[Any]]:
        table = QgsVectorLayer(bytes(url.toEncoded()).decode(), "", "delimitedtext")
        if not table.isValid() or table.featureCount() <= count:
            return {}
        return {feature.id(): feature.attributes() for feature in table.getFeatures()}

    dropped = on_lasting_thread(every_row)
    for feature in provider.getFeatures() if dropped else ():
        dropped.pop(feature.id(), None)
    lost = [row for row in dropped.values() if sheet is None or not is_aside(sheet, row)]
    if lost:
        raise InputError(
            message(
                "QGIS left out {count} row(s) of “{layer}” because it could not read their "
                "coordinates. Add the file again with the right delimiter and decimal separator, "
                "or correct those rows.",
                count=len(lost),
                layer=layer.name(),
            )
        )
