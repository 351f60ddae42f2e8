"""The example city as layers."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...css_core.arrays import sums
from ...css_core.example import City
from ...css_core.space.zones import Zones
from ..lasting import lasting_crs
from ..reading.canvas import Canvas
from ..reading.ground import Ground
from ..run import Run
from .colours import Classes
from .raster import RasterWriter
from .shapes import outlines, rectangles
from .staging import Outputs
from .styles import dress, outline_look, raster_look
from .vector import write_layer

_CRS = "EPSG:32626"
"""UTM zone 26 north, which puts the city in the open Atlantic."""


def write_city(run: Run, outputs: Outputs, city: City) -> None:
    """Write the layers that were asked for."""
    grid, types = city.grid, QgsWkbTypes.Type
    ground = Ground.plain(lasting_crs(_CRS))
    canvas = Canvas.of(ground.crs, grid)
    row, column = np.nonzero(grid.mask)
    count = int(city.districts.max()) + 1
    hourly = Zones.from_stations(grid, city.stations).totals_of(city.hourly)
    districts = list(
        outlines(
            canvas.transform, np.column_stack([city.districts, row, column, column + 1]), count
        )
    )
    layers = {
        "OUTPUT_AREA": (
            {"name": np.array(["Example city"])},
            [QgsGeometry.unaryUnion(districts)],
            types.MultiPolygon,
            outline_look("#333333", 0.4),
        ),
        "OUTPUT_GRID": (
            {"cell": np.arange(grid.size) + 1, **city.covariates, "truth": city.truth},
            rectangles(canvas.transform, row, column, column + 1),
            types.Polygon,
            outline_look("#20808080", 0.05),
        ),
        "OUTPUT_DISTRICTS": (
            {
                "district": np.arange(count) + 1,
                "traffic": sums(city.districts, city.truth, count),
                "residents": sums(city.districts, city.covariates["residents"], count),
            },
            districts,
            types.MultiPolygon,
            outline_look(),
        ),
        "OUTPUT_STATIONS": (
            {
                "station": np.arange(len(hourly)) + 1,
                "traffic": hourly.sum(axis=1),
                **{f"h{hour:02}": own for hour, own in enumerate(hourly.T)},
            },
            [QgsGeometry.fromPointXY(QgsPointXY(*xy)) for xy in city.stations.tolist()],
            types.Point,
            outline_look(),
        ),
    }
    for rank, (key, (columns, shapes, kind, look)) in enumerate(layers.items()):
        run.progress(rank / len(layers))
        if outputs.wanted(key):
            write_layer(run, outputs, key, columns, None, shapes, kind, ground)
            dress(run, outputs, key, run.label(key), look)
    if outputs.wanted("OUTPUT_TRUTH"):
        with RasterWriter(
            run, outputs.file("OUTPUT_TRUTH"), canvas, ["truth"], amounts=True
        ) as writer:
            writer.write(0, grid.to_array(city.truth))
        dress(
            run,
            outputs,
            "OUTPUT_TRUTH",
            run.label("OUTPUT_TRUTH"),
            raster_look(Classes.skewed(city.truth), ["truth"]),
            writer.unit,
        )
