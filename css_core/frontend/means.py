"""Ancillary values, averaged onto pixels and cells."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, ratio, sums
from ..faces import data_of
from ..progress import Progress
from ..space.cells import Cells
from ..space.overlay import Edges, overlay
from ..space.polygons import Polygons


def cell_means(cells: Cells[Any], array: Floats) -> Floats:
    """One value for each cell, from rows x columns on ``cells.raster``."""
    return data_of(cells).from_array(array)


def field_means(
    shapes: Polygons,
    fields: Floats,
    *,
    origin: tuple[float, float],
    size: float,
    shape: tuple[int, int],
    progress: Progress,
) -> list[Floats]:
    """Average polygons x fields by area. Each field gives rows x columns, NaN where unknown."""
    found = overlay(Edges.of(shapes, origin, size), shapes.count, shape, progress)
    pixels = shape[0] * shape[1]
    means = []
    for column in fields.T:
        known = found.members @ np.isfinite(column).astype(float)
        total = found.members @ np.nan_to_num(column, posinf=np.inf, neginf=-np.inf)
        of_face = ratio(total, known)
        share = found.share * (known > 0)[found.face]
        weighted = sums(found.cell, share * of_face[found.face], pixels)
        covered = sums(found.cell, share, pixels)
        means.append(ratio(weighted, covered, np.nan).reshape(shape))
    return means
