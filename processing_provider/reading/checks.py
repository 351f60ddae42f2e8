"""What can be checked before the run starts. It needs no numpy."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterField,
    QgsWkbTypes,
)

from ...css_core.errors import InputError
from ...css_core.messages import listing, message
from ..run import Run


def check_fields(run: Run) -> None:
    """Refuse a field that its layer does not have, and say which it has."""
    for definition in run.algorithm.parameterDefinitions():
        wanted = (
            run.fields(definition.name())
            if isinstance(definition, QgsProcessingParameterField)
            else []
        )
        if not wanted:
            continue
        parent = definition.parentLayerParameterName()
        source = run.source(parent)
        if source is None:
            raise InputError(
                message(
                    "“{name}” needs “{other}”.",
                    name=definition.description(),
                    other=run.label(parent),
                )
            )
        names = source.fields().names()
        missing = [name for name in wanted if source.fields().lookupField(name) < 0]
        if missing:
            raise InputError(
                message(
                    "Layer “{layer}” has no field {missing}. Its fields are: {names}. If these "
                    "look wrong, check the file's delimiter and encoding, and that its first row "
                    "holds the names.",
                    layer=source.sourceName(),
                    missing=listing(missing),
                    names=listing([name.replace("\0", "") for name in names]),
                )
            )


def check_estimator(run: Run) -> None:
    """Refuse parameters that do not go together."""
    source = run.source("INPUT")
    if source is None:
        return
    kind = QgsWkbTypes.geometryType(source.wkbType())
    kinds = QgsWkbTypes.GeometryType
    if kind == kinds.LineGeometry:
        raise InputError(
            message(
                "Layer “{layer}” holds lines, but points or polygons are needed.",
                layer=source.sourceName(),
            )
        )
    if kind == kinds.PointGeometry and run.raw("AREA") is None:
        raise needs_area()
    for key in ("AZIMUTH", "MAX_RANGE", "RANGE_FIELD") if kind == kinds.PolygonGeometry else ():
        if run.raw(key) is not None:
            raise InputError(
                message("“{name}” applies to stations, not to polygon zones.", name=run.label(key))
            )
    for key, other in (
        ("OUTPUT_TARGETS", "TARGETS"),
        ("X_FIELD", "Y_FIELD"),
        ("Y_FIELD", "X_FIELD"),
    ):
        if run.raw(key) is not None and run.raw(other) is None:
            raise InputError(
                message("“{name}” needs “{other}”.", name=run.label(key), other=run.label(other))
            )
    if run.integer("CELLS") == 1 and run.raw("AREA") is None:
        raise InputError(
            message("“{name}” needs “{other}”.", name=run.label("CELLS"), other=run.label("AREA"))
        )
    if run.raw("DENOMINATOR") and not run.integer("QUANTITY"):
        raise InputError(message("A denominator goes with rates and means, not with totals."))
    size = run.number("CELL_SIZE")
    if size is not None and not 0 < size < float("inf"):
        raise InputError(
            message("The cell size must be above 0. Leave it empty to have one chosen.")
        )


def needs_area() -> InputError:
    """The error for stations with no area."""
    return InputError(
        message("Stations need a study area or a grid, to say where their catchments end.")
    )
