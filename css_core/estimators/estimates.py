"""What an estimator finds: an amount on each piece, and the map that those make."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Indices, ratio, sums
from ..errors import InputError
from ..job.prepared import PreparedJob
from ..messages import Message, items, message
from ..model.choice import FieldModel, ModelChoice
from ..model.covariates import Linear
from ..model.effects import Effect
from ..model.uncertainty import Uncertainty


@dataclass
class PieceEstimates:
    """What an estimator found. Lists and the last axis of arrays go by field."""

    amounts: Array
    """Pieces x fields; NaN where unknown."""
    warnings: list[Message] = field(default_factory=list)
    models: list[FieldModel] = field(default_factory=list)
    effects: list[list[Effect]] = field(default_factory=list)
    converged: Array | None = None
    residuals: list[list[float]] = field(default_factory=list)
    smoothing: Array | None = None
    bandwidth: Array | None = None
    errors: Array | None = None
    """Standard errors of ``amounts``."""


class FineMap:
    """A job with its estimates: the data behind a ``Result``."""

    def __init__(self, job: PreparedJob, estimates: PieceEstimates) -> None:
        self.job, self.estimates = job, estimates
        self._posteriors: dict[int, Uncertainty] = {}

    def uncertainty(self, level: float, seed: int) -> Uncertainty:
        """The posterior, which is kept for the last seed."""
        if not 0 < level < 1:
            raise InputError(message("The level of an interval must lie between 0 and 1."))
        if seed not in self._posteriors:
            self._posteriors = {seed: Uncertainty(self.job, self.estimates.amounts, seed)}
        return self._posteriors[seed]

    def on_cells(self, amounts: Array, shifted: bool = True) -> Array:
        """Pieces x fields to cells x fields. Means get their baseline back if ``shifted``."""
        job, zones = self.job, self.job.partition
        mass = job.mass[:, None]
        if not zones.one_piece_per_cell:
            known = np.isfinite(amounts)
            if known.all():
                known = known[:, :1]
            else:
                amounts = np.where(known, amounts, 0.0)
            if job.baseline is not None:
                mass = sums(zones.piece_cell, known * mass, zones.cells.size)
            amounts = sums(zones.piece_cell, amounts, zones.cells.size)
            seen = sums(zones.piece_cell, known, zones.cells.size) > 0
            amounts[~np.broadcast_to(seen, amounts.shape)] = np.nan
        if job.baseline is not None:
            amounts = ratio(amounts, mass, np.nan) + job.baseline * shifted
        return amounts


def effects_of(chosen: ModelChoice, columns: Indices) -> list[list[Effect]]:
    """For each field, the effect of each covariate. ``columns`` are the caller's numbers."""
    effects = []
    for model in chosen.models:
        if chosen.forms is None or model.coefficients is None or model.errors is None:
            return []
        unit = model.level / chosen.forms.unit if isinstance(chosen.forms, Linear) else 1.0
        estimates = model.coefficients.sum(axis=1) * unit
        rows = zip(columns.tolist(), estimates.tolist(), (model.errors * unit).tolist())
        effects.append([Effect(*row) for row in rows])
    return effects


def no_effect_warnings(chosen: ModelChoice) -> list[Message]:
    """Warn of the fields whose totals support no effect of any covariate."""
    idle = [
        rank
        for rank, model in enumerate(chosen.models)
        if model.coefficients is not None and np.abs(model.coefficients.sum(axis=1)).max() < 0.01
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
