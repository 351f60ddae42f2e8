"""What must be done with the layers before the run leaves the main thread. It needs no numpy."""

from __future__ import annotations

import math
import os
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsPalettedRasterRenderer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsRasterRange,
)

from ...css_core import InputError
from ...css_core.frontend import message
from ..environment import is_null
from ..lasting import alive, lasting_crs, prepare_source
from ..run import RasterSource, Run, StoredTable
from .sheets import check_dropped_rows, is_as_stored, open_sheet

_LAYERS = ("raster", "multilayer", "source")


def prepare_crss(run: Run) -> None:
    """Build every CRS that reading the parameters will call for, so that it lasts."""
    for definition in run.algorithm.parameterDefinitions():
        if definition.type() not in (*_LAYERS, "crs"):
            continue
        given = run.location(definition.name())
        for text in given if isinstance(given, list) else [given]:
            if isinstance(text, str):
                prepare_source(text)
                if definition.type() == "crs":
                    lasting_crs(text)


def open_sheets(run: Run) -> None:
    """Open the text files and workbooks, so that the checks see their real columns."""
    for definition in run.algorithm.parameterDefinitions():
        key = definition.name()
        if definition.type() == "source" and run.raw(key) is not None:
            open_sheet(run, key, next(iter(_layers(run, key, "source")), None))


def open_inputs(run: Run) -> None:
    """Open the vector layers, describe the rasters, and look for rows that QGIS dropped."""
    prepare_crss(run)
    open_sheets(run)
    for definition in run.algorithm.parameterDefinitions():
        key, kind = definition.name(), definition.type()
        if run.raw(key) is None or kind not in _LAYERS:
            continue
        if kind == "source":
            run.source(key)
        for rank, layer in enumerate(_layers(run, key, kind)):
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
            run.input_files.add(os.path.realpath(parts.get("path") or layer.source()))
            if isinstance(layer, QgsRasterLayer):
                run.rasters.setdefault(key, []).append(_raster_source(layer))
                continue
            own_key = key if kind == "source" else f"{key}:{rank}"
            if kind == "multilayer":
                run.sources[own_key] = QgsProcessingUtils.variantToSource(layer, run.context)
                check_dropped_rows(layer, None)
            if _is_plain_geopackage(layer, parts) and is_as_stored(run, key, layer):
                run.stored[own_key] = StoredTable(parts["path"], parts.get("layerName") or "")


def _is_plain_geopackage(layer: QgsMapLayer, parts: dict[str, Any]) -> bool:
    """Whether a layer's source, in its ``parts``, is a table of a local file and says no more."""
    if layer.providerType() != "ogr" or layer.storageType() != "GPKG" or layer.isEditable():
        return False
    said = {name for name, value in parts.items() if not is_null(value) and value != ""}
    return said <= {"path", "layerName"} and os.path.isfile(parts["path"])


def _layers(run: Run, key: str, kind: str) -> list[QgsMapLayer]:
    algorithm, given = run.algorithm, run.parameters[key]
    if kind == "source":
        whole = given.source if isinstance(given, QgsProcessingFeatureSourceDefinition) else given
        layer = algorithm.parameterAsVectorLayer({key: whole}, key, run.context)
        return [] if layer is None else [layer]
    if kind == "multilayer":
        layers = algorithm.parameterAsLayerList(run.parameters, key, run.context)
    else:
        layers = [algorithm.parameterAsRasterLayer(run.parameters, key, run.context)]
    opened = [layer for layer in layers if layer is not None]
    expected = len(given) if isinstance(given, list) else 1
    if len(opened) < expected:
        raise InputError(
            message(
                "The layer for “{name}” cannot be opened: {value}",
                name=run.label(key),
                value=run.text(key),
            )
        )
    return opened


def _raster_source(layer: QgsRasterLayer) -> RasterSource:
    provider, box = layer.dataProvider(), layer.extent()
    path, *suffixes = layer.source().split("|")
    options = [own[len("option:") :] for own in suffixes if own.startswith("option:")]
    tables = [own[len("layername=") :] for own in suffixes if own.startswith("layername=")]
    bands = range(1, layer.bandCount() + 1)
    if tables:
        path = f"GPKG:{path}:{tables[0]}"
    renderer = layer.renderer()
    alpha_band = -1 if renderer is None else renderer.alphaBand()
    return RasterSource(
        name=layer.name(),
        path=path,
        provider=layer.providerType(),
        crs=alive(layer.crs()),
        extent=(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()),
        options=options,
        labels=_palette(layer),
        nodata={band: list(map(_closed, provider.userNoDataValues(band))) for band in bands},
        without_own_nodata={
            band
            for band in bands
            if provider.sourceHasNoDataValue(band) and not provider.useSourceNoDataValue(band)
        },
        alpha_band=alpha_band,
    )


def _palette(layer: QgsRasterLayer) -> dict[float, str]:
    """The labels of a layer that is drawn by unique values."""
    renderer = layer.renderer()
    if not isinstance(renderer, QgsPalettedRasterRenderer):
        return {}
    return {float(own.value): own.label for own in renderer.classes() if own.label}


def _closed(values: QgsRasterRange) -> tuple[float, float]:
    """The least and the greatest value in a range, whose ends may be open or missing."""
    kinds = QgsRasterRange.BoundsType
    low = -math.inf if math.isnan(values.min()) else values.min()
    high = math.inf if math.isnan(values.max()) else values.max()
    if values.bounds() in (kinds.IncludeMax, kinds.Exclusive):
        low = math.nextafter(low, math.inf)
    if values.bounds() in (kinds.IncludeMin, kinds.Exclusive):
        high = math.nextafter(high, -math.inf)
    return low, high
