"""Activity Patterns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingOutputNumber, QgsProcessingParameterRasterLayer

from ...css_core import InputError
from ...css_core.frontend import listing, message
from ..environment import tr
from ..parameters.checks import check_no_lines
from ..parameters.computing import SchedulerGroup, SeedGroup
from ..parameters.form import POINTS, POLYGONS, TABLES, Form
from ..parameters.outputs import ReportGroup
from ..parameters.totals import CoordinatesGroup
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm

if TYPE_CHECKING:
    from ...css_core.frontend import Patterns, SmoothedSeries
    from ..reading.series import SiteSeries


class ActivityPatterns(Algorithm):
    """Bagging Voronoi Treelet Analysis."""

    in_sight = ("INPUT_RASTER", "INPUT", "FIELDS", "COMPONENTS", "RELATIVE")

    def name(self) -> str:
        return "activitypatterns"

    def displayName(self) -> str:
        return tr("Activity Patterns (Bagging Voronoi Treelets)")

    def tags(self) -> list[str]:
        return tr("time series,treelets,components,land use,rhythm").split(",")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Finds the few time profiles that make up a series of maps, and maps how strong "
                "each one is: where the offices, the homes and the rush hours are."
            ),
            tr(
                "Example: smooth the example stations' fields h00 to h23, and choose that raster "
                "here. The first pattern shows the offices, busy in working hours, and the second "
                "the homes."
            ),
        ]

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterRasterLayer(
                "INPUT_RASTER", tr("Raster with one band for each time"), optional=True
            ),
            tr("Such as the estimators write. Give this or a layer, not both."),
        )
        form.add_layer(
            "INPUT",
            tr("Or: layer of sites"),
            tr("Points, cells or a table with x and y columns, with one field for each time."),
            [POINTS, POLYGONS, TABLES],
        )
        form.add_field(
            "FIELDS",
            tr("Fields, in time order"),
            tr("The time series of each site."),
            many=True,
        )
        form.add_number(
            "COMPONENTS",
            tr("Number of patterns"),
            tr("The patterns with the greatest variance are kept."),
            4,
            whole=True,
            least=1,
        )
        form.add_flag(
            "RELATIVE",
            tr("Scale each site by its own mean"),
            tr(
                "The patterns are then rhythms, such as day against night. Otherwise the first is "
                "often just how busy each site is."
            ),
        )
        form.add_number(
            "NUCLEI",
            tr("Number of nuclei"),
            tr(
                "Fewer give smoother maps. Empty chooses the number with the least total average "
                "variance."
            ),
            whole=True,
            least=2,
        )
        form.add_number(
            "REPLICATES",
            tr("Replicates"),
            tr("How many random Voronoi maps are averaged."),
            50,
            whole=True,
            least=1,
        )
        form.add_choice(
            "METHOD",
            tr("Method"),
            tr("Plain treelets ignore position, and serve as a baseline."),
            [tr("Bagging Voronoi treelets"), tr("Plain treelets")],
        )
        form.add_flag(
            "SMOOTH",
            tr("Smooth each series in time first"),
            tr(
                "Fits a periodic Fourier basis, leaving out missing and negative readings. Names "
                "that are dates give uneven times."
            ),
        )
        form.add_number(
            "HARMONICS",
            tr("Number of harmonics"),
            tr("For smoothing in time. Empty chooses it from the mean power spectrum."),
            whole=True,
            least=1,
        )
        form.add_number(
            "PERIOD",
            tr("Period"),
            tr(
                "For smoothing in time: in hours if the names are dates, and otherwise in steps. "
                "Empty means the whole series."
            ),
        )
        CoordinatesGroup().declare(form)
        SeedGroup().declare(form)
        SchedulerGroup().declare(form)
        form.add_layer_output(
            "OUTPUT",
            tr("Sites with scores"),
            tr("Each site with score_1, score_2 and so on. A score of 0 is the average site."),
            QgsProcessing.SourceType.TypeVectorAnyGeometry,
            by_default=True,
        )
        form.add_layer_output(
            "OUTPUT_BASIS",
            tr("Time profiles"),
            tr("A table with one row for each time, and basis_1, basis_2 and so on."),
            TABLES,
            by_default=True,
        )
        form.add_raster_output("OUTPUT_RASTER", tr("Score maps"), tr("One band for each pattern."))
        ReportGroup().declare(form)
        form.add_output(QgsProcessingOutputNumber("NUCLEI", tr("Number of nuclei")))

    def check(self, run: Run) -> None:
        super().check(run)
        check_no_lines(run, "INPUT")
        CoordinatesGroup().check(run)
        has_raster = bool(run.raw("INPUT_RASTER"))
        has_layer = run.raw("INPUT") is not None
        if has_raster == has_layer or (has_layer and not run.raw("FIELDS")):
            raise InputError(
                message(
                    "Choose either a raster with one band for each time, or a layer and its fields."
                )
            )

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ...css_core import activity_patterns
        from ..reading.series import read_series
        from ..writing.patterns import write_patterns

        with run.executor() as executor:
            series = read_series(run)
            smoothed = _smoothed(run, series)
            values = series.values if smoothed is None else smoothed.values
            found = activity_patterns(
                series.xy,
                values,
                run.integer("COMPONENTS"),
                run.integer("NUCLEI") or None,
                run.integer("REPLICATES"),
                run.integer("SEED"),
                relative=run.flag("RELATIVE"),
                bagging=run.integer("METHOD") == 0,
                executor=executor,
                progress=run.step(0.15, 0.9),
            )
        _log(run, found)
        write_patterns(run, outputs, series, found, smoothed)
        return {"NUCLEI": found.nuclei or len(series.xy)}


def _smoothed(run: Run, series: SiteSeries) -> SmoothedSeries | None:
    """The series smoothed in time, if that was asked for."""
    from ...css_core import fourier_smoothing

    if not run.flag("SMOOTH") and not run.raw("HARMONICS"):
        return None
    smoothed = fourier_smoothing(
        series.values,
        series.hours,
        period=run.number("PERIOD"),
        harmonics=run.integer("HARMONICS") or None,
        progress=run.step(0.05, 0.15),
    )
    run.note(
        message(
            "Each series was smoothed with {count} harmonic(s).",
            count=smoothed.harmonics,
        )
    )
    return smoothed


def _log(run: Run, found: Patterns) -> None:
    run.warn(*found.warnings)
    if found.nuclei_tried:
        run.note(
            message("{count} nuclei gave the least total average variance.", count=found.nuclei)
        )
    shares = listing([f"{share:.1%}" for share in found.shares])
    run.note(message("The share of the variance in each pattern: {shares}.", shares=shares))
