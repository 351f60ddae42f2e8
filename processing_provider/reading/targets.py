"""The features on which a map is totalled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...css_core.frontend import Extent, Polygons, check_features
from ..run import Run
from .crs_choice import CrsChoice
from .features import FeatureLayer, PlacedFeatures
from .geometry import no_polygons


@dataclass(frozen=True)
class Targets:
    """Only their geometries are held. Their attributes are read as they are written."""

    layer: FeatureLayer
    placed: PlacedFeatures

    @classmethod
    def read(cls, run: Run, layer: FeatureLayer, crs_choice: CrsChoice) -> Targets:
        """Place all the features of a layer, unless they are too many."""
        check_features(layer.name, layer.count, layer.vertices)
        layer.line_up(crs_choice)
        placed = layer.placed(crs_choice, progress=run.step(0.02, 0.12))
        layer.mending.warn(run)
        return cls(layer, placed)

    @property
    def extent(self) -> Extent | None:
        """The box round them all, if any has a place."""
        boxes = self.placed.shapes.geometries.boxes
        if np.isnan(boxes[:, 0]).all():
            return None
        (west, south), (east, north) = np.nanmin(boxes[:, :2], 0), np.nanmax(boxes[:, 2:], 0)
        return west, south, east, north

    @property
    def polygons(self) -> Polygons:
        """It is an error if they are points or lines."""
        geometries = self.placed.shapes.geometries
        if not isinstance(geometries, Polygons):
            raise no_polygons(self.layer.name)
        return geometries
