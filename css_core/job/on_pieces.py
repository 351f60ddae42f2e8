"""The covariates as each piece has them, in sums that take a few rows at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices
from ..columns import row_blocks
from ..measure.ancillary import Ancillary
from ..products import product
from ..space.partition import Partition
from ..threads import each


@dataclass(frozen=True)
class PieceCovariates:
    """A piece has its cell's values, unless they were measured on the piece itself."""

    partition: Partition
    table: Floats
    """Cells x covariates."""
    columns: Indices
    """Their positions among the caller's covariates."""
    ancillary: Ancillary

    def rows(self, pieces: slice, gaps: Floats) -> Floats:
        """Those pieces x covariates, with each one's value for ``gaps``. It may not be a copy."""
        partition, partial = self.partition, self.ancillary.partial
        in_order = partition.one_piece_per_cell
        rows = self.table[pieces] if in_order else self.table.take(partition.piece_cell[pieces], 0)
        some = slice(*np.searchsorted(partial, [pieces.start, pieces.stop]))
        if some.stop > some.start and self.ancillary.in_partial:
            rows = rows.copy() if in_order else rows
            for column, values in enumerate(map(self.ancillary.in_partial.get, self.columns)):
                if values is not None:
                    rows[partial[some] - pieces.start, column] = values[some]
        missing = np.isnan(rows)
        return np.where(missing, gaps, rows) if missing.any() else rows

    def times(self, slopes: Floats, gaps: Floats) -> Floats:
        """Any x pieces: for each row of any x covariates, the sum of each slope times its value."""
        found = np.empty((len(slopes), len(self.partition.piece_cell)))

        def fill(pieces: slice) -> None:
            found[:, pieces] = product(slopes, self.rows(pieces, gaps).T)

        each(fill, self._blocks())
        return found

    def summed(self, group: Indices, weights: Floats, count: int, gaps: Floats) -> Floats:
        """Groups x covariates: the weighted sums over each of ``count`` groups of pieces."""
        found = np.zeros((count, len(self.columns)))
        for pieces in self._blocks():
            add_rows(found, group[pieces], weights[pieces], self.rows(pieces, gaps))
        return found

    def _blocks(self) -> list[slice]:
        return list(row_blocks(len(self.partition.piece_cell), len(self.columns)))


def add_rows(sums: Floats, group: Indices, weights: Floats, rows: Floats) -> None:
    """Add each row, times its weight, to its group's row of ``sums``."""
    first, end = int(group.min()), int(group.max()) + 1
    entries = weights, group - first, np.arange(len(group) + 1)
    sums[first:end] += sparse.csc_matrix(entries, (end - first, len(group))) @ rows
