"""The outputs that wait, and the order in which they are put in place.

What can be taken back goes first: tables are written in open transactions, and files are moved.
The transactions end last.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.core import QgsProcessingException

from ....css_core import InputError
from ....css_core.frontend import listing, message
from ...run import Run
from .claims import cannot_replace
from .content import VectorContent
from .destinations import Destination
from .formats import write_file
from .sinks import ServerTable, commit_tables, fill_table, waiting_table, write_sink
from .swap import FileSwap
from .tables import StagedTable, change_copy, changes_in_place, transaction
from .vector_check import check_file, check_layer

_NEW, _EARLIER = "new", "earlier"
_FinalStep = tuple[str, Callable[[], object]]
"""A step that cannot be taken back, and the name of what it changes."""


class PendingOutputs:
    """``folder`` is always the hidden folder beside a destination."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._results: dict[str, str] = {}
        self._files: dict[Path, Path] = {}
        """The folder of each file that is replaced."""
        self._tables: dict[Path, list[StagedTable]] = defaultdict(list)
        self._servers: dict[str, list[ServerTable]] = defaultdict(list)
        self._direct: list[_FinalStep] = []
        self._in_memory: list[str] = []
        self.folders_to_keep: set[Path] = set()
        """Those that hold the only copy of an earlier file."""

    def file(self, key: str, destination: Destination, folder: Path) -> Path:
        """Where to write a file that will replace its destination."""
        path = destination.path or Path(destination.source)
        self._results[key], self._files[path] = destination.source, folder
        (folder / _NEW).mkdir(exist_ok=True)
        return folder / _NEW / path.name

    def layer(
        self, key: str, destination: Destination, folder: Path | None, content: VectorContent
    ) -> list[str]:
        """Write a vector layer where it waits, and return the names that our columns got."""
        run = self._run
        self._results[key] = destination.source
        if folder is not None and destination.is_whole_file:
            file = self.file(key, destination, folder)
            write_file(run, file, destination.driver, content)
            return check_file(file, destination.driver, content, destination.source)
        if folder is not None and destination.path is not None:
            file = folder / "table.gpkg"
            write_file(run, file, "GPKG", content)
            self._tables[destination.path].append(StagedTable(destination, file, content))
            return check_file(file, "GPKG", content, destination.source)
        if destination.provider:
            self._for_server(key, destination, replace(content, features=list(content.features)))
        else:
            self._results[key] = write_sink(run, key, destination.source, content)
            self._in_memory.append(self._results[key])
            check_layer(run.context.getMapLayer(self._results[key]), content, run.label(key))
        return list(content.columns)

    def holds(self, key: str) -> bool:
        """Whether an output has been written."""
        return key in self._results

    def commit(self) -> dict[str, str]:
        """Put everything in place, and return each output's source."""
        swap, ended = FileSwap(), []
        try:
            with ExitStack() as stack:
                endings = self._begin(stack)
                self._move_files(swap)
                for name, end in endings:
                    end()
                    ended.append(name)
        except BaseException as error:
            stuck = swap.undo()
            if stuck or ended:
                raise self._half_done(error, stuck, ended) from error
            if isinstance(error, PermissionError) and error.filename2:
                names = (error.filename, error.filename2)
                raise cannot_replace(min(names, key=lambda own: len(str(own)))) from error
            raise
        self._in_memory.clear()
        return self._results

    def discard(self) -> None:
        """Drop the layers and the servers' tables that were not committed."""
        for name in self._in_memory:
            # Python takes the layer, so that it cannot die under its wrapper: see lasting.py.
            self._run.context.takeResultLayer(name)
        for tables in self._servers.values():
            for table in tables:
                table.discard()

    def _for_server(self, key: str, destination: Destination, content: VectorContent) -> None:
        if destination.provider == "postgres":
            table = waiting_table(destination, content.fields.names())
            self._servers[table.database].append(table)
            fill_table(table, content, self._run.label(key))
        else:
            self._direct.append((self._run.label(key), partial(self._write_direct, key, content)))

    def _write_direct(self, key: str, content: VectorContent) -> None:
        """QGIS offers no transaction for other servers."""
        try:
            self._results[key] = write_sink(self._run, key, self._run.parameters[key], content)
        except (OSError, QgsProcessingException) as error:
            raise InputError(
                message(
                    "“{name}” could not be written, and its table may be incomplete: {reason}",
                    name=self._run.label(key),
                    reason=error,
                )
            ) from error

    def _begin(self, stack: ExitStack) -> list[_FinalStep]:
        """Write the tables of files, and return the last steps, the likeliest to fail first."""
        endings = list(self._direct)
        for tables in self._servers.values():
            endings.append(("PostgreSQL", partial(commit_tables, tables)))
        for path, staged in sorted(self._tables.items()):
            if changes_in_place(path, staged[0].destination.driver):
                endings.append((str(path), stack.enter_context(transaction(path, staged))))
            else:
                folder = self._files[path] = staged[0].file.parent
                (folder / _NEW).mkdir()
                change_copy(path, folder / _NEW / path.name, staged)
        return endings

    def _move_files(self, swap: FileSwap) -> None:
        for path, folder in self._files.items():
            if not (folder / _NEW / path.name).exists():
                raise FileNotFoundError(str(path))
        for path, folder in self._files.items():
            swap.put(folder / _NEW, folder / _EARLIER, path)

    def _half_done(self, error: BaseException, stuck: list[Path], ended: list[str]) -> InputError:
        self.folders_to_keep = {
            folder
            for folder in self._files.values()
            if stuck and any((folder / _EARLIER).glob("*"))
        }
        changed = message(
            "The run failed as its outputs were put in place: {reason}. These could not be put "
            "back as they were: {names}. All others are unchanged.",
            reason=error,
            names=", ".join([*map(str, stuck), *ended]),
        )
        if not self.folders_to_keep:
            return InputError(changed)
        return InputError(
            message(
                "{problem} The earlier files are kept in {folders}.",
                problem=changed,
                folders=listing([str(own / _EARLIER) for own in sorted(self.folders_to_keep)]),
            )
        )
