"""Features cut into fragments that each lie in one cell, and in one set of polygons."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, ratio, sums
from ..progress import Progress, span
from ..space.dividing import extent_of
from ..space.polygons import Polygons
from ..space.tessellation import Extent, Fragments, Tessellation, shared_evenly
from .cutting import cut_lines
from .holding import holders
from .shapes import LINES, Geometries, Segments, dimension_of, sizes_of

_NUDGE = 1e-7
"""In cells. A point on a boundary is moved this far, so that it lies on one side."""
_NUDGES = ((1, -0.5), (-1, 0.5), (0.5, 1), (-0.5, -1))
"""The way to move it, and the other ways for a point that this would take off the land."""


@dataclass(frozen=True)
class FeatureSet:
    """The data behind ``Features``."""

    geometries: Geometries
    values: Floats | None = None
    """What each feature stands for, shared over its points, its length or its area."""
    labels: Indices | None = None
    """The class of each feature, or -1."""

    @property
    def dimension(self) -> int:
        """0 for points, 1 for lines and 2 for polygons."""
        return dimension_of(self.geometries)

    @cached_property
    def density(self) -> Floats:
        """What each feature gives for one point, or one unit of length or of area."""
        if self.values is None:
            return np.ones(self.geometries.count)
        return ratio(self.values, sizes_of(self.geometries))

    def near(self, extent: Extent) -> FeatureSet:
        """The features whose box meets a box."""
        boxes = self.geometries.boxes
        meets = ((boxes[:, :2] <= extent[2:]) & (boxes[:, 2:] >= extent[:2])).all(axis=1)
        if meets.all():
            return self
        chosen = np.flatnonzero(meets)
        return FeatureSet(
            geometries=self.geometries.take(chosen),
            values=None if self.values is None else self.values[chosen],
            labels=None if self.labels is None else self.labels[chosen],
        )


@dataclass(frozen=True)
class Located:
    """Where some features lie."""

    features: FeatureSet
    """Those that are near the cells."""
    fragments: Fragments
    """The ``area`` of each is its count, its length or its area, in map units."""
    of_face: sparse.csr_matrix
    """Faces x features, 1 where the feature is present."""

    @property
    def faces(self) -> int:
        """How many faces the fragments are numbered by."""
        return int(self.of_face.shape[0])

    def amounts(self) -> Fragments:
        """The fragments, each with what its features put there in place of its size."""
        density = self.of_face @ self.features.density
        return replace(self.fragments, area=self.fragments.area * density[self.fragments.face])

    def per_cell(self, cells: int) -> Floats:
        """The amount in each cell."""
        found = self.amounts()
        return sums(found.cell, found.area, cells)


def locate(
    features: FeatureSet,
    cells: Tessellation,
    layers: Sequence[Polygons],
    progress: Progress,
    *,
    zones: Polygons | None = None,
) -> Located:
    """Cut features by the land of the cells, by some layers, and last by the ``zones``.

    A point or a line on a boundary goes to one side of it: to the land, and to a zone, if it can.
    """
    west, south, east, north = extent_of(cells.raster)
    margin = _NUDGE * cells.cell_size
    features = features.near((west - margin, south - margin, east + margin, north + margin))
    geometries, layers = features.geometries, [*layers, *([] if zones is None else [zones])]
    if isinstance(geometries, Polygons):
        found = cells.cut([geometries, *layers], progress)
        kept = np.flatnonzero((found.members[0].getnnz(axis=1) > 0)[found.face])
        area = found.area[kept] * cells.cell_size**2
        fragments = Fragments(found.cell[kept], found.face[kept], area, found.members[1:])
        return Located(features, fragments, found.members[0])

    if geometries.dimension == LINES:
        borders = [*layers, *([] if cells.borders is None else [cells.borders])]
        geometries = cut_lines(geometries, cells.raster, borders, span(progress, 0, 0.4))
    xy = _off_boundaries(geometries, cells, zones, span(progress, 0.4, 0.7))
    part, cell, share = _cells_of(xy, cells, span(progress, 0.7, 0.8))
    members = [holders(layer, xy, span(progress, 0.8, 1)) for layer in layers]
    parts = np.arange(len(xy) + 1)
    of_face = sparse.csr_matrix(
        (np.ones(len(xy)), geometries.owner, parts), (len(xy), geometries.count)
    )
    return Located(
        features, Fragments(cell, part, geometries.sizes[part] * share, members), of_face
    )


def _off_boundaries(
    parts: Segments, cells: Tessellation, zones: Polygons | None, progress: Progress
) -> Floats:
    """Parts x 2: a point for each, beside its middle."""
    middle = (parts.start + parts.end) / 2
    rounding = 16 * np.spacing(np.abs(middle).max(initial=0.0))
    step = max(_NUDGE * cells.raster.cell_size, rounding)
    xy = middle + step * np.array(_NUDGES[0])
    astray = np.flatnonzero(~_has_place(xy, cells, zones, progress))
    for nudge in _NUDGES[1:]:
        tried = middle[astray] + step * np.array(nudge)
        placed = _has_place(tried, cells, zones, progress)
        xy[astray[placed]] = tried[placed]
        astray = astray[~placed]
    return xy


def _has_place(
    xy: Floats, cells: Tessellation, zones: Polygons | None, progress: Progress
) -> Flags:
    placed = np.bincount(_cells_of(xy, cells, progress)[0], minlength=len(xy)) > 0
    if zones is not None:
        placed[placed] = holders(zones, xy[placed], progress).getnnz(axis=1) > 0
    return placed


def _cells_of(
    xy: Floats, cells: Tessellation, progress: Progress
) -> tuple[Indices, Indices, Floats]:
    """Each point that lies on land, its cell, and its share if cells overlap there."""
    cell = cells.raster.holding(xy)
    point = np.flatnonzero(cell >= 0)
    borders = cells.borders
    if cells is not cells.raster and borders is not None:
        entry, cell, share = shared_evenly(
            holders(borders, xy[point], progress), np.arange(len(point))
        )
        return point[entry], cell, share
    land = cells.raster.land
    if borders is not None and land is not None:
        on_shore = np.flatnonzero(land[cell[point]] < 1 - 1e-12)
        at_sea = holders(borders, xy[point[on_shore]], progress).getnnz(axis=1) == 0
        point = np.delete(point, on_shore[at_sea])
    return point, cell[point], np.ones(len(point))
