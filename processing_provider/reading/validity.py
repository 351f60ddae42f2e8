"""Find the invalid ones among many polygons, with few calls to GEOS."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from ...css_core.frontend import POLYGONS, Flags, ParsedWkb, Wkb
from .batches import geometry_of

_COLLECTION = struct.Struct("<BII")
_TOGETHER, _ALONE = 256, 4


def suspect_polygons(parsed: ParsedWkb, wkb: Sequence[Wkb]) -> Flags:
    """A few more than the invalid polygons. A collection is valid if each of its members is."""
    paths = parsed.paths
    suspect = np.zeros(paths.count, bool)
    # GEOS would never see a ring that is too short, or not closed.
    ends = paths.xy[paths.starts], paths.xy[paths.starts + paths.sizes - 1]
    suspect[paths.owner[(paths.sizes < 4) | (ends[0] != ends[1]).any(axis=1)]] = True
    suspect &= paths.dimension == POLYGONS
    unsure = np.flatnonzero((paths.dimension == POLYGONS) & ~suspect & ~paths.plainly_valid())
    groups = [unsure[start : start + _TOGETHER] for start in range(0, len(unsure), _TOGETHER)]
    while groups:
        rows = groups.pop()
        members = b"".join(wkb[row] or b"" for row in rows.tolist())
        if geometry_of(_COLLECTION.pack(1, 7, len(rows)) + members).isGeosValid():
            continue
        if len(rows) <= _ALONE:
            suspect[rows] = True
        else:
            groups += np.array_split(rows, _ALONE)
    return suspect
