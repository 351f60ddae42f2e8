"""Patched Estimation."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING

from ...css_core.frontend import Progress
from ..environment import tr
from ..run import Run
from .estimator import Estimator

if TYPE_CHECKING:
    from ...css_core import Result
    from ..reading.job_layers import EngineArguments


class PatchedEstimation(Estimator):
    """Spreads each total evenly."""

    def name(self) -> str:
        return "patchedestimation"

    def displayName(self) -> str:
        return tr("Patched Estimation")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Spreads each total evenly over its zone. Every total is kept, but the map steps "
                "at each boundary."
            ),
            tr(
                "Example: a district of 40 cells with 2,000 people gets 50 in each cell. With a "
                "buildings raster as weights, they go only where the buildings are."
            ),
            self.zonal_statistics_note(),
        ]

    def method(self) -> str:
        return tr(
            "Each total was shared among the cells of its zone in proportion to their area, times "
            "any weights and covariate effects. This is the patched estimate of Liu et al. "
            "(2019)."
        )

    def estimate(
        self, run: Run, arguments: EngineArguments, executor: Executor | None, progress: Progress
    ) -> Result:
        from ...css_core import patched_estimation

        return patched_estimation(**arguments.by_name(), progress=progress)
