"""Create Example Data."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing

from ..environment import tr
from ..parameters.computing import SeedGroup
from ..parameters.form import POINTS, Form
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm


class CreateExample(Algorithm):
    """Makes data on which to try the other algorithms."""

    def name(self) -> str:
        return "createexample"

    def displayName(self) -> str:
        return tr("Create Example Data")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Makes a synthetic city with a coast, a river and an island, so that you can try "
                "the tools with no download."
            ),
            tr(
                "Example: run it, then give its stations, their field “traffic” and its grid to "
                "Constrained Spatial Smoothing. Compare the result with the true map."
            ),
        ]

    def declare(self, form: Form) -> None:
        form.add_number(
            "STATIONS",
            tr("Number of stations"),
            tr("How many are drawn, in proportion to the true amounts."),
            150,
            whole=True,
            least=1,
        )
        form.add_number(
            "DISTRICTS",
            tr("Number of districts"),
            tr("Districts have the same traffic as the stations, and their residents."),
            30,
            whole=True,
            least=1,
        )
        SeedGroup().declare(form)
        form.add_layer_output(
            "OUTPUT_STATIONS",
            tr("Example stations"),
            tr("Points with the traffic of a day, and of each hour."),
            POINTS,
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_DISTRICTS",
            tr("Example districts"),
            tr("Polygons with their traffic and residents."),
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_AREA",
            tr("Example outline"),
            tr("The land: two river banks and an island."),
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_GRID",
            tr("Example grid"),
            tr("Cells of 100 m, with covariates and the true traffic."),
            by_default=True,
        )
        form.add_raster_output(
            "OUTPUT_TRUTH",
            tr("Example true map"),
            tr("The traffic in each cell, which the estimators try to recover."),
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_BUILDINGS",
            tr("Example buildings"),
            tr("Footprints with their kind and their floors. Some are not mapped."),
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_ROADS",
            tr("Example roads"),
            tr("Streets and avenues."),
            QgsProcessing.SourceType.TypeVectorLine,
            by_default=True,
        )
        form.add_raster_output(
            "OUTPUT_LAND_COVER",
            tr("Example land cover"),
            tr("Six classes on pixels of 25 m, with mistakes."),
            by_default=True,
        )

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ...css_core import example_city
        from ..writing.example import write_city

        write_city(
            run,
            outputs,
            example_city(run.integer("SEED"), run.integer("STATIONS"), run.integer("DISTRICTS")),
        )
        return {}
