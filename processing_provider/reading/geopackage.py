"""Read a table of a GeoPackage in bulk, as the SQLite database that it is."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsFields

from ...css_core.frontend import Extent, Wkb
from ..run import StoredTable
from .batches import BATCH, FeatureBatch, FeatureReader

_HEADER = [8 + 8 * (0, 4, 6, 6, 8, 0, 0, 0)[flags >> 1 & 7] for flags in range(256)]
"""The bytes before a geometry's WKB, by the flags that say which envelope it has."""
_EMPTY = 0x10
_SORTED = 20
"""The keys of so many batches are sorted together, so that the file is read in order."""


def quoted(name: str) -> str:
    """A name in SQL."""
    return '"' + name.replace('"', '""') + '"'


def address_of(path: Path, mode: str) -> str:
    """The URI by which SQLite opens a file."""
    address = path.resolve().as_uri()
    if not address.startswith("file:///"):
        # SQLite takes the server of a Windows share as part of the path.
        address = address.replace("file://", "file:////", 1)
    return f"{address}?mode={mode}"


@contextmanager
def database(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    """A connection that is closed at the end, and whose failures are an OSError."""
    try:
        with closing(sqlite3.connect(address_of(path, mode), uri=True)) as connection:
            connection.text_factory = lambda text: text.decode(errors="replace")
            yield connection
    except sqlite3.Error as error:
        raise OSError(f"{path.name}: {error}") from error


class GeoPackageTable:
    """The names of a table of features, and of its parts."""

    def __init__(self, connection: sqlite3.Connection, name: str = "") -> None:
        """It is a ValueError if no one table has the ``name``. An empty name fits any."""
        listed = connection.execute(
            "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns"
        )
        ((self.name, self.geometry, self.srs),) = (own for own in listed if name in ("", own[0]))
        columns = connection.execute(f"PRAGMA table_info({quoted(self.name)})").fetchall()
        (self.key,) = (own[1] for own in columns if own[5] and own[2].upper() == "INTEGER")
        self.types: dict[str, str] = {
            own[1]: own[2].upper() for own in columns if own[1] not in (self.key, self.geometry)
        }
        """That of each other column, in order."""
        index = f"rtree_{self.name}_{self.geometry}"
        found = connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [index])
        self.index: str = index if found.fetchall() else ""


class GeoPackageReader(FeatureReader):
    """Values come as they are stored, so dates are text."""

    def __init__(self, path: Path, table: GeoPackageTable) -> None:
        self.path, self.table = path, table
        self.is_indexed = bool(table.index)

    @classmethod
    def of(cls, stored: StoredTable, fields: QgsFields) -> GeoPackageReader | None:
        """None for a view, a file that cannot be opened, or fields that QGIS sees otherwise."""
        try:
            with database(Path(stored.path), "ro") as connection:
                table = GeoPackageTable(connection, stored.name)
                if table.index:
                    connection.execute(f"SELECT 1 FROM {quoted(table.index)} LIMIT 1")  # nosec B608
        except (OSError, ValueError):
            return None
        return (
            cls(Path(stored.path), table) if fields.names() == [table.key, *table.types] else None
        )

    def batches(
        self, fields: Sequence[int], *, shapes: bool = True, within: Extent | None = None
    ) -> Iterator[FeatureBatch]:
        table = self.table
        names = [[table.key, *table.types][field] for field in fields]
        wanted = ", ".join(map(quoted, [table.key, *names, *[table.geometry] * shapes]))
        query = f"SELECT {wanted} FROM {quoted(table.name)}"  # nosec B608
        key = quoted(table.key)
        with database(self.path, "ro") as connection:
            if within is None or not table.index:
                found = connection.execute(f"{query} ORDER BY {key}")
                lots: Iterator[list[Any]] = iter(partial(found.fetchmany, BATCH), [])
            else:
                lots = (
                    connection.execute(f"{query} WHERE {key} IN ({ids})").fetchall()
                    for ids in self._listed(connection, within)
                )
            for rows in filter(None, lots):
                ids, *columns = zip(*rows)
                yield FeatureBatch(
                    ids=np.array(ids, np.int64),
                    wkb=_without_headers(columns[-1]) if shapes else [],
                    columns=[self._typed(name, own) for name, own in zip(names, columns)],
                )

    def _listed(self, connection: sqlite3.Connection, box: Extent) -> Iterator[str]:
        """The keys of the features in a box, a batch at a time, so that no query takes long."""
        meets = "maxx >= ? AND maxy >= ? AND minx <= ? AND miny <= ?"
        query = f"SELECT id FROM {quoted(self.table.index)} WHERE {meets}"  # nosec B608
        found = connection.execute(query, box)
        while rows := found.fetchmany(_SORTED * BATCH):
            ids = np.sort(np.fromiter((own for (own,) in rows), np.int64, len(rows)))
            for start in range(0, len(ids), BATCH):
                yield ",".join(map(str, ids[start : start + BATCH].tolist()))

    def _typed(self, name: str, values: Sequence[Any]) -> Sequence[Any]:
        if self.table.types.get(name) != "BOOLEAN":
            return values
        return [None if own is None else bool(own) for own in values]


def _without_headers(blobs: Sequence[bytes | None]) -> list[Wkb]:
    return [
        own[_HEADER[own[3]] :] if own and len(own) > 8 and not own[3] & _EMPTY else None
        for own in blobs
    ]
