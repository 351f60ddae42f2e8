"""One run of an algorithm: its parameters, its log and its progress."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingUtils,
    QgsProperty,
    QgsRasterLayer,
)

from ..css_core import InputError
from ..css_core.frontend import Items, Message, Progress, message, span
from .environment import is_null, tr
from .lasting import alive, on_lasting_thread
from .progress_bar import ProgressBar

_Item = TypeVar("_Item")


class Cancelled(Exception):
    """The user pressed Cancel."""


@dataclass(frozen=True)
class RasterSource:
    """What is needed to open a raster layer again, away from the main thread."""

    name: str
    path: str
    provider: str
    crs: QgsCoordinateReferenceSystem
    extent: tuple[float, float, float, float]
    options: list[str]
    """GDAL's open options."""
    nodata: dict[int, list[tuple[float, float]]]
    """For each band, the ranges that the user has added as NoData, ends included."""
    without_own_nodata: set[int]
    """The bands whose own NoData value the user has switched off."""
    alpha_band: int
    """The band that the layer's style takes for transparency, or -1."""
    labels: dict[float, str]
    """What the layer's palette calls each value."""


@dataclass(frozen=True)
class StoredTable:
    """A table of a GeoPackage that a layer shows whole, just as it is stored."""

    path: str
    name: str
    """Empty if the layer's source names none."""


