"""What a map holds in each class of land or of features."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, ratio
from ..measure.classes import ClassExtents
from .prepared import PreparedJob


@dataclass(frozen=True)
class ClassTotals:
    """Each array has a row for each class, and a last one for the land that is in none."""

    extent: Floats
    """Classes x fields: the count, or the length or area in map units, that has an estimate."""
    amount: Floats
    """Classes x fields. For rates and means, it is the mean times the extent."""

    def __add__(self, other: ClassTotals) -> ClassTotals:
        return ClassTotals(self.extent + other.extent, self.amount + other.amount)


def class_totals(
    job: PreparedJob, amounts: Floats, counted: Flags | None = None
) -> tuple[ClassTotals, ...]:
    """Total pieces x fields by each layer of classes, on all pieces or on the ``counted`` ones."""
    known = np.isfinite(amounts) if counted is None else np.isfinite(amounts) & counted[:, None]
    amounts = np.where(known, amounts, 0.0)
    return tuple(_of_layer(job, found, amounts, known) for found in job.ancillary.classes)


def _of_layer(job: PreparedJob, found: ClassExtents, amounts: Floats, known: Flags) -> ClassTotals:
    extents = found.on_the_ground(job.partition)
    if job.baseline is not None:
        means = ratio(amounts, job.mass[:, None]) + job.baseline
        return _of_means(extents, means, known & (job.mass > 0)[:, None])
    atom = job.partition.piece_atom
    by_class = np.column_stack([found.amounts(own, atom) for own in np.maximum(amounts, 0).T])
    if job.lift is not None:
        by_class -= np.column_stack([found.amounts(own, atom) for own in np.maximum(-amounts, 0).T])
    return ClassTotals(extent=extents.T @ (known * 1.0), amount=by_class)


def _of_means(extents: sparse.csr_matrix, means: Floats, known: Flags) -> ClassTotals:
    return ClassTotals(extent=extents.T @ (known * 1.0), amount=extents.T @ (known * means))
