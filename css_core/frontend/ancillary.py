"""Ancillary features and classes, as a front end holds them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Flags, Floats, Indices
from ..estimators.result import Result
from ..faces import data_of, face_over
from ..job.classes import ClassTotals, class_totals
from ..limits import fits, round_size
from ..measure.classes import ClassLayer
from ..measure.features import Features
from ..measure.located import FeatureSet
from ..measure.shapes import Geometries, dimension_of, geometries_of, joined_geometries, sizes_of
from ..space.paths import LINES, POLYGONS, Paths
from ..space.polygons import Polygons
from ..space.tessellation import Extent

_MOST_CELLS = 4_000_000
_COVARIATES_AS_CELL = 8
"""This many covariates take as long as the rest of the work on a cell."""
_SAMPLE = 20_000


@dataclass(frozen=True)
class FeatureShapes:
    """The geometries of a layer, before it is known what they stand for."""

    geometries: Geometries

    @classmethod
    def of(cls, batches: Iterable[Paths], dimension: int) -> FeatureShapes:
        """The features of some batches. Those of another dimension are left empty."""
        return cls(joined_geometries((geometries_of(own, dimension) for own in batches), dimension))

    @property
    def dimension(self) -> int:
        """0 for points, 1 for lines and 2 for polygons."""
        return dimension_of(self.geometries)

    @property
    def sizes(self) -> Floats:
        """Each feature's number of points, length or area."""
        return sizes_of(self.geometries)

    @property
    def empty(self) -> Flags:
        """Which features have no point, no length or no area."""
        return ~(self.sizes > 0)

    def meeting(self, extent: Extent) -> Flags:
        """Which features have a box that meets a box."""
        return FeatureSet(self.geometries).meeting(extent)

    def take(self, chosen: Indices) -> FeatureShapes:
        """The features at some positions."""
        return FeatureShapes(self.geometries.take(chosen))

    def grain(self) -> float:
        """The side of a cell that shows the features: about two of them across."""
        sizes = self.sizes
        if self.dimension == POLYGONS:
            return 2 * float(np.sqrt(np.median(sizes[sizes > 0])))
        if self.dimension == LINES:
            return float(np.median(sizes[sizes > 0])) / 2
        xy = np.unique(self.geometries.start, axis=0)
        if len(xy) < 2:
            return np.inf
        gaps = cKDTree(xy).query(xy[:: 1 + len(xy) // _SAMPLE], 2)[0][:, 1]
        return 2 * float(np.median(gaps))

    def features(self, values: Floats | None = None) -> Features:
        """As weights or a covariate. There is one value of 0 or more for each feature."""
        return face_over(Features, FeatureSet(self.geometries, values))

    def classes(self, labels: Indices, weights: Floats) -> ClassLayer:
        """With the class of each feature, or -1, and the weight of each class."""
        return ClassLayer(FeatureSet(self.geometries, labels=labels), weights)


def sharp_size(
    outline: Polygons, suitable: float, grain: float, load: tuple[int, int, int]
) -> float:
    """A round cell size that follows ancillary data of some grain, if that is finer than suits.

    ``load`` is the zones, fields and covariates, which bound the number of cells.
    """
    west, south, east, north = outline.extent
    box = (east - west) * (north - south)
    most = _MOST_CELLS / (1 + (load[1] + load[2] - 1) / _COVARIATES_AS_CELL)
    size = max(round_size(min(grain, suitable)), round_size(np.sqrt(box / most), up=True))
    while size < suitable and not fits(box / size**2, *load):
        size = round_size(size * 1.01, up=True)
    return min(size, suitable)


def classes_of(result: Result) -> tuple[ClassTotals, ...]:
    """What the map holds in each class, for each layer of classes among its covariates."""
    fine_map = data_of(result)
    return class_totals(fine_map.job, fine_map.amounts)
