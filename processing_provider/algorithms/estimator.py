"""The estimators' one way from layers to outputs."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from ...css_core.frontend import Progress, message
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.ancillary import (
    ClassesOutputGroup,
    CovariateFieldsGroup,
    ancillary_groups,
)
from ..parameters.computing import SchedulerGroup, SeedGroup, TilesGroup
from ..parameters.form import Form, OwnParameters, ParameterGroup
from ..parameters.map import AreaGroup, CellSizeGroup, GridGroup, TargetsGroup
from ..parameters.outputs import (
    CellsOutputGroup,
    FiguresGroup,
    RasterOutputGroup,
    ReportGroup,
    TargetsOutputGroup,
    ZonesOutputGroup,
)
from ..parameters.quantities import RulesGroup, TimeGroup
from ..parameters.totals import (
    CoordinatesGroup,
    OverlapsGroup,
    QuantityGroup,
    StationsGroup,
    TotalsGroup,
)
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm

if TYPE_CHECKING:
    from ...css_core import Result
    from ...css_core.frontend import Floats, MethodSettings, TiledResult
    from ..reading.job_layers import EngineArguments, JobLayers

_MOST_LINES = 3


class Estimator(Algorithm):
    """A subclass adds its own parameters, and calls the engine in ``estimate``."""

    capabilities = Capabilities(tiles=True)
    in_sight: tuple[str, ...] = (
        *("INPUT", "FIELDS", "AREA"),
        *("WEIGHT_LAYER", "CLASS_RASTER", "COVARIATES"),
        *("CELL_SIZE", "TARGETS"),
    )

    def capabilities_in(self, run: Run) -> Capabilities:
        """What the method can do with the options of one run."""
        return self.capabilities

    def declare_solver(self, form: Form) -> None:
        """Add the settings of the method's solver, which come last."""

    def declare_outputs(self, form: Form) -> None:
        """Add the method's own outputs."""

    def settings(self, run: Run) -> MethodSettings:
        """The engine's settings for this method, in tiles."""
        return None

    def estimate(
        self, run: Run, arguments: EngineArguments, executor: Executor | None, progress: Progress
    ) -> Result:
        """Solve the map in one piece."""
        raise NotImplementedError

    def numbers(self, run: Run, job: JobLayers, result: Result | TiledResult) -> dict[str, Any]:
        """Log what the method chose, and return its own number outputs."""
        return {}

    def method(self) -> str:
        """The report's paragraph on the method, with its source."""
        raise NotImplementedError

    def read(self, run: Run, outputs: Outputs) -> JobLayers:
        """Read the layers."""
        from ..reading.job_layers import read_job_layers
        from ..streaming.long_table import read_long_job

        read = read_long_job if run.raw("TIME") else read_job_layers
        return read(run, self.capabilities_in(run))

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        import numpy as np

        from ..writing.estimate import write_whole
        from ..writing.log import effects_as_json, log_choices
        from ..writing.reports.estimate import write_report
        from ..writing.tiled import write_tiled

        with run.executor() as executor:
            job = self.read(run, outputs)
            if job.in_tiles(run):
                written = write_tiled(run, outputs, job, self.settings(run), executor)
            else:
                arguments = job.engine_arguments(run)
                whole = self.estimate(run, arguments, executor, run.step(0.2, 0.6))
                written = write_whole(run, outputs, job, arguments.zones, whole)
        result = written.result
        log_choices(run, job.bands, job.ancillary.names, result, self.capabilities_in(run))
        numbers = {
            "MAX_ZONE_ERROR": result.max_zone_error,
            "UNPLACED_TOTAL": float(np.sum(result.unplaced)),
            "FILLED_TOTAL": float(np.sum(result.filled)),
            **self.numbers(run, job, result),
            "EFFECTS": effects_as_json(job.bands, job.ancillary.names, result),
        }
        if outputs.wanted("OUTPUT_REPORT"):
            write_report(run, outputs, job, written, self.method())
        return numbers

    def zonal_statistics_note(self) -> str:
        """A paragraph of help that every estimator needs."""
        return tr(
            "Zonal Statistics counts whole pixels by their centre, so on polygon zones it will "
            "seem to contradict the totals. The output “Zones with their check” has the exact "
            "sums."
        )

    def parameter_groups(self) -> list[ParameterGroup]:
        tiles = [TilesGroup()] if self.capabilities.tiles else []
        return [
            # The data
            TotalsGroup(),
            AreaGroup(),
            QuantityGroup(),
            RulesGroup(),
            TimeGroup(),
            OverlapsGroup(),
            StationsGroup(),
            CoordinatesGroup(),
            # What is known about where it lies
            *ancillary_groups(),
            CovariateFieldsGroup(),
            # The map
            CellSizeGroup(),
            GridGroup(),
            TargetsGroup(),
            # The method, and how it is computed
            OwnParameters(self.declare),
            SeedGroup(),
            *tiles,
            SchedulerGroup(),
            OwnParameters(self.declare_solver),
            RasterOutputGroup(),
            TargetsOutputGroup(),
            ZonesOutputGroup(),
            CellsOutputGroup(),
            ClassesOutputGroup(),
            OwnParameters(self.declare_outputs),
            ReportGroup(),
            FiguresGroup(),
        ]


def note_figures(run: Run, what: str, fields: list[str], figures: list[float]) -> None:
    """Log a figure that was chosen for each field, or its range if the fields are many."""
    if len(figures) > _MOST_LINES:
        text = message(
            "{what}: from {low:g} to {high:g}, by field.",
            what=what,
            low=min(figures),
            high=max(figures),
        )
        run.note(text)
        return
    for field, figure in zip(fields, figures):
        run.note(message("{what} for {field}: {figure:g}", what=what, field=field, figure=figure))


def per_field(figure: float | Floats | None) -> list[float]:
    """A result's figure, such as its λ, as one number for each field."""
    if figure is None:
        return []
    return [figure] if isinstance(figure, (int, float)) else figure.tolist()
