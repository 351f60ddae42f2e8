"""A row of grand totals, at the foot of a table or at its head."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import Message, message
from .numbers import NotNumbersError, read_numbers
from .values import Row, is_number, plain, value_at

_LABEL = re.compile(
    r"(?:(?:grand|overall|gran) )?(?:totals?|totale[sn]?|totaal|totalt|totaux|sum|suma|summ[ae]"
    r"|soma|somm[ae]|gesamt\w*|insgesamt|zusammen|ensemble|razem|ogółem|celkem|összesen|yhteensä"
    r"|i alt|toplam|jumlah|итого|всего|σύνολο|المجموع)\b.*"
    r"|all(?: \w+s)?|合計|合计|総計|总计|總計|総数|計|합계|총계"
)
_ROUNDING = 1e-4


@dataclass(frozen=True)
class TotalRow:
    """A row that is no station."""

    row: int
    certain: bool
    """Whether its label, its sums and its lack of a position all say so."""

    def explained(self, table: str, number: object) -> Message:
        """A note if it is certain, and otherwise a warning. ``number`` is what to call the row."""
        if self.certain:
            return message(
                "In “{layer}”, entry {number} holds the grand totals, and was left out.",
                layer=table,
                number=number,
            )
        return message(
            "In “{layer}”, entry {number} looks like a row of grand totals, and was left out. If "
            "it is a station, give it a position and a name of its own.",
            layer=table,
            number=number,
        )


def find_total_row(rows: Sequence[Row], placed: Callable[[int], bool | None]) -> TotalRow | None:
    """``placed`` says whether a row has a position, or None if that is no evidence.

    It takes two of three signs: a label such as Total, sums that match, and no position.

    >>> find_total_row([["A", "1"], ["B", "2"], ["Total", "3"]], lambda row: None)
    TotalRow(row=2, certain=True)
    """
    for row in (len(rows) - 1, 0) if len(rows) > 1 else ():
        position = placed(row)
        # A label that the next row has too is a category, such as both sexes.
        labelled = bool(_labels(rows[row]) - _labels(rows[row - 1 if row else 1]))
        if not labelled and (position is not False or row == 0 or len(rows) < 3):
            continue
        sums = _match_sums(rows, row)
        all_match = bool(sums) and all(sums)
        if labelled and not position:
            return TotalRow(row, certain=any(sums))
        if labelled and any(sums) and len(rows) > 2:
            return TotalRow(row, certain=all_match)
        if not labelled and all_match:
            return TotalRow(row, certain=False)
    return None


def _labels(row: Row) -> set[tuple[int, str]]:
    texts = (plain(value).lstrip("*( ") for value in row)
    return {(column, text) for column, text in enumerate(texts) if _LABEL.fullmatch(text)}


def _match_sums(rows: Sequence[Row], row: int) -> list[bool]:
    """For each number in a row but 0, whether it is the sum of its column's other numbers."""
    matches = []
    for column, value in enumerate(rows[row]):
        if not is_number(value):
            continue
        try:
            numbers = read_numbers([value_at(own, column) for own in rows]).values
        except NotNumbersError:
            continue
        others = float(np.nansum(np.delete(numbers, row)))
        if numbers[row] or others:
            matches.append(math.isclose(numbers[row], others, rel_tol=_ROUNDING))
    return matches
