"""A whole map as one coarse job, gathered a window at a time.

Each zone keeps exactly the land, the weights and the covariates that it has on the fine cells.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..measure.ancillary import Ancillary, FineCells, Measured
from ..progress import Progress, span
from ..space.dividing import cut_warnings, no_overlap, station_warnings
from ..space.partition import Partition
from ..space.polygons import Polygons
from ..space.tessellation import SquareCells, too_small
from ..tasks import results
from .frame import MapFrame
from .job import TiledJob
from .split import WindowIndex
from .window_sums import SurveyTask, WindowSums, summed_window

_MARGIN = 4
"""In cells. Whether a station has to share a cell depends on the cells round it."""
_FINE_CELLS = 200_000
"""About so many are kept as they are, to tell what kind each covariate is."""


def surveyed(
    tiling: TiledJob,
    index: WindowIndex,
    *,
    step: int,
    window_cells: float,
    huge: Flags,
    executor: Executor | None,
    progress: Progress,
) -> tuple[Partition, Measured]:
    """The zones on cells ``step`` times as wide, and what lies there. Mass counts fine cells."""
    frame = tiling.frame
    grid = frame.coarsened(step).grid(span(progress, 0, 0.02))
    if grid is None:
        raise too_small()
    side = step * max(int(np.sqrt(window_cells) / step), 1)
    found = [
        (core, window, zones)
        for core, window in _windows(frame, side)
        if len(zones := index.meeting(window))
    ]

    def task(core: Indices, window: Indices, zones: Indices) -> tuple[SurveyTask]:
        part = frame.part(window, zones)
        own = SurveyTask(
            frame=part,
            layers=tiling.layers(part.origin, part.shape),
            zones=zones,
            huge=huge[zones] & (step > 1),
            corner=window[:2],
            core=core,
            step=step,
            columns=grid.shape[1],
            stride=1 + frame.cells // _FINE_CELLS,
        )
        return (own,)

    tasks = (task(*own) for own in found)
    answers = results(summed_window, tasks, len(found), executor, span(progress, 0.02, 0.97))
    sums = [own for own in answers if own is not None]
    if not any(len(own.zone) for own in sums):
        raise no_overlap()
    return _joined(tiling, grid, sums, step, span(progress, 0.97, 1))


def _windows(frame: MapFrame, side: int) -> Iterator[tuple[Indices, Indices]]:
    """Squares that cover the lattice, each alone and with a margin."""
    margin = 0 if isinstance(frame.sources, Polygons) else _MARGIN
    far = np.tile(frame.shape, 2)
    for top, left in product(*(range(0, size, side) for size in frame.shape)):
        core = np.minimum([top, left, top + side, left + side], far)
        yield core, np.clip(core + margin * np.array([-1, -1, 1, 1]), 0, far)


def _joined(
    tiling: TiledJob, grid: SquareCells, sums: list[WindowSums], step: int, progress: Progress
) -> tuple[Partition, Measured]:
    numbers, first = grid.numbers(), sums[0]
    table = np.full((grid.size, first.table.shape[1]), np.nan)
    for own in sums:
        progress(0.0)
        cell = numbers[own.squares]
        table[cell[cell >= 0]] = own.table[cell >= 0]

    def every(name: str) -> Floats:
        return np.concatenate([getattr(own, name) for own in sums])

    cell = numbers[np.concatenate([own.square for own in sums])]
    zone = np.concatenate([own.zone for own in sums])
    order = np.lexsort((zone, cell))[np.count_nonzero(cell < 0) :]
    progress(0.5)
    area, differs = every("area")[order], np.concatenate([own.differs for own in sums])
    partial = np.flatnonzero(differs[order])
    progress(0.6)
    in_partial = every("values")
    progress(0.8)
    in_partial = in_partial.take((np.cumsum(differs) - 1)[order[partial]], axis=0)
    progress(1.0)
    ancillary = Ancillary(
        mass=every("mass")[order] if step > 1 or first.is_weighted else None,
        partial=partial,
        in_partial=dict(enumerate(in_partial.T)),
        on_pieces=first.on_pieces,
        from_classes=first.from_classes,
        finer=FineCells(every("fine"), step) if step > 1 else None,
    )
    partition = Partition(
        cells=grid,
        count=tiling.frame.count,
        warnings=(),
        piece_cell=cell[order],
        piece_atom=zone[order].astype(np.int32),
        piece_area=area / step**2,
        pool=tiling.pool,
    )
    return _with_sources(partition, tiling.frame), Measured(table, ancillary)


def _with_sources(partition: Partition, frame: MapFrame) -> Partition:
    """With any stations' positions, and the warnings that the whole zones get."""
    sources, cells, pool = frame.sources, partition.cells, partition.pool
    if isinstance(sources, Polygons):
        covered = partition.atom_area * cells.cell_size**2
        return replace(partition, warnings=cut_warnings(covered, sources.areas))
    outside = np.setdiff1d(sources.zone, sources.zone[cells.holding(sources.xy) >= 0])
    return replace(
        partition,
        warnings=station_warnings(outside, pool),
        points=sources.xy,
        point_zone=sources.zone,
        masts=sources.xy,
    )
