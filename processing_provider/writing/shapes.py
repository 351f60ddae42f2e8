"""The geometries of vector outputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from qgis.core import QgsGeometry

from ...css_core.arrays import Array, blocks
from ..reading.ground import Ground, Transform, corners
from ..reading.table import Table
from ..run import Run

_RING = np.dtype(
    [("order", "u1"), ("kind", "<u4"), ("rings", "<u4"), ("points", "<u4"), ("xy", "<f8", (5, 2))]
)


def output_shapes(
    run: Run, ground: Ground | None, table: Table | None, geometries: Iterable[QgsGeometry] | None
) -> Iterator[QgsGeometry]:
    """The given geometries, or else the table's, moved from the working CRS to the output's."""
    if geometries is None:
        geometries = () if table is None else table.geometries
    transform = None if ground is None else ground.transform(run, ground.crs, ground.output)
    for given in geometries:
        shape = QgsGeometry(given)
        if transform is not None and not shape.isEmpty():
            shape.transform(transform)
        yield shape


def rectangles(transform: Transform, row: Array, first: Array, end: Array) -> Iterator[QgsGeometry]:
    """One polygon for each run of pixels in a row."""
    for block in blocks(len(row), 10_000):
        rings = np.zeros(block.stop - block.start, _RING)
        rings["order"], rings["kind"], rings["rings"], rings["points"] = 1, 3, 1, 5
        left, right = first[block], end[block]
        rings["xy"] = corners(
            transform,
            row[block, None] + (0, 1, 1, 0, 0),
            np.column_stack([left, left, right, right, left]),
        )
        for ring in rings:
            shape = QgsGeometry()
            shape.fromWkb(ring.tobytes())
            yield shape


def outlines(transform: Transform, runs: Array, count: int) -> Iterator[QgsGeometry]:
    """Dissolve rows of (zone, row, first column, end column) into one geometry for each zone."""
    runs = runs[np.argsort(runs[:, 0], kind="stable")]
    for own in np.split(runs, np.searchsorted(runs[:, 0], np.arange(1, count))):
        yield (
            QgsGeometry.unaryUnion(list(rectangles(transform, *own[:, 1:].T)))
            if len(own)
            else QgsGeometry()
        )
