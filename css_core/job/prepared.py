"""A job as the estimators see it: totals, mass and covariates on the pieces."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Indices, ratio, sums
from ..measure.ancillary import NO_ANCILLARY, Ancillary
from ..messages import Message
from ..quantities.options import NO_RULES, Rules
from ..quantities.signed import lift_of, overlap_densities
from ..solvers.overlap import AtomTotals
from ..space.partition import Partition
from .on_pieces import PieceCovariates


@dataclass(eq=False)
class PreparedJob:
    """Whatever the caller's quantity, an estimator sees amounts to spread over ``mass``."""

    partition: Partition
    """The pieces on which the amounts are to be found."""
    given: Floats
    """Zones x fields, as the caller gave them."""
    totals: Floats
    """Zones x fields. A pool's sum stands at its first zone; NaN where there is nothing to keep."""
    mass: Floats
    """Each piece's area times its weight."""
    covariates: Floats
    """Cells x the covariates that can be used."""
    columns: Indices
    """Their positions among the caller's covariates."""
    warnings: list[Message]
    """What the caller should know about the zones and the values."""
    single: bool
    """Whether the caller gave one field, with no second axis."""
    baseline: Floats | None = None
    """For means: what was taken off each field to keep it positive."""
    lift: Floats | None = None
    """For signed totals: the density that was added to each field to keep it positive."""
    rules: Rules = NO_RULES
    ancillary: Ancillary = NO_ANCILLARY

    @property
    def quantity(self) -> str:
        """One of ``QUANTITIES``."""
        if self.baseline is not None:
            return "mean"
        return "total" if self.lift is None else "signed"

    @property
    def offset(self) -> Floats:
        """For each field, the caller's density where the estimators see none."""
        if self.baseline is not None:
            return self.baseline
        return np.zeros(self.fields) if self.lift is None else -self.lift

    @property
    def fields(self) -> int:
        """The number of fields."""
        return int(self.totals.shape[1])

    @cached_property
    def atom_mass(self) -> Floats:
        """The mass of each atom."""
        if self.mass is self.partition.piece_area:
            return self.partition.atom_area
        return sums(self.partition.piece_atom, self.mass, self.partition.atom_count)

    @cached_property
    def zone_mass(self) -> Floats:
        """The mass of each zone."""
        return self.partition.from_atoms(self.atom_mass)

    @property
    def piece_covariates(self) -> PieceCovariates:
        """The covariates as each piece has them."""
        return PieceCovariates(self.partition, self.covariates, self.columns, self.ancillary)

    def of_fields(self, fields: slice | list[int]) -> PreparedJob:
        """The same job with only some fields, and with no rules."""
        return replace(
            self,
            given=self.given[:, fields],
            totals=self.totals[:, fields],
            baseline=None if self.baseline is None else self.baseline[fields],
            lift=None if self.lift is None else self.lift[fields],
            rules=NO_RULES,
        )

    def with_lift(self, shared: Floats | None = None) -> PreparedJob:
        """The job with its given values as signed totals, lifted by a ``shared`` amount if that
        is enough.
        """
        partition = self.partition
        totals = pooled_sums(partition.pool, self._counted(self.given))
        densities = ratio(totals, self.zone_mass[:, None], np.nan)
        if partition.members is not None:
            of_atoms = overlap_densities(partition.members, totals, self.atom_mass)
            densities = np.vstack([densities, of_atoms])
        lift = lift_of(densities, shared)
        return replace(self, totals=totals + lift * self.zone_mass[:, None], lift=lift)

    def _counted(self, given: Floats) -> Floats:
        """Zones x fields, blank for the zones that have no land."""
        return np.where(self.partition.zone_area[self.partition.pool, None] > 0, given, np.nan)

    def with_values(self, given: Floats) -> PreparedJob:
        """The same zones and weights with other totals or means (zones x fields), unchecked."""
        if self.lift is not None:
            return replace(self, given=given).with_lift()
        pool, counted = self.partition.pool, self._counted(given)
        if self.baseline is None:
            return replace(self, given=given, totals=pooled_sums(pool, counted))
        baseline = baseline_of(counted)
        totals = (pooled_means(pool, counted, None) - baseline) * self.zone_mass[:, None]
        return replace(self, given=given, totals=totals, baseline=baseline)

    def overlap(self, field: int, solver: str = "admm") -> AtomTotals:
        """The constraints of overlapping zones."""
        return AtomTotals(self.partition.members, self.totals[:, field], self.atom_mass, solver)

    @cached_property
    def atom_totals(self) -> Floats:
        """Atoms x fields. Where zones overlap, these are the flattest totals that keep them all."""
        if self.partition.members is None:
            return self.totals
        return np.column_stack([self.overlap(field).flattest() for field in range(self.fields)])

    def zone_values(self, amounts: Floats) -> Floats:
        """Zones x fields: the total or the mean of ``amounts``, which is pieces x fields."""
        partition = self.partition
        pool = partition.pool
        mass, area = self.zone_mass[:, None], partition.zone_area[:, None]
        blank = np.isnan(amounts)
        if blank.any():
            mass = partition.by_zone(~blank * self.mass[:, None])
            area = partition.by_zone(~blank * partition.piece_area[:, None])
            amounts = np.where(blank, 0.0, amounts)
        found = np.where(area > 0, partition.by_zone(amounts), np.nan)[pool]
        if self.baseline is not None:
            return ratio(found, mass[pool], np.nan) + self.baseline

        # The zones of a pool share its amount as they share its total, or else evenly.
        pool_size = np.bincount(pool)[pool, None]
        if self.lift is not None:
            miss = found - np.nan_to_num(pooled_sums(pool, self.given))[pool]
            return np.where(pool_size > 1, np.nan_to_num(self.given) + miss / pool_size, found)
        pooled = self.totals[pool]
        share = np.where(pooled > 0, ratio(self.given, pooled), 1 / pool_size)
        return found * np.where(pool_size > 1, share, 1.0)

    def by_gaps(self, table: Floats | None = None) -> Iterator[tuple[Flags, list[int]]]:
        """Group the fields by which zones have a total, or a value in ``table`` (zones x fields).

        Yields the zones that are known, and the fields in which just those are.
        """
        values = self.totals if table is None else table
        found: dict[bytes, list[int]] = {}
        for field, known in enumerate(np.isfinite(values).T):
            found.setdefault(known.tobytes(), []).append(field)
        for key, fields in found.items():
            yield np.frombuffer(key, bool), fields


