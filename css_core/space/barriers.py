"""Which neighbouring cells are joined by land, and which have water between them."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Indices, spread
from .edges import Edges

Links = tuple[Flags, Flags]
"""Whether each cell is joined to its eastern neighbour, and to its southern one.

The shapes are rows x (columns - 1) and (rows - 1) x columns.
"""

_STEPS = np.array([(0, -1), (0, 1), (-1, 0), (1, 0)])
"""Rows and columns to the neighbour on each side: west, east, north and south."""


def touching(mask: Flags) -> Links:
    """Join all cells of the mask (rows x columns) that share a side."""
    return mask[:, :-1] & mask[:, 1:], mask[:-1] & mask[1:]


def land_links(mask: Flags, edges: Edges, hairline: float) -> Links:
    """Join neighbours unless a gap wider than ``hairline`` cells lies between their centres.

    A shore cell whose centre is in the water joins the one neighbour with which it shares most
    land, so that it cannot become a bridge.
    """
    rows, columns = mask.shape
    turned = _transposed(edges)
    east, south = touching(mask)
    east &= ~_water_between_centres(edges, rows, columns, hairline)
    south &= ~_water_between_centres(turned, columns, rows, hairline).T

    joined = _linked_cells(mask, (east, south))
    row, column = np.nonzero(mask & ~joined)
    upright = [_land_along(turned, columns, rows, on=column + side, at=row) for side in (0, 1)]
    level = [_land_along(edges, rows, columns, on=row + side, at=column) for side in (0, 1)]
    chosen = _sides_to_join(np.stack(upright + level), row, column, mask=mask, joined=joined)
    for link, own, (down, right) in zip((east, east, south, south), chosen, _STEPS):
        # A link is kept at the western or northern of its two cells.
        link[row[own] + min(down, 0), column[own] + min(right, 0)] = True
    return east, south


def _transposed(edges: Edges) -> Edges:
    """Swap x and y, so that columns can be scanned as rows are."""
    first = np.column_stack([edges.y0, edges.x0])
    second = np.column_stack([edges.y1, edges.x1])
    back = (edges.entering > 0)[:, None]
    return Edges.between(np.where(back, second, first), np.where(back, first, second), edges.owner)


def _linked_cells(mask: Flags, links: Links) -> Flags:
    """Rows x columns: the cells that are joined to some neighbour."""
    east, south = links
    joined = np.zeros_like(mask)
    joined[:, :-1] |= east
    joined[:, 1:] |= east
    joined[:-1] |= south
    joined[1:] |= south
    return joined


def _sides_to_join(
    shared: Floats, row: Indices, column: Indices, *, mask: Flags, joined: Flags
) -> Flags:
    """Sides x loose cells: where each is to be joined, given the land ``shared`` on each side."""
    sides = np.arange(4)[:, None]
    # The neighbours' positions, in arrays that are padded by one cell.
    beside = (row + _STEPS[:, :1] + 1, column + _STEPS[:, 1:] + 1)
    shared = shared * (np.pad(mask, 1)[beside] & (shared > 1e-6))
    ashore = shared * np.pad(joined, 1)[beside]
    best = sides == ashore.round(6).argmax(axis=0)

    # A spit narrower than a cell has no such neighbour, and is joined along its length.
    spit = ~ashore.any(axis=0)
    spits = np.zeros((mask.shape[0] + 2, mask.shape[1] + 2), bool)
    spits[row[spit] + 1, column[spit] + 1] = True
    widest = sides == (shared * ~spits[beside]).round(6).argmax(axis=0)
    return np.where(spit, widest | spits[beside], best) & (shared > 0)


def _shores(edges: Edges, lines: int, length: int, offset: float) -> tuple[Indices, Floats, Flags]:
    """Where the lines ``offset`` + 0, 1, … meet edges, and whether land follows eastwards."""
    first = np.clip(np.ceil(edges.y0 - offset), 0, lines).astype(np.int64)
    stop = np.clip(np.ceil(edges.y1 - offset), 0, lines).astype(np.int64)
    edge, rank = spread(stop - first)
    line = first[edge] + rank
    x = np.clip(edges.x_at(edge, line + offset), 0, length)
    order = np.lexsort((x, line))
    return line[order], x[order], np.cumsum(edges.entering[edge][order]) != 0


def _water_between_centres(edges: Edges, lines: int, length: int, hairline: float) -> Flags:
    """Lines x (length - 1): whether a gap lies between each centre and the next."""
    line, x, land = _shores(edges, lines, length, 0.5)
    # Pad each line with the water before its first shore and after its last.
    every = np.arange(lines)
    line = np.concatenate([line, every, every])
    x = np.concatenate([x, np.full(lines, -1.0), np.full(lines, length + 1.0)])
    land = np.concatenate([land, np.zeros(2 * lines, bool)])
    order = np.lexsort((x, line))
    line, x, land = line[order], x[order], land[order]
    gap = np.flatnonzero(~land[:-1] & (np.diff(line) == 0) & (np.diff(x) > hairline))

    # Each gap raises a running count over the links that it parts.
    change = np.zeros((lines, length + 1), np.int8)
    begin = np.clip(np.floor(x[gap] - 0.5 + 1e-6), 0, length).astype(int)
    stop = np.clip(np.ceil(x[gap + 1] - 0.5 - 1e-6), 0, length).astype(int)
    np.add.at(change, (line[gap], begin), 1)
    np.add.at(change, (line[gap], stop), -1)
    return np.cumsum(change, axis=1, dtype=np.int8)[:, : length - 1] > 0


def _land_along(edges: Edges, lines: int, length: int, on: Indices, at: Indices) -> Floats:
    """How much of the cell sides from ``at`` to ``at`` + 1 on the lines ``on`` has land on both
    hands.
    """
    shares = []
    for hand in (-1e-6, 1e-6):
        line, x, land = _shores(edges, lines + 1, length, hand)
        # With the lines laid end to end, one interpolation serves them all.
        along = np.concatenate([[-1.0], line * (length + 1) + x])
        dry = np.diff(along) * np.append(False, land)[:-1]
        covered = np.concatenate([[0.0], np.cumsum(dry)])
        start = on * (length + 1) + at
        shares.append(np.interp(start + 1, along, covered) - np.interp(start, along, covered))
    return np.minimum(*shares)
