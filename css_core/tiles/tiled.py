"""A map solved tile by tile, and handed over block by block."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, choice, positive, shaped
from ..defaults import MAX_ITERATIONS, TOLERANCE
from ..errors import TooLargeError
from ..estimators.constrained import Settings
from ..estimators.job import QUANTITIES, baseline_of, check_totals
from ..estimators.result import effects_of
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..fem.layout import Layout, nodes_across
from ..limits import available_memory, check_cells, needed_memory
from ..messages import Message, message
from ..model.choice import choose, usual_zone_area
from ..model.covariates import usable_covariates
from ..model.effects import Effect
from ..model.evidence import evenly, halved
from ..progress import Progress, silent, span
from ..space.polygons import Polygons, Shapes
from ..space.zones import no_overlap
from ..tasks import results
from ..threads import cores, each
from .gather import BLOCK, Gathered, TiledResult, Writer
from .region import Region
from .split import Tile, split, tile_of
from .worker import Recipe, Task, job_of, solve

Reader = Callable[[tuple[float, float], tuple[int, int]], Any]
"""Given a window's north-west corner and shape, an array on that window."""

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
    settings = Settings(model, solver, tolerance, max_iterations, use_positions)
    shapes = None if targets is None else Polygons.of(targets)
    tiling = Tiling(region, totals, covariates, weights, quantity, denominator, shapes)
    level = None if interval is None else (interval, seed)
    return tiling.run(settings, write, level, tile_cells, executor, span(progress, 0, 1))


