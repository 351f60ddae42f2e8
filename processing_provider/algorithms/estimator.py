"""The parameters that the estimators share, and their one way from layers to outputs."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterCrs,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
)

from ...css_core.progress import Progress
from ..environment import tr
from ..reading.checks import check_estimator
from ..run import Run
from ..writing.staging import Outputs
from .base import POINTS, POLYGONS, TABLES, Algorithm

if TYPE_CHECKING:
    from ...css_core.estimators.result import Result
    from ..reading.scene import Inputs, Scene


class Estimator(Algorithm):
    """A subclass adds its own parameters, and calls the engine in ``estimate``."""

    tiles = True
    """Whether a map too large for memory can be solved in tiles, with ``settings``."""

    def declare(self) -> None:
        """Add the method's own parameters."""

    def declare_outputs(self) -> None:
        """Add the method's own outputs."""

    def settings(self, run: Run) -> Any:
        """The engine's settings for this method."""
        return None

    def estimate(
        self, run: Run, inputs: Inputs, executor: Executor | None, progress: Progress
    ) -> Result:
        """Solve the map in one piece."""
        raise NotImplementedError

    def numbers(self, run: Run, scene: Scene, result: Any) -> dict[str, Any]:
        """Log what the method chose, and return its own number outputs."""
        return {}

    def method(self) -> str:
        """The report's paragraph on the method, with its source."""
        raise NotImplementedError

    def read(self, run: Run, outputs: Outputs) -> Scene:
        """Read the layers."""
        from ..reading.scene import read_scene

        return read_scene(run)

    def check(self, run: Run) -> None:
        super().check(run)
        check_estimator(run)

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ..writing.estimate import write_tiled, write_whole
        from ..writing.report import logged_effects, write_report

        with run.executor() as executor:
            scene = self.read(run, outputs)
            if scene.in_tiles(run, self.tiles):
                written = write_tiled(run, outputs, scene, self.settings(run), executor)
            else:
                inputs = scene.inputs(run)
                written = write_whole(
                    run,
                    outputs,
                    scene,
                    inputs,
                    self.estimate(run, inputs, executor, run.step(0.15, 0.75)),
                )
        result = written.result
        numbers = {
            "MAX_ZONE_ERROR": result.max_zone_error,
            "UNPLACED_TOTAL": float(result.unplaced.sum()),
            "FILLED_TOTAL": float(result.filled.sum()),
            **self.numbers(run, scene, result),
            "EFFECTS": logged_effects(run, scene, result),
        }
        if outputs.wanted("OUTPUT_REPORT"):
            write_report(run, outputs, scene, written, self.method())
        return numbers

    def zonal_statistics_note(self) -> str:
        """A paragraph of help that every estimator needs."""
        return tr(
            "Zonal Statistics counts whole pixels by their centre, so on polygon zones it will "
            "seem to contradict the totals. The output “Zones with their check” has the exact "
            "sums."
        )

    def initAlgorithm(self, config: Any = None) -> None:
        self._declare_first_run()
        self.declare()
        self._declare_inputs()
        self._declare_map()
        self._declare_outputs()

    def _declare_first_run(self) -> None:
        self.add_layer(
            "INPUT",
            tr("Stations or zones"),
            tr(
                "The layer with the totals: points, each serving the cells nearest to it, or "
                "polygons. A table with x and y columns is read as points."
            ),
            [POINTS, POLYGONS, TABLES],
            optional=False,
            advanced=False,
        )
        self.add_field(
            "FIELDS",
            tr("Fields with the totals"),
            tr("Each field gives one raster band. NULL means unknown, and 0 means nothing there."),
            many=True,
            optional=False,
            advanced=False,
        )
        self.add_layer(
            "AREA",
            tr("Study area or grid (needed for stations)"),
            tr(
                "Polygons: an outline, or a ready grid of squares or hexagons. Holes and gaps, "
                "such as rivers, are barriers."
            ),
            [POLYGONS],
            advanced=False,
        )
        self.add_number(
            "CELL_SIZE",
            tr("Cell size, in units of the output CRS"),
            tr(
                "The side of a new cell, usually in metres. Leave it empty for a round size that "
                "suits the zones, or to use a grid's own cells."
            ),
            advanced=False,
        )

    def _declare_inputs(self) -> None:
        self.add_field(
            "COVARIATES",
            tr("Covariates: fields of the area"),
            tr(
                "What may explain the density, such as residents or land use. Text fields are "
                "categories. Their effects are learnt from the totals."
            ),
            "AREA",
            many=True,
        )
        self.add(
            QgsProcessingParameterMultipleLayers(
                "COVARIATE_RASTERS",
                tr("Covariates: rasters"),
                QgsProcessing.SourceType.TypeRaster,
                optional=True,
            ),
            tr(
                "Rasters in any CRS and resolution. Each band is averaged onto the cells as one "
                "covariate."
            ),
        )
        self.add(
            QgsProcessingParameterRasterLayer("WEIGHTS", tr("Weights or mask"), optional=True),
            tr(
                "A raster that scales the density, such as built-up area. Nothing is placed where "
                "it is 0 or NoData."
            ),
        )
        self.add_choice(
            "QUANTITY",
            tr("The values are"),
            tr(
                "Totals add up over a zone. Rates and means, such as income, do not: each zone "
                "keeps its mean instead."
            ),
            [tr("Totals (counts, volumes)"), tr("Rates or means")],
        )
        self.add_field(
            "DENOMINATOR",
            tr("Denominator of the rates"),
            tr(
                "What each rate is a rate of, such as the labour force. Each zone's mean is "
                "weighted by it."
            ),
        )
        self.add_choice(
            "OVERLAPS",
            tr("How overlapping zones are read"),
            tr(
                "Detect adds the totals of zones that overlap by accident. For nested zones or "
                "two sets of boundaries, it takes each total to count all that lies inside its "
                "zone. For buffers and service areas, choose the reading yourself."
            ),
            [
                tr("Detect"),
                tr("Each total counts all that lies inside its zone"),
                tr("The totals are separate amounts, which add"),
            ],
        )
        self.add_field(
            "AZIMUTH",
            tr("Antenna bearing field"),
            tr("Degrees clockwise from north. Antennas on one mast get a sector each."),
        )
        self.add_number(
            "MAX_RANGE",
            tr("Greatest range of a station, in units of the output CRS"),
            tr("Cells beyond every station's range are NoData."),
        )
        self.add_field(
            "RANGE_FIELD",
            tr("Field with each station's range"),
            tr("A range for each station. Where it is NULL, the greatest range applies."),
        )
        self.add_field(
            "X_FIELD",
            tr("X field of a table"),
            tr(
                "For stations in a table with no geometry. Columns named x and y, or lon and lat, "
                "are found without it."
            ),
        )
        self.add_field(
            "Y_FIELD",
            tr("Y field of a table"),
            tr(
                "For stations in a table with no geometry. Columns named x and y, or lon and lat, "
                "are found without it."
            ),
        )

    def _declare_map(self) -> None:
        self.add_choice(
            "CELLS",
            tr("Cells"),
            tr(
                "Detect uses the features of the area if they form a grid and no cell size is "
                "given, and otherwise makes a new grid."
            ),
            [tr("Detect"), tr("The features of the area"), tr("A new square grid")],
        )
        self.add(
            QgsProcessingParameterCrs("CRS", tr("Output CRS"), optional=True),
            tr(
                "Empty means that of the area or the zones if it is projected, and otherwise a "
                "local equal-area CRS in metres."
            ),
        )
        self.add(
            QgsProcessingParameterRasterLayer(
                "REFERENCE", tr("Match the grid of this raster"), optional=True
            ),
            tr("The output raster takes its CRS, pixels and extent."),
        )
        self.add_choice(
            "UNITS",
            tr("Units of the raster"),
            tr(
                "A density is the amount over the true area of the whole pixel. Vector outputs "
                "always hold amounts."
            ),
            [tr("Amount per cell"), tr("Per km²"), tr("Per hectare")],
        )
        self.add_layer(
            "TARGETS",
            tr("Target polygons"),
            tr("Other polygons on which to total the map, such as postcodes. They may overlap."),
            [POLYGONS],
        )
        if self.tiles:
            self.add_number(
                "TILE_SIZE",
                tr("Tile size, in cells"),
                tr(
                    "Solves the map in tiles about this many cells wide. Leave it empty: tiling "
                    "starts by itself for a very large map."
                ),
                whole=True,
                least=16,
            )
        self.add_scheduler()

    def _declare_outputs(self) -> None:
        self.add_raster_output(
            "OUTPUT_RASTER",
            tr("Fine map"),
            tr("A GeoTIFF with one named band for each field, and NoData outside the area."),
            by_default=True,
        )
        self.add_layer_output(
            "OUTPUT_CELLS",
            tr("Cells as polygons"),
            tr(
                "One polygon for each cell, with the amounts in fields that end in _est. A grid "
                "keeps its attributes."
            ),
        )
        self.add_layer_output(
            "OUTPUT_ZONES",
            tr("Zones with their check"),
            tr(
                "Each zone or catchment, with what the map holds there (_est) and its difference "
                "from the total (_diff)."
            ),
        )
        self.add_layer_output(
            "OUTPUT_TARGETS",
            tr("Targets with their totals"),
            tr(
                "The target polygons, with the estimate (_est) and the share of each that the map "
                "covers (covered)."
            ),
        )
        self.declare_outputs()
        self.add_report()
        self.addOutput(
            QgsProcessingOutputNumber("MAX_ZONE_ERROR", tr("Largest relative miss of a total"))
        )
        self.addOutput(QgsProcessingOutputNumber("UNPLACED_TOTAL", tr("Amount that found no cell")))
        self.addOutput(
            QgsProcessingOutputNumber("FILLED_TOTAL", tr("Amount put into zones with no total"))
        )
        self.addOutput(QgsProcessingOutputString("EFFECTS", tr("Covariate effects, as JSON")))
