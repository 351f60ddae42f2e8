"""What is settled before the first tile: the tiles, their model, and the parts of huge zones."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..arrays import Flags
from ..errors import TooLargeError
from ..estimators.constrained import ConstrainedSettings
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..fem.samples import nodes_across
from ..job.prepared import PreparedJob
from ..job.preparing import WholeMap, prepare
from ..memory import release_memory
from ..messages import Message, message
from ..model.effects import Effect
from ..progress import Progress, span
from .job import TiledJob
from .parts import ZoneParts
from .plan import TilePlan
from .sampling import patch_jobs, patches_of, with_model, with_shared_terms
from .split import Tile, WindowIndex, present_zones
from .survey import surveyed
from .worker import TileSettings, estimated, spread_denominator, warnings_of

_PATCH_ROOMS = 1.5
"""The patches may hold as many cells together as so many tiles."""
_STEP_REACH = 2.5
"""A spline hides the steps between parts if it smooths as for zones so many parts across."""


@dataclass(frozen=True)
class TileLayout:
    """What the tiles are, and what they share."""

    tiles: list[Tile]
    shared: TileSettings
    effects: list[list[Effect]] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    """About the zones that are cut into parts."""
    smoothing: float | None = None
    """A spline's λ for the whole map."""
    done: float = 0.0
    """The share of the whole work that it took to settle this."""


def laid_out(
    plan: TilePlan,
    settings: ConstrainedSettings | SplineSettings | None,
    interval: tuple[float, int] | None,
    executor: Executor | None,
    progress: Progress,
) -> TileLayout:
    """``progress`` is that of the whole work. Any parts are left in the plan's job."""
    tiling = plan.tiling
    _check_spline(tiling, settings)
    index = WindowIndex(tiling.frame.windows(span(progress, 0, 0.02)))
    tiles = plan.tiles(index.windows, tiling.pool, span(progress, 0.02, 0.03))
    huge = plan.huge_zones(index.windows, tiles) & _may_be_cut(tiling, settings, interval)
    shared = TileSettings(settings, tiling.quantity, WholeMap(tiling.rules.less(tiling.baseline)))
    if not huge.any():
        plan.check(tiles)
        if settings is None and not tiling.covariates:
            return TileLayout(tiles, shared, done=0.03)

    patches, step, done = patches_of(tiling, index), 1, 0.1
    too_large = sum(own.cells for own in patches) > _PATCH_ROOMS * plan.room
    if huge.any() or too_large or (tiling.covariates and plan.fits_whole):
        step, done = plan.step, 0.35
        jobs = [_survey_job(plan, shared, index, huge, executor, span(progress, 0.03, 0.25))]
        zones = int(np.count_nonzero(jobs[0].partition.zone_area))
    else:
        jobs = patch_jobs(tiling, shared, patches, span(progress, 0.03, 0.05))
        zones = len(present_zones(index.windows))
    release_memory()
    sampled = 0.25 if done > 0.25 else 0.05
    progress(sampled)
    shared, jobs = with_shared_terms(tiling, shared, jobs, span(progress, sampled, sampled + 0.01))
    shared, effects = with_model(
        tiling,
        shared,
        jobs,
        step=step,
        across=nodes_across(zones),
        interval=interval,
        progress=span(progress, sampled + 0.01, done - 0.03 * huge.any()),
    )
    smoothing = shared.estimator.smoothing if isinstance(shared.estimator, SplineSettings) else None
    layout = TileLayout(tiles, shared, effects, [], smoothing, done)
    if huge.any():
        layout = _in_parts(layout, plan, jobs[0], index, huge, span(progress, done - 0.03, done))
    return replace(layout, shared=layout.shared.refined(step))


def _check_spline(tiling: TiledJob, settings: ConstrainedSettings | SplineSettings | None) -> None:
    if isinstance(settings, SplineSettings) and (
        settings.fit_to == "measurements" or tiling.covariates > 0
    ):
        raise TooLargeError(
            message(
                "A spline with covariates or measurements cannot be solved in tiles. Choose a "
                "larger cell size, so that the map fits in memory."
            )
        )


def _may_be_cut(
    tiling: TiledJob,
    settings: ConstrainedSettings | SplineSettings | None,
    interval: tuple[float, int] | None,
) -> bool:
    """Parts have no station to fit a spline at, and drawn intervals would take them for known."""
    if isinstance(settings, SplineSettings) and settings.fit_to != "cells":
        return False
    return interval is None or tiling.quantity == "total"


def _survey_job(
    plan: TilePlan,
    shared: TileSettings,
    index: WindowIndex,
    huge: Flags,
    executor: Executor | None,
    progress: Progress,
) -> PreparedJob:
    tiling = plan.tiling
    partition, found = surveyed(
        tiling,
        index,
        step=plan.step,
        window_cells=min(plan.wanted, plan.room / 2),
        huge=huge,
        executor=executor,
        progress=progress,
    )
    return prepare(
        partition,
        tiling.given - tiling.baseline,
        found,
        quantity=tiling.quantity,
        denominator=tiling.denominator,
        spread=partial(spread_denominator, shared, span(progress, 1, 1)),
        part_of=shared.whole,
    )


def _in_parts(
    layout: TileLayout,
    plan: TilePlan,
    job: PreparedJob,
    index: WindowIndex,
    huge: Flags,
    progress: Progress,
) -> TileLayout:
    """Solve the survey's job, and cut the map again with the parts for the huge zones."""
    shared, step, side = layout.shared, plan.step, plan.part_side
    coarse = fine = shared.estimator
    if isinstance(coarse, SplineSettings) and layout.smoothing:
        # The survey does the smoothing that reaches beyond a part.
        of_steps = automatic_smoothing((_STEP_REACH * side) ** 2, "cells")
        fine = replace(coarse, smoothing=min(layout.smoothing, of_steps))
        coarse = replace(coarse, smoothing=layout.smoothing / step**4)
    amounts = estimated(job, replace(shared, estimator=coarse), span(progress, 0, 0.8)).amounts
    parts = plan.tiling.parts = ZoneParts.of(job, amounts, index, huge, side=side, step=step)
    tiles = plan.tiles(parts.windows, parts.pools, span(progress, 0.8, 1))
    plan.check(tiles)
    if isinstance(fine, ConstrainedSettings):
        fine = replace(fine, across=nodes_across(len(present_zones(parts.windows))))
    warnings = warnings_of(job, amounts, shared, np.where(huge, np.arange(len(huge)), -1))
    return replace(layout, tiles=tiles, shared=replace(shared, estimator=fine), warnings=warnings)
