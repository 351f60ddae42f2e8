"""The exact share of many small polygons that lies in each pixel of a lattice."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, ratio, spread, sums

_SNAP = 1e-7
"""A corner this near to the side of a pixel is on it."""
_DUST = 1e-9
_NO_AREA = 1e-13


@dataclass(frozen=True)
class _Segments:
    """The part of each edge in each pixel of its ring's box."""

    ring: Indices
    column: Indices
    row: Indices
    rise: Floats
    """The signed height."""
    middle: Floats
    """How far across the pixel its middle lies."""


def snapped(positions: Floats) -> Floats:
    """Put on the side of a pixel whatever misses it only by rounding."""
    nearest = np.rint(positions)
    return np.where(np.abs(positions - nearest) < _SNAP, nearest, positions)


def covered_pixels(rings: Floats) -> tuple[Indices, Indices, Indices, Floats]:
    """The ring, the column, the row and the ring's share, for each pixel that each ring reaches.

    ``rings`` is rings x corners x 2. One with no area goes wholly to the first pixel of its box.
    Each ring gets a box of pixels. Its edges leave steps in that box, which are summed along the
    rows, so the cost follows the length of the edges plus the size of the box.
    """
    rings = snapped(rings)
    low = np.floor(rings.min(axis=1))
    rings = rings - low[:, None]
    width, height = np.maximum(np.ceil(rings.max(axis=1)), 1).astype(np.int64).T
    # The boxes lie end to end, and each row has a spare pixel in which its sum returns to 0.
    pitch = width + 1
    ends = np.cumsum(pitch * height)
    start = ends - pitch * height

    cut = _segments(rings, width)
    at = start[cut.ring] + cut.row * pitch[cut.ring] + cut.column
    steps = sums(at, cut.rise * (1 - cut.middle), ends[-1])
    steps += sums(at + 1, cut.rise * cut.middle, ends[-1])
    area = np.abs(np.cumsum(steps))
    whole = np.add.reduceat(area, start)
    area[start[whole < _NO_AREA]] = 1.0

    owner = np.repeat(np.arange(len(rings)), pitch * height)
    least = np.clip(_DUST * whole, _NO_AREA, _DUST)
    at = np.flatnonzero(area > least[owner])
    ring, area = owner[at], area[at]
    row, column = np.divmod(at - start[ring], pitch[ring])
    left, top = low.astype(np.int64).T
    share = ratio(area, sums(ring, area, len(rings))[ring])
    return ring, column + left[ring], row + top[ring], share


def _segments(rings: Floats, width: Indices) -> _Segments:
    """Cut the edges at the sides of the pixels: first between rows, then between columns."""
    x0, y0 = rings.reshape(-1, 2).T
    x1, y1 = np.roll(rings, -1, axis=1).reshape(-1, 2).T
    top, bottom = np.minimum(y0, y1), np.maximum(y0, y1)
    slope = ratio((x1 - x0) * np.sign(y1 - y0), bottom - top)

    first_row = np.floor(top).astype(np.int64)
    rows = (np.ceil(bottom).astype(np.int64) - first_row) * (bottom > top)
    edge, rank = spread(rows)
    row = first_row[edge] + rank
    upper, lower = np.maximum(top[edge], row), np.minimum(bottom[edge], row + 1)
    ring = edge // rings.shape[1]
    xa = x0[edge] + slope[edge] * (upper - y0[edge])
    xb = xa + slope[edge] * (lower - upper)
    west = np.clip(np.minimum(xa, xb), 0, width[ring])
    east = np.clip(np.maximum(xa, xb), 0, width[ring])
    rise = (lower - upper) * np.sign(y1 - y0)[edge]

    first_column = np.minimum(west.astype(np.int64), width[ring] - 1)
    columns = np.maximum(np.ceil(east).astype(np.int64) - first_column, 1)
    part, rank = spread(columns)
    column = first_column[part] + rank
    begin, end = np.maximum(west[part], column), np.minimum(east[part], column + 1)
    length = ratio(end - begin, (east - west)[part], 1.0)
    return _Segments(
        ring=ring[part],
        column=column,
        row=row[part],
        rise=rise[part] * length,
        middle=(begin + end) / 2 - column,
    )
