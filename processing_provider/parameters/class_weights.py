"""The weights that an analyst has fixed for classes. It needs no numpy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Union

from ...css_core import InputError
from ...css_core.frontend import listing, message
from ..environment import is_null
from ..run import Run

KEY = "CLASS_WEIGHTS"

Code = Union[float, str]
"""A class as its layer has it: a number, or the text of a category."""


@dataclass(frozen=True)
class _Rule:
    """One row of the matrix. Text stands for the class with that code or that name."""

    first: Code
    last: Code
    weight: float

    def holds(self, code: Code, name: str) -> bool:
        if isinstance(self.first, str) or isinstance(self.last, str):
            return str(self.first).casefold() in (str(code).casefold(), name.casefold())
        return not isinstance(code, str) and self.first <= code <= self.last

    def __str__(self) -> str:
        ends = dict.fromkeys(shown(own) for own in (self.first, self.last))
        return "\u2013".join(ends)


class ClassWeights:
    """Rows of from, to and weight. Both ends are included."""

    def __init__(self, run: Run) -> None:
        self._run = run
        cells = [] if run.raw(KEY) is None else _cells(run)
        if len(cells) % 3:
            raise self._misread(listing(cells[len(cells) // 3 * 3 :]))
        rows = [cells[at : at + 3] for at in range(0, len(cells), 3)]
        self._rules = [self._rule(*row) for row in rows if any(own != "" for own in row)]
        self._used: set[_Rule] = set()

    def __bool__(self) -> bool:
        return bool(self._rules)

    def of(self, codes: Sequence[Code], names: Sequence[str]) -> list[float]:
        """The weight of each class of a layer; NaN for one that is to be learnt."""
        weights = []
        for code, name in zip(codes, names):
            rules = [rule for rule in self._rules if rule.holds(code, name)]
            if len({rule.weight for rule in rules}) > 1:
                raise InputError(
                    message(
                        "“{name}” gives class {code} more than one weight. Both ends of each row "
                        "are included.",
                        name=self._run.label(KEY),
                        code=shown(code),
                    )
                )
            self._used.update(rules)
            weights.append(rules[0].weight if rules else math.nan)
        return weights

    def warn_of_unused(self) -> None:
        """Name the rows that matched no class of any layer."""
        unused = [rule for rule in self._rules if rule not in self._used]
        if unused:
            self._run.warn(
                message(
                    "“{name}” lists classes that are not in the area: {rows}.",
                    name=self._run.label(KEY),
                    rows=listing(unused),
                )
            )

    def _rule(self, first: Code, last: Code, weight: Code) -> _Rule:
        first, last = (first if first != "" else last), (last if last != "" else first)
        if isinstance(first, str) or isinstance(last, str):
            in_order = first == last != ""
        else:
            in_order = first <= last
        if isinstance(weight, str) or not 0 <= weight < math.inf or not in_order:
            raise self._misread(listing([shown(own) for own in (first, last, weight)]))
        return _Rule(first, last, weight)

    def _misread(self, row: str) -> InputError:
        return InputError(
            message(
                "Each row of “{name}” needs a first class, a last class that is no lower, and a "
                "weight of 0 or more. This one is: {row}.",
                name=self._run.label(KEY),
                row=row,
            )
        )


def code_of(value: Any) -> Code:
    """A number if the value reads as one, and otherwise its text, which is empty for NULL."""
    text = "" if is_null(value) else str(value).strip()
    try:
        number = float(text)
    except ValueError:
        return text
    return "" if math.isnan(number) else number


def shown(code: Code) -> str:
    """A code as people write it."""
    return code if isinstance(code, str) else f"{code:.15g}"


def _cells(run: Run) -> list[Code]:
    given = run.raw(KEY)
    rows = given if isinstance(given, (list, tuple)) else [given]
    if len(rows) == 1 and isinstance(rows[0], str):
        rows = rows[0].split(",")
    flat = [own for row in rows for own in (row if isinstance(row, (list, tuple)) else [row])]
    cells = [code_of(own) for own in flat]
    return cells if any(own != "" for own in cells) else []
