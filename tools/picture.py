"""Draw the README's before-and-after pictures."""

from __future__ import annotations

from importlib import import_module

import numpy as np
from qgis.PyQt.QtCore import QRect, Qt
from qgis.PyQt.QtGui import QFont, QGuiApplication, QImage, QPainter
from scipy.spatial import cKDTree

from benchmarks.data import DATA, Case, scoreboard
from css_core import constrained_smoothing, example_city, patched_estimation

from .project import ROOT, plugin_package

_WIDTH, _MARGIN, _CAPTION = 400, 12, 36


def main() -> None:
    """The real place needs the reference data."""
    application = QGuiApplication([])
    city = example_city()
    labels = cKDTree(city.stations).query(city.grid.centres)[1]
    covariates = np.column_stack(list(city.covariates.values()))
    _draw(
        "before-after.png",
        Case(city.grid, city.truth, labels, city.stations, covariates),
        ("A synthetic city: 150 stations' totals", "Our map, with covariates", "The truth"),
    )
    if DATA.is_dir():
        _draw(
            "lot.png",
            scoreboard("lot_population_communes", "ancillary")[0],
            ("Lot, France: people by commune", "Our map, with land cover", "The census grid"),
        )
    application.quit()


def _draw(name: str, case: Case, captions: tuple[str, str, str]) -> None:
    """The totals, our map and the truth, in the plugin's own colours."""
    maps = (
        patched_estimation(case.zones(), case.totals).values,
        constrained_smoothing(case.zones(), case.totals, case.covariates).values,
        case.truth,
    )
    colours = import_module(
        f"{plugin_package().__name__}.processing_provider.writing.drawing.colours"
    ).ColourClasses.skewed(case.truth)
    rows, columns = case.grid.shape
    zoom = _WIDTH // columns
    width, height = zoom * columns, zoom * rows
    picture = QImage(
        len(maps) * (width + _MARGIN) + _MARGIN,
        height + _MARGIN + _CAPTION,
        QImage.Format.Format_RGB32,
    )
    picture.fill(Qt.GlobalColor.white)
    painter = QPainter(picture)
    painter.setFont(QFont("DejaVu Sans", 11))
    for rank, (caption, values) in enumerate(zip(captions, maps)):
        left = _MARGIN + rank * (width + _MARGIN)
        pixels = colours.painted(case.grid.to_array(values)).tobytes()
        painter.drawImage(
            QRect(left, _MARGIN, width, height),
            QImage(pixels, columns, rows, QImage.Format.Format_RGBA8888),
        )
        painter.drawText(
            QRect(left, _MARGIN + height, width, _CAPTION), Qt.AlignmentFlag.AlignCenter, caption
        )
    painter.end()
    picture.save(str(ROOT / "docs" / name))


if __name__ == "__main__":
    main()
