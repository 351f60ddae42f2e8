"""Cut a set of places into compact groups."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from ..arrays import Floats, Indices

_Part = TypeVar("_Part")


def halved(chosen: Indices, centres: Floats, most: int) -> list[Indices]:
    """Cut across the longer side, again and again, into equal parts of at most ``most`` items.

    ``chosen`` holds positions in ``centres``, which is places x 2.
    """
    parts = -(-len(chosen) // most)
    if parts < 2:
        return [chosen]
    xy = centres[chosen]
    tall = np.ptp(xy[:, 1]) > np.ptp(xy[:, 0])
    keys = xy.T if tall else xy.T[::-1]
    in_order = chosen[np.lexsort(keys)]
    middle = len(chosen) * (parts // 2) // parts
    first, second = in_order[:middle], in_order[middle:]
    return halved(first, centres, most) + halved(second, centres, most)


def evenly(parts: list[_Part], most: int) -> list[_Part]:
    """At most ``most`` of the parts, spread along the list."""
    if len(parts) <= most:
        return parts
    return [parts[int((k + 0.5) * len(parts) / most)] for k in range(most)]
