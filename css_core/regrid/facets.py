"""Cut a lattice into squares so small that a map projection is linear on each.

A projection is smooth but for some lines and points: the 180th meridian, a pole, an antipode, the
edge of the globe. Squares are halved towards those, and what is left of them is kept as points. So
no square is ever drawn across a tear.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Indices, spread
from ..progress import Progress, silent

Way = Callable[[Floats], Floats]
"""Takes positions x 2 to another plane. It gives NaN for a position that has no place there."""

TOLERANCE = 1e-3
"""How far, in cells, a facet may stray from the projection."""

_LARGEST = 64
_SMALLEST = 1 / 128
_TORN = 0.05
"""A square that strays by this share of its own side is not smooth, however small it is."""
_NINE = np.array([(x, y) for y in (0, 1, 2) for x in (0, 1, 2)])
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_QUARTERS = np.array([(0, 1, 4, 3), (1, 2, 5, 4), (4, 5, 8, 7), (3, 4, 7, 6)])
"""The corners of each quarter of a square, among its nine points."""


@dataclass(frozen=True)
class Facets:
    """Squares of a lattice, each with its image in the other plane."""

    corner: Floats
    """Facets x 2: the position of each square's first corner."""
    side: Floats
    """In cells: a power of two."""
    image: Floats
    """Facets x 4 x 2, in the order of a ring. All four are equal for what is left at a tear."""

    @classmethod
    def joined(cls, parts: Sequence[Facets]) -> Facets:
        """Put several sets into one."""
        return cls(
            corner=np.concatenate([np.empty((0, 2)), *(part.corner for part in parts)]),
            side=np.concatenate([np.empty(0), *(part.side for part in parts)]),
            image=np.concatenate([np.empty((0, 4, 2)), *(part.image for part in parts)]),
        )

    def take(self, chosen: Indices | Flags) -> Facets:
        """Keep some facets."""
        return Facets(corner=self.corner[chosen], side=self.side[chosen], image=self.image[chosen])

    def split(self, across: Indices) -> Facets:
        """Cut each facet into ``across`` by ``across`` equal ones."""
        parent, rank = spread(across**2)
        count = across[parent]
        step = np.column_stack(np.divmod(rank, count)[::-1])
        side = self.side[parent] / count

        # The corners' images are interpolated between those of the parent.
        within = (step[:, None] + _CORNERS) / count[:, None, None]
        east, south = within[..., :1], within[..., 1:]
        first, second, third, fourth = (self.image[parent, k, None] for k in range(4))
        top = first + (second - first) * east
        bottom = fourth + (third - fourth) * east
        return Facets(
            corner=self.corner[parent] + step * side[:, None],
            side=side,
            image=top + (bottom - top) * south,
        )

    def within_cells(self) -> Facets:
        """Cut the facets that hold several cells into those cells."""
        return self.split(np.maximum(self.side, 1).astype(np.int64))

    @property
    def cell(self) -> Indices:
        """Facets x 2: the column and row in which each facet starts."""
        return np.floor(self.corner).astype(np.int64)


