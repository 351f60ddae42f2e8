"""What the text of a destination means: a file, a table, or a layer in memory."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessing,
    QgsProviderRegistry,
    QgsRemappingSinkDefinition,
    QgsVectorFileWriter,
)

from ....css_core import InputError
from ....css_core.frontend import message
from ...run import Run

_PROVIDER = re.compile(r"([a-z0-9_]{3,}):(?://)?(.*)", re.IGNORECASE | re.DOTALL)
_ONE_TABLE = (
    "CSV",
    "ESRI Shapefile",
    "FlatGeobuf",
    "GeoJSON",
    "GeoJSONSeq",
    "MapInfo File",
    "MapInfo MIF",
)
_AFTER_NAME = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")
_AFTER_STEM = {
    ".shp": (
        ".shp",
        ".shx",
        ".dbf",
        ".prj",
        ".qpj",
        ".cpg",
        ".qix",
        ".sbn",
        ".sbx",
        ".idm",
        ".ind",
    ),
    ".tab": (".tab", ".dat", ".map", ".id", ".ind"),
    ".mif": (".mif", ".mid"),
    ".gml": (".xsd", ".gfs"),
    ".csv": (".csvt",),
    ".tif": (".tfw",),
}


@dataclass(frozen=True)
class Destination:
    """Where one output goes. With neither a path nor a provider, it is a layer in memory."""

    source: str
    """The text by which QGIS opens the output."""
    path: Path | None = None
    """The file or folder, with links followed."""
    driver: str = ""
    """QGIS's name for the format of a vector file."""
    table: str = ""
    """The table, if the rest of the file is to stay as it is."""
    provider: str = ""
    """The provider of a database that is not a file."""
    remapping: QgsRemappingSinkDefinition | None = None
    """How our fields become those of the layer that is appended to."""

    @property
    def is_whole_file(self) -> bool:
        """Whether the output replaces a file, and is not a part of one."""
        return self.path is not None and not self.table and self.remapping is None

    @property
    def uri(self) -> str:
        """The source without its provider."""
        return self.source.partition("://")[2] if self.provider else self.source

    @property
    def label(self) -> str:
        """Its name in messages, which never holds a password."""
        return str(QgsDataSourceUri(self.uri).table()) if self.provider else self.source

    def is_read_by(self, layer: QgsMapLayer) -> bool:
        """Whether a layer reads from here. One that names no table may read any."""
        if self.provider:
            same_provider = layer.providerType() == self.provider
            return same_provider and _server_table(layer.source()) == _server_table(self.uri)
        path, table = file_and_table(layer.providerType(), layer.source())
        if table and self.table and table.lower() != self.table.lower():
            return False
        return path is not None and path == self.path

    def overlaps(self, other: Destination) -> bool:
        """Whether writing one would spoil the other."""
        if self.path is None or other.path is None:
            return bool(self.provider) and self.source == other.source
        if self.path != other.path and not belongs_to(other.path, self.path):
            return False
        return not (self.table and other.table) or self.table.lower() == other.table.lower()


def destination_of(run: Run, key: str) -> Destination:
    """Read a destination as QGIS's own tools do."""
    kind, given = run.algorithm.parameterDefinition(key).type(), run.text(key)
    if kind == "sink":
        return _layer_destination(run, key)
    if kind == "fileDestination":
        name = run.algorithm.parameterAsFileOutput({key: given}, key, run.context)
        return Destination(source=name, path=_real(name))
    name = run.algorithm.parameterAsOutputLayer({key: given}, key, run.context)
    if not Path(name).suffix:
        name += ".tif"
    if Path(name).suffix.lower() not in (".tif", ".tiff"):
        raise InputError(
            message("Rasters are written as GeoTIFF, so {path} must end in .tif.", path=name)
        )
    return Destination(source=name, path=_real(name))


def belongs_to(side: Path, path: Path) -> bool:
    """Whether a file is one of those that GDAL reads along with ``path``."""
    stem, ending = side.name[: len(path.stem)], side.name[len(path.stem) :].lower()
    if side == path or side.parent / stem != path.parent / path.stem:
        return False
    suffix = path.suffix.lower()
    return ending in _AFTER_STEM.get(suffix, ()) or any(
        side == path.with_name(path.name + own) for own in _AFTER_NAME
    )


def side_files(path: Path) -> list[Path]:
    """The files that now lie beside ``path`` and belong to it."""
    names = (name for name in os.listdir(path.parent) if name.lower().startswith(path.stem.lower()))
    found = (path.with_name(name) for name in sorted(names))
    return [side for side in found if belongs_to(side, path) and side.is_file()]


def file_and_table(provider: str, source: str) -> tuple[Path | None, str]:
    """The file that a layer reads, if any, and the table if its source names one."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    path = parts.get("path")
    return Path(os.path.realpath(path)) if path else None, str(parts.get("layerName") or "")


def _server_table(source: str) -> tuple[str, ...]:
    uri = QgsDataSourceUri(source)
    return uri.service(), uri.host(), uri.database(), uri.schema() or "public", uri.table()


def _layer_destination(run: Run, key: str) -> Destination:
    given, definition = run.text(key), run.parameters[key]
    appends = getattr(definition, "useRemapping", bool)()
    remapping = definition.remappingDefinition() if appends else None
    if given == QgsProcessing.TEMPORARY_OUTPUT or given.startswith("memory:"):
        return Destination(given)
    prefixed = _PROVIDER.fullmatch(given)
    provider, uri = prefixed.groups() if prefixed else ("ogr", given)
    if provider not in ("ogr", "spatialite"):
        provider = "postgres" if provider == "postgis" else provider
        return Destination(f"{provider}://{uri}", provider=provider, remapping=remapping)
    name, table = _name_and_table(uri)
    if not Path(name).suffix:
        name += "." + (run.context.preferredVectorFormat() or "gpkg")
    if prefixed and not table and not appends:
        table = Path(name).stem
    driver = "SpatiaLite" if provider == "spatialite" else _driver(name)
    if driver in _ONE_TABLE:
        table = ""
    source = f"{name}|layername={table}" if table else name
    return Destination(
        source=source, path=_real(name), driver=driver, table=table, remapping=remapping
    )


def _name_and_table(uri: str) -> tuple[str, str]:
    if "dbname=" in uri:
        parts = QgsDataSourceUri(uri)
        return parts.database(), parts.table()
    name, *options = uri.split("|")
    settings = dict(option.partition("=")[::2] for option in options)
    return name, settings.get("layername", "")


def _driver(name: str) -> str:
    if name.lower().endswith(".mif"):
        return "MapInfo MIF"
    suffixes = Path(name.lower()).suffixes
    for ending in ("".join(suffixes[-2:]), suffixes[-1]):
        driver = QgsVectorFileWriter.driverForExtension(ending)
        if driver:
            return str(driver)
    raise InputError(
        message(
            "{path} does not end like a vector format that QGIS writes, such as .gpkg.", path=name
        )
    )


def _real(name: str) -> Path:
    path = Path(os.path.realpath(name))
    geodatabase = path.suffix.lower() == ".gdb" and path.is_dir()
    if geodatabase and (any(path.glob("*.gdbtable")) or not any(path.iterdir())):
        return path
    if name.startswith("/vsi") or (os.path.lexists(path) and not path.is_file()):
        raise InputError(
            message("{path} cannot be written: it is not an ordinary file.", path=name)
        )
    return path
