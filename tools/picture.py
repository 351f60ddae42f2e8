"""Draw the README's before-and-after picture from the example city."""

from __future__ import annotations

from importlib import import_module

import numpy as np
from qgis.PyQt.QtCore import QRect, Qt
from qgis.PyQt.QtGui import QFont, QGuiApplication, QImage, QPainter

from css_core import Zones, constrained_smoothing, example_city, patched_estimation

from .project import ROOT, plugin_package

_ZOOM, _MARGIN, _CAPTION = 3, 12, 36


def main() -> None:
    """The totals, our map and the truth, in the plugin's own colours."""
    application = QGuiApplication([])
    city = example_city()
    zones = Zones.from_stations(city.grid, city.stations)
    totals, covariates = (
        zones.totals_of(city.truth),
        np.column_stack(list(city.covariates.values())),
    )
    maps = {
        "Before: the totals of 150 stations": patched_estimation(zones, totals).values,
        "After: smoothed, with covariates": constrained_smoothing(zones, totals, covariates).values,
        "The truth": city.truth,
    }
    colours = import_module(
        f"{plugin_package().__name__}.processing_provider.writing.drawing.colours"
    )
    rows, columns = city.grid.shape
    width, height = _ZOOM * columns, _ZOOM * rows
    picture = QImage(
        len(maps) * (width + _MARGIN) + _MARGIN,
        height + _MARGIN + _CAPTION,
        QImage.Format.Format_RGB32,
    )
    picture.fill(Qt.GlobalColor.white)
    painter = QPainter(picture)
    painter.setFont(QFont("DejaVu Sans", 11))
    for rank, (caption, values) in enumerate(maps.items()):
        left = _MARGIN + rank * (width + _MARGIN)
        pixels = (
            colours.ColourClasses.skewed(city.truth).painted(city.grid.to_array(values)).tobytes()
        )
        painter.drawImage(
            QRect(left, _MARGIN, width, height),
            QImage(pixels, columns, rows, QImage.Format.Format_RGBA8888),
        )
        painter.drawText(
            QRect(left, _MARGIN + height, width, _CAPTION), Qt.AlignmentFlag.AlignCenter, caption
        )
    painter.end()
    picture.save(str(ROOT / "docs" / "before-after.png"))
    application.quit()


if __name__ == "__main__":
    main()
