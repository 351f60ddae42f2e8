"""Results load as a finished map: named, coloured, described, and playable in time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Optional

from qgis.core import (
    Qgis,
    QgsColorRampShader,
    QgsDateTimeRange,
    QgsExpression,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalettedRasterRenderer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime, QTimeZone
from qgis.PyQt.QtGui import QColor

from ...environment import HAS_BANDS_IN_TIME, tr
from ...run import Run
from ..placing.staging import Outputs
from .colours import ColourClasses

LayerStyler = Callable[[QgsMapLayer, Optional[QgsProject]], None]
"""Styles a layer, given it and its project."""

_alive: deque[_StyleOnLoad] = deque(maxlen=2000)
"""QGIS calls a post-processor only while Python still holds it."""
_MOST_FRAMES = 200
_FRAMES_OF = "css/frames_of"


class _StyleOnLoad(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: LayerStyler, abstract: str) -> None:
        super().__init__()
        self._look, self._abstract = look, abstract

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        layer = _without_frames(layer, context.project())
        metadata = layer.metadata()
        metadata.setTitle(layer.name())
        metadata.setAbstract(self._abstract)
        layer.setMetadata(metadata)
        self._look(layer, context.project())
        layer.triggerRepaint()


def style_on_load(
    run: Run, outputs: Outputs, key: str, name: str, look: LayerStyler, unit: str = ""
) -> None:
    """Name and style an output, and record how it was made, if QGIS loads it."""

    def finish(details: QgsProcessingContext.LayerDetails) -> None:
        lines = [
            run.algorithm.displayName(),
            *(f"{run.label(own)}: {value}" for own, value in run.settings().items()),
        ]
        if unit:
            lines.append(tr("Units: {unit}").format(unit=unit))
        if details.name in ("", run.label(key)):
            details.name = name
        _alive.append(_StyleOnLoad(look, "\n".join([*lines, *run.notes])))
        details.setPostProcessor(_alive[-1])

    outputs.when_loaded(key, finish)


def raster_look(
    classes: ColourClasses, names: list[str], times: Sequence[datetime | None] | None = None
) -> LayerStyler:
    """Colour the first band. With ``times``, the temporal controller steps through the bands
    that have one.
    """

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        ranges = _periods(times or [])
        _colour_band(layer, min(ranges, default=1), classes)
        if len(ranges) < 2:
            # The layer may be that of an earlier run to the same file.
            layer.temporalProperties().setIsActive(False)
            return
        if HAS_BANDS_IN_TIME:
            properties = layer.temporalProperties()
            properties.setMode(Qgis.RasterTemporalMode.FixedRangePerBand)
            properties.setFixedRangePerBand(ranges)
            properties.setIsActive(True)
        elif project is not None and len(ranges) <= _MOST_FRAMES:
            _add_frames(layer, project, classes, names, ranges)

    return look


def field_look(classes: ColourClasses, field: str) -> LayerStyler:
    """Colour points or polygons by a field."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        points = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
        ranges = []
        for lower, upper, colour, label in zip(
            [-1e300, *classes.uppers], classes.uppers, classes.colours, classes.labels
        ):
            style = {"color": QColor(*colour).name(), "outline_style": "no"}
            symbol = (QgsMarkerSymbol if points else QgsFillSymbol).createSimple(style)
            ranges.append(QgsRendererRange(lower, min(upper, 1e300), symbol, label))
        layer.setRenderer(QgsGraduatedSymbolRenderer(QgsExpression.quotedColumnRef(field), ranges))

    return look


def outline_look(colour: str = "#ffffff", width: float = 0.2) -> LayerStyler:
    """Draw polygons as outlines and points as small dots, so that the map beneath them shows."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
            symbol = QgsMarkerSymbol.createSimple(
                {"color": colour, "outline_color": "#222222", "size": "1.4"}
            )
        else:
            symbol = QgsFillSymbol.createSimple(
                {"style": "no", "outline_color": colour, "outline_width": str(width)}
            )
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))

    return look


def plain_look(colour: str) -> LayerStyler:
    """Draw lines thinly, and fill polygons, in one colour."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
            symbol = QgsLineSymbol.createSimple({"color": colour, "width": "0.1"})
        else:
            symbol = QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"})
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))

    return look


