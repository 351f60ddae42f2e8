"""A table from a file, for programs."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..messages import Message, listing, message
from .numbers import NotNumbersError, NumberColumn, marks_warning, read_numbers
from .sheet import Sheet, read_sheet
from .totals import find_total_row
from .values import Value, coordinate_columns, is_number, value_at


class Table:
    """The data of a file, from ``read_table``."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._rows = [sheet.rows[rank] for rank in sheet.layout.body]
        self._marks: dict[int | None, list[str]] = {}
        self._doubts: list[Message] = []
        self.names = list(sheet.names)
        """The names of the columns."""
        self.row_numbers = [rank + 1 for rank in sheet.layout.body]
        """Where each row of data is in the file, counted from 1."""
        self.notes = [*sheet.encoding_notes(), *sheet.notes()]
        """What was left out or guessed."""
        self._drop_total_row()

    @property
    def warnings(self) -> list[Message]:
        """A doubtful row of totals, and the marks in the columns read as numbers so far."""
        marks = [text for column in self._marks.values() for text in column]
        return [*self._doubts, *marks_warning(marks)]

    def column(self, name: str) -> list[Value]:
        """The values of a column as the file has them: text, a workbook's numbers, or None."""
        column = self._sheet.column_of(name)
        if column is None:
            raise InputError(
                message(
                    "“{layer}” has no column {missing}. Its columns are: {names}.",
                    layer=self._sheet.name,
                    missing=name,
                    names=listing(self.names),
                )
            )
        return [value_at(row, column) for row in self._rows]

    def numbers(self, names: str | Sequence[str], decimal: str | None = None) -> Floats:
        """One column as (rows,), or a list of them as (rows, columns). See ``read_numbers``."""
        if isinstance(names, str):
            return self._read(names, decimal).values
        return np.column_stack([self._read(name, decimal).values for name in names])

    def _read(self, name: str, decimal: str | None) -> NumberColumn:
        try:
            column = read_numbers(self.column(name), decimal)
        except NotNumbersError as error:
            place = message(
                "“{layer}”, column “{field}”, row(s) {rows}",
                layer=self._sheet.name,
                field=name,
                rows=listing([self.row_numbers[row] for row in error.rows]),
            )
            raise InputError(error.at(place)) from error
        self._marks[self._sheet.column_of(name)] = list(column.marks.values())
        return column

    def _drop_total_row(self) -> None:
        position = coordinate_columns(self.names)

        def placed(row: int) -> bool | None:
            if position is None:
                return None
            return all(is_number(value_at(self._rows[row], column)) for column in position)

        total = find_total_row(self._rows, placed)
        if total is not None:
            del self._rows[total.row]
            said = total.explained(self._sheet.name, self.row_numbers.pop(total.row))
            (self.notes if total.certain else self._doubts).append(said)


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read delimited text, XLSX or ODS, without its titles, comments, footnotes and grand totals.

    ``columns`` are names that you expect, which help to find the header, the code page and the
    sheet. ``encoding`` is for text that is not Unicode.
    """
    found = read_sheet(Path(path), list(columns), sheet, encoding)
    found.check_rows()
    if not found.layout.body:
        raise InputError(message("“{layer}” has no rows of data.", layer=found.name))
    return Table(found)
