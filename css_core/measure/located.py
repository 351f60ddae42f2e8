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
from ..space.paths import LINES, boxes_meeting
from ..space.polygons import Polygons
from ..space.tessellation import Extent, Fragments, Tessellation
from .cutting import cut_lines
from .holding import cells_holding, holders
from .shapes import Geometries, Segments, dimension_of, sizes_of
from .small import Lot, small_fragments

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

    def meeting(self, extent: Extent) -> Flags:
        """Which features have a box that meets a box."""
        return boxes_meeting(self.geometries.boxes, extent)

    def take(self, chosen: Indices) -> FeatureSet:
        """The features at some positions."""
        return FeatureSet(
            geometries=self.geometries.take(chosen),
            values=None if self.values is None else self.values[chosen],
            labels=None if self.labels is None else self.labels[chosen],
        )


@dataclass(frozen=True)
class Located:
    """Where some features lie."""

    features: FeatureSet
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
    apart: bool = True,
) -> Located:
    """Cut features by the land of the cells, by some layers, and last by the ``zones``.

    A point or a line on a boundary goes to one side of it: to the land, and to a zone, if it can.
    Unless they are measured ``apart``, polygons that overlap are all in the face that they share.
    """
    west, south, east, north = extent_of(cells.raster)
    margin = _NUDGE * cells.cell_size
    near = np.flatnonzero(
        features.meeting((west - margin, south - margin, east + margin, north + margin))
    )
    geometries, count = features.geometries, features.geometries.count
    if len(near) < count:
        geometries = geometries.take(near)
    layers = [*layers, *filter(None, [zones])]
    if isinstance(geometries, Polygons):
        fragments, of_face = _of_polygons(geometries, cells, layers, progress, apart=apart)
    else:
        fragments, of_face = _of_segments(geometries, cells, layers, progress, zones=zones)
    return Located(features, fragments, placed_columns(of_face, near, count))


def placed_columns(matrix: sparse.csr_matrix, column: Indices, count: int) -> sparse.csr_matrix:
    """Move each column to its place among ``count``."""
    entries = matrix.data, column[matrix.indices], matrix.indptr
    return sparse.csr_matrix(entries, (matrix.shape[0], count))


def _of_polygons(
    polygons: Polygons,
    cells: Tessellation,
    layers: Sequence[Polygons],
    progress: Progress,
    *,
    apart: bool,
) -> tuple[Fragments, sparse.csr_matrix]:
    """The fragments, and faces x polygons. The small ones come first."""
    others: Indices = np.arange(polygons.count)
    lots: list[Lot] = []
    if apart:
        others, lots = small_fragments(polygons, cells, layers, span(progress, 0, 0.8))
    parts = [own for _, own in lots]
    of_face = [faces_of(polygon, polygons.count) for polygon, _ in lots]
    if len(others) or not lots:
        overlaying = span(progress, 0.8 * bool(lots), 1)
        rest = cells.cut([polygons.take(others), *layers], overlaying)
        kept = np.flatnonzero((rest.members[0].getnnz(axis=1) > 0)[rest.face])
        parts.append(Fragments(rest.cell[kept], rest.face[kept], rest.area[kept], rest.members[1:]))
        of_face.append(placed_columns(rest.members[0], others, polygons.count))
    firsts = np.cumsum([0, *(own.shape[0] for own in of_face)]).tolist()
    fragments = Fragments(
        cell=np.concatenate([own.cell for own in parts]),
        face=np.concatenate([own.face + first for own, first in zip(parts, firsts)]),
        area=np.concatenate([own.area for own in parts]) * cells.cell_size**2,
        members=[sparse.vstack(own, "csr") for own in zip(*(own.members for own in parts))],
    )
    return fragments, sparse.vstack(of_face, "csr")


def faces_of(feature: Indices, count: int) -> sparse.csr_matrix:
    """Faces x features, where each face has one ``feature``."""
    entries = np.ones(len(feature)), feature, np.arange(len(feature) + 1)
    return sparse.csr_matrix(entries, (len(feature), count))


def _of_segments(
    geometries: Segments,
    cells: Tessellation,
    layers: Sequence[Polygons],
    progress: Progress,
    *,
    zones: Polygons | None,
) -> tuple[Fragments, sparse.csr_matrix]:
    """The same for points or lines, whose every part is a face."""
    if geometries.dimension == LINES:
        borders = [*layers, *([] if cells.borders is None else [cells.borders])]
        geometries = cut_lines(geometries, cells.raster, borders, span(progress, 0, 0.4))
    xy = _off_boundaries(geometries, cells, zones, span(progress, 0.4, 0.7))
    part, cell, share = cells_holding(xy, cells, span(progress, 0.7, 0.8))
    members = [holders(layer, xy, span(progress, 0.8, 1)) for layer in layers]
    of_face = faces_of(geometries.owner, geometries.count)
    return Fragments(cell, part, geometries.sizes[part] * share, members), of_face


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
    placed = np.bincount(cells_holding(xy, cells, progress)[0], minlength=len(xy)) > 0
    if zones is not None:
        placed[placed] = holders(zones, xy[placed], progress).getnnz(axis=1) > 0
    return placed
