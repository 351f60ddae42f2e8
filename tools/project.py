"""Where the project is, and how to load its root as the plugin package."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
NAME = "constrained_spatial_smoothing"


def plugin_package() -> ModuleType:
    """Import the checkout under the plugin's name, whatever its folder is called."""
    if NAME not in sys.modules:
        spec = importlib.util.spec_from_file_location(
            NAME, ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
        )
        if spec is None or spec.loader is None:
            raise ImportError(NAME)
        sys.modules[NAME] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[NAME])
    return sys.modules[NAME]


def start_qgis() -> Any:
    """Start QGIS without a window, with the plugin loaded. Keep what this returns."""
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    plugin = plugin_package().classFactory(None)
    plugin.initProcessing()
    return application, plugin
