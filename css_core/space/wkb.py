"""Read many geometries from WKB at once, with no Python object for a ring or a vertex."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Optional

import numpy as np

from ..arrays import Flags, Floats, Indices, spread
from .paths import EMPTY, OTHER, POLYGONS, Paths

Wkb = Optional[bytes]
"""One geometry. None and no bytes both mean that there is none."""

_POINT, _LINE, _POLYGON, _MULTIPOINT, _COLLECTION = 1, 2, 3, 4, 7
_FEWEST_IN_STEP = 32
"""Geometries are walked side by side, until so few are left that a plain loop is faster."""
_POSITION, _SIZE, _WIDTH, _SWAPPED, _HOLE, _OWNER, _DIMENSION = range(7)
"""The columns of a table of paths. The width is the numbers in each vertex."""


@dataclass(frozen=True)
class ParsedWkb:
    """Some geometries, and where their vertices stand among their bytes."""

    paths: Paths
    plain: Flags
    """For each geometry: whether it has neither Z nor M, and is in the usual byte order."""
    multiple: Flags
    """Whether each is of a type that has parts."""
    data: bytes
    lengths: Indices
    position: Indices
    """The first byte of each vertex."""

    def with_vertices(self, xy: Floats) -> list[Wkb]:
        """The same geometries at other vertices x 2. It is right only for the ``plain`` ones."""
        data = bytearray(self.data)
        doubles = _at_every_byte(data, "<f8")
        doubles[self.position], doubles[self.position + 8] = xy.T
        ends, joined = [0, *accumulate(self.lengths.tolist())], bytes(data)
        return [joined[start:end] or None for start, end in zip(ends, ends[1:])]


def parse_wkb(geometries: Sequence[Wkb]) -> ParsedWkb:
    """Curves, mixtures of kinds and damaged bytes get the dimension ``OTHER``, and no path.

    >>> line = struct.pack("<BII4d", 1, 2, 2, 0, 0, 3, 4)
    >>> paths = parse_wkb([line, None, line[:-1]]).paths
    >>> paths.xy.tolist(), paths.dimension.tolist()
    ([[0.0, 0.0], [3.0, 4.0]], [1, -1, 3])
    """
    given = [own or b"" for own in geometries]
    lengths = np.fromiter(map(len, given), np.int64, len(given))
    # The padding lets a header be read before it is known to be whole.
    data = b"".join([*given, bytes(16)])
    ends = np.cumsum(lengths)
    walk = _Walk(data, ends - lengths, ends)
    table = walk.paths()
    table = table[~walk.failed[table[:, _OWNER]] & (table[:, _SIZE] > 0)]
    table = table[np.argsort(table[:, _POSITION], kind="stable")]

    dimension = np.full(len(given), EMPTY, np.int8)
    dimension[table[:, _OWNER]] = table[:, _DIMENSION]
    dimension[table[dimension[table[:, _OWNER]] != table[:, _DIMENSION], _OWNER]] = OTHER
    dimension[walk.failed] = OTHER
    table = table[dimension[table[:, _OWNER]] != OTHER]

    xy, position = _vertices(data, table)
    plain = dimension != OTHER
    plain[table[(table[:, _WIDTH] > 2) | (table[:, _SWAPPED] > 0), _OWNER]] = False
    paths = Paths(
        xy=xy,
        sizes=table[:, _SIZE].copy(),
        owner=table[:, _OWNER].copy(),
        hole=table[:, _HOLE] > 0,
        dimension=dimension,
    )
    return ParsedWkb(
        paths=paths,
        plain=plain,
        multiple=walk.multiple,
        data=data,
        lengths=lengths,
        position=position,
    )


def read_paths(shapes: Iterable[Any]) -> Paths:
    """Read one geometry of any form for each feature: WKB, or what ``Paths.of_objects`` takes."""
    given = list(shapes)
    is_wkb = np.array([isinstance(shape, (bytes, bytearray)) for shape in given], bool)
    paths = Paths.of_objects([None if own else shape for own, shape in zip(is_wkb, given)])
    rows = np.flatnonzero(is_wkb)
    return (
        paths.replaced(rows, parse_wkb([given[row] for row in rows]).paths) if len(rows) else paths
    )


def _at_every_byte(data: bytes | bytearray, kind: str) -> np.ndarray:
    """The number that starts at each byte."""
    count = len(data) - np.dtype(kind).itemsize + 1
    return np.ndarray(count, kind, data, strides=(1,))


def _vertices(data: bytes, table: Indices) -> tuple[Floats, Indices]:
    """Vertices x 2, and the first byte of each."""
    path, rank = spread(table[:, _SIZE])
    position = table[:, _POSITION][path] + rank * (8 * table[:, _WIDTH])[path]
    doubles = _at_every_byte(data, "<f8")
    xy = np.column_stack([doubles[position], doubles[position + 8]])
    if table[:, _SWAPPED].any():
        swapped = table[:, _SWAPPED][path] > 0
        xy[swapped] = xy[swapped].byteswap()
    return xy, position


def _kind_and_width(code: int | Indices) -> tuple[int | Indices, int | Indices]:
    """ISO WKB counts Z, M and both in thousands. Extended WKB sets one high bit for each."""
    extra = (code & 0xFFFF) // 1000
    return (code & 0xFFFF) % 1000, 2 + (extra + 1) // 2 + (code >> 31 & 1) + (code >> 30 & 1)


class _Walk:
    """Goes through the geometries that lie from ``starts`` to ``ends``, and lists their paths."""

    def __init__(self, data: bytes, starts: Indices, ends: Indices) -> None:
        self._data, self._starts, self._ends = data, starts, ends
        self._bytes, self._counts = np.frombuffer(data, np.uint8), _at_every_byte(data, "<u4")
        self._at = starts.copy()
        self._parts = (ends > starts).astype(np.int64)
        """For each geometry, the headers that are still to come."""
        self._rings, self._rings_read, self._width = np.zeros((3, len(starts)), np.int64)
        self._unusual = np.zeros(len(starts), bool)
        self._found: list[Indices] = [np.empty((0, 7), np.int64)]
        self.failed, self.multiple = np.zeros((2, len(starts)), bool)

    def paths(self) -> Indices:
        """The table of paths."""
        going: Indices = np.flatnonzero(self._parts)
        while len(going) >= _FEWEST_IN_STEP:
            self._read_headers(going[self._rings[going] == 0])
            going = going[~self._unusual[going]]
            self._read_rings(going[self._rings[going] > 0])
            unfinished = (self._parts[going] > 0) | (self._rings[going] > 0)
            going = going[unfinished & ~self._unusual[going]]
        self._unusual[going] = True
        table = np.concatenate(self._found)
        rows = [row for own in np.flatnonzero(self._unusual).tolist() for row in self._alone(own)]
        return np.vstack(
            [table[~self._unusual[table[:, _OWNER]]], np.reshape(rows, (-1, 7)).astype(np.int64)]
        )

    def _read_headers(self, own: Indices) -> None:
        at = self._at[own]
        kind, width = map(np.asarray, _kind_and_width(self._counts[at + 1].astype(np.int64)))
        count = np.where(kind == _POINT, 1, self._counts[at + 5]).astype(np.int64)
        self._unusual[own] = (self._bytes[at] != 1) | (kind < _POINT) | (kind > _COLLECTION)
        self._at[own] = at + np.where(kind == _POINT, 5, 9)
        self._width[own] = width
        self.multiple[own] |= kind >= _MULTIPOINT
        self._parts[own] += np.where(kind >= _MULTIPOINT, count, 0) - 1
        self._rings[own], self._rings_read[own] = np.where(kind == _POLYGON, count, 0), 0
        self._unusual[own] |= self._at[own] > self._ends[own]
        is_path = kind <= _LINE
        self._add(own[is_path], count[is_path], kind[is_path] - 1)

    def _read_rings(self, own: Indices) -> None:
        count = self._counts[self._at[own]].astype(np.int64)
        self._at[own] += 4
        self._add(own, count, np.full(len(own), POLYGONS))
        self._rings[own] -= 1
        self._rings_read[own] += 1

    def _add(self, own: Indices, size: Indices, dimension: Indices) -> None:
        at, width, hole = self._at[own], self._width[own], self._rings_read[own] > 0
        self._found.append(np.column_stack([at, size, width, 0 * own, hole, own, dimension]))
        self._at[own] += 8 * width * size
        self._unusual[own] |= self._at[own] > self._ends[own]

    def _alone(self, own: int) -> list[tuple[int, ...]]:
        """The paths of one geometry, in either byte order."""
        data, at, end = self._data, int(self._starts[own]), int(self._ends[own])
        rows: list[tuple[int, ...]] = []
        parts = 1
        while parts and at + 9 <= end:
            swapped = data[at] == 0
            order = ">" if swapped else "<"
            code, count = struct.unpack_from(order + "II", data, at + 1)
            kind, width = map(int, _kind_and_width(code))
            if not _POINT <= kind <= _COLLECTION:
                break
            at += 5 if kind == _POINT else 9
            parts += (count if kind >= _MULTIPOINT else 0) - 1
            self.multiple[own] |= kind >= _MULTIPOINT
            for rank in range(count if kind == _POLYGON else int(kind <= _LINE)):
                size = 1 if kind == _POINT else count
                if kind == _POLYGON:
                    (size,), at = struct.unpack_from(order + "I", data, at), at + 4
                rows.append((at, size, width, swapped, rank > 0, own, kind - 1))
                at += 8 * width * size
                if at > end:
                    break
        self.failed[own] = bool(parts) or at > end
        return rows
