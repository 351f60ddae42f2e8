"""The text file or workbook behind a parameter. It needs no numpy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...css_core import InputError
from ...css_core.frontend import Row, Sheet, choose_sheet, message, read_sheet

_FORMATS = ("CSV", "XLSX", "ODS", "XLS")
_ENDINGS = (".csv", ".tsv", ".psv", ".txt", ".dat", ".xlsx", ".xlsm", ".ods")


@dataclass(frozen=True)
class SheetFile:
    """Where a table is, and what its layer says of it."""

    path: Path
    tab: str | None = None
    encoding: str | None = None
    is_old_workbook: bool = False
    set_by_hand: bool = False
    """Whether the user has told QGIS to skip lines, or to split them by a pattern."""

    def read(self, wanted: Sequence[str]) -> Sheet:
        """The sheet that has the ``wanted`` columns."""
        if self.is_old_workbook:
            return choose_sheet(self.path.stem, _xls_sheets(self.path), wanted, self.tab)
        try:
            return read_sheet(self.path, wanted, self.tab, self.encoding)
        except OSError as error:
            raise InputError(
                message("“{layer}” cannot be read: {reason}", layer=self.path.name, reason=error)
            ) from error


def file_at(text: str) -> SheetFile | None:
    """The table at a path that QGIS cannot open."""
    path = Path(text)
    return SheetFile(path) if path.suffix.lower() in _ENDINGS and _is_file(path) else None


def file_of(layer: QgsVectorLayer) -> SheetFile | None:
    """The table that a layer shows, if it is a file on disk."""
    if layer.providerType() == "delimitedtext":
        return _text_file(QUrl.fromEncoded(layer.source().encode()))
    if layer.providerType() != "ogr":
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    path = Path(parts.get("path") or "")
    if not layer.isValid():
        return file_at(str(path))
    packed = parts.get("vsiPrefix") or path.suffix.lower() in (".gz", ".zip")
    if layer.storageType() not in _FORMATS or packed or not _is_file(path):
        return None
    tab = parts.get("layerName") or None
    if tab is None and parts.get("layerId"):
        listed = (own.split("!!::!!") for own in layer.dataProvider().subLayers())
        tab = next((own[1] for own in listed if own[0] == str(parts["layerId"])), None)
    encoding = _known(layer.dataProvider().encoding())
    return SheetFile(path, tab, encoding, is_old_workbook=layer.storageType() == "XLS")


def _text_file(url: QUrl) -> SheetFile | None:
    path, option = Path(url.toLocalFile()), QUrlQuery(url).queryItemValue
    by_hand = option("skipLines") not in ("", "0") or option("type") in ("regexp", "whitespace")
    if not _is_file(path):
        return None
    return SheetFile(path, encoding=_known(option("encoding")), set_by_hand=by_hand)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _known(encoding: str) -> str | None:
    """Python lacks some of Qt's names, such as System."""
    try:
        b"a".decode(encoding, "replace")
    except LookupError:
        return None
    return encoding


def _xls_sheets(path: Path) -> Iterator[tuple[str, list[Row]]]:
    from osgeo import gdal

    before = gdal.GetThreadLocalConfigOption("OGR_XLS_HEADERS", None)
    gdal.SetThreadLocalConfigOption("OGR_XLS_HEADERS", "DISABLE")
    try:
        workbook = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        layers = map(workbook.GetLayer, range(workbook.GetLayerCount()))
        sheets = [(own.GetName(), [list(row.items().values()) for row in own]) for own in layers]
    finally:
        gdal.SetThreadLocalConfigOption("OGR_XLS_HEADERS", before)
    return iter([(name, list(rows)) for name, rows in sheets])
