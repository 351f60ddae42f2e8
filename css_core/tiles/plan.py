"""How a map is cut, so that the tiles under way fit in memory whatever the zones are like."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Indices, positive
from ..limits import TILED_CELLS, available_memory, check_cells, fits, needed_memory, tile_memory
from ..progress import Progress
from ..space.dividing import no_overlap
from ..threads import cores
from .blocks import BLOCK
from .job import TiledJob
from .split import Tile, cells_in, split

_TILE_CELLS, _TILE_ZONES = 2_000_000, 2_500
_MEMORY = 2e9
"""For all the tiles that are under way, however much is free."""
_SURVEY_CELLS = 4_000_000
_PART_CELLS, _PART_STEPS = 60, 6
"""A part of a huge zone is at least so many cells across, and so many of the survey's."""
_PARTS_ACROSS = 12
"""A tile must have room for so many: a zone that stays whole, and two rings round it."""
_HUGE = 2
"""A zone is huge if it is more than so many parts across."""


@dataclass(frozen=True)
class TilePlan:
    """Sizes are in cells."""

    tiling: TiledJob
    layers: int
    """The fields, and the ends of their intervals."""
    wanted: float
    """Of a tile's own zones."""
    room: float
    """Of a tile with its halo."""
    is_asked: bool
    """Whether the caller has chosen the size of the tiles."""

    @classmethod
    def of(cls, tiling: TiledJob, layers: int, tile_cells: int | None) -> TilePlan:
        """``tile_cells`` is the caller's wish, if there is one."""
        arrays = tiling.layers(tiling.frame.origin, (1, 1)).covariates
        per_cell = tile_memory(layers, tiling.covariates, 0 if arrays is None else len(arrays))
        room = min(_MEMORY, 0.6 * available_memory()) / cores() / per_cell
        wanted = positive(tile_cells or min(_TILE_CELLS, 0.6 * room), "tile_cells")
        return cls(tiling, layers, wanted, room=max(room, 2 * wanted), is_asked=bool(tile_cells))

    @property
    def fits_whole(self) -> bool:
        """Whether the map could have been solved in one piece."""
        tiling = self.tiling
        load = tiling.frame.count, tiling.fields, tiling.covariates
        return tiling.frame.cells <= TILED_CELLS and fits(tiling.frame.cells, *load)

    @property
    def step(self) -> int:
        """The cells across one of the survey's. Covariates are learnt on the very cells if those
        fit, so that tiles do not change the model.
        """
        tiling = self.tiling
        if tiling.covariates and self.fits_whole:
            return 1
        per_cell = needed_memory(1, 0, tiling.fields, tiling.covariates)
        most = min(_SURVEY_CELLS, min(_MEMORY, available_memory()) / 2 / per_cell)
        return int(np.ceil(np.sqrt(tiling.frame.cells / most)))

    @property
    def part_side(self) -> int:
        """That of the squares into which huge zones are cut. It is a multiple of the step."""
        step = self.step
        widest = min(np.sqrt(self.room) / _PARTS_ACROSS, np.sqrt(self.wanted) / 2)
        side = min(max(_PART_CELLS, _PART_STEPS * step), widest)
        return step * max(round(side / step), 1)

    def tiles(self, windows: Indices, pool: Indices, progress: Progress) -> list[Tile]:
        """For zones x 4 ``windows``."""
        tiles = split(windows, pool, self.wanted, _TILE_ZONES, self.room, progress)
        if not tiles:
            raise no_overlap()
        return tiles

    def huge_zones(self, windows: Indices, tiles: list[Tile]) -> Flags:
        """The zones that must be cut into parts. There are none if these tiles will do."""
        too_large = max(tile.cells for tile in tiles) > self.room
        too_large |= self.is_asked and bool(cells_in(windows).max() > 4 * self.wanted)
        across = (windows[:, 2:] - windows[:, :2]).max(axis=1)
        return np.asarray(too_large & (across > _HUGE * self.part_side))[self.tiling.pool]

    def check(self, tiles: list[Tile]) -> None:
        """Refuse a map of which even the tiles would not fit in memory."""
        frame, largest = self.tiling.frame, max(tile.cells for tile in tiles)
        if largest <= self.room and not self.is_asked:
            largest = 0
        # Two rows of unfinished blocks wait too, at a third of a tile's bytes for each value.
        waiting = min(2 * BLOCK, frame.shape[0]) * frame.shape[1] / 3
        under_way = largest * min(cores(), len(tiles))
        covariates = self.tiling.covariates * bool(largest)
        check_cells(under_way + waiting, frame.cell_size, 0, self.layers, covariates)
