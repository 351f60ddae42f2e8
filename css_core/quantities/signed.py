"""Signed totals: each density is lifted clear of zero for the solve, and lowered after it."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from ..arrays import Floats, ratio

_CLEARANCE = 2.0
"""The lowest zone is lifted this many times the range of densities above zero."""
_SLIVER = 1e-3


def lift_of(densities: Floats, shared: Floats | None = None) -> Floats:
    """What to add to each field of zones x fields, so that no map of it comes near zero.

    A lift that is ``shared`` with other tiles is kept if it leaves a quarter of that clearance.

    >>> lift_of(np.array([[-1.0], [3.0]])).tolist()
    [9.0]
    """
    low = np.fmin.reduce(densities, axis=0, initial=0.0)
    span = np.fmax.reduce(densities, axis=0, initial=0.0) - low
    if shared is None:
        return np.asarray(_CLEARANCE * span - low)
    return np.asarray(np.maximum(shared, _CLEARANCE / 4 * span - low))


def overlap_densities(members: sparse.csr_matrix, totals: Floats, mass: Floats) -> Floats:
    """Atoms x fields: the least densities that give overlapping zones their totals.

    They can lie far beyond the zones' own, as around a town that gains what its district loses.
    ``members`` is zones x atoms. Slivers, which could explain any contradiction, get 0.
    """
    zone_mass = members @ mass
    root = np.sqrt(mass * (mass * (members.T @ ratio(1.0, zone_mass)) >= _SLIVER))
    scale = ratio(1.0, np.sqrt(zone_mass))
    rows = (sparse.diags(scale) @ members @ sparse.diags(root)).tocsr()
    densities = np.zeros((len(mass), totals.shape[1]))
    for field, column in enumerate(totals.T):
        known = np.isfinite(column)
        if known.any():
            densities[:, field] = ratio(lsqr(rows[known], (scale * column)[known])[0], root)
    return densities
