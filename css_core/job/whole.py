"""A job's amounts as whole numbers, on its cells or on any other places."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, number_pairs, sums
from ..progress import Progress, span
from ..quantities.curve import hilbert_positions
from ..quantities.rounding import rounded
from .prepared import PreparedJob
from .stretches import Stretches


def whole_pieces(job: PreparedJob, amounts: Floats, progress: Progress) -> Floats:
    """Round pieces x fields, so that each cell is within one of its estimate. NaN stays NaN."""
    partition = job.partition
    entries = _Entries(
        atom=partition.piece_atom, place=partition.piece_cell, along=_along_curve(job)
    )
    found = np.empty_like(amounts)
    for fields, step in _rounded_together(job, progress):
        found[:, fields] = entries.rounded(job, fields, amounts[:, fields], step)
    return found


def whole_places(
    job: PreparedJob, amounts: Floats, shares: sparse.csr_matrix, progress: Progress
) -> Floats:
    """Places x fields: pieces x fields, totalled on targets or pixels and rounded there.

    ``shares`` is places x pieces. What is unknown counts as 0.
    """
    found = np.zeros((shares.shape[0], job.fields))
    links = shares.tocoo()
    if not links.nnz:
        return found
    entry, place, atom = number_pairs(links.row, job.partition.piece_atom[links.col])
    along = np.empty(len(place), np.int64)
    along[entry] = _along_curve(job)[links.col]
    entries = _Entries(atom=atom, place=place, along=along)
    gather = sparse.csr_matrix((links.data, (entry, links.col)), (len(place), len(amounts)))
    for fields, step in _rounded_together(job, progress):
        own = amounts[:, fields]
        values = gather @ np.nan_to_num(own)
        values[gather @ np.isfinite(own).astype(float) == 0] = np.nan
        whole = np.nan_to_num(entries.rounded(job, fields, values, step))
        found[:, fields] = sums(place, whole, len(found))
    return found


@dataclass(frozen=True)
class _Entries:
    """Each is what one atom has in one place."""

    atom: Indices
    place: Indices
    along: Indices

    def rounded(
        self, job: PreparedJob, fields: list[int], values: Floats, progress: Progress
    ) -> Floats:
        """Round entries x fields: one field, or some parts and then their total."""
        blank = np.isnan(values)
        table = np.nan_to_num(values)
        # The total's column holds the remainder while they are rounded.
        table[:, -1] = np.where(blank[:, -1], 0.0, table[:, -1] - table[:, :-1].sum(axis=1))
        if len(fields) > 1:
            table[:, -1] = np.maximum(table[:, -1], 0.0)
        whole = rounded(
            table,
            zone=Stretches.of(job, fields).of_atom[self.atom],
            # Parts that have no total do not count towards that of their place.
            place=2 * self.place.astype(np.int64) + blank[:, -1],
            along=self.along,
            seed=job.rules.seed or 0,
            progress=progress,
        )
        whole[:, -1] = whole.sum(axis=1)
        return np.where(blank, np.nan, whole)


def _rounded_together(job: PreparedJob, progress: Progress) -> Iterator[tuple[list[int], Progress]]:
    """Each family with its total last, and each other field alone, with its progress."""
    families = [[*family.parts.tolist(), family.total] for family in job.rules.families]
    taken = {field for family in families for field in family}
    groups = families + [[field] for field in range(job.fields) if field not in taken]
    for rank, fields in enumerate(groups):
        yield fields, span(progress, rank / len(groups), (rank + 1) / len(groups))


def _along_curve(job: PreparedJob) -> Indices:
    """The position of each piece's cell on a space-filling curve."""
    cells = job.partition.cells
    return hilbert_positions(cells.centres, cells.raster.cell_size)[job.partition.piece_cell]
