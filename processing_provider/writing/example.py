"""The example city as layers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...css_core import Zones
from ...css_core.frontend import City, sums, townscape
from ..lasting import lasting_crs
from ..reading.crs_choice import CrsChoice
from ..reading.globe import union_of
from ..reading.raster_grid import RasterGrid
from ..run import Run
from .drawing.colours import ColourClasses
from .drawing.loading import LayerStyler, style_on_load
from .drawing.raster import RasterWriter
from .drawing.shapes import outlines, rectangles
from .drawing.styles import outline_look, raster_look
from .drawing.units import RasterUnits
from .drawing.vector import write_layer
from .placing.content import Column
from .placing.staging import Outputs
from .townscape import TOWNSCAPE_KEYS, write_townscape

_CRS = "EPSG:32626"
"""UTM zone 26 north, which puts the city in the open Atlantic."""


@dataclass(frozen=True)
class _ExampleLayer:
    columns: dict[str, Column]
    shapes: Iterable[QgsGeometry]
    kind: QgsWkbTypes.Type
    look: LayerStyler


def write_city(run: Run, outputs: Outputs, city: City) -> None:
    """Write the layers that were asked for."""
    crs_choice = CrsChoice.plain(lasting_crs(_CRS))
    lattice = RasterGrid.of(crs_choice.crs, city.grid)
    districts = _districts(city, lattice)
    layers = {
        "OUTPUT_AREA": _outline(districts),
        "OUTPUT_GRID": _grid(city, lattice),
        "OUTPUT_DISTRICTS": districts,
        "OUTPUT_STATIONS": _stations(city),
    }
    for rank, (key, layer) in enumerate(layers.items()):
        run.progress(rank / len(layers))
        if outputs.wanted(key):
            write_layer(
                run,
                outputs,
                key,
                layer.columns,
                geometries=layer.shapes,
                kind=layer.kind,
                crs_choice=crs_choice,
            )
            style_on_load(run, outputs, key, run.label(key), layer.look)
    if outputs.wanted("OUTPUT_TRUTH"):
        _write_truth(run, outputs, city, lattice)
    if any(map(outputs.wanted, TOWNSCAPE_KEYS)):
        write_townscape(run, outputs, crs_choice, city.grid, townscape(city, run.integer("SEED")))


def _outline(districts: _ExampleLayer) -> _ExampleLayer:
    return _ExampleLayer(
        columns={"name": np.array(["Example city"])},
        shapes=[union_of(list(districts.shapes))],
        kind=QgsWkbTypes.Type.MultiPolygon,
        look=outline_look("#333333", 0.4),
    )


def _grid(city: City, lattice: RasterGrid) -> _ExampleLayer:
    row, column = np.nonzero(city.grid.mask)
    return _ExampleLayer(
        columns={"cell": np.arange(city.grid.size) + 1, **city.covariates, "truth": city.truth},
        shapes=rectangles(lattice.transform, row, column, column + 1),
        kind=QgsWkbTypes.Type.Polygon,
        look=outline_look("#20808080", 0.05),
    )


def _districts(city: City, lattice: RasterGrid) -> _ExampleLayer:
    row, column = np.nonzero(city.grid.mask)
    runs = np.column_stack([city.districts, row, column, column + 1])
    count = int(city.districts.max()) + 1
    return _ExampleLayer(
        columns={
            "district": np.arange(count) + 1,
            "traffic": sums(city.districts, city.truth, count),
            "residents": sums(city.districts, city.covariates["residents"], count),
        },
        shapes=list(outlines(lattice.transform, runs, count)),
        kind=QgsWkbTypes.Type.MultiPolygon,
        look=outline_look("#444444"),
    )


def _stations(city: City) -> _ExampleLayer:
    hourly = Zones.from_stations(city.grid, city.stations).totals_of(city.hourly)
    hours = {f"h{hour:02}": own for hour, own in enumerate(hourly.T)}
    return _ExampleLayer(
        columns={"station": np.arange(len(hourly)) + 1, "traffic": hourly.sum(axis=1), **hours},
        shapes=[QgsGeometry.fromPointXY(QgsPointXY(*xy)) for xy in city.stations.tolist()],
        kind=QgsWkbTypes.Type.Point,
        look=outline_look(),
    )


def _write_truth(run: Run, outputs: Outputs, city: City, lattice: RasterGrid) -> None:
    key, names = "OUTPUT_TRUTH", ["truth"]
    with RasterWriter(
        run, outputs.file(key), lattice, names, RasterUnits.of_amounts(0, lattice)
    ) as writer:
        writer.write(0, city.grid.to_array(city.truth))
    look = raster_look(ColourClasses.skewed(city.truth).in_units(writer.units.short), names)
    style_on_load(run, outputs, key, run.label(key), look, writer.units.label)
