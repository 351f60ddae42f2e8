"""Constrained Spatial Smoothing."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber

from ...css_core.frontend import MAX_ITERATIONS, MODELS, SOLVERS, TOLERANCE, Progress
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.form import Form
from ..parameters.outputs import IntervalOutputsGroup
from ..run import Run
from .estimator import Estimator

if TYPE_CHECKING:
    from ...css_core import Result
    from ...css_core.frontend import (
        ConstrainedSettings,
        TiledResult,
    )
    from ..reading.job_layers import EngineArguments, JobLayers


class ConstrainedSpatialSmoothing(Estimator):
    """The main tool."""

    capabilities = Capabilities(tiles=True, intervals=True)

    def capabilities_in(self, run: Run) -> Capabilities:
        additive = MODELS[run.integer("MODEL")] == "additive"
        return replace(self.capabilities, effects_per_unit=additive)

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
                "its grid, and press Run. Then add the example land cover, or “residents” and "
                "“workplaces” as covariates, for a sharper map."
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

    def declare(self, form: Form) -> None:
        form.add_flag(
            "TARGET_INTERVALS",
            tr("Give the targets 90% intervals"),
            tr("Adds fields that end in _low and _high to the targets."),
        )
        form.add_choice(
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
        form.add_flag(
            "USE_POSITIONS",
            tr("Let the positions of stations inform the map"),
            tr(
                "If stations crowd where the density is high, the automatic model puts a little "
                "more near each."
            ),
            True,
        )

    def declare_solver(self, form: Form) -> None:
        form.add_choice(
            "SOLVER",
            tr("Solver"),
            tr(
                "OSQP solves the same problem more slowly, as a check. It must be installed "
                "separately."
            ),
            ["ADMM", "OSQP"],
        )
        form.add_number(
            "TOLERANCE",
            tr("Tolerance"),
            tr("The solver stops when less than this share of the whole amount still moves."),
            TOLERANCE,
        )
        form.add_number(
            "MAX_ITERATIONS",
            tr("Most iterations"),
            tr("Totals are exact and nothing is negative even if the solver stops early."),
            MAX_ITERATIONS,
            whole=True,
            least=1,
        )

    def declare_outputs(self, form: Form) -> None:
        IntervalOutputsGroup().declare(form)
        form.add_output(QgsProcessingOutputBoolean("CONVERGED", tr("Converged")))
        form.add_output(QgsProcessingOutputNumber("ITERATIONS", tr("Iterations")))

    def settings(self, run: Run) -> ConstrainedSettings:
        from ...css_core.frontend import ConstrainedSettings

        return ConstrainedSettings(**self._choices(run))

    def estimate(
        self, run: Run, arguments: EngineArguments, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core import constrained_smoothing

        return constrained_smoothing(
            **arguments.by_name(), **self._choices(run), executor=executor, progress=progress
        )

    def numbers(self, run: Run, job: JobLayers, result: Result | TiledResult) -> dict[str, Any]:
        return {"CONVERGED": result.converged, "ITERATIONS": result.iterations}

    def _choices(self, run: Run) -> dict[str, Any]:
        return {
            "model": MODELS[run.integer("MODEL")],
            "solver": SOLVERS[run.integer("SOLVER")],
            "tolerance": run.number("TOLERANCE"),
            "max_iterations": run.integer("MAX_ITERATIONS"),
            "use_positions": run.flag("USE_POSITIONS"),
        }
