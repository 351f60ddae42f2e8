"""A map that is too large to build its cells at once."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ..faces import Face, face_over
from ..space.overlaps import ZonePolygons
from ..space.polygons import Polygons, Shapes
from ..space.stations import Stations
from .frame import MapFrame


class Region(Face[MapFrame]):
    """An outline, a lattice of square cells, and stations or zones.

    Build it with a ``from_`` method.
    """

    @classmethod
    def from_stations(
        cls,
        outline: Shapes,
        cell_size: float,
        xy: ArrayLike,
        *,
        azimuth: ArrayLike | None = None,
        max_range: ArrayLike | None = None,
        station: ArrayLike | None = None,
        align: tuple[float, float] = (0.0, 0.0),
    ) -> Region:
        """The arguments are those of ``Grid.over`` and ``Zones.from_stations``."""
        land = Polygons.of(outline)
        stations = Stations.of(xy, azimuth, max_range, station)
        return face_over(cls, MapFrame.over(land, cell_size, stations, align))

    @classmethod
    def from_polygons(
        cls,
        polygons: Shapes,
        cell_size: float,
        *,
        outline: Shapes | None = None,
        overlaps: str = "detect",
        align: tuple[float, float] = (0.0, 0.0),
    ) -> Region:
        """Polygon zones, within ``outline`` if it is given.

        ``overlaps`` is as in ``Zones.from_polygons``.
        """
        zones = ZonePolygons.read_as(polygons, overlaps)
        land = zones if outline is None else Polygons.of(outline)
        return face_over(cls, MapFrame.over(land, cell_size, zones, align))

    @property
    def cell_size(self) -> float:
        """The side of a cell."""
        return self._data.cell_size

    @property
    def origin(self) -> tuple[float, float]:
        """The north-west corner of the lattice."""
        return self._data.origin

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self._data.shape

    @property
    def count(self) -> int:
        """The number of zones."""
        return self._data.count
