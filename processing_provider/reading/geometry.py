"""Features' geometries, brought into the working CRS and repaired."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...css_core import InputError
from ...css_core.frontend import Floats, Indices, Polygons, listing, message
from ..run import Run
from .crs import name_of
from .crs_choice import CrsChoice
from .globe import POLYGON, as_meant, flattened, united
from .local import wrong_crs
from .moving import GeometryMover, NoPlaceError, OffTheGlobeError
from .table import FeatureTable


def placed(run: Run, crs_choice: CrsChoice, table: FeatureTable) -> FeatureTable:
    """The table in the working CRS, with flat, straight-edged and valid geometries."""
    if not (table.crs.isValid() and crs_choice.assumed.isValid()):
        table = replace(table, crs=crs_choice.crs_of(run, table.name, table.crs, table.extent))
    mending = Mending(table.name)
    found = mending.placed(run, crs_choice, table, polygons=table.has_polygons)
    mending.warn(run)
    return found


class Mending:
    """Places the features of one layer, some at a time, and notes those that it mends."""

    def __init__(self, layer: str) -> None:
        self._layer = layer
        self._repaired: dict[Any, None] = {}
        self._jumping: dict[Any, None] = {}

    def placed(
        self, run: Run, crs_choice: CrsChoice, table: FeatureTable, *, polygons: bool
    ) -> FeatureTable:
        """The table in the working CRS. Among ``polygons``, other geometries become empty."""
        mover = GeometryMover(crs_choice, table.crs, crs_choice.crs)
        geometries, cut = [], []
        for row, given in enumerate(run.watched(table.geometries)):
            flat = flattened(given)
            try:
                shape, whole = mover.near(flat)
            except OffTheGlobeError as error:
                raise wrong_crs(table.name) from error
            except NoPlaceError as error:
                raise _cannot_show(crs_choice, table, row) from error
            if not whole:
                cut.append(row)
            # A projection can make valid parts touch, which is no fault of the layer's.
            mend = polygons and is_invalid(shape)
            if polygons and (_is_curved(given) or (mend and is_invalid(flat))):
                self._repaired[table.ids[row]] = None
            geometries.append(united([shape]) if mend else shape)
        self._jumping.update(dict.fromkeys(table.ids[row] for row in _jumping(table)))
        return replace(
            table, crs=crs_choice.crs, geometries=geometries, given=table, cut=frozenset(cut)
        )

    def warn(self, run: Run) -> None:
        """Name what was mended."""
        if self._repaired:
            run.warn(
                message(
                    "Layer “{layer}”: {count} invalid or curved polygon(s) were repaired: {ids}.",
                    layer=self._layer,
                    count=len(self._repaired),
                    ids=listing(list(self._repaired)),
                )
            )
        if self._jumping:
            run.warn(
                message(
                    "Layer “{layer}”: {count} polygon(s) have an edge that jumps across 180°, "
                    "which is taken the short way: {ids}. If it is meant to go round the globe, "
                    "densify it.",
                    layer=self._layer,
                    count=len(self._jumping),
                    ids=listing(list(self._jumping)),
                )
            )


def is_invalid(shape: QgsGeometry) -> bool:
    """Whether a geometry among polygons needs repair."""
    return not shape.isEmpty() and (shape.type() != POLYGON or not shape.isGeosValid())


def polygons_of(table: FeatureTable) -> Polygons:
    """The features of a placed table as the engine's polygons."""
    if not table.has_polygons:
        raise no_polygons(table.name)
    shapes = [None if shape.isEmpty() else bytes(shape.asWkb()) for shape in table.geometries]
    return Polygons.of(shapes)


def check_reach(table: FeatureTable) -> None:
    """Refuse a placed table of which nothing is left."""
    if all(shape.isEmpty() for shape in table.geometries):
        raise far_away(table.name) if table.cut else no_polygons(table.name)


def far_away(name: str) -> InputError:
    """The error for a layer on another part of the globe."""
    return InputError(
        message(
            "Layer “{layer}” lies far from the area. The likely cause is a wrong CRS, or swapped x "
            "and y.",
            layer=name,
        )
    )


def points_of(table: FeatureTable) -> tuple[Floats, Indices]:
    """Points x 2, and the feature of each. A feature with no geometry has one point of NaN."""
    found: list[tuple[float, float, int]] = []
    for row, shape in enumerate(table.geometries):
        if shape.isEmpty():
            found.append((np.nan, np.nan, row))
        elif shape.isMultipart():
            found += [(point.x(), point.y(), row) for point in shape.vertices()]
        else:
            point = shape.vertexAt(0)
            found.append((point.x(), point.y(), row))
    array = np.array(found)
    return array[:, :2], array[:, 2].astype(int)


def _is_curved(shape: QgsGeometry) -> bool:
    return bool(QgsWkbTypes.isCurvedType(shape.wkbType()) and shape.constGet().hasCurvedSegments())


def _jumping(table: FeatureTable) -> list[int]:
    """The rows with an edge that jumps across 180°."""
    if not table.crs.isGeographic():
        return []
    wide = np.flatnonzero(np.nan_to_num(table.boxes[:, 2] - table.boxes[:, 0]) > 180)
    flat = {row: flattened(table.geometries[row]) for row in wide.tolist()}
    return [row for row, shape in flat.items() if as_meant(shape) is not shape]


def no_polygons(name: str) -> InputError:
    """The error for a layer that should have polygons."""
    return InputError(message("Layer “{layer}” has no polygon with an area.", layer=name))


def _cannot_show(crs_choice: CrsChoice, table: FeatureTable, row: int) -> InputError:
    return InputError(
        message(
            "Layer “{layer}”: feature {ids} lies where the CRS {crs} cannot show it. Choose "
            "another output CRS, or check that of the layer.",
            layer=table.name,
            ids=table.listed([row]),
            crs=name_of(crs_choice.crs),
        )
    )
