"""What all algorithms share: early checks, and errors without tracebacks."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProperty,
)
from qgis.PyQt.QtGui import QIcon

from ...css_core import CssError
from ...css_core.frontend import release_memory
from ..environment import ICON, load_packages, manual_url, tr
from ..parameters.checks import check_field_names
from ..parameters.form import Form, OwnParameters, ParameterGroup
from ..reading.opening import open_inputs, open_sheets, prepare_crss
from ..reading.sheet_source import SheetSource
from ..run import Cancelled, Run
from ..writing.placing.staging import Outputs


class Algorithm(QgsProcessingAlgorithm):
    """A subclass declares its parameters, and does its work in ``execute``."""

    in_sight: tuple[str, ...] = ()
    """The inputs that the dialog shows at once."""
    _prepared: Run | CssError | None = None
    """The run whose layers were opened on the main thread, or why they could not be."""

    def paragraphs(self) -> list[str]:
        """The help, whose first paragraph is also the tooltip."""
        raise NotImplementedError

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        """Stage the outputs, and return the numbers."""
        raise NotImplementedError

    def declare(self, form: Form) -> None:
        """Add the algorithm's own parameters."""

    def parameter_groups(self) -> list[ParameterGroup]:
        """All the parameters, in the order of the dialog."""
        return [OwnParameters(self.declare)]

    def check(self, run: Run) -> None:
        """Raise an error for a mistake that shows without reading any feature."""
        check_field_names(run)
        for group in self.parameter_groups():
            group.check(run)

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        form = Form(self, self.in_sight)
        for group in self.parameter_groups():
            group.declare(form)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def helpUrl(self) -> str:
        return manual_url(self.name())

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
            open_sheets(run)
            self.check(run)
        except CssError as error:
            return False, run.render(error.message)
        # QGIS would refuse a table that it cannot open itself, but lets any expression pass.
        sheets = [key for key, source in run.sources.items() if isinstance(source, SheetSource)]
        passed = dict.fromkeys(sheets, QgsProperty.fromExpression("'checked'"))
        valid, reason = super().checkParameterValues({**parameters, **passed}, context)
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
            self._prepared = run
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
                run.take_layers(prepared)
            self.check(run)
            for group in self.parameter_groups():
                group.complete(run)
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
            release_memory()
        raise QgsProcessingException(problem)