class Run:
    """Parameters that the algorithm does not have read as empty."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.feedback = feedback or QgsProcessingFeedback()
        self.rasters: dict[str, list[RasterSource]] = {}
        self.sources: dict[str, QgsProcessingFeatureSource] = {}
        """The vector layers that are open, so that a worker never opens one."""
        self.stored: dict[str, StoredTable] = {}
        """Those of them that can be read in bulk."""
        self.real_names: dict[str, dict[str, str]] = {}
        """For each parameter of fields: the source's name for each that was given by another."""
        self.input_files: set[str] = set()
        self.names: dict[str, Sequence[Any]] = {}
        """How to show the zones, fields and covariates that messages refer to by position."""
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.loaded: dict[str, int] = {}
        """The ids of the outputs that QGIS has loaded, each with its rank from the top."""
        self.layer = ""
        """The layer whose features messages refer to."""
        self.size_units: Message | None = None
        """What a cell size is counted in, once the output CRS is known."""
        self._bar = ProgressBar(feedback)

    def take_layers(self, earlier: Run) -> None:
        """Take over the layers that an earlier phase has opened."""
        self.rasters = earlier.rasters
        self.sources = earlier.sources
        self.stored = earlier.stored
        self.real_names = earlier.real_names
        self.input_files = earlier.input_files

    def has(self, key: str) -> bool:
        """Whether the algorithm has a parameter."""
        return self.algorithm.parameterDefinition(key) is not None

    def raw(self, key: str) -> Any:
        """A parameter as it was given, or None if it is empty."""
        definition = self.algorithm.parameterDefinition(key)
        value = None if definition is None else self.parameters.get(key)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return None if is_null(value) or (isinstance(value, (str, list)) and not value) else value

    def location(self, key: str) -> Any:
        """A layer, or its path or id, without the choice of features that may come with it."""
        given = self.raw(key)
        if isinstance(given, QgsProcessingFeatureSourceDefinition):
            return given.source.value(self.context.expressionContext())[0]
        return given

    def label(self, key: str) -> str:
        """A parameter's label in the dialog."""
        return str(self.algorithm.parameterDefinition(key).description())

    def number(self, key: str) -> float | None:
        """A number, its default, or None."""
        definition, value = self.algorithm.parameterDefinition(key), self.raw(key)
        value = definition.defaultValue() if value is None and definition is not None else value
        try:
            return None if is_null(value) else float(value)
        except (TypeError, ValueError) as error:
            raise InputError(
                message("“{name}” must hold numbers.", name=self.label(key))
            ) from error

    def integer(self, key: str) -> int:
        """A whole number or the index of an option; 0 if it is empty."""
        return int(self.number(key) or 0)

    def flag(self, key: str) -> bool:
        """A check box."""
        if not self.has(key):
            return False
        return bool(self.algorithm.parameterAsBoolean(self.parameters, key, self.context))

    def text(self, key: str) -> str:
        """A string, or the name of one field."""
        text = str(self.raw(key) or "")
        return self.real_names.get(key, {}).get(text, text)

    def fields(self, key: str) -> list[str]:
        """The names of several fields."""
        value = self.raw(key) or []
        names = value.split(";") if isinstance(value, str) else map(str, value)
        real = self.real_names.get(key, {})
        return list(dict.fromkeys(real.get(name, name) for name in names))

    def field_keys(self, layer: str) -> list[str]:
        """The parameters that choose among a layer's fields."""
        return [
            definition.name()
            for definition in self.algorithm.parameterDefinitions()
            if isinstance(definition, QgsProcessingParameterField)
            and definition.parentLayerParameterName() == layer
        ]

    def source(self, key: str) -> QgsProcessingFeatureSource:
        """A feature source, or None if the parameter is empty."""
        if key not in self.sources and self.raw(key) is None:
            return None
        if key not in self.sources:
            self.sources[key] = self.algorithm.parameterAsSource(self.parameters, key, self.context)
        source = self.sources[key]
        if source is None:
            raise InputError(self._why_unopened(key))
        return source

    def _why_unopened(self, key: str) -> Message:
        name, given = self.label(key), self.location(key)
        if not self._is_raster(given):
            return message(
                "The layer for “{name}” cannot be opened: {value}", name=name, value=given
            )
        if key == "INPUT" and not self.has("INPUT_RASTER"):
            return message(
                "“{name}” needs a vector layer or a table, but was given a raster. For a raster "
                "of totals, use “Downscale a Raster”.",
                name=name,
            )
        return message("“{name}” needs a vector layer, but was given a raster.", name=name)

    def _is_raster(self, given: Any) -> bool:
        if not isinstance(given, str):
            return isinstance(given, QgsRasterLayer)
        loaded = QgsProcessingUtils.mapLayerFromString(given, self.context, False)
        if loaded is not None:
            return isinstance(loaded, QgsRasterLayer)
        return on_lasting_thread(lambda: bool(QgsRasterLayer.isValidRasterFileName(given)))

    def layer_keys(self, key: str) -> list[str]:
        """The key in ``sources`` of each vector layer of a parameter that takes several."""
        return [name for name in self.sources if name.startswith(f"{key}:")]

    def crs(self, key: str) -> QgsCoordinateReferenceSystem:
        """A CRS, which is invalid if the parameter is empty."""
        if self.raw(key) is None:
            return QgsCoordinateReferenceSystem()
        return alive(self.algorithm.parameterAsCrs(self.parameters, key, self.context))

    def executor(self) -> AbstractContextManager[Executor | None]:
        """The cluster, or None for this machine."""
        from ..css_core import connect

        address = self.text("SCHEDULER").strip()
        return connect(address) if address else nullcontext()

    def settings(self) -> dict[str, str]:
        """The inputs that were set, for metadata and reports. Layers appear by name, not by
        path.
        """
        found = {}
        for definition in self.algorithm.parameterDefinitions():
            key = definition.name()
            value = self.raw(key)
            if value is None:
                value = definition.defaultValue()
            is_private = definition.type() == "file" or key == "SCHEDULER"
            if definition.isDestination() or is_private or is_null(value):
                continue
            if key in self.rasters:
                value = [raster.name for raster in self.rasters[key]]
            elif definition.type() == "multilayer":
                value = [self.sources[own].sourceName() for own in self.layer_keys(key)]
            elif definition.type() == "source":
                value = self.source(key).sourceName()
            elif definition.type() == "crs":
                value = self.crs(key).userFriendlyIdentifier()
            elif isinstance(definition, QgsProcessingParameterEnum):
                value = definition.options()[self.integer(key)]
            found[key] = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        return found

    def refer_to(self, layer: str, zones: Sequence[Any], fields: Sequence[str]) -> None:
        """Say which layer, feature ids and fields the engine's messages are about."""
        self.layer = layer
        self.names["zone"] = zones
        self.names["field"] = fields

    def render(self, text: Message) -> str:
        """Translate a message, and name the features and fields that it refers to."""

        def name(found: Items) -> list[Any]:
            names = self.names.get(found.kind)
            return list(found.positions) if names is None else [names[k] for k in found.positions]

        shown = text.render(tr, name)
        if self.layer and any(
            isinstance(v, Items) and v.kind != "covariate" for v in text.values.values()
        ):
            return tr("Layer “{layer}”: {text}").format(layer=self.layer, text=shown)
        return shown

    def explain(self, error: Message) -> str:
        """The text of an error. One that speaks of a cell size also says its units."""
        if "size" in error.values and self.size_units is not None:
            return f"{self.render(error)} {self.render(self.size_units)}"
        return self.render(error)

    def warn(self, *warnings: Message) -> None:
        """Give each warning once."""
        for shown in map(self.render, warnings):
            if shown not in self.warnings:
                self.warnings.append(shown)
                self.feedback.pushWarning(shown)

    def note(self, text: Message) -> None:
        """Log a choice that was made for the user."""
        self.notes.append(self.render(text))
        self.feedback.pushInfo(self.notes[-1])

    def progress(self, done: float = 0.0) -> None:
        """Move the bar forwards, and stop here if the user has cancelled."""
        self._bar.move(done)
        if self.feedback.isCanceled():
            raise Cancelled

    def step(self, start: float, stop: float) -> Progress:
        """The progress callback of one part of the run."""
        return span(self.progress, start, stop)

    def watched(self, values: Iterable[_Item]) -> Iterable[_Item]:
        """Go through many features, with a chance to cancel."""
        for count, value in enumerate(values):
            if not count % 500:
                self.progress()
            yield value
