"""Plain regression dasymetric mapping (Flowerdew and Green 1989), as a baseline."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, ratio
from ..job.prepared import rescaled
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..progress import Progress, span
from ..space.zones import Zones, partition_of
from .estimates import PieceEstimates
from .result import Result

_MOST_STEPS = 2000
_TOLERANCE = 1e-7
"""The iteration stops when no term's share of the amount moves by more than this."""


def regression_dasymetric(
    zones: Zones,
    totals: ArrayLike,
    covariates: Covariates | None,
    *,
    weights: Weights | None = None,
    progress: Progress | None = None,
) -> Result:
    """Share each total by a linear Poisson regression of the totals on the covariates.

    Nothing is smoothed or shrunk, and a zone whose total is unknown stays NaN. The arguments are
    those of ``constrained_smoothing``.

    >>> from css_core import Grid
    >>> zones = Zones.from_labels(Grid([[1, 1, 1, 1]]), [[0, 0, 1, 1]])
    >>> regression_dasymetric(zones, [2.0, 7.0], [0, 0, 0, 1]).values.round(3).tolist()
    [1.0, 1.0, 1.0, 6.0]
    """
    job = prepare(partition_of(zones), totals, covariates, weights=weights)
    partition, report = job.partition, span(progress, 0, 1)
    terms = partition.on_pieces(linear_terms(job.covariates))
    extents = partition.by_zone(job.mass[:, None] * terms)
    estimates = PieceEstimates.blank(job)
    for field, own in enumerate(job.totals.T):
        report(field / job.fields)
        known = np.isfinite(own)
        amounts = job.mass * (terms @ poisson_rates(extents[known], own[known]))
        wanted = job.atom_totals[:, field]
        estimates.amounts[:, field] = rescaled(
            amounts, partition.piece_atom, wanted, job.mass, np.nan
        )
    report(1.0)
    return Result(job, estimates)


def linear_terms(table: Floats) -> Floats:
    """Cells x (1 + covariates): a constant, then each covariate raised until it is not negative.

    A gap takes its covariate's mean.
    """
    filled = np.where(np.isnan(table), np.nanmean(table, axis=0), table)
    raised = filled - np.minimum(filled.min(axis=0), 0.0)
    return np.column_stack([np.ones(len(table)), raised])


def poisson_rates(extents: Floats, totals: Floats) -> Floats:
    """The non-negative rate of each term that makes the totals likeliest as Poisson counts.

    ``extents`` is zones x terms, and ``totals`` has one value per zone. Each step shares the totals
    among the terms by the current rates, and reads new rates off the shares.

    >>> poisson_rates(np.array([[1.0, 0.0], [1.0, 2.0]]), np.array([3.0, 13.0])).round(3).tolist()
    [3.0, 5.0]
    """
    whole = extents.sum(axis=0)
    rates = ratio(np.full(len(whole), totals.sum() / len(whole)), whole)
    for _ in range(_MOST_STEPS):
        before = rates
        rates = rates * ratio(ratio(totals, extents @ rates) @ extents, whole)
        if (np.abs(rates - before) * whole).max() <= _TOLERANCE * totals.sum():
            break
    return rates
