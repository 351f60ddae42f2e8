"""What differs between installations: the language, the QGIS version and the packages."""

from __future__ import annotations

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore

from ..css_core.frontend import MissingPackageError, message

ROOT = Path(__file__).resolve().parents[1]
ICON = str(ROOT / "icon.svg")
HAS_BANDS_IN_TIME = Qgis.QGIS_VERSION_INT >= 33800

_TYPES = {float: ("Double", "Double"), int: ("LongLong", "LongLong"), str: ("QString", "String")}


def tr(text: str) -> str:
    """Translate a literal. The whole plugin has one context."""
    return str(QtCore.QCoreApplication.translate("css", text))


def manual_url(algorithm: str) -> str:
    """An algorithm's page of the manual that the zip bundles. A clone has only its source."""
    page = ROOT / "manual" / f"{algorithm}.html"
    return (page if page.exists() else ROOT / "docs" / "algorithms.md").as_uri()


def new_field(name: str, kind: type = float) -> QgsField:
    """A field for Python floats, ints or strings."""
    modern, old = _TYPES[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QtCore.QMetaType.Type, modern))
    return QgsField(name, getattr(QtCore.QVariant, old))


def is_null(value: Any) -> bool:
    """NULL is a QVariant on Qt 5, and None on Qt 6."""
    return value is None or (hasattr(value, "isNull") and value.isNull())


def load_packages() -> None:
    """Make sure of the engine's packages, taking those that the zip bundles from there."""
    vendor = str(ROOT / "vendor")
    sys.path.insert(0, vendor)
    try:
        for name in ("numpy", "scipy", "osgeo.gdal", "skfem", "threadpoolctl"):
            import_module(name)
    except ImportError as error:
        raise MissingPackageError(
            message(
                "The Python package {name} cannot be loaded. Install the plugin from its zip, in a "
                "QGIS that has numpy, scipy and GDAL (OSGeo4W and Debian: python3-scipy).",
                name=error.name,
            )
        ) from error
    finally:
        sys.path.remove(vendor)
