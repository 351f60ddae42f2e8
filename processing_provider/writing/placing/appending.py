"""Fit our features to a layer that they are appended to."""

from __future__ import annotations

from collections.abc import Iterator

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureStore,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsProperty,
    QgsRemappingProxyFeatureSink,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

from ....css_core import InputError
from ....css_core.frontend import message
from ...lasting import on_lasting_thread
from ...run import Run
from .content import VectorContent
from .destinations import Destination

_LEEWAY = 1e-3
"""The fields that are appended to may have few decimals."""


def without_constraints(given: QgsField) -> QgsField:
    """A field that may be NULL or repeat, whatever its own layer demands."""
    field = QgsField(given)
    field.setConstraints(QgsFieldConstraints())
    return field


def target_of(run: Run, key: str, destination: Destination) -> QgsRemappingSinkDefinition:
    """The user's remapping, with the fields, CRS and geometry type that the layer has now."""

    def describe() -> QgsRemappingSinkDefinition | None:
        layer = QgsVectorLayer(destination.uri, "", destination.provider or "ogr")
        if not layer.isValid():
            return None
        remapping = QgsRemappingSinkDefinition(destination.remapping)
        # A GeoPackage numbers new rows itself, and so does a database unless its key is mapped.
        keys = [] if destination.provider else layer.primaryKeyAttributes()
        fields = QgsFields()
        for index, field in enumerate(layer.fields()):
            if field.name() in remapping.fieldMap() and index not in keys:
                fields.append(without_constraints(field))
        remapping.setDestinationFields(fields)
        remapping.setDestinationCrs(QgsCoordinateReferenceSystem(layer.crs()))
        remapping.setDestinationWkbType(layer.wkbType())
        return remapping

    found = on_lasting_thread(describe)
    if found is None:
        raise InputError(
            message("The layer that “{name}” is appended to cannot be opened.", name=run.label(key))
        )
    return found


def remapped(run: Run, target: QgsRemappingSinkDefinition, content: VectorContent) -> VectorContent:
    """The content with the fields, CRS and geometry type of the layer that will take it."""
    target.setSourceCrs(content.crs)
    fields = QgsFields(target.destinationFields())
    expressions = QgsExpressionContext(run.context.expressionContext())
    expressions.setFields(content.fields)

    def features() -> Iterator[QgsFeature]:
        unused = QgsFeatureStore()
        mapper = QgsRemappingProxyFeatureSink(target, unused)
        mapper.setExpressionContext(expressions)
        mapper.setTransformContext(run.context.transformContext())
        for feature in content.features:
            mapped = mapper.remapFeature(feature)
            if not mapped or (feature.hasGeometry() and _lost_shape(target, mapped[0])):
                raise _unfit()
            yield from mapped

    taken = {name: _field_taken(target.fieldMap()[name]) for name in fields.names()}
    columns = {name: content.columns[own] for name, own in taken.items() if own in content.columns}
    crs = QgsCoordinateReferenceSystem(target.destinationCrs())
    return VectorContent(
        fields=fields,
        kind=target.destinationWkbType(),
        crs=crs,
        features=features(),
        columns=columns,
        leeway=_LEEWAY,
    )


def _lost_shape(target: QgsRemappingSinkDefinition, feature: QgsFeature) -> bool:
    return target.destinationCrs().isValid() and not feature.hasGeometry()


def _unfit() -> InputError:
    return InputError(
        message(
            "The features cannot take the geometry type or the CRS of the layer that they are "
            "appended to. Save them as a new layer."
        )
    )


def _field_taken(mapping: QgsProperty) -> str:
    """The field that a mapping copies unchanged, if it does."""
    expression = QgsExpression(mapping.asExpression())
    return next(iter(expression.referencedColumns())) if expression.isField() else ""
