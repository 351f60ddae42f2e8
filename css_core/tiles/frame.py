"""A job described without its cells, which are built for one window at a time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, blocks, positive
from ..errors import TooLargeError
from ..limits import check_extent
from ..messages import message
from ..progress import Progress, silent, span
from ..space.dividing import check_near, divided
from ..space.overlaps import Overlap, settled
from ..space.partition import Partition
from ..space.polygons import Polygons
from ..space.stations import Stations
from ..space.tessellation import SquareCells, frame, too_small
from ..threads import tree_threads

_OVERVIEW_CELLS = 250_000


@dataclass(frozen=True, eq=False, repr=False)
class MapFrame:
    """An outline, a lattice of square cells, and stations or zones: the data of a ``Region``."""

    cell_size: float
    origin: tuple[float, float]
    """The north-west corner of the lattice."""
    shape: tuple[int, int]
    outline: Polygons
    sources: Stations | Polygons

    @classmethod
    def over(
        cls,
        outline: Polygons,
        cell_size: float,
        sources: Stations | Polygons,
        align: tuple[float, float],
    ) -> MapFrame:
        """The smallest frame around an outline whose cells have a corner at ``align``."""
        size = positive(cell_size, "cell_size")
        origin, shape = frame(outline.extent, size, align)
        check_extent(shape[0] * shape[1], size)
        if isinstance(sources, Stations):
            check_near(sources.xy, outline.extent)
        return cls(
            cell_size=size, origin=origin, shape=shape, outline=outline.dissolved(), sources=sources
        )

    @property
    def count(self) -> int:
        """The number of zones."""
        return self.sources.count

    @property
    def cells(self) -> int:
        """Rows x columns."""
        return self.shape[0] * self.shape[1]

    def coarsened(self, step: int) -> MapFrame:
        """The same map on cells that are ``step`` times as wide."""
        shape = -(-self.shape[0] // step), -(-self.shape[1] // step)
        return replace(self, cell_size=self.cell_size * step, shape=shape)

    def settled(self, progress: Progress) -> tuple[MapFrame, Overlap | None]:
        """Find the masts, or the reading of overlaps, once for all tiles."""
        if isinstance(self.sources, Stations):
            map_area = self.cells * self.cell_size**2
            return replace(self, sources=self.sources.on_masts(map_area)), None
        sources, overlap = settled(self.sources, self.cell_size, progress)
        return replace(self, sources=sources), overlap

    def part(self, window: Indices, zones: Indices) -> MapFrame:
        """Some zones, on the window of rows and columns (top, left, bottom, right)."""
        top, left, bottom, right = (int(edge) for edge in window)
        origin = self.origin[0] + left * self.cell_size, self.origin[1] - top * self.cell_size
        return replace(
            self,
            origin=origin,
            shape=(bottom - top, right - left),
            sources=self.sources.take(zones),
        )

    def grid(self, progress: Progress = silent) -> SquareCells | None:
        """Build the cells; None if the outline holds none."""
        return SquareCells.in_frame(self.outline, self.cell_size, self.origin, self.shape, progress)

    def partition(self, progress: Progress) -> Partition | None:
        """Build the cells, if there are any, and divide them among the zones."""
        grid = self.grid(span(progress, 0, 0.3))
        if grid is None:
            return None
        partition = divided(grid, self.sources, span(progress, 0.3, 1))
        if partition.members is not None:
            raise TooLargeError(
                message(
                    "Zones that overlap cannot be solved in tiles, unless their totals are read as "
                    "separate amounts. Choose a larger cell size, so that the map fits in memory."
                )
            )
        return partition

    def windows(self, progress: Progress) -> Indices:
        """Zones x (top, left, bottom, right): windows that surely hold all of each zone's cells.

        A zone with no cells may get an empty window.
        """
        step = int(np.ceil(np.sqrt(self.cells / _OVERVIEW_CELLS)))
        overview = self.coarsened(step).grid(span(progress, 0, 0.2))
        if overview is None:
            raise too_small()
        if isinstance(self.sources, Polygons):
            low, high = _polygon_bounds(self.sources, overview)
        else:
            low, high = _catchment_bounds(self.sources, overview, span(progress, 0.2, 1))
        low = np.clip(np.floor(low * step), 0, self.shape)
        high = np.clip(np.ceil(high * step), 0, self.shape)
        return np.hstack([low, high]).astype(np.int64)


def _polygon_bounds(polygons: Polygons, overview: SquareCells) -> tuple[Floats, Floats]:
    """Zones x (row, column) of the overview: the north-west and the south-east corners."""
    west, south, east, north = np.nan_to_num(polygons.boxes, nan=0.0).T
    low = overview.to_lattice(np.column_stack([west, north]))[:, ::-1]
    high = overview.to_lattice(np.column_stack([east, south]))[:, ::-1]
    high[np.isnan(polygons.boxes[:, 0])] = -np.inf
    return low, high


def _catchment_bounds(
    stations: Stations, overview: SquareCells, progress: Progress
) -> tuple[Floats, Floats]:
    """As ``_polygon_bounds``, for the land that each station may serve."""
    low = np.full((stations.count, 2), np.inf)
    high = -low
    corner = np.argwhere(overview.mask)
    for cell, zone in _may_serve(stations, overview, progress):
        np.minimum.at(low, zone, corner[cell])
        np.maximum.at(high, zone, corner[cell] + 1)
    return low, high


def _may_serve(
    stations: Stations, overview: SquareCells, progress: Progress
) -> Iterable[tuple[Indices, Indices]]:
    """Pairs of an overview cell and a station that could be the nearest somewhere in it."""
    tree, centres = cKDTree(stations.xy), overview.centres
    half = overview.cell_size * np.sqrt(0.5) * (1 + 1e-6)
    ranges = np.full(len(stations.xy), np.inf) if stations.reach is None else stations.reach
    # The tree numbers a missing neighbour one past the last point.
    reach = np.append(ranges, -1.0)
    for block in blocks(overview.size):
        progress(block.start / overview.size)
        cell: Indices = np.arange(block.start, block.stop)
        wanted = 4
        while len(cell):
            distance, point = tree.query(
                centres[cell], wanted, distance_upper_bound=reach.max() + half, **tree_threads()
            )
            covers_cell = distance + half <= reach[point]
            limit = np.where(covers_cell, distance, np.inf).min(axis=1, keepdims=True) + 2 * half
            all_found = np.isinf(distance[:, -1]) | (distance[:, -1] > limit[:, 0])
            near = (distance <= np.minimum(limit, reach[point] + half)) & np.isfinite(distance)
            row, rank = np.nonzero(near & all_found[:, None])
            yield cell[row], stations.zone[point[row, rank]]
            cell, wanted = cell[~all_found], wanted * 3
