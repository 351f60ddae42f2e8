"""Map a Rate."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...css_core import InputError
from ...css_core.frontend import message
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.ancillary import ancillary_groups
from ..parameters.checks import check_no_lines
from ..parameters.computing import SeedGroup
from ..parameters.form import POINTS, POLYGONS, TABLES, Form, OwnParameters, ParameterGroup
from ..parameters.map import AreaGroup, CellSizeGroup, CrsGroup
from ..parameters.outputs import IntervalOutputsGroup, RasterOutputGroup, ReportGroup
from ..parameters.totals import CoordinatesGroup, OverlapsGroup
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm


class MapARate(Algorithm):
    """From cases and population."""

    in_sight = ("INPUT", "CASES", "POPULATION", "PER", "SHRINK")

    def name(self) -> str:
        return "ratemap"

    def displayName(self) -> str:
        return tr("Map a Rate")

    def tags(self) -> list[str]:
        return tr("rate,incidence,mortality,prevalence,empirical Bayes,disease mapping").split(",")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Maps cases over population, such as deaths per 1,000 births. A rate from small "
                "numbers is mostly chance, so it is shrunk towards its neighbours' rates, and "
                "each zone gets a 90% interval."
            ),
            tr(
                "Example: a county with no deaths in 400 births is not safer than its neighbours. "
                "It gets about their rate, with a wide interval. A city keeps nearly its own."
            ),
        ]

    def parameter_groups(self) -> list[ParameterGroup]:
        return [
            OwnParameters(self.declare),
            AreaGroup(),
            OverlapsGroup(),
            CoordinatesGroup(),
            *ancillary_groups(),
            CellSizeGroup(),
            CrsGroup(),
            SeedGroup(),
            RasterOutputGroup(),
            OwnParameters(self.declare_outputs),
            IntervalOutputsGroup(),
            ReportGroup(),
        ]

    def declare(self, form: Form) -> None:
        form.add_layer(
            "INPUT",
            tr("Zones"),
            tr("Polygons, or points with a study area."),
            [POINTS, POLYGONS, TABLES],
            optional=False,
        )
        form.add_field(
            "CASES",
            tr("Field with the cases"),
            tr("What is counted, such as deaths. NULL means unknown."),
            optional=False,
        )
        form.add_field(
            "POPULATION",
            tr("Field with the population"),
            tr("What the cases are out of, such as births, residents or person-years."),
            optional=False,
        )
        form.add_number(
            "PER", tr("Rate per"), tr("1,000 gives cases per 1,000, and 100 a percentage."), 1000
        )
        form.add_flag(
            "SHRINK",
            tr("Shrink small numbers towards their neighbours"),
            tr("Without it, each zone keeps its own rate."),
            True,
        )

    def declare_outputs(self, form: Form) -> None:
        """The zones, and the rate of them all."""
        form.add_layer_output(
            "OUTPUT_ZONES",
            tr("Zones with their rates"),
            tr(
                "Each zone with its rate (rate_est), the ends of its 90% interval (rate_low, "
                "rate_high), and its own cases over its population (rate_raw)."
            ),
            by_default=True,
        )
        form.add_output(QgsProcessingOutputNumber("OVERALL_RATE", tr("Rate of all zones together")))

    def check(self, run: Run) -> None:
        super().check(run)
        check_no_lines(run, "INPUT")
        if not 0 < (run.number("PER") or 0) < float("inf"):
            raise InputError(message("“{name}” must be above 0.", name=run.label("PER")))
        if run.raw("CASES") and run.text("CASES") == run.text("POPULATION"):
            raise InputError(message("The cases and the population must be different fields."))

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ...css_core.frontend import rate_map
        from ..reading.job_layers import read_job_layers
        from ..writing.estimate_rasters import INTERVAL_LEVEL
        from ..writing.rates import write_rates

        fields = [run.text("CASES"), run.text("POPULATION")]
        shrinks = run.flag("SHRINK")
        job = read_job_layers(run, Capabilities(intervals=True, shrinks=shrinks), fields)
        job.check_size(run)
        arguments = job.engine_arguments(run)
        found = rate_map(
            arguments.zones,
            job.totals[:, 0],
            job.totals[:, 1],
            arguments.covariates,
            per=run.number("PER") or 1.0,
            shrink=shrinks,
            level=INTERVAL_LEVEL,
            weights=arguments.weights,
            progress=run.step(0.2, 0.6),
        )
        write_rates(run, outputs, job, arguments.zones, found)
        return {"OVERALL_RATE": found.overall}
