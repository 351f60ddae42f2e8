"""The sheets of XLSX and ODS workbooks. Numbers stay numbers, and dates become ISO 8601 text."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.parsers import expat
from zipfile import ZipFile

from .values import Value

Sheets = Iterator[tuple[str, list[list[Value]]]]

_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}
_NOT_CODES = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', re.IGNORECASE)
_CHUNK = 1 << 16


@dataclass
class _Element:
    """Names have no namespace. Text is the content of children named ""."""

    name: str
    attributes: dict[str, str]
    children: list[_Element] = field(default_factory=list)
    content: str = ""

    def named(self, *names: str) -> list[_Element]:
        return [child for child in self.children if child.name in names]

    def text(self) -> str:
        if self.name == "s":
            return " "
        own = (child.text() for child in self.children if child.name != "rPh")
        return self.content + "".join(own)


def sheets_of(archive: ZipFile) -> Sheets:
    """Each sheet's name and rows, read when it is asked for."""
    return _ods_sheets(archive) if "content.xml" in archive.namelist() else _xlsx_sheets(archive)


def _elements(archive: ZipFile, part: str, *names: str) -> Iterator[_Element]:
    """The elements with these names, as each ends. None is kept inside another."""
    if part not in archive.namelist():
        return
    path = [_Element("", {})]
    ended: list[_Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        # LibreOffice repeats attributes in a namespace of its own, after the standard ones.
        local = {key.rpartition(":")[2]: value for key, value in reversed(attributes.items())}
        path.append(_Element(name.rpartition(":")[2], local))

    def end(_: str) -> None:
        element = path.pop()
        (ended if element.name in names else path[-1].children).append(element)

    def text(content: str) -> None:
        path[-1].children.append(_Element("", {}, content=content))

    def refuse_entities(*_: object) -> None:
        raise expat.ExpatError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse_entities
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk, False)
            yield from ended
            ended.clear()
    parser.Parse(b"", True)
    yield from ended


def _number(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _xlsx_sheets(archive: ZipFile) -> Sheets:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    parts = {link.attributes["Id"]: link.attributes["Target"] for link in links}
    reader = _XlsxReader(archive)
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        part = posixpath.join("xl", parts[sheet.attributes["id"]]).lstrip("/")
        yield sheet.attributes["name"], reader.rows(part)


class _XlsxReader:
    """Holds what the sheets share: texts, date formats, and the day from which dates count."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._texts = list(map(_rich_text, _elements(archive, "xl/sharedStrings.xml", "si")))
        self._dated = _date_styles(archive)
        options = _elements(archive, "xl/workbook.xml", "workbookPr")
        from_1904 = any(own.attributes.get("date1904") in ("1", "true") for own in options)
        self._epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    def rows(self, part: str) -> list[list[Value]]:
        rows: list[list[Value]] = []
        number = 0
        for element in _elements(self._archive, part, "row"):
            number = int(element.attributes.get("r", number + 1))
            if row := self._row(element):
                rows += [[] for _ in range(number - 1 - len(rows))]
                rows.append(row)
        return rows

    def _row(self, element: _Element) -> list[Value]:
        row: list[Value] = []
        column = 0
        for cell in element.named("c"):
            column = _column_number(cell.attributes.get("r", "")) or column + 1
            if (value := self._value(cell)) is not None:
                row += [*[None] * (column - 1 - len(row)), value]
        return row

    def _value(self, cell: _Element) -> Value:
        kind = cell.attributes.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell.named("is")))
        text = "".join(own.text() for own in cell.named("v"))
        if not text:
            return None
        if kind != "n":
            return self._texts[int(text)] if kind == "s" else text
        days = _number(text)
        if int(cell.attributes.get("s", 0)) not in self._dated or not 0 <= days < 2_900_000:
            return days
        moment = self._epoch + timedelta(seconds=round(days * 86400))
        return moment.time().isoformat() if days < 1 else _without_midnight(moment.isoformat())


def _rich_text(element: _Element) -> str:
    runs = [element, *element.named("r")]
    return "".join(own.text() for run in runs for own in run.named("t"))


def _date_styles(archive: ZipFile) -> set[int]:
    formats, styles = set(_DATE_FORMATS), []
    for element in _elements(archive, "xl/styles.xml", "numFmts", "cellXfs"):
        styles += element.named("xf")
        for own in element.named("numFmt"):
            if re.search("[ymdhs]", _NOT_CODES.sub("", own.attributes["formatCode"]).lower()):
                formats.add(int(own.attributes["numFmtId"]))
    used = (int(style.attributes.get("numFmtId", 0)) for style in styles)
    return {rank for rank, number in enumerate(used) if number in formats}


def _column_number(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _without_midnight(moment: str) -> str:
    return moment.removesuffix("T00:00:00")


def _ods_sheets(archive: ZipFile) -> Sheets:
    rows: list[list[Value]] = []
    passed = 0
    for element in _elements(archive, "content.xml", "table", "table-row"):
        if element.name == "table":
            yield element.attributes.get("name", ""), rows
            rows, passed = [], 0
            continue
        repeats = int(element.attributes.get("number-rows-repeated", 1))
        if row := _ods_row(element):
            rows += [[] for _ in range(passed - len(rows))]
            rows += [list(row) for _ in range(repeats)]
        passed += repeats


def _ods_row(element: _Element) -> list[Value]:
    row: list[Value] = []
    passed = 0
    for cell in element.named("table-cell", "covered-table-cell"):
        repeats = int(cell.attributes.get("number-columns-repeated", 1))
        if (value := _ods_value(cell)) is not None:
            row += [*[None] * (passed - len(row)), *[value] * repeats]
        passed += repeats
    return row


def _ods_value(cell: _Element) -> Value:
    attributes = cell.attributes
    if attributes.get("value-type") in ("float", "percentage", "currency"):
        return _number(attributes["value"])
    if "date-value" in attributes:
        return _without_midnight(attributes["date-value"])
    if clock := re.match(r"PT(\d+)H(\d+)M(\d+)", attributes.get("time-value", "")):
        return ":".join(part.zfill(2) for part in clock.groups())
    return "\n".join(paragraph.text() for paragraph in cell.named("p")) or None
