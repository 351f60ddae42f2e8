"""Pack a whole spatial index at once, in the tables in which SQLite keeps an R-tree.

Boxes are sorted into slices and then within each, as Leutenegger, Lopez and Edgington (1997) do.
That is many times faster than inserting them one by one.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence

import numpy as np

from ....css_core.frontend import Floats, Indices, Progress
from ...reading.batches import BATCH
from ...reading.geopackage import quoted

_ENTRY = np.dtype([("id", ">i8"), ("box", ">f4", 4)])
_ROOT = 1


def fill_index(
    connection: sqlite3.Connection, name: str, ids: Indices, boxes: Floats, progress: Progress
) -> None:
    """Fill an empty index with boxes x (west, east, south, north)."""
    boxes = _outwards(boxes)
    nodes, rowids, parents = (quoted(f"{name}_{own}") for own in ("node", "rowid", "parent"))
    ((size,),) = connection.execute(f"SELECT length(data) FROM {nodes}")  # nosec B608
    try:
        connection.execute(f"DELETE FROM {nodes}")  # nosec B608
    except sqlite3.OperationalError:
        # Some builds of SQLite guard these tables.
        _insert(connection, quoted(name), [ids, *boxes.T], progress)
        return
    most = (size - 4) // _ENTRY.itemsize
    depth, free = 0, _ROOT + 1
    while True:
        count = -(-len(ids) // most)
        order = _in_tiles(boxes, most, progress) if count > 1 else np.arange(len(ids))
        numbers = np.arange(free, free + count) if count > 1 else np.array([_ROOT])
        ids, boxes = ids[order], boxes[order]
        progress(1.0)
        data = _packed(ids, boxes, size, depth=depth if count == 1 else 0)
        _insert(connection, nodes, [numbers, data], progress)
        by_id = np.argsort(ids)
        links = [ids[by_id], numbers[by_id // most]]
        _insert(connection, parents if depth else rowids, links, progress)
        if count == 1:
            return
        first = np.arange(count) * most
        ends = np.minimum.reduceat(boxes, first), np.maximum.reduceat(boxes, first)
        ids, boxes = numbers, np.where([True, False, True, False], *ends)
        depth, free = depth + 1, free + count


def _insert(
    connection: sqlite3.Connection, table: str, columns: Sequence[np.ndarray], progress: Progress
) -> None:
    statement = f"INSERT INTO {table} VALUES ({', '.join('?' * len(columns))})"  # nosec B608
    for start in range(0, len(columns[0]), BATCH):
        progress(1.0)
        rows = zip(*(own[start : start + BATCH].tolist() for own in columns))
        connection.executemany(statement, rows)


def _outwards(boxes: Floats) -> Floats:
    """In single precision, and no smaller."""
    single = boxes.astype(np.float32)
    away = np.array([-np.inf, np.inf] * 2, np.float32)
    too_near = np.where(away < 0, single > boxes, single < boxes)
    return np.where(too_near, np.nextafter(single, away), single)


def _in_tiles(boxes: Floats, most: int, progress: Progress) -> Indices:
    """An order in which each run of ``most`` boxes is compact."""
    in_slice = most * int(np.ceil(np.sqrt(len(boxes) / most)))
    order = np.argsort(boxes[:, 0])
    for start in range(0, len(order), in_slice):
        progress(1.0)
        own = order[start : start + in_slice]
        own[:] = own[np.argsort(boxes[own, 2])]
    return order


def _packed(ids: Indices, boxes: Floats, size: int, depth: int) -> np.ndarray:
    """Nodes of ``size`` bytes, which are all full but the last."""
    most = (size - 4) // _ENTRY.itemsize
    count = -(-len(ids) // most)
    entries = np.zeros(count * most, _ENTRY)
    entries["id"][: len(ids)], entries["box"][: len(ids)] = ids, boxes
    heads = np.column_stack(
        [np.full(count, depth), np.minimum(len(ids) - np.arange(count) * most, most)]
    )
    data = np.zeros((count, size), np.uint8)
    data[:, :4] = heads.astype(">u2").view(np.uint8)
    data[:, 4 : 4 + most * _ENTRY.itemsize] = entries.view(np.uint8).reshape(count, -1)
    return data.view(f"V{size}").ravel()
