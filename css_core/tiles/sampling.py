"""Choose the model once for all tiles, on a few patches of zones spread over the map."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Indices
from ..errors import TooLargeError
from ..estimators.constrained import ConstrainedSettings
from ..estimators.estimates import effects_of, no_effect_warnings
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..fem.samples import MeshSamples, nodes_across
from ..job.covariates import usable_covariates
from ..job.prepared import PreparedJob
from ..job.preparing import WholeMap
from ..limits import check_cells
from ..messages import message
from ..model.choice import choose, usual_zone_area
from ..model.effects import Effect
from ..model.uncertainty import interval_family
from ..progress import Progress, span
from ..space.dividing import no_overlap
from ..space.grouping import evenly, halved
from ..threads import each
from .job import TiledJob
from .split import present_zones, tile_of
from .worker import IntervalSettings, TileSettings, job_of

_SAMPLE_ZONES = 130
_SAMPLES, _SAMPLES_WITH_COVARIATES = 4, 12


def shared_settings(
    tiling: TiledJob,
    settings: ConstrainedSettings | SplineSettings | None,
    windows: Indices,
    interval: tuple[float, int] | None,
    progress: Progress,
) -> tuple[TileSettings, list[list[Effect]]]:
    """What all tiles will share, and each field's effects. ``interval`` is a level and a seed."""
    whole = WholeMap(tiling.rules.less(tiling.baseline))
    shared = TileSettings(estimator=settings, quantity=tiling.quantity, whole=whole)
    if settings is None and not tiling.covariates:
        return shared, []
    if isinstance(settings, SplineSettings) and (
        settings.fit_to == "measurements" or tiling.covariates > 0
    ):
        raise TooLargeError(
            message(
                "A spline with covariates or measurements cannot be solved in tiles. Choose a "
                "larger cell size, so that the map fits in memory."
            )
        )
    jobs = _sample_jobs(tiling, shared, windows, span(progress, 0, 0))
    table = np.concatenate([job.covariates for job in jobs])
    _, columns, dropped = usable_covariates(table, jobs[0].ancillary)
    tiling.warnings += dropped
    jobs = [replace(job, covariates=job.covariates[:, columns], columns=columns) for job in jobs]
    whole = replace(whole, columns=columns)
    if tiling.quantity == "signed":
        whole = replace(whole, lift=np.max([-job.offset for job in jobs], axis=0))
        jobs = [job.with_lift(whole.lift) for job in jobs]
    shared = replace(shared, whole=whole)
    if isinstance(settings, SplineSettings):
        if not settings.smoothing:
            smoothing = automatic_smoothing(usual_zone_area(jobs), settings.fit_to)
            settings = replace(settings, smoothing=smoothing)
        return replace(shared, estimator=settings), []

    across = nodes_across(len(present_zones(windows)))
    regions = each(lambda job: (job, MeshSamples(job.partition, job.mass, across=across)), jobs)
    choosing = span(progress, 0.5, 1)
    if settings is None:
        chosen, _ = choose("multiplicative", regions, choosing)
    else:
        chosen, _ = choose(settings.model, regions, choosing, positions=settings.use_positions)
        settings = replace(settings, across=across)
    shared = replace(shared, estimator=settings, chosen=chosen)
    if interval is not None:
        level, seed = interval
        posterior, _ = choose(interval_family(jobs[0]), regions, span(progress, 1, 1))
        shared = replace(
            shared, interval=IntervalSettings(chosen=posterior, level=level, seed=seed)
        )
    tiling.warnings += no_effect_warnings(chosen)
    return shared, effects_of(chosen, columns)


def _sample_jobs(
    tiling: TiledJob, shared: TileSettings, windows: Indices, progress: Progress
) -> list[PreparedJob]:
    """A job for each patch, with no halo."""
    present = present_zones(windows)
    with_totals = present[np.isfinite(tiling.given[present]).any(axis=1)]
    centres = (windows[:, :2] + windows[:, 2:]) / 2
    wanted = _SAMPLES if not tiling.covariates else _SAMPLES_WITH_COVARIATES
    patches = evenly(halved(with_totals, centres, _SAMPLE_ZONES), wanted)
    tiles = [tile_of(zones, windows, present, rings=0) for zones in patches]
    check_cells(sum(tile.cells for tile in tiles), tiling.frame.cell_size)
    tasks = [tiling.task(replace(tile, whole=tile.own)) for tile in tiles]
    built = each(lambda task: job_of(task, shared, progress), tasks)
    jobs = [job for job in built if job is not None]
    if not jobs:
        raise no_overlap()
    return jobs
