"""Stations or polygons on cells, and the catchments that they get."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Union

import numpy as np

from ..arrays import Floats, Indices
from ..faces import data_of
from ..progress import Progress
from ..space.cells import Cells
from ..space.dividing import divided, no_overlap
from ..space.overlaps import ZonePolygons
from ..space.polygons import Polygons
from ..space.stations import Stations
from ..space.zones import Zones

Sources = Union[Stations, Polygons]
"""What the totals belong to."""


@dataclass(frozen=True)
class Catchments:
    """The cells of each station on a lattice."""

    runs: Indices
    """Runs x (zone, row, first column, end column)."""
    leader: Indices
    """For each zone, the one under which its runs are listed. Stations may share a catchment."""


def zone_polygons(shapes: Polygons, overlaps: str) -> Polygons:
    """Polygons as zones, whose overlaps are read in one of the ways of ``OVERLAPS``."""
    return ZonePolygons.read_as(shapes, overlaps)


def zones_on(
    cells: Cells[Any], sources: Sources, progress: Progress, *, may_miss: bool = False
) -> Zones:
    """Put stations or polygons on cells. Unless they ``may_miss``, one of them must find one."""
    partition = divided(data_of(cells), sources, progress)
    if not may_miss and not len(partition.piece_cell):
        raise no_overlap()
    return Zones(cells, partition)


def catchments(zones: Zones) -> Catchments:
    """The catchments of stations on a grid."""
    partition = data_of(zones)
    return Catchments(runs=partition.runs(), leader=partition.pool)


def catchment_cells(zones: Zones) -> tuple[list[Indices], Indices]:
    """On any cells: those listed under each station, and the ``leader`` of ``Catchments``."""
    partition = data_of(zones)
    cells = partition.piece_cell[np.argsort(partition.piece_atom, kind="stable")]
    ends = np.cumsum(np.bincount(partition.piece_atom, minlength=zones.count))
    return np.split(cells, ends[:-1]), partition.pool


def zone_lines(zones: Zones) -> tuple[Floats, Floats]:
    """The starts and the ends of the zones' boundaries on a grid, each lines x (column, row)."""
    partition = data_of(zones)
    raster = partition.cells.raster
    if partition.polygons is not None:
        return raster.to_lattice(partition.polygons.start), raster.to_lattice(
            partition.polygons.end
        )
    labels = np.full(raster.shape, -1)
    labels.flat[raster.flat[partition.piece_cell]] = partition.piece_atom
    upright = np.argwhere(np.diff(labels, axis=1, prepend=-1, append=-1))[:, ::-1] * 1.0
    level = np.argwhere(np.diff(labels, axis=0, prepend=-1, append=-1))[:, ::-1] * 1.0
    return np.vstack([upright, level]), np.vstack(
        [upright + np.array([0, 1]), level + np.array([1, 0])]
    )
