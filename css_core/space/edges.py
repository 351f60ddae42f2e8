"""The edges of polygons in lattice coordinates: cells east and south of the north-west corner."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices
from .polygons import Polygons

DUST = 1e-9
"""Shares of a cell below this are rounding errors."""


@dataclass(frozen=True)
class Edges:
    """Edges in lattice coordinates, all pointing south so that shared ones round alike."""

    x0: Floats
    y0: Floats
    x1: Floats
    y1: Floats
    entering: Indices
    """+1 where crossing the edge eastwards enters its polygon, else -1."""
    owner: Indices
    """The polygon of each edge."""

    @classmethod
    def of(cls, polygons: Polygons, origin: tuple[float, float], size: float) -> Edges:
        """Put polygons on the lattice with this north-west corner and cell size."""
        start = _snap((polygons.start - origin) / (size, -size))
        end = _snap((polygons.end - origin) / (size, -size))
        return cls.between(start, end, polygons.owner)

    @classmethod
    def between(cls, a: Floats, b: Floats, owner: Indices) -> Edges:
        """Orient the edges from ``a`` to ``b``, each edges x 2."""
        south = (a[:, 1] < b[:, 1]) | ((a[:, 1] == b[:, 1]) & (a[:, 0] < b[:, 0]))
        a, b = np.where(south[:, None], a, b), np.where(south[:, None], b, a)
        entering = np.where(south, 1, -1)
        return cls(x0=a[:, 0], y0=a[:, 1], x1=b[:, 0], y1=b[:, 1], entering=entering, owner=owner)

    def x_at(self, edge: Indices, y: Floats | Indices) -> Floats:
        """Where the edges, which must not be level, meet the heights ``y``."""
        x0, y0, x1, y1 = self.x0[edge], self.y0[edge], self.x1[edge], self.y1[edge]
        rise = np.where(y1 > y0, y1 - y0, 1.0)
        return np.where(y >= y1, x1, x0 + (x1 - x0) * ((y - y0) / rise))


def _snap(xy: Floats) -> Floats:
    """Put on a cell side whatever misses it only by rounding."""
    nearest = np.rint(xy)
    return np.where(np.abs(xy - nearest) < 10 * DUST, nearest, xy)
