"""The columns of a tall table and their statistics, taken a few rows at a time. NaN is a gap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .arrays import Floats, Indices, blocks, ratio
from .products import product
from .progress import Progress, silent
from .threads import each

_VALUES = 1 << 18
_FOLD = 64
"""So many rows are laid side by side, since numpy is slow down columns that are few."""


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices of rows that fit in the cache."""
    return blocks(rows, _FOLD * max(_VALUES // _FOLD // max(columns, 1), 16))


def some_columns(
    table: Floats, columns: Sequence[int] | Indices, progress: Progress = silent
) -> Floats:
    """A copy of these columns."""
    found = np.empty((len(table), len(columns)), table.dtype)

    def fill(rows: slice) -> None:
        progress(rows.start / len(table))
        table[rows].take(columns, axis=1, out=found[rows], mode="clip")

    each(fill, row_blocks(*table.shape))
    return found


def dense(table: sparse.csr_matrix, dtype: type, progress: Progress) -> Floats:
    """A sparse table as an array."""
    # numpy gets large pages for an empty array, which fills three times as fast.
    found: Floats = np.empty(table.shape, dtype)

    def fill(rows: slice) -> None:
        progress(rows.start / len(found))
        table[rows].astype(dtype).toarray(out=found[rows])

    each(fill, blocks(len(found)))
    return found


@dataclass(frozen=True)
class ColumnSummary:
    """Each array has an entry for each column. One with no value has a mean of 0."""

    known: Floats
    """How many values it has."""
    mean: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, tables: Sequence[Floats]) -> ColumnSummary:
        """Of the rows of some tables together."""
        parts = [table[rows] for table in tables for rows in row_blocks(*table.shape)]
        known, total, low, high = np.moveaxis(np.array(each(_summed_up, parts)), 1, 0)
        with np.errstate(invalid="ignore"):
            mean = ratio(total.sum(axis=0), known.sum(axis=0))
        return cls(known.sum(axis=0), mean, low.min(axis=0), high.max(axis=0))

    @property
    def reach(self) -> Floats:
        """The farthest that a value lies from the mean."""
        return np.maximum(np.maximum(self.high - self.mean, self.mean - self.low), 0)

    def products(self, table: Floats) -> Floats:
        """Columns x columns: the summed products of the deviations, each over its ``reach``."""
        scale = ratio(1.0, self.reach)

        def of_rows(rows: slice) -> Floats:
            deviations = table[rows] - self.mean
            deviations *= scale
            if (self.known < len(table)).any():
                deviations[np.isnan(deviations)] = 0.0
            return product(deviations.T, deviations)

        return np.asarray(np.sum(each(of_rows, row_blocks(*table.shape)), axis=0))


def _summed_up(rows: Floats) -> Floats:
    """4 x columns: the count, the sum, the least and the greatest."""
    columns = rows.shape[1]
    wide = rows if len(rows) % _FOLD else rows.reshape(len(rows) // _FOLD, _FOLD * columns)

    def folded(how: np.ufunc, values: Floats, first: float) -> Floats:
        once = how.reduce(values, axis=0, initial=first, dtype=float)
        return np.asarray(how.reduce(once.reshape(len(rows) // len(wide), columns), axis=0))

    with np.errstate(invalid="ignore"):
        known, total = np.full(columns, float(len(rows))), folded(np.add, wide, 0.0)
        if np.isnan(total).any():
            gaps = np.isnan(wide)
            known -= folded(np.add, gaps, 0.0)
            total = folded(np.add, np.where(gaps, 0.0, wide), 0.0)
    return np.array([known, total, folded(np.fmin, wide, np.inf), folded(np.fmax, wide, -np.inf)])
