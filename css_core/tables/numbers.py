"""Numbers in text, as CSV files and spreadsheet joins give them. Each column is decided as a
whole.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..messages import Message, listing, message
from .values import STYLES, mark_of, plain

_MOST_MARKS_SHOWN = 20
_TO_PYTHON = {
    ".": str.maketrans({",": "", " ": ""}),
    ",": str.maketrans({".": "", " ": "", ",": "."}),
}


class NotNumbersError(InputError):
    """Some rows cannot be read, or (if ``ambiguous``) can be read in two ways."""

    def __init__(self, rows: Sequence[int], value: object, ambiguous: bool = False) -> None:
        self.rows, self.value, self.ambiguous = rows, str(value)[:60], ambiguous
        super().__init__(self.at(message("Position(s) {rows}", rows=listing(rows))))

    def at(self, place: Message) -> Message:
        """The message, for a caller that knows where the rows are."""
        if self.ambiguous:
            return message(
                "{place}: “{value}” is ambiguous, since its separator could mark "
                "thousands or decimals. Remove the thousands separators, or convert the "
                "field to numbers.",
                place=place,
                value=self.value,
            )
        return message(
            "{place}: “{value}” is not a number, or not in the style of the other rows. "
            "Correct it, or make it NULL if it is unknown.",
            place=place,
            value=self.value,
        )


@dataclass(frozen=True)
class NumberColumn:
    """A column that has been read."""

    values: Floats
    """One for each row; NaN for a blank or a mark. A flagged number, such as 120 p, is kept."""
    marks: dict[int, str]
    """The rows that hold a mark or a flag, with their text."""

    @property
    def warnings(self) -> list[Message]:
        """One that lists the marks, and one the flags, if there are any."""
        return marks_warning(list(self.marks.values()))


def read_numbers(values: Iterable[object], decimal: str | None = None) -> NumberColumn:
    """Read a column in the one style that fits all its rows. Blanks are unknown, and so are the
    marks of statistical offices; other text is refused.

    A column with only values like ``1,234`` is refused too, unless ``decimal`` is "." or ",".

    >>> column = read_numbers([" 1 234 ", "1.234,5", "12,5", "", "<5"])
    >>> column.values.tolist(), column.marks
    ([1234.0, 1234.5, 12.5, nan, nan], {4: '<5'})
    """
    if decimal is not None and decimal not in STYLES:
        raise InputError(message("The decimal separator must be a point or a comma."))
    given = list(values)
    numbers = np.full(len(given), np.nan)
    texts: dict[int, str] = {}
    marks: dict[int, str] = {}
    for row, value in enumerate(given):
        if isinstance(value, (float, Real)):
            numbers[row] = value
        elif text := plain(value):
            mark = mark_of(text)
            if mark is not None:
                marks[row] = str(value).strip()
            if mark != text:
                texts[row] = text.removesuffix(mark or "")
    numbers[list(texts)] = _read_texts(texts, [decimal] if decimal else list(STYLES), given)
    return NumberColumn(numbers, marks)


def marks_warning(marks: Sequence[str]) -> list[Message]:
    """One warning for all the marks, and one for all the flags."""
    flagged = [text for text in marks if mark_of(plain(text)) != plain(text)]
    bare = [text for text in marks if mark_of(plain(text)) == plain(text)]
    warnings = []
    if bare:
        warnings.append(
            message(
                "{count} value(s) are marked as suppressed or missing, and count as unknown: "
                "{marks}. Write 0 where a mark means none.",
                count=len(bare),
                marks=_examples(bare),
            )
        )
    if flagged:
        warnings.append(
            message(
                "{count} value(s) carry a flag, as provisional figures do, and are used as they "
                "are: {marks}.",
                count=len(flagged),
                marks=_examples(flagged),
            )
        )
    return warnings


def _examples(marks: Sequence[str]) -> str:
    """Each kind once. A flag is shown with its first number."""
    examples: dict[str | None, str] = {}
    for text in marks:
        examples.setdefault(mark_of(plain(text)), text)
    return ", ".join(f"“{text}”" for text in list(examples.values())[:_MOST_MARKS_SHOWN])


def _read_texts(texts: dict[int, str], decimals: list[str], given: list[object]) -> Floats:
    misfits = {
        decimal: [row for row, text in texts.items() if not STYLES[decimal].fullmatch(text)]
        for decimal in decimals
    }
    readings = [
        np.array([float(text.translate(_TO_PYTHON[decimal])) for text in texts.values()])
        for decimal in decimals
        if not misfits[decimal]
    ]
    if not readings:
        rows = min(misfits.values(), key=len)
        raise NotNumbersError(rows, given[rows[0]])
    differing = readings[0] != readings[-1]
    if differing.any():
        rows = np.array(list(texts))[differing].tolist()
        raise NotNumbersError(rows, given[rows[0]], ambiguous=True)
    return readings[0]
