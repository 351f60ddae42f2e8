"""Which neighbouring cells are joined by land, and which have water between them."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, spread
from .overlay import Edges

Links = tuple[Array, Array]
"""Whether each cell is joined to its eastern neighbour, and to its southern one."""


def touching(mask: Array) -> Links:
    """Join all cells of the mask that share a side."""
    return mask[:, :-1] & mask[:, 1:], mask[:-1] & mask[1:]


def land_links(mask: Array, edges: Edges, hairline: float) -> Links:
    """Join neighbours unless a gap wider than ``hairline`` cells lies between their centres.

    A shore cell whose centre is in the water joins the one neighbour with which it shares most
    land, so that it cannot become a bridge.
    """
    rows, columns = mask.shape
    a, b = np.column_stack([edges.y0, edges.x0]), np.column_stack([edges.y1, edges.x1])
    back = (edges.entering > 0)[:, None]
    turned = Edges.between(np.where(back, b, a), np.where(back, a, b), edges.owner)
    near_east, near_south = touching(mask)
    east = near_east & ~_water_between_centres(edges, rows, columns, hairline)
    south = near_south & ~_water_between_centres(turned, columns, rows, hairline).T
    joined = np.zeros_like(mask)
    for link, ends in ((east, (np.s_[:, :-1], np.s_[:, 1:])), (south, (np.s_[:-1], np.s_[1:]))):
        for end in ends:
            joined[end] |= link
    row, column = np.nonzero(mask & ~joined)
    down, right = np.array([[0, 0, -1, 1], [-1, 1, 0, 0]])[:, :, None]
    shared = np.stack(
        [_land_along(turned, columns, rows, column + side, row) for side in (0, 1)]
        + [_land_along(edges, rows, columns, row + side, column) for side in (0, 1)]
    )
    beside = (row + down + 1, column + right + 1)
    shared *= np.pad(mask, 1)[beside] & (shared > 1e-6)
    ashore = shared * np.pad(joined, 1)[beside]
    best = np.arange(4)[:, None] == ashore.round(6).argmax(axis=0)
    # A spit narrower than a cell has no such neighbour, and is joined along its length.
    spit = ~ashore.any(axis=0)
    spits = np.zeros((rows + 2, columns + 2), bool)
    spits[row[spit] + 1, column[spit] + 1] = True
    widest = np.arange(4)[:, None] == (shared * ~spits[beside]).round(6).argmax(axis=0)
    chosen = np.where(spit, widest | spits[beside], best) & (shared > 0)
    for side, link in enumerate((east, east, south, south)):
        own = chosen[side]
        link[row[own] + min(down[side, 0], 0), column[own] + min(right[side, 0], 0)] = True
    return east, south


def _shores(edges: Edges, lines: int, length: int, offset: float) -> tuple[Array, Array, Array]:
    """Where the lines ``offset`` + 0, 1, … meet edges, and whether land follows eastwards."""
    first = np.clip(np.ceil(edges.y0 - offset), 0, lines).astype(np.int64)
    edge, rank = spread(np.clip(np.ceil(edges.y1 - offset), 0, lines).astype(np.int64) - first)
    line = first[edge] + rank
    x = np.clip(edges.x_at(edge, line + offset), 0, length)
    order = np.lexsort((x, line))
    return line[order], x[order], np.cumsum(edges.entering[edge][order]) != 0


def _water_between_centres(edges: Edges, lines: int, length: int, hairline: float) -> Array:
    line, x, land = _shores(edges, lines, length, 0.5)
    # Pad each line with the water before its first shore and after its last.
    every = np.arange(lines)
    line = np.concatenate([line, every, every])
    x = np.concatenate([x, np.full(lines, -1.0), np.full(lines, length + 1.0)])
    land = np.concatenate([land, np.zeros(2 * lines, bool)])
    order = np.lexsort((x, line))
    line, x, land = line[order], x[order], land[order]
    gap = np.flatnonzero(~land[:-1] & (np.diff(line) == 0) & (np.diff(x) > hairline))
    change = np.zeros((lines, length + 1), np.int8)
    begin = np.clip(np.floor(x[gap] - 0.5 + 1e-6), 0, length).astype(int)
    stop = np.clip(np.ceil(x[gap + 1] - 0.5 - 1e-6), 0, length).astype(int)
    np.add.at(change, (line[gap], begin), 1)
    np.add.at(change, (line[gap], stop), -1)
    return np.cumsum(change, axis=1, dtype=np.int8)[:, : length - 1] > 0


def _land_along(edges: Edges, lines: int, length: int, on: Array, at: Array) -> Array:
    """How much of the cell sides from ``at`` to ``at`` + 1 on the lines ``on`` has land on both
    hands.
    """
    shares = []
    for hand in (-1e-6, 1e-6):
        line, x, land = _shores(edges, lines + 1, length, hand)
        along = np.concatenate([[-1.0], line * (length + 1) + x])
        covered = np.concatenate([[0.0], np.cumsum(np.diff(along) * np.append(False, land)[:-1])])
        start = on * (length + 1) + at
        shares.append(np.interp(start + 1, along, covered) - np.interp(start, along, covered))
    return np.minimum(*shares)
