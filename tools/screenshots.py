"""Follow the tutorial in the real desktop, and save its pictures."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from .desktop import Desktop, settle, wait
from .project import ROOT

_FOLDER = ROOT / "docs" / "tutorial"
_WINDOW, _DIALOG = (1100, 680), (900, 700)
_FIRST = {"INPUT": "Example stations", "FIELDS": ["traffic"], "AREA": "Example grid"}
_TRANSFER = {
    "INPUT": "Example districts",
    "FIELDS": ["residents"],
    "TARGETS": "Example buildings",
    "TARGET_WEIGHT": "floors",
    "WHOLE_NUMBERS": True,
}


def main() -> None:
    """Only what the tutorial says to change is filled in."""
    from .package import build  # QGIS imports this module too, and lacks what that one needs.

    _FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with Desktop(folder / "desktop", build(folder)) as desktop:
            desktop.call(_run, "createexample", {})
            desktop.call(_save_window, "example")
            desktop.call(_run, "constrainedspatialsmoothing", _FIRST, "dialog")
            desktop.call(_save_window, "map")
            desktop.call(_run, "transfertotals", _TRANSFER, "transfer")


# The rest runs inside QGIS.


def _run(algorithm: str, values: dict[str, Any], picture: str = "") -> None:
    import processing

    dialog = processing.createAlgorithmDialog(f"css:{algorithm}", values)
    dialog.show()
    dialog.resize(*_DIALOG)
    settle()
    if picture:
        dialog.grab().save(str(_FOLDER / f"{picture}.png"))
    ended: list[bool] = []
    dialog.algorithmFinished.connect(lambda succeeded, _: ended.append(succeeded))
    dialog.runButton().click()
    wait(dialog.runButton().isEnabled)
    dialog.close()
    if ended != [True]:
        raise RuntimeError(f"{algorithm} failed")


def _save_window(picture: str) -> None:
    """With the layers and the plugin's part of the toolbox, and no other panel or toolbar."""
    from qgis.gui import QgsFilterLineEdit
    from qgis.PyQt.QtWidgets import QDockWidget, QToolBar
    from qgis.utils import iface

    window = iface.mainWindow()
    for dock in window.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
    for bar in window.findChildren(QToolBar):
        bar.hide()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    toolbox.findChild(QgsFilterLineEdit).setText("Constrained Spatial")
    iface.messageBar().clearWidgets()
    window.resize(*_WINDOW)
    settle()
    iface.mapCanvas().zoomToFullExtent()
    settle(pause=1)
    window.grab().save(str(_FOLDER / f"{picture}.png"))


if __name__ == "__main__":
    main()
