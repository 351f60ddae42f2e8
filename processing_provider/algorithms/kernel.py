"""Area-to-Point Kernel Regression."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ...css_core import InputError
from ...css_core.frontend import DICTIONARY_SIZE, FORGETTING, Progress, message
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.form import Form
from ..run import Run
from ..writing.placing.staging import Outputs
from .estimator import Estimator, note_figures, per_field

if TYPE_CHECKING:
    from ...css_core import Result
    from ...css_core.frontend import (
        TiledResult,
    )
    from ..reading.job_layers import EngineArguments, JobLayers
    from ..streaming.stream import StreamRun

_KERNELS = (None, "exponential", "gaussian", "matern")


class KernelRegression(Estimator):
    """Kriging from zones to cells, in one batch or on a stream."""

    capabilities = Capabilities(intervals=True)
    in_sight = (*Estimator.in_sight, "TIME")
    _streaming: StreamRun | None = None

    def name(self) -> str:
        return "kernelregression"

    def displayName(self) -> str:
        return tr("Area-to-Point Kernel Regression")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Kriges totals from zones onto cells, at one time or along a stream of times. It "
                "measures straight distances, so it does not see rivers."
            ),
            tr(
                "Example: a table has one row for each station every ten minutes. Choose its time "
                "field to get one band for each time, even when stations miss a report. Save the "
                "state, and tomorrow's run resumes from it."
            ),
            self.zonal_statistics_note(),
        ]

    def method(self) -> str:
        return tr(
            "The map is an area-to-point kernel regression (Pozdnoukhov and Kaiser 2011), which "
            "in one batch is area-to-point kriging. Unless the raw answer was asked for, it was "
            "then projected so that it keeps every total and is never negative."
        )

    def declare(self, form: Form) -> None:
        form.add_choice(
            "VICINITY",
            tr("Vicinity"),
            tr("What a total is taken to cover."),
            [tr("Hard: the zone itself"), tr("Soft: a Gaussian around it")],
        )
        form.add_choice(
            "KERNEL",
            tr("Kernel"),
            tr("Automatic is exponential for hard vicinities, and Gaussian for soft ones."),
            [tr("Automatic"), tr("Exponential"), tr("Gaussian"), "Matérn 3/2"],
        )
        form.add_number(
            "BANDWIDTH",
            tr("Bandwidth, in units of the output CRS"),
            tr("How far the kernel reaches. Empty chooses it by cross-validation."),
        )
        form.add_flag(
            "RAW",
            tr("Raw answer"),
            tr("Skips the last step that makes totals exact. Values can then be negative."),
        )
        form.add_number(
            "SHARDS",
            tr("Shards"),
            tr(
                "Without a time field: how many groups of neighbouring zones get a model of their "
                "own."
            ),
            1,
            whole=True,
            least=1,
        )
        form.add_number(
            "FORGETTING",
            tr("Weight kept at each new time"),
            tr("Small values follow a changing city closely; 1 fits the mean of the whole stream."),
            FORGETTING,
        )
        form.add_number(
            "DICTIONARY_SIZE",
            tr("Most zones in the dictionary"),
            tr("A stream's cost per sample grows with the square of this number."),
            DICTIONARY_SIZE,
            whole=True,
            least=2,
        )
        form.add(
            QgsProcessingParameterFile(
                "STATE", tr("Resume from this state"), optional=True, fileFilter="NumPy (*.npz)"
            ),
            tr("A state that an earlier run saved. It brings its own zones and kernel settings."),
        )

    def declare_outputs(self, form: Form) -> None:
        form.add_raster_output(
            "OUTPUT_ERROR",
            tr("Standard error"),
            tr("The kriging standard error of each cell, without a time field."),
        )
        form.add(
            QgsProcessingParameterFileDestination(
                "OUTPUT_STATE", tr("State of the stream"), "NumPy (*.npz)", None, True, False
            ),
            tr("Lets a later run resume. It may be the file that this run resumed from."),
        )
        form.add_output(QgsProcessingOutputNumber("BANDWIDTH", tr("Bandwidth of the first field")))

    def check(self, run: Run) -> None:
        super().check(run)
        timed = bool(run.raw("TIME"))
        for key in ("OUTPUT_ERROR", "DENOMINATOR"):
            if timed and run.raw(key):
                raise InputError(
                    message("“{name}” cannot be used with a time field.", name=run.label(key))
                )
        for key in ("STATE", "OUTPUT_STATE"):
            if not timed and run.raw(key):
                raise InputError(message("“{name}” needs a time field.", name=run.label(key)))

    def read(self, run: Run, outputs: Outputs) -> JobLayers:
        from ..streaming.stream import StreamRun

        self._streaming = None
        if not run.raw("TIME"):
            return super().read(run, outputs)
        self._streaming = StreamRun(run, outputs, self.capabilities_in(run))
        return self._streaming.job

    def estimate(
        self, run: Run, arguments: EngineArguments, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core import kernel_regression

        options: dict[str, Any] = {
            "bandwidth": run.number("BANDWIDTH"),
            "vicinity": ("hard", "soft")[run.integer("VICINITY")],
            "kernel": _KERNELS[run.integer("KERNEL")],
        }
        streaming, self._streaming = self._streaming, None
        if streaming is not None:
            return streaming.follow(arguments, options, progress)
        return kernel_regression(
            **arguments.by_name(),
            **options,
            raw=run.flag("RAW"),
            standard_error=run.raw("OUTPUT_ERROR") is not None,
            shards=run.integer("SHARDS"),
            executor=executor,
            progress=progress,
        )

    def numbers(self, run: Run, job: JobLayers, result: Result | TiledResult) -> dict[str, Any]:
        from ...css_core import Result

        bandwidths = per_field(result.bandwidth) if isinstance(result, Result) else []
        note_figures(run, tr("Bandwidth"), job.fields, bandwidths)
        return {"BANDWIDTH": bandwidths[0]}