def baseline_of(means: Floats) -> Floats:
    """What to take off each field of zones x fields, if it has negative values, to clear 0."""
    low = np.fmin.reduce(means, axis=0, initial=np.inf)
    high = np.fmax.reduce(means, axis=0, initial=0.0)
    return np.where(low < 0, low - (high - np.minimum(low, 0)), 0.0)


def pooled_means(pool: Indices, means: Floats, denominator: Floats | None) -> Floats:
    """Zones x fields: each pool's mean at its first zone, weighted by a denominator per zone."""
    base = np.ones(len(pool)) if denominator is None else np.nan_to_num(denominator)
    # A trace of weight gives a mean also to a pool whose denominators are all 0.
    trace = 1e-12 * (base.max() or 1.0)
    weight = np.where(np.isnan(means), np.nan, base[:, None] + trace)
    return pooled_sums(pool, means * weight) / pooled_sums(pool, weight)


def largest_miss(found: Floats, wanted: Floats, mean: bool) -> float:
    """The largest relative miss among zones x fields.

    A total of 0, or a small mean, is compared with the usual size.
    """
    size = np.abs(wanted)
    usual = np.nanmean(size, axis=0)
    size = np.where(size > usual * mean, size, usual)
    miss = ratio(np.abs(found - wanted), size)
    return float(np.fmax.reduce(miss, axis=None, initial=0.0))


def flat_amounts(job: PreparedJob) -> Floats:
    """Pieces x fields: every atom's total, shared by mass."""
    density = ratio(job.atom_totals, job.atom_mass[:, None])
    density[np.isnan(job.atom_totals)] = np.nan
    amounts = density[job.partition.piece_atom]
    amounts *= job.mass[:, None]
    return amounts


def rescaled(
    amounts: Floats, group: Indices, wanted: Floats, mass: Floats, otherwise: float
) -> Floats:
    """Scale each group in place to its wanted total, or by ``otherwise`` where that is NaN.

    ``amounts``, ``group`` and ``mass`` have one entry per piece. A group with nothing to scale is
    filled by ``mass``.
    """
    found = sums(group, amounts, len(wanted))
    empty = (found <= 1e-250) & (wanted > 0)
    if empty.any():
        amounts += mass * empty[group]
        found = sums(group, amounts, len(wanted))
    amounts *= np.where(np.isnan(wanted), otherwise, ratio(wanted, found))[group]
    return amounts


def pooled_sums(pool: Indices, values: Floats) -> Floats:
    """Zones x fields: the sum of each pool at its first zone, and NaN where it has no value."""
    known = sums(pool, np.isfinite(values), len(pool)) > 0
    return np.where(known, sums(pool, np.nan_to_num(values), len(pool)), np.nan)
