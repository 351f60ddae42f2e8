"""Fill a new GeoPackage in bulk. QGIS has made its one table, and has closed it empty."""

from __future__ import annotations

import sqlite3
import struct
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from qgis.core import QgsWkbTypes

from ....css_core.frontend import OTHER, Floats, Progress, Wkb, parse_wkb
from ...reading.batches import BATCH, geometry_of
from ...reading.geopackage import GeoPackageTable, database, quoted
from .content import RowBatch, VectorContent
from .copying import copied
from .rtree import fill_index

_HEADER = np.dtype(
    [("mark", "S2"), ("version", "u1"), ("flags", "u1"), ("srs", "<i4"), ("box", "<f8", 4)]
)
_WITH_BOX = 0b011
"""Little-endian, with an envelope of x and y."""


def fill_geopackage(path: Path, content: VectorContent, batches: Iterable[RowBatch]) -> None:
    """Insert the rows, and bring the index, the extent and the count up to date."""
    with database(path, "rw") as connection:
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("PRAGMA synchronous = OFF")
        table = GeoPackageTable(connection)
        # The triggers keep the index row by row, with functions that only GDAL has.
        listed = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?"
        triggers = connection.execute(listed, [table.name]).fetchall()
        for name, _ in triggers:
            connection.execute(f"DROP TRIGGER {quoted(name)}")
        if content.stored is None or not copied(connection, table, content, content.stored):
            _insert(connection, table, content, batches)
        _describe(connection, content, _counted(connection, table, content.progress))
        for _, statement in triggers:
            connection.execute(statement)
        connection.commit()


def _insert(
    connection: sqlite3.Connection,
    table: GeoPackageTable,
    content: VectorContent,
    batches: Iterable[RowBatch],
) -> None:
    names = list(table.types)
    own_key = content.fields.lookupField("fid") if content.keeps_fid else -1
    names.insert(own_key if own_key >= 0 else len(names), table.key)
    columns = ", ".join(map(quoted, [*names, table.geometry]))
    slots = ", ".join("?" * (len(names) + 1))
    statement = f"INSERT INTO {quoted(table.name)} ({columns}) VALUES ({slots})"  # nosec B608
    keys, boxes = [], []
    for batch in batches:
        first = content.tally.count + 1
        content.tally.count += len(batch.wkb)
        numbered = [] if own_key >= 0 else [range(first, content.tally.count + 1)]
        values = [*batch.columns, *numbered]
        blobs, own_boxes = _blobs(batch.wkb, content.kind, table.srs)
        connection.executemany(statement, zip(*values, blobs))
        placed = ~np.isnan(own_boxes[:, 0])
        keys.append(np.array(values[own_key], np.int64)[placed])
        boxes.append(own_boxes[placed])
    every = np.concatenate(boxes)
    if len(every):
        low, high = every.min(axis=0).tolist(), every.max(axis=0).tolist()
        content.tally.cover(low[0], high[1], low[2], high[3])
        if table.index:
            fill_index(connection, table.index, np.concatenate(keys), every, content.progress)


def _blobs(wkb: Sequence[Wkb], kind: QgsWkbTypes.Type, srs: int) -> tuple[list[Wkb], Floats]:
    """Each geometry as it is stored, and geometries x (west, east, south, north)."""
    parsed = parse_wkb(wkb)
    boxes = parsed.paths.boxes[:, [0, 2, 1, 3]]
    shapes = list(wkb)
    is_multiple = QgsWkbTypes.isMultiType(kind)
    for row in np.flatnonzero(parsed.paths.dimension == OTHER).tolist():
        shape = geometry_of(shapes[row])
        if is_multiple:
            shape.convertToMultiType()
        box = shape.boundingBox()
        if not shape.isEmpty():
            boxes[row] = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
        shapes[row], parsed.multiple[row] = bytes(shape.asWkb()), True
    if is_multiple:
        one_part = struct.pack("<BII", 1, int(kind), 1)
        for row in np.flatnonzero(~parsed.multiple).tolist():
            shapes[row] = one_part + (shapes[row] or b"")
    headers = np.zeros(len(shapes), _HEADER)
    headers["mark"], headers["flags"], headers["srs"], headers["box"] = b"GP", _WITH_BOX, srs, boxes
    rows = zip(
        headers.view(f"V{_HEADER.itemsize}").tolist(), shapes, np.isnan(boxes[:, 0]).tolist()
    )
    return [None if empty else header + shape for header, shape, empty in rows], boxes


def _counted(connection: sqlite3.Connection, table: GeoPackageTable, progress: Progress) -> int:
    """The rows that the table really has, a stretch at a time."""
    key, count, last = quoted(table.key), 0, -1
    some = f"SELECT {key} FROM main.{quoted(table.name)} WHERE {key} > ? ORDER BY {key} LIMIT ?"  # nosec B608
    while last is not None:
        progress(1.0)
        found = connection.execute(f"SELECT count(*), max({key}) FROM ({some})", [last, 10 * BATCH])  # nosec B608
        more, last = found.fetchone()
        count += more
    return count


def _describe(connection: sqlite3.Connection, content: VectorContent, written: int) -> None:
    if content.tally.box is not None:
        extent = "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?"
        connection.execute(extent, content.tally.box)
    if connection.execute(
        "SELECT 1 FROM sqlite_master WHERE name = 'gpkg_ogr_contents'"
    ).fetchall():
        connection.execute("UPDATE gpkg_ogr_contents SET feature_count = ?", [written])
