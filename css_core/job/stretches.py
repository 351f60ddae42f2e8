"""The smallest stretches of land whose totals follow from those of the zones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, random_keys, sums
from ..errors import InputError
from ..messages import items, message
from .prepared import PreparedJob


@dataclass(frozen=True)
class Stretches:
    """Within each, parts are fitted and amounts are rounded. Without overlaps they are the zones.

    Where zones are nested, a stretch is what a zone has apart from the zones inside it.
    """

    of_atom: Indices
    totals: Floats
    """Stretches x the job's fields; NaN where unknown. Only the fields asked for are sure."""
    members: sparse.csr_matrix
    """Zones x stretches."""

    @classmethod
    def of(cls, job: PreparedJob, fields: Sequence[int]) -> Stretches:
        """The stretches of some fields. Zones that cross have none, and are refused."""
        partition = job.partition
        count = partition.count
        if partition.members is None:
            pools = sparse.identity(count, format="csr")[partition.pool]
            return cls(np.arange(count), job.totals, pools)

        # Zones with no value in these fields, such as those of another year, divide nothing.
        known = np.isfinite(job.totals[:, list(fields)])
        holds = partition.members.astype(np.int64)
        keys = holds.T @ (random_keys(count) * known.any(axis=1))
        _, first, of_atom = np.unique(keys, return_index=True, return_inverse=True)
        members = sparse.diags(known.any(axis=1).astype(float)) @ partition.members[:, first]
        members = members.tocsr()
        has_mass = sums(of_atom, job.atom_mass, len(first)) > 0
        totals = np.full((len(first), job.fields), np.nan)
        for field in fields:
            totals[:, field] = _by_subtraction(members, job.totals[:, field], has_mass)
        return cls(of_atom, totals, members)

    def zones_with(self, chosen: Flags) -> Flags:
        """The zones that hold any of some stretches."""
        return np.asarray(self.members @ chosen > 0)


def _by_subtraction(members: sparse.csr_matrix, totals: Floats, has_mass: Flags) -> Floats:
    """Each stretch's total. A zone with just one open stretch gives it what the others leave."""
    zones = np.flatnonzero(np.isfinite(totals))
    rows = members[zones]
    covered = rows.T @ np.ones(len(zones)) > 0
    is_open = covered & has_mass & ~(rows.T @ (totals[zones] == 0) > 0)
    found = np.where(covered, 0.0, np.nan)
    while is_open.any():
        open_count = rows @ is_open
        sure = np.flatnonzero(open_count == 1)
        if not len(sure):
            raise InputError(
                message(
                    "Whole numbers and parts of a whole need zones that lie apart or one inside "
                    "another, but these cross or lack a value: {zones}. Use one set of "
                    "boundaries, or read the totals as separate amounts.",
                    zones=items("zone", zones[open_count > 0]),
                )
            )
        stretch = np.rint(rows[sure] @ (is_open * np.arange(len(found)))).astype(int)
        found[stretch] = totals[zones[sure]] - rows[sure] @ np.nan_to_num(found)
        is_open[stretch] = False
    return found
