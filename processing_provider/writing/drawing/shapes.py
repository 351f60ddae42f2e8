"""The geometries of vector outputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from qgis.core import QgsGeometry

from ....css_core import InputError
from ....css_core.frontend import Indices, blocks, message
from ...reading.crs_choice import CrsChoice
from ...reading.geometry import is_invalid
from ...reading.globe import flattened, union_of, united
from ...reading.moving import GeometryMover
from ...reading.raster_grid import Transform, corners
from ...reading.table import FeatureTable
from ...run import Run

_RING = np.dtype(
    [("order", "u1"), ("kind", "<u4"), ("rings", "<u4"), ("points", "<u4"), ("xy", "<f8", (5, 2))]
)


def output_shapes(
    run: Run,
    crs_choice: CrsChoice | None,
    table: FeatureTable | None,
    geometries: Iterable[QgsGeometry] | None,
) -> Iterator[QgsGeometry]:
    """The given geometries, which are in the working CRS, or else the table's, in the output's."""
    if (
        crs_choice is not None
        and table is not None
        and table.given is not None
        and geometries is None
    ):
        return _of_table(run, crs_choice, table, table.given)
    if geometries is None:
        geometries = () if table is None else table.geometries
    if crs_choice is None or crs_choice.crs == crs_choice.output:
        return map(QgsGeometry, geometries)
    mover = GeometryMover(crs_choice, crs_choice.crs, crs_choice.output)
    return (_moved(mover, shape) for shape in geometries)


def _of_table(
    run: Run, crs_choice: CrsChoice, table: FeatureTable, given: FeatureTable
) -> Iterator[QgsGeometry]:
    """Geometries come straight from their layer, unless they are in the output's CRS already."""
    from_layer = GeometryMover(crs_choice, given.crs, crs_choice.output)
    from_work = GeometryMover(crs_choice, crs_choice.crs, crs_choice.output)
    ready, polygons, partial = crs_choice.crs == crs_choice.output, table.has_polygons, []
    for row, shape in enumerate(table.geometries):
        if ready and row not in table.cut:
            yield QgsGeometry(shape)
            continue
        whole = from_layer.whole(flattened(given.geometries[row]))
        if whole is None:
            if row in table.cut:
                partial.append(row)
            whole = _moved(from_work, shape)
        yield united([whole]) if polygons and is_invalid(whole) else whole
    if partial:
        run.warn(
            message(
                "Layer “{layer}”: the output CRS cannot show all of {count} feature(s), so they "
                "are written with only what is near the area: {ids}.",
                layer=table.name,
                count=len(partial),
                ids=table.listed(partial),
            )
        )


def _moved(mover: GeometryMover, shape: QgsGeometry) -> QgsGeometry:
    moved = mover.whole(QgsGeometry(shape))
    if moved is None:
        raise InputError(message("The area lies where the output CRS cannot show it."))
    return moved


def rectangles(
    transform: Transform, row: Indices, first: Indices, end: Indices
) -> Iterator[QgsGeometry]:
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


def outlines(transform: Transform, runs: Indices, count: int) -> Iterator[QgsGeometry]:
    """Dissolve rows of (zone, row, first column, end column) into one geometry for each zone."""
    runs = runs[np.argsort(runs[:, 0], kind="stable")]
    for own in np.split(runs, np.searchsorted(runs[:, 0], np.arange(1, count))):
        _, row, first, end = own.T
        yield union_of(list(rectangles(transform, row, first, end)))
