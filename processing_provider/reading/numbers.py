"""Numbers in text, as CSV files and spreadsheet joins give them. Each column is decided as a
whole.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...css_core.frontend import Floats
from ..environment import is_null

BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\u2013", "\u2014", "\\n"})
_SPACES = str.maketrans(
    {
        "\u00a0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "'": " ",
        "\u2019": " ",
        "\u2212": "-",
        "\ufeff": "",
    }
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = (
        rf"\d+|[1-9]\d{{0,2}}(?: \d{{3}})+|[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}"
    )
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?|[+-]?inf(?:inity)?"
    )


_STYLES = [
    (_pattern(decimal, group), str.maketrans({group: "", " ": "", decimal: "."}))
    for decimal, group in (".,", ",.")
]


class NotNumbersError(ValueError):
    """Some rows cannot be read, or (if ``ambiguous``) can be read in two ways."""

    def __init__(self, rows: Sequence[int], ambiguous: bool = False) -> None:
        super().__init__()
        self.rows, self.ambiguous = rows, ambiguous


def read_numbers(values: Sequence[Any]) -> Floats:
    """Read a column as floats, with NaN for NULL and blanks.

    >>> read_numbers([" 1 234 ", "1.234,5", "12,5", ""]).tolist()
    [1234.0, 1234.5, 12.5, nan]
    """
    numbers = np.full(len(values), np.nan)
    text: dict[int, str] = {}
    for row, value in enumerate(values):
        if isinstance(value, (int, float)):
            numbers[row] = value
        elif not is_null(value):
            cleaned = str(value).translate(_SPACES).strip().lower()
            if cleaned not in BLANKS:
                text[row] = cleaned
    numbers[list(text)] = _read_text(text)
    return numbers


def _read_text(text: dict[int, str]) -> Floats:
    """Read some rows in the one style that fits them all."""
    misfits = [
        [row for row, value in text.items() if not pattern.fullmatch(value)]
        for pattern, _ in _STYLES
    ]
    readings = [
        np.array([float(value.translate(table)) for value in text.values()])
        for (_, table), rows in zip(_STYLES, misfits)
        if not rows
    ]
    if not readings:
        raise NotNumbersError(min(misfits, key=len))
    differing = readings[0] != readings[-1]
    if differing.any():
        raise NotNumbersError(np.array(list(text))[differing].tolist(), ambiguous=True)
    return readings[0]