def palette_look(classes: list[tuple[int, tuple[int, int, int], str]]) -> LayerStyler:
    """Draw a raster of codes, given each with its colour and its name."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        entries = [
            QgsPalettedRasterRenderer.Class(code, QColor(*colour), name)
            for code, colour, name in classes
        ]
        layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, entries))

    return look


def _colour_band(layer: QgsRasterLayer, band: int, classes: ColourClasses) -> None:
    finite = classes.uppers[:-1] or [0.0]
    ramp = QgsColorRampShader(finite[0], finite[-1])
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    rows = zip(classes.uppers, classes.colours, classes.labels)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(upper, QColor(*colour), label)
            for upper, colour, label in rows
        ]
    )
    shader = QgsRasterShader(finite[0], finite[-1])
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band)
    renderer.setClassificationMin(finite[0])
    renderer.setClassificationMax(finite[-1])
    renderer.setShader(shader)
    layer.setRenderer(renderer)


def _add_frames(
    layer: QgsRasterLayer,
    project: QgsProject,
    classes: ColourClasses,
    names: list[str],
    ranges: dict[int, QgsDateTimeRange],
) -> None:
    """Before QGIS 3.38 a raster has one time, so the later bands get layers in a group beneath
    it.
    """
    node = project.layerTreeRoot().findLayer(layer.id())
    parent = project.layerTreeRoot() if node is None else node.parent()
    below = 0 if node is None else parent.children().index(node) + 1
    group = parent.insertGroup(below, tr("{layer}, in time").format(layer=layer.name()))
    for band, period in ranges.items():
        frame = layer if band == min(ranges) else QgsRasterLayer(layer.source(), names[band - 1])
        frame.temporalProperties().setFixedTemporalRange(period)
        frame.temporalProperties().setIsActive(True)
        if frame is not layer:
            _colour_band(frame, band, classes)
            project.addMapLayer(frame, False)
            group.addLayer(frame).setExpanded(False)
    group.setExpanded(False)
    group.setCustomProperty(_FRAMES_OF, layer.id())


def _without_frames(layer: QgsMapLayer, project: QgsProject | None) -> QgsMapLayer:
    """Remove the frames of an earlier run to the same file, and return the layer to style.

    For such a run, QGIS takes any layer that has the file's source, which may be a frame.
    """
    if project is None:
        return layer
    groups = project.layerTreeRoot().findGroups(True)
    for group in [own for own in groups if own.customProperty(_FRAMES_OF)]:
        first = project.mapLayer(group.customProperty(_FRAMES_OF))
        if first is None or layer.id() not in (first.id(), *group.findLayerIds()):
            continue
        first.setName(layer.name())
        layers = map(project.mapLayer, group.findLayerIds())
        project.removeMapLayers([own.id() for own in layers if own.source() == first.source()])
        if not group.children():
            group.parent().removeChildNode(group)
        return first
    return layer


def _periods(times: Sequence[datetime | None]) -> dict[int, QgsDateTimeRange]:
    """The period of each band, counted from 1, if several have a time."""
    starts = {band: time for band, time in enumerate(times, 1) if time is not None}
    if len(starts) < 2:
        return {}
    *_, before, last = starts.values()
    ends = [*starts.values(), last + (last - before or timedelta(hours=1))][1:]
    return {
        band: QgsDateTimeRange(_moment(start), _moment(end), True, False)
        for (band, start), end in zip(starts.items(), ends)
    }


def _moment(time: datetime) -> QDateTime:
    return QDateTime.fromMSecsSinceEpoch(round(time.timestamp() * 1000), QTimeZone.utc())
