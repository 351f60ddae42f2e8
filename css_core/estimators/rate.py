"""A map of a rate, from the cases and the population of each zone."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, positive, ratio, shaped
from ..errors import InputError
from ..job.checks import check_values
from ..job.prepared import PreparedJob, pooled_sums
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..messages import Message, items, message
from ..model.counts import Counts
from ..model.shrinking import ShrunkRates, shrunk_rates
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.neighbours import borders
from ..space.partition import Partition
from ..space.zones import Zones, partition_of
from .constrained import ConstrainedSettings, smooth
from .result import Result


@dataclass(frozen=True)
class RateMap:
    """The map, and an entry for each zone, which is NaN where nothing is known."""

    result: Result
    raw: Floats
    """The zone's own cases over its population."""
    rates: Floats
    """What the map holds in it."""
    lower: Floats
    upper: Floats
    overall: float
    """The rate of all zones together."""


def rate_map(
    zones: Zones,
    cases: ArrayLike,
    population: ArrayLike,
    covariates: Covariates | None = None,
    *,
    per: float,
    shrink: bool,
    level: float,
    weights: Weights | None = None,
    progress: Progress | None = None,
) -> RateMap:
    """Smooth the rates ``per`` so many people, with an interval at some ``level`` for each zone.

    The covariates and the weights say where the population lives.
    """
    partition, per = partition_of(zones), positive(per, "per")
    given = np.column_stack([shaped(own, "totals", zones.count) for own in (cases, population)])
    counts, warnings = _counts(partition, given)
    is_known = np.isfinite(given).all(axis=1) & (given[:, 1] > 0)
    found = _of_pools(partition, counts, level, span(progress, 0, 0.3), shrink=shrink)
    rates, lower, upper = (per * own[partition.pool] for own in vars(found).values())
    settings = ConstrainedSettings(use_positions=False)

    def spread(job: PreparedJob) -> Floats:
        return smooth(job, settings, span(progress, 0.3, 0.6)).amounts

    job = prepare(
        partition,
        np.where(is_known, rates, np.nan)[:, None],
        covariates,
        weights=weights,
        quantity=Quantity("mean", maximum=per if counts.shares else None, is_derived=True),
        denominator=given[:, 1],
        spread=spread,
        progress=span(progress, 0.3, 0.3),
    )
    job.warnings += warnings
    estimates = smooth(job, settings, span(progress, 0.6, 1))
    estimates.doubt = np.nan_to_num(rates - lower), np.nan_to_num(upper - rates)
    result = Result(replace(job, single=False), estimates)
    held = result.zone_values[:, 0]
    return RateMap(
        result=result,
        raw=per * ratio(given[:, 0], np.nan_to_num(given[:, 1]), np.nan),
        rates=held,
        lower=np.minimum(lower, held),
        upper=np.maximum(upper, held),
        overall=per * float(counts.cases.sum() / counts.population.sum()),
    )


def _counts(partition: Partition, given: Floats) -> tuple[Counts, list[Message]]:
    """From zones x (cases, population). A pool's counts stand at its first zone."""
    check_values(given, "total")
    cases, population = given.T
    placed = partition.zone_area[partition.pool] > 0
    used = placed & np.isfinite(cases) & (population > 0)
    if not used.any():
        raise InputError(message("No zone in the area has both its cases and a population."))
    pooled = np.nan_to_num(pooled_sums(partition.pool, np.where(used[:, None], given, np.nan)))
    shares = bool((cases[used] <= population[used]).all())
    counts = Counts(cases=pooled[:, 0], population=pooled[:, 1], shares=shares)
    stranded = np.flatnonzero(placed & (cases > 0) & ~(population > 0))
    if not len(stranded):
        return counts, []
    warning = message(
        "{count} zone(s) have {amount:.10g} cases but no population, so those cases are in no "
        "rate: {zones}.",
        count=len(stranded),
        amount=float(cases[stranded].sum()),
        zones=items("zone", stranded),
    )
    return counts, [warning]


def _of_pools(
    partition: Partition, counts: Counts, level: float, progress: Progress, *, shrink: bool
) -> ShrunkRates:
    """Each pool's rate and interval, at its first zone."""
    own = ShrunkRates(ratio(counts.cases, counts.population, np.nan), *counts.own_intervals(level))
    is_level = not counts.cases.any() or (
        counts.shares and (counts.cases == counts.population).all()
    )
    if not shrink or is_level or np.count_nonzero(counts.population) < 2:
        return own
    if partition.members is not None:
        raise InputError(
            message(
                "Rates cannot be shrunk where zones lie inside each other, since their cases "
                "would count twice. Use one set of boundaries, or turn shrinking off."
            )
        )
    atoms = np.flatnonzero(partition.atom_area > 0)
    on_land = replace(counts, cases=counts.cases[atoms], population=counts.population[atoms])
    found = shrunk_rates(on_land, borders(partition, atoms), level, progress)
    for every, some in zip(vars(own).values(), vars(found).values()):
        every[atoms] = some
    return own
