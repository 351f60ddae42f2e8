"""Outputs appear whole or not at all.

Each file is written in a hidden folder beside its destination, and all are moved into place
together once the run has succeeded. Layers that are not files are held back until then.
"""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing

from ...css_core.errors import InputError
from ...css_core.messages import message
from ..run import Run

_PROVIDER = re.compile(r"[a-z0-9]{2,}:|/vsi", re.IGNORECASE)
_STALE = ("{name}.aux.xml", "{name}.ovr", "{name}-wal", "{name}-shm")
_STALE_SHAPEFILE = ("{stem}.qix", "{stem}.sbn", "{stem}.sbx", "{stem}.prj", "{stem}.qpj")


@dataclass(frozen=True)
class _Staged:
    destination: str
    folder: Path


class Outputs:
    """Entering checks that every destination can be written, before any work is done."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._files: dict[str, _Staged] = {}
        self._sinks: dict[str, Callable[[], str]] = {}
        self._looks: dict[str, Callable[[Any], None]] = {}
        self._keys = [
            own.name()
            for own in run.algorithm.destinationParameterDefinitions()
            if run.raw(own.name()) is not None
        ]

    def __enter__(self) -> Outputs:
        try:
            for key in self._keys:
                self._stage(key)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for staged in self._files.values():
            shutil.rmtree(staged.folder, ignore_errors=True)

    def wanted(self, key: str) -> bool:
        """Whether the user asked for an output."""
        return key in self._keys

    def is_file(self, key: str) -> bool:
        """Whether an output is a file of its own."""
        return key in self._files

    def file(self, key: str) -> Path:
        """Where to write an output for now."""
        return self._files[key].folder / Path(os.path.realpath(self._files[key].destination)).name

    def later(self, key: str, write: Callable[[], str]) -> None:
        """Hold back a layer that is not a file. ``write`` returns its id."""
        self._sinks[key] = write

    def when_loaded(self, key: str, finish: Callable[[Any], None]) -> None:
        """``finish`` gets QGIS's details of the layer, if QGIS is going to load it."""
        self._looks[key] = finish

    def commit(self) -> dict[str, Any]:
        """Put every output in place, or none."""
        self._run.progress(0.99)
        undo: list[tuple[Path, Path]] = []

        def move(source: Path, target: Path) -> None:
            source.replace(target)
            undo.append((target, source))

        try:
            for staged in self._files.values():
                final = Path(os.path.realpath(staged.destination))
                written = [path for path in staged.folder.iterdir() if path.is_file()]
                stale = [
                    name.format(name=final.name, stem=final.stem)
                    for name in _STALE + _STALE_SHAPEFILE * (final.suffix == ".shp")
                ]
                earlier = staged.folder / "earlier"
                earlier.mkdir()
                for name in {*stale, *(path.name for path in written)}:
                    old = final.parent / name
                    if old.is_file() and not (
                        name == final.name and _keep_copy(old, earlier / name, undo)
                    ):
                        move(old, earlier / name)
                for path in written:
                    move(path, final.parent / path.name)
            results = {key: staged.destination for key, staged in self._files.items()}
            results.update({key: write() for key, write in self._sinks.items()})
        except BaseException:
            for source, target in reversed(undo):
                source.replace(target)
            raise
        for key, finish in self._looks.items():
            if self._run.context.willLoadLayerOnCompletion(results[key]):
                finish(self._run.context.layerToLoadOnCompletionDetails(results[key]))
        self._run.feedback.setProgress(100)
        return results

    def _stage(self, key: str) -> None:
        run = self._run
        kind, given = run.algorithm.parameterDefinition(key).type(), run.text(key)
        appends = getattr(run.parameters.get(key), "useRemapping", bool)()
        if kind == "sink" and (
            given == QgsProcessing.TEMPORARY_OUTPUT
            or _PROVIDER.match(given)
            or "|" in given
            or appends
        ):
            return
        resolve = (
            run.algorithm.parameterAsFileOutput
            if kind == "fileDestination"
            else run.algorithm.parameterAsOutputLayer
        )
        destination = resolve(run.parameters, key, run.context)
        real = os.path.realpath(destination)
        if real in run.input_files or any(
            os.path.realpath(own.destination) == real for own in self._files.values()
        ):
            raise InputError(
                message(
                    "{path} is already an input or another output of this run. Choose another "
                    "name.",
                    path=destination,
                )
            )
        if kind == "rasterDestination" and Path(destination).suffix.lower() not in (
            ".tif",
            ".tiff",
        ):
            raise InputError(
                message(
                    "Rasters are written as GeoTIFF, so {path} must end in .tif.", path=destination
                )
            )
        if destination.startswith("/vsi") or (os.path.lexists(real) and not os.path.isfile(real)):
            raise InputError(
                message("{path} cannot be written: it is not an ordinary file.", path=destination)
            )
        try:
            Path(real).parent.mkdir(parents=True, exist_ok=True)
            folder = tempfile.mkdtemp(prefix=".css-", dir=Path(real).parent)
        except OSError as error:
            raise InputError(
                message(
                    "{path} cannot be written: {reason}", path=destination, reason=error.strerror
                )
            ) from error
        self._files[key] = _Staged(destination, Path(folder))


def _keep_copy(path: Path, copy: Path, undo: list[tuple[Path, Path]]) -> bool:
    """Keep an earlier file by a hard link, so that its name is never missing, where the disk
    allows it.
    """
    try:
        os.link(path, copy)
    except OSError:
        return False
    undo.append((copy, path))
    return True
