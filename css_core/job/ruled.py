"""The one place where an estimator's amounts are made to obey the job's rules."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, ratio, sums
from ..errors import InputError
from ..messages import Items, message
from ..quantities.bounds import capped
from ..quantities.options import Family, check_parts
from ..quantities.parts import fitted_parts
from ..solvers.overlap import AtomTotals
from .prepared import PreparedJob, rescaled
from .stretches import Stretches

_KEPT = 1e-7
"""An estimator that misses a zone by more than this share does not keep its mean."""


def check_rules(job: PreparedJob) -> None:
    """Refuse, before the solve, the rules that pooled or overlapping zones cannot obey."""
    rules = job.rules
    for family in rules.families:
        stretches = Stretches.of(job, [family.total, *family.parts])
        check_parts(stretches.zones_with(family.remainders(stretches.totals) < 0), family)
    if job.partition.members is None:
        return
    if rules.seed is not None:
        for _, fields in job.by_gaps():
            Stretches.of(job, fields[:1])
    if rules.maximum is not None:
        for field in range(job.fields):
            _bounded_atoms(job, field)


def ruled(job: PreparedJob, amounts: Floats) -> Floats:
    """Pieces x fields with their signs back, under their maximum, and with parts that add up.

    They are not yet whole. ``amounts`` is left as it is.
    """
    if not job.rules.fills:
        amounts = np.where(np.isnan(job.atom_totals)[job.partition.piece_atom], np.nan, amounts)
    if job.lift is not None:
        return amounts - job.lift * job.mass[:, None]
    if job.rules.maximum is None and not job.rules.families:
        return amounts
    amounts = amounts.copy(order="F")
    if job.rules.maximum is not None:
        for field in range(job.fields):
            _bound(job, field, amounts[:, field])
    for family in job.rules.families:
        _fit(job, family, amounts)
    return amounts


def lifted(job: PreparedJob, amounts: Floats) -> Floats:
    """Pieces x fields as the estimators and the posterior see them, which is never negative."""
    return amounts if job.lift is None else amounts + job.lift * job.mass[:, None]


def ruled_ends(
    job: PreparedJob, amounts: Floats, ends: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """The ends of an interval around ruled ``amounts``, from those around the lifted ones."""
    lower, upper = ends
    mass = job.mass[:, None]
    if job.lift is not None:
        lower = np.minimum(lower - job.lift * mass, amounts)
        upper = np.maximum(upper - job.lift * mass, amounts)
    if job.rules.maximum is not None:
        most = _less_baseline(job, job.rules.maximum) * mass
        upper = np.maximum(np.minimum(upper, most), amounts)
        # A piece cannot lie further under the maximum than its whole zone does.
        room = _less_baseline(job, job.rules.maximum) * job.zone_mass[:, None] - job.totals
        if job.partition.members is None:
            least = most - np.nan_to_num(room, nan=np.inf)[job.partition.piece_atom]
            lower = np.minimum(np.maximum(lower, least), amounts)
    return lower, _under_totals(job, upper)


def ruled_target_ends(
    job: PreparedJob, amounts: Floats, ends: tuple[Floats, Floats], mass: Floats
) -> tuple[Floats, Floats]:
    """The same on targets x fields, each with its ``mass``. Means are bounded as they are shown."""
    lower, upper = ends
    if job.lift is not None:
        lower = np.minimum(lower - job.lift * mass, amounts)
        upper = np.maximum(upper - job.lift * mass, amounts)
    return lower, _under_totals(job, upper)


def _under_totals(job: PreparedJob, upper: Floats) -> Floats:
    """No part's upper end passes that of its total."""
    for family in job.rules.families:
        of_total = np.nan_to_num(upper[:, [family.total]], nan=np.inf)
        upper[:, family.parts] = np.minimum(upper[:, family.parts], of_total)
    return upper


def _fit(job: PreparedJob, family: Family, amounts: Floats) -> None:
    """Fit one family of pieces x fields in place."""
    stretches = Stretches.of(job, [family.total, *family.parts])
    known = np.isfinite(stretches.totals)
    all_known = known[:, [family.total, *family.parts]].all(axis=1)
    short = np.where(all_known, family.remainders(stretches.totals) > 0, not family.complete)
    amounts[:, family.parts], amounts[:, family.total] = fitted_parts(
        amounts[:, family.parts],
        amounts[:, family.total],
        stretches.of_atom[job.partition.piece_atom],
        known=known[:, family.parts],
        total_known=known[:, family.total],
        short=short,
    )


def _bound(job: PreparedJob, field: int, amounts: Floats) -> None:
    """Bound one field's amounts on the pieces in place."""
    partition = job.partition
    least = _less_baseline(job, job.rules.minimum)[field]
    most = _less_baseline(job, job.rules.maximum)[field]
    totals = job.totals[:, field]
    miss = np.abs(partition.by_zone(np.nan_to_num(amounts)) - totals)
    kept = miss <= _KEPT * np.abs(totals)
    keeps: Flags = kept
    if partition.members is not None:
        keeps = (partition.members.T @ kept > 0) & kept[np.isfinite(totals)].all()
        if keeps.any():
            _deal_again(job, field, amounts)
    rates = ratio(amounts, job.mass, np.nan)
    bounded = capped(rates, job.mass, partition.piece_atom, maximum=most, keeps=keeps)
    bounded = np.where(keeps[partition.piece_atom], bounded, np.maximum(bounded, least))
    changed = np.abs(bounded - rates) > 0
    amounts[changed] = bounded[changed] * job.mass[changed]


def _deal_again(job: PreparedJob, field: int, amounts: Floats) -> None:
    """Where zones overlap, move amounts between atoms until no atom's mean is out of bounds."""
    atom, count = job.partition.piece_atom, job.partition.atom_count
    full = _less_baseline(job, job.rules.maximum)[field] * job.atom_mass
    totals = sums(atom, np.nan_to_num(amounts), count)
    atoms = _bounded_atoms(job, field)
    if (totals > full)[~atoms.unknown].any():
        nearest = atoms.nearest(totals, ratio(1.0, job.atom_mass))
        rescaled(amounts, atom, atoms.exact(nearest), job.mass, 1.0)


def _bounded_atoms(job: PreparedJob, field: int) -> AtomTotals:
    """The constraints of overlapping zones whose means have a maximum."""
    densest = _less_baseline(job, job.rules.maximum)[field]
    job.overlap(field)  # Means that contradict each other anyway are refused as such.
    try:
        return AtomTotals(
            job.partition.members, job.totals[:, field], job.atom_mass, densest=densest
        )
    except InputError as error:
        named: dict[str, Items] = error.message.values
        raise InputError(
            message(
                "The means of overlapping zones cannot all be kept under the maximum: {zones} "
                "cannot agree with {others}.",
                zones=named["zones"],
                others=named["others"],
            )
        ) from error


def _less_baseline(job: PreparedJob, bound: Floats | None) -> Floats:
    """A bound of each field's means, as the amount on a unit of mass."""
    return np.asarray(bound) - np.asarray(job.baseline)
