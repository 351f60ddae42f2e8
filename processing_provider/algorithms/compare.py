"""Compare Methods."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString

from ...css_core import InputError
from ...css_core.frontend import message
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.computing import SeedGroup
from ..parameters.form import POINTS, POLYGONS, TABLES, Form
from ..parameters.map import AreaGroup, CellSizeGroup
from ..parameters.outputs import ReportGroup
from ..parameters.totals import TotalsGroup
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm

if TYPE_CHECKING:
    from ...css_core.frontend import Floats


class CompareMethods(Algorithm):
    """The paper's experiment, on the user's data."""

    in_sight = ("AREA", "TRUTH", "INPUT", "FIELDS", "COVARIATES")

    def name(self) -> str:
        return "comparemethods"

    def displayName(self) -> str:
        return tr("Compare Methods")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Ranks the methods on your own data: against a true fine map if you have one, or "
                "else by merging neighbouring zones and splitting them again."
            ),
            tr(
                "Example: choose the example grid and its field “truth”. Stations are drawn where "
                "the activity is, their totals go to each method, and the report shows which "
                "comes closest. With only totals, choose the zones and their field instead."
            ),
        ]

    def declare(self, form: Form) -> None:
        form.add_layer(
            "AREA",
            tr("Grid or study area"),
            tr("With a true field, its features are the cells."),
            [POLYGONS],
        )
        form.add_field(
            "TRUTH",
            tr("Field with the true amounts"),
            tr("The true amount in each cell of the grid."),
            "AREA",
        )
        form.add_layer(
            "INPUT",
            tr("Stations or zones"),
            tr("With a true field, leave it empty to draw stations at random."),
            [POINTS, POLYGONS, TABLES],
        )
        form.add_field(
            "FIELDS",
            tr("Field with the totals"),
            tr("Needed only when there is no true field."),
        )
        form.add_field(
            "COVARIATES",
            tr("Covariates: fields of the area"),
            tr("Used by the automatic model, and by one run of the published model."),
            "AREA",
            many=True,
        )
        form.add_number(
            "STATIONS",
            tr("Number of stations"),
            tr("How many are drawn, in proportion to the true amounts."),
            200,
            whole=True,
            least=1,
        )
        form.add_number(
            "REPEATS",
            tr("Repeats"),
            tr("How many times stations are drawn, or zones are merged."),
            5,
            whole=True,
            least=1,
        )
        form.add_number(
            "SMOOTHING",
            tr("Smoothing λ"),
            tr("For the two spline methods. The report also shows other values."),
            1.0,
        )
        form.add_number(
            "CELL_SIZE",
            tr("Cell size, in units of the output CRS"),
            tr("Without a true field: the side of a new cell. Empty chooses one."),
        )
        SeedGroup().declare(form)
        form.add_layer_output(
            "OUTPUT",
            tr("Scores"),
            tr("A table with one row for each method, best first."),
            TABLES,
            by_default=True,
        )
        ReportGroup().declare(form)
        form.add_output(QgsProcessingOutputString("BEST", tr("Best method")))

    def check(self, run: Run) -> None:
        super().check(run)
        has_truth = run.raw("TRUTH") and run.raw("AREA")
        has_totals = run.raw("INPUT") and run.raw("FIELDS")
        if not has_truth and not has_totals:
            raise InputError(
                message(
                    "Choose a grid with its true field, or stations or zones with their totals."
                )
            )
        if run.source("INPUT") is not None:
            for group in (TotalsGroup(), AreaGroup(), CellSizeGroup()):
                group.check(run)

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ...css_core import compare_by_merging, compare_methods
        from ..reading.job_layers import read_job_layers
        from ..reading.truth import read_truth
        from ..writing.comparison import write_comparison

        options: dict[str, Any] = {
            "repeats": run.integer("REPEATS"),
            "seed": run.integer("SEED"),
            "smoothing": run.number("SMOOTHING"),
            "progress": run.step(0.15, 0.95),
        }
        truth: Floats | None
        if run.raw("TRUTH"):
            true_map = read_truth(run)
            cells, truth = true_map.cells, true_map.amounts
            found = compare_methods(
                cells,
                truth,
                true_map.zones,
                true_map.covariates,
                stations=run.integer("STATIONS"),
                **options,
            )
        else:
            job = read_job_layers(run, Capabilities())
            job.check_size(run)
            arguments = job.engine_arguments(run)
            cells, truth = arguments.zones.cells, None
            found = compare_by_merging(
                arguments.zones, arguments.totals[:, 0], arguments.covariates, **options
            )
        run.warn(*found.warnings)
        write_comparison(run, outputs, found, cells, truth)
        return {"BEST": found.scores[0].method}
