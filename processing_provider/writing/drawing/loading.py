"""Results load as a finished map: named, described, styled and in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Optional

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
)

from ...environment import tr
from ...run import Run
from ..placing.staging import Outputs

LayerStyler = Callable[[QgsMapLayer, Optional[QgsProject]], None]
"""Styles a layer, given it and its project."""

_alive: deque[_StyleOnLoad] = deque(maxlen=2000)
"""QGIS calls a post-processor only while Python still holds it."""
_COMPANIONS_OF, _PLACED = "css/frames_of", "css/placed"


@dataclass(frozen=True)
class _Place:
    """Where an output belongs among those of its run."""

    rank: int
    """0 is the top."""
    loaded: dict[str, int]
    """The rank of each of the run's layers that has loaded, by its id."""


class _StyleOnLoad(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: LayerStyler | None, abstract: str, place: _Place) -> None:
        super().__init__()
        self._look, self._abstract, self._place = look, abstract, place

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        project = context.project()
        if project is not None:
            layer = _without_companions(layer, project)
            layer.setName(distinct_name(layer.name(), layer, project))
            # The layer of an earlier run to the same file stays where the user has it.
            if not layer.customProperty(_PLACED):
                layer.setCustomProperty(_PLACED, True)
                self._place.loaded[layer.id()] = self._place.rank
                _sort(project, self._place.loaded)
        metadata = layer.metadata()
        metadata.setTitle(layer.name())
        metadata.setAbstract(self._abstract)
        layer.setMetadata(metadata)
        if self._look is not None:
            self._look(layer, project)
        layer.triggerRepaint()


def style_on_load(
    run: Run, outputs: Outputs, key: str, name: str, look: LayerStyler | None = None, unit: str = ""
) -> None:
    """Name and style an output, and record how it was made, if QGIS loads it.

    The layers of a run are stacked in the order in which the dialog lists its outputs.
    """

    def finish(details: QgsProcessingContext.LayerDetails) -> None:
        lines = [
            run.algorithm.displayName(),
            *(f"{run.label(own)}: {value}" for own, value in run.settings().items()),
        ]
        if unit:
            lines.append(tr("Units: {unit}").format(unit=unit))
        if details.name in ("", run.label(key)):
            details.name = name
        keys = [own.name() for own in run.algorithm.destinationParameterDefinitions()]
        place = _Place(keys.index(key), run.loaded)
        _alive.append(_StyleOnLoad(look, "\n".join([*lines, *run.notes]), place))
        details.setPostProcessor(_alive[-1])

    outputs.when_loaded(key, finish)


def distinct_name(name: str, layer: QgsMapLayer, project: QgsProject) -> str:
    """The name, with a number if another layer has it."""
    taken = {own.name() for own in project.mapLayers().values() if own.id() != layer.id()}
    numbered = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(own for own in numbered if own not in taken)


def add_companions(
    project: QgsProject,
    layer: QgsMapLayer,
    others: Sequence[QgsMapLayer],
    title: str,
    *,
    in_turn: bool = False,
) -> None:
    """Add other views of a layer's data in a group beneath it.

    ``in_turn``, the group lies above it instead, and one of them at a time can be ticked.
    """
    node = project.layerTreeRoot().findLayer(layer.id())
    parent = project.layerTreeRoot() if node is None else node.parent()
    place = 0 if node is None else parent.children().index(node) + (not in_turn)
    group = parent.insertGroup(place, title)
    for other in others:
        project.addMapLayer(other, False)
        added = group.addLayer(other)
        added.setExpanded(False)
        added.setItemVisibilityChecked(not in_turn)
    if in_turn:
        group.setIsMutuallyExclusive(True)
    group.setExpanded(in_turn)
    group.setCustomProperty(_COMPANIONS_OF, layer.id())


def _sort(project: QgsProject, ranks: dict[str, int]) -> None:
    """Put the layer that has just loaded on top of its group, in its place among those of its run.

    QGIS has put it beside the selected layer, which may even be another layer's companion.
    """
    *earlier, new = (project.layerTreeRoot().findLayer(layer) for layer in ranks)
    if new is None:
        return
    others = [own for own in earlier if own is not None]
    parent, rank = (others or [new])[0].parent(), ranks[new.layerId()]
    if parent.customProperty(_COMPANIONS_OF):
        parent = parent.parent()
    above = {own.layerId() for own in others if ranks[own.layerId()] < rank}
    nodes = parent.children()
    place = max((at + 1 for at, node in enumerate(nodes) if _owner(node) in above), default=0)
    if new not in nodes[place : place + 1]:
        moved = new.clone()
        parent.insertChildNode(place, moved)
        moved.setItemVisibilityChecked(True)
        new.parent().removeChildNode(new)


def _owner(node: QgsLayerTreeNode) -> str:
    """The id of a node's layer, or of the layer whose companions it holds."""
    is_layer = isinstance(node, QgsLayerTreeLayer)
    return str(node.layerId() if is_layer else node.customProperty(_COMPANIONS_OF))


def _without_companions(layer: QgsMapLayer, project: QgsProject) -> QgsMapLayer:
    """Remove the companions of an earlier run to the same file, and return the layer to style.

    For such a run, QGIS takes any layer that has the file's source, which may be one of them.
    """
    groups = project.layerTreeRoot().findGroups(True)
    for group in [own for own in groups if own.customProperty(_COMPANIONS_OF)]:
        first = project.mapLayer(group.customProperty(_COMPANIONS_OF))
        if first is None or first.source() != layer.source():
            continue
        if layer.id() not in (first.id(), *group.findLayerIds()):
            continue
        first.setName(layer.name())
        layers = map(project.mapLayer, group.findLayerIds())
        project.removeMapLayers([own.id() for own in layers if own.source() == first.source()])
        if not group.children():
            group.parent().removeChildNode(group)
        return first
    return layer
