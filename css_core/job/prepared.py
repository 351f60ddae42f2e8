"""The one way into every estimator: totals, weights and covariates, checked and lined up."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, choice, ratio, shaped, sums
from ..errors import InputError
from ..limits import check_cells, check_fields
from ..messages import Message, items, message
from ..solvers.overlap import AtomTotals
from ..space.partition import Partition
from .codes import check_codes
from .covariates import usable_covariates

QUANTITIES = ("total", "mean")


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
            return replace(self, given=given, totals=_pooled(pool, counted))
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


def prepare(
    zones: Partition,
    totals: Any,
    covariates: Any = None,
    weights: Any = None,
    quantity: str = "total",
    denominator: Any = None,
    spread: Callable[[PreparedJob], Array] | None = None,
    *,
    part: bool = False,
) -> PreparedJob:
    """Check a caller's arguments. ``spread`` puts a denominator's totals on the pieces.

    For a ``part`` of a map, the totals and the covariates are checked on the whole instead.
    """
    choice(quantity, "quantity", QUANTITIES)
    given = shaped(totals, "totals", zones.count, (), (None,))
    single, given = given.ndim == 1, given.reshape(zones.count, -1)
    cells = zones.cells
    table = np.empty((cells.size, 0))
    if covariates is not None:
        table = shaped(covariates, "covariates", cells.size, (), (None,)).reshape(cells.size, -1)
    check_fields(given.shape[1])
    check_cells(cells.size, cells.cell_size, zones.count, given.shape[1], table.shape[1])
    placed = zones.zone_area[zones.pool] > 0
    warnings, columns = list(zones.warnings), np.arange(table.shape[1])
    if not part:
        warnings += check_totals(given, placed, quantity)
        table, columns, dropped = usable_covariates(table)
        warnings += dropped
    counted = np.where(placed[:, None], given, np.nan)
    mass = _mass(zones, weights, (np.abs(counted) > 0).any(axis=1) | (quantity == "mean"), warnings)
    if quantity == "total":
        if denominator is not None:
            raise InputError(message("A denominator goes with rates and means, not with totals."))
        return PreparedJob(
            zones, given, _pooled(zones.pool, counted), mass, table, columns, warnings, single
        )

    base = None
    if denominator is not None:
        base = shaped(denominator, "denominator", zones.count)
        bad = ~(base >= 0) & np.isfinite(counted).any(axis=1) | np.isinf(base)
        if bad.any() or not (part or (base[placed] > 0).any()):
            raise InputError(
                message(
                    "The denominator must be a number of 0 or more, and not 0 everywhere: see "
                    "{zones}.",
                    zones=items("zone", np.flatnonzero(bad if bad.any() else placed)),
                )
            )
        own = _pooled(zones.pool, np.where(placed & (base >= 0), base, np.nan)[:, None])
        support = np.nan_to_num(
            (spread or flat_amounts)(PreparedJob(zones, own, own, mass, table, columns, [], True))[
                :, 0
            ]
        )
        # A trace of weight everywhere gives a rate also where nobody lives.
        mass = support + 1e-12 * mass * (support.sum() / mass.sum() or 1.0)
    baseline = baseline_of(counted)
    amounts = (pooled_means(zones.pool, counted, base) - baseline) * zones.by_zone(mass)[:, None]
    return PreparedJob(zones, given, amounts, mass, table, columns, warnings, single, baseline)


def baseline_of(means: Array) -> Array:
    """What to take off each field so that it is well above zero, if it has negative values."""
    low, high = np.nanmin(means, axis=0, initial=np.inf), np.nanmax(means, axis=0, initial=0.0)
    return np.where(low < 0, low - (high - np.minimum(low, 0)), 0.0)


def pooled_means(pool: Array, means: Array, denominator: Array | None) -> Array:
    """The mean of each pool, at its first zone."""
    base = np.ones(len(pool)) if denominator is None else np.nan_to_num(denominator)
    weight = np.where(np.isnan(means), np.nan, base[:, None] + 1e-12 * (base.max() or 1.0))
    return _pooled(pool, means * weight) / _pooled(pool, weight)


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


def check_values(given: Array, quantity: str) -> None:
    """Refuse zones x fields that cannot be totals, or rates."""
    if not given.size:
        raise InputError(message("There must be at least one field of totals."))
    bad = np.isinf(given) | ((given < 0) & (quantity == "total"))
    if bad.any():
        raise InputError(
            message(
                "Field {fields} has negative or infinite values, at {zones}. Correct them; if they "
                "are codes for missing data, such as -9999, make them NULL.",
                fields=items("field", np.flatnonzero(bad.any(axis=0))),
                zones=items("zone", np.flatnonzero(bad.any(axis=1))),
            )
        )
    check_codes(given, totals=quantity == "total")


def check_totals(given: Array, placed: Array, quantity: str) -> list[Message]:
    """Refuse totals that are not amounts, and warn of those that are unknown or have no place."""
    check_values(given, quantity)
    blank = np.isnan(given[placed]).all(axis=0)
    if blank.any():
        raise InputError(
            message(
                "Field {fields} has no value in any zone of the area.",
                fields=items("field", np.flatnonzero(blank)),
            )
        )
    warnings = []
    unknown = np.isnan(given) & placed[:, None]
    if unknown.any():
        warnings.append(
            message(
                "{count} zone(s) have a NULL value in {fields}, which is treated as unknown, not "
                "as 0: {zones}.",
                count=int(unknown.any(axis=1).sum()),
                fields=items("field", np.flatnonzero(unknown.any(axis=0))),
                zones=items("zone", np.flatnonzero(unknown.any(axis=1))),
            )
        )
    lost = np.flatnonzero(~placed & np.isfinite(given).any(axis=1))
    if len(lost):
        warnings.append(
            message(
                "{count} zone(s) or station(s) have no geometry or no cell, so their values are "
                "unplaced and not on the map: {zones}.",
                count=len(lost),
                zones=items("zone", lost),
            )
        )
    return warnings


def _pooled(pool: Array, values: Array) -> Array:
    known = sums(pool, np.isfinite(values), len(pool)) > 0
    return np.where(known, sums(pool, np.nan_to_num(values), len(pool)), np.nan)


def _mass(zones: Partition, weights: Any, needs_room: Array, warnings: list[Message]) -> Array:
    if weights is None:
        return zones.piece_area
    weights = shaped(weights, "weights", zones.cells.size)
    if (weights < 0).any() or np.isinf(weights).any():
        raise InputError(
            message(
                "The weights have negative or infinite values. Use 0 or NoData where nothing "
                "belongs."
            )
        )
    mass = zones.piece_area * zones.on_pieces(np.nan_to_num(weights))
    usual = mass.sum() / zones.piece_area.sum() or 1.0
    bare = np.flatnonzero(needs_room & (zones.by_zone(mass)[zones.pool] == 0))
    bare = bare[zones.zone_area[zones.pool[bare]] > 0]
    if len(bare):
        warnings.append(
            message(
                "{count} zone(s) have a total but weights that are all 0, so it is spread without "
                "weights: {zones}.",
                count=len(bare),
                zones=items("zone", bare),
            )
        )
        atoms = zones.pool[bare] if zones.members is None else zones.members[bare].indices
        mass = np.where(np.isin(zones.piece_atom, atoms), zones.piece_area * usual, mass)
    return mass if mass.any() else zones.piece_area
