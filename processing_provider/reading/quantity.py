"""What the values mean, as the engine takes it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...css_core.frontend import QUANTITIES, Floats, Quantity, check_totals, message
from ..capabilities import Capabilities
from ..run import Run


def value_fields(run: Run) -> list[str]:
    """The fields to map. A total that is not among its parts comes after them."""
    fields, total = run.fields("FIELDS"), run.text("TOTAL_FIELD")
    if fields and total and _position(fields, total) is None:
        return [*fields, total]
    return fields


def checked_quantity(
    run: Run,
    capabilities: Capabilities,
    values: Floats,
    fields: list[str],
    slots: Sequence[tuple[int, int]] | None = None,
) -> Quantity:
    """What rows x bands hold. Values that cannot be that are refused.

    ``slots`` has the number of each band's time and field, unless the bands are the fields.
    """
    total_field: int | list[int] | None = None
    if run.raw("TOTAL_FIELD"):
        total_field = total = _position(fields, run.text("TOTAL_FIELD")) or 0
        if slots is not None:
            # At a time for which the total has no value at all, its parts stand alone.
            band_of = {slot: band for band, slot in enumerate(slots)}
            total_field = [band_of.get((step, total), band) for (step, _), band in band_of.items()]
    quantity = Quantity(
        kind="mean" if capabilities.measurements else QUANTITIES[run.integer("QUANTITY")],
        maximum=run.number("MAXIMUM"),
        total_field=total_field,
        whole_numbers=run.flag("WHOLE_NUMBERS"),
        seed=run.integer("SEED"),
    )
    check_totals(values, np.ones(len(values), bool), quantity.kind)
    quantity.rules(values)
    if quantity.whole_numbers and run.integer("UNITS"):
        run.warn(
            message(
                "The amounts are whole, but the raster shows them divided by the area of each "
                "cell. For whole numbers in it, set its units to the amount per cell."
            )
        )
    return quantity


def _position(fields: list[str], name: str) -> int | None:
    """As in QGIS, the case of a name counts only if it tells two fields apart."""
    if name in fields:
        return fields.index(name)
    lowered = [field.lower() for field in fields]
    return lowered.index(name.lower()) if name.lower() in lowered else None
