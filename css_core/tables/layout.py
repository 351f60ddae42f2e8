"""Which rows of a sheet are its header and its data, and which are titles, comments and notes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high

from .values import (
    DEGREES,
    PLANAR,
    Row,
    Value,
    filled,
    is_blank,
    is_number,
    mark_of,
    name_key,
    plain,
    value_at,
)

_SAMPLE_ROWS = 200
_MOST_HEADER_ROWS = 3
_COORDINATES = {name_key(name) for pair in (*PLANAR, *DEGREES) for name in pair}
_YEAR = re.compile(r"(?:18|19|20|21)\d\d")
_NOTE = re.compile(
    r"(?:sources?|notes?|footnotes?|quellen?|fuentes?|fonte|bron|notas?|(?:last )?updated?) ?:"
    r"|©|copyright |\*+ |# |```"
)
_WKT = re.compile(r"[a-z]+ ?[zm]* ?\(+ ?-?\d")


@dataclass(frozen=True)
class Layout:
    """Positions in a sheet's rows. Empty rows are in none of the lists."""

    header: int | None
    """The row that names the columns."""
    second_header: int | None
    """A row next to it, with groups, parts or units."""
    body: list[int]
    asides: list[int]
    """All that is not data, the header too."""


def find_layout(rows: Sequence[Row], wanted: Sequence[str]) -> Layout:
    """Tell the data by its numbers. The header is the row above that has the most of the
    ``wanted`` names, or else the most names over the columns of numbers.

    >>> rows = [["Report"], [], ["name", "x", "y"], ["", "m", "m"], ["A", "1", "2"], ["Source: us"]]
    >>> find_layout(rows, [])
    Layout(header=2, second_header=3, body=[4], asides=[0, 2, 3, 5])
    """
    used = [rank for rank, row in enumerate(rows) if not all(map(is_blank, row))]
    if not used:
        return Layout(None, None, [], [])
    sample = _Sample([rows[rank] for rank in used[:_SAMPLE_ROWS]])
    found = sample.header(wanted)
    header, second, start = None, None, 0
    if found is not None:
        header, start = used[found], sample.after_header(found)
        if start > found + 1:
            second = used[found + 1]
        elif header > 0 and filled(rows[header - 1]) and _has_groups(rows[header - 1]):
            second = header - 1
    names = None if header is None else rows[header]
    body = [rank for rank in used[start:] if rows[rank] != names and not _is_comment(rows[rank])]
    del body[_notes_start(rows, body, sample.numeric) :]
    return Layout(header, second, body, sorted(set(used) - set(body)))


