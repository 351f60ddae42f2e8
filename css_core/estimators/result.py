"""The one way out of every estimator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, ratio
from ..faces import Face
from ..job.gaps import filled_amounts, filled_warnings
from ..job.prepared import PreparedJob, largest_miss
from ..messages import Message
from ..model.effects import Effect
from ..model.summary import Model
from ..progress import Progress, span
from ..space.polygons import Polygons, Shapes
from ..space.targets import target_shares
from .estimates import FineMap, PieceEstimates


@dataclass(frozen=True)
class TargetTotals:
    """An estimate on other polygons. Each array has the shape of ``totals``, with a row per
    target.
    """

    values: Array
    """NaN for a target wholly outside the map."""
    covered: Array
    """The share of each target's area that has an estimate."""
    lower: Array | None = None
    upper: Array | None = None


class Result(Face[FineMap]):
    """A fine map. Where ``totals`` had a second axis, so do the arrays here."""

    def __init__(self, job: PreparedJob, fit: PieceEstimates) -> None:
        self._data = FineMap(job, fit)
        self._job, self._fit = job, fit
        self.models: tuple[Model, ...] = tuple(model.summary() for model in fit.models)
        """For constrained smoothing, the model of each field."""
        self.effects: tuple[tuple[Effect, ...], ...] = tuple(
            map(tuple, fit.effects or [[]] * job.fields)
        )
        """For each field, the effect of each covariate that was kept."""
        self.residuals: tuple[tuple[float, ...], ...] = tuple(map(tuple, fit.residuals))
        """For each field, the solver's stopping measure at each iteration."""
        self.iterations: int = max(map(len, fit.residuals), default=0)
        self.converged: bool = fit.converged is None or bool(fit.converged.all())

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """What the caller should know about the input; ``str()`` gives each in English."""
        job, fit = self._job, self._fit
        filled = filled_warnings(np.atleast_1d(self.filled))
        return (*job.warnings, *fit.warnings, *filled, *_overlap_warnings(job, fit))

    @cached_property
    def values(self) -> Array:
        """The amount (or mean) in each cell; NaN where no zone reaches or nothing is known."""
        return self._on_cells(self._fit.amounts)

    @property
    def smoothing(self) -> Any:
        """For spline smoothing, λ; one per field if there are several."""
        return None if self._fit.smoothing is None else self._shaped(self._fit.smoothing)

    @property
    def bandwidth(self) -> Any:
        """For kernel regression, the bandwidth in map units; one per field if there are several."""
        return None if self._fit.bandwidth is None else self._shaped(self._fit.bandwidth)

    @property
    def standard_error(self) -> Array | None:
        """For kernel regression, if it was asked for: the standard error of ``values``."""
        return None if self._fit.errors is None else self._on_cells(self._fit.errors, shifted=False)

    @cached_property
    def zone_values(self) -> Array:
        """What the map holds in each zone; NaN for a zone with no cell.

        Stations that share a catchment divide it in proportion to their totals.
        """
        return self._shaped(self._job.zone_values(self._fit.amounts))

    @property
    def max_zone_error(self) -> float:
        """The largest relative miss of a total. A total of 0 is compared with the mean total."""
        job = self._job
        found, given = self.zone_values.reshape(job.given.shape), job.given
        if job.baseline is not None:
            given = ratio(job.totals, job.zone_mass[:, None], np.nan) + job.baseline
        return largest_miss(found, given, job.baseline is not None)

    @property
    def unplaced(self) -> Any:
        """The sum of the totals that found no cell; one per field if there are several."""
        job = self._job
        lost = np.isnan(job.totals[job.partition.pool]) & (job.baseline is None)
        return self._shaped(np.nansum(np.where(lost, job.given, 0.0), axis=0))

    @cached_property
    def filled(self) -> Any:
        """The amount put where no total is known; one per field if there are several."""
        return self._shaped(filled_amounts(self._job, self._fit.amounts))

    def interval(
        self, level: float = 0.9, *, seed: int = 0, progress: Progress | None = None
    ) -> tuple[Array, Array]:
        """The lower and upper end of an interval for each cell, from seeded posterior draws."""
        lower, upper = self._data.uncertainty(level, seed).of_pieces(level, span(progress, 0, 1))
        return self._on_cells(lower), self._on_cells(upper)

    def on_targets(
        self,
        polygons: Shapes,
        level: float | None = None,
        *,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> TargetTotals:
        """Total the map on any polygons by exact overlap, with an interval if ``level`` is
        given.
        """
        job, targets = self._job, Polygons.of(polygons)
        shares = target_shares(job.partition, targets, span(progress, 0, 0.3))
        known = np.isfinite(self._fit.amounts)
        area = (
            shares @ (known * job.partition.piece_area[:, None]) * job.partition.cells.cell_size**2
        )
        found = [shares @ np.nan_to_num(self._fit.amounts)]
        if level is not None:
            found += self._data.uncertainty(level, seed).of_targets(
                shares, level, span(progress, 0.3, 1)
            )
        if job.baseline is not None:
            mass = shares @ (known * job.mass[:, None])
            found = [ratio(amounts, mass, np.nan) + job.baseline for amounts in found]
        values, *ends = (self._shaped(np.where(area > 0, own, np.nan)) for own in found)
        covered = np.minimum(ratio(area, targets.areas[:, None]), 1.0)
        return TargetTotals(values, self._shaped(covered), *ends)

    def _on_cells(self, amounts: Array, shifted: bool = True) -> Array:
        return np.asarray(self._shaped(self._data.on_cells(amounts, shifted)))

    def _shaped(self, values: Array) -> Any:
        if not self._job.single:
            return values
        return float(values[0]) if values.ndim == 1 else values[:, 0]


def _overlap_warnings(job: PreparedJob, fit: PieceEstimates) -> list[Message]:
    overlap = job.partition.overlap
    if overlap is None:
        return []
    held = np.nansum(fit.amounts, axis=0) if job.baseline is None else None
    return [overlap.warning(job.given, held)]
