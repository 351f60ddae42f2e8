"""An algorithm's dialog, and the groups of parameters that fill it."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingOutputDefinition,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
)

from ..run import Run

POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
FEATURES = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLES = QgsProcessing.SourceType.TypeVector


class Form:
    """Adds parameters and outputs to an algorithm, in the order of the dialog."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, in_sight: Collection[str]) -> None:
        """The inputs whose keys are not ``in_sight`` are advanced."""
        self._algorithm, self._in_sight = algorithm, in_sight

    def add_output(self, output: QgsProcessingOutputDefinition) -> None:
        """Add a number or a text that the run returns."""
        self._algorithm.addOutput(output)

    def add(self, parameter: QgsProcessingParameterDefinition, help_text: str) -> None:
        """Add a parameter with its help."""
        parameter.setHelp(help_text)
        if not parameter.isDestination() and parameter.name() not in self._in_sight:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self._algorithm.addParameter(parameter)

    def add_layer(
        self,
        key: str,
        label: str,
        help_text: str,
        types: list[QgsProcessing.SourceType],
        *,
        optional: bool = True,
    ) -> None:
        """Add a vector layer. One that may be a table offers every vector layer."""
        if TABLES in types:
            # Beside a kind of geometry, the drop-down would leave tables out.
            types = [TABLES]
        self.add(
            QgsProcessingParameterFeatureSource(key, label, types, optional=optional),
            help_text,
        )

    def add_field(
        self,
        key: str,
        label: str,
        help_text: str,
        layer: str = "INPUT",
        *,
        many: bool = False,
        optional: bool = True,
    ) -> None:
        """Add one field or many. Text fields are offered too, since they may hold numbers."""
        parameter = QgsProcessingParameterField(
            key, label, parentLayerParameterName=layer, allowMultiple=many, optional=optional
        )
        self.add(parameter, help_text)

    def add_number(
        self,
        key: str,
        label: str,
        help_text: str,
        default: float | None = None,
        *,
        whole: bool = False,
        least: float = 0,
    ) -> None:
        """Add a number, which is optional if it has no default."""
        kinds = QgsProcessingParameterNumber.Type
        parameter = QgsProcessingParameterNumber(
            key, label, kinds.Integer if whole else kinds.Double, default, default is None, least
        )
        self.add(parameter, help_text)

    def add_choice(self, key: str, label: str, help_text: str, options: list[str]) -> None:
        """Add a choice whose default is its first option."""
        self.add(QgsProcessingParameterEnum(key, label, options, defaultValue=0), help_text)

    def add_flag(self, key: str, label: str, help_text: str, default: bool = False) -> None:
        """Add a check box."""
        self.add(QgsProcessingParameterBoolean(key, label, default), help_text)

    def add_raster_output(
        self,
        key: str,
        label: str,
        help_text: str,
        *,
        by_default: bool = False,
        optional: bool = True,
    ) -> None:
        """Add a GeoTIFF, which may be skipped if it is ``optional``."""
        self.add(
            QgsProcessingParameterRasterDestination(key, label, None, optional, by_default),
            help_text,
        )

    def add_layer_output(
        self,
        key: str,
        label: str,
        help_text: str,
        kind: QgsProcessing.SourceType = POLYGONS,
        *,
        by_default: bool = False,
        optional: bool = True,
    ) -> None:
        """Add a vector layer, which may be skipped if it is ``optional``."""
        self.add(
            QgsProcessingParameterFeatureSink(key, label, kind, None, optional, by_default),
            help_text,
        )


class ParameterGroup:
    """Parameters that belong together. A group's fields are the keys that a tool may choose."""

    def declare(self, form: Form) -> None:
        """Add the parameters."""
        raise NotImplementedError

    def check(self, run: Run) -> None:
        """Raise an error for a mistake that shows without reading any feature."""

    def complete(self, run: Run) -> None:
        """Fill in the parameters that follow from others."""


@dataclass(frozen=True)
class OwnParameters(ParameterGroup):
    """The place of an algorithm's own parameters among the shared groups."""

    add_to: Callable[[Form], None]

    def declare(self, form: Form) -> None:
        self.add_to(form)
