"""Where on the globe a layer lies, and an equal-area CRS that suits it."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsGeometry

from ...css_core import InputError
from ...css_core.frontend import Floats, message
from ..lasting import lasting_crs
from .crs import METRES_PER_DEGREE, Crs, Projection, metres_per_unit, wgs84
from .globe import DegreeBox, as_meant, flattened, on_globe, rings_of, wrapped
from .table import FeatureTable

_BOX_DEGREES = 15.0
"""The corners of its box say where a feature lies, up to this size."""
_FARTHEST = 75.0
"""In degrees from its centre, an azimuthal map stretches shapes by 1.6 here."""
_WIDE_GAP = 20.0


def footprint(table: FeatureTable, context: QgsCoordinateTransformContext) -> Floats:
    """Points x (longitude, latitude) that outline a layer which has a CRS."""
    degree = METRES_PER_DEGREE / metres_per_unit(table.crs)
    in_degrees = table.crs.isGeographic()
    boxes = table.boxes
    size = np.nan_to_num((boxes[:, 2:] - boxes[:, :2]).max(axis=1), nan=-1) / degree
    small = boxes[(size >= 0) & (size <= _BOX_DEGREES)]
    if size.max() > 1000 or (in_degrees and not on_globe(boxes[size >= 0].reshape(-1, 2))):
        raise wrong_crs(table.name)
    large = (flattened(table.geometries[row]) for row in np.flatnonzero(size > _BOX_DEGREES))
    if in_degrees:
        large = (as_meant(shape) for shape in large)
    outlines = [_vertices(shape, degree) for shape in large]
    points = np.vstack([small[:, :2], small[:, 2:], *outlines])
    points = Projection([table.crs, wgs84()], context).points(points)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        raise wrong_crs(table.name)
    return np.asarray(points)


def local_crs(points: Floats) -> Crs:
    """An equal-area CRS in metres for some points x (longitude, latitude).

    It is azimuthal, centred on them or on a pole. Points all over the world get Equal Earth.
    """
    span = DegreeBox.around(points)
    pole = (0.0, float(np.copysign(90, span.centre[1])))
    round_a_pole = span.east - span.west > 180
    centres = [pole, span.centre] if round_a_pole else [span.centre]
    for longitude, latitude in centres:
        if _degrees_from(points, longitude, latitude).max() <= _FARTHEST:
            centre = f"+lat_0={latitude:.2f} +lon_0={(longitude + 180) % 360 - 180:.2f}"
            return lasting_crs(f"PROJ:+proj=laea {centre} +datum=WGS84 +units=m +no_defs")
    if span.east <= 180 or span.east - span.west > 360 - _WIDE_GAP:
        return lasting_crs("EPSG:8857")
    meridian = float(wrapped(np.rint(span.centre[0])))
    return lasting_crs(f"PROJ:+proj=eqearth +lon_0={meridian:.0f} +datum=WGS84 +units=m +no_defs")


def wrong_crs(name: str) -> InputError:
    """The error for coordinates that a CRS cannot hold."""
    return InputError(
        message(
            "The coordinates of “{layer}” do not fit its CRS. The likely cause is a wrong CRS, or "
            "swapped x and y.",
            layer=name,
        )
    )


def _vertices(shape: QgsGeometry, degree: float) -> Floats:
    outer = [rings[0] for rings in rings_of(shape.densifyByDistance(degree))]
    if outer:
        return np.vstack(outer)
    return np.array([(vertex.x(), vertex.y()) for vertex in shape.vertices()])


def _degrees_from(points: Floats, longitude: float, latitude: float) -> Floats:
    east, north = np.radians(points - (longitude, 0)).T
    centre = np.radians(latitude)
    cosine = np.sin(north) * np.sin(centre) + np.cos(north) * np.cos(centre) * np.cos(east)
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))
