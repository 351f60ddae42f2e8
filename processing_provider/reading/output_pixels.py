"""The output's pixels, where a reference raster or a CRS in degrees decides them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsRectangle

from ...css_core import InputError
from ...css_core.frontend import Floats, Polygons, check_extent, cross, message, round_size, spread
from ..run import RasterSource, Run
from .crs import METRES_PER_DEGREE, Projection, metres_per_unit
from .crs_choice import CrsChoice
from .globe import DegreeBox, wrapped
from .raster_grid import RasterGrid
from .rasters import RasterFile

_SPARE_PIXELS = 25_000_000
"""A reference raster's whole extent is kept unless it has more pixels than this to spare."""
_MOST_ROUND_THE_GLOBE = 100_000_000
_EDGES_ACROSS = 512
_HAIR = 1e-3
"""In pixels: an outline that reaches no farther into a pixel does not call for it."""
_ON_MERIDIAN = 1e-6


@dataclass(frozen=True)
class OutputPixels:
    """An output raster whose pixels need not be the cells."""

    raster_grid: RasterGrid
    way: Projection
    """From the working CRS to that of the raster grid."""
    side: float
    """Of a square as large as a usual pixel of the area, in the working CRS."""

    def positions(self, xy: Floats) -> Floats:
        """Where points x 2 in the working CRS lie on the raster grid."""
        return self.raster_grid.positions(self.way.points(xy))

    def coordinates(self, positions: Floats) -> Floats:
        """The inverse of ``positions``."""
        return self.way.inverse.points(self.raster_grid.coordinates(positions))


def output_pixels(
    run: Run, crs_choice: CrsChoice, outline: Polygons, suitable: float, size: float | None
) -> OutputPixels | None:
    """None where the output is simply the cells. ``size`` is in the units of the output CRS."""
    if "REFERENCE" not in run.rasters and not crs_choice.output.isGeographic():
        return None
    way = crs_choice.projection(crs_choice.crs, crs_choice.output)
    edges = _edges(outline, way)
    if "REFERENCE" in run.rasters:
        raster_grid = _of_reference(run, crs_choice, run.rasters["REFERENCE"][0], edges)
    else:
        degrees = suitable * metres_per_unit(crs_choice.crs) / METRES_PER_DEGREE
        raster_grid = _in_degrees(run, crs_choice, edges, size or round_size(degrees))
    check_extent(raster_grid.shape[0] * raster_grid.shape[1], raster_grid.pixel_size)
    return OutputPixels(raster_grid=raster_grid, way=way, side=_usual_side(raster_grid, way, edges))


def _edges(outline: Polygons, way: Projection) -> Floats:
    """Edges x 2 ends x 2: the outline in the output CRS, in short edges, with any pole in it."""
    whole = outline.dissolved()
    west, south, east, north = whole.extent
    steps = np.hypot(*(whole.end - whole.start).T) * _EDGES_ACROSS / max(east - west, north - south)
    count = np.ceil(steps).astype(np.int64)
    edge, rank = spread(count)
    along = ((rank[:, None] + (0, 1)) / count[edge, None])[..., None]
    ends = whole.start[edge, None] + (whole.end - whole.start)[edge, None] * along
    edges = way.points(ends.reshape(-1, 2)).reshape(-1, 2, 2)
    edges = edges[np.isfinite(edges).all(axis=(1, 2))]
    if not len(edges):
        raise InputError(message("The area lies where the output CRS cannot show it."))
    if not way.destination.isGeographic():
        return np.asarray(edges)
    poles = np.array([[0.0, 90.0], [0.0, -90.0]])
    round_the_poles = [
        np.stack([np.arange(-180, 180)[:, None] + (0, 1), np.full((360, 2), latitude)], axis=-1)
        for (_, latitude), pole in zip(poles, way.inverse.points(poles))
        if way.inverse.seam is None and _holds(whole, pole)
    ]
    return np.concatenate([edges, *round_the_poles])


