"""What is checked of a destination before the solve, and again just before it is replaced."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QLockFile

from ....css_core import InputError
from ....css_core.frontend import message
from ...run import Run
from .destinations import Destination, belongs_to, file_and_table
from .loaded import LoadedLayers
from .swap import held_file

_LOCK_MILLISECONDS = 60_000


def check_distinct(run: Run, destination: Destination, others: list[Destination]) -> None:
    """Refuse to write over an input, or twice to one place."""
    if _is_input(run, destination) or any(map(destination.overlaps, others)):
        raise InputError(
            message(
                "{path} is already an input or another output of this run. Choose another name.",
                path=destination.label,
            )
        )


@contextmanager
def free_to_replace(run: Run, destinations: list[Destination]) -> Iterator[None]:
    """Refuse files that cannot be replaced. Layers of this QGIS let go of them meanwhile."""
    paths = {own.path: own for own in destinations if own.path and held_file(own.path)}
    if not paths:
        yield
        return
    loaded = LoadedLayers(run, [Destination(own.source, path) for path, own in paths.items()])
    try:
        loaded.release()
        for path in paths:
            held = held_file(path, patient=True)
            if held is not None:
                raise cannot_replace(held)
        yield
    finally:
        loaded.restore()


def cannot_replace(path: Path | str) -> InputError:
    """The error for a file that is held."""
    return InputError(
        message(
            "{path} cannot be replaced, so no output was changed. It is open in another program, "
            "is being edited, or is read-only. Close it, or choose another name.",
            path=str(path),
        )
    )


def fingerprint(path: Path) -> bytes:
    """What a file holds, in brief. A file that is missing counts as empty."""
    digest = hashlib.sha256()
    if path.is_file():
        with path.open("rb") as file:
            for block in iter(lambda: file.read(1 << 20), b""):
                digest.update(block)
    return digest.digest()


@contextmanager
def unchanged(path: Path, before: bytes) -> Iterator[None]:
    """Refuse a state that another run has saved, and keep other runs from it until the end."""
    lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
    # A lock is then given up only if the process that took it has ended.
    lock.setStaleLockTime(0)
    if not lock.tryLock(_LOCK_MILLISECONDS):
        raise cannot_replace(path)
    try:
        if fingerprint(path) != before:
            raise InputError(
                message(
                    "Another run saved {path} while this one was working, so no output was "
                    "changed. Run again, to resume from what it saved.",
                    path=str(path),
                )
            )
        yield
    finally:
        lock.unlock()


def _is_input(run: Run, destination: Destination) -> bool:
    from .tables import first_table

    path = destination.path
    if path is None:
        return bool(destination.provider) and any(map(destination.is_read_by, _input_layers(run)))
    if not any(own == path or belongs_to(own, path) for own in map(Path, run.input_files)):
        return False
    if not destination.table:
        return True
    for layer in filter(destination.is_read_by, _input_layers(run)):
        _, table = file_and_table(layer.providerType(), layer.source())
        if (table or first_table(path)).lower() == destination.table.lower():
            return True
    return False


def _input_layers(run: Run) -> Iterator[QgsVectorLayer]:
    for definition in run.algorithm.parameterDefinitions():
        key = definition.name()
        if definition.type() != "source" or run.raw(key) is None:
            continue
        given = run.parameters[key]
        if hasattr(given, "selectedFeaturesOnly"):
            given = given.source
        layer = run.algorithm.parameterAsVectorLayer({key: given}, key, run.context)
        if layer is not None:
            yield layer
