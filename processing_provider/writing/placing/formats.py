"""Write a vector file in any of QGIS's formats, under the very name that was asked for."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from ....css_core import InputError
from ....css_core.frontend import message
from ...environment import new_field
from ...lasting import lasting_crs
from ...run import Run
from .content import VectorContent
from .geopackage import fill_geopackage
from .vector_check import LOOSE_CRS, check_file

SHAPEFILE = "ESRI Shapefile"
_DIGITS = 15
_MOST_DECIMALS = 100
_OPTIONS = {
    # Its index cannot hold a feature with no geometry.
    "FlatGeobuf": {"SPATIAL_INDEX": "NO"},
    "SQLite": {"LAUNDER": "NO"},
    "SpatiaLite": {"LAUNDER": "NO"},
}


def write_file(run: Run, path: Path, driver: str, content: VectorContent) -> None:
    """Write a file in a folder of its own, and close it."""
    if driver in LOOSE_CRS:
        run.warn(
            message("{format} may not keep the CRS. Check it when the layer loads.", format=driver)
        )
    # QGIS builds this CRS for the formats that hold only degrees.
    lasting_crs("EPSG:4326")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    options.fileEncoding = "UTF-8"
    options.layerName = path.stem
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
    options.layerOptions = _layer_options(driver, content)
    fields = _wide_enough(content) if driver == SHAPEFILE else content.fields
    kind = content.kind
    if driver.startswith("MapInfo") and kind != QgsWkbTypes.Type.NoGeometry:
        # Otherwise QGIS gives a feature with no geometry an empty one, which MapInfo refuses.
        kind = QgsWkbTypes.Type.Unknown
    batches = content.batches if driver == "GPKG" else None
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, content.crs, run.context.transformContext(), options
    )
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise OSError(writer.errorMessage())
        for feature in content.counted() if batches is None else ():
            if not writer.addFeature(feature):
                raise OSError(writer.errorMessage())
    finally:
        del writer
    _restore_name(path)
    if batches is not None:
        fill_geopackage(path, content, batches)


def try_format(run: Run, path: Path, driver: str, shown: str) -> None:
    """Write one feature, since QGIS also offers formats that cannot hold fields or polygons."""
    fields = QgsFields()
    fields.append(new_field("v_est"))
    feature = QgsFeature(fields)
    feature.setAttributes([1.5])
    feature.setGeometry(QgsGeometry.fromWkt("MULTIPOLYGON(((9 45,10 45,10 46,9 45)))"))
    kind, crs = QgsWkbTypes.Type.MultiPolygon, lasting_crs("EPSG:4326")
    content = VectorContent(
        fields=fields, kind=kind, crs=crs, features=[feature], columns={"v_est": np.array([1.5])}
    )
    try:
        write_file(run, path, driver, content)
        check_file(path, driver, content, shown)
    except (OSError, InputError) as error:
        raise InputError(
            message(
                "{path} cannot be written: this QGIS cannot save a layer with fields of numbers "
                "as {format}. Choose another format, such as .gpkg.",
                path=shown,
                format=driver,
            )
        ) from error


def _layer_options(driver: str, content: VectorContent) -> list[str]:
    defaults = QgsVectorFileWriter.defaultLayerOptions(driver)
    options = dict(option.split("=", 1) for option in defaults)
    options.update(_OPTIONS.get(driver, {}))
    if driver == "GPKG":
        options["FID"] = "fid" if content.keeps_fid else content.unused_name("fid")
        options["GEOMETRY_NAME"] = content.unused_name("geom")
    if driver == "GeoJSON" and content.crs.isValid() and "EPSG:" not in content.crs.authid():
        # GeoJSON names a CRS by its code, and is read as degrees without one.
        options["RFC7946"] = "YES"
    return [f"{name}={value}" for name, value in options.items() if value]


def _wide_enough(content: VectorContent) -> QgsFields:
    """A Shapefile holds numbers as text with fixed decimals, which must suit their size."""
    fields = QgsFields()
    for given in content.fields:
        field, values = QgsField(given), content.columns.get(given.name())
        if values is not None and values.dtype.kind == "f":
            largest = np.abs(values[np.isfinite(values)]).max(initial=0)
            power = math.floor(math.log10(largest or 1))
            decimals = min(_DIGITS - min(power, 0), _MOST_DECIMALS)
            field.setPrecision(decimals)
            field.setLength(max(power, 0) + 3 + decimals)
        fields.append(field)
    return fields


def _restore_name(path: Path) -> None:
    """QGIS adds an ending to some names, and GDAL puts others in lower case."""
    written = list(path.parent.iterdir())
    if path.name in [own.name for own in written]:
        return
    alike = [own for own in written if own.name.lower() == path.name.lower()] or written
    if len(alike) != 1:
        raise OSError(path.name)
    alike[0].replace(path)
