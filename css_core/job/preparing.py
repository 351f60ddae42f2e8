"""The one way into every estimator: totals, weights and covariates, checked and lined up."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array, choice, shaped
from ..errors import InputError
from ..limits import check_cells, check_fields
from ..messages import Message, items, message
from ..space.partition import Partition
from .checks import QUANTITIES, check_totals
from .covariates import usable_covariates
from .prepared import PreparedJob, baseline_of, flat_amounts, pooled_means, pooled_sums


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
            zones, given, pooled_sums(zones.pool, counted), mass, table, columns, warnings, single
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
        own = pooled_sums(zones.pool, np.where(placed & (base >= 0), base, np.nan)[:, None])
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
