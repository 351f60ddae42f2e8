"""What can be checked, or must be opened, before the run starts. It needs no numpy."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsProcessingParameterField,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...css_core.errors import InputError
from ...css_core.messages import listing, message
from ..run import RasterSource, Run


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


def open_inputs(run: Run) -> None:
    """On the main thread: note where rasters and files are, and look for rows that QGIS dropped."""
    algorithm, arguments = run.algorithm, (run.parameters, run.context)
    for definition in algorithm.parameterDefinitions():
        key, kind = definition.name(), definition.type()
        if run.raw(key) is None or kind not in ("raster", "multilayer", "source"):
            continue
        if kind == "multilayer":
            layers = algorithm.parameterAsLayerList(arguments[0], key, arguments[1])
        elif kind == "raster":
            layers = [algorithm.parameterAsRasterLayer(arguments[0], key, arguments[1])]
        else:
            given = run.parameters[key]
            layers = [
                algorithm.parameterAsVectorLayer(
                    {
                        key: getattr(given, "source", None)
                        if hasattr(given, "selectedFeaturesOnly")
                        else given
                    },
                    key,
                    arguments[1],
                )
            ]
        asked = len(run.raw(key)) if isinstance(run.raw(key), list) else 1
        layers = [layer for layer in layers if layer is not None]
        if kind != "source" and len(layers) < asked:
            raise InputError(
                message(
                    "The layer for “{name}” cannot be opened: {value}",
                    name=run.label(key),
                    value=run.text(key),
                )
            )
        for layer in layers:
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
            run.input_files.add(os.path.realpath(parts.get("path") or layer.source()))
            if kind != "source":
                run.rasters.setdefault(key, []).append(_raster_source(layer))
            elif layer.providerType() == "delimitedtext":
                _check_dropped_rows(layer)


def _raster_source(layer: Any) -> RasterSource:
    box = layer.extent()
    extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    return RasterSource(layer.name(), layer.source(), layer.providerType(), layer.crs(), extent)


def _check_dropped_rows(layer: QgsVectorLayer) -> None:
    """QGIS leaves out the rows of a text file whose coordinates it cannot read, with their
    totals.
    """
    url = QUrl.fromEncoded(layer.source().encode())
    query = QUrlQuery(url)
    if not layer.isSpatial() or layer.subsetString() or not query.hasQueryItem("xField"):
        return
    for name in ("xField", "yField", "geomType"):
        query.removeAllQueryItems(name)
    query.addQueryItem("geomType", "none")
    url.setQuery(query)
    table = QgsVectorLayer(bytes(url.toEncoded()).decode(), "", "delimitedtext")
    dropped = table.featureCount() - layer.featureCount()
    if table.isValid() and dropped > 0:
        raise InputError(
            message(
                "QGIS left out {count} row(s) of “{layer}” because it could not read their "
                "coordinates. Add the file again with the right delimiter and decimal separator, "
                "or correct those rows.",
                count=dropped,
                layer=layer.name(),
            )
        )
