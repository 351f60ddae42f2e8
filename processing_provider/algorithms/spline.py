"""Spatial Spline Smoothing."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber

from ...css_core.frontend import Progress
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.form import Form
from ..run import Run
from .estimator import Estimator, note_figures, per_field

if TYPE_CHECKING:
    from ...css_core import Result
    from ...css_core.frontend import (
        SplineSettings,
        TiledResult,
    )
    from ..reading.job_layers import EngineArguments, JobLayers


_MEASUREMENTS = 2


class SpatialSplineSmoothing(Estimator):
    """Fits a smooth surface that need not keep the totals."""

    capabilities = Capabilities(tiles=True, tiles_with_covariates=False, effects_per_unit=True)
    in_sight = (*Estimator.in_sight, "FIT_TO")

    def capabilities_in(self, run: Run) -> Capabilities:
        measured = run.integer("FIT_TO") == _MEASUREMENTS
        return replace(self.capabilities, tiles=not measured, measurements=measured)

    def name(self) -> str:
        return "spatialsplinesmoothing"

    def displayName(self) -> str:
        return tr("Spatial Spline Smoothing")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Fits a smooth surface that respects coasts and holes. It does not keep each "
                "total; for that, use Constrained Spatial Smoothing."
            ),
            tr(
                "Example: with 200 water temperatures in a lake, choose the lake as the area and "
                "fit to “Measurements at the points”. The surface goes around headlands, not "
                "through them."
            ),
            self.zonal_statistics_note(),
        ]

    def method(self) -> str:
        return tr(
            "The surface is a spatial spline regression (Sangalli, Ramsay and Ramsay 2013): a "
            "least-squares fit on a finite-element mesh, with a penalty λ on its squared "
            "Laplacian. It does not keep each total."
        )

    def declare(self, form: Form) -> None:
        form.add_choice(
            "FIT_TO",
            tr("Fit to"),
            tr(
                "The first two smooth the patched estimate of totals. The third treats the fields "
                "as readings at the points, which may be negative."
            ),
            [
                tr("The patched estimate in every cell (SSR 2)"),
                tr("The patched estimate at the stations (SSR 1)"),
                tr("Measurements at the points"),
            ],
        )
        form.add_number(
            "SMOOTHING",
            tr("Smoothing λ"),
            tr(
                "Larger is smoother; lengths count in cells. Empty chooses it by generalised "
                "cross-validation for measurements, and otherwise by the size of the zones."
            ),
        )
        form.add_choice(
            "ELEMENT_ORDER",
            tr("Finite elements"),
            tr("Quadratic elements give a surface with fewer facets."),
            [tr("Linear"), tr("Quadratic")],
        )

    def declare_outputs(self, form: Form) -> None:
        form.add_output(
            QgsProcessingOutputNumber("SMOOTHING", tr("Smoothing λ of the first field"))
        )

    def settings(self, run: Run) -> SplineSettings:
        from ...css_core.frontend import FIT_TO, SplineSettings

        return SplineSettings(
            smoothing=run.number("SMOOTHING"),
            fit_to=FIT_TO[run.integer("FIT_TO")],
            order=1 + run.integer("ELEMENT_ORDER"),
        )

    def estimate(
        self, run: Run, arguments: EngineArguments, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core import spline_smoothing

        return spline_smoothing(
            **arguments.by_name(), **vars(self.settings(run)), progress=progress
        )

    def numbers(self, run: Run, job: JobLayers, result: Result | TiledResult) -> dict[str, Any]:
        smoothings = per_field(result.smoothing)
        note_figures(run, tr("Smoothing λ"), job.bands, smoothings)
        return {"SMOOTHING": smoothings[0]}
