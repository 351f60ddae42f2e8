"""Cut a map into tiles of whole zones, each with a halo of its neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, blocks

_HALO_RINGS = 2
_ALIGN = 16
"""Windows start on a multiple of this, so that neighbouring tiles share their meshes' squares."""


@dataclass(frozen=True)
class Tile:
    """Windows are (top, left, bottom, right), in rows and columns."""

    window: Array
    zones: Array
    """Every zone that may reach into the window, ascending."""
    whole: Array
    """Which of them lie wholly inside: the tile's own zones and its halo."""
    own: Array
    """Which of them the tile answers for."""
    own_window: Array

    @property
    def cells(self) -> int:
        """Rows x columns of the window."""
        return int(np.prod(self.window[2:] - self.window[:2]))


def split(windows: Array, pool: Array, most_cells: float, most_zones: int) -> list[Tile]:
    """Halve the zones until each part, without its halo, is within both limits.

    Tiles are returned from north to south, so that few blocks of the map are unfinished at once.
    """
    present = np.flatnonzero((windows[:, 2:] > windows[:, :2]).all(axis=1))
    centres = (windows[:, :2] + windows[:, 2:]) / 2
    parts, found = [present] if len(present) else [], []
    while parts:
        part = parts.pop()
        window = _around(windows[part])
        size = np.prod(window[2:] - window[:2])
        largest = np.prod(windows[part, 2:] - windows[part, :2], axis=1).max()
        # A few very large zones gain nothing from being parted.
        pieces = int(np.ceil(max(size / max(most_cells, 4 * largest), len(part) / most_zones)))
        leaders = np.unique(pool[part])
        if min(pieces, len(leaders)) < 2:
            found.append(tile_of(part, windows, present))
            continue
        axis = int(np.argmax(np.ptp(centres[leaders], axis=0)))
        leaders = leaders[np.lexsort((centres[leaders, 1 - axis], centres[leaders, axis]))]
        share = (pieces // 2) / pieces
        if size / most_cells > len(part) / most_zones:
            cut = np.searchsorted(
                centres[leaders, axis], window[axis] + share * (window[axis + 2] - window[axis])
            )
        else:
            cut = share * len(leaders)
        first = np.isin(pool[part], leaders[: int(np.clip(cut, 1, len(leaders) - 1))])
        parts += [part[first], part[~first]]
    return sorted(found, key=lambda tile: tuple(tile.own_window))


def tile_of(own: Array, windows: Array, present: Array, rings: int = _HALO_RINGS) -> Tile:
    """The tile of some zones, with ``rings`` of neighbours around them."""
    whole = own
    for _ in range(rings):
        near = _meeting(windows, present, _around(windows[whole]))
        others = np.setdiff1d(near, whole)
        held = np.ascontiguousarray(windows[whole].T, np.int32)
        touch = np.zeros(len(others), bool)
        for block in blocks(len(others), 256):
            top, left, bottom, right = windows[others[block]].T[:, :, None].astype(np.int32)
            touch[block] = (
                (top <= held[2]) & (bottom >= held[0]) & (left <= held[3]) & (right >= held[1])
            ).any(axis=1)
        whole = np.union1d(whole, others[touch])
    window = _around(windows[whole])
    window[:2] -= window[:2] % _ALIGN
    zones = _meeting(windows, present, window)
    inside = ((windows[zones, :2] >= window[:2]) & (windows[zones, 2:] <= window[2:])).all(axis=1)
    return Tile(window, zones, inside, np.isin(zones, own), _around(windows[own]))


def _around(windows: Array) -> Array:
    return np.concatenate([windows[:, :2].min(axis=0), windows[:, 2:].max(axis=0)])


def _meeting(windows: Array, present: Array, window: Array) -> Array:
    own = windows[present]
    return present[((own[:, :2] <= window[2:]) & (own[:, 2:] >= window[:2])).all(axis=1)]
