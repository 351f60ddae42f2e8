"""Downscale a Raster."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterRasterLayer,
)

from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.ancillary import ancillary_groups
from ..parameters.computing import SchedulerGroup, TilesGroup
from ..parameters.form import Form, OwnParameters, ParameterGroup
from ..parameters.quantities import MaximumGroup
from ..parameters.totals import KindGroup
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm


class DownscaleRaster(Algorithm):
    """From coarse pixels to fine ones."""

    in_sight = (
        *("INPUT_RASTER", "FACTOR", "QUANTITY"),
        *("WEIGHT_LAYER", "CLASS_RASTER", "COVARIATE_RASTERS"),
    )

    def name(self) -> str:
        return "downscaleraster"

    def displayName(self) -> str:
        return tr("Downscale a Raster")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Turns a coarse raster of totals or means, such as gridded population, emissions "
                "or rainfall, into a finer one. Every coarse pixel keeps its value exactly."
            ),
            tr(
                "Example: with a factor of 10, people per 1 km pixel become people per 100 m "
                "pixel. Add buildings or land cover to put them where they live. For a density or "
                "for rainfall, say that the values are means."
            ),
        ]

    def parameter_groups(self) -> list[ParameterGroup]:
        return [
            OwnParameters(self.declare),
            KindGroup(),
            MaximumGroup(),
            *ancillary_groups(),
            TilesGroup(),
            SchedulerGroup(),
            OwnParameters(self.declare_outputs),
        ]

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterRasterLayer("INPUT_RASTER", tr("Coarse raster")),
            tr("In any CRS, degrees included. Each band is downscaled, and NoData stays NoData."),
        )
        form.add_number(
            "FACTOR",
            tr("Fine pixels across each coarse one"),
            tr("4 turns each pixel into 4 × 4."),
            4,
            whole=True,
            least=1,
        )

    def declare_outputs(self, form: Form) -> None:
        """The raster, and what went into it."""
        form.add_raster_output(
            "OUTPUT_RASTER",
            tr("Fine raster"),
            tr("A GeoTIFF with the CRS, the extent and the bands of the coarse one."),
            by_default=True,
            optional=False,
        )
        form.add_output(
            QgsProcessingOutputNumber("MAX_ZONE_ERROR", tr("Largest relative miss of a total"))
        )
        form.add_output(QgsProcessingOutputString("EFFECTS", tr("Covariate effects, as JSON")))

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        from ..reading.coarse_raster import read_coarse_raster
        from ..writing.downscaled import write_downscaled
        from ..writing.log import effects_as_json, log_choices

        with run.executor() as executor:
            raster = read_coarse_raster(run)
            result = write_downscaled(run, outputs, raster, executor)
        log_choices(run, raster.bands, raster.ancillary.names, result, Capabilities())
        return {
            "MAX_ZONE_ERROR": result.max_zone_error,
            "EFFECTS": effects_as_json(raster.bands, raster.ancillary.names, result),
        }
