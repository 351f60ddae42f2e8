"""Results load as a finished map: named, coloured, described, and playable in time."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta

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
from .colours import ColourClasses
from .loading import LayerStyler, add_companions, distinct_name

_MOST_FRAMES = 200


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
    """Colour features by a field."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        kinds = QgsWkbTypes.GeometryType
        symbols = {kinds.PointGeometry: QgsMarkerSymbol, kinds.LineGeometry: QgsLineSymbol}
        if not layer.isSpatial():
            return
        ranges = []
        for lower, upper, colour, label in zip(
            [-1e300, *classes.uppers], classes.uppers, classes.colours, classes.labels
        ):
            kind, style = symbols.get(layer.geometryType(), QgsFillSymbol), {"outline_style": "no"}
            if kind is QgsLineSymbol:
                style = {"line_width": "0.6"}
            symbol = kind.createSimple({"color": QColor(*colour).name(), **style})
            ranges.append(QgsRendererRange(lower, min(upper, 1e300), symbol, label))
        layer.setRenderer(QgsGraduatedSymbolRenderer(QgsExpression.quotedColumnRef(field), ranges))

    return look


def band_look(classes: ColourClasses, band: int) -> LayerStyler:
    """Colour one band, counted from 1."""
    return lambda layer, project: _colour_band(layer, band, classes)


def looks_in_turn(looks: Sequence[LayerStyler], names: Sequence[str]) -> LayerStyler:
    """The layer gets the first look, and a copy each of the others, to be ticked one at a time."""

    def look(layer: QgsMapLayer, project: QgsProject | None) -> None:
        looks[0](layer, project)
        if project is None or len(looks) < 2:
            return
        title, copies = layer.name(), [layer.clone() for _ in looks[1:]]
        for own, own_look, name in zip([layer, *copies], looks, names):
            own.setName(distinct_name(f"{title}: {name}", own, project))
            own_look(own, project)
        add_companions(project, layer, copies, title, in_turn=True)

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
    frames = [layer]
    for band in list(ranges)[1:]:
        frames.append(QgsRasterLayer(layer.source(), f"{layer.name()}, {names[band - 1]}"))
        _colour_band(frames[-1], band, classes)
    for frame, period in zip(frames, ranges.values()):
        frame.temporalProperties().setFixedTemporalRange(period)
        frame.temporalProperties().setIsActive(True)
    add_companions(project, layer, frames[1:], tr("{layer}, in time").format(layer=layer.name()))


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
