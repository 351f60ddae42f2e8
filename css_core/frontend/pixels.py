"""The pixels of a coarse raster as zones, on a lattice of cells that nests in them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Flags
from ..space.overlaps import ZonePolygons
from ..space.polygons import Polygons

_CORNERS = np.array([(0, -1), (1, -1), (1, 0), (0, 0)])
"""Anticlockwise, from a pixel's north-west corner."""
_BEYOND = ((1, 0), (0, 1), (-1, 0), (0, -1))
"""Rows and columns to the pixel across the side that starts at each of those."""


def pixel_zones(mask: Flags, factor: int) -> tuple[Polygons, Polygons]:
    """The pixels in rows x columns as zones, and their outline. A cell is 1 wide, and the
    north-west corner is the origin.

    >>> zones, outline = pixel_zones(np.array([[True, True], [False, True]]), 2)
    >>> zones.areas.tolist(), outline.areas.tolist(), len(outline.start)
    ([4.0, 4.0, 4.0], [12.0], 8)
    """
    row, column = np.nonzero(mask)
    rings = (np.column_stack([column, -row])[:, None] + _CORNERS) * float(factor)
    pixels = Polygons.of_quadrilaterals(rings)
    padded = np.pad(mask, 1)
    beside = [padded[row + 1 + down, column + 1 + right] for down, right in _BEYOND]
    outer = np.flatnonzero(~np.column_stack(beside))
    outline = Polygons(pixels.start[outer], pixels.end[outer], np.zeros(len(outer), int), 1)
    return replace(ZonePolygons.read_as(pixels, "separate"), are_apart=True), outline
