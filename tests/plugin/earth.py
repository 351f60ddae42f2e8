"""Places on the globe, and where a written raster puts its amounts, by GDAL and by formulas."""

import numpy as np
from osgeo import gdal, osr

from tests.plugin.layers import bands, layer

DEGREES = "EPSG:4326"


def rectangle(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return "POLYGON((" + ",".join(f"{float(x)!r} {float(y)!r}" for x, y in corners) + "))"


def countries(boxes, totals, crs=DEGREES, **more):
    """The parameters of a job whose zones are boxes."""
    shapes = [box if isinstance(box, str) else rectangle(*box) for box in boxes]
    made = layer(shapes, crs, "MultiPolygon", "zones", total=[float(own) for own in totals])
    return {"INPUT": made, "FIELDS": ["total"], **more}


def system(crs):
    found = osr.SpatialReference()
    found.SetFromUserInput(crs)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def moved(xy, source, destination):
    """Infinite where a point has no place."""
    way = osr.CoordinateTransformation(system(source), system(destination))

    def one(x, y):
        try:
            return way.TransformPoint(x, y)[:2]
        except RuntimeError:
            return np.inf, np.inf

    return np.array([one(x, y) for x, y in np.asarray(xy, float).tolist()])


def centres(path):
    """The map coordinates and the values of the pixels that hold any."""
    values, (x, dx, xr, y, yr, dy) = bands(path)[0], gdal.Open(path).GetGeoTransform()
    row, column = np.argwhere(np.isfinite(values)).T + 0.5
    xy = np.column_stack([x + column * dx + row * xr, y + column * yr + row * dy])
    return xy, values[np.isfinite(values)]


def amounts_in(path, boxes, margin=0.0):
    """What the pixels hold whose centres lie in each box of degrees, on any turn of the globe."""
    xy, values = centres(path)
    if not gdal.Open(path).GetSpatialRef().IsGeographic():
        xy = moved(xy, gdal.Open(path).GetProjection(), DEGREES)
    return [
        values[
            ((xy[:, 0] - west + margin) % 360 <= east - west + 2 * margin)
            & (np.abs(xy[:, 1] - (south + north) / 2) <= (north - south) / 2 + margin)
        ].sum()
        for west, south, east, north in boxes
    ]


def true_area(west, south, east, north):
    """In km², on the ellipsoid, by the midpoint rule."""
    latitude = np.radians(south + (north - south) * (np.arange(2000) + 0.5) / 2000)
    element = 6356.752314**2 * np.cos(latitude) / (1 - 0.00669438 * np.sin(latitude) ** 2) ** 2
    return element.mean() * np.radians(north - south) * np.radians(east - west)
