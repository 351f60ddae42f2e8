"""Array types, and the index arithmetic that replaces Python loops."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Union

import numpy as np

from .errors import InputError
from .messages import message

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.floating[Any]]
    Indices = NDArray[np.integer[Any]]
    """Positions, labels and counts."""
    Flags = NDArray[np.bool_]
    Numbers = Union[Floats, Indices, Flags]
    """Any of the three, for arithmetic in which a flag counts as 0 or 1."""
else:
    # numpy 1.20 has no NDArray.
    Floats = Indices = Flags = Numbers = np.ndarray

BLOCK = 1 << 16
"""Rows handled at once in a pass over the cells, so that temporaries stay in the cache."""


def blocks(count: int, size: int = BLOCK) -> Iterator[slice]:
    """Cover ``range(count)`` with slices."""
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def spread(counts: Indices) -> tuple[Indices, Indices]:
    """Give each item ``counts`` entries, and return each entry's item and rank.

    >>> [part.tolist() for part in spread(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


def sums(index: Indices, values: Numbers, count: int | np.integer[Any]) -> Floats:
    """Add up the rows of ``values``, which may have columns, into ``count`` rows by ``index``."""
    if values.ndim == 1:
        return np.bincount(index, values, count).astype(float, copy=False)
    total = np.empty((count, values.shape[1]))
    for column in range(values.shape[1]):
        total[:, column] = np.bincount(index, values[:, column], count)
    return total


def ratio(top: Numbers | float, bottom: Numbers | float, otherwise: float = 0.0) -> Floats:
    """Divide, giving ``otherwise`` where the divisor is not positive."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=bottom > 0)


def random_keys(count: int) -> Indices:
    """A fixed random 64-bit key for each item, so that a sum of keys names a set of items."""
    return np.random.default_rng(0).integers(1, 2**63, count, dtype=np.int64)


def number_pairs(first: Indices, second: Indices) -> tuple[Indices, Indices, Indices]:
    """Number the distinct pairs of two index arrays.

    Returns each entry's pair, and the two halves of each pair. Most values of ``first`` meet
    only one or two values of ``second``, and those pairs are found without a sort.
    """
    size = int(first.max(initial=0)) + 1
    pair = np.empty(len(first), np.int32)
    firsts: list[Indices] = []
    seconds: list[Indices] = []
    left: Indices | None = None
    for _ in range(2):
        partner = np.full(size, -1, second.dtype)
        # Of several partners one stays. The entries that it misses are left for the next round.
        partner[first] = second
        seen = partner >= 0
        number = (np.cumsum(seen) - 1 + sum(map(len, firsts))).astype(np.int32)
        entries = slice(None) if left is None else left
        pair[entries] = number[first]
        firsts.append(np.flatnonzero(seen))
        seconds.append(partner[seen])
        missed = np.flatnonzero(partner[first] != second)
        left = missed if left is None else left[missed]
        first, second = first[missed], second[missed]
    keys, rest = np.unique(second.astype(np.int64) * size + first, return_inverse=True)
    pair[left] = rest + sum(map(len, firsts))
    return pair, np.concatenate([*firsts, keys % size]), np.concatenate([*seconds, keys // size])


def numbers(values: ArrayLike, name: str) -> Floats:
    """Read a caller's argument as floats. None and masked entries become NaN."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(message("“{name}” must hold numbers.", name=name)) from error


def shaped(values: ArrayLike, name: str, rows: int | None, *ends: tuple[int | None, ...]) -> Floats:
    """Read floats with ``rows`` rows and one of the trailing shapes ``ends``; None fits any
    size.
    """
    array = numbers(values, name)
    wanted = [(rows, *end) for end in ends or [()]]
    if any(_fits(array.shape, shape) for shape in wanted):
        return array
    raise InputError(
        message(
            "“{name}” has the shape {found}, but must have the shape {wanted}.",
            name=name,
            found=array.shape,
            wanted=" / ".join(str(shape).replace("None", "n") for shape in wanted),
        )
    )


def _fits(found: tuple[int, ...], wanted: tuple[int | None, ...]) -> bool:
    if len(found) != len(wanted):
        return False
    return all(size in (None, own) for size, own in zip(wanted, found))


def choice(value: object, name: str, options: Iterable[object]) -> None:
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


def positive(value: ArrayLike, name: str) -> float:
    """Refuse anything but one finite number above zero."""
    number = numbers(value, name)
    if number.ndim or not 0 < number < np.inf:
        raise InputError(
            message("“{name}” is {value}, but must be a number above 0.", name=name, value=value)
        )
    return float(number)
