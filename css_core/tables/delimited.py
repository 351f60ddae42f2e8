"""The rows of delimited text."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice

from ..errors import InputError
from ..messages import message
from .values import filled, is_number

_SEPARATORS = ",\t;|"
_HINT = re.compile(r'"?sep=(.)', re.IGNORECASE)
_SAMPLE_LINES = 200
_END = "\x1a"


def split_rows(text: str, name: str) -> list[list[str]]:
    """Every row, empty ones too. NULs, which fixed-width exports leave, are dropped."""
    text = text.replace("\0", "").replace(_END, "")
    # An outline in WKT can be longer than the default limit.
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text) + 3, 2**31 - 1)))
    hint = _HINT.match(text)
    separator = hint[1] if hint and hint[1] not in '"\r' else _separator(text)
    lines = io.StringIO(f"{text}\n{_END}", newline=None)
    rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    if rows.pop() != [_END]:
        raise InputError(
            message(
                "In “{layer}”, row {row} opens a quotation mark that is never closed.",
                layer=name,
                row=len(rows) + 1,
            )
        )
    return rows


def _separator(text: str) -> str:
    """The one that splits the most lines alike. Spaces are a last resort."""
    said = (line for line in io.StringIO(text, newline=None) if line.strip())
    lines = list(islice(said, _SAMPLE_LINES))
    lines = [line for line in lines if not line.startswith("# ")] or lines
    merits = {separator: _merit(lines, separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    splits_most = 2 * merits[best][1] > len(lines)
    return best if splits_most or merits[best] >= _merit(lines, " ") else " "


def _merit(lines: list[str], separator: str) -> tuple[bool, int, int]:
    """Whether rows of the commonest length hold numbers; how many rows; and how many numbers."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows = [row for row in reader if len(row) > 1 and filled(row)]
    if not rows:
        return False, 0, 0
    lengths = Counter(map(len, rows))
    length = max(lengths, key=lambda own: (lengths[own], own))
    numbers = sum(is_number(value) for row in rows if len(row) == length for value in row[:50])
    return numbers > 0, lengths[length], numbers
