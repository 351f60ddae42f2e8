"""Read the rings of a polygon from WKB, GeoJSON or an array."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, shaped
from ..errors import InputError
from ..messages import message

_POLYGON, _MULTIPOLYGON, _COLLECTION = 3, 6, 7

Ring = tuple[Floats, bool]
"""Vertices x 2, and whether the ring is a hole."""


def rings_of(shape: Any) -> Iterator[Ring]:
    """The rings of whatever a caller gave as one polygon. None has no rings."""
    if shape is None:
        return
    if isinstance(shape, (bytes, bytearray)):
        rings: list[Ring] = []
        try:
            if shape:
                _read_wkb(bytes(shape), 0, rings)
        except (struct.error, ValueError, IndexError) as error:
            raise _not_a_polygon() from error
        yield from rings
        return
    shape = getattr(shape, "__geo_interface__", shape)
    if not isinstance(shape, Mapping):
        yield shaped(shape, "polygon", None, (2,)), False
        return
    if shape.get("type") not in ("Polygon", "MultiPolygon"):
        raise _not_a_polygon()
    coordinates = shape["coordinates"]
    parts = [coordinates] if shape["type"] == "Polygon" else coordinates
    for part in parts:
        for rank, ring in enumerate(part):
            yield shaped(ring, "polygon", None, (2,), (3,), (4,))[:, :2], rank > 0


def _not_a_polygon() -> InputError:
    return InputError(message("A geometry is neither a polygon nor a multipolygon."))


def _read_wkb(data: bytes, at: int, rings: list[Ring]) -> int:
    """Add the rings of the geometry that starts at byte ``at``, and return where it ends."""
    order = "<" if data[at] else ">"
    code, count = struct.unpack_from(order + "II", data, at + 1)
    at += 9
    # ISO WKB counts Z, M and both in thousands. Extended WKB sets one high bit for each.
    extra, kind = divmod(code & 0xFFFF, 1000)
    width = 2 + (extra + 1) // 2 + (code >> 31 & 1) + (code >> 30 & 1)
    for rank in range(count):
        if kind in (_MULTIPOLYGON, _COLLECTION):
            at = _read_wkb(data, at, rings)
        elif kind == _POLYGON:
            (size,) = struct.unpack_from(order + "I", data, at)
            xy = np.frombuffer(data, order + "f8", size * width, at + 4).reshape(size, width)
            rings.append((xy[:, :2], rank > 0))
            at += 4 + 8 * size * width
        else:
            raise ValueError(kind)
    return at
