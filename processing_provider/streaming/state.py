"""What a state file holds besides each field's stream.

It has the zones' geometry, the CRS and the cell size, so that a later table may lack any zone.
"""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import SavedStreams, message, other_zones
from ..lasting import lasting_crs
from ..reading.crs import Crs, wkt
from ..run import Run

ZoneKey = tuple[bytes, bytes]
"""A zone's geometry as WKB, and its bearing and range as floats."""

_KEPT = ("fields", "shapes", "shape_ends", "details", "crs", "cell_size", "dated")


def read_saved(run: Run, fields: list[str]) -> SavedStreams | None:
    """The state to resume from, if any. Another file in the way of the new state is refused."""
    path, target = run.text("STATE"), run.text("OUTPUT_STATE")
    same = bool(path) and os.path.realpath(path) == os.path.realpath(target)
    if os.path.isfile(target) and os.path.getsize(target) and not same:
        raise InputError(
            message(
                "{path} exists, and saving would replace it. Resume from it, or choose "
                "another name.",
                path=target,
            )
        )
    if not path:
        return None
    saved = SavedStreams.read(path, _KEPT)
    if saved.arrays["fields"].tolist() != fields:
        raise other_zones()
    return saved


def saved_zones(saved: SavedStreams, dated: bool) -> list[ZoneKey]:
    """The zones of a state, whose times must be of the same kind as the table's."""
    arrays = saved.arrays
    if bool(arrays["dated"]) != dated:
        raise other_zones()
    shapes = np.split(arrays["shapes"], arrays["shape_ends"][:-1])
    return [(shape.tobytes(), own.tobytes()) for shape, own in zip(shapes, arrays["details"])]


def saved_cells(saved: SavedStreams | None) -> tuple[Crs | None, float | None]:
    """The CRS and the cell size of a state."""
    if saved is None:
        return None, None
    return lasting_crs(f"WKT:{saved.arrays['crs']}"), float(saved.arrays["cell_size"])


def arrays_to_save(
    *, fields: list[str], zones: list[ZoneKey], crs: Crs, cell_size: float, dated: bool
) -> dict[str, Any]:
    """The arrays that the functions above read."""
    shapes = [shape for shape, _ in zones]
    return {
        "fields": np.array(fields),
        "shapes": np.frombuffer(b"".join(shapes), np.uint8),
        "shape_ends": np.cumsum([len(shape) for shape in shapes]),
        "details": np.array([np.frombuffer(detail) for _, detail in zones]),
        "crs": np.array(wkt(crs)),
        "cell_size": np.array(cell_size),
        "dated": np.array(dated),
    }
