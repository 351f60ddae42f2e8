"""The vertices of many geometries, as flat arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Indices, shaped, spread

POINTS, LINES, POLYGONS = 0, 1, 2
"""The kinds of geometry, by their dimension."""
EMPTY, OTHER = -1, 3
"""In its place, for a geometry with no vertex, and for one of no such kind."""

_GEOJSON = {"Point": POINTS, "LineString": LINES, "Polygon": POLYGONS}


@dataclass(frozen=True)
class Paths:
    """A path is a point, a line or a ring. None is empty, and those of a geometry are together."""

    xy: Floats
    """Vertices x 2, path after path."""
    sizes: Indices
    """The vertices of each path."""
    owner: Indices
    """The geometry of each path, ascending."""
    hole: Flags
    """Whether each path is an inner ring."""
    dimension: Indices
    """Of each geometry."""

    @classmethod
    def of_objects(cls, shapes: Sequence[Any]) -> Paths:
        """Read GeoJSON mappings, objects with ``__geo_interface__``, rings (n x 2) and None."""
        found = [_paths_of(getattr(shape, "__geo_interface__", shape)) for shape in shapes]
        paths = [(k, xy, hole) for k, (_, own) in enumerate(found) for xy, hole in own if len(xy)]
        return cls(
            xy=np.concatenate([np.empty((0, 2)), *(xy for _, xy, _ in paths)]),
            sizes=np.array([len(xy) for _, xy, _ in paths], np.int64),
            owner=np.array([owner for owner, _, _ in paths], np.int64),
            hole=np.array([hole for _, _, hole in paths], bool),
            dimension=np.array([dimension for dimension, _ in found], np.int8),
        )

    @property
    def count(self) -> int:
        """The number of geometries."""
        return len(self.dimension)

    @cached_property
    def starts(self) -> Indices:
        """The first vertex of each path."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def boxes(self) -> Floats:
        """Geometries x (west, south, east, north); NaN for one with no vertex, or with a NaN."""
        boxes = np.full((self.count, 4), np.nan)
        first = np.flatnonzero(np.diff(self.owner, prepend=-1))
        if len(first):
            boxes[self.owner[first], :2] = np.minimum.reduceat(self.xy, self.starts[first])
            boxes[self.owner[first], 2:] = np.maximum.reduceat(self.xy, self.starts[first])
        return boxes

    def meeting(self, extent: tuple[float, float, float, float]) -> Flags:
        """Which geometries have a box that meets a box."""
        return boxes_meeting(self.boxes, extent)

    def only(self, kept: Flags) -> Paths:
        """The same geometries, with those that are not ``kept`` made empty."""
        paths = self.some_paths(kept[self.owner])
        return replace(paths, dimension=np.where(kept, self.dimension, EMPTY))

    def some_paths(self, kept: Flags) -> Paths:
        """The same geometries with fewer paths."""
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def replaced(self, rows: Indices, others: Paths) -> Paths:
        """Put ``others`` in the place of some geometries."""
        dimension = self.dimension.copy()
        dimension[rows] = others.dimension
        old = self.some_paths(~np.isin(self.owner, rows))
        both = Paths(
            xy=np.concatenate([old.xy, others.xy]),
            sizes=np.concatenate([old.sizes, others.sizes]),
            owner=np.concatenate([old.owner, rows[others.owner]]),
            hole=np.concatenate([old.hole, others.hole]),
            dimension=dimension,
        )
        return both.take(np.argsort(both.owner, kind="stable"))

    def plainly_valid(self) -> Flags:
        """The geometries that are one closed ring, which goes once round a point that sees it all.

        Most footprints are, and they need no other check of their validity.
        """
        valid = np.zeros(self.count, bool)
        if not len(self.sizes):
            return valid
        last = self.starts + self.sizes - 1
        closed = (self.xy[self.starts] == self.xy[last]).all(axis=1)
        edges = np.maximum(self.sizes - 1, 1)
        middle = (np.add.reduceat(self.xy, self.starts) - self.xy[last]) / edges[:, None]
        x, y = (self.xy - np.repeat(middle, self.sizes, axis=0)).T

        def count(of_edges: Flags) -> Indices:
            per_vertex = np.append(of_edges, False)
            per_vertex[last] = False
            return np.add.reduceat(per_vertex, self.starts, dtype=np.int64)

        turn = x[:-1] * y[1:] - y[:-1] * x[1:]
        one_way = (count(turn > 0) == edges) | (count(turn < 0) == edges)
        once = count((y[:-1] < 0) & (y[1:] >= 0)) == 1
        valid[self.owner] = closed & one_way & once
        return valid & (np.bincount(self.owner, minlength=self.count) == 1)

    def take(self, chosen: Indices) -> Paths:
        """The paths at some positions."""
        path, rank = spread(self.sizes[chosen])
        return Paths(
            xy=self.xy[self.starts[chosen][path] + rank],
            sizes=self.sizes[chosen],
            owner=self.owner[chosen],
            hole=self.hole[chosen],
            dimension=self.dimension,
        )


def boxes_meeting(boxes: Floats, extent: tuple[float, float, float, float]) -> Flags:
    """Which of boxes x (west, south, east, north) meet or touch one more."""
    west, south, east, north = boxes.T
    return (west <= extent[2]) & (south <= extent[3]) & (east >= extent[0]) & (north >= extent[1])


def _paths_of(shape: Any) -> tuple[int, list[tuple[Floats, bool]]]:
    """A geometry's dimension, and each of its paths with whether that is a hole."""
    if shape is None:
        return EMPTY, []
    if not isinstance(shape, Mapping):
        return POLYGONS, [(shaped(shape, "polygon", None, (2,)), False)]
    kind = str(shape.get("type"))
    dimension = _GEOJSON.get(kind.removeprefix("Multi"), OTHER)
    if dimension == OTHER:
        return OTHER, []
    parts = shape["coordinates"] if kind.startswith("Multi") else [shape["coordinates"]]
    if dimension == POLYGONS:
        paths = [(ring, rank > 0) for part in parts for rank, ring in enumerate(part)]
    else:
        paths = [([part] if dimension == POINTS else part, False) for part in parts if len(part)]
    return dimension, [
        (shaped(xy, "coordinates", None, (2,), (3,), (4,))[:, :2], hole) for xy, hole in paths
    ]
