"""Choose the model once for all tiles: on a few patches of zones, or on the survey."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimators.estimates import effects_of, no_effect_warnings
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..fem.samples import MeshSamples
from ..job.covariates import usable_covariates
from ..job.prepared import PreparedJob
from ..model.choice import choose, usual_zone_area
from ..model.effects import Effect
from ..model.uncertainty import interval_family
from ..progress import Progress, span
from ..space.dividing import no_overlap
from ..space.grouping import evenly, halved
from ..tasks import results
from ..threads import each
from .job import TiledJob
from .split import Tile, WindowIndex, present_zones, tile_of
from .worker import IntervalSettings, TileSettings, job_of

_SAMPLE_ZONES = 130
_SAMPLES, _SAMPLES_WITH_COVARIATES = 4, 12


def patches_of(tiling: TiledJob, index: WindowIndex) -> list[Tile]:
    """Groups of zones that are spread over the map, with no halo."""
    windows = index.windows
    present = present_zones(windows)
    with_totals = present[np.isfinite(tiling.given[present]).any(axis=1)]
    if not len(with_totals):
        raise no_overlap()
    centres = (windows[:, :2] + windows[:, 2:]) / 2
    wanted = _SAMPLES if not tiling.covariates else _SAMPLES_WITH_COVARIATES
    groups = evenly(halved(with_totals, centres, _SAMPLE_ZONES), wanted)
    tiles = (tile_of(zones, index, rings=0) for zones in groups)
    return [replace(tile, whole=tile.own) for tile in tiles]


def patch_jobs(
    tiling: TiledJob, shared: TileSettings, patches: list[Tile], progress: Progress
) -> list[PreparedJob]:
    """A job for each patch that has land."""
    tasks = ((tiling.task(tile), shared) for tile in patches)
    jobs = [job for job in results(job_of, tasks, len(patches), None, progress) if job is not None]
    if not jobs:
        raise no_overlap()
    return jobs


def with_shared_terms(
    tiling: TiledJob, shared: TileSettings, jobs: list[PreparedJob], progress: Progress
) -> tuple[TileSettings, list[PreparedJob]]:
    """Settle which covariates are used, and how far signed totals are lifted."""
    tables = [job.covariates for job in jobs]
    table = tables[0] if len(tables) == 1 else np.concatenate(tables)
    table, columns, dropped = usable_covariates(table, jobs[0].ancillary, progress)
    tiling.warnings += dropped
    tables = np.split(table, np.cumsum([len(own) for own in tables])[:-1])
    jobs = [replace(job, covariates=own, columns=columns) for job, own in zip(jobs, tables)]
    whole = replace(shared.whole, columns=columns)
    if tiling.quantity == "signed":
        whole = replace(whole, lift=np.max([-job.offset for job in jobs], axis=0))
        jobs = [job.with_lift(whole.lift) for job in jobs]
    return replace(shared, whole=whole), jobs


def with_model(
    tiling: TiledJob,
    shared: TileSettings,
    jobs: list[PreparedJob],
    *,
    step: int,
    across: float,
    interval: tuple[float, int] | None,
    progress: Progress,
) -> tuple[TileSettings, list[list[Effect]]]:
    """What all tiles will share, and each field's effects. ``interval`` is a level and a seed.

    The jobs' cells are ``step`` times as wide as the map's, and so are those of the models.
    """
    settings = shared.estimator
    if isinstance(settings, SplineSettings):
        usual = automatic_smoothing(usual_zone_area(jobs) * step**2, settings.fit_to)
        settings = replace(settings, smoothing=settings.smoothing or usual)
        return replace(shared, estimator=settings), []
    if settings is None and not tiling.covariates:
        return shared, []

    def meshed(job: PreparedJob) -> tuple[PreparedJob, MeshSamples]:
        meshing = span(progress, 0, 0.1)
        return job, MeshSamples(job.partition, job.mass, across=across, progress=meshing)

    regions = each(meshed, jobs)
    end = 1 if interval is None else 0.6
    choosing = span(progress, 0.1, end)
    if settings is None:
        chosen, _ = choose("multiplicative", regions, choosing)
    else:
        chosen, _ = choose(settings.model, regions, choosing, positions=settings.use_positions)
        settings = replace(settings, across=across)
    shared = replace(shared, estimator=settings, chosen=chosen)
    if interval is not None:
        posterior, _ = choose(interval_family(jobs[0]), regions, span(progress, end, 1))
        shared = replace(shared, interval=IntervalSettings(posterior, *interval))
    tiling.warnings += no_effect_warnings(chosen)
    return shared, effects_of(chosen, jobs[0].columns)
