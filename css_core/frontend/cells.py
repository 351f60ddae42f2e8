"""Cells and zones on a lattice that a front end has fixed."""

from __future__ import annotations

from typing import Any

from ..faces import data_of, face_over
from ..progress import Progress, silent
from ..space.cells import Cells, Grid
from ..space.dividing import divided
from ..space.polygons import Polygons
from ..space.stations import Stations
from ..space.tessellation import SquareCells
from ..space.zones import Zones


def grid_in_frame(
    outline: Polygons,
    size: float,
    origin: tuple[float, float],
    shape: tuple[int, int],
    progress: Progress = silent,
) -> Grid | None:
    """The cells of a given lattice that the outline reaches, if there are any."""
    cells = SquareCells.in_frame(outline, size, origin, shape, progress)
    return None if cells is None else face_over(Grid, cells)


def zones_on(cells: Cells[Any], sources: Stations | Polygons, progress: Progress) -> Zones:
    """Put stations or polygons on cells, even if none of them finds one."""
    return Zones(cells, divided(data_of(cells), sources, progress))
