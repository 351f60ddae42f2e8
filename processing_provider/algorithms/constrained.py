"""Constrained Spatial Smoothing."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...css_core.defaults import MAX_ITERATIONS, MODELS, SOLVERS, TOLERANCE
from ...css_core.messages import message
from ...css_core.progress import Progress
from ..environment import tr
from ..run import Run
from .estimator import Estimator

if TYPE_CHECKING:
    from ...css_core.estimators.result import Result
    from ..reading.scene import Inputs, Scene


class ConstrainedSpatialSmoothing(Estimator):
    """The main tool."""

    def name(self) -> str:
        return "constrainedspatialsmoothing"

    def displayName(self) -> str:
        return tr("Constrained Spatial Smoothing")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Turns totals for stations or zones into a smooth, fine map. It keeps every total "
                "exactly, is never negative, and does not smooth across coasts or rivers."
            ),
            tr(
                "Example: run Create Example Data. Choose its stations, the field “traffic” and "
                "its grid, and press Run. Then add “residents” and “workplaces” as covariates, "
                "under the advanced parameters, for a sharper map."
            ),
            self.zonal_statistics_note(),
        ]

    def method(self) -> str:
        return tr(
            "The map is the smoothest surface that keeps every total and is never negative, found "
            "by ADMM on a finite-element mesh (Liu et al. 2019). Tension blends that paper's "
            "penalty with the pycnophylactic one of Tobler (1979). What the model leaves open was "
            "chosen by the marginal likelihood of the totals."
        )

    def declare(self) -> None:
        self.add_choice(
            "MODEL",
            tr("Model"),
            tr(
                "Automatic chooses the scale, the tension and the covariate effects from the "
                "totals, and logs its choice. The others fix one ingredient."
            ),
            [
                tr("Automatic"),
                tr("Additive, as published"),
                tr("Pycnophylactic (Tobler)"),
                tr("Additive with tension"),
                tr("Multiplicative (log scale)"),
                tr("Square-root scale"),
            ],
        )
        self.add_flag(
            "USE_POSITIONS",
            tr("Let the positions of stations inform the map"),
            tr(
                "If stations crowd where the density is high, the automatic model puts a little "
                "more near each."
            ),
            True,
        )
        self.add_choice(
            "SOLVER",
            tr("Solver"),
            tr(
                "OSQP solves the same problem more slowly, as a check. It must be installed "
                "separately."
            ),
            ["ADMM", "OSQP"],
        )
        self.add_number(
            "TOLERANCE",
            tr("Tolerance"),
            tr("The solver stops when less than this share of the whole amount still moves."),
            TOLERANCE,
        )
        self.add_number(
            "MAX_ITERATIONS",
            tr("Most iterations"),
            tr("Totals are exact and nothing is negative even if the solver stops early."),
            MAX_ITERATIONS,
            whole=True,
            least=1,
        )
        self.add_flag(
            "TARGET_INTERVALS",
            tr("Give the targets 90% intervals"),
            tr("Adds fields that end in _low and _high to the targets."),
        )
        self.add_seed()

    def declare_outputs(self) -> None:
        self.add_raster_output(
            "OUTPUT_LOWER",
            tr("Lower end of the 90% interval"),
            tr("About nine cells in ten have their true value between the two ends."),
        )
        self.add_raster_output(
            "OUTPUT_UPPER",
            tr("Upper end of the 90% interval"),
            tr("About nine cells in ten have their true value between the two ends."),
        )
        self.addOutput(QgsProcessingOutputBoolean("CONVERGED", tr("Converged")))
        self.addOutput(QgsProcessingOutputNumber("ITERATIONS", tr("Iterations")))

    def settings(self, run: Run) -> Any:
        from ...css_core.estimators.constrained import ConstrainedSettings

        return ConstrainedSettings(**self._choices(run))

    def estimate(
        self, run: Run, inputs: Inputs, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core.estimators.constrained import constrained_smoothing

        return constrained_smoothing(
            **inputs.arguments(), **self._choices(run), executor=executor, progress=progress
        )

    def numbers(self, run: Run, scene: Scene, result: Any) -> dict[str, Any]:
        for field, model in zip(scene.bands, result.models):
            run.note(message("Model for {field}: {model}.", field=field, model=model.describe()))
        return {"CONVERGED": result.converged, "ITERATIONS": result.iterations}

    def _choices(self, run: Run) -> dict[str, Any]:
        return {
            "model": MODELS[run.integer("MODEL")],
            "solver": SOLVERS[run.integer("SOLVER")],
            "tolerance": run.number("TOLERANCE"),
            "max_iterations": run.integer("MAX_ITERATIONS"),
            "use_positions": run.flag("USE_POSITIONS"),
        }
