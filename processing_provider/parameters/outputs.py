"""What an estimator writes and returns."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
)

from ..environment import tr
from .form import Form, ParameterGroup


@dataclass(frozen=True)
class RasterOutputGroup(ParameterGroup):
    """The fine map."""

    key: str = "OUTPUT_RASTER"

    def declare(self, form: Form) -> None:
        form.add_raster_output(
            self.key,
            tr("Fine map"),
            tr("A GeoTIFF with one named band for each field, and NoData outside the area."),
            by_default=True,
        )


@dataclass(frozen=True)
class CellsOutputGroup(ParameterGroup):
    """The cells as polygons."""

    key: str = "OUTPUT_CELLS"

    def declare(self, form: Form) -> None:
        form.add_layer_output(
            self.key,
            tr("Cells as polygons"),
            tr(
                "One polygon for each cell, with the amounts in fields that end in _est. A grid "
                "keeps its attributes."
            ),
        )


@dataclass(frozen=True)
class ZonesOutputGroup(ParameterGroup):
    """The zones with their check."""

    key: str = "OUTPUT_ZONES"

    def declare(self, form: Form) -> None:
        form.add_layer_output(
            self.key,
            tr("Zones with their check"),
            tr(
                "Each zone or catchment, with what the map holds there (_est) and its difference "
                "from the total (_diff)."
            ),
        )


@dataclass(frozen=True)
class TargetsOutputGroup(ParameterGroup):
    """The targets with their totals."""

    key: str = "OUTPUT_TARGETS"

    def declare(self, form: Form) -> None:
        form.add_layer_output(
            self.key,
            tr("Targets with their totals"),
            tr(
                "The target polygons, with the estimate (_est) and the share of each that the map "
                "covers (covered). Targets that are given always get this layer."
            ),
        )


class IntervalOutputsGroup(ParameterGroup):
    """How sure the map is."""

    def declare(self, form: Form) -> None:
        form.add_raster_output(
            "OUTPUT_UNCERTAINTY",
            tr("Relative uncertainty"),
            tr("Half the width of each cell's 90% interval, over its estimate: 0.5 is ± 50%."),
        )
        form.add_raster_output(
            "OUTPUT_LOWER",
            tr("Lower end of the 90% interval"),
            tr("About nine cells in ten have their true value between the two ends."),
        )
        form.add_raster_output(
            "OUTPUT_UPPER",
            tr("Upper end of the 90% interval"),
            tr("About nine cells in ten have their true value between the two ends."),
        )


class ReportGroup(ParameterGroup):
    """The HTML report."""

    def declare(self, form: Form) -> None:
        parameter = QgsProcessingParameterFileDestination(
            "OUTPUT_REPORT", tr("Report"), "HTML (*.html)", None, True, True
        )
        form.add(
            parameter,
            tr("One HTML file that opens offline, with maps, figures, warnings and the method."),
        )


class FiguresGroup(ParameterGroup):
    """The figures that every estimator returns."""

    def declare(self, form: Form) -> None:
        form.add_output(
            QgsProcessingOutputNumber("MAX_ZONE_ERROR", tr("Largest relative miss of a total"))
        )
        form.add_output(
            QgsProcessingOutputNumber("UNPLACED_TOTAL", tr("Amount that found no cell"))
        )
        form.add_output(
            QgsProcessingOutputNumber("FILLED_TOTAL", tr("Amount put into zones with no total"))
        )
        form.add_output(QgsProcessingOutputString("EFFECTS", tr("Covariate effects, as JSON")))
