"""Numbers in a field, which may hold them as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import css_core
from ...css_core.frontend import Floats, NumberColumn
from ...css_core.frontend import NotNumbersError as NotNumbersError
from ..environment import is_null


def number_column(values: Sequence[Any], decimal: str | None = None) -> NumberColumn:
    """Read a field that is meant to hold numbers. NULL, blanks and marks are unknown."""
    return css_core.read_numbers([None if is_null(value) else value for value in values], decimal)


def read_numbers(values: Sequence[Any]) -> Floats:
    """Read a field that may hold something else. Marks alone, such as c and x, are categories."""
    column = number_column(values)
    if len(set(column.marks.values())) > 1 and np.isnan(column.values).all():
        rows = list(column.marks)
        raise NotNumbersError(rows, values[rows[0]])
    return column.values
