"""What is known about where the totals lie within their zones."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
)

from ..environment import tr
from .form import Form, ParameterGroup


class CovariateFieldsGroup(ParameterGroup):
    """Covariates from the fields of the study area."""

    def declare(self, form: Form) -> None:
        form.add_field(
            "COVARIATES",
            tr("Covariates: fields of the area"),
            tr(
                "What may explain the density, such as residents or land use. Text fields are "
                "categories. Their effects are learnt from the totals."
            ),
            "AREA",
            many=True,
        )


class AncillaryRastersGroup(ParameterGroup):
    """Covariates and weights from rasters."""

    def declare(self, form: Form) -> None:
        form.add(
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
        form.add(
            QgsProcessingParameterRasterLayer("WEIGHTS", tr("Weights or mask"), optional=True),
            tr(
                "A raster that scales the density, such as built-up area. Nothing is placed where "
                "it is 0 or NoData."
            ),
        )
