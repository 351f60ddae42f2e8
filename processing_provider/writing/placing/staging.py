"""Outputs appear whole or not at all.

Each file is written in a hidden folder beside its destination, and is checked there. Once the run
has succeeded, all outputs are put in place together. GDAL and numpy load only when a run starts.
"""

from __future__ import annotations

import shutil
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsRemappingSinkDefinition

from ....css_core import InputError
from ....css_core.frontend import message
from ...lasting import lasting_crs, prepare_source
from ...run import Run
from .claims import check_distinct, fingerprint, free_to_replace, unchanged
from .destinations import Destination, destination_of
from .loaded import LoadedLayers
from .swap import hidden_folder

if TYPE_CHECKING:
    from .content import VectorContent

_STATE = "OUTPUT_STATE"
"""The output that carries on from its earlier self, and so must not have changed meanwhile."""
_SURE_FORMATS = ("", "GPKG", "ESRI Shapefile")


class Outputs:
    """Entering checks that every destination can be written, before any work is done."""

    def __init__(self, run: Run) -> None:
        from .delivery import PendingOutputs

        self._run = run
        self._keys = [
            own.name()
            for own in run.algorithm.destinationParameterDefinitions()
            if run.raw(own.name()) is not None
        ]
        self._destinations: dict[str, Destination] = {}
        self._folders: dict[str, Path] = {}
        self._targets: dict[str, QgsRemappingSinkDefinition] = {}
        self._looks: dict[str, Callable[[QgsProcessingContext.LayerDetails], None]] = {}
        self._state: tuple[Path, bytes] | None = None
        self._delivery = PendingOutputs(run)

    def __enter__(self) -> Outputs:
        try:
            for key in self._keys:
                self._stage(key)
            with free_to_replace(self._run, self._replaced()):
                pass
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._delivery.discard()
        for folder in self._folders.values():
            if folder not in self._delivery.folders_to_keep:
                shutil.rmtree(folder, ignore_errors=True)

    def wanted(self, key: str) -> bool:
        """Whether the user asked for an output."""
        return key in self._keys

    def destination(self, key: str) -> Destination:
        """Where an output will be."""
        return self._destinations[key]

    def file(self, key: str) -> Path:
        """Where to write an output for now. It must be closed by the time of ``commit``."""
        return self._delivery.file(key, self._destinations[key], self._folders[key])

    def layer(self, key: str, content: VectorContent) -> list[str]:
        """Stage and check a vector layer, and return the names that our columns got."""
        from .appending import remapped

        names = list(content.columns)
        if key in self._targets:
            content = remapped(self._run, self._targets[key], content)
        got = self._delivery.layer(key, self._destinations[key], self._folders.get(key), content)
        return names if key in self._targets else got

    def when_loaded(
        self, key: str, finish: Callable[[QgsProcessingContext.LayerDetails], None]
    ) -> None:
        """``finish`` gets QGIS's details of the layer, if QGIS is going to load it."""
        self._looks[key] = finish

    def commit(self) -> dict[str, str]:
        """Put every output in place, or none."""
        run = self._run
        run.progress(0.99)
        for key in self._keys:
            if not self._delivery.holds(key):
                raise InputError(
                    message("“{name}” cannot be made from these inputs.", name=run.label(key))
                )
        earlier = [
            own
            for own in self._destinations.values()
            if own.provider or (own.path is not None and own.path.exists())
        ]
        with ExitStack() as stack:
            if self._state is not None:
                stack.enter_context(unchanged(*self._state))
            stack.enter_context(free_to_replace(run, self._replaced()))
            results = self._delivery.commit()
        # Loaded layers go first: until then, QGIS shares their handles to the replaced files.
        LoadedLayers(run, earlier).refresh()
        for key, source in results.items():
            if self._kind(key) != "fileDestination" and key in self._folders:
                _make_crs_last(source, self._destinations[key].path)
            self._ask_to_load(key, source)
        run.feedback.setProgress(100)
        return results

    def _kind(self, key: str) -> str:
        return str(self._run.algorithm.parameterDefinition(key).type())

    def _replaced(self) -> list[Destination]:
        """The destinations whose files will be moved."""
        from .tables import changes_in_place

        return [
            own
            for own in self._destinations.values()
            if own.path and (own.is_whole_file or not changes_in_place(own.path, own.driver))
        ]

    def _stage(self, key: str) -> None:
        from .appending import target_of
        from .sinks import try_server

        destination = destination_of(self._run, key)
        check_distinct(self._run, destination, list(self._destinations.values()))
        self._destinations[key] = destination
        if destination.provider:
            try_server(self._run, key, destination)
        if destination.remapping is not None:
            self._targets[key] = target_of(self._run, key, destination)
        if destination.path is not None:
            self._stage_file(key, destination, destination.path)

    def _stage_file(self, key: str, destination: Destination, path: Path) -> None:
        from .formats import try_format
        from .tables import changes_in_place, transaction

        try:
            self._folders[key] = hidden_folder(path.parent)
        except OSError as error:
            raise InputError(
                message(
                    "{path} cannot be written: {reason}",
                    path=destination.source,
                    reason=error.strerror,
                )
            ) from error
        if key == _STATE:
            self._state = path, fingerprint(path)
        if not destination.is_whole_file and changes_in_place(path, destination.driver):
            try:
                with transaction(path, []):
                    pass
            except OSError as error:
                raise InputError(
                    message(
                        "No table can be written to {path}: {reason}. Close it in other programs "
                        "and save any edits, or choose another file.",
                        path=str(path),
                        reason=error,
                    )
                ) from error
        elif destination.driver not in _SURE_FORMATS:
            trial = self._folders[key] / "trial" / path.name
            trial.parent.mkdir()
            try_format(self._run, trial, destination.driver, destination.source)

    def _ask_to_load(self, key: str, source: str) -> None:
        run, given = self._run, self._run.parameters[key]
        project = getattr(given, "destinationProject", None)
        if project is not None and self._kind(key) != "fileDestination":
            hints = QgsProcessingUtils.LayerHint
            hint = hints.Vector if self._kind(key) == "sink" else hints.Raster
            name = given.destinationName or run.label(key)
            details = QgsProcessingContext.LayerDetails(name, project, key, hint)
            run.context.addLayerToLoadOnCompletion(source, details)
        if key in self._looks and run.context.willLoadLayerOnCompletion(source):
            self._looks[key](run.context.layerToLoadOnCompletionDetails(source))


def _make_crs_last(source: str, path: Path | None) -> None:
    """QGIS caches a CRS by its text, which GDAL may word differently on each thread."""
    from .datasets import stored_wkts

    prepare_source(source)
    for text in stored_wkts(path) if path else ():
        lasting_crs(f"WKT:{text}")
