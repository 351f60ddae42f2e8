"""The one way out of every estimator."""

from __future__ import annotations

from functools import cached_property

from ..arrays import Floats
from ..faces import Face
from ..job.prepared import PreparedJob
from ..measure.pieces import weighted_shares
from ..messages import Message
from ..model.effects import Effect
from ..model.summary import Model
from ..progress import Progress, span
from ..space.polygons import Polygons, Shapes
from .estimates import PieceEstimates
from .fine_map import FineMap
from .targets import TargetTotals


class Result(Face[FineMap]):
    """A fine map. Where ``totals`` had a second axis, so do the arrays here."""

    def __init__(self, job: PreparedJob, estimates: PieceEstimates) -> None:
        self._data = FineMap(job, estimates)
        effects = estimates.effects or [[]] * job.fields
        self.models: tuple[Model, ...] = tuple(model.summary() for model in estimates.models)
        """For constrained smoothing, the model of each field."""
        self.effects: tuple[tuple[Effect, ...], ...] = tuple(map(tuple, effects))
        """For each field, the effect of each covariate that was kept."""
        self.residuals: tuple[tuple[float, ...], ...] = tuple(map(tuple, estimates.residuals))
        """For each field, the solver's stopping measure at each iteration."""
        self.iterations: int = max(map(len, estimates.residuals), default=0)
        self.converged: bool = estimates.converged is None or bool(estimates.converged.all())

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """What the caller should know about the input; ``str()`` gives each in English."""
        return tuple(self._data.warnings())

    @cached_property
    def values(self) -> Floats:
        """The amount (or mean) in each cell; NaN where no zone reaches or nothing is known."""
        return self._on_cells(self._data.shown())

    @property
    def smoothing(self) -> float | Floats | None:
        """For spline smoothing, λ; one per field if there are several."""
        smoothing = self._data.estimates.smoothing
        return None if smoothing is None else self._per_field(smoothing)

    @property
    def bandwidth(self) -> float | Floats | None:
        """For kernel regression, the bandwidth in map units; one per field if there are several."""
        bandwidth = self._data.estimates.bandwidth
        return None if bandwidth is None else self._per_field(bandwidth)

    @property
    def standard_error(self) -> Floats | None:
        """For kernel regression, if it was asked for: the standard error of ``values``."""
        errors = self._data.estimates.errors
        return None if errors is None else self._on_cells(errors, shifted=False)

    @cached_property
    def zone_values(self) -> Floats:
        """What the map holds in each zone; NaN for a zone with no cell.

        Stations that share a catchment divide it in proportion to their totals.
        """
        return self._shaped(self._data.zone_values)

    @property
    def max_zone_error(self) -> float:
        """The largest relative miss of a total. A total of 0 is compared with the mean total."""
        return self._data.max_zone_error()

    @property
    def unplaced(self) -> float | Floats:
        """The sum of the totals that found no cell; one per field if there are several."""
        return self._per_field(self._data.unplaced())

    @cached_property
    def filled(self) -> float | Floats:
        """The amount put where no total is known; one per field if there are several."""
        return self._per_field(self._data.filled)

    def interval(
        self, level: float = 0.9, *, seed: int = 0, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        """The lower and upper end of an interval for each cell. Only means need the ``seed``."""
        lower, upper = self._data.ends(level, seed, span(progress, 0, 1))
        return self._data.outwards(self._on_cells(lower), self._on_cells(upper))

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
        job, targets = self._data.job, Polygons.of(polygons)
        features = job.ancillary.weight_features
        shares = weighted_shares(job.partition, targets, features, span(progress, 0, 0.3))
        found = self._data.on_targets(
            shares, level=level, seed=seed, progress=span(progress, 0.3, 1)
        )
        values, covered = self._shaped(found.values), self._shaped(found.covered)
        if found.lower is None or found.upper is None:
            return TargetTotals(values, covered)
        lower, upper = self._shaped(found.lower), self._shaped(found.upper)
        return TargetTotals(values, covered, lower=lower, upper=upper)

    def _on_cells(self, amounts: Floats, shifted: bool = True) -> Floats:
        return self._shaped(self._data.on_cells(amounts, shifted))

    def _shaped(self, table: Floats) -> Floats:
        """Drop the axis of the fields, if the caller's totals had none."""
        return table[:, 0] if self._data.job.single else table

    def _per_field(self, values: Floats) -> float | Floats:
        return float(values[0]) if self._data.job.single else values