class _Sample:
    """The first rows that are not empty."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        counts = [len(filled(row)) for row in rows]
        with_numbers = [count for count, row in zip(counts, rows) if any(map(is_number, row))]
        usual = median_high([count for count in with_numbers if count > 2] or [max(counts)])
        self._wide = [rank for rank, count in enumerate(counts) if 2 * count > usual]
        self._plain = [rank for rank in self._wide if not _has_hash(rows[rank])]
        columns = range(max(map(len, rows)))
        self.numeric = [column for column in columns if self._is_numeric(column)]

    def header(self, wanted: Sequence[str]) -> int | None:
        """The row of names, if there is one."""
        asked = set(map(name_key, wanted))

        def known(rank: int) -> int:
            return len((asked | _COORDINATES) & set(map(name_key, self._rows[rank])))

        def merit(rank: int) -> tuple[int, int, int]:
            row = self._rows[rank]
            return known(rank), len(set(self._labels(row))), len(set(row) - {"", None})

        data = [rank for rank in self._plain if self._is_data(rank)]
        if not data:
            return max(self._wide, key=known)
        named = [rank for rank in range(data[0] + 1) if known(rank) > 1]
        first_data = next((rank for rank in data if rank not in named), data[0])
        above = [rank for rank in range(first_data) if self._could_be_names(rank)]
        # Details of an export can look like data, and come before the names.
        later = (rank for rank in self._wide if rank not in data and known(rank) > 1)
        return max(sorted({*named, *above}), key=merit, default=next(later, None))

    def after_header(self, header: int) -> int:
        """The first row below the header and its units or parts."""
        rank = header + 1
        while rank < min(header + _MOST_HEADER_ROWS, len(self._rows) - 1):
            row = self._rows[rank]
            nameless = set(filled(row)) <= set(self.numeric)
            partial = len(filled(row)) < len(filled(self._rows[rank + 1]))
            if numbers := self._numbers(row):
                continues = nameless and partial and len(numbers) > 1 and self._has_years(rank)
            else:
                continues = nameless or any(map(_is_word, self._labels(row)))
            if not continues or _has_hash(row):
                break
            rank += 1
        return rank

    def _is_numeric(self, column: int) -> bool:
        values = [value_at(self._rows[rank], column) for rank in self._plain]
        numbers = sum(map(is_number, values))
        return numbers > 0 and numbers + _MOST_HEADER_ROWS > sum(map(_is_word, values))

    def _numbers(self, row: Row) -> list[str]:
        """A row's numbers, in the columns of numbers."""
        values = (value_at(row, column) for column in self.numeric)
        return [plain(value) for value in values if is_number(value)]

    def _labels(self, row: Row) -> list[str]:
        """What else it has there."""
        values = (value_at(row, column) for column in self.numeric)
        return [plain(value) for value in values if not is_blank(value) and not is_number(value)]

    def _has_years(self, rank: int) -> bool:
        """Whether a row's numbers are all years, and those of the next row are not."""
        pair = map(self._numbers, self._rows[rank : rank + 2])
        years = [bool(numbers) and all(map(_YEAR.fullmatch, numbers)) for numbers in pair]
        return years == [True, False]

    def _is_data(self, rank: int) -> bool:
        row = self._rows[rank]
        numbers, labels = self._numbers(row), self._labels(row)
        if any(map(_is_word, labels)) or self._has_years(rank):
            return False
        return bool(numbers) and 2 * len(numbers + labels) > len(self.numeric)

    def _could_be_names(self, rank: int) -> bool:
        row = self._rows[rank]
        labels = self._labels(row)
        if not any(map(_is_word, labels)):
            return rank in self._wide and self._has_years(rank)
        return len(labels) > 1 or not self._numbers(row) or self._has_years(rank)


def _is_word(value: Value) -> bool:
    return not is_blank(value) and not is_number(value) and mark_of(plain(value)) is None


def _has_hash(row: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith("#")


def _has_groups(row: Row) -> bool:
    """A title starts in the first column, and is alone."""
    return filled(row) != [0] and not _has_hash(row)


def _is_comment(row: Row) -> bool:
    """A station may be called #7, so a row with numbers is none. Nor is a spreadsheet's error."""
    if not _has_hash(row) or re.match(r"#[A-Z/0]+[!?]|#N/A", str(row[0])):
        return False
    return not any(map(is_number, row))


def _notes_start(rows: Sequence[Row], body: list[int], numeric: list[int]) -> int:
    """Where in the body the footnotes begin."""
    start = len(body)
    while start > 1 and _could_be_note(rows[body[start - 1]], numeric):
        start -= 1
    for place in range(start, len(body)):
        row = rows[body[place]]
        first = filled(row)[0]
        text = plain(row[first])
        set_apart = body[place] > body[place - 1] + 1
        is_prose = ":" in text or len(text.split()) > 2 or _NOTE.match(text)
        if set_apart or is_prose or first in numeric:
            return place
    return len(body)


def _could_be_note(row: Row, numeric: list[int]) -> bool:
    """One text, which its commas may have split."""
    columns = filled(row)
    if any(_WKT.match(plain(value)) for value in row):
        return False
    numbers = sum(map(is_number, row))
    if columns[-1] - columns[0] >= len(columns):
        return False
    if _NOTE.match(plain(row[columns[0]])):
        return numbers <= 1
    in_numeric = [row[column] for column in columns if column in numeric]
    if numbers or (not numeric and len(columns) > 1):
        return False
    return len(columns) == 1 or not in_numeric or any(map(_is_word, in_numeric))
