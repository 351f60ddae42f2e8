"""What all algorithms share: declaring parameters, early checks, and errors without tracebacks."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QIcon

from ...css_core.errors import CssError
from ..environment import ICON, load_packages, tr
from ..reading.checks import check_fields
from ..reading.opening import open_inputs, prepare_crss
from ..run import Cancelled, RasterSource, Run
from ..writing.staging import Outputs

POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
TABLES = QgsProcessing.SourceType.TypeVector


class Algorithm(QgsProcessingAlgorithm):
    """A subclass declares its parameters, and does its work in ``execute``."""

    _prepared: tuple[dict[str, list[RasterSource]], dict[str, Any], set[str]] | CssError | None = (
        None
    )

    def paragraphs(self) -> list[str]:
        """The help, whose first paragraph is also the tooltip."""
        raise NotImplementedError

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        """Stage the outputs, and return the numbers."""
        raise NotImplementedError

    def check(self, run: Run) -> None:
        """Raise an error for a mistake that shows without reading any feature."""
        check_fields(run)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def tags(self) -> list[str]:
        english = "pycnophylactic,dasymetric,areal interpolation,downscaling,disaggregation,density"
        local = tr(
            "pycnophylactic,dasymetric,areal interpolation,downscaling,disaggregation,density"
        )
        return list(dict.fromkeys(f"{english},{local}".split(",")))

    def shortDescription(self) -> str:
        return self.paragraphs()[0]

    def shortHelpString(self) -> str:
        return "\n".join(escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        run = Run(self, parameters, context, None)
        try:
            prepare_crss(run)
            self.check(run)
        except CssError as error:
            return False, run.render(error.message)
        valid, reason = super().checkParameterValues(parameters, context)
        return valid, reason

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> bool:
        # An exception raised here would lose its message, so it waits for processAlgorithm.
        run = Run(self, parameters, context, feedback)
        try:
            open_inputs(run)
            self._prepared = run.rasters, run.sources, run.input_files
        except CssError as error:
            self._prepared = error
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        run = Run(self, parameters, context, feedback)
        prepared, self._prepared = self._prepared, None
        try:
            if isinstance(prepared, CssError):
                raise prepared
            if prepared is None:
                open_inputs(run)
            else:
                run.rasters, run.sources, run.input_files = prepared
            self.check(run)
            load_packages()
            with Outputs(run) as outputs:
                numbers = self.execute(run, outputs)
                return {**numbers, **outputs.commit()}
        except Cancelled:
            return {}
        except CssError as error:
            problem = run.explain(error.message)
        except MemoryError:
            problem = tr("The job ran out of memory. Choose a larger cell size, or fewer fields.")
        except OSError as error:
            problem = tr(
                "A file cannot be read or written, so no output was changed: {reason}"
            ).format(reason=error)
        finally:
            # QGIS keeps the traceback of a failed run, and would keep the layers open with it.
            run.sources.clear()
        raise QgsProcessingException(problem)

    def add(
        self, parameter: QgsProcessingParameterDefinition, help_text: str, advanced: bool = True
    ) -> None:
        """Add a parameter with its help. All but the first run's are advanced."""
        parameter.setHelp(help_text)
        if advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self.addParameter(parameter)

    def add_layer(
        self,
        key: str,
        label: str,
        help_text: str,
        types: list[Any],
        *,
        optional: bool = True,
        advanced: bool = True,
    ) -> None:
        """Add a vector layer."""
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
        kind: Any = POLYGONS,
        *,
        by_default: bool = False,
    ) -> None:
        """Add a vector layer that may be skipped."""
        self.add(
            QgsProcessingParameterFeatureSink(key, label, kind, None, True, by_default),
            help_text,
            False,
        )

    def add_report(self) -> None:
        """Add OUTPUT_REPORT."""
        parameter = QgsProcessingParameterFileDestination(
            "OUTPUT_REPORT", tr("Report"), "HTML (*.html)", None, True, True
        )
        self.add(
            parameter,
            tr("One HTML file that opens offline, with maps, figures, warnings and the method."),
            False,
        )

    def add_seed(self) -> None:
        """Add SEED."""
        self.add_number(
            "SEED", tr("Random seed"), tr("The same seed gives the same result."), 0, whole=True
        )

    def add_scheduler(self) -> None:
        """Add SCHEDULER."""
        self.add(
            QgsProcessingParameterString("SCHEDULER", tr("Dask scheduler"), optional=True),
            tr(
                "The address of a Dask scheduler that you trust, such as tcp://host:8786. Empty "
                "means this machine."
            ),
        )
