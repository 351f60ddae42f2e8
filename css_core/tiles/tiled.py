"""A map solved tile by tile, and handed over block by block."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Array, choice, positive, ratio, shaped
from ..defaults import MAX_ITERATIONS, TOLERANCE
from ..errors import TooLargeError
from ..estimators.constrained import Settings, unconverged_warning
from ..estimators.job import QUANTITIES, Job, baseline_of, check_totals, largest_miss, pooled_means
from ..estimators.result import TargetTotals, effects_of
from ..estimators.spline import SplineSettings, automatic_smoothing
from ..fem.layout import Layout, nodes_across
from ..limits import available_memory, check_cells, needed_memory
from ..messages import Message, joined, message
from ..model.choice import Model, choose, usual_zone_area
from ..model.covariates import usable_covariates
from ..model.effects import Effect
from ..model.evidence import evenly, halved
from ..progress import Progress, span
from ..space.polygons import Polygons, Shapes
from ..space.zones import no_overlap
from ..tasks import results
from ..threads import cores
from .region import Region
from .split import Tile, split, tile_of
from .worker import Answer, Recipe, Task, job_of, solve

BLOCK = 256
"""The side of the blocks in which the map is handed over."""

Reader = Callable[[tuple[float, float], tuple[int, int]], Any]
"""Given a window's north-west corner and shape, an array on that window."""
Writer = Callable[[int, int, dict[str, Array]], None]

_TILE_CELLS = 2_000_000
_TILE_ZONES = 2_500
_SAMPLE_ZONES = 130
_SAMPLES, _SAMPLES_WITH_COVARIATES = 4, 12


@dataclass(frozen=True)
class TiledResult:
    """What is left of a tiled map once its blocks are written. The names are those of
    ``Result``.
    """

    tiles: int
    zone_values: Array
    max_zone_error: float
    unplaced: Any
    warnings: tuple[Message, ...]
    models: tuple[Model, ...]
    effects: tuple[tuple[Effect, ...], ...]
    converged: bool
    iterations: int
    residuals: tuple[tuple[float, ...], ...]
    """Those of the slowest tile."""
    targets: TargetTotals | None
    smoothing: Any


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
        self.region, self.covariates, self.weights = region, covariates, weights
        self.quantity, self.targets = quantity, targets
        self.denominator = (
            None if denominator is None else shaped(denominator, "denominator", region.count)
        )
        sources = region._sources
        self.pool = np.arange(region.count) if isinstance(sources, Polygons) else sources.pools()
        self.warnings: list[Message] = []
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
        check_cells(
            largest.cells * min(cores(), len(tiles)), self.region.cell_size, 0, layers, count
        )
        recipe, effects = self._recipe(settings, windows, interval, span(progress, 0.03, 0.08))
        tasks = ((self._task(tile, recipe), recipe) for tile in tiles)
        gathered = _Gathered(self, tiles, write)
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
        jobs: list[Job] = []
        for rank, part in enumerate(parts):
            tile = tile_of(part, windows, present, rings=0)
            check_cells(
                tile.cells + sum(job.zones.cells.size for job in jobs),
                self.region.cell_size,
                0,
                self.given.shape[1],
            )
            job = job_of(
                self._task(replace(tile, whole=tile.own), recipe),
                recipe,
                span(progress, 0.5 * rank / len(parts), 0.5 * (rank + 1) / len(parts)),
            )
            jobs += [] if job is None else [job]
        if not jobs:
            raise no_overlap()
        _, columns, self.warnings = usable_covariates(
            np.concatenate([job.covariates for job in jobs])
        )
        jobs = [
            replace(job, covariates=job.covariates[:, columns], columns=columns) for job in jobs
        ]
        across = nodes_across(len(present))
        if isinstance(settings, SplineSettings):
            smoothing = settings.smoothing or automatic_smoothing(
                usual_zone_area(jobs), settings.fit_to
            )
            return replace(recipe, settings=replace(settings, smoothing=smoothing)), []
        regions = [(job, Layout(job.zones, job.mass, across=across)) for job in jobs]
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


