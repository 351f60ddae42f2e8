"""Cut a map into tiles of whole zones, each with a halo of its neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Indices, blocks
from ..progress import Progress

_HALO_RINGS = 2
_ALIGN = 16
"""Windows start on a multiple of this, so that neighbouring tiles share their meshes' squares."""


@dataclass(frozen=True)
class Tile:
    """Windows are (top, left, bottom, right), in rows and columns."""

    window: Indices
    zones: Indices
    """Every zone that may reach into the window, ascending."""
    whole: Flags
    """Which of them lie wholly inside: the tile's own zones and its halo."""
    own: Flags
    """Which of them the tile answers for."""
    own_window: Indices
    """The window around those."""

    @property
    def cells(self) -> int:
        """Rows x columns of the window."""
        return int(np.prod(self.window[2:] - self.window[:2]))


def split(
    windows: Indices,
    pool: Indices,
    most_cells: float,
    most_zones: int,
    room: float,
    progress: Progress,
) -> list[Tile]:
    """Halve the zones until each part is within both limits and, with its halo, within ``room``.

    ``windows`` is zones x 4. Tiles are returned from north to south, so that few blocks of the map
    are unfinished at once.
    """
    present = present_zones(windows)
    centres = (windows[:, :2] + windows[:, 2:]) / 2
    index = WindowIndex(windows)
    parts = [present] if len(present) else []
    tiles = []
    while parts:
        progress(1 - sum(map(len, parts)) / len(present))
        part = parts.pop()
        window = _around(windows[part])
        size = np.prod(window[2:] - window[:2])
        # A few very large zones gain nothing from being parted.
        least = 4 * cells_in(windows[part]).max()
        wanted = int(np.ceil(max(size / max(most_cells, least), len(part) / most_zones)))
        leaders = np.unique(pool[part])
        if min(wanted, len(leaders)) < 2:
            tile, wanted = tile_of(part, index), 2
            if tile.cells <= room or size <= max(least, room / 8) or len(leaders) < 2:
                tiles.append(tile)
                continue
        axis = int(np.argmax(np.ptp(centres[leaders], axis=0)))
        leaders = leaders[np.lexsort((centres[leaders, 1 - axis], centres[leaders, axis]))]
        share = (wanted // 2) / wanted
        if size / most_cells > len(part) / most_zones:
            line = window[axis] + share * (window[axis + 2] - window[axis])
            cut = int(np.searchsorted(centres[leaders, axis], line))
        else:
            cut = int(share * len(leaders))
        cut = min(max(cut, 1), len(leaders) - 1)
        first = np.isin(pool[part], leaders[:cut])
        parts += [part[first], part[~first]]
    return sorted(tiles, key=lambda tile: tuple(tile.own_window))


def cells_in(windows: Indices) -> Indices:
    """Rows x columns of each."""
    return np.asarray(np.prod(np.maximum(windows[:, 2:] - windows[:, :2], 0), axis=1))


def present_zones(windows: Indices) -> Indices:
    """The zones whose windows are not empty."""
    return np.flatnonzero((windows[:, 2:] > windows[:, :2]).all(axis=1))


class WindowIndex:
    """Finds the zones near a window without a look at all of them."""

    def __init__(self, windows: Indices) -> None:
        self.windows = windows
        present = present_zones(windows)
        self._zones = present[np.argsort(windows[present, 0], kind="stable")]
        self._sorted = np.ascontiguousarray(windows[self._zones].T)
        self._lowest = np.maximum.accumulate(self._sorted[2])

    def meeting(self, window: Indices) -> Indices:
        """The zones whose windows meet or touch one, ascending."""
        first = np.searchsorted(self._lowest, window[0])
        rows = slice(first, np.searchsorted(self._sorted[0], window[2], "right"))
        _, left, bottom, right = self._sorted[:, rows]
        meets = (bottom >= window[0]) & (left <= window[3]) & (right >= window[1])
        return np.sort(self._zones[rows][meets])


def tile_of(own: Indices, index: WindowIndex, rings: int = _HALO_RINGS) -> Tile:
    """The tile of some zones, with ``rings`` of neighbours around them."""
    windows, whole = index.windows, own
    for _ in range(rings):
        whole = np.union1d(whole, _neighbours(whole, index))
    window = _around(windows[whole])
    window[:2] -= window[:2] % _ALIGN
    zones = index.meeting(window)
    within = (windows[zones, :2] >= window[:2]) & (windows[zones, 2:] <= window[2:])
    return Tile(
        window=window,
        zones=zones,
        whole=np.asarray(within.all(axis=1)),
        own=np.isin(zones, own),
        own_window=_around(windows[own]),
    )


def _neighbours(zones: Indices, index: WindowIndex) -> Indices:
    """The other zones whose windows touch the window of any of ``zones``."""
    windows = index.windows
    near = index.meeting(_around(windows[zones]))
    others = np.setdiff1d(near, zones)
    held = np.ascontiguousarray(windows[zones].T, np.int32)
    touch = np.zeros(len(others), bool)
    for block in blocks(len(others), 256):
        top, left, bottom, right = windows[others[block]].T[:, :, None].astype(np.int32)
        meets = (top <= held[2]) & (bottom >= held[0]) & (left <= held[3]) & (right >= held[1])
        touch[block] = meets.any(axis=1)
    return others[touch]


def _around(windows: Indices) -> Indices:
    return np.concatenate([windows[:, :2].min(axis=0), windows[:, 2:].max(axis=0)])
