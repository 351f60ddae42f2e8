"""What an estimator finds: an amount on each piece, and the covariates' effects."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..job.prepared import PreparedJob
from ..messages import Message, items, message
from ..model.additive import AdditiveTrend
from ..model.choice import ModelChoice
from ..model.covariates import Linear
from ..model.effects import Effect
from ..model.field import FieldModel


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
    doubt: tuple[Floats, Floats] | None = None
    """Where the zones' means are themselves estimates: how far each may lie below, and above."""

    @classmethod
    def blank(cls, job: PreparedJob) -> PieceEstimates:
        """With amounts that are yet to be filled in, each field's together in memory."""
        return cls(np.empty((job.fields, len(job.mass))).T)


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
            "change that map. To share totals in proportion to a layer, give it as weights, or "
            "give its classes known weights.",
            fields=items("field", idle),
        )
    ]
