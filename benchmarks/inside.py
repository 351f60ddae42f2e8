"""Run one algorithm in a QGIS of its own, and watch its time, its memory and its progress."""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tools.project import plugin_package

from .files import write_layer
from .measure import alone, blas_of_qgis

_SQUARE = np.array([(0.0, 0.0), (100, 0), (100, 100), (0, 100)])


@dataclass(frozen=True)
class Watched:
    """Times are in seconds, from after start-up."""

    took: float
    deaf: float
    """The longest that Cancel would have had to wait."""
    still: float
    """The longest that the progress stood still."""
    results: dict[str, Any]
    memory: float = 0.0
    """The peak of the whole process, in GB."""


def watched(algorithm: str, parameters: dict[str, object]) -> Watched:
    """Start-up is QGIS's, and a first run on four zones."""
    with blas_of_qgis():
        found, memory = alone(watched_here, algorithm, parameters)
    return replace(found, memory=memory)


def watched_here(algorithm: str, parameters: dict[str, object]) -> Watched:
    """The same in this process, which must not have started QGIS."""
    with tempfile.TemporaryDirectory() as scratch, _qgis(scratch):
        corners = (0, 0), (100, 0), (0, 100), (100, 100)
        zones = write_layer(
            Path(scratch, "few.gpkg"), [_SQUARE + own for own in corners], _SQUARE[:, 0]
        )
        first = {"INPUT": zones, "FIELDS": "total", "OUTPUT_RASTER": Path(scratch, "map.tif")}
        _run("constrainedspatialsmoothing", first)
        return _run(algorithm, parameters)


@contextmanager
def _qgis(profile: str) -> Iterator[None]:
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
    from qgis.core import QgsApplication
    from qgis.PyQt import sip

    application = QgsApplication([], False)
    application.initQgis()
    sip.transferto(application, None)  # It lasts as long as the process.
    plugin = plugin_package().classFactory(None)
    plugin.initProcessing()
    yield


def _run(algorithm: str, parameters: dict[str, object]) -> Watched:
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

    asked, moved, errors = [time.perf_counter()], [time.perf_counter()], []

    class Feedback(QgsProcessingFeedback):
        def isCanceled(self) -> bool:
            asked.append(time.perf_counter())
            return False

        def setProgress(self, percent: float) -> None:
            moved.append(time.perf_counter())

        def reportError(self, text: str, fatalError: bool = False) -> None:
            errors.append(text)

    given = {key: str(own) if isinstance(own, Path) else own for key, own in parameters.items()}
    made = QgsApplication.processingRegistry().createAlgorithmById(f"css:{algorithm}")
    results, succeeded = made.run(given, QgsProcessingContext(), Feedback())
    if not succeeded:
        raise RuntimeError(errors)
    end = time.perf_counter()
    deaf, still = (float(np.diff(sorted([*own, end])).max()) for own in (asked, moved))
    return Watched(took=end - asked[0], deaf=deaf, still=still, results=results)
