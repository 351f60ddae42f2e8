"""Zones: what each total covers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, shaped
from ..errors import InputError
from ..faces import Face, data_of
from ..messages import Message, message
from ..progress import Progress, span
from .cells import Cells, Grid
from .dividing import check_near, divided, extent_of, no_overlap
from .overlaps import ZonePolygons
from .partition import Partition
from .polygons import Shapes
from .stations import Stations
from .tessellation import Tessellation


class Zones(Face[Partition]):
    """The zones of one job on its cells. Build them with a ``from_`` method, and reuse them."""

    def __init__(self, cells: Cells[Tessellation], partition: Partition) -> None:
        self._cells = cells
        self._data = partition

    @classmethod
    def from_labels(cls, grid: Grid, labels: ArrayLike) -> Zones:
        """Zone ``k`` is the cells labelled ``k``. ``labels`` is rows x columns, -1 outside."""
        found = np.asarray(labels)
        if found.dtype.kind not in "iu" or found.shape != grid.shape:
            found = shaped(labels, "labels", grid.shape[0], (grid.shape[1],))
        own = found[grid.mask]
        whole = (np.isfinite(own) & (own == np.round(own))).all()
        if not whole or own.min() < -1 or own.max() < 0:
            raise InputError(message("Labels must be whole numbers from 0 up, and -1 outside."))
        cell = np.flatnonzero(own >= 0).astype(np.int32)
        count = int(np.nanmax(found)) + 1
        area = grid.areas[cell] / grid.cell_size**2
        partition = Partition(
            cells=data_of(grid),
            count=count,
            warnings=(),
            piece_cell=cell,
            piece_atom=own[cell].astype(np.int32),
            piece_area=area,
            pool=np.arange(count),
        )
        return cls(grid, partition)

    @classmethod
    def from_stations(
        cls,
        grid: Cells[Tessellation],
        xy: ArrayLike,
        *,
        azimuth: ArrayLike | None = None,
        max_range: ArrayLike | None = None,
        station: ArrayLike | None = None,
        progress: Progress | None = None,
    ) -> Zones:
        """Each station serves the cells whose centre is nearest to it; ties are split evenly.

        Stations on one mast get a sector each if they have an ``azimuth`` (degrees clockwise from
        north, NaN for none), and otherwise share a catchment. A mast is points within 10 map units
        and a small share of the stations' spacing. ``max_range`` is one distance, or one per row
        (NaN for none). ``station`` numbers the station of each row of ``xy``, for stations with
        several points. A row of NaN is a station with no position.
        """
        stations = Stations.of(xy, azimuth=azimuth, max_range=max_range, station=station)
        check_near(stations.xy, extent_of(data_of(grid.raster)))
        partition = divided(data_of(grid), stations, span(progress, 0, 1))
        return cls(grid, partition)

    @classmethod
    def from_polygons(
        cls,
        grid: Cells[Tessellation],
        polygons: Shapes,
        *,
        overlaps: str = "detect",
        progress: Progress | None = None,
    ) -> Zones:
        """Each polygon takes its exact overlap with the cells. Polygons may overlap or nest.

        A polygon is a ring (n x 2), WKB, a GeoJSON mapping or a Shapely geometry. With
        ``overlaps="inside"`` each total counts all that lies inside its zone, and with
        ``"separate"`` the totals are separate amounts, which add. ``"detect"`` takes the first for
        nested zones or two sets of boundaries, and the second for overlaps by accident.
        """
        shapes = ZonePolygons.read_as(polygons, overlaps)
        partition = divided(data_of(grid), shapes, span(progress, 0, 1))
        if not len(partition.piece_cell):
            raise no_overlap()
        return cls(grid, partition)

    @property
    def cells(self) -> Cells[Tessellation]:
        """The grid or the mosaic that the zones lie on."""
        return self._cells

    @property
    def count(self) -> int:
        """The number of zones, and so of totals."""
        return self._data.count

    @property
    def warnings(self) -> tuple[Message, ...]:
        """What the caller should know about the stations or polygons."""
        return self._data.warnings

    def totals_of(self, values: ArrayLike) -> Floats:
        """Total an amount per cell over each zone, sharing a divided cell by area."""
        per_cell = shaped(values, "values", self.cells.size, (), (None,))
        return self._data.totals_of(per_cell)


def partition_of(zones: Zones) -> Partition:
    """The pieces behind a caller's argument."""
    if not isinstance(zones, Zones):
        raise InputError(message("“zones” must be built with one of the Zones.from_ methods."))
    return data_of(zones)
