"""Antennas as their tables give them: bearings with codes among them, and masts with a width."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, sums
from ..messages import Message, items, message

MAST_METRES = 10.0
"""Points this near each other are one mast…"""
_SPACING_SHARE, _SPACING_SHARE_UNSURE = 0.05, 0.005
"""…if that is also within this share of the stations' mean spacing. The second share holds where
neither a known unit nor bearings speak for a mast."""
_NO_BEARING = (*range(-9, 0), -77, -88, -99)
_ONE_BEARING = 0.01


def read_bearings(azimuth: Floats, station: Indices) -> tuple[Floats, tuple[Message, ...]]:
    """Bearings from 0 up to 360, with NaN and a warning for the values that are codes.

    Other values from -180 to 0 count anticlockwise. In a column that is plainly written in that
    way, -1 is the only code among them.

    >>> read_bearings(np.array([360.0, 240, -45, -5, -1, 999]), np.arange(6))[0].tolist()
    [0.0, 240.0, 315.0, nan, nan, nan]
    >>> read_bearings(np.array([0.0, 120, -120, -5, -1, 999]), np.arange(6))[0].tolist()
    [0.0, 120.0, 240.0, 355.0, nan, nan]
    """
    beyond = (azimuth < -180) | (azimuth > 360)
    code = beyond | np.isin(azimuth, _NO_BEARING)
    ordinary = azimuth[~code]
    if (ordinary < 0).any() and not (ordinary > 180).any():
        code = beyond | (azimuth == -1)
    with np.errstate(invalid="ignore"):  # numpy 1.20 warns of the remainder of NaN.
        bearing = np.where(code, np.nan, azimuth) % 360
    if not code.any():
        return bearing, ()
    stations = np.unique(station[code])
    warning = message(
        "{count} antenna(s) have an azimuth outside 0 to 360, such as {value:g}. They are taken "
        "to have no bearing, and serve all directions: {zones}.",
        count=len(stations),
        value=float(azimuth[code][0]),
        zones=items("zone", stations),
    )
    return bearing, (warning,)


def mast_width(metre: float | None, directed: bool, spacing: float) -> float:
    """How near the points of one mast are, in map units. ``metre`` is None if it is not known."""
    share = _SPACING_SHARE if directed or metre is not None else _SPACING_SHARE_UNSURE
    return min(MAST_METRES * (metre or 1.0), share * spacing)


def on_masts(xy: Floats, width: float) -> Floats:
    """Move points (points x 2) within ``width`` of each other to their middle.

    A chain of points that is more than twice as long is a row of stations, and stays as it is.
    """
    sites, site = np.unique(xy, axis=0, return_inverse=True)
    pairs = cKDTree(sites).query_pairs(width, output_type="ndarray")
    if not len(pairs):
        return xy
    graph = sparse.coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), (len(sites), len(sites)))
    count, mast = connected_components(graph, directed=False)
    middles = sums(mast, sites, count) / np.bincount(mast)[:, None]
    middle = middles[mast]
    stray = np.hypot(*(sites - middle).T) > width
    compact = np.bincount(mast, stray) == 0
    return np.where(compact[mast, None], middle, sites)[site.ravel()]


def aligned(xy: Floats, bearing: Floats) -> Floats:
    """Make the bearings of a mast equal where only the turn of the map's north parts them."""
    order = np.lexsort((bearing, *xy.T))
    steps = np.diff(np.column_stack([xy, bearing])[order], axis=0, prepend=np.inf)
    opens = steps[:, :2].any(axis=1) | (steps[:, 2] > _ONE_BEARING)
    # Each run of like bearings takes its first.
    found = np.empty_like(bearing)
    found[order] = bearing[order][opens][np.cumsum(opens) - 1]
    return found
