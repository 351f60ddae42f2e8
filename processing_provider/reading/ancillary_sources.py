"""The rasters and features that say where the totals lie, before any cell is laid out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Union

from ...css_core import Features
from ...css_core.frontend import Paths, Polygons, frame, message, sharp_size
from ..parameters.class_weights import ClassWeights
from ..run import Run
from .ancillary_features import AncillaryFeatures
from .classes import FeatureClasses, RasterClasses
from .crs_choice import CrsChoice
from .feature_values import FeatureValues, feature_weights
from .raster_grid import RasterGrid
from .rasters import RasterSampler
from .windows import CellWindow

Classes = Union[RasterClasses, FeatureClasses]

CELLS_ACROSS = 128
"""Of the coarse lattice on which a raster is looked over."""


class AncillarySources:
    """Those that miss the area are refused, and those given in the wrong place are warned of."""

    def __init__(
        self,
        run: Run,
        crs_choice: CrsChoice,
        around: CellWindow,
        onto: Callable[[Paths], Paths] | None = None,
    ) -> None:
        """``around`` is a coarse lattice over the area. ``onto`` is that of a ``CellPlane``."""
        self._run, self._crs_choice, self._around, self._onto = run, crs_choice, around, onto
        self._grains: list[float] = []
        self.features: list[AncillaryFeatures] = []
        """Every vector layer."""
        self.covariate_rasters = self._amount_rasters("COVARIATE_RASTERS")
        self.weight_raster = next(iter(self._amount_rasters("WEIGHTS")), None)

        self._weights = None if run.raw("WEIGHT_LAYER") is None else self._read("WEIGHT_LAYER")
        self._weight_values: FeatureValues | None = None
        self.true_area_power = 1.0
        """How a weight grows with its cell's true area: 1 for land, 0 for counts and values."""
        if self._weights is not None:
            layer, field = self._weights.layer, run.text("WEIGHT_FIELD")
            self._weight_values = feature_weights(run, layer, field) if field else None
            self.true_area_power = 0.0 if field else layer.dimension / 2

        self._covariates = [self._read(key) for key in run.layer_keys("COVARIATE_LAYERS")]
        self.classes = self._read_classes()
        self.names = [
            *(name for raster in self.covariate_rasters for name in raster.names),
            *(own.layer.name for own in self._covariates),
            *(name for own in self.classes for name in own.legend.covariate_names),
        ]
        """Of the covariates: those from rasters, from features, and from classes."""

    def cell_size(self, suitable: float, outline: Polygons, zones: int, fields: int) -> float:
        """The size that suits the zones, or a finer one that shows the features and the classes."""
        if not self._grains:
            return suitable
        load = zones, fields, len(self.names) + len(self._run.fields("COVARIATES"))
        return sharp_size(outline, suitable, min(self._grains), load)

    def weights_on(self, window: CellWindow) -> Features | None:
        """The features of the weight layer that may reach a window."""
        if self._weights is None:
            return None
        ids, shapes = self._weights.on(window)
        return shapes.features(None if self._weight_values is None else self._weight_values.at(ids))

    def covariates_on(self, window: CellWindow) -> list[Features]:
        """Likewise for each layer of covariates."""
        return [own.on(window)[1].features() for own in self._covariates]

    def _samplers(self, key: str) -> list[RasterSampler]:
        run = self._run
        return [RasterSampler(run, self._crs_choice, source) for source in run.rasters.get(key, [])]

    def _amount_rasters(self, key: str) -> list[RasterSampler]:
        rasters = self._samplers(key)
        for raster in rasters:
            if raster.looks_like_classes(self._around.pixels):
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

    def _read(self, key: str) -> AncillaryFeatures:
        found = AncillaryFeatures(self._run, key, self._crs_choice, self._around, self._onto)
        self._grains.append(found.grain)
        self.features.append(found)
        return found

    def _read_classes(self) -> list[Classes]:
        run, weights = self._run, ClassWeights(self._run)
        found: list[Classes] = []
        for raster in self._samplers("CLASS_RASTER"):
            found.append(RasterClasses(raster, self._around.pixels, weights))
            self._grains.append(raster.pixel_side(self._around.pixels))
        if run.raw("CLASS_LAYER") is not None:
            layer = self._read("CLASS_LAYER")
            found.append(FeatureClasses(run, layer, run.text("CLASS_FIELD"), weights))
        weights.warn_of_unused()
        return found


def window_around(crs_choice: CrsChoice, outline: Polygons) -> CellWindow:
    """A coarse lattice over an area."""
    west, south, east, north = outline.extent
    size = max(east - west, north - south) / CELLS_ACROSS
    origin, shape = frame(outline.extent, size, (west, north))
    return CellWindow(RasterGrid.square(crs_choice.crs, origin, size, shape), outline.extent)
