"""Array types, and the index arithmetic that replaces Python loops."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .messages import message

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.floating[Any]]
    Indices = NDArray[np.integer[Any]]
    """Positions, labels and counts."""
    Flags = NDArray[np.bool_]
    Array = NDArray[Any]
else:
    # numpy 1.20 has no NDArray.
    Floats = Indices = Flags = Array = np.ndarray

BLOCK = 1 << 16
"""Rows handled at once in a pass over the cells, so that temporaries stay in the cache."""


def blocks(count: int, size: int = BLOCK) -> Iterator[slice]:
    """Cover ``range(count)`` with slices."""
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def spread(counts: Array) -> tuple[Array, Array]:
    """Give each item ``counts`` entries, and return each entry's item and rank.

    >>> [part.tolist() for part in spread(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


def sums(index: Array, values: Array, count: int) -> Array:
    """Add up the rows of ``values``, which may have columns, by ``index``."""
    if values.ndim == 1:
        return np.bincount(index, values, count).astype(float, copy=False)
    total = np.empty((count, values.shape[1]))
    for column in range(values.shape[1]):
        total[:, column] = np.bincount(index, values[:, column], count)
    return total


def ratio(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    """Divide, giving ``otherwise`` where the divisor is not positive."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=bottom > 0)


def number_pairs(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Number the distinct pairs of two index arrays.

    Returns each entry's pair, and the two halves of each pair. Most values of ``first`` meet
    only one or two values of ``second``, and those pairs are found without a sort.
    """
    size = int(first.max(initial=0)) + 1
    pair = np.empty(len(first), np.int32)
    firsts: list[Array] = []
    seconds: list[Array] = []
    left: Array | None = None
    for _ in range(2):
        partner = np.full(size, -1, second.dtype)
        partner[first] = second
        seen = partner >= 0
        number = (np.cumsum(seen) - 1 + sum(map(len, firsts))).astype(np.int32)
        pair[slice(None) if left is None else left] = number[first]
        firsts.append(np.flatnonzero(seen))
        seconds.append(partner[seen])
        missed = np.flatnonzero(partner[first] != second)
        left = missed if left is None else left[missed]
        first, second = first[missed], second[missed]
    keys, rest = np.unique(second.astype(np.int64) * size + first, return_inverse=True)
    pair[left] = rest + sum(map(len, firsts))
    return pair, np.concatenate([*firsts, keys % size]), np.concatenate([*seconds, keys // size])


def numbers(values: Any, name: str) -> Array:
    """Read a caller's argument as floats. None and masked entries become NaN."""
    try:
        if np.ma.isMaskedArray(values):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(message("“{name}” must hold numbers.", name=name)) from error


def shaped(values: Any, name: str, rows: int | None, *ends: tuple[int | None, ...]) -> Array:
    """Read floats with ``rows`` rows and one of the trailing shapes ``ends``; None fits any
    size.
    """
    array = numbers(values, name)
    wanted = [(rows, *end) for end in ends or [()]]
    for shape in wanted:
        if len(shape) == array.ndim and all(
            size in (None, found) for size, found in zip(shape, array.shape)
        ):
            return array
    raise InputError(
        message(
            "“{name}” has the shape {found}, but must have the shape {wanted}.",
            name=name,
            found=array.shape,
            wanted=" / ".join(str(shape).replace("None", "n") for shape in wanted),
        )
    )


def choice(value: Any, name: str, options: Any) -> None:
    """Refuse a value that is not one of ``options``."""
    if value not in list(options):
        raise InputError(
            message(
                "“{name}” is {value}, but must be one of: {options}.",
                name=name,
                value=repr(value),
                options=", ".join(map(str, options)),
            )
        )


def positive(value: Any, name: str) -> float:
    """Refuse anything but one finite number above zero."""
    number = numbers(value, name)
    if number.ndim or not 0 < number < np.inf:
        raise InputError(
            message("“{name}” is {value}, but must be a number above 0.", name=name, value=value)
        )
    return float(number)
