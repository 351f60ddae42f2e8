"""The output's pixels, where a reference raster or a CRS in degrees decides them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsRectangle

from ...css_core.arrays import Array, spread
from ...css_core.errors import InputError
from ...css_core.limits import check_extent, round_size
from ...css_core.messages import message
from ...css_core.regrid.facets import cross
from ...css_core.space.polygons import Polygons
from ..run import RasterSource, Run
from .canvas import Canvas
from .crs import METRES_PER_DEGREE, Projection, metres_per_unit
from .globe import Span, wrapped
from .ground import Ground
from .rasters import RasterFile

_SPARE_PIXELS = 25_000_000
"""A reference raster's whole extent is kept unless it has more pixels than this to spare."""
_MOST_ROUND_THE_GLOBE = 100_000_000
_EDGES_ACROSS = 512
_HAIR = 1e-3
"""In pixels: an outline that reaches no farther into a pixel does not call for it."""
_ON_MERIDIAN = 1e-6


@dataclass(frozen=True)
class Pixels:
    """An output raster whose pixels need not be the cells."""

    canvas: Canvas
    way: Projection
    """From the working CRS to that of the canvas."""
    side: float
    """Of a square as large as a usual pixel of the area, in the working CRS."""

    def positions(self, xy: Array) -> Array:
        """Where points x 2 in the working CRS lie on the canvas."""
        return self.canvas.positions(self.way.points(xy))

    def coordinates(self, positions: Array) -> Array:
        """The inverse of ``positions``."""
        return self.way.inverse.points(self.canvas.coordinates(positions))


def output_pixels(
    run: Run, ground: Ground, outline: Polygons, suitable: float, size: float | None
) -> Pixels | None:
    """None where the output is simply the cells. ``size`` is in the units of the output CRS."""
    if "REFERENCE" not in run.rasters and not ground.output.isGeographic():
        return None
    way = ground.projection(ground.crs, ground.output)
    edges = _edges(outline, way)
    if "REFERENCE" in run.rasters:
        canvas = _of_reference(run, ground, run.rasters["REFERENCE"][0], edges)
    else:
        degrees = suitable * metres_per_unit(ground.crs) / METRES_PER_DEGREE
        canvas = _in_degrees(run, ground, edges, size or round_size(degrees))
    check_extent(canvas.shape[0] * canvas.shape[1], canvas.pixel_size)
    return Pixels(canvas, way, _usual_side(canvas, way, edges))


def _edges(outline: Polygons, way: Projection) -> Array:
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


def _holds(outline: Polygons, point: Array) -> bool:
    """Whether a point lies inside, and not on the boundary."""
    start, end = outline.start - point, outline.end - point
    turn = np.arctan2(cross(start, end), (start * end).sum(axis=1))
    return bool(abs(turn.sum()) > 1.999 * np.pi)


def _reached(canvas: Canvas, edges: Array, middle: float) -> tuple[Array, Array]:
    """The first and the end position of the pixels that the edges reach.

    Longitudes are taken within 180° of ``middle``.
    """
    if canvas.crs.isGeographic():
        first = edges[:, 0, 0]
        half = (wrapped(edges[:, 1, 0], first) - first) / 2
        centre = wrapped(first + half, middle)
        longitude = np.clip(centre[:, None] + half[:, None] * (-1, 1), middle - 180, middle + 180)
        # An edge along the meridian at the rim could be on either side.
        telling = np.abs(centre - middle) < 180 - _ON_MERIDIAN
        edges = np.stack([longitude, edges[..., 1]], axis=-1)[telling]
    at = canvas.unwrapped_positions(edges.reshape(-1, 2))
    low = np.floor(at.min(axis=0) + _HAIR)
    return low, np.maximum(np.ceil(at.max(axis=0) - _HAIR), low + 1)


def _in_degrees(run: Run, ground: Ground, edges: Array, size: float) -> Canvas:
    """Square pixels over the area, at the longitudes that its layer uses."""
    lattice = Canvas.square(ground.output, (0.0, 0.0), size, (1, 1))
    middle = 0.0
    if ground.first is not None and ground.first.crs.isGeographic():
        box = ground.first.extent
        if max(-box.xMinimum(), box.xMaximum()) > 180 + _HAIR:
            middle = box.center().x()
    canvas = lattice.window(*_reached(lattice, edges, middle))
    if canvas.shape[0] * canvas.shape[1] <= _MOST_ROUND_THE_GLOBE:
        return canvas
    narrow = lattice.window(*_reached(lattice, edges, Span.around(edges[:, 0]).centre[0]))
    if narrow.shape[1] >= canvas.shape[1] / 2:
        return canvas
    run.note(message("The area crosses 180°, so the raster's longitudes run on past it."))
    return narrow


def _of_reference(run: Run, ground: Ground, source: RasterSource, edges: Array) -> Canvas:
    """A reference raster's pixels, widened if they would leave out part of the area."""
    ground.crs_of(run, source.name, source.crs, QgsRectangle(*source.extent))
    canvas = RasterFile(source).canvas(ground.output)
    low, high = _reached(canvas, edges, canvas.middle)
    size = np.array(canvas.shape[::-1])
    if (low >= size).any() or (high <= 0).any():
        run.warn(
            message(
                "Raster “{layer}” does not reach the area. The output has its pixels, but not its "
                "extent.",
                layer=source.name,
            )
        )
        return canvas.window(low, high)
    if size.prod() - (high - low).prod() > _SPARE_PIXELS:
        run.note(
            message(
                "Raster “{layer}” is much larger than the area, so the output is a window of its "
                "grid.",
                layer=source.name,
            )
        )
        return canvas.window(low, high)
    return canvas.window(np.minimum(low, 0), np.maximum(high, size))


def _usual_side(canvas: Canvas, way: Projection, edges: Array) -> float:
    if not way.moves:
        return canvas.pixel_size
    # The working CRS of an output in degrees is equal-area, and in metres.
    latitude = np.minimum(np.abs(edges[:, 0, 1]), 89)
    middle = (latitude.min() + latitude.max()) / 2
    return float(canvas.pixel_size * METRES_PER_DEGREE * np.sqrt(np.cos(np.radians(middle))))
