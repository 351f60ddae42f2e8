"""Destinations, what lies at them, and Windows' rules for open files."""

import errno
import gc
import importlib
import os
from contextlib import suppress
from pathlib import Path

from osgeo import ogr
from qgis.core import (
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from tests.plugin.layers import PATCHED, TOTALS, Feedback, run, zones
from tools.project import plugin_package

OTHER_TOTALS = [1.0, 2.0, 3.0, 4.0]
WRITES_GDB = ogr.GetDriverByName("OpenFileGDB").TestCapability(ogr.ODrCCreateDataSource)


def placing(name):
    """A module of the plugin's ``writing.placing`` package."""
    return importlib.import_module(
        f"{plugin_package().__name__}.processing_provider.writing.placing.{name}"
    )


def write(totals=TOTALS, **more):
    """A quick run, with no raster unless one is asked for."""
    return run(PATCHED, **{"OUTPUT_RASTER": None, **zones(totals), **more})


def table(path, name):
    """A table as the dialog's Save to GeoPackage names it."""
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def appended(source, **fields):
    """A destination as the dialog's Append to Layer makes it."""
    remapping = QgsRemappingSinkDefinition()
    for theirs, ours in fields.items():
        remapping.addMappedField(theirs, QgsProperty.fromExpression(ours))
    definition = QgsProcessingOutputLayerDefinition(str(source))
    definition.setRemappingDefinition(remapping)
    return definition


def values(source, name="total_est", provider="ogr"):
    """A field's numbers in rising order, as QGIS reads them."""
    layer = QgsVectorLayer(source, "", provider) if isinstance(source, str) else source
    assert layer.isValid()
    return sorted(float(feature[name]) for feature in layer.getFeatures() if feature[name])


def tables_in(path):
    """Every table of a file, with its rows."""
    dataset = ogr.Open(str(path))
    return {layer.GetName(): [row.ExportToJson() for row in layer] for layer in dataset}


def contents(folder):
    """Every file and folder, hidden ones too."""
    return {
        str(path.relative_to(folder)): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


class Meanwhile(Feedback):
    """Does something once, when the outputs are staged and not yet in place."""

    def __init__(self, act=None, percent=99):
        super().__init__()
        self._act, self._percent, self.happened = act, percent, False

    def setProgress(self, done):
        if done >= self._percent and not self.happened:
            self.happened = True
            if self._act:
                self._act()


def open_files():
    """The files that this process holds open."""
    found = set()
    for descriptor in os.listdir("/proc/self/fd"):
        with suppress(OSError):
            found.add(Path(os.readlink(f"/proc/self/fd/{descriptor}")))
    return found


def impose_windows_rules(monkeypatch):
    """No file that is open can be moved, replaced or deleted, and neither can its folder."""

    def strict(operation):
        def checked(*paths, **options):
            folder = options.get("dir_fd")
            start = "" if folder is None else os.readlink(f"/proc/self/fd/{folder}")
            held = open_files()
            for path in (Path(start, own).absolute() for own in paths):
                if any(own == path or path in own.parents for own in held):
                    names = [*map(str, paths), None]
                    raise PermissionError(errno.EACCES, "In use", names[0], None, names[1])
            return operation(*paths, **options)

        return checked

    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, strict(getattr(os, name)))


def collect_layers():
    """Delete the tests' layers of files while QGIS still runs, since later that crashes Python.

    QGIS never frees the traceback of a failed run, and so neither the variables of its test.
    """
    gc.collect()
    for own in gc.get_objects():
        alive = type(own) is QgsVectorLayer and not sip.isdeleted(own) and sip.ispyowned(own)
        if alive and own.providerType() != "memory":
            sip.delete(own)
