"""What an estimator finds: an amount on each piece, and the map that those make."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Indices, ratio, sums
from ..errors import InputError
from ..job.gaps import filled_amounts, filled_warnings
from ..job.prepared import PreparedJob, largest_miss
from ..measure.pieces import weighted_shares
from ..messages import Message, items, message
from ..model.additive import AdditiveTrend
from ..model.choice import ModelChoice
from ..model.covariates import Linear
from ..model.effects import Effect
from ..model.field import FieldModel
from ..model.uncertainty import Uncertainty
from ..progress import Progress, span
from ..space.polygons import Polygons


@dataclass
class PieceEstimates:
    """What an estimator found. Lists and the last axis of arrays go by field."""

    amounts: Floats
    """Pieces x fields; NaN where unknown."""
    warnings: list[Message] = field(default_factory=list)
    models: list[FieldModel] = field(default_factory=list)
    effects: list[list[Effect]] = field(default_factory=list)
    converged: Flags | None = None
    residuals: list[list[float]] = field(default_factory=list)
    smoothing: Floats | None = None
    bandwidth: Floats | None = None
    errors: Floats | None = None
    """Standard errors of ``amounts``."""

    @classmethod
    def blank(cls, job: PreparedJob) -> PieceEstimates:
        """With amounts that are yet to be filled in, each field's together in memory."""
        return cls(np.empty((job.fields, len(job.mass))).T)


@dataclass(frozen=True)
class TargetTotals:
    """An estimate on other polygons. Each array has the shape of ``totals``, with a row per
    target.
    """

    values: Floats
    """NaN for a target wholly outside the map."""
    covered: Floats
    """The share of each target's area that has an estimate."""
    lower: Floats | None = None
    upper: Floats | None = None


class FineMap:
    """A job with its estimates: the data behind a ``Result``.

    The last axis of every array goes by field, even if the caller gave just one.
    """

    def __init__(self, job: PreparedJob, estimates: PieceEstimates) -> None:
        self.job, self.estimates = job, estimates
        self._posteriors: dict[int, Uncertainty] = {}

    @cached_property
    def zone_values(self) -> Floats:
        """Zones x fields: the total or the mean that the map holds."""
        return self.job.zone_values(self.estimates.amounts)

    @cached_property
    def filled(self) -> Floats:
        """For each field, the amount put where no total is known."""
        return filled_amounts(self.job, self.estimates.amounts)

    def unplaced(self) -> Floats:
        """For each field, the sum of the totals that found no cell."""
        job = self.job
        lost = np.isnan(job.totals[job.partition.pool]) & (job.baseline is None)
        return np.nansum(np.where(lost, job.given, 0.0), axis=0)

    def max_zone_error(self) -> float:
        """The largest relative miss of a total or a mean."""
        job = self.job
        wanted = job.given
        if job.baseline is not None:
            wanted = ratio(job.totals, job.zone_mass[:, None], np.nan) + job.baseline
        return largest_miss(self.zone_values, wanted, job.baseline is not None)

    def warnings(self) -> list[Message]:
        """Those of the job, of the estimator, and of the map itself."""
        job = self.job
        warnings = [*job.warnings, *self.estimates.warnings, *filled_warnings(self.filled)]
        overlap = job.partition.overlap
        if overlap is not None:
            held = np.nansum(self.estimates.amounts, axis=0) if job.baseline is None else None
            warnings.append(overlap.warning(job.given, held))
        return warnings

    def uncertainty(self, level: float, seed: int) -> Uncertainty:
        """The posterior, which is kept for the last seed."""
        if not 0 < level < 1:
            raise InputError(message("The level of an interval must lie between 0 and 1."))
        if seed not in self._posteriors:
            self._posteriors = {seed: Uncertainty(self.job, self.estimates.amounts, seed)}
        return self._posteriors[seed]

    def on_cells(self, amounts: Floats, shifted: bool = True) -> Floats:
        """Pieces x fields to cells x fields. Means get their baseline back if ``shifted``."""
        job, partition = self.job, self.job.partition
        mass = job.mass[:, None]
        if not partition.one_piece_per_cell:
            cell, count = partition.piece_cell, partition.cells.size
            known = np.isfinite(amounts)
            if known.all():
                known = known[:, :1]
            else:
                amounts = np.where(known, amounts, 0.0)
            if job.baseline is not None:
                mass = sums(cell, known * mass, count)
            amounts = sums(cell, amounts, count)
            seen = sums(cell, known, count) > 0
            amounts[~np.broadcast_to(seen, amounts.shape)] = np.nan
        if job.baseline is not None:
            amounts = ratio(amounts, mass, np.nan) + job.baseline * shifted
        return amounts

    def on_targets(
        self, targets: Polygons, *, level: float | None, seed: int, progress: Progress
    ) -> TargetTotals:
        """Targets x fields, with an interval if ``level`` is given."""
        job, partition, amounts = self.job, self.job.partition, self.estimates.amounts
        features = job.ancillary.weight_features
        shares, by_land = weighted_shares(partition, targets, features, span(progress, 0, 0.3))
        known = np.isfinite(amounts)
        area = by_land @ (known * partition.piece_area[:, None]) * partition.cells.cell_size**2
        mass = None if job.baseline is None else shares @ (known * job.mass[:, None])

        def reported(totals: Floats) -> Floats:
            if mass is not None and job.baseline is not None:
                totals = ratio(totals, mass, np.nan) + job.baseline
            return np.where(area > 0, totals, np.nan)

        values = reported(shares @ np.nan_to_num(amounts))
        covered = np.minimum(ratio(area, targets.areas[:, None]), 1.0)
        if level is None:
            return TargetTotals(values, covered)
        posterior = self.uncertainty(level, seed)
        lower, upper = posterior.of_targets(shares, level, span(progress, 0.3, 1))
        return TargetTotals(values, covered, lower=reported(lower), upper=reported(upper))


