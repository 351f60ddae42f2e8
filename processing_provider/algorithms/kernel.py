"""Area-to-Point Kernel Regression."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ...css_core.defaults import DICTIONARY_SIZE, FORGETTING
from ...css_core.errors import InputError
from ...css_core.messages import message
from ...css_core.progress import Progress
from ..environment import tr
from ..run import Run
from ..writing.staging import Outputs
from .estimator import Estimator

if TYPE_CHECKING:
    from ...css_core.estimators.result import Result
    from ..reading.scene import Inputs, Scene
    from ..streaming import Streaming

_KERNELS = (None, "exponential", "gaussian", "matern")


class KernelRegression(Estimator):
    """Kriging from zones to cells, in one batch or on a stream."""

    tiles = False
    _streaming: Streaming | None = None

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

    def declare(self) -> None:
        self.add_field(
            "TIME",
            tr("Time field"),
            tr(
                "With it, the layer has one feature for each zone and time, and the raster has "
                "one band for each time."
            ),
            advanced=False,
        )
        self.add_choice(
            "VICINITY",
            tr("Vicinity"),
            tr("What a total is taken to cover."),
            [tr("Hard: the zone itself"), tr("Soft: a Gaussian around it")],
        )
        self.add_choice(
            "KERNEL",
            tr("Kernel"),
            tr("Automatic is exponential for hard vicinities, and Gaussian for soft ones."),
            [tr("Automatic"), tr("Exponential"), tr("Gaussian"), "Matérn 3/2"],
        )
        self.add_number(
            "BANDWIDTH",
            tr("Bandwidth, in units of the output CRS"),
            tr("How far the kernel reaches. Empty chooses it by cross-validation."),
        )
        self.add_flag(
            "RAW",
            tr("Raw answer"),
            tr("Skips the last step that makes totals exact. Values can then be negative."),
        )
        self.add_number(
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
        self.add_number(
            "FORGETTING",
            tr("Weight kept at each new time"),
            tr("Small values follow a changing city closely; 1 fits the mean of the whole stream."),
            FORGETTING,
        )
        self.add_number(
            "DICTIONARY_SIZE",
            tr("Most zones in the dictionary"),
            tr("A stream's cost per sample grows with the square of this number."),
            DICTIONARY_SIZE,
            whole=True,
            least=2,
        )
        self.add(
            QgsProcessingParameterFile(
                "STATE", tr("Resume from this state"), optional=True, fileFilter="NumPy (*.npz)"
            ),
            tr("A state that an earlier run saved. It brings its own zones and kernel settings."),
        )

    def declare_outputs(self) -> None:
        self.add_raster_output(
            "OUTPUT_ERROR",
            tr("Standard error"),
            tr("The kriging standard error of each cell, without a time field."),
        )
        self.add(
            QgsProcessingParameterFileDestination(
                "OUTPUT_STATE", tr("State of the stream"), "NumPy (*.npz)", None, True, False
            ),
            tr("Lets a later run resume. It may be the file that this run resumed from."),
            False,
        )
        self.addOutput(QgsProcessingOutputNumber("BANDWIDTH", tr("Bandwidth of the first field")))

    def check(self, run: Run) -> None:
        super().check(run)
        streaming = bool(run.raw("TIME"))
        for key in ("OUTPUT_ERROR", "DENOMINATOR") if streaming else ("STATE", "OUTPUT_STATE"):
            if run.raw(key) and streaming:
                raise InputError(
                    message("“{name}” cannot be used with a time field.", name=run.label(key))
                )
            if run.raw(key):
                raise InputError(message("“{name}” needs a time field.", name=run.label(key)))

    def read(self, run: Run, outputs: Outputs) -> Scene:
        from ..streaming import Streaming

        self._streaming = Streaming(run, outputs) if run.raw("TIME") else None
        return super().read(run, outputs) if self._streaming is None else self._streaming.scene

    def estimate(
        self, run: Run, inputs: Inputs, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core.estimators.kernel import kernel_regression

        options: dict[str, Any] = {
            "bandwidth": run.number("BANDWIDTH"),
            "vicinity": ("hard", "soft")[run.integer("VICINITY")],
            "kernel": _KERNELS[run.integer("KERNEL")],
        }
        streaming, self._streaming = self._streaming, None
        if streaming is not None:
            return streaming.follow(inputs, options, progress)
        return kernel_regression(
            **inputs.arguments(),
            **options,
            raw=run.flag("RAW"),
            standard_error=run.raw("OUTPUT_ERROR") is not None,
            shards=run.integer("SHARDS"),
            executor=executor,
            progress=progress,
        )

    def numbers(self, run: Run, scene: Scene, result: Any) -> dict[str, Any]:
        for field, bandwidth in zip(run.fields("FIELDS"), result.bandwidth):
            run.note(
                message("Bandwidth for {field}: {bandwidth:g}", field=field, bandwidth=bandwidth)
            )
        return {"BANDWIDTH": float(result.bandwidth[0])}
