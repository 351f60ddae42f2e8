"""One window of a survey: its fine cells and pieces, added up by coarse squares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Indices, number_pairs, ratio, sums
from ..columns import row_blocks
from ..job.on_pieces import PieceCovariates, add_rows
from ..measure.ancillary import measured
from ..progress import Progress, span
from ..space.partition import Partition
from .frame import MapFrame
from .layers import WindowLayers


@dataclass(frozen=True)
class SurveyTask:
    """A window, with its part of every input."""

    frame: MapFrame
    layers: WindowLayers
    zones: Indices
    """The frame's, by their numbers in the whole map."""
    huge: Flags
    """Which of them will be cut into parts."""
    corner: Indices
    """The frame's first row and column in the whole map."""
    core: Indices
    """The window of the whole map that is added up. The rest is a margin."""
    step: int
    columns: int
    """Of the coarse lattice."""
    stride: int
    """One fine cell in so many is kept as it is."""


@dataclass(frozen=True)
class WindowSums:
    """The first five arrays have an entry for each coarse piece. Areas count fine cells."""

    square: Indices
    """Its flat position in the coarse lattice."""
    zone: Indices
    area: Floats
    mass: Floats
    differs: Flags
    """Whether its covariates may differ from its square's."""
    values: Floats
    """Those pieces x covariates: the means, by mass."""
    squares: Indices
    """All that have land."""
    table: Floats
    """Those squares x covariates: the means."""
    fine: Floats
    """Some fine cells x covariates."""
    is_weighted: bool
    on_pieces: frozenset[int]
    from_classes: frozenset[int]


def summed_window(task: SurveyTask, progress: Progress) -> WindowSums | None:
    """None if the window has no land."""
    partition = task.frame.partition(span(progress, 0, 0.4))
    if partition is None:
        return None
    mask = partition.cells.raster.mask
    covariates, weights = task.layers.covariates_on(mask), task.layers.weights_on(mask)
    measuring = span(progress, 0.4, 0.8)
    table, ancillary = measured(partition, covariates, weights, measuring, in_brief=task.step > 1)
    squares, square = _squares(task, partition)
    in_core = square < len(squares)

    piece, piece_square, zone = number_pairs(square[partition.piece_cell], partition.piece_atom)
    mass = partition.piece_area if ancillary.mass is None else ancillary.mass
    area = sums(piece, partition.piece_area, len(zone))
    kept = (piece_square < len(squares)) & ~_only_guests(task, partition)[zone]
    differs = np.abs(area / task.step**2 - 1) > 1e-9
    differs |= task.step > 1 and ancillary.mass is not None
    on_pieces = PieceCovariates(partition, table, np.arange(table.shape[1]), ancillary)
    gaps = np.full(table.shape[1], np.nan)
    columns, adding = table.shape[1], span(progress, 0.8, 1)
    values = _means(lambda rows: on_pieces.rows(rows, gaps), piece, mass, columns, adding)
    of_squares = _means(table.__getitem__, square, np.ones(len(square)), columns, adding)
    return WindowSums(
        square=squares[piece_square[kept]],
        zone=task.zones[zone[kept]],
        area=area[kept],
        mass=sums(piece, mass, len(zone))[kept],
        differs=differs[kept],
        values=values[kept & differs],
        squares=squares,
        table=of_squares[: len(squares)],
        fine=table[np.flatnonzero(in_core)[:: task.stride]].astype(float),
        is_weighted=ancillary.mass is not None,
        on_pieces=ancillary.on_pieces,
        from_classes=ancillary.from_classes,
    )


def _squares(task: SurveyTask, partition: Partition) -> tuple[Indices, Indices]:
    """The coarse squares that have land, and each cell's among them. The margin is one more."""
    raster = partition.cells.raster
    top, left, bottom, right = task.core.tolist()
    row, column = np.divmod(raster.flat, raster.shape[1]) + task.corner[:, None]
    in_core = (row >= top) & (row < bottom) & (column >= left) & (column < right)
    across = -(-(right - left) // task.step)
    local = (row - top) // task.step * across + (column - left) // task.step
    used = np.bincount(local[in_core], minlength=1) > 0
    number = np.append(np.cumsum(used) - 1, used.sum())
    down, beside = np.divmod(np.flatnonzero(used), across)
    squares = (down + top // task.step) * task.columns + beside + left // task.step
    return squares, number[np.where(in_core, local, -1)]


def _only_guests(task: SurveyTask, partition: Partition) -> Flags:
    """The huge catchments that have no more here than a share of their station's cell.

    They get it only since this window holds none of their land, and a tile may not repeat that.
    """
    if partition.points is None:
        return np.zeros(partition.count, bool)
    alone = np.bincount(partition.piece_atom, minlength=partition.count) == 1
    shared = np.bincount(partition.piece_cell)[partition.piece_cell] > 1
    return task.huge & alone & (sums(partition.piece_atom, shared, partition.count) > 0)


def _means(
    rows_of: Callable[[slice], Floats],
    group: Indices,
    weights: Floats,
    columns: int,
    progress: Progress,
) -> Floats:
    """Groups x columns: the weighted means of some rows, leaving out their gaps."""
    count = int(group.max(initial=-1)) + 1
    total, known = np.zeros((2, count, columns))
    clear = np.zeros(len(group))
    for block in row_blocks(len(group) * bool(columns), columns):
        progress(block.start / len(group))
        rows = rows_of(block)
        gaps = np.isnan(rows)
        if gaps.any():
            rows = np.where(gaps, 0.0, rows)
            add_rows(known, group[block], weights[block], 1.0 - gaps)
        else:
            clear[block] = weights[block]
        add_rows(total, group[block], weights[block], rows)
    known += sums(group, clear, count)[:, None]
    return ratio(total, known, np.nan)