def facets_of_mask(way: Way, wanted: Flags, progress: Progress = silent) -> Facets:
    """Facets that cover the cells where ``wanted`` (rows x columns) is true, and some others."""
    shorter = max(min(wanted.shape), 1)
    side = min(_LARGEST, 1 << int(np.log2(shorter)))
    holds = _pyramid(wanted, side)

    def is_wanted(corner: Floats, side: float) -> Flags:
        size = max(int(side), 1)
        column, row = (corner // size).astype(np.int64).T
        return np.asarray(holds[size][row, column])

    corner = np.argwhere(holds[side])[:, ::-1] * float(side)
    return _refined(
        way,
        corner,
        side=side,
        is_wanted=is_wanted,
        progress=progress,
        tolerance=TOLERANCE,
        last_torn=2 * _SMALLEST,
    )


def _pyramid(wanted: Flags, side: int) -> dict[int, Flags]:
    """For each power of two up to ``side``, which squares of that side hold a wanted cell."""
    rows, columns = wanted.shape
    holds = {1: np.pad(wanted, ((0, -rows % side), (0, -columns % side)))}
    size = 1
    while size < side:
        pairs = holds[size][::2] | holds[size][1::2]
        size *= 2
        holds[size] = pairs[:, ::2] | pairs[:, 1::2]
    return holds


def facets_of_cells(
    way: Way, cells: Indices, tolerance: float, progress: Progress = silent
) -> Facets:
    """Facets that cover some cells x (column, row), without following a tear closely."""

    def always(corner: Floats, side: float) -> Flags:
        return np.ones(len(corner), bool)

    corner = cells.astype(float)
    return _refined(
        way,
        corner,
        side=1,
        is_wanted=always,
        progress=progress,
        tolerance=tolerance,
        last_torn=1 / 8,
    )


def _refined(
    way: Way,
    corner: Floats,
    *,
    side: float,
    is_wanted: Callable[[Floats, float], Flags],
    progress: Progress,
    tolerance: float,
    last_torn: float,
) -> Facets:
    """Halve squares until they are flat, or are still torn at a side of ``last_torn``."""
    found = []
    while len(corner):
        progress(0.0)
        points = _nine_points(way, corner, side)
        stray = _stray(points) * side / 2
        smooth = stray <= _TORN * side
        # The quarters of a smooth square stray a quarter as far as it does.
        flat = smooth & ((stray <= 4 * tolerance) | (side <= _SMALLEST))
        found.append(_quarters(corner[flat], side, points[flat][:, _QUARTERS]))

        # Some projections put all that lies beyond a pole on the pole itself.
        constant = (points == points[:, :1]).all(axis=1)
        collapsed = np.any(constant, axis=1)
        has_place = np.any(np.isfinite(points).all(axis=2), axis=1) & ~collapsed
        torn = ~smooth & (has_place | (side > 1))
        again = smooth & ~flat
        if side <= last_torn:
            found.append(_left_over(way, corner[torn], side, points[torn]))
        else:
            again |= torn
        side /= 2
        corner = (corner[again, None] + _CORNERS * side).reshape(-1, 2)
        corner = corner[is_wanted(corner, side)]
    return Facets.joined(found)


def _nine_points(way: Way, corner: Floats, side: float) -> Floats:
    """Squares x 9 x 2: the images of the corners, the middles of the sides, and the centre."""
    steps = np.rint(corner * 2 / side).astype(np.int64)[:, None] + _NINE
    width = int(steps[..., 0].max()) + 1
    # Neighbours share points, and each is projected once.
    flat = (steps[..., 1] * width + steps[..., 0]).ravel()
    distinct, place = np.unique(flat, return_inverse=True)
    positions = np.column_stack(np.divmod(distinct, width)[::-1]) * (side / 2)
    return way(positions)[place].reshape(-1, 9, 2)


def _stray(points: Floats) -> Floats:
    """How far nine points are from a linear map, in half sides. Infinite if that is unknown."""
    east = (points[:, 5, None] - points[:, 3, None]) / 2
    south = (points[:, 7, None] - points[:, 1, None]) / 2
    linear = points[:, 4, None] + east * (_NINE[:, :1] - 1) + south * (_NINE[:, 1:] - 1)
    miss = points - linear
    with np.errstate(all="ignore"):
        # Cramer's rule takes each miss back to the lattice.
        back = np.maximum(np.abs(cross(miss, south)), np.abs(cross(east, miss)))
        stray = back.max(axis=1) / np.abs(cross(east, south))[:, 0]
    return np.where(np.isnan(stray), np.inf, stray)


def _quarters(corner: Floats, side: float, image: Floats) -> Facets:
    """Four facets for each square. ``image`` is squares x quarters x 4 x 2."""
    corners = (corner[:, None] + _CORNERS * side / 2).reshape(-1, 2)
    sides = np.full(len(corners), side / 2)
    return Facets(corner=corners, side=sides, image=image.reshape(-1, 4, 2))


def _left_over(way: Way, corner: Floats, side: float, points: Floats) -> Facets:
    """Put each quarter of a torn square at its centre, or at any of its points that has a place."""
    centres = corner[:, None] + (_CORNERS + 0.5) * side / 2
    spots = way(centres.reshape(-1, 2)).reshape(-1, 4, 2)
    first_placed = np.isfinite(points).all(axis=2).argmax(axis=1)
    placed = points[np.arange(len(points)), first_placed]
    spots = np.where(np.isfinite(spots).all(axis=2, keepdims=True), spots, placed[:, None])
    return _quarters(corner, side, np.repeat(spots[:, :, None], 4, axis=2))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of vectors along the last axis."""
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])
