"""Copy the features of one GeoPackage into a new one inside SQLite, beside our columns.

The geometries never pass through Python, and their index is copied as it is.
"""

from __future__ import annotations

import sqlite3

import numpy as np

from ...reading.batches import BATCH
from ...reading.features import changed_layer
from ...reading.geopackage import GeoPackageTable, address_of, quoted
from .content import StoredFeatures, VectorContent, with_nulls

_INDEX_PARTS = {"node": "nodeno", "rowid": "rowid", "parent": "nodeno"}
"""The tables of an R-tree, and the key of each."""


def copied(
    connection: sqlite3.Connection,
    table: GeoPackageTable,
    content: VectorContent,
    stored: StoredFeatures,
) -> bool:
    """Fill an empty table. If the two files do not match, do nothing and return False."""
    source = stored.table
    if source.srs != table.srs or not (source.index and table.index):
        return False
    connection.execute("ATTACH ? AS source", [address_of(stored.path, "ro")])
    try:
        connection.execute(f"DELETE FROM main.{quoted(table.index + '_node')}")  # nosec B608
    except sqlite3.OperationalError:
        # Some builds of SQLite guard these tables.
        return False
    _copy_rows(connection, table, content, stored)
    for part, key in _INDEX_PARTS.items():
        new, old = (quoted(f"{own.index}_{part}") for own in (table, source))
        after = f"(SELECT coalesce(max({key}), -1) FROM main.{new})"  # nosec B608
        rows = f"SELECT * FROM source.{old} WHERE {key} > {after} ORDER BY {key}"  # nosec B608
        while connection.execute(f"INSERT INTO main.{new} {rows} LIMIT {BATCH}").rowcount:
            content.progress(1.0)
    content.tally.count = len(stored.ids)
    content.tally.cover(*stored.box)
    return True


def _copy_rows(
    connection: sqlite3.Connection,
    table: GeoPackageTable,
    content: VectorContent,
    stored: StoredFeatures,
) -> None:
    """The source must still have exactly the features that were read."""
    source, ours = stored.table, list(content.columns.values())
    slots = [f"v{rank}" for rank in range(len(ours))]
    connection.execute(f"CREATE TEMP TABLE ours (id INTEGER PRIMARY KEY, {', '.join(slots)})")
    theirs = [f"theirs.{quoted(own)}" for own in (source.key, source.geometry, *source.types)]
    names = ", ".join(map(quoted, (table.key, table.geometry, *table.types)))
    values = ", ".join([*theirs, *(f"ours.{own}" for own in slots)])
    joined = f"temp.ours CROSS JOIN source.{quoted(source.name)} AS theirs ON {theirs[0]} = ours.id"
    copy = f"INSERT INTO main.{quoted(table.name)} ({names}) SELECT {values} FROM {joined}"  # nosec B608
    fill = f"INSERT INTO temp.ours VALUES (?{', ?' * len(ours)})"  # nosec B608
    for start in range(0, len(stored.ids), BATCH):
        content.progress(start / len(stored.ids))
        own = np.s_[start : start + BATCH]
        ids = stored.ids[own].tolist()
        connection.executemany(fill, zip(ids, *(with_nulls(column[own]) for column in ours)))
        if connection.execute(copy).rowcount != len(ids):
            raise changed_layer(stored.name)
        connection.execute("DELETE FROM temp.ours")
    later = f"SELECT 1 FROM source.{quoted(source.name)} WHERE {quoted(source.key)} > ?"  # nosec B608
    if connection.execute(later, [int(stored.ids.max())]).fetchone():
        raise changed_layer(stored.name)
