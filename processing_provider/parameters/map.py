"""Where the map lies, and what its cells and pixels are."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterCrs,
    QgsProcessingParameterRasterLayer,
    QgsProcessingUtils,
    QgsWkbTypes,
)

from ...css_core import InputError
from ...css_core.frontend import message
from ..environment import tr
from ..run import Run
from .checks import check_needs, geometry_type, needs, needs_area
from .form import POLYGONS, Form, ParameterGroup


@dataclass(frozen=True)
class AreaGroup(ParameterGroup):
    """The study area, which may be ``needed`` for stations in ``layer``."""

    layer: str = "INPUT"
    needed: bool = True

    def declare(self, form: Form) -> None:
        form.add_layer(
            "AREA",
            tr("Study area or grid (needed for stations)") if self.needed else tr("Study area"),
            tr(
                "Polygons: an outline, or a ready grid of squares or hexagons. Holes and gaps, "
                "such as rivers, are barriers."
            ),
            [POLYGONS],
        )

    def check(self, run: Run) -> None:
        are_stations = geometry_type(run, self.layer) == QgsWkbTypes.GeometryType.PointGeometry
        if self.needed and are_stations and run.raw("AREA") is None:
            raise needs_area()


def unit_labels() -> list[str]:
    """The options of UNITS."""
    return [
        tr("Amount per cell"),
        tr("Per km²"),
        tr("Per hectare"),
        tr("Per km² of land"),
        tr("Per hectare of land"),
    ]


class CellSizeGroup(ParameterGroup):
    """The side of a new cell."""

    def declare(self, form: Form) -> None:
        form.add_number(
            "CELL_SIZE",
            tr("Cell size, in units of the output CRS"),
            tr(
                "The side of a new cell, usually in metres. Leave it empty for a round size that "
                "suits the zones, or to use a grid's own cells."
            ),
        )

    def check(self, run: Run) -> None:
        size = run.number("CELL_SIZE")
        if size is not None and not 0 < size < float("inf"):
            raise InputError(
                message("The cell size must be above 0. Leave it empty to have one chosen.")
            )


class CrsGroup(ParameterGroup):
    """The output's CRS, or all of its grid."""

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterCrs("CRS", tr("Output CRS"), optional=True),
            tr(
                "Empty means that of the area or the zones if it is projected, and otherwise a "
                "local equal-area CRS in metres."
            ),
        )
        form.add(
            QgsProcessingParameterRasterLayer(
                "REFERENCE", tr("Match the grid of this raster"), optional=True
            ),
            tr("The output raster takes its CRS, pixels and extent."),
        )


class GridGroup(ParameterGroup):
    """The cells, and the output raster's CRS, pixels and units."""

    def declare(self, form: Form) -> None:
        form.add_choice(
            "CELLS",
            tr("Cells"),
            tr(
                "Detect uses the features of the area if they form a grid and no cell size is "
                "given, and otherwise makes a new grid."
            ),
            [tr("Detect"), tr("The features of the area"), tr("A new square grid")],
        )
        CrsGroup().declare(form)
        form.add_choice(
            "UNITS",
            tr("Units of the raster"),
            tr(
                "A density is the amount over the true area of the whole pixel, or over only its "
                "land, so that the map does not fade along coasts. Vector outputs always hold "
                "amounts."
            ),
            unit_labels(),
        )

    def check(self, run: Run) -> None:
        if run.integer("CELLS") == 1 and run.raw("AREA") is None:
            raise InputError(needs(run, "CELLS", "AREA"))


@dataclass(frozen=True)
class TargetsGroup(ParameterGroup):
    """Other polygons on which to total the map, for the layer ``output``."""

    layer: str = "TARGETS"
    output: str = "OUTPUT_TARGETS"

    def declare(self, form: Form) -> None:
        form.add_layer(
            self.layer,
            tr("Target polygons"),
            tr(
                "Other polygons on which to total the map, such as postcodes. They may overlap. "
                "Unless you name a file for the result, it is a temporary layer."
            ),
            [POLYGONS],
        )

    def check(self, run: Run) -> None:
        check_needs(run, self.output, self.layer)

    def complete(self, run: Run) -> None:
        """Targets always get their layer, which loads if any other output does."""
        if run.raw(self.layer) is None or run.raw(self.output) is not None:
            return
        projects = (getattr(own, "destinationProject", None) for own in run.parameters.values())
        project = next((own for own in projects if own is not None), None)
        path = QgsProcessingUtils.generateTempFilename("targets.gpkg")
        given = QgsProcessingOutputLayerDefinition(path, project)
        run.parameters = {**run.parameters, self.output: given}
        if project is None:
            run.warn(
                message(
                    "The targets with their totals go to a temporary file, which QGIS deletes as "
                    "it exits. To keep them, give {key} a file.",
                    key=self.output,
                )
            )
