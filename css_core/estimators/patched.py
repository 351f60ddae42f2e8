"""Patched Estimation: each zone's total, spread evenly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..job.prepared import PreparedJob, flat_amounts, rescaled
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..model.choice import ModelChoice
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.zones import Zones, partition_of
from .estimates import PieceEstimates
from .result import Result
from .trend import CovariateTrend

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def patched_estimation(
    zones: Zones,
    totals: ArrayLike,
    covariates: Covariates | None = None,
    *,
    weights: Weights | None = None,
    quantity: str = "total",
    denominator: ArrayLike | None = None,
    maximum: float | None = None,
    total_field: int | Sequence[int] | None = None,
    whole_numbers: bool = False,
    seed: int = 0,
    progress: Progress | None = None,
) -> Result:
    """Give every cell of a zone the zone's density. A zone whose total is unknown stays NaN.

    ``weights`` share each total within its zone as given, and ``covariates`` share it by the
    effects that they show between zones. The arguments are those of ``constrained_smoothing``.

    >>> from css_core import Grid
    >>> zones = Zones.from_labels(Grid([[1, 1, 1]]), [[0, 0, 1]])
    >>> patched_estimation(zones, [4.0, 5.0]).values.tolist()
    [2.0, 2.0, 5.0]
    """
    job = prepare(
        partition_of(zones),
        totals,
        covariates,
        weights=weights,
        quantity=Quantity(quantity, maximum, total_field, whole_numbers, seed),
        denominator=denominator,
        progress=span(progress, 0, 0),
    )
    return Result(job, patch(job, span(progress, 0, 1)))


def patch(
    job: PreparedJob, progress: Progress, chosen: ModelChoice | None = None
) -> PieceEstimates:
    """Fit every field. Covariate effects are found here, unless they were ``chosen``."""
    progress(0.0)
    estimates = PieceEstimates(flat_amounts(job))
    if job.covariates.size:
        trend = CovariateTrend.of(job, span(progress, 0, 0.8), chosen)
        estimates.effects = trend.effects
        estimates.warnings = trend.warnings
        atom = job.partition.piece_atom
        for field in range(job.fields):
            progress(0.8 + 0.2 * field / job.fields)
            amounts = trend.mass(field)
            # Where zones overlap, the trend also decides how they share out their totals.
            totals = replace(job.of_fields([field]), mass=amounts).atom_totals[:, 0]
            estimates.amounts[:, field] = rescaled(amounts, atom, totals, job.mass, np.nan)
    progress(1.0)
    return estimates
