"""The rasters and features that say where the totals lie, before any cell is laid out."""

from __future__ import annotations

from typing import Union

from qgis.core import QgsProcessingFeatureSource

from ...css_core import Features
from ...css_core.frontend import Polygons, frame, message, sharp_size
from ..parameters.class_weights import ClassWeights
from ..run import Run
from .classes import FeatureClasses, RasterClasses
from .crs_choice import CrsChoice
from .features import FeatureLayer
from .raster_grid import RasterGrid
from .rasters import RasterSampler

Classes = Union[RasterClasses, FeatureClasses]

_CELLS_ACROSS = 128
"""Of the coarse lattice on which a raster is looked over."""


class AncillarySources:
    """Those that miss the area are refused, and those given in the wrong place are warned of."""

    def __init__(self, run: Run, crs_choice: CrsChoice, outline: Polygons) -> None:
        self._run, self._crs_choice, self._outline = run, crs_choice, outline
        self._around = _lattice_around(crs_choice, outline)
        self._grains: list[float] = []
        self.covariate_rasters = self._amount_rasters("COVARIATE_RASTERS")
        self.weight_raster = next(iter(self._amount_rasters("WEIGHTS")), None)

        self.weight_features: Features | None = None
        self.true_area_power = 1.0
        """How a weight grows with its cell's true area: 1 for land, 0 for counts and values."""
        if run.raw("WEIGHT_LAYER") is not None:
            layer, field = self._read(run.source("WEIGHT_LAYER")), run.text("WEIGHT_FIELD")
            self.weight_features = layer.features(run, field)
            self.true_area_power = 0.0 if field else layer.shapes.dimension / 2

        layers = [self._read(source) for source in run.vector_layers("COVARIATE_LAYERS")]
        self.covariate_features = [layer.features(run) for layer in layers]
        self.classes = self._read_classes()
        self.names = [
            *(name for raster in self.covariate_rasters for name in raster.names),
            *(layer.table.name for layer in layers),
            *(name for own in self.classes for name in own.legend.covariate_names),
        ]
        """Of the covariates, in the order of the members above."""

    def cell_size(self, suitable: float, zones: int, fields: int) -> float:
        """The size that suits the zones, or a finer one that shows the features and the classes."""
        if not self._grains:
            return suitable
        load = zones, fields, len(self.names) + len(self._run.fields("COVARIATES"))
        return sharp_size(self._outline, suitable, min(self._grains), load)

    def _samplers(self, key: str) -> list[RasterSampler]:
        run = self._run
        return [RasterSampler(run, self._crs_choice, source) for source in run.rasters.get(key, [])]

    def _amount_rasters(self, key: str) -> list[RasterSampler]:
        rasters = self._samplers(key)
        for raster in rasters:
            if raster.looks_like_classes(self._around):
                self._run.warn(
                    message(
                        "Raster “{layer}” looks like class codes, such as land cover, but is read "
                        "as amounts: 40 counts forty times as much as 1. If they are codes, give "
                        "it as “{name}” (CLASS_RASTER) instead.",
                        layer=raster.name,
                        name=self._run.label("CLASS_RASTER"),
                    )
                )
        return rasters

    def _read(self, source: QgsProcessingFeatureSource) -> FeatureLayer:
        layer = FeatureLayer.read(self._run, self._crs_choice, source)
        layer.check_reach(self._run, self._outline)
        self._grains.append(layer.shapes.grain())
        return layer

    def _read_classes(self) -> list[Classes]:
        run, weights = self._run, ClassWeights(self._run)
        found: list[Classes] = []
        for raster in self._samplers("CLASS_RASTER"):
            found.append(RasterClasses(raster, self._around, weights))
            self._grains.append(raster.pixel_side(self._around))
        if run.raw("CLASS_LAYER") is not None:
            layer = self._read(run.source("CLASS_LAYER"))
            found.append(FeatureClasses(run, layer, run.text("CLASS_FIELD"), weights))
        weights.warn_of_unused()
        return found


def _lattice_around(crs_choice: CrsChoice, outline: Polygons) -> RasterGrid:
    west, south, east, north = outline.extent
    size = max(east - west, north - south) / _CELLS_ACROSS
    origin, shape = frame(outline.extent, size, (west, north))
    return RasterGrid.square(crs_choice.crs, origin, size, shape)
