"""Make small layers, run algorithms through the Processing registry, and read what they write."""

from dataclasses import dataclass

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

PATCHED, SPLINE, CONSTRAINED, KERNEL = (
    "patchedestimation",
    "spatialsplinesmoothing",
    "constrainedspatialsmoothing",
    "kernelregression",
)
KEEPING = (PATCHED, CONSTRAINED, KERNEL)
every_estimator = pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED, KERNEL])

X, Y = 500_000, 5_000_000
UTM = "EPSG:32632"
TEMPORARY = "TEMPORARY_OUTPUT"
_TYPES = {float: "double", int: "integer", str: "string"}


def ring(*points):
    return "(" + ",".join(f"{X + x!r} {Y + y!r}" for x, y in (*points, points[0])) + ")"


def box(west, south, east, north):
    return f"POLYGON({ring((west, south), (east, south), (east, north), (west, north))})"


def point(x, y):
    return f"POINT({X + x!r} {Y + y!r})"


def layer(shapes, crs=UTM, kind=None, name="made", **columns):
    """A memory layer from WKT, with a field for each keyword."""
    kind = kind or next(shape for shape in shapes if shape).split("(")[0].replace(" ", "")
    types = [
        _TYPES[type(next((v for v in values if v is not None), 0.0))] for values in columns.values()
    ]
    made = QgsVectorLayer(
        f"{kind}?" + "&".join(f"field=f{k}:{own}" for k, own in enumerate(types)), name, "memory"
    )
    made.dataProvider().renameAttributes(dict(enumerate(columns)))
    made.updateFields()
    made.setCrs(QgsCoordinateReferenceSystem(crs))
    for row, shape in enumerate(shapes):
        feature = QgsFeature(made.fields())
        feature.setAttributes([values[row] for values in columns.values()])
        if shape:
            feature.setGeometry(QgsGeometry.fromWkt(shape))
        assert made.dataProvider().addFeature(feature)
    made.updateExtents()
    return made


def raster(path, values, size=100.0, origin=(X, Y + 1000), crs=UTM, nodata=None):
    values = np.asarray(values, float).reshape(-1, *np.shape(values)[-2:])
    made = gdal.GetDriverByName("GTiff").Create(
        str(path), values.shape[2], values.shape[1], len(values), gdal.GDT_Float64
    )
    made.SetGeoTransform((origin[0], size, 0, origin[1], 0, -size))
    if crs:
        system = osr.SpatialReference()
        system.SetFromUserInput(crs)
        made.SetProjection(system.ExportToWkt())
    made.WriteRaster(0, 0, values.shape[2], values.shape[1], values.tobytes())
    if nodata is not None:
        made.GetRasterBand(1).SetNoDataValue(nodata)
    return str(path)


def bands(path):
    opened = gdal.Open(str(path))
    assert opened.GetRasterBand(1).DataType == gdal.GDT_Float64
    return np.frombuffer(opened.ReadRaster()).reshape(-1, opened.RasterYSize, opened.RasterXSize)


def features(source):
    return list((QgsVectorLayer(source) if isinstance(source, str) else source).getFeatures())


def column(source, name):
    """A field as floats, with NaN for NULL."""
    values = [feature[name] for feature in features(source)]
    return np.array([value if isinstance(value, (int, float)) else np.nan for value in values])


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.notes = [], []

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushInfo(self, text):
        self.notes.append(text)

    def reportError(self, text, fatalError=False):
        self.notes.append(text)


@dataclass
class Done:
    results: dict
    warnings: list
    notes: list

    def __getitem__(self, key):
        return self.results[key]

    @property
    def map(self):
        return bands(self["OUTPUT_RASTER"])[0]

    def warned(self, words):
        """The one warning that has these words."""
        (found,) = (warning for warning in self.warnings if words in warning)
        return found


def run(algorithm, context=None, feedback=None, **parameters):
    import processing

    feedback = feedback or Feedback()
    parameters = {
        key: value
        for key, value in {"OUTPUT_RASTER": TEMPORARY, **parameters}.items()
        if value is not None
    }
    results = processing.run(f"css:{algorithm}", parameters, context=context, feedback=feedback)
    return Done(results, feedback.warnings, feedback.notes)


def refused(algorithm, **parameters):
    """The error that a run ends in, which must show no traceback."""
    feedback = Feedback()
    with pytest.raises(QgsProcessingException) as caught:
        run(algorithm, feedback=feedback, **parameters)
    assert "Traceback" not in " ".join([str(caught.value), *feedback.notes])
    return str(caught.value)


QUARTERS = [
    box(0, 500, 500, 1000),
    box(500, 500, 1000, 1000),
    box(0, 0, 500, 500),
    box(500, 0, 1000, 500),
]
CENTRES = [point(250, 750), point(750, 750), point(250, 250), point(750, 250)]
TOTALS = [100.0, 200.0, 300.0, 400.0]


def square(**columns):
    return layer([box(0, 0, 1000, 1000)], name="area", **columns)


def grid(**columns):
    return layer(
        [box(x, y - 100, x + 100, y) for y in range(1000, 0, -100) for x in range(0, 1000, 100)],
        name="grid",
        **columns,
    )


def zones(totals=TOTALS, shapes=QUARTERS, **more):
    """The parameters of a job of 10 x 10 cells with polygon zones."""
    return {
        "INPUT": layer(shapes, name="zones", total=totals),
        "FIELDS": ["total"],
        "CELL_SIZE": 100,
        **more,
    }


def stations(totals=TOTALS, shapes=CENTRES, **more):
    return {**zones(totals, shapes), "AREA": square(), **more}


def quarter_sums(array):
    return np.nansum(array.reshape(2, len(array) // 2, 2, -1), axis=(1, 3)).ravel()


def assert_kept(method, done, total):
    """The map holds the whole amount; and but for the spline, each total too."""
    assert np.nansum(done.map) == pytest.approx(total, rel=1e-9 if method in KEEPING else 1e-4)
    assert np.nanmin(done.map) >= 0
    assert method not in KEEPING or done["MAX_ZONE_ERROR"] < 1e-9


def run_and_load(algorithm, **parameters):
    """Put a run's layers into the project, as a script with no desktop does."""
    import processing
    from processing.gui import Postprocessing

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Postprocessing, "iface", None, raising=False)  # pytest-qgis has a stand-in.
        processing.runAndLoadResults(f"css:{algorithm}", parameters, feedback=Feedback())
