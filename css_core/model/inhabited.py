"""Keep a smooth surface from emptying part of a zone that has a total.

A surface that must fall from a dense zone to a sparse one overshoots, and would be cut off at zero.
The totals are no evidence that anybody is absent there.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices, ratio, sums

SURFACE_KNEE = 0.15
"""The knee for the automatic model, whose scale already follows a steep fall."""
KRIGING_KNEE = 0.6
"""The knee for kriging, which is linear and so overshoots far below zero."""
_LEAST = 0.2
"""However far a surface overshoots, the density stays above this share of the knee."""


def inhabited(density: Floats, group: Indices, *, mass: Floats, count: int, knee: float) -> Floats:
    """Bend densities below ``knee`` times their group's mean, so that they level off above zero.

    Each group keeps the order of its densities, and the amount of those above zero. ``group`` is
    below ``count``, and all arrays have one value per piece.

    >>> density, group = np.array([-1.0, 0.0, 3.0]), np.zeros(3, int)
    >>> inhabited(density, group, mass=np.ones(3), count=1, knee=0.5).round(2).tolist()
    [0.16, 0.24, 2.6]
    """
    amount = sums(group, np.maximum(density, 0) * mass, count)
    knees = (knee * ratio(amount, sums(group, mass, count)))[group]
    low = np.flatnonzero(density < knees)
    if not len(low):
        return density
    bent = density.copy()
    least = _LEAST * knees[low]
    room = knees[low] - least
    bent[low] = least + room**2 / (room + knees[low] - density[low])
    bent *= ratio(amount, sums(group, bent * mass, count))[group]
    return bent
