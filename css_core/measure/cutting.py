"""Cut line segments at the sides of the cells, and at the edges of polygons."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, ratio, spread
from ..progress import Progress
from ..space.polygons import Polygons
from ..space.tessellation import SquareCells
from .shapes import Segments

_PAIRS_AT_ONCE = 1 << 20
_REACH = 1e-9
"""An edge cuts a line that passes its end by this share of its length."""


@dataclass(frozen=True)
class _Parts:
    """Straight parts in lattice coordinates."""

    start: Floats
    end: Floats
    source: Indices
    """The segment that each is a part of."""

    def split(self, part: Indices, along: Floats) -> _Parts:
        """Cut some parts, each at a share of its length."""
        every = np.arange(len(self.source))
        part = np.concatenate([every, every, part])
        along = np.concatenate([np.zeros(len(every)), np.ones(len(every)), along])
        order = np.lexsort((along, part))
        part, along = part[order], along[order]
        at = self.start[part] + (self.end - self.start)[part] * along[:, None]
        first = np.flatnonzero((np.diff(part) == 0) & (np.diff(along) > 0))
        return _Parts(at[first], at[first + 1], self.source[part[first]])

    def square(self, shape: tuple[int, int]) -> Indices:
        """The flat position of the cell in which each part has its middle."""
        middle = np.clip((self.start + self.end) / 2, 0, np.array(shape[::-1]) - 1)
        column, row = middle.astype(np.int64).T
        return row * shape[1] + column


def cut_lines(
    lines: Segments, raster: SquareCells, layers: Sequence[Polygons], progress: Progress
) -> Segments:
    """The same lines in parts that cross no side of a cell, and no edge of any of the polygons.

    What lies beyond the lattice is left out.
    """
    parts = _in_cells(lines.start, lines.end, raster)
    if layers:
        joined = Polygons.joined(layers)
        edges = _in_cells(joined.start, joined.end, raster)
        parts = parts.split(*_crossings(parts, edges, raster.shape, progress))
    start, end = raster.to_map(*parts.start.T), raster.to_map(*parts.end.T)
    return Segments(start, end, lines.owner[parts.source], lines.count, lines.dimension)


def squares_passed(start: Floats, end: Floats, raster: SquareCells) -> Indices:
    """The flat position of every cell that some segments pass through, perhaps more than once."""
    return _in_cells(start, end, raster).square(raster.shape)


def _in_cells(start: Floats, end: Floats, raster: SquareCells) -> _Parts:
    parts = _clipped(raster.to_lattice(start), raster.to_lattice(end), raster.shape)
    crossing, along = [], []
    for a, b in zip(parts.start.T, parts.end.T):
        first = np.floor(np.minimum(a, b)) + 1
        part, rank = spread(np.maximum(np.ceil(np.maximum(a, b)) - first, 0).astype(np.int64))
        crossing.append(part)
        along.append((first[part] + rank - a[part]) / (b - a)[part])
    return parts.split(np.concatenate(crossing), np.concatenate(along))


def _clipped(start: Floats, end: Floats, shape: tuple[int, int]) -> _Parts:
    """The part of each segment that lies on the lattice, or on its rim."""
    step, far = end - start, np.array(shape[::-1])
    moving = step != 0
    to_sides = [(side - start) / np.where(moving, step, 1.0) for side in (0, far)]
    enters = np.where(moving, np.minimum(*to_sides), 0.0).max(axis=1, initial=0.0)
    leaves = np.where(moving, np.maximum(*to_sides), 1.0).min(axis=1, initial=1.0)
    beside = ~moving & ((start < -_REACH) | (start > far + _REACH))
    kept = np.flatnonzero((enters < leaves) & ~beside.any(axis=1))
    first, last = (start[kept] + step[kept] * along[kept, None] for along in (enters, leaves))
    return _Parts(first, last, kept)


def _crossings(
    parts: _Parts, edges: _Parts, shape: tuple[int, int], progress: Progress
) -> tuple[Indices, Floats]:
    """Each part that an edge in its own cell crosses, and the share of its length at which."""
    edge_square, square = edges.square(shape), parts.square(shape)
    order = np.argsort(edge_square, kind="stable")
    first = np.searchsorted(edge_square[order], square)
    counts = np.searchsorted(edge_square[order], square, "right") - first
    batch = np.cumsum(counts) // _PAIRS_AT_ONCE
    crossed: list[Indices] = [np.empty(0, np.int64)]
    along: list[Floats] = [np.empty(0)]
    for own in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(batch)) + 1):
        progress(float(own[0] / len(counts)) if len(own) else 0.0)
        pair, rank = spread(counts[own])
        part = own[pair]
        edge = order[first[part] + rank]
        on_part, on_edge = _meeting(parts, part, edges, edge)
        meets = (on_part > 0) & (on_part < 1) & (on_edge >= -_REACH) & (on_edge <= 1 + _REACH)
        crossed.append(part[meets])
        along.append(on_part[meets])
    return np.concatenate(crossed), np.concatenate(along)


def _meeting(parts: _Parts, part: Indices, edges: _Parts, edge: Indices) -> tuple[Floats, Floats]:
    """How far along each of two segments their lines meet; -1 if they are parallel."""
    px, py = (parts.end[part] - parts.start[part]).T
    ex, ey = (edges.end[edge] - edges.start[edge]).T
    dx, dy = (edges.start[edge] - parts.start[part]).T
    turn = px * ey - py * ex
    sign, size = np.sign(turn), np.abs(turn)
    on_part = ratio(sign * (dx * ey - dy * ex), size, -1.0)
    on_edge = ratio(sign * (dx * py - dy * px), size, -1.0)
    return on_part, on_edge
