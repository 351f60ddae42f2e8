"""Small polygons, such as footprints, measured without overlaying them.

One that no boundary crosses lies in one face of every layer, which one point tells. Its area in
each of the few cells that it reaches is a sum over its own edges.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats, Indices, blocks, ratio, sums
from ..progress import Progress, span
from ..space.edges import DUST
from ..space.polygons import Polygons
from ..space.tessellation import Fragments, SquareCells, Tessellation
from ..threads import each
from .crossed import Reach, crossed_fragments, lattice_boxes
from .cutting import squares_passed
from .holding import cells_holding, holders

FEWEST = 500
"""Fewer polygons are overlaid with the rest as quickly."""
_MOST_CELLS = 36
"""Of a polygon's box."""
_MOST_SQUARES = 1 << 22
"""Of the finer lattice on which the boundaries are marked."""
_MARGIN = 1e-6
_AT_ONCE = 1 << 13

Lot = tuple[Indices, Fragments]
"""Some fragments, after the polygon of each of their faces."""


def small_fragments(
    polygons: Polygons, cells: Tessellation, layers: Sequence[Polygons], progress: Progress
) -> tuple[Indices, list[Lot]]:
    """The polygons that are left for an overlay, and the fragments of the others in some lots.

    Areas are in cells of the usual size.
    """
    if polygons.count < FEWEST:
        return np.arange(polygons.count), []
    raster = cells.raster
    small, clear = _small_and_clear(polygons, raster, [*layers, *filter(None, [cells.borders])])
    chosen = np.flatnonzero(clear)
    lots: list[Lot] = [
        (chosen, _clear_fragments(polygons, chosen, cells, layers, span(progress, 0.1, 0.6)))
    ]
    crossed = np.flatnonzero(small & ~clear)
    if cells is not raster or not len(crossed):
        return np.flatnonzero(~clear), lots
    lots.append(crossed_fragments(polygons, crossed, raster, layers, span(progress, 0.6, 1)))
    return np.flatnonzero(~small & (polygons.areas > 0)), lots


def _clear_fragments(
    polygons: Polygons,
    chosen: Indices,
    cells: Tessellation,
    layers: Sequence[Polygons],
    progress: Progress,
) -> Fragments:
    """Each of the ``chosen`` polygons is a face, in order."""
    raster = cells.raster
    boxes = polygons.boxes[chosen]
    middle = (boxes[:, :2] + boxes[:, 2:]) / 2
    members = [holders(layer, middle, span(progress, 0.1, 0.4)) for layer in layers]
    face, cell, share = cells_holding(middle, cells, span(progress, 0.4, 0.5))
    if cells is not raster:
        area = polygons.areas[chosen[face]] * share / cells.cell_size**2
        return Fragments(cell, face, area, members)

    # With no shore, the mask alone says what is land, and a polygon may lie partly on it.
    on_land = np.arange(len(chosen)) if cells.borders is None else face
    numbers = raster.numbers() if len(on_land) else on_land

    def measure(block: slice) -> tuple[Indices, Indices, Floats]:
        progress(0.5 + 0.5 * block.start / max(len(on_land), 1))
        which, flat, area = _in_cells(polygons, chosen[on_land[block]], raster)
        cell = numbers[flat]
        kept = cell >= 0
        return cell[kept], on_land[block][which[kept]].astype(np.int32), area[kept]

    parts = each(measure, list(blocks(len(on_land), _AT_ONCE)) or [slice(0, 0)])
    cell, face, area = map(np.concatenate, zip(*parts))
    return Fragments(cell, face, area, members)


def _small_and_clear(
    polygons: Polygons, raster: SquareCells, layers: Sequence[Polygons]
) -> tuple[Flags, Flags]:
    """The polygons whose box reaches few cells, and those of them that reach no edge of any layer
    nor of the lattice.
    """
    low, high = lattice_boxes(np.nan_to_num(polygons.boxes), raster)
    spans = np.floor(high) - np.floor(low) + 1
    small = (spans[:, 0] * spans[:, 1] <= _MOST_CELLS) & (polygons.areas > 0)
    inside = ((low > _MARGIN) & (high < np.array(raster.shape[::-1]) - _MARGIN)).all(axis=1)
    clear = small & inside
    if not layers or not clear.any():
        return small, clear

    squares = min(_MOST_SQUARES, 64 * polygons.count)
    finer = np.sqrt(squares / raster.mask.size)
    rows, columns = (int(size * finer) + 1 for size in raster.shape)
    lattice = SquareCells(np.zeros((rows, columns), bool), raster.cell_size / finer, raster.origin)
    marked = np.zeros((rows + 1, columns + 1), np.int32)
    for layer in layers:
        row, column = np.divmod(squares_passed(layer.start, layer.end, lattice), columns)
        marked[row + 1, column + 1] = 1
    running = marked.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    left, top = ((low[clear] - _MARGIN) * finer).astype(np.int64).T
    right, bottom = ((high[clear] + _MARGIN) * finer).astype(np.int64).T + 1
    met = running[bottom, right] - running[top, right] - running[bottom, left] + running[top, left]
    clear[clear] = met == 0
    return small, clear


def _in_cells(
    polygons: Polygons, chosen: Indices, raster: SquareCells
) -> tuple[Indices, Indices, Floats]:
    """Each position in ``chosen``, flat position of the lattice, and the area that they share."""
    reach = Reach.of(polygons.boxes[chosen], raster)
    which, row, column = reach.which, reach.row, reach.column
    count = np.bincount(which, minlength=len(chosen))
    whole = polygons.areas[chosen] / raster.cell_size**2
    area = whole[which]

    shared = np.flatnonzero(count[which] > 1)
    entry, edge = polygons.edges_of(chosen[which[shared]])
    corner = raster.to_map(column[shared] * 1.0, row[shared] + 1.0).take(entry, axis=0)
    start = (polygons.start.take(edge, axis=0) - corner) / raster.cell_size
    end = (polygons.end.take(edge, axis=0) - corner) / raster.cell_size
    area[shared] = sums(entry, _west_of_edges(start, end), len(shared))
    kept = area > DUST * np.minimum(whole, 1.0)[which]
    return which[kept], (row * raster.shape[1] + column)[kept], area[kept]


def _west_of_edges(start: Floats, end: Floats) -> Floats:
    """The area of the unit square that lies west of each edge; negative if the edge runs south."""
    (x0, y0), (x1, y1) = np.ascontiguousarray(start.T), np.ascontiguousarray(end.T)
    bottom, top = np.clip(y0, 0, 1), np.clip(y1, 0, 1)
    slope = (x1 - x0) / np.where(y1 == y0, 1.0, y1 - y0)
    enters, leaves = x0 + (bottom - y0) * slope, x1 + (top - y1) * slope
    west, east = np.minimum(enters, leaves), np.maximum(enters, leaves)
    near, far = np.clip(west, 0, 1), np.clip(east, 0, 1)
    beyond = np.maximum(east - np.maximum(west, 1), 0)
    mean = ratio((far - near) * (far + near) / 2 + beyond, east - west)
    return np.asarray((top - bottom) * np.where(east > west, mean, near))
