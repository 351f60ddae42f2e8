"""Refuse values that cannot be totals or rates, and warn of those that go unused."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..messages import Message, items, message
from .codes import check_codes


def check_values(given: Floats, quantity: str) -> None:
    """Refuse zones x fields that cannot be totals, or rates."""
    if not given.size:
        raise InputError(message("There must be at least one field of totals."))
    bad = np.isinf(given) | ((given < 0) & (quantity == "total"))
    if bad.any():
        raise InputError(
            message(
                "Field {fields} has negative or infinite values, at {zones}. Correct them; if they "
                "are codes for missing data, such as -9999, make them NULL. If they are balances, "
                "such as net migration, say that the values are signed totals.",
                fields=items("field", np.flatnonzero(bad.any(axis=0))),
                zones=items("zone", np.flatnonzero(bad.any(axis=1))),
            )
        )
    check_codes(given, totals=quantity != "mean")


def check_totals(given: Floats, placed: Flags, quantity: str) -> list[Message]:
    """Refuse totals that are not amounts, and warn of those that are unknown or have no place.

    ``given`` is zones x fields, and ``placed`` says which zones have land.
    """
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
