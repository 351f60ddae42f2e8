"""Layers that are loaded from what a run replaces: they let go of it, and show the new data.

Layers belong to the main thread, which a script may block while it waits for the run. So a worker
leaves its request in that thread's queue, and never depends on an answer.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from qgis.core import QgsDataProvider, QgsMapLayer, QgsMapLayerStore, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, pyqtSignal, pyqtSlot

from ...lasting import on_lasting_thread
from ...run import Run
from .destinations import Destination, file_and_table

_ClosedLayer = tuple[QgsMapLayer, str, str]
"""A layer, and the source and provider that it had."""
_PATIENCE = 2.0
"""Seconds for which a worker gives the main thread the chance to go first."""
_NOWHERE = ".being-replaced"
_opening = threading.RLock()
"""QGIS 3.22 can deadlock if two threads open or close one OGR file at the same time."""


class LoadedLayers:
    """The layers of the project, and of the run's context, that read some destinations."""

    def __init__(self, run: Run, destinations: list[Destination]) -> None:
        self._destinations = destinations
        self._project = run.context.project()
        self._store = run.context.temporaryLayerStore()
        self._released: list[_ClosedLayer] = []
        self._released_from_store: list[_ClosedLayer] = []
        """The context's layers belong to the thread of the run."""

    def release(self) -> None:
        """Close the layers' files, since Windows cannot replace a file that is open."""
        self._release_store()
        _on_main_thread(self._release_all, wait=True)

    def restore(self) -> None:
        """Open the released layers again."""
        _reopen(self._released_from_store)
        _on_main_thread(partial(_reopen, self._released), wait=False)

    def refresh(self) -> None:
        """Make the layers, and any that are opened from now on, show what was just written."""
        if not self._destinations:
            return
        for destination in self._destinations:
            if destination.driver:
                _forget_connections(destination.source)
        self._release_store()
        _reopen(self._released_from_store)
        # A model's next step would find the project's layer, so it should be fresh by then.
        has_event_loop = QCoreApplication.instance().thread().loopLevel() > 0
        _on_main_thread(self._refresh_all, wait=has_event_loop)

    def _refresh_all(self) -> None:
        self._release_all()
        _reopen(self._released)

    def _release_all(self) -> None:
        for project in {self._project, QgsProject.instance()} - {None}:
            if not sip.isdeleted(project):
                self._released += [_close(layer) for layer in self._reading(project)]

    def _release_store(self) -> None:
        self._released_from_store += [_close(layer) for layer in self._reading(self._store)]

    def _reading(self, holder: QgsProject | QgsMapLayerStore) -> list[QgsMapLayer]:
        """A layer that is being edited is left alone, since it would lose its edits."""
        return [
            layer
            for layer in holder.mapLayers().values()
            if any(destination.is_read_by(layer) for destination in self._destinations)
            and not (isinstance(layer, QgsVectorLayer) and layer.isEditable())
        ]


def _close(layer: QgsMapLayer) -> _ClosedLayer:
    """Point a layer at nothing, and return what ``_reopen`` needs.

    Reloading is not enough: it keeps a raster's size, bands and statistics.
    """
    source, provider = layer.source(), layer.providerType()
    path, _ = file_and_table(provider, source)
    if path is not None:
        # As a raster closes, GDAL saves its statistics beside whichever file now has its name.
        notes = path.with_name(path.name + ".aux.xml")
        before = notes.read_bytes() if os.access(notes, os.R_OK) else None
        nowhere = str(path.with_name(_NOWHERE))
        with _opening:
            if provider == "ogr":
                # This empties the pool of connections, which would wait for the event loop.
                layer.reload()
            layer.setDataSource(nowhere, layer.name(), provider, QgsDataProvider.ProviderOptions())
        _put_back(notes, before)
    return layer, source, provider


def _put_back(path: Path, content: bytes | None) -> None:
    with suppress(OSError):
        if content is None:
            path.unlink()
        elif path.read_bytes() != content:
            path.write_bytes(content)


def _reopen(closed: list[_ClosedLayer]) -> None:
    while closed:
        layer, source, provider = closed.pop()
        if not sip.isdeleted(layer):
            options = QgsDataProvider.ProviderOptions()
            options.transformContext = layer.transformContext()
            with _opening:
                layer.setDataSource(source, layer.name(), provider, options)
            layer.triggerRepaint()


def _forget_connections(source: str) -> None:
    """QGIS shares OGR's open files between layers, and pools them for reading features."""

    def reload() -> None:
        with _opening:
            QgsVectorLayer(source, "", "ogr").reload()

    on_lasting_thread(reload)


class _MainThreadCourier(QObject):
    """Lives on the main thread, and does there the work that it is sent."""

    sent = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QCoreApplication.instance().thread())
        self.sent.connect(self._serve, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot(object, object)
    def _serve(self, work: Callable[[], None], finished: threading.Event) -> None:
        try:
            work()
        finally:
            finished.set()


_courier = cache(_MainThreadCourier)


def _on_main_thread(work: Callable[[], None], *, wait: bool) -> None:
    if threading.current_thread() is threading.main_thread():
        work()
        return
    finished = threading.Event()
    # The lasting thread does one thing at a time, so two workers cannot make two couriers.
    on_lasting_thread(_courier).sent.emit(work, finished)
    if wait:
        finished.wait(_PATIENCE)