class _Gathered:
    """Adds up the tiles' answers, and writes each block when its last tile has come."""

    def __init__(self, tiling: Tiling, tiles: list[Tile], write: Writer) -> None:
        self.tiling, self.write, self.tiles = tiling, write, len(tiles)
        self.awaited = Counter(block for tile in tiles for block in _blocks(tile))
        self.blocks: dict[tuple[int, int], dict[str, Array]] = {}
        self.placed = np.zeros(len(tiling.given), bool)
        self.zone_values = np.full(tiling.given.shape, np.nan)
        shape = 0 if tiling.targets is None else tiling.targets.count, tiling.given.shape[1]
        self.targets = {name: np.zeros(shape) for name in ("values", "area", "mass")}
        self.warnings: list[Message] = []
        self.converged = True
        self.residuals: list[list[float]] = []

    def add(self, tile: Tile, answer: Answer) -> None:
        self.placed[answer.zones], self.zone_values[answer.zones] = (
            answer.placed,
            answer.zone_values,
        )
        self.converged &= answer.converged
        self.residuals = max(
            self.residuals, answer.residuals, key=lambda own: max(map(len, own), default=-1)
        )
        for name, values in answer.targets.items():
            self.targets[name][self.tiling.targets_of(tile)] += values
        self.warnings += answer.warnings
        if self.tiling.runs is not None:
            self.tiling.runs.append(answer.runs)
        for corner in _blocks(tile):
            end = np.minimum(np.add(corner, BLOCK), self.tiling.region.shape)
            low, high = (
                np.maximum(corner, tile.own_window[:2]),
                np.minimum(end, tile.own_window[2:]),
            )
            block = self.blocks.setdefault(corner, {})
            for name, layer in answer.layers.items():
                new = layer[_slices(low - tile.own_window[:2], high - tile.own_window[:2])]
                if name not in block:
                    block[name] = np.full((len(layer), *(end - corner)), np.nan)
                old = block[name][_slices(low - corner, high - corner)]
                old[...] = np.where(np.isnan(old), new, old + np.where(np.isnan(new), 0.0, new))
            self.awaited[corner] -= 1
            if not self.awaited[corner] and self.blocks.pop(corner):
                if "mass" in block:
                    mass, baseline = block.pop("mass"), self.tiling.baseline[:, None, None]
                    block = {
                        name: ratio(layer, mass, np.nan) + baseline for name, layer in block.items()
                    }
                self.write(*corner, block)

    def result(self, recipe: Recipe, effects: list[list[Effect]]) -> TiledResult:
        tiling, mean = self.tiling, self.tiling.quantity == "mean"

        def shaped_like_totals(values: Array) -> Any:
            return values[..., 0][()] if tiling.single else values

        warnings = [
            *joined(self.warnings),
            *check_totals(tiling.given, self.placed, tiling.quantity),
            *tiling.warnings,
        ]
        if not self.converged:
            warnings.append(unconverged_warning(range(tiling.given.shape[1])))
        found = self.zone_values + tiling.baseline
        wanted = (
            pooled_means(tiling.pool, tiling.given, tiling.denominator)[tiling.pool]
            if mean
            else tiling.given
        )
        targets = None
        if tiling.targets is not None:
            sums, area, mass = self.targets.values()
            values: Array = np.where(area > 0, sums, np.nan)
            if mean:
                values = ratio(sums, mass, np.nan) + tiling.baseline
            covered = np.minimum(
                ratio(area * tiling.region.cell_size**2, tiling.targets.areas[:, None]), 1.0
            )
            targets = TargetTotals(shaped_like_totals(values), shaped_like_totals(covered))
        return TiledResult(
            self.tiles,
            shaped_like_totals(found),
            largest_miss(found, wanted, mean),
            shaped_like_totals(np.nansum(tiling.given[~self.placed], axis=0) * (not mean)),
            tuple(warnings),
            tuple(recipe.plan.models) if recipe.plan and recipe.settings else (),
            tuple(map(tuple, effects or [[]] * tiling.given.shape[1])),
            self.converged,
            max(map(len, self.residuals), default=0),
            tuple(map(tuple, self.residuals)),
            targets,
            shaped_like_totals(np.full(tiling.given.shape[1], recipe.settings.smoothing))
            if isinstance(recipe.settings, SplineSettings)
            else None,
        )


def _blocks(tile: Tile) -> Iterator[tuple[int, int]]:
    top, left, bottom, right = tile.own_window.tolist()
    return product(
        range(top - top % BLOCK, bottom, BLOCK), range(left - left % BLOCK, right, BLOCK)
    )


def _slices(low: Array, high: Array) -> tuple[slice, slice, slice]:
    return slice(None), slice(low[0], high[0]), slice(low[1], high[1])
