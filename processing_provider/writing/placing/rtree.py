"""Pack a whole spatial index at once, in the tables in which SQLite keeps an R-tree.

Boxes are sorted into slices and then within each, as Leutenegger, Lopez and Edgington (1997) do.
That is many times faster than inserting them one by one.
"""

from __future__ import annotations

import sqlite3

import numpy as np

from ....css_core.frontend import Floats, Indices
from ...reading.geopackage import quoted

_ENTRY = np.dtype([("id", ">i8"), ("box", ">f4", 4)])
_ROOT = 1


def fill_index(connection: sqlite3.Connection, name: str, ids: Indices, boxes: Floats) -> None:
    """Fill an empty index with boxes x (west, east, south, north)."""
    boxes = _outwards(boxes)
    nodes, rowids, parents = (quoted(f"{name}_{own}") for own in ("node", "rowid", "parent"))
    ((size,),) = connection.execute(f"SELECT length(data) FROM {nodes}")  # nosec B608
    try:
        connection.execute(f"DELETE FROM {nodes}")  # nosec B608
    except sqlite3.OperationalError:
        # Some builds of SQLite guard these tables.
        rows = zip(ids.tolist(), *boxes.T.tolist())
        connection.executemany(f"INSERT INTO {quoted(name)} VALUES (?, ?, ?, ?, ?)", rows)  # nosec B608
        return
    most = (size - 4) // _ENTRY.itemsize
    depth, free = 0, _ROOT + 1
    while True:
        count = -(-len(ids) // most)
        order = _in_tiles(boxes, most) if count > 1 else np.arange(len(ids))
        numbers = np.arange(free, free + count) if count > 1 else np.array([_ROOT])
        ids, boxes = ids[order], boxes[order]
        data = _packed(ids, boxes, size, depth=depth if count == 1 else 0)
        connection.executemany(f"INSERT INTO {nodes} VALUES (?, ?)", zip(numbers.tolist(), data))  # nosec B608
        by_id = np.argsort(ids)
        links = zip(ids[by_id].tolist(), numbers[by_id // most].tolist())
        connection.executemany(f"INSERT INTO {parents if depth else rowids} VALUES (?, ?)", links)  # nosec B608
        if count == 1:
            return
        first = np.arange(count) * most
        ends = np.minimum.reduceat(boxes, first), np.maximum.reduceat(boxes, first)
        ids, boxes = numbers, np.where([True, False, True, False], *ends)
        depth, free = depth + 1, free + count


def _outwards(boxes: Floats) -> Floats:
    """In single precision, and no smaller."""
    single = boxes.astype(np.float32)
    away = np.array([-np.inf, np.inf] * 2, np.float32)
    too_near = np.where(away < 0, single > boxes, single < boxes)
    return np.where(too_near, np.nextafter(single, away), single)


def _in_tiles(boxes: Floats, most: int) -> Indices:
    """An order in which each run of ``most`` boxes is compact."""
    in_slice = most * int(np.ceil(np.sqrt(len(boxes) / most)))
    by_x = np.argsort(boxes[:, 0], kind="stable")
    return by_x[np.lexsort((boxes[by_x, 2], np.arange(len(boxes)) // in_slice))]


def _packed(ids: Indices, boxes: Floats, size: int, depth: int) -> list[bytes]:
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
    return [own.tobytes() for own in data]
