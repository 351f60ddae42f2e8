"""OGR's datasets, which close when we say and fail alike with GDAL's exceptions on or off."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from osgeo import gdal, ogr

_Made = TypeVar("_Made")
_HEADERS = ("OGR_XLSX_HEADERS", "OGR_ODS_HEADERS")
"""Without these, GDAL guesses whether a spreadsheet's first row holds the names."""


@contextmanager
def opened(path: Path, *, update: bool = False, create_as: str = "") -> Iterator[ogr.DataSource]:
    """A dataset that is closed at the end, even if a traceback still refers to it.

    ``create_as`` is QGIS's name for the format of a file that is to be made.
    """
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    for option in _HEADERS:
        gdal.SetThreadLocalConfigOption(option, "FORCE")
    try:
        dataset = made(_create(path, create_as) if create_as else ogr.Open(str(path), update))
        try:
            yield dataset
        finally:
            (dataset.Close if hasattr(dataset, "Close") else dataset.Destroy)()
    except RuntimeError as error:
        raise OSError(f"{path.name}: {error}") from error
    finally:
        for option in _HEADERS:
            gdal.SetThreadLocalConfigOption(option, None)
        gdal.PopErrorHandler()


def made(thing: _Made | None) -> _Made:
    """What GDAL returned, unless that was nothing."""
    if thing is None:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return thing


def done(code: int) -> None:
    """Raise the error that OGR reported by its return code."""
    if code:
        raise RuntimeError(gdal.GetLastErrorMsg())


def execute(dataset: ogr.DataSource, statement: str) -> None:
    """Run SQL that returns nothing."""
    gdal.ErrorReset()
    dataset.ExecuteSQL(statement)
    done(gdal.GetLastErrorType() >= gdal.CE_Failure)


def field_names(layer: ogr.Layer) -> list[str]:
    """The names of an OGR layer's fields."""
    definition = layer.GetLayerDefn()
    return [definition.GetFieldDefn(k).GetName() for k in range(definition.GetFieldCount())]


def stored_wkts(path: Path) -> set[str]:
    """The CRSs of a raster or vector file, in the words that QGIS would get on this thread."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        dataset = made(gdal.OpenEx(str(path)))
        parts = [dataset, *map(dataset.GetLayerByIndex, range(dataset.GetLayerCount()))]
        systems = [own for own in (part.GetSpatialRef() for part in parts) if own is not None]
        return {own.ExportToWkt(["MULTILINE=NO", "FORMAT=WKT2"]) for own in systems}
    except RuntimeError:
        return set()
    finally:
        gdal.PopErrorHandler()


def _create(path: Path, driver: str) -> ogr.DataSource:
    if driver == "SpatiaLite":
        return ogr.GetDriverByName("SQLite").CreateDataSource(str(path), ["SPATIALITE=YES"])
    name = "MapInfo File" if driver == "MapInfo MIF" else driver
    return made(ogr.GetDriverByName(name)).CreateDataSource(str(path))
