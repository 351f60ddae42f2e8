"""Compare Methods."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString

from ...css_core.errors import InputError
from ...css_core.messages import message
from ..environment import tr
from ..reading.checks import check_estimator
from ..run import Run
from ..writing.staging import Outputs
from .base import POINTS, POLYGONS, TABLES, Algorithm


class CompareMethods(Algorithm):
    """The paper's experiment, on the user's data."""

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

    def initAlgorithm(self, config: Any = None) -> None:
        self.add_layer(
            "AREA",
            tr("Grid or study area"),
            tr("With a true field, its features are the cells."),
            [POLYGONS],
            advanced=False,
        )
        self.add_field(
            "TRUTH",
            tr("Field with the true amounts"),
            tr("The true amount in each cell of the grid."),
            "AREA",
            advanced=False,
        )
        self.add_layer(
            "INPUT",
            tr("Stations or zones"),
            tr("With a true field, leave it empty to draw stations at random."),
            [POINTS, POLYGONS, TABLES],
            advanced=False,
        )
        self.add_field(
            "FIELDS",
            tr("Field with the totals"),
            tr("Needed only when there is no true field."),
            advanced=False,
        )
        self.add_field(
            "COVARIATES",
            tr("Covariates: fields of the area"),
            tr("Used by the automatic model, and by one run of the published model."),
            "AREA",
            many=True,
            advanced=False,
        )
        self.add_number(
            "STATIONS",
            tr("Number of stations"),
            tr("How many are drawn, in proportion to the true amounts."),
            200,
            whole=True,
            least=1,
        )
        self.add_number(
            "REPEATS",
            tr("Repeats"),
            tr("How many times stations are drawn, or zones are merged."),
            5,
            whole=True,
            least=1,
        )
        self.add_number(
            "SMOOTHING",
            tr("Smoothing λ"),
            tr("For the two spline methods. The report also shows other values."),
            1.0,
        )
        self.add_number(
            "CELL_SIZE",
            tr("Cell size, in units of the output CRS"),
            tr("Without a true field: the side of a new cell. Empty chooses one."),
        )
        self.add_seed()
        self.add_layer_output(
            "OUTPUT",
            tr("Scores"),
            tr("A table with one row for each method, best first."),
            TABLES,
            by_default=True,
        )
        self.add_report()
        self.addOutput(QgsProcessingOutputString("BEST", tr("Best method")))

    def check(self, run: Run) -> None:
        super().check(run)
        if not (run.raw("TRUTH") and run.raw("AREA")) and not (
            run.raw("INPUT") and run.raw("FIELDS")
        ):
            raise InputError(
                message(
                    "Choose a grid with its true field, or stations or zones with their totals."
                )
            )
        check_estimator(run)

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ...css_core.compare import compare_by_merging, compare_methods
        from ..reading.scene import read_scene, read_truth
        from ..writing.comparison import write_comparison

        options: dict[str, Any] = {
            "repeats": run.integer("REPEATS"),
            "seed": run.integer("SEED"),
            "smoothing": run.number("SMOOTHING"),
            "progress": run.step(0.15, 0.95),
        }
        if run.raw("TRUTH"):
            cells, truth, zones, covariates = read_truth(run)
            found = compare_methods(
                cells, truth, zones, covariates, stations=run.integer("STATIONS"), **options
            )
        else:
            scene = read_scene(run)
            scene.in_tiles(run, allowed=False)
            inputs = scene.inputs(run)
            cells, truth = inputs.zones.cells, None
            found = compare_by_merging(
                inputs.zones, inputs.totals[:, 0], inputs.covariates, **options
            )
        run.warn(*found.warnings)
        write_comparison(run, outputs, found, cells, truth)
        return {"BEST": found.scores[0].method}
