"""Patched Estimation: each zone's total, spread evenly."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..fem.layout import Layout
from ..model.choice import Plan, choose
from ..progress import Progress, span
from ..space.zones import Zones
from .job import Job, flat_amounts, prepare, rescaled
from .result import Fit, Result, effects_of


def patched_estimation(
    zones: Zones,
    totals: Any,
    covariates: Any = None,
    *,
    weights: Any = None,
    quantity: str = "total",
    denominator: Any = None,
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
    job = prepare(zones, totals, covariates, weights, quantity, denominator)
    return Result(job, patch(job, span(progress, 0, 1)))


def patch(job: Job, progress: Progress, plan: Plan | None = None) -> Fit:
    """Fit every field. Covariate effects are found here, unless a ``plan`` gives them."""
    progress(0.0)
    fit = Fit(flat_amounts(job))
    if job.covariates.size:
        if plan is None:
            layout = Layout(job.zones, job.mass, progress=span(progress, 0, 0.2))
            plan, (stack,) = choose("multiplicative", [(job, layout)], span(progress, 0.2, 0.8))
        else:
            stack = plan.stack(job)
        for field, model in enumerate(plan.models):
            progress(0.8 + 0.2 * field / job.fields)
            amounts = job.mass * np.exp(job.zones._on_pieces(plan.trend(stack, model)))
            totals = job.atom_totals[:, field]
            fit.amounts[:, field] = rescaled(amounts, job.zones._atom, totals, job.mass, np.nan)
        fit.effects = effects_of(plan, job.columns, fit.warnings)
    progress(1.0)
    return fit
