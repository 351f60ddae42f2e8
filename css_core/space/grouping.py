"""Cut a set of places into compact groups."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def halved(chosen: Array, centres: Array, most: int) -> list[Array]:
    """Cut across the longer side, again and again, into equal parts of at most ``most`` items."""
    parts = -(-len(chosen) // most)
    if parts < 2:
        return [chosen]
    xy = centres[chosen]
    keys = xy.T if np.ptp(xy[:, 1]) > np.ptp(xy[:, 0]) else xy.T[::-1]
    first, second = np.split(chosen[np.lexsort(keys)], [len(chosen) * (parts // 2) // parts])
    return halved(first, centres, most) + halved(second, centres, most)


def evenly(parts: list[Array], most: int) -> list[Array]:
    """At most ``most`` of the parts, spread along the list."""
    if len(parts) <= most:
        return parts
    return [parts[int((k + 0.5) * len(parts) / most)] for k in range(most)]
