"""What is known about where the totals lie within their zones."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
)

from ...css_core import InputError
from ...css_core.frontend import message
from ..environment import tr
from ..run import Run
from .checks import needs
from .class_weights import ClassWeights
from .form import FEATURES, TABLES, Form, ParameterGroup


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


class WeightsGroup(ParameterGroup):
    """What is taken at its word."""

    def declare(self, form: Form) -> None:
        form.add_layer(
            "WEIGHT_LAYER",
            tr("Weights: buildings, addresses or roads"),
            tr(
                "Points, lines or polygons, taken at their word: each total is shared by their "
                "count, length or area, and nothing is placed elsewhere. They multiply any raster "
                "of weights."
            ),
            [FEATURES],
        )
        form.add_field(
            "WEIGHT_FIELD",
            tr("Field with each feature's weight"),
            tr("Such as floor area or residents. Each value is shared over its feature."),
            "WEIGHT_LAYER",
        )
        form.add(
            QgsProcessingParameterRasterLayer("WEIGHTS", tr("Weights or mask"), optional=True),
            tr(
                "A raster that scales the density, such as built-up area. Nothing is placed where "
                "it is 0 or NoData."
            ),
        )


class CovariateLayersGroup(ParameterGroup):
    """Covariates from features and rasters."""

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterMultipleLayers(
                "COVARIATE_LAYERS", tr("Covariates: vector layers"), FEATURES, optional=True
            ),
            tr(
                "Each layer's count, length or area is one covariate, whose effect is learnt from "
                "the totals."
            ),
        )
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


class ClassesGroup(ParameterGroup):
    """Land cover, land use, and kinds of road or building."""

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterRasterLayer(
                "CLASS_RASTER", tr("Land cover: raster of classes"), optional=True
            ),
            tr(
                "Class codes, in any CRS and resolution. Each class's density is learnt from the "
                "totals."
            ),
        )
        form.add_layer(
            "CLASS_LAYER",
            tr("Classes: vector layer"),
            tr("Land use, roads or buildings, with a field that gives each feature's class."),
            [FEATURES],
        )
        form.add_field(
            "CLASS_FIELD",
            tr("Field with each feature's class"),
            tr("Codes or names."),
            "CLASS_LAYER",
        )
        headers = [tr("From class"), tr("To class"), tr("Weight")]
        form.add(
            QgsProcessingParameterMatrix(
                "CLASS_WEIGHTS", tr("Known weights of classes"), 1, False, headers, optional=True
            ),
            tr(
                "Each row gives a range of codes, or a name, and its weight. 0 excludes those "
                "classes, and other weights fix the ratios among those listed. The rest are learnt."
            ),
        )

    def check(self, run: Run) -> None:
        if run.raw("CLASS_LAYER") is not None and not run.raw("CLASS_FIELD"):
            raise InputError(needs(run, "CLASS_LAYER", "CLASS_FIELD"))
        has_classes = any(run.raw(key) is not None for key in ("CLASS_RASTER", "CLASS_LAYER"))
        if ClassWeights(run) and not has_classes:
            raise _needs_classes(run, "CLASS_WEIGHTS")
        if not has_classes and run.raw("OUTPUT_CLASSES") is not None:
            raise _needs_classes(run, "OUTPUT_CLASSES")


class ClassesOutputGroup(ParameterGroup):
    """The table of classes."""

    def declare(self, form: Form) -> None:
        form.add_layer_output(
            "OUTPUT_CLASSES",
            tr("Classes with their density"),
            tr("A table of each class with its name, its extent, its amount and its density."),
            TABLES,
        )


def ancillary_groups() -> list[ParameterGroup]:
    """The layers that the estimators and the task tools all take."""
    return [WeightsGroup(), ClassesGroup(), CovariateLayersGroup()]


def _needs_classes(run: Run, key: str) -> InputError:
    return InputError(
        message("“{name}” needs a raster or a layer of classes.", name=run.label(key))
    )