def _holds(outline: Polygons, point: Floats) -> bool:
    """Whether a point lies inside, and not on the boundary."""
    start, end = outline.start - point, outline.end - point
    turn = np.arctan2(cross(start, end), (start * end).sum(axis=1))
    return bool(abs(turn.sum()) > 1.999 * np.pi)


def _reached(raster_grid: RasterGrid, edges: Floats, middle: float) -> tuple[Floats, Floats]:
    """The first and the end position of the pixels that the edges reach.

    Longitudes are taken within 180° of ``middle``.
    """
    if raster_grid.crs.isGeographic():
        first = edges[:, 0, 0]
        half = (wrapped(edges[:, 1, 0], first) - first) / 2
        centre = wrapped(first + half, middle)
        longitude = np.clip(centre[:, None] + half[:, None] * (-1, 1), middle - 180, middle + 180)
        # An edge along the meridian at the rim could be on either side.
        telling = np.abs(centre - middle) < 180 - _ON_MERIDIAN
        edges = np.stack([longitude, edges[..., 1]], axis=-1)[telling]
    at = raster_grid.unwrapped_positions(edges.reshape(-1, 2))
    low = np.floor(at.min(axis=0) + _HAIR)
    return low, np.maximum(np.ceil(at.max(axis=0) - _HAIR), low + 1)


def _in_degrees(run: Run, crs_choice: CrsChoice, edges: Floats, size: float) -> RasterGrid:
    """Square pixels over the area, at the longitudes that its layer uses."""
    lattice = RasterGrid.square(crs_choice.output, (0.0, 0.0), size, (1, 1))
    middle = 0.0
    if crs_choice.first is not None and crs_choice.first.crs.isGeographic():
        box = crs_choice.first.extent
        if max(-box.xMinimum(), box.xMaximum()) > 180 + _HAIR:
            middle = box.center().x()
    raster_grid = lattice.window(*_reached(lattice, edges, middle))
    if raster_grid.shape[0] * raster_grid.shape[1] <= _MOST_ROUND_THE_GLOBE:
        return raster_grid
    narrow = lattice.window(*_reached(lattice, edges, DegreeBox.around(edges[:, 0]).centre[0]))
    if narrow.shape[1] >= raster_grid.shape[1] / 2:
        return raster_grid
    run.note(message("The area crosses 180°, so the raster's longitudes run on past it."))
    return narrow


def _of_reference(
    run: Run, crs_choice: CrsChoice, source: RasterSource, edges: Floats
) -> RasterGrid:
    """A reference raster's pixels, widened if they would leave out part of the area."""
    crs_choice.crs_of(run, source.name, source.crs, QgsRectangle(*source.extent))
    raster_grid = RasterFile(source).raster_grid(crs_choice.output)
    low, high = _reached(raster_grid, edges, raster_grid.middle)
    size = np.array(raster_grid.shape[::-1])
    if (low >= size).any() or (high <= 0).any():
        run.warn(
            message(
                "Raster “{layer}” does not reach the area. The output has its pixels, but not its "
                "extent.",
                layer=source.name,
            )
        )
        return raster_grid.window(low, high)
    if size.prod() - (high - low).prod() > _SPARE_PIXELS:
        run.note(
            message(
                "Raster “{layer}” is much larger than the area, so the output is a window of its "
                "grid.",
                layer=source.name,
            )
        )
        return raster_grid.window(low, high)
    return raster_grid.window(np.minimum(low, 0), np.maximum(high, size))


def _usual_side(raster_grid: RasterGrid, way: Projection, edges: Floats) -> float:
    if not way.moves:
        return raster_grid.pixel_size
    # The working CRS of an output in degrees is equal-area, and in metres.
    latitude = np.minimum(np.abs(edges[:, 0, 1]), 89)
    middle = (latitude.min() + latitude.max()) / 2
    return float(raster_grid.pixel_size * METRES_PER_DEGREE * np.sqrt(np.cos(np.radians(middle))))
