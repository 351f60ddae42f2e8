"""The weights and covariates of one window of a map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, shaped
from ..measure.ancillary import Covariates, Weights, joined_weights
from ..measure.classes import ClassLayer
from ..measure.features import Features


@dataclass(frozen=True)
class WindowLayers:
    """Only this much of the ancillary layers is read for a tile, or sent to a worker."""

    covariates: Floats | None = None
    """Covariates x rows x columns."""
    weights: Floats | None = None
    """Rows x columns."""
    to_measure: Sequence[Features | ClassLayer] = ()
    """Further covariates."""
    weight_features: Features | None = None

    def covariates_on(self, land: Flags) -> Covariates | None:
        """The covariates of the cells in a mask."""
        table = None if self.covariates is None else np.moveaxis(self.covariates, 0, 2)[land]
        if not self.to_measure:
            return table
        return [*self.to_measure] if table is None else [table, *self.to_measure]

    def weights_on(self, land: Flags) -> Weights | None:
        """Likewise the weights."""
        array = None if self.weights is None else self.weights[land]
        return joined_weights(array, self.weight_features)


LayerReader = Callable[[tuple[float, float], tuple[int, int]], WindowLayers]
"""Given a window's north-west corner and shape, its layers."""
Reader = Callable[[tuple[float, float], tuple[int, int]], ArrayLike]
"""Given a window's north-west corner and shape, an array on that window."""


def array_reader(covariates: Reader | None, weights: Reader | None) -> LayerReader:
    """Join a caller's readers, and check what they give."""

    def read(origin: tuple[float, float], shape: tuple[int, int]) -> WindowLayers:
        table = array = None
        if covariates is not None:
            table = shaped(covariates(origin, shape), "covariates", None, shape)
        if weights is not None:
            array = shaped(weights(origin, shape), "weights", shape[0], shape[1:])
        return WindowLayers(covariates=table, weights=array)

    return read
