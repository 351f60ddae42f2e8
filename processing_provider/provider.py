"""The Processing provider."""

from __future__ import annotations

from typing import Any

import qgis.core
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..css_core import __version__
from .algorithms.compare import CompareMethods
from .algorithms.constrained import ConstrainedSpatialSmoothing
from .algorithms.downscale import DownscaleRaster
from .algorithms.example import CreateExample
from .algorithms.kernel import KernelRegression
from .algorithms.patched import PatchedEstimation
from .algorithms.patterns import ActivityPatterns
from .algorithms.rate import MapARate
from .algorithms.spline import SpatialSplineSmoothing
from .algorithms.transfer import TransferTotals
from .environment import ICON

ALGORITHMS = (
    TransferTotals,
    MapARate,
    DownscaleRaster,
    ConstrainedSpatialSmoothing,
    PatchedEstimation,
    SpatialSplineSmoothing,
    KernelRegression,
    CompareMethods,
    ActivityPatterns,
    CreateExample,
)


class Provider(QgsProcessingProvider):
    """Holds the algorithms under the id ``css``."""

    def id(self) -> str:
        return "css"

    def name(self) -> str:
        return "Constrained Spatial Smoothing"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[Any]:
        """QGIS 4 asks this in place of the extensions. It first took tuples, and then a class."""
        pair = getattr(qgis.core, "QgsProcessingFormatExtensionPair", lambda *both: both)
        return [pair("GTiff", ending) for ending in self.supportedOutputRasterLayerExtensions()]

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