def effects_of(chosen: ModelChoice, columns: Indices) -> list[list[Effect]]:
    """For each field, the effect of each covariate. ``columns`` are the caller's numbers."""
    effects = []
    for model in chosen.models:
        if chosen.forms is None or model.coefficients is None or model.errors is None:
            return []
        unit = model.level / chosen.forms.unit if isinstance(chosen.forms, Linear) else 1.0
        estimates = _effect_sizes(model.coefficients, model.additive) * unit
        errors = model.errors * unit
        shares: Floats = np.zeros(len(columns))
        if model.additive is not None:
            shares = model.additive.shares
            # Where the additive trend leaves nothing to explain, the forms' errors are infinite.
            errors = np.where(np.isinf(errors) & (shares > 0), 0.0, errors)
            errors = np.hypot(errors, model.additive.errors)
        rows = zip(columns.tolist(), estimates.tolist(), errors.tolist(), shares.tolist())
        effects.append([Effect(*row) for row in rows])
    return effects


def _effect_sizes(coefficients: Floats, additive: AdditiveTrend | None) -> Floats:
    """For each covariate, the effect of its forms and of its term together."""
    of_forms = coefficients.sum(axis=1)
    return of_forms if additive is None else of_forms + additive.effects


def no_effect_warnings(chosen: ModelChoice) -> list[Message]:
    """Warn of the fields whose totals support no effect of any covariate."""
    idle = [
        rank
        for rank, model in enumerate(chosen.models)
        if model.coefficients is not None
        and np.abs(_effect_sizes(model.coefficients, model.additive)).max() < 0.01
    ]
    if not idle:
        return []
    return [
        message(
            "The totals of {fields} show no effect of any covariate, so covariates hardly "
            "change that map. To share totals in proportion to a layer, give it as weights.",
            fields=items("field", idle),
        )
    ]
