"""Small polygons that a boundary crosses, each measured by itself.

Only the boundaries are overlaid, which divides the cells into trapezoids. A polygon's area in a
trapezoid is a sum over its own edges, so it costs nothing that polygons overlap each other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Indices, blocks, number_pairs, ratio, spread, sums
from ..progress import Progress, span
from ..space.edges import DUST
from ..space.polygons import Polygons
from ..space.tessellation import Fragments, SquareCells
from ..space.trapezoids import Outlines
from ..threads import each

_AT_ONCE = 1 << 11
_SLACK = 1e-6


@dataclass(frozen=True)
class Reach:
    """Each pair of a polygon and a cell of the lattice that its box meets."""

    which: Indices
    """The polygon's position among those chosen."""
    row: Indices
    column: Indices

    @classmethod
    def of(cls, boxes: Floats, raster: SquareCells) -> Reach:
        """For polygons x (west, south, east, north)."""
        low, high = lattice_boxes(boxes, raster)
        far = np.array(raster.shape[::-1])
        first = np.clip(np.floor(low), 0, far).astype(np.int64)
        spans = np.clip(np.floor(high) + 1, 0, far).astype(np.int64) - first
        which, rank = spread(spans[:, 0] * spans[:, 1])
        down, across = np.divmod(rank, spans[:, 0][which])
        return cls(which, row=first[:, 1][which] + down, column=first[:, 0][which] + across)


def lattice_boxes(boxes: Floats, raster: SquareCells) -> tuple[Floats, Floats]:
    """Boxes x (column, row) of the north-west and the south-east corners."""
    return raster.to_lattice(boxes[:, [0, 3]]), raster.to_lattice(boxes[:, [2, 1]])


def crossed_fragments(
    polygons: Polygons,
    chosen: Indices,
    raster: SquareCells,
    layers: Sequence[Polygons],
    progress: Progress,
) -> tuple[Indices, Fragments]:
    """The polygon of each face, and the fragments of the ``chosen`` polygons, on the land."""
    outlined = np.zeros(raster.shape, bool)
    for block in blocks(len(chosen)):
        reach = Reach.of(polygons.boxes[chosen[block]], raster)
        outlined[reach.row, reach.column] = True
    shore = [*filter(None, [raster.outline])]
    boundaries = [*layers, *shore] or [polygons.take(chosen[:0])]
    found, members = raster.overlay_with(boundaries, span(progress, 0, 0.4), outlined & raster.mask)
    on_land = members[-1].getnnz(axis=1) > 0 if shore else np.ones(found.members.shape[0], bool)
    trapezoids = _Trapezoids(found.outlines, on_land)

    def measure(block: slice) -> tuple[Indices, Indices, Indices, Floats]:
        progress(0.4 + 0.6 * block.start / len(chosen))
        which, flat, face, area = trapezoids.holding(polygons, chosen[block], raster)
        return which + block.start, flat, face, area

    parts = each(measure, blocks(len(chosen), _AT_ONCE))
    which, flat, face, area = map(np.concatenate, zip(*parts))
    own_face, which, face = number_pairs(which, face)
    return chosen[which], Fragments(
        cell=raster.numbers()[flat],
        face=own_face,
        area=area,
        members=[own[face] for own in members[: len(layers)]],
    )


class _Trapezoids:
    """Those on the land, which can be looked up by cell and from west to east."""

    def __init__(self, outlines: Outlines | None, on_land: Flags) -> None:
        if outlines is None:
            raise TypeError("The overlay has no outlines.")
        kept = on_land[outlines.face]
        self._cell, self._face = outlines.cell[kept], outlines.face[kept]
        self._sides = outlines.sides[:, kept]
        # Each cell has a stretch of 2 on one line, and its trapezoids lie in the first half.
        self._west = 2 * self._cell + self._sides[0]
        self._east = np.maximum.accumulate(2 * self._cell + self._sides[1])

    def holding(
        self, polygons: Polygons, chosen: Indices, raster: SquareCells
    ) -> tuple[Indices, Indices, Indices, Floats]:
        """Each position in ``chosen``, flat position, face, and the area that they share."""
        boxes = polygons.boxes[chosen]
        reach = Reach.of(boxes, raster)
        flat, corner = reach.row * raster.shape[1] + reach.column, [reach.column, reach.row]
        low, high = (own[reach.which].T - corner for own in lattice_boxes(boxes, raster))
        entry, trapezoid = self._meeting(flat, low, high)

        pair, edge = polygons.edges_of(chosen[reach.which[entry]])
        north_west = raster.to_map(reach.column * 1.0, reach.row * 1.0).take(entry[pair], axis=0)
        start, end = (
            ((own.take(edge, axis=0) - north_west) / (raster.cell_size, -raster.cell_size)).T
            for own in (polygons.start, polygons.end)
        )
        areas = _north_of_edges(start, end, self._sides.take(trapezoid[pair], axis=1))
        fragment, entry, face = number_pairs(entry, self._face[trapezoid])
        area = sums(fragment[pair], areas, len(entry))
        whole = polygons.areas[chosen[reach.which[entry]]] / raster.cell_size**2
        kept = area > DUST * np.minimum(whole, 1.0)
        return reach.which[entry[kept]], flat[entry[kept]], face[kept], area[kept]

    def _meeting(self, flat: Indices, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """Each pair of a box, given in its cell as 2 x boxes twice, and a trapezoid there."""
        first = np.searchsorted(self._east, 2 * flat + np.maximum(low[0], 0) - _SLACK)
        end = np.searchsorted(self._west, 2 * flat + np.minimum(high[0], 1) + _SLACK)
        entry, rank = spread(np.maximum(end - first, 0))
        trapezoid = first[entry] + rank
        sides = self._sides.take(trapezoid, axis=1)
        level = (sides[2:4].min(axis=0) < high[1][entry]) & (sides[4:].max(axis=0) > low[1][entry])
        return entry[level], trapezoid[level]


def _north_of_edges(start: Floats, end: Floats, sides: Floats) -> Floats:
    """The area of a trapezoid that lies north of each edge; negative if the edge runs west.

    ``start`` and ``end`` are 2 x edges, with y to the south.
    """
    (x0, y0), (x1, y1), (west, east) = start, end, sides[:2]
    slope = (y1 - y0) / np.where(x1 == x0, 1.0, x1 - x0)
    first, last = np.clip(x0, west, east), np.clip(x1, west, east)
    enters, leaves = y0 + (first - x0) * slope, y1 + (last - x1) * slope
    at_first, at_last = ratio(first - west, east - west), ratio(last - west, east - west)

    def mean_depth(at_west: Floats, at_east: Floats) -> Floats:
        """How far south of a line the edge runs."""
        rise = at_east - at_west
        a, b = enters - at_west - rise * at_first, leaves - at_west - rise * at_last
        return ratio((np.maximum(a, 0) + np.maximum(b, 0)) ** 2, 2 * (np.abs(a) + np.abs(b)))

    return np.asarray((last - first) * (mean_depth(*sides[2:4]) - mean_depth(*sides[4:])))