class Tiling:
    """The inputs of a whole map, from which each tile takes its part."""

    def __init__(
        self,
        region: Region,
        totals: Any,
        covariates: Reader | None,
        weights: Reader | None,
        quantity: str,
        denominator: Any,
        targets: Polygons | None,
        outlines: bool = False,
    ) -> None:
        choice(quantity, "quantity", QUANTITIES)
        given = shaped(totals, "totals", region.count, (), (None,))
        self.single, self.given = given.ndim == 1, given.reshape(region.count, -1)
        check_totals(self.given, np.ones(region.count, bool), quantity)
        self.baseline = (
            baseline_of(self.given) if quantity == "mean" else np.zeros(self.given.shape[1])
        )
        region, self.overlap = region._settled(silent)
        self.region, self.covariates, self.weights = region, covariates, weights
        self.quantity, self.targets = quantity, targets
        self.denominator = (
            None if denominator is None else shaped(denominator, "denominator", region.count)
        )
        sources = region._sources
        self.pool = np.arange(region.count) if isinstance(sources, Polygons) else sources.pools()
        self.warnings: list[Message] = [] if isinstance(sources, Polygons) else [*sources.warnings]
        self.runs: list[Array] | None = [] if outlines else None
        """The cells of each zone, tile by tile."""

    def run(
        self,
        settings: Settings | SplineSettings | None,
        write: Writer,
        interval: tuple[float, int] | None,
        tile_cells: int | None,
        executor: Executor | None,
        progress: Progress,
    ) -> TiledResult:
        """Solve the map with any estimator; no ``settings`` means Patched Estimation."""
        fields = self.given.shape[1]
        windows = self.region._windows(span(progress, 0, 0.03))
        count = 0 if self.covariates is None else len(self.covariates(self.region.origin, (1, 1)))
        layers = fields * (1 if interval is None else 4)
        # Several tiles are under way at once, and a halo can double a tile.
        room = available_memory() / (3 * (cores() + 1) * needed_memory(1, 0, layers, count))
        tiles = split(
            windows,
            self.pool,
            positive(tile_cells or min(_TILE_CELLS, room), "tile_cells"),
            _TILE_ZONES,
        )
        if not tiles:
            raise no_overlap()
        largest = max(tiles, key=lambda tile: tile.cells)
        # Two rows of unfinished blocks wait too, at a third of a tile's bytes for each value.
        waiting = min(2 * BLOCK, self.region.shape[0]) * self.region.shape[1] / 3
        at_once = largest.cells * min(cores(), len(tiles)) + waiting
        check_cells(at_once, self.region.cell_size, 0, layers, count)
        recipe, effects = self._recipe(settings, windows, interval, span(progress, 0.03, 0.08))
        tasks = ((self._task(tile, recipe), recipe) for tile in tiles)
        gathered = Gathered(self, tiles, write)
        for tile, answer in zip(
            tiles, results(solve, tasks, len(tiles), executor, span(progress, 0.08, 1)), strict=True
        ):
            gathered.add(tile, answer)
        return gathered.result(recipe, effects)

    def _task(self, tile: Tile, recipe: Recipe) -> Task:
        part = self.region._part(tile.window, tile.zones)
        covariates = weights = None
        if self.covariates is not None:
            covariates = shaped(
                self.covariates(part.origin, part.shape), "covariates", None, part.shape
            )
            covariates = covariates if recipe.columns is None else covariates[recipe.columns]
        if self.weights is not None:
            weights = shaped(
                self.weights(part.origin, part.shape), "weights", part.shape[0], (part.shape[1],)
            )
        denominator = None if self.denominator is None else self.denominator[tile.zones]
        targets = None if self.targets is None else self.targets.take(self.targets_of(tile))
        return Task(
            tile,
            part,
            self.given[tile.zones] - self.baseline,
            denominator,
            covariates,
            weights,
            targets,
            self.runs is not None,
        )

    def targets_of(self, tile: Tile) -> Array:
        """The targets that may reach a tile's own zones."""
        if self.targets is None:
            return np.empty(0, int)
        north, south = self.region.origin[1] - tile.own_window[::2] * self.region.cell_size
        west, east = self.region.origin[0] + tile.own_window[1::2] * self.region.cell_size
        boxes = self.targets.boxes
        return np.flatnonzero(
            ((boxes[:, :2] <= (east, north)) & (boxes[:, 2:] >= (west, south))).all(axis=1)
        )

    def _recipe(
        self,
        settings: Settings | SplineSettings | None,
        windows: Array,
        interval: tuple[float, int] | None,
        progress: Progress,
    ) -> tuple[Recipe, list[list[Effect]]]:
        """Choose the model once, on a few patches of zones spread over the map."""
        recipe = Recipe(settings, self.quantity)
        if settings is None and self.covariates is None:
            return recipe, []
        if isinstance(settings, SplineSettings) and (
            settings.fit_to == "measurements" or self.covariates is not None
        ):
            raise TooLargeError(
                message(
                    "A spline with covariates or measurements cannot be solved in tiles. Choose a "
                    "larger cell size, so that the map fits in memory."
                )
            )
        present = np.flatnonzero((windows[:, 2:] > windows[:, :2]).all(axis=1))
        parts = halved(
            present[np.isfinite(self.given[present]).any(axis=1)],
            windows[:, :2] + windows[:, 2:],
            _SAMPLE_ZONES,
        )
        parts = evenly(parts, _SAMPLES if self.covariates is None else _SAMPLES_WITH_COVARIATES)
        samples = [tile_of(part, windows, present, rings=0) for part in parts]
        check_cells(sum(tile.cells for tile in samples), self.region.cell_size)
        tasks = [self._task(replace(tile, whole=tile.own), recipe) for tile in samples]
        built = each(lambda task: job_of(task, recipe, span(progress, 0, 0)), tasks)
        jobs = [job for job in built if job is not None]
        if not jobs:
            raise no_overlap()
        _, columns, dropped = usable_covariates(np.concatenate([job.covariates for job in jobs]))
        self.warnings += dropped
        jobs = [
            replace(job, covariates=job.covariates[:, columns], columns=columns) for job in jobs
        ]
        across = nodes_across(len(present))
        if isinstance(settings, SplineSettings):
            smoothing = settings.smoothing or automatic_smoothing(
                usual_zone_area(jobs), settings.fit_to
            )
            return replace(recipe, settings=replace(settings, smoothing=smoothing)), []
        regions = each(lambda job: (job, Layout(job.zones, job.mass, across=across)), jobs)
        if settings is None:
            plan = choose("multiplicative", regions, span(progress, 0.5, 1))[0]
        else:
            plan = choose(
                settings.model, regions, span(progress, 0.5, 1), positions=settings.use_positions
            )[0]
            settings = replace(settings, across=across)
        posterior = (
            None
            if interval is None
            else (choose("interval", regions, span(progress, 1, 1))[0], *interval)
        )
        return Recipe(settings, self.quantity, columns, plan, posterior), effects_of(
            plan, columns, self.warnings
        )
