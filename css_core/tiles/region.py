"""A job described without its cells, which are built for one window at a time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, blocks, positive
from ..limits import check_extent
from ..progress import Progress, silent, span
from ..space.cells import Grid, frame, too_small
from ..space.overlaps import Overlap, ZonePolygons, settled
from ..space.polygons import Polygons, Shapes
from ..space.stations import Stations
from ..space.zones import check_near
from ..threads import cores

_OVERVIEW_CELLS = 250_000


@dataclass(frozen=True, eq=False, repr=False)
class Region:
    """An outline, a lattice of square cells, and stations or zones. Build it with a ``from_``
    method.
    """

    cell_size: float
    origin: tuple[float, float]
    """The north-west corner of the lattice."""
    shape: tuple[int, int]
    _outline: Polygons
    _sources: Stations | Polygons

    @classmethod
    def from_stations(
        cls,
        outline: Shapes,
        cell_size: float,
        xy: Any,
        *,
        azimuth: Any = None,
        max_range: Any = None,
        station: Any = None,
        align: tuple[float, float] = (0.0, 0.0),
    ) -> Region:
        """The arguments are those of ``Grid.over`` and ``Zones.from_stations``."""
        return cls._over(
            Polygons.of(outline), cell_size, Stations.of(xy, azimuth, max_range, station), align
        )

    @classmethod
    def from_polygons(
        cls,
        polygons: Shapes,
        cell_size: float,
        *,
        outline: Shapes | None = None,
        overlaps: str = "detect",
        align: tuple[float, float] = (0.0, 0.0),
    ) -> Region:
        """Polygon zones, within ``outline`` if it is given. ``overlaps`` is as in
        ``Zones.from_polygons``.
        """
        zones = ZonePolygons.read_as(polygons, overlaps)
        return cls._over(
            zones if outline is None else Polygons.of(outline), cell_size, zones, align
        )

    @classmethod
    def _over(
        cls,
        outline: Polygons,
        cell_size: float,
        sources: Stations | Polygons,
        align: tuple[float, float],
    ) -> Region:
        size = positive(cell_size, "cell_size")
        origin, shape = frame(outline.extent, size, align)
        check_extent(shape[0] * shape[1], size)
        if isinstance(sources, Stations):
            check_near(sources.xy, outline.extent)
        return cls(size, origin, shape, outline.dissolved(), sources)

    @property
    def count(self) -> int:
        """The number of zones."""
        return self._sources.count

    def _settled(self, progress: Progress) -> tuple[Region, Overlap | None]:
        """Find the masts, or the reading of overlaps, once for all tiles."""
        if isinstance(self._sources, Stations):
            map_area = self.shape[0] * self.shape[1] * self.cell_size**2
            return replace(self, _sources=self._sources.on_masts(map_area)), None
        sources, overlap = settled(self._sources, self.cell_size, progress)
        return replace(self, _sources=sources), overlap

    def _part(self, window: Array, zones: Array) -> Region:
        """Some zones, on the window of rows and columns (top, left, bottom, right)."""
        top, left, bottom, right = (int(edge) for edge in window)
        origin = self.origin[0] + left * self.cell_size, self.origin[1] - top * self.cell_size
        return replace(
            self,
            origin=origin,
            shape=(bottom - top, right - left),
            _sources=self._sources.take(zones),
        )

    def _grid(self, progress: Progress = silent) -> Grid | None:
        return Grid._in_frame(self._outline, self.cell_size, self.origin, self.shape, progress)

    def _windows(self, progress: Progress) -> Array:
        """For each zone, a window that surely holds all its cells; an empty one if it has none."""
        rows, columns = self.shape
        step = int(np.ceil(np.sqrt(rows * columns / _OVERVIEW_CELLS)))
        shape = -(-rows // step), -(-columns // step)
        overview = Grid._in_frame(
            self._outline, self.cell_size * step, self.origin, shape, span(progress, 0, 0.2)
        )
        if overview is None:
            raise too_small()
        low = np.full((self.count, 2), np.inf)
        high = -low
        if isinstance(self._sources, Polygons):
            west, south, east, north = np.nan_to_num(self._sources.boxes, nan=0.0).T
            low, high = (
                overview._to_lattice(np.column_stack(xy))[:, ::-1]
                for xy in ((west, north), (east, south))
            )
            high[np.isnan(self._sources.boxes[:, 0])] = -np.inf
        else:
            corner = np.argwhere(overview.mask)
            for cell, zone in _may_serve(self._sources, overview, span(progress, 0.2, 1)):
                np.minimum.at(low, zone, corner[cell])
                np.maximum.at(high, zone, corner[cell] + 1)
        low, high = (
            np.clip(np.floor(low * step), 0, self.shape),
            np.clip(np.ceil(high * step), 0, self.shape),
        )
        return np.hstack([low, high]).astype(np.int64)


def _may_serve(
    stations: Stations, overview: Grid, progress: Progress
) -> Iterable[tuple[Array, Array]]:
    """Pairs of an overview cell and a station that could be the nearest somewhere in it."""
    tree, centres = cKDTree(stations.xy), overview.centres
    half = overview.cell_size * np.sqrt(0.5) * (1 + 1e-6)
    reach = np.append(
        np.full(len(stations.xy), np.inf) if stations.reach is None else stations.reach, -1.0
    )
    for block in blocks(overview.size):
        progress(block.start / overview.size)
        cell, wanted = np.arange(block.start, block.stop), 4
        while len(cell):
            distance, point = tree.query(
                centres[cell], wanted, distance_upper_bound=reach.max() + half, workers=cores()
            )
            limit = (
                np.where(distance + half <= reach[point], distance, np.inf).min(
                    axis=1, keepdims=True
                )
                + 2 * half
            )
            settled = np.isinf(distance[:, -1]) | (distance[:, -1] > limit[:, 0])
            near = (distance <= np.minimum(limit, reach[point] + half)) & np.isfinite(distance)
            row, rank = np.nonzero(near & settled[:, None])
            yield cell[row], stations.zone[point[row, rank]]
            cell, wanted = cell[~settled], wanted * 3
