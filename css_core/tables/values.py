"""What one value of a table holds: nothing, a number, a mark for a missing number, or words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Union

Value = Union[str, float, None]
Row = Sequence[Value]

DEGREES = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
PLANAR = (("x", "y"), ("easting", "northing"), ("xcoord", "ycoord"), ("x_coord", "y_coord"))

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u00a0\u202f\u2009\u3000'\u2019", " "),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f\0", ""),
        "\u2212": "-",
    }
)
_FLAGS = r"(?:[bcdefnprsuz]{1,2}|bep)"
_FIGURE = r"\d[\d.,]*(?: \d[\d.,]*)*"
_MARK = re.compile(
    "|".join(
        [
            r"[-‐‑–—―.…·•*:/#†‡~?_×]+|\. \.(?: \.)?|\*+ \*+|\\n",
            r"[cdfnsuwxz]|xx+|[(\[](?:[a-z]{1,2}|low|[-.*:])[)\]]",
            r"#?n[./]? ?[ad]\.?|n\.?[cps]\.?|k\. ?a\.|s\.?[do]\.?|nan|null|none",
            r"supp?\.?|suppressed|confidential|withheld|missing",
            r"no data|not (?:available|applicable)",
            rf"(?:[<>]=?|[≤≥]) ?{_FIGURE}|(?::|\.\.) ?{_FLAGS}",
        ]
    )
)
_FLAGGED = re.compile(rf"[+-]?{_FIGURE}( ?[*†‡]+| {_FLAGS}|[epr]| ?[(\[][a-z]{{1,2}}[)\]])")


def _style(decimal: str, group: str) -> re.Pattern[str]:
    whole = (
        rf"\d+|[1-9]\d{{0,2}}(?: \d{{3}})+|[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}"
    )
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?|[+-]?inf(?:inity)?"
    )


STYLES = {".": _style(".", ","), ",": _style(",", ".")}
"""What numbers look like, for each decimal separator."""


def plain(value: object) -> str:
    """A value as lower-case text, with ordinary digits, signs and spaces."""
    text = "" if value is None else str(value)
    if not text.isascii():
        text = text.translate(_FULL_WIDTH)
    return text.translate(_PLAIN).strip().lower()


def is_blank(value: Value) -> bool:
    """Whether nothing shows."""
    return value is None or (isinstance(value, str) and not value.strip())


def filled(row: Row) -> list[int]:
    """The columns in which something shows."""
    return [column for column, value in enumerate(row) if not is_blank(value)]


def value_at(row: Row, column: int) -> Value:
    """A row may end early."""
    return row[column] if column < len(row) else None


def is_number(value: Value) -> bool:
    """Whether it is a number in either style."""
    text = plain(value)
    return any(style.fullmatch(text) for style in STYLES.values())


def mark_of(text: str) -> str | None:
    """The mark in ``plain`` text that stands for a suppressed or missing number, or flags one.

    >>> [mark_of(text) for text in ("(x)", "<5", "120 p", "120", "many")]
    ['(x)', '<5', ' p', None, None]
    """
    if text[:1].isdigit() and text[-1].isdigit():
        return None
    if _MARK.fullmatch(text):
        return text
    flagged = _FLAGGED.fullmatch(text)
    return flagged[1] if flagged else None


def name_key(name: object) -> str:
    """What two spellings of a column's name have in common.

    >>> name_key("# Total_Calls ") == name_key("total calls")
    True
    """
    text = unicodedata.normalize("NFKC", plain(name)).casefold()
    return re.sub(r"[\s_]+", " ", text.lstrip("#")).strip()


def coordinate_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns named x and y, lon and lat, or the like."""
    column = {name_key(name): rank for rank, name in enumerate(names)}
    for pair in (*PLANAR, *DEGREES):
        x, y = map(name_key, pair)
        if x in column and y in column:
            return column[x], column[y]
    return None
