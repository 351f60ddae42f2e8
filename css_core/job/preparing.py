"""The one way into every estimator: totals, weights and covariates, checked and lined up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Indices, shaped
from ..errors import InputError
from ..limits import check_cells, check_fields
from ..measure.ancillary import Covariates, Measured, Weights, count_columns, measured
from ..measure.recipients import Recipients
from ..messages import Message, items, message
from ..progress import Progress, silent, span
from ..quantities.options import NO_RULES, Quantity, Rules, counts_warnings
from ..space.partition import Partition
from .checks import check_totals
from .covariates import usable_covariates
from .prepared import PreparedJob, baseline_of, flat_amounts, pooled_means, pooled_sums
from .ruled import check_rules


@dataclass(frozen=True)
class WholeMap:
    """What was checked and settled on a whole map, for a job that is a part of it."""

    rules: Rules
    columns: Indices | None = None
    """The covariates that are used; None for all."""
    lift: Floats | None = None


def prepare(
    partition: Partition,
    totals: ArrayLike,
    covariates: Covariates | Measured | None = None,
    weights: Weights | None = None,
    quantity: Quantity | str = "total",
    denominator: ArrayLike | None = None,
    spread: Callable[[PreparedJob], Floats] | None = None,
    *,
    part_of: WholeMap | None = None,
    recipients: Recipients | None = None,
    progress: Progress = silent,
) -> PreparedJob:
    """Check a caller's arguments. ``spread`` puts a denominator's totals on the pieces.

    ``totals`` is zones x fields and ``covariates`` is cells x covariates; either may lack its
    second axis. There is one weight per cell, and one denominator per zone.
    """
    quantity = Quantity.of(quantity)
    if denominator is not None and quantity.kind != "mean":
        raise InputError(message("A denominator goes with rates and means, not with totals."))
    given = shaped(totals, "totals", partition.count, (), (None,))
    single = given.ndim == 1
    given = given.reshape(partition.count, -1)
    check_fields(given.shape[1])
    if isinstance(covariates, Measured):
        table, ancillary = covariates
    elif part_of is not None:
        table, ancillary = measured(
            partition, covariates, weights, progress, columns=part_of.columns, in_brief=True
        )
    else:
        load = partition.count, given.shape[1], count_columns(covariates)
        check_cells(partition.cells.size, partition.cells.cell_size, *load)
        table, ancillary = measured(partition, covariates, weights, span(progress, 0, 0.8))

    placed = partition.zone_area[partition.pool] > 0
    warnings = list(partition.warnings)
    if part_of is None:
        warnings += check_totals(given, placed, quantity.kind)
        table, columns, dropped = usable_covariates(table, ancillary, span(progress, 0.8, 1))
        warnings += dropped
    else:
        columns = np.arange(table.shape[1]) if part_of.columns is None else part_of.columns
    counted = np.where(placed[:, None], given, np.nan)
    needs_room = (np.abs(counted) > 0).any(axis=1) | (quantity.kind == "mean")
    mass = ancillary.mass if recipients is None else recipients.mass(partition, ancillary.mass)
    mass = _mass(partition, mass, needs_room, warnings)
    job = PreparedJob(
        partition=partition,
        given=given,
        totals=pooled_sums(partition.pool, counted),
        mass=mass,
        covariates=table,
        columns=columns,
        warnings=warnings,
        single=single,
        rules=quantity.rules(given) if part_of is None else part_of.rules,
        ancillary=replace(ancillary, mass=None),
    )
    if quantity.kind == "signed":
        job = job.with_lift(None if part_of is None else part_of.lift)
    elif quantity.kind == "mean":
        base = None if denominator is None else shaped(denominator, "denominator", partition.count)
        job = _of_means(job, base, spread or flat_amounts, part=part_of is not None)
        if base is not None and part_of is None and not quantity.is_derived:
            job.warnings += counts_warnings(counted, base)
    if part_of is None:
        check_rules(job)
    return job


def _of_means(
    job: PreparedJob,
    base: Floats | None,
    spread: Callable[[PreparedJob], Floats],
    *,
    part: bool,
) -> PreparedJob:
    """Turn each zone's mean into an amount on its mass, which follows any denominator."""
    partition, mass = job.partition, job.mass
    placed = partition.zone_area[partition.pool] > 0
    counted = np.where(placed[:, None], job.given, np.nan)
    if base is not None:
        _check_denominator(base, counted, placed, part=part)
        mass = _denominator_mass(job, base, placed, spread=spread)
    baseline = baseline_of(counted)
    means = pooled_means(partition.pool, counted, base)
    amounts = (means - baseline) * partition.by_zone(mass)[:, None]
    return replace(job, totals=amounts, mass=mass, baseline=baseline)


def _check_denominator(base: Floats, means: Floats, placed: Flags, *, part: bool) -> None:
    """Refuse a denominator that is missing or negative beside a mean, or is 0 on a whole map."""
    has_mean = np.isfinite(means).any(axis=1)
    bad = (~(base >= 0) & has_mean) | np.isinf(base)
    if bad.any():
        named = bad
    elif not part and not (base[placed] > 0).any():
        named = placed
    else:
        return
    raise InputError(
        message(
            "The denominator must be a number of 0 or more, and not 0 everywhere: see {zones}.",
            zones=items("zone", np.flatnonzero(named)),
        )
    )


def _denominator_mass(
    job: PreparedJob, base: Floats, placed: Flags, spread: Callable[[PreparedJob], Floats]
) -> Floats:
    """Spread the denominator as a job of its own. Its amounts are the mass that carries a rate."""
    usable = np.where(placed & (base >= 0), base, np.nan)
    totals = pooled_sums(job.partition.pool, usable[:, None])
    own_job = replace(job, given=totals, totals=totals, warnings=[], single=True, rules=NO_RULES)
    support = np.nan_to_num(spread(own_job)[:, 0])
    # A trace of weight everywhere gives a rate also where nobody lives.
    scale = support.sum() / job.mass.sum() or 1.0
    return support + 1e-12 * job.mass * scale


def _mass(
    partition: Partition, mass: Floats | None, needs_room: Flags, warnings: list[Message]
) -> Floats:
    """Each piece's area times its weight.

    A zone that ``needs_room`` but has no weight gets the usual one, and is added to ``warnings``.
    """
    if mass is None:
        return partition.piece_area
    usual = mass.sum() / partition.piece_area.sum() or 1.0
    bare = np.flatnonzero(needs_room & (partition.by_zone(mass)[partition.pool] == 0))
    bare = bare[partition.zone_area[partition.pool[bare]] > 0]
    if len(bare):
        warnings.append(
            message(
                "{count} zone(s) have a total but weights that are all 0, so it is spread without "
                "weights: {zones}.",
                count=len(bare),
                zones=items("zone", bare),
            )
        )
        members = partition.members
        atoms = partition.pool[bare] if members is None else members[bare].indices
        mass = np.where(np.isin(partition.piece_atom, atoms), partition.piece_area * usual, mass)
    return mass if mass.any() else partition.piece_area
