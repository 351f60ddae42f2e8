"""Classes from a raster of codes, or from features with a category."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import (
    FIXED,
    MAX_CLASSES,
    ClassLayer,
    Flags,
    Floats,
    class_columns,
    distinct_codes,
    message,
)
from ..environment import tr
from ..parameters.class_weights import ClassWeights, Code, shown
from ..run import Run
from .ancillary_features import AncillaryFeatures
from .feature_values import feature_classes
from .raster_grid import RasterGrid
from .rasters import RasterSampler, misses_area
from .windows import CellWindow


@dataclass(frozen=True)
class Legend:
    """The classes of one layer."""

    layer: str
    codes: list[Code]
    names: list[str]
    weights: Floats
    """Those that the analyst has fixed, and NaN for the others."""
    dimension: int = 2
    """Whether a class's extent is a count (0), a length (1) or an area (2)."""

    @property
    def covariate_names(self) -> list[str]:
        """One for each covariate that the classes give."""
        fixed = tr("classes with fixed weights")
        return [
            f"{self.layer}: {fixed if column == FIXED else self.names[column]}"
            for column in class_columns(self.weights)
        ]


class RasterClasses:
    """A raster of class codes, measured at its own resolution."""

    def __init__(self, raster: RasterSampler, around: RasterGrid, weights: ClassWeights) -> None:
        """``around`` is a coarse lattice over the area, on which the classes are looked for."""
        self._raster = raster
        self._codes = np.empty(0)
        for values in raster.tiles(around):
            self._codes = np.union1d(self._codes, distinct_codes(values))
            if (self._codes % 1).any():
                raise _not_classes(raster.name)
            _check_count(raster.name, len(self._codes))
        if not len(self._codes):
            raise misses_area(raster.name)
        codes: list[Code] = list(self._codes.tolist())
        known = raster.class_names()
        names = [known.get(code) or shown(code) for code in self._codes.tolist()]
        self.legend = _legend(raster.name, codes, names, weights)

    def on(self, window: CellWindow, wanted: Flags) -> ClassLayer:
        """The classes on the wanted cells (rows x columns) of a window."""
        shares = self._raster.shares(window.pixels, wanted, self._codes)
        return ClassLayer(shares, self.legend.weights)


class FeatureClasses:
    """Land use, kinds of road, or kinds of building."""

    def __init__(
        self, run: Run, features: AncillaryFeatures, field: str, weights: ClassWeights
    ) -> None:
        layer, self._features = features.layer, features
        codes, self._labels = feature_classes(run, layer, field, MAX_CLASSES)
        _check_count(layer.name, len(codes))
        legend = _legend(layer.name, codes, list(map(shown, codes)), weights)
        self.legend = replace(legend, dimension=layer.dimension)

    def on(self, window: CellWindow, wanted: Flags) -> ClassLayer:
        """The classes of the features that may reach a window."""
        ids, shapes = self._features.on(window)
        return shapes.classes(self._labels.at(ids).astype(np.int64), self.legend.weights)


def _legend(layer: str, codes: list[Code], names: list[str], weights: ClassWeights) -> Legend:
    return Legend(layer=layer, codes=codes, names=names, weights=np.array(weights.of(codes, names)))


def _check_count(name: str, count: int) -> None:
    if count > MAX_CLASSES:
        raise InputError(
            message(
                "“{layer}” has more than {limit} classes, which is the limit. Merge some, or if "
                "they are amounts, give the layer as weights or as a covariate.",
                layer=name,
                limit=MAX_CLASSES,
            )
        )


def _not_classes(name: str) -> InputError:
    return InputError(
        message(
            "Raster “{layer}” holds fractions, so they are not class codes. Give it as weights or "
            "as a covariate.",
            layer=name,
        )
    )
