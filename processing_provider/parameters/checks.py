"""What can be checked before the run starts. It needs no numpy."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterField,
    QgsWkbTypes,
)

from ...css_core import InputError
from ...css_core.frontend import Message, listing, message
from ..run import Run


def check_field_names(run: Run) -> None:
    """Refuse a field that its layer does not have, and say which it has."""
    for definition in run.algorithm.parameterDefinitions():
        if not isinstance(definition, QgsProcessingParameterField):
            continue
        wanted = run.fields(definition.name())
        if not wanted:
            continue
        parent = definition.parentLayerParameterName()
        source = run.source(parent)
        if source is None:
            raise InputError(needs(run, definition.name(), parent))
        names = source.fields().names()
        missing = [name for name in wanted if source.fields().lookupField(name) < 0]
        if missing:
            raise InputError(
                message(
                    "Layer “{layer}” has no field {missing}. Its fields are: {names}. If these "
                    "look wrong, or the dialog offers others, add the file with Add Delimited Text "
                    "Layer and set its delimiter, encoding and header there.",
                    layer=source.sourceName(),
                    missing=listing(missing),
                    names=listing([name.replace("\0", "") for name in names]),
                )
            )


def geometry_type(run: Run, key: str) -> QgsWkbTypes.GeometryType | None:
    """Whether a layer holds points, lines or polygons; None if the parameter is empty."""
    source = run.source(key)
    return None if source is None else QgsWkbTypes.geometryType(source.wkbType())


def check_no_lines(run: Run, key: str) -> None:
    """Refuse lines where points or polygons are needed."""
    if geometry_type(run, key) == QgsWkbTypes.GeometryType.LineGeometry:
        raise InputError(
            message(
                "Layer “{layer}” holds lines, but points or polygons are needed.",
                layer=run.source(key).sourceName(),
            )
        )


def check_needs(run: Run, key: str, other: str) -> None:
    """Refuse a parameter that is given without another."""
    if run.raw(key) is not None and run.raw(other) is None:
        raise InputError(needs(run, key, other))


def needs(run: Run, key: str, other: str) -> Message:
    """Say that one parameter needs another."""
    return message("“{name}” needs “{other}”.", name=run.label(key), other=run.label(other))


def needs_area() -> InputError:
    """The error for stations with no area."""
    return InputError(
        message("Stations need a study area or a grid, to say where their catchments end.")
    )
