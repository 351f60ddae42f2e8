"""Put the tiles' answers together: the figures for the whole map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, sums
from ..estimators.constrained import unconverged_warning
from ..estimators.targets import TargetSums, TargetTotals
from ..job.checks import check_totals
from ..job.gaps import filled_warnings
from ..job.prepared import largest_miss, pooled_means
from ..messages import Message, joined
from ..model.effects import Effect
from ..model.summary import Model
from ..quantities.options import percent_warnings
from .blocks import BlockCollector, Writer
from .job import TiledJob
from .layout import TileLayout
from .split import Tile
from .worker import TileAnswer


@dataclass(frozen=True)
class TiledResult:
    """What is left of a tiled map once its blocks are written, named as in ``Result``."""

    tiles: int
    zone_values: Floats
    """In the shape of the totals."""
    max_zone_error: float
    unplaced: float | Floats
    warnings: tuple[Message, ...]
    models: tuple[Model, ...]
    effects: tuple[tuple[Effect, ...], ...]
    converged: bool
    iterations: int
    residuals: tuple[tuple[float, ...], ...]
    """Those of the slowest tile."""
    targets: TargetTotals | None
    smoothing: float | Floats | None
    filled: float | Floats


class TileAssembler:
    """Adds up the tiles' answers, and has the map written as its blocks are finished."""

    def __init__(self, tiling: TiledJob, layout: TileLayout, write: Writer) -> None:
        self._tiling, self._layout = tiling, layout
        self._blocks = BlockCollector(tiling, layout.tiles, write)
        count = len(tiling.given) + (0 if tiling.parts is None else len(tiling.parts.zone))
        self._placed = np.zeros(count, bool)
        self._zone_values = np.full((count, tiling.fields), np.nan)
        target_count = 0 if tiling.targets is None else tiling.targets.count
        shape = target_count, tiling.fields
        self._targets = TargetSums(
            amounts=np.zeros(shape), covered=np.zeros(shape), mass=np.zeros(shape)
        )
        self._tile_warnings = list(layout.warnings)
        self._converged = True
        self._residuals: list[list[float]] = []

    def add(self, tile: Tile, answer: TileAnswer) -> None:
        """Take one tile's answer."""
        self._placed[answer.zones] = answer.placed
        self._zone_values[answer.zones] = answer.zone_values
        self._tile_warnings += answer.warnings
        self._converged &= answer.converged
        self._residuals = max(self._residuals, answer.residuals, key=_longest)
        if answer.targets is not None:
            reached = self._tiling.targets_of(tile)
            self._targets.amounts[reached] += answer.targets.amounts
            self._targets.covered[reached] += answer.targets.covered
            self._targets.mass[reached] += answer.targets.mass
        if self._tiling.runs is not None:
            if self._tiling.parts is not None:
                answer.runs[:, 0] = self._tiling.parts.zones_of(answer.runs[:, 0])
            self._tiling.runs.append(answer.runs)
        self._blocks.add(tile, answer.layers)

    def result(self) -> TiledResult:
        """The figures for the whole, once every tile has been added."""
        tiling, mean = self._tiling, self._tiling.quantity == "mean"
        layout, shared = self._layout, self._layout.shared
        found, placed = self._of_zones()
        wanted = tiling.given
        if mean:
            wanted = pooled_means(tiling.pool, tiling.given, tiling.denominator)[tiling.pool]
        # Means do not add up, so none of a mean is filled or unplaced.
        filled = np.nansum(np.where(np.isnan(tiling.given) & (not mean), found, 0.0), axis=0)
        unplaced = np.nansum(tiling.given[~placed], axis=0) * (not mean)
        warnings = self._warnings(found, placed, filled)
        models: tuple[Model, ...] = ()
        if shared.chosen and shared.estimator:
            models = tuple(model.summary() for model in shared.chosen.models)
        smoothing = None
        if layout.smoothing is not None:
            smoothing = self._per_field(np.full(tiling.fields, layout.smoothing))
        return TiledResult(
            tiles=len(layout.tiles),
            zone_values=self._like_totals(found),
            max_zone_error=largest_miss(found, wanted, mean),
            unplaced=self._per_field(unplaced),
            warnings=tuple(warnings),
            models=models,
            effects=tuple(map(tuple, layout.effects or [[]] * tiling.fields)),
            converged=self._converged,
            iterations=max(_longest(self._residuals), 0),
            residuals=tuple(map(tuple, self._residuals)),
            targets=self._target_totals(),
            smoothing=smoothing,
            filled=self._per_field(filled),
        )

    def _of_zones(self) -> tuple[Floats, Flags]:
        """Zones x fields as the map holds them, and which zones have land."""
        parts, baseline = self._tiling.parts, self._tiling.baseline
        if parts is None:
            return self._zone_values + baseline, self._placed
        count = len(parts.huge)
        by_parts = sums(parts.zone, self._placed[count:], count)[parts.pool] > 0
        return parts.gathered(self._zone_values) + baseline, self._placed[:count] | by_parts

    def _warnings(self, found: Floats, placed: Flags, filled: Floats) -> list[Message]:
        tiling = self._tiling
        warnings = [
            *joined(self._tile_warnings),
            *(check_totals(tiling.given, placed, tiling.quantity) if tiling.rules.fills else ()),
            *tiling.warnings,
        ]
        if not self._converged:
            warnings.append(unconverged_warning(range(tiling.fields)))
        warnings += filled_warnings(filled)
        if tiling.rules.may_be_percentages:
            warnings += percent_warnings(tiling.given, self._blocks.peaks)
        if tiling.overlap is not None:
            held = None if tiling.quantity == "mean" else np.nansum(found, axis=0)
            warnings.append(tiling.overlap.warning(tiling.given, held))
        return warnings

    def _target_totals(self) -> TargetTotals | None:
        tiling = self._tiling
        if tiling.targets is None:
            return None
        baseline = tiling.baseline if tiling.quantity == "mean" else None
        found = self._targets.totals(baseline, tiling.rules)
        return TargetTotals(self._like_totals(found.values), self._like_totals(found.covered))

    def _like_totals(self, table: Floats) -> Floats:
        """Drop the axis of fields if the caller's totals had none."""
        return table[:, 0] if self._tiling.single else table

    def _per_field(self, values: Floats) -> float | Floats:
        return values[0] if self._tiling.single else values


def _longest(residuals: list[list[float]]) -> int:
    """The iterations of the slowest field; -1 where nothing was iterated."""
    return max(map(len, residuals), default=-1)
