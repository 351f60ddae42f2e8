"""Build CRSs on a thread that lasts as long as QGIS does.

QGIS caches each CRS under the text that it was built from, with a PROJ object that belongs to the
thread that built it. Qt retires a worker thread after 30 idle seconds. The cache then hands out a
CRS that says it is valid, has an empty WKT and transforms nothing. Opening a layer builds a CRS
too. So whatever a worker is about to build or open is first built here, and the worker then finds
it in the cache.

The main thread cannot serve for this, since a script may block it while it waits for the worker.

A layer that QGIS makes here must never reach Python. PyQt lists the objects of C++ that it has
wrapped, and the main thread strikes off those that die. PyQt 5.15.9 does so without a lock, so a
wrapped object that dies on another thread can crash QGIS. A layer that Python makes is not listed.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from queue import SimpleQueue
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingParameterMapLayer,
    QgsProcessingUtils,
    QgsWkbTypes,
)

_Made = TypeVar("_Made")
_NAME = "css-lasting"


def on_lasting_thread(work: Callable[[], _Made]) -> _Made:
    """Run ``work`` on a thread that is never retired. It must not return a layer."""
    current = threading.current_thread()
    if current is threading.main_thread() or current.name == _NAME:
        return work()
    answer: Future[_Made] = Future()
    _errands().put((work, answer))
    return answer.result()


def lasting_crs(definition: str) -> QgsCoordinateReferenceSystem:
    """A CRS from ``EPSG:…``, ``PROJ:…`` or ``WKT:…``."""
    return on_lasting_thread(lambda: QgsCoordinateReferenceSystem(definition))


def alive(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """The CRS, or a new one with its code if it has died with another tool's thread."""
    full = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL
    if not crs.isValid() or crs.toWkt(full) or not crs.authid():
        return crs
    code = crs.authid()

    def build_again() -> QgsCoordinateReferenceSystem:
        # The cache would hand out the dead one again.
        QgsCoordinateReferenceSystem.invalidateCache()
        return QgsCoordinateReferenceSystem(code)

    again = on_lasting_thread(build_again)
    return again if again.isValid() else crs


def prepare_source(source: str) -> None:
    """Call this before a worker, or a later step of a model, opens a layer by its path."""

    def open_once() -> None:
        # Unlike mapLayerFromString, this opens the layer and does not return it.
        QgsProcessingParameterMapLayer("").checkValueIsAcceptable(source, QgsProcessingContext())

    if threading.current_thread() is not threading.main_thread():
        on_lasting_thread(open_once)


def prepare_sink(crs: QgsCoordinateReferenceSystem) -> None:
    """Call this before a worker makes a layer with this CRS, in memory or in a database."""

    def build_once() -> None:
        # Unlike createMemoryLayer, this leaves the layer with the context, which outlives the sink.
        context, kind = QgsProcessingContext(), QgsWkbTypes.Type.Point
        QgsProcessingUtils.createFeatureSink("memory:", context, QgsFields(), kind, crs)
        QgsCoordinateReferenceSystem(crs.authid())

    on_lasting_thread(build_once)


@cache
def _errands() -> SimpleQueue[tuple[Callable[[], Any], Future[Any]]]:
    """Start the thread. It outlives the plugin too, since its CRSs stay in QGIS's cache."""
    errands: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()

    def serve() -> None:
        while True:
            _answer(*errands.get())

    threading.Thread(target=serve, name=_NAME, daemon=True).start()
    return errands


def _answer(work: Callable[[], Any], answer: Future[Any]) -> None:
    try:
        answer.set_result(work())
    except BaseException as error:
        answer.set_exception(error)
