"""An algorithm's dialog, and the groups of parameters that fill it."""

from __future__ import annotations

from collections.abc import Callable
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
TABLES = QgsProcessing.SourceType.TypeVector


class Form:
    """Adds parameters and outputs to an algorithm, in the order of the dialog."""

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        self._algorithm = algorithm

    def add_output(self, output: QgsProcessingOutputDefinition) -> None:
        """Add a number or a text that the run returns."""
        self._algorithm.addOutput(output)

    def add(
        self, parameter: QgsProcessingParameterDefinition, help_text: str, advanced: bool = True
    ) -> None:
        """Add a parameter with its help. All but the first run's are advanced."""
        parameter.setHelp(help_text)
        if advanced:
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
        advanced: bool = True,
    ) -> None:
        """Add a vector layer. One that may be a table offers every vector layer."""
        if TABLES in types:
            # Beside a kind of geometry, the drop-down would leave tables out.
            types = [TABLES]
        self.add(
            QgsProcessingParameterFeatureSource(key, label, types, optional=optional),
            help_text,
            advanced,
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
        advanced: bool = True,
    ) -> None:
        """Add one field or many. Text fields are offered too, since they may hold numbers."""
        parameter = QgsProcessingParameterField(
            key, label, parentLayerParameterName=layer, allowMultiple=many, optional=optional
        )
        self.add(parameter, help_text, advanced)

    def add_number(
        self,
        key: str,
        label: str,
        help_text: str,
        default: float | None = None,
        *,
        whole: bool = False,
        least: float = 0,
        advanced: bool = True,
    ) -> None:
        """Add a number, which is optional if it has no default."""
        kinds = QgsProcessingParameterNumber.Type
        parameter = QgsProcessingParameterNumber(
            key, label, kinds.Integer if whole else kinds.Double, default, default is None, least
        )
        self.add(parameter, help_text, advanced)

    def add_choice(
        self, key: str, label: str, help_text: str, options: list[str], *, advanced: bool = True
    ) -> None:
        """Add a choice whose default is its first option."""
        self.add(
            QgsProcessingParameterEnum(key, label, options, defaultValue=0), help_text, advanced
        )

    def add_flag(self, key: str, label: str, help_text: str, default: bool = False) -> None:
        """Add a check box."""
        self.add(QgsProcessingParameterBoolean(key, label, default), help_text)

    def add_raster_output(
        self, key: str, label: str, help_text: str, *, by_default: bool = False
    ) -> None:
        """Add a GeoTIFF that may be skipped."""
        self.add(
            QgsProcessingParameterRasterDestination(key, label, None, True, by_default),
            help_text,
            False,
        )

    def add_layer_output(
        self,
        key: str,
        label: str,
        help_text: str,
        kind: QgsProcessing.SourceType = POLYGONS,
        *,
        by_default: bool = False,
    ) -> None:
        """Add a vector layer that may be skipped."""
        self.add(
            QgsProcessingParameterFeatureSink(key, label, kind, None, True, by_default),
            help_text,
            False,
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
