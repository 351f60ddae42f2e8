"""A map solved tile by tile, and handed over block by block."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, positive
from ..defaults import MAX_ITERATIONS, TOLERANCE
from ..errors import TooLargeError
from ..estimators.constrained import ConstrainedSettings
from ..estimators.estimates import effects_of, no_effect_warnings
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..faces import data_of
from ..fem.samples import MeshSamples, nodes_across
from ..job.covariates import usable_covariates
from ..limits import available_memory, check_cells, needed_memory
from ..messages import message
from ..model.choice import choose, usual_zone_area
from ..model.effects import Effect
from ..progress import Progress, span
from ..space.dividing import no_overlap
from ..space.grouping import evenly, halved
from ..space.polygons import Polygons, Shapes
from ..tasks import results
from ..threads import cores, each
from .gather import BLOCK, TileAssembler, TiledResult, Writer
from .job import Reader, TiledJob
from .region import Region
from .split import split, tile_of
from .worker import TileSettings, job_of, solve

_TILE_CELLS = 2_000_000
_TILE_ZONES = 2_500
_SAMPLE_ZONES = 130
_SAMPLES, _SAMPLES_WITH_COVARIATES = 4, 12


def tiled_smoothing(
    region: Region,
    totals: Any,
    write: Writer,
    *,
    covariates: Reader | None = None,
    weights: Reader | None = None,
    model: str = "auto",
    solver: str = "admm",
    quantity: str = "total",
    denominator: Any = None,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
    use_positions: bool = True,
    interval: float | None = None,
    seed: int = 0,
    targets: Shapes | None = None,
    tile_cells: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TiledResult:
    """Constrained smoothing for a map of any size, with one model for all its tiles.

    ``write(row, column, layers)`` gets each finished block once. ``layers["values"]`` is fields x
    rows x columns, NaN outside; an ``interval`` level adds ``"lower"`` and ``"upper"``.
    ``covariates(origin, shape)`` returns q x rows x columns on a window, and ``weights`` likewise
    rows x columns. The other arguments are those of ``constrained_smoothing``.
    """
    settings = ConstrainedSettings(model, solver, tolerance, max_iterations, use_positions)
    shapes = None if targets is None else Polygons.of(targets)
    tiling = TiledJob(data_of(region), totals, covariates, weights, quantity, denominator, shapes)
    level = None if interval is None else (interval, seed)
    return solve_in_tiles(
        tiling, settings, write, level, tile_cells, executor, span(progress, 0, 1)
    )


def solve_in_tiles(
    tiling: TiledJob,
    settings: ConstrainedSettings | SplineSettings | None,
    write: Writer,
    interval: tuple[float, int] | None,
    tile_cells: int | None,
    executor: Executor | None,
    progress: Progress,
) -> TiledResult:
    """Solve the map with any estimator; no ``settings`` means Patched Estimation."""
    fields = tiling.given.shape[1]
    windows = tiling.region.windows(span(progress, 0, 0.03))
    count = 0 if tiling.covariates is None else len(tiling.covariates(tiling.region.origin, (1, 1)))
    layers = fields * (1 if interval is None else 4)
    # Several tiles are under way at once, and a halo can double a tile.
    room = available_memory() / (3 * (cores() + 1) * needed_memory(1, 0, layers, count))
    tiles = split(
        windows,
        tiling.pool,
        positive(tile_cells or min(_TILE_CELLS, room), "tile_cells"),
        _TILE_ZONES,
    )
    if not tiles:
        raise no_overlap()
    largest = max(tiles, key=lambda tile: tile.cells)
    # Two rows of unfinished blocks wait too, at a third of a tile's bytes for each value.
    waiting = min(2 * BLOCK, tiling.region.shape[0]) * tiling.region.shape[1] / 3
    at_once = largest.cells * min(cores(), len(tiles)) + waiting
    check_cells(at_once, tiling.region.cell_size, 0, layers, count)
    shared, effects = _shared_settings(
        tiling, settings, windows, interval, span(progress, 0.03, 0.08)
    )
    tasks = ((tiling.task(tile, shared), shared) for tile in tiles)
    gathered = TileAssembler(tiling, tiles, write)
    for tile, answer in zip(
        tiles, results(solve, tasks, len(tiles), executor, span(progress, 0.08, 1))
    ):
        gathered.add(tile, answer)
    return gathered.result(shared, effects)


def _shared_settings(
    tiling: TiledJob,
    settings: ConstrainedSettings | SplineSettings | None,
    windows: Array,
    interval: tuple[float, int] | None,
    progress: Progress,
) -> tuple[TileSettings, list[list[Effect]]]:
    """Choose the model once, on a few patches of zones spread over the map."""
    shared = TileSettings(settings, tiling.quantity)
    if settings is None and tiling.covariates is None:
        return shared, []
    if isinstance(settings, SplineSettings) and (
        settings.fit_to == "measurements" or tiling.covariates is not None
    ):
        raise TooLargeError(
            message(
                "A spline with covariates or measurements cannot be solved in tiles. Choose a "
                "larger cell size, so that the map fits in memory."
            )
        )
    present = np.flatnonzero((windows[:, 2:] > windows[:, :2]).all(axis=1))
    parts = halved(
        present[np.isfinite(tiling.given[present]).any(axis=1)],
        windows[:, :2] + windows[:, 2:],
        _SAMPLE_ZONES,
    )
    parts = evenly(parts, _SAMPLES if tiling.covariates is None else _SAMPLES_WITH_COVARIATES)
    samples = [tile_of(part, windows, present, rings=0) for part in parts]
    check_cells(sum(tile.cells for tile in samples), tiling.region.cell_size)
    tasks = [tiling.task(replace(tile, whole=tile.own), shared) for tile in samples]
    built = each(lambda task: job_of(task, shared, span(progress, 0, 0)), tasks)
    jobs = [job for job in built if job is not None]
    if not jobs:
        raise no_overlap()
    _, columns, dropped = usable_covariates(np.concatenate([job.covariates for job in jobs]))
    tiling.warnings += dropped
    jobs = [replace(job, covariates=job.covariates[:, columns], columns=columns) for job in jobs]
    across = nodes_across(len(present))
    if isinstance(settings, SplineSettings):
        smoothing = settings.smoothing or automatic_smoothing(
            usual_zone_area(jobs), settings.fit_to
        )
        return replace(shared, settings=replace(settings, smoothing=smoothing)), []
    regions = each(lambda job: (job, MeshSamples(job.partition, job.mass, across=across)), jobs)
    if settings is None:
        chosen = choose("multiplicative", regions, span(progress, 0.5, 1))[0]
    else:
        chosen = choose(
            settings.model, regions, span(progress, 0.5, 1), positions=settings.use_positions
        )[0]
        settings = replace(settings, across=across)
    posterior = (
        None
        if interval is None
        else (choose("interval", regions, span(progress, 1, 1))[0], *interval)
    )
    tiling.warnings += no_effect_warnings(chosen)
    effects = effects_of(chosen, columns)
    return TileSettings(settings, tiling.quantity, columns, chosen, posterior), effects
