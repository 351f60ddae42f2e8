"""Rates under a maximum: what passes it is moved to the rest of its zone."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Indices, sums

_HALVINGS = 56


def capped(rates: Floats, mass: Floats, zone: Indices, *, maximum: float, keeps: Flags) -> Floats:
    """Bring the rate of each piece under ``maximum``. NaN stays NaN.

    A zone that ``keeps`` its mean, weighted by ``mass``, is raised as a whole and bent under the
    maximum with no kink. The others are cut off. A zone that stays under it does not change.

    >>> rates, yes = np.array([60.0, 90, 120]), np.array([True])
    >>> found = capped(rates, np.ones(3), np.zeros(3, int), maximum=100, keeps=yes)
    >>> round(float(found.mean()), 9), float(found.max())
    (90.0, 100.0)
    """
    count = len(keeps)
    found = np.minimum(rates, maximum)
    passes = sums(zone, rates > maximum, count) > 0
    pieces = np.flatnonzero((passes & keeps)[zone] & np.isfinite(rates))
    if not len(pieces):
        return found
    room, mass, zone = maximum - rates[pieces], mass[pieces], zone[pieces]
    most, least = np.zeros((2, count))
    np.maximum.at(most, zone, room)
    np.minimum.at(least, zone, room)
    # The bend is as wide as the excess is high, and never reaches below the zone's lowest rate.
    width = np.minimum(-least, most)
    wanted = sums(zone, room * mass, count)

    bend = width[zone]
    low, high = np.zeros(count), most + width
    for _ in range(_HALVINGS):
        lift = (low + high) / 2
        too_low = sums(zone, _bent(room - lift[zone], bend) * mass, count) > wanted
        low, high = np.where(too_low, lift, low), np.where(too_low, high, lift)
    lift = np.where(wanted > 0, high, most + width)
    found[pieces] = maximum - _bent(room - lift[zone], bend)
    return found


def _bent(room: Floats, width: Floats) -> Floats:
    """max(room, 0), with its corner replaced by a parabola from -width to width."""
    inside = np.maximum(width - np.abs(room), 0.0)
    return np.asarray(np.maximum(room, 0.0) + inside**2 / np.maximum(4 * width, 1e-300))
