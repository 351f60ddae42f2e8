"""Inputs whose right map is known, written and checked with GDAL alone, outside the desktop."""

from dataclasses import dataclass

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

NAD27 = "EPSG:4267"
SIDE = 0.5
"""The side of a zone, in degrees."""


def system(definition):
    made = osr.SpatialReference()
    made.SetFromUserInput(definition)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


def moved(points, source, target):
    transform = osr.CoordinateTransformation(system(source), system(target))
    return np.array(transform.TransformPoints(np.asarray(points, float).tolist()))[:, :2]


@dataclass
class Map:
    """A written raster."""

    bands: np.ndarray
    transform: tuple
    wkt: str

    @classmethod
    def read(cls, path):
        opened = gdal.Open(str(path))
        assert opened.GetProjection(), "the file has no CRS"
        values = np.frombuffer(opened.ReadRaster(buf_type=gdal.GDT_Float64))
        shape = (-1, opened.RasterYSize, opened.RasterXSize)
        return cls(values.reshape(shape), opened.GetGeoTransform(), opened.GetProjection())

    @property
    def extent(self):
        west, size, _, north, _, _ = self.transform
        rows, columns = self.bands.shape[1:]
        return (west, north - rows * size, west + columns * size, north)

    @property
    def amounts(self):
        """The amount in each pixel of a map per km²."""
        return np.nan_to_num(self.bands[0]).ravel() * (self.transform[1] / 1000) ** 2

    @property
    def places(self):
        """The longitude and latitude of each pixel."""
        west, size, _, north, _, _ = self.transform
        row, column = np.indices(self.bands.shape[1:]).reshape(2, -1) + 0.5
        middles = np.column_stack([west + column * size, north - row * size])
        return moved(middles, self.wkt, "EPSG:4326")

    def part(self, other):
        """The bands within the extent of a map on the same lattice."""
        west, size, _, north, _, _ = self.transform
        row = round((north - other.transform[3]) / size)
        column = round((other.transform[0] - west) / size)
        rows, columns = other.bands.shape[1:]
        return self.bands[:, row : row + rows, column : column + columns]

    def near(self, places):
        """The places and the values of the pixels that are nearest to these places."""
        own = self.places
        found = [np.argmin(np.hypot(*(own - place).T)) for place in places]
        return own[found].tolist(), self.bands[0].ravel()[found].tolist()


@dataclass
class Quarters:
    """Four zones in degrees that meet at one point."""

    lon: float
    lat: float
    crs: str = NAD27
    totals: tuple = (10_000.0, 20_000.0, 30_000.0, 60_000.0)

    @property
    def middles(self):
        return np.add(
            (self.lon, self.lat), SIDE / 2 * np.array([(-1, 1), (1, 1), (-1, -1), (1, -1)])
        )

    @property
    def densities(self):
        """Per km², on a sphere."""
        return self.totals / ((111.2 * SIDE) ** 2 * np.cos(np.radians(self.middles[:, 1])))

    def write(self, path):
        driver = ogr.GetDriverByName("GPKG" if path.suffix == ".gpkg" else "ESRI Shapefile")
        opened = driver.CreateDataSource(str(path))
        layer = opened.CreateLayer(path.stem, system(self.crs), ogr.wkbPolygon)
        layer.CreateField(ogr.FieldDefn("total", ogr.OFTReal))
        corners = SIDE / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
        for number, total in enumerate(self.totals):
            ring = ",".join(f"{x} {y}" for x, y in self.middles[number] + corners)
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POLYGON(({ring}))"))
            feature.SetField("total", total)
            layer.CreateFeature(feature)
        return str(path)

    def write_stations(self, path):
        """A table with a station in the middle of each zone."""
        rows = np.column_stack([self.middles, self.totals])
        np.savetxt(path, rows, "%.4f", ",", header="lon,lat,total", comments="")
        return str(path)

    def write_weights(self, path, crs):
        """Weights of 1, but 0 in a strip along the west that is half a zone wide."""
        size, count = 500, 400
        ((x, y),) = moved([(self.lon, self.lat)], self.crs, crs)
        transform = (x - size * count / 2, size, 0, y + size * count / 2, 0, -size)
        wkt = system(crs).ExportToWkt()
        lon = Map(np.empty((1, count, count)), transform, wkt).places[:, 0]
        made = gdal.GetDriverByName("GTiff").Create(str(path), count, count, 1, gdal.GDT_Byte)
        made.SetGeoTransform(transform)
        made.SetProjection(wkt)
        made.WriteRaster(0, 0, count, count, (lon > self.lon - SIDE / 2).tobytes())
        return str(path)

    def assert_in(self, written, peak=3):
        """A map per km² has each total in its zone, and no density above ``peak`` times that of
        the densest zone. A pixel counts for the zone of its middle, so the zones' sums are rough.
        """
        assert 0.98 < np.nanmax(written.bands) / self.densities.max() < peak
        assert written.amounts.sum() == pytest.approx(sum(self.totals), rel=5e-3)
        offsets = written.places - (self.lon, self.lat)
        assert np.abs(offsets[written.amounts > 0]).max() < SIDE + 0.05
        zone = (offsets[:, 0] > 0) + 2 * (offsets[:, 1] < 0)
        assert np.bincount(zone, written.amounts) == pytest.approx(self.totals, rel=0.1)
