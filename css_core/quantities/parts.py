"""Parts of a whole: maps that were made one by one, fitted to add up to the map of their total."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Indices, ratio, sums

_LEAST = 0.01
"""Every part starts with at least this much of its share of the zone, so that a fit exists."""
_ROUNDS, _SWEEPS, _CLOSE = 40, 5, 1e-7


def fitted_parts(
    parts: Floats,
    total: Floats,
    zone: Indices,
    *,
    known: Flags,
    total_known: Flags,
    short: Flags,
) -> tuple[Floats, Floats]:
    """Make pieces x parts add up to ``total`` on each piece, and keep their sums in each ``zone``.

    ``known`` is zones x parts: a part that is not known gives way to those that are, and so does
    a total that is not. Only the zones that are ``short`` have a remainder. NaN stays NaN.
    Returns the parts and the total.

    >>> yes = np.ones((1, 2), bool)
    >>> parts, _ = fitted_parts(
    ...     np.ones((2, 2)), np.array([3.0, 1.0]), np.zeros(2, int),
    ...     known=yes, total_known=yes[:, 0], short=~yes[:, 0],
    ... )
    >>> parts.round(9).tolist()
    [[1.5, 1.5], [0.5, 0.5]]
    """
    count, shown = len(known), np.isfinite(total)
    blank = np.isnan(parts)
    start = np.where(blank | ~shown[:, None], 0.0, parts)
    own = sums(zone, start, count)
    has_blanks = sums(zone, blank & shown[:, None], count) > 0
    short = short | has_blanks.any(axis=1)

    whole = np.nan_to_num(total)
    outgrown = (own * known).sum(axis=1) > sums(zone, whole, count)
    follows = ~total_known & known.any(axis=1) & (~short | outgrown)
    whole = np.where(follows[zone], start.sum(axis=1), whole)

    wanted = _margins(own, sums(zone, whole, count), known, ~known & ~has_blanks, short)
    start = np.column_stack([start, whole - start.sum(axis=1)])
    fitted = proportional_fit(start, whole, wanted, zone)[:, :-1]
    return np.where(blank | ~shown[:, None], parts, fitted), np.where(shown, whole, np.nan)


def proportional_fit(start: Floats, rows: Floats, columns: Floats, zone: Indices) -> Floats:
    """Scale pieces x parts so that they add up to ``rows``, and in each zone to ``columns``.

    ``columns`` is zones x parts, and must agree with ``rows`` on each zone's sum. Both margins
    are exact, however far the scaling got.
    """
    count = len(columns)
    share = ratio(columns, columns.sum(axis=1, keepdims=True))
    table = np.asfortranarray(np.maximum(start, _LEAST * rows[:, None] * share[zone]))
    active = np.arange(len(zone))
    for _ in range(_ROUNDS):
        some, own_zone, own_rows = np.asfortranarray(table[active]), zone[active], rows[active]
        for _ in range(_SWEEPS):
            found = sums(own_zone, some, count)
            some *= ratio(columns, found)[own_zone]
            some *= ratio(own_rows, some.sum(axis=1))[:, None]
        table[active] = some
        unsettled = np.asarray((np.abs(found - columns) > _CLOSE * columns).any(axis=1))
        active = active[unsettled[own_zone]]
        if not len(active):
            break

    # Take away what each column has too much, and deal what the rows then lack to the others.
    table *= np.minimum(ratio(columns, sums(zone, table, count)), 1.0)[zone]
    lack = np.maximum(columns - sums(zone, table, count), 0.0)
    lack_share = ratio(lack, lack.sum(axis=1, keepdims=True))
    table += np.maximum(rows - table.sum(axis=1), 0.0)[:, None] * lack_share[zone]
    return table


def _margins(own: Floats, whole: Floats, known: Flags, free: Flags, short: Flags) -> Floats:
    """Zones x (parts and the remainder), which add up to ``whole``.

    ``own`` is zones x parts: what each part's own map holds.
    """
    fixed = own * known
    fills = ~short & ~free.any(axis=1)
    fixed_sum = np.where(fills, whole, np.minimum(fixed.sum(axis=1), whole))
    fixed *= ratio(fixed_sum, fixed.sum(axis=1))[:, None]

    room = np.maximum(whole - fixed.sum(axis=1), 0.0)
    # A trace lets the free parts fill the room even where their own maps are empty.
    loose = (own + 1e-12 * whole[:, None]) * free
    loose_sum = np.where(short, np.minimum(loose.sum(axis=1), room), room)
    parts = fixed + loose * ratio(loose_sum, loose.sum(axis=1))[:, None]
    remainder = whole - parts.sum(axis=1)
    return np.column_stack([parts, np.where(remainder > 1e-14 * whole, remainder, 0.0)])
