"""A file's rows, with their layout and the names of their columns."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from ..errors import InputError
from ..messages import Message, listing, message
from .decoding import decode
from .delimited import split_rows
from .layout import Layout, find_layout
from .values import Row, Value, filled, is_number, name_key, value_at
from .workbooks import sheets_of

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """A text file, or one sheet of a workbook. Messages count its rows from 1."""

    name: str
    rows: Sequence[Row]
    layout: Layout
    tab: str | None = None
    """Its name in a workbook."""
    guessed_encoding: str | None = None
    irregular: bool = False
    """Whether it has NULs or quotation marks that programs read in different ways."""

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        header = [] if self.layout.header is None else [self.layout.header]
        return max((len(self.rows[rank]) for rank in (*header, *self.layout.body)), default=0)

    @cached_property
    def names(self) -> list[str]:
        """A distinct name for each column. Under a group, it starts with the group's name."""
        own, other = self._texts(self.layout.header), self._texts(self.layout.second_header)
        is_upper = (self.layout.second_header or 0) > (self.layout.header or 0)
        upper, lower = (own, other) if is_upper else (other, own)
        repeats = Counter(own)
        names, group = [], ""
        for column, name in enumerate(own):
            group = upper[column] or group
            spans = upper[column + 1 : column + 2] == [""] and lower[column + 1]
            in_group = is_upper and (not name or spans)
            if lower[column] and (in_group or (name and repeats[name] > 1)):
                name = f"{group} {lower[column]}".strip()
            names.append(name or other[column] or f"field_{column + 1}")
        return _distinct(names)

    @cached_property
    def aside_rows(self) -> set[tuple[Value, ...]]:
        """What the header, the titles and the notes say."""
        return {tuple(self.rows[rank]) for rank in self.layout.asides}

    def column_of(self, name: str) -> int | None:
        """The one column that has this name, however it is spelt, in either row of the header."""
        if name in self.names:
            return self.names.index(name)
        headers = map(self._texts, (self.layout.header, self.layout.second_header))
        for names in (self.names, *headers):
            found = [rank for rank, own in enumerate(names) if name_key(own) == name_key(name)]
            if len(found) == 1:
                return found[0]
        return None

    def notes(self) -> list[Message]:
        """What was decided for the user, beyond the encoding."""
        layout = self.layout
        others = [rank + 1 for rank in layout.asides if rank != layout.header]
        if not others:
            return []
        return [
            message(
                "In “{layer}”, row(s) {rows} are titles, headings or notes, and not data.",
                layer=self.name,
                rows=listing(others),
            )
        ]

    def encoding_notes(self) -> list[Message]:
        """The code page, if it was guessed."""
        if self.guessed_encoding is None:
            return []
        return [
            message(
                "“{layer}” is not in UTF-8, and was read as {encoding}. If its names look wrong, "
                "save it as UTF-8. Numbers do not depend on it.",
                layer=self.name,
                encoding=self.guessed_encoding,
            )
        ]

    def check_rows(self) -> None:
        """Refuse a file with no data, and text in which a separator inside a value has pushed
        numbers past the header.
        """
        if not self.layout.body and not self.layout.asides:
            raise InputError(message("“{layer}” has no rows of data.", layer=self.name))
        if self.tab is not None or self.layout.header is None:
            return
        headers = (self.layout.header, self.layout.second_header)
        named = max(len(self.rows[rank]) for rank in headers if rank is not None)
        long = [n + 1 for n in self.layout.body if any(map(is_number, self.rows[n][named:]))]
        if long:
            raise InputError(
                message(
                    "In “{layer}”, row(s) {rows} have more values than there are column names. "
                    "Name every column, and put quotation marks round values that hold the "
                    "separator.",
                    layer=self.name,
                    rows=listing(long),
                )
            )

    def _texts(self, rank: int | None) -> list[str]:
        row = [] if rank is None else self.rows[rank]
        values = (value_at(row, column) for column in range(self.width))
        return ["" if value is None else " ".join(str(value).split()) for value in values]


def read_sheet(
    path: Path, wanted: Sequence[str], tab: str | None = None, encoding: str | None = None
) -> Sheet:
    """Read a text file or a workbook. The ``wanted`` names help to find its header, its code page
    and its sheet.
    """
    data = path.read_bytes()
    if data.startswith(_OLD_OFFICE):
        raise _unreadable(path)
    if data.startswith(_ZIP):
        try:
            with ZipFile(path) as archive:
                return choose_sheet(path.stem, sheets_of(archive), wanted, tab)
        except InputError:
            raise
        except (BadZipFile, ExpatError, LookupError, ValueError, RuntimeError, zlib.error) as error:
            raise _unreadable(path) from error
    text, guessed = decode(data, encoding, wanted)
    rows = split_rows(text, path.stem)
    quotes_inside = '"' in text and any('"' in value for row in rows for value in row)
    return Sheet(
        name=path.stem,
        rows=rows,
        layout=find_layout(rows, wanted),
        guessed_encoding=guessed,
        irregular=quotes_inside or "\0" in text or ' "' in text,
    )


def choose_sheet(
    name: str, tabs: Iterable[tuple[str, Sequence[Row]]], wanted: Sequence[str], tab: str | None
) -> Sheet:
    """The sheet named ``tab``; or the first, unless only another has the ``wanted`` columns."""
    seen, sheets, fitting = [], [], []
    for own, rows in tabs:
        seen.append(own)
        if tab not in (None, own) or not any(map(filled, rows)):
            continue
        sheet = Sheet(name, rows, find_layout(rows, wanted), tab=own)
        sheets.append(sheet)
        if sheet.width > 1 and all(sheet.column_of(column) is not None for column in wanted):
            fitting.append(sheet)
            if len(sheets) == 1:
                break
    if tab is not None and tab not in seen:
        raise InputError(
            message(
                "“{layer}” has no sheet “{sheet}”. Its sheets are: {sheets}.",
                layer=name,
                sheet=tab,
                sheets=listing(seen),
            )
        )
    if len(fitting) > 1:
        raise InputError(
            message(
                "Several sheets of “{layer}” could be meant: {sheets}. Choose one of them.",
                layer=name,
                sheets=listing([sheet.tab for sheet in fitting]),
            )
        )
    if not sheets:
        return Sheet(name, [], find_layout([], wanted), tab=tab or "")
    chosen = (fitting or sheets)[0]
    return chosen if chosen is sheets[0] else replace(chosen, name=f"{name} — {chosen.tab}")


def _distinct(names: list[str]) -> list[str]:
    taken: dict[str, str] = {}
    for name in names:
        spellings = (f"{name}_{number}" if number else name for number in count())
        free = next(own for own in spellings if own.lower() not in taken)
        taken[free.lower()] = free
    return list(taken.values())


def _unreadable(path: Path) -> InputError:
    return InputError(
        message(
            "“{layer}” cannot be read: it is damaged, locked by a password, or in an old format. "
            "Save it again as XLSX, ODS or CSV.",
            layer=path.name,
        )
    )
