"""Buildings, addresses and roads, as users give them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, shaped
from ..errors import InputError
from ..faces import Face, data_of
from ..messages import listing, message
from ..progress import Progress, span
from ..space.cells import Cells
from .located import FeatureSet, locate
from .shapes import read_geometries


class Features(Face[FeatureSet]):
    """Points, lines or polygons, to be measured by their count, their length or their area.

    ``shapes`` is points x 2, or a geometry for each feature: WKB, a GeoJSON mapping, a Shapely
    geometry or None. With ``values``, each feature's value is shared over its points, its length
    or its area instead; NaN counts as 0. Polygons must be valid, and add where they overlap.

    Give it to an estimator as ``weights``, or in a list of ``covariates``.

    >>> from css_core import Grid
    >>> road = {"type": "LineString", "coordinates": [(5, 5), (30, 5)]}
    >>> Features([road]).per_cell(Grid([[1, 1]], 10.0, (0.0, 10.0))).round(9).tolist()
    [5.0, 10.0]
    """

    def __init__(self, shapes: Iterable[Any], values: ArrayLike | None = None) -> None:
        geometries = read_geometries(shapes)
        amounts = None if values is None else _checked(shaped(values, "values", geometries.count))
        self._data = FeatureSet(geometries, amounts)

    def per_cell(self, cells: Cells[Any], *, progress: Progress | None = None) -> Floats:
        """The exact count, length, area or value on the land of each cell."""
        located = locate(self._data, data_of(cells), [], span(progress, 0, 1))
        return located.per_cell(cells.size)


def _checked(values: Floats) -> Floats:
    bad = np.flatnonzero((values < 0) | np.isinf(values))
    if len(bad):
        raise InputError(
            message(
                "The values of features must be 0 or more, and finite: see {features}.",
                features=listing(bad.tolist()),
            )
        )
    return np.nan_to_num(values)
