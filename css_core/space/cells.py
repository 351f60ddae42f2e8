"""The cells of the fine map: a square grid, or any polygons that tile an area."""

from __future__ import annotations

from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, positive, shaped
from ..errors import InputError
from ..faces import Face, face_over
from ..messages import message
from ..progress import Progress, span
from .mosaic import PolygonCells
from .polygons import Polygons, Shapes
from .tessellation import SquareCells, Tessellation

_Kind = TypeVar("_Kind", bound=Tessellation, covariant=True)


class Cells(Face[_Kind]):
    """What a ``Grid`` and a ``Mosaic`` have in common."""

    @property
    def size(self) -> int:
        """The number of cells."""
        return self._data.size

    @property
    def cell_size(self) -> float:
        """The side of a square with the area of a usual cell."""
        return self._data.cell_size

    @property
    def centres(self) -> Floats:
        """Cells x 2, in map coordinates."""
        return self._data.centres

    @property
    def areas(self) -> Floats:
        """The land in each cell, in squared map units."""
        return self._data.areas

    @cached_property
    def raster(self) -> Grid:
        """The square grid on which ``to_array`` draws."""
        return self if isinstance(self, Grid) else face_over(Grid, self._data.raster)

    def to_array(self, values: ArrayLike, *, mean: bool = False) -> Floats:
        """Draw one amount per cell (or with ``mean``, one rate) on ``raster``, NaN outside."""
        per_cell = shaped(values, "values", self.size, (), (None,))
        return self._data.to_array(per_cell, mean=mean)


class Grid(Cells[SquareCells]):
    """Square cells. Values on a grid are in the order of ``array[mask]``.

    ``mask`` is rows x columns with row 0 in the north, and ``origin`` is the north-west corner.
    Cells outside the mask are barriers: nothing is smoothed across them.

    >>> Grid([[True, False], [True, True]], 10.0, (0.0, 20.0)).centres.tolist()
    [[5.0, 15.0], [5.0, 5.0], [15.0, 5.0]]
    """

    def __init__(
        self, mask: ArrayLike, cell_size: float = 1.0, origin: tuple[float, float] = (0.0, 0.0)
    ) -> None:
        mask = np.asarray(mask)
        if mask.dtype != bool and not np.isin(mask, (0, 1)).all():
            raise InputError(message("The mask must hold only true and false."))
        if mask.ndim != 2 or not mask.any():
            raise InputError(message("The mask must have rows, columns and at least one cell."))
        west, north = shaped(origin, "origin", 2)
        if not np.isfinite([west, north]).all():
            raise InputError(message("The origin must be finite."))
        size = positive(cell_size, "cell_size")
        self._data = SquareCells(mask.astype(bool, order="C"), size, (west, north))

    @classmethod
    def over(
        cls,
        outline: Shapes,
        cell_size: float,
        *,
        align: tuple[float, float] = (0.0, 0.0),
        progress: Progress | None = None,
    ) -> Grid:
        """Cover polygons with cells that have a corner at ``align``. Shore cells are partial."""
        polygons = Polygons.of(outline)
        size = positive(cell_size, "cell_size")
        cells = SquareCells.over(polygons, size, align=align, progress=span(progress, 0, 1))
        return face_over(cls, cells)

    @property
    def mask(self) -> Flags:
        """Rows x columns: true for the cells of the grid."""
        return self._data.mask

    @property
    def origin(self) -> tuple[float, float]:
        """The north-west corner."""
        return self._data.origin

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self._data.shape


class Mosaic(Cells[PolygonCells]):
    """Cells of any shape, such as hexagons or rotated squares, in the order given."""

    def __init__(self, cells: Shapes, *, progress: Progress | None = None) -> None:
        self._data = PolygonCells(Polygons.of(cells), span(progress, 0, 1))
