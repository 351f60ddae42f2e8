"""Put the tiles' answers together: the map block by block, and the figures for the whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Array, ratio
from ..estimators.constrained import unconverged_warning
from ..estimators.result import TargetTotals
from ..estimators.spline import SplineSettings
from ..job.gaps import filled_warnings
from ..job.checks import check_totals
from ..job.prepared import largest_miss, pooled_means
from ..messages import Message, joined
from ..model.effects import Effect
from ..model.summary import Model
from .job import TiledJob
from .split import Tile
from .worker import TileAnswer, TileSettings

BLOCK = 256
"""The side of the blocks in which the map is handed over."""

Writer = Callable[[int, int, dict[str, Array]], None]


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
    filled: Any


class TileAssembler:
    """Adds up the tiles' answers, and writes each block when its last tile has come."""

    def __init__(self, tiling: TiledJob, tiles: list[Tile], write: Writer) -> None:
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

    def add(self, tile: Tile, answer: TileAnswer) -> None:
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
                window = _slices(low - corner, high - corner)
                if name in block:
                    old = block[name][window]
                    new = np.where(np.isnan(old), new, np.where(np.isnan(new), old, old + new))
                else:
                    block[name] = np.full((len(layer), *(end - corner)), np.nan)
                block[name][window] = new
            self.awaited[corner] -= 1
            if not self.awaited[corner] and self.blocks.pop(corner):
                if "mass" in block:
                    mass, baseline = block.pop("mass"), self.tiling.baseline[:, None, None]
                    block = {
                        name: ratio(layer, mass, np.nan) + baseline for name, layer in block.items()
                    }
                self.write(*corner, block)

    def result(self, shared: TileSettings, effects: list[list[Effect]]) -> TiledResult:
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
        filled = np.nansum(np.where(np.isnan(tiling.given) & (not mean), found, 0.0), axis=0)
        warnings += filled_warnings(filled)
        if tiling.overlap is not None:
            held = None if mean else np.nansum(found, axis=0)
            warnings.append(tiling.overlap.warning(tiling.given, held))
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
            tuple(own.summary() for own in shared.chosen.models)
            if shared.chosen and shared.settings
            else (),
            tuple(map(tuple, effects or [[]] * tiling.given.shape[1])),
            self.converged,
            max(map(len, self.residuals), default=0),
            tuple(map(tuple, self.residuals)),
            targets,
            shaped_like_totals(np.full(tiling.given.shape[1], shared.settings.smoothing))
            if isinstance(shared.settings, SplineSettings)
            else None,
            shaped_like_totals(filled),
        )


def _blocks(tile: Tile) -> Iterator[tuple[int, int]]:
    top, left, bottom, right = tile.own_window.tolist()
    return product(
        range(top - top % BLOCK, bottom, BLOCK), range(left - left % BLOCK, right, BLOCK)
    )


def _slices(low: Array, high: Array) -> tuple[slice, slice, slice]:
    return slice(None), slice(low[0], high[0]), slice(low[1], high[1])
