"""A job as the estimators see it: totals, mass and covariates on the pieces."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio, sums
from ..messages import Message
from ..solvers.overlap import AtomTotals
from ..space.partition import Partition


@dataclass(eq=False)
class PreparedJob:
    """Whatever the caller's quantity, an estimator sees amounts to spread over ``mass``."""

    partition: Partition
    given: Array
    """Zones x fields, as the caller gave them."""
    totals: Array
    """Zones x fields. A pool's sum stands at its first zone; NaN where there is nothing to keep."""
    mass: Array
    """Each piece's area times its weight."""
    covariates: Array
    """Cells x the covariates that can be used."""
    columns: Array
    """Their positions among the caller's covariates."""
    warnings: list[Message]
    single: bool
    """Whether the caller gave one field, with no second axis."""
    baseline: Array | None = None
    """For means: what was taken off each field to keep it positive."""

    @property
    def fields(self) -> int:
        """The number of fields."""
        return int(self.totals.shape[1])

    @cached_property
    def atom_mass(self) -> Array:
        """The mass of each atom."""
        if self.mass is self.partition.piece_area:
            return self.partition.atom_area
        return sums(self.partition.piece_atom, self.mass, self.partition.atom_count)

    @cached_property
    def zone_mass(self) -> Array:
        """The mass of each zone."""
        return self.partition.from_atoms(self.atom_mass)

    def of_fields(self, fields: slice) -> PreparedJob:
        """The same job with only some fields."""
        baseline = None if self.baseline is None else self.baseline[fields]
        return replace(
            self, given=self.given[:, fields], totals=self.totals[:, fields], baseline=baseline
        )

    def with_values(self, given: Array) -> PreparedJob:
        """The same zones and weights with other totals or means, which are not checked."""
        pool = self.partition.pool
        counted = np.where(self.partition.zone_area[pool, None] > 0, given, np.nan)
        if self.baseline is None:
            return replace(self, given=given, totals=pooled_sums(pool, counted))
        baseline = baseline_of(counted)
        totals = (pooled_means(pool, counted, None) - baseline) * self.zone_mass[:, None]
        return replace(self, given=given, totals=totals, baseline=baseline)

    def overlap(self, field: int, solver: str = "admm") -> AtomTotals:
        """The constraints of overlapping zones."""
        return AtomTotals(self.partition.members, self.totals[:, field], self.atom_mass, solver)

    @cached_property
    def atom_totals(self) -> Array:
        """Atoms x fields. Where zones overlap, these are the flattest totals that keep them all."""
        if self.partition.members is None:
            return self.totals
        return np.column_stack([self.overlap(field).flattest() for field in range(self.fields)])

    def zone_values(self, amounts: Array) -> Array:
        """Zones x fields: the total or the mean of amounts on the pieces."""
        zones = self.partition
        mass, area = self.zone_mass[:, None], zones.zone_area[:, None]
        if (blank := np.isnan(amounts)).any():
            mass, area = (
                zones.by_zone(~blank * own[:, None]) for own in (self.mass, zones.piece_area)
            )
            amounts = np.where(blank, 0.0, amounts)
        found = np.where(area > 0, zones.by_zone(amounts), np.nan)[zones.pool]
        if self.baseline is not None:
            return np.asarray(ratio(found, mass[zones.pool], np.nan) + self.baseline)
        crowd = np.bincount(zones.pool)[zones.pool, None]
        pooled = self.totals[zones.pool]
        share = np.where(pooled > 0, ratio(self.given, pooled), 1 / crowd)
        return np.asarray(found * np.where(crowd > 1, share, 1.0))

    def by_gaps(self, table: Array | None = None) -> Iterator[tuple[Array, list[int]]]:
        """Group the fields by which zones have a total, or a value in ``table``."""
        found: dict[bytes, list[int]] = {}
        for field, known in enumerate(np.isfinite(self.totals if table is None else table).T):
            found.setdefault(known.tobytes(), []).append(field)
        for key, fields in found.items():
            yield np.frombuffer(key, bool), fields


def baseline_of(means: Array) -> Array:
    """What to take off each field so that it is well above zero, if it has negative values."""
    low, high = np.nanmin(means, axis=0, initial=np.inf), np.nanmax(means, axis=0, initial=0.0)
    return np.where(low < 0, low - (high - np.minimum(low, 0)), 0.0)


def pooled_means(pool: Array, means: Array, denominator: Array | None) -> Array:
    """The mean of each pool, at its first zone."""
    base = np.ones(len(pool)) if denominator is None else np.nan_to_num(denominator)
    weight = np.where(np.isnan(means), np.nan, base[:, None] + 1e-12 * (base.max() or 1.0))
    return pooled_sums(pool, means * weight) / pooled_sums(pool, weight)


def largest_miss(found: Array, wanted: Array, mean: bool) -> float:
    """The largest relative miss. A total of 0, or a small mean, is compared with the usual size."""
    size = np.abs(wanted)
    usual = np.nanmean(size, axis=0)
    size = np.where(size > usual * mean, size, usual)
    return float(np.nanmax(ratio(np.abs(found - wanted), size), initial=0.0))


def flat_amounts(job: PreparedJob) -> Array:
    """Pieces x fields: every atom's total, shared by mass."""
    density = ratio(job.atom_totals, job.atom_mass[:, None])
    density[np.isnan(job.atom_totals)] = np.nan
    amounts = density[job.partition.piece_atom]
    amounts *= job.mass[:, None]
    return amounts


def rescaled(amounts: Array, group: Array, wanted: Array, mass: Array, otherwise: float) -> Array:
    """Scale each group in place to its wanted total, or by ``otherwise`` where that is NaN."""
    found = sums(group, amounts, len(wanted))
    empty = (found <= 1e-250) & (wanted > 0)
    if empty.any():
        amounts += mass * empty[group]
        found = sums(group, amounts, len(wanted))
    amounts *= np.where(np.isnan(wanted), otherwise, ratio(wanted, found))[group]
    return amounts


def pooled_sums(pool: Array, values: Array) -> Array:
    """Zones x fields: the sum of each pool at its first zone, and NaN where it has no value."""
    known = sums(pool, np.isfinite(values), len(pool)) > 0
    return np.where(known, sums(pool, np.nan_to_num(values), len(pool)), np.nan)
