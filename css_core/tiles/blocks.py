"""The map, put together from the tiles' layers and handed over block by block."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ..arrays import Floats, Indices, ratio
from .job import TiledJob
from .split import Tile

BLOCK = 256
"""The side of the blocks in which the map is handed over."""

Writer = Callable[[int, int, dict[str, Floats]], None]
"""Takes a block's first row and column, and its layers: each fields x rows x columns."""

_Corner = tuple[int, int]


class BlockCollector:
    """Holds the unfinished blocks, and writes each when its last tile has come."""

    def __init__(self, tiling: TiledJob, tiles: list[Tile], write: Writer) -> None:
        self._tiling, self._shape, self._write = tiling, tiling.frame.shape, write
        self.peaks = np.full(tiling.fields, -np.inf)
        """For means, the highest value of each field so far."""
        self._awaited = Counter(corner for tile in tiles for corner in _corners(tile))
        self._unfinished: dict[_Corner, dict[str, Floats]] = {}

    def add(self, tile: Tile, layers: dict[str, Floats]) -> None:
        """Take a tile's layers: fields x rows x columns on its own window."""
        for corner in _corners(tile):
            self._paste(corner, tile.own_window, layers)
            self._awaited[corner] -= 1
            if not self._awaited[corner]:
                self._finish(corner)

    def _paste(self, corner: _Corner, window: Indices, layers: dict[str, Floats]) -> None:
        end = np.minimum(np.add(corner, BLOCK), self._shape)
        low, high = np.maximum(corner, window[:2]), np.minimum(end, window[2:])
        in_tile = _slices(low - window[:2], high - window[:2])
        in_block = _slices(low - corner, high - corner)
        block = self._unfinished.setdefault(corner, {})
        for name, layer in layers.items():
            if name in block:
                block[name][in_block] = _added(block[name][in_block], layer[in_tile])
            else:
                block[name] = np.full((len(layer), *(end - corner)), np.nan)
                block[name][in_block] = layer[in_tile]

    def _finish(self, corner: _Corner) -> None:
        block = self._unfinished.pop(corner)
        if not block:
            return
        if "mass" in block:
            mass = block.pop("mass")
            block = {name: self._means(layer, mass) for name, layer in block.items()}
            self.peaks = np.fmax(self.peaks, np.fmax.reduce(block["values"], axis=(1, 2)))
        self._write(*corner, block)

    def _means(self, amounts: Floats, mass: Floats) -> Floats:
        means = ratio(amounts, mass, np.nan).T + self._tiling.baseline
        return self._tiling.rules.bounded(means).T


def _corners(tile: Tile) -> Iterator[_Corner]:
    """The first row and column of each block that a tile's own window meets."""
    top, left, bottom, right = tile.own_window.tolist()
    rows = range(top - top % BLOCK, bottom, BLOCK)
    columns = range(left - left % BLOCK, right, BLOCK)
    return product(rows, columns)


def _slices(low: Indices, high: Indices) -> tuple[slice, slice, slice]:
    return slice(None), slice(low[0], high[0]), slice(low[1], high[1])


def _added(old: Floats, new: Floats) -> Floats:
    """A sum that is NaN only where both are."""
    return np.where(np.isnan(old), new, np.where(np.isnan(new), old, old + new))
