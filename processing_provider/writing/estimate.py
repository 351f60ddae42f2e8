"""The one way out: an estimator's result becomes rasters, cells, zones and targets."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...css_core.arrays import Array
from ...css_core.estimators.patched import patched_estimation
from ...css_core.estimators.result import Result, TargetTotals
from ...css_core.faces import data_of
from ...css_core.frontend.cells import grid_in_frame, zones_on
from ...css_core.job.prepared import flat_amounts
from ...css_core.messages import message
from ...css_core.space.zones import Zones
from ...css_core.tiles.job import TiledJob
from ...css_core.tiles.tiled import solve_in_tiles
from ..environment import tr
from ..reading.crs import metres_per_unit
from ..reading.geometry import polygons_of
from ..reading.scene import Inputs, Scene
from ..reading.times import times_of_bands
from ..run import Run
from .audit import check_place, check_sums
from .colours import Classes
from .page import MAP_PIXELS, thumbnail
from .painter import Painter
from .raster import RasterWriter
from .shapes import outlines, rectangles
from .staging import Outputs
from .styles import dress, field_look, outline_look, raster_look
from .vector import write_layer

_LEVEL = 0.9
_RASTERS = {
    "OUTPUT_RASTER": "values",
    "OUTPUT_LOWER": "lower",
    "OUTPUT_UPPER": "upper",
    "OUTPUT_ERROR": "error",
}
_MAPS_IN_REPORT = 3


@dataclass(frozen=True)
class Written:
    """What the report needs."""

    result: Any
    """A ``Result`` or a ``TiledResult``."""
    maps: list[tuple[Array, Array]]
    """For the first few bands: the patched map and the estimate, small enough to show."""


def write_whole(
    run: Run, outputs: Outputs, scene: Scene, inputs: Inputs, result: Result
) -> Written:
    """Write every output but the report."""
    run.warn(*result.warnings)
    zones, mean = inputs.zones, scene.quantity == "mean"
    layers = {
        "values": data_of(result).estimates.amounts,
        "error": data_of(result).estimates.errors,
    }
    if outputs.wanted("OUTPUT_LOWER") or outputs.wanted("OUTPUT_UPPER"):
        layers["lower"], layers["upper"] = (
            data_of(result)
            .uncertainty(_LEVEL, run.integer("SEED"))
            .of_pieces(_LEVEL, run.step(0.75, 0.88))
        )
    painter = Painter(run, scene, result)
    with ExitStack() as stack:
        writers = _open_rasters(run, outputs, scene, stack, tiled=False)
        for name, writer in writers.items():
            painter.paint(writer, layers[name], shifted=name != "error")
    _check_rasters(scene, writers, {name: np.nansum(layers[name], axis=0) for name in writers})
    _dress_rasters(run, outputs, scene, writers)
    run.progress(0.9)
    if outputs.wanted("OUTPUT_CELLS"):
        _write_cells(run, outputs, scene, zones, result.values)
    if outputs.wanted("OUTPUT_ZONES"):
        _write_zones(run, outputs, scene, result.zone_values, _catchments(scene, zones))
    if scene.targets is not None:
        asked = run.flag("TARGET_INTERVALS")
        found = result.on_targets(
            polygons_of(scene.targets),
            _LEVEL if asked else None,
            seed=run.integer("SEED"),
            progress=run.step(0.93, 0.97),
        )
        _write_targets(run, outputs, scene, found)
    maps = []
    if outputs.wanted("OUTPUT_REPORT"):
        first = Result(
            data_of(result).job.of_fields(slice(_MAPS_IN_REPORT)), data_of(result).estimates
        )
        for pair in zip(
            data_of(first).on_cells(flat_amounts(data_of(first).job)).T, result.values.T
        ):
            patched, smooth = (
                thumbnail(zones.cells.to_array(values, mean=mean)) for values in pair
            )
            maps.append((patched, smooth))
    return Written(result, maps)


def write_tiled(
    run: Run, outputs: Outputs, scene: Scene, settings: Any, executor: Executor | None
) -> Written:
    """Solve in tiles, writing the rasters block by block, and then the other outputs."""
    site, region, surfaces = scene.site, scene.region(), scene.site.surfaces
    tiling = TiledJob(
        region,
        scene.totals,
        surfaces.covariates if surfaces.names else None,
        surfaces.weights if surfaces.weighted else None,
        scene.quantity,
        scene.denominator,
        None if scene.targets is None else polygons_of(scene.targets),
        outlines=outputs.wanted("OUTPUT_ZONES") and not scene.table.has_polygons,
    )
    step = -(-max(region.shape) // MAP_PIXELS)
    small = np.full(
        (min(len(scene.bands), _MAPS_IN_REPORT), *(-(-size // step) for size in region.shape)),
        np.nan,
    )
    interval = (
        (_LEVEL, run.integer("SEED"))
        if outputs.wanted("OUTPUT_LOWER") or outputs.wanted("OUTPUT_UPPER")
        else None
    )
    with ExitStack() as stack:
        writers = _open_rasters(run, outputs, scene, stack, tiled=True)

        def write(row: int, column: int, layers: dict[str, Array]) -> None:
            for name, writer in writers.items():
                for band, array in enumerate(layers[name]):
                    writer.write(band, array, row, column)
            some = layers["values"][: len(small), -row % step :: step, -column % step :: step]
            top, left = -(-row // step), -(-column // step)
            small[:, top : top + some.shape[1], left : left + some.shape[2]] = some

        result = solve_in_tiles(
            tiling,
            settings,
            write,
            interval,
            run.integer("TILE_SIZE") ** 2 or None,
            executor,
            run.step(0.03, 0.92),
        )
    run.note(message("The map was solved in {count} tile(s).", count=result.tiles))
    run.warn(*result.warnings)
    _check_rasters(scene, writers, {"values": np.nansum(result.zone_values, axis=0)})
    _dress_rasters(run, outputs, scene, writers)
    if outputs.wanted("OUTPUT_ZONES"):
        shapes = None
        if tiling.runs is not None:
            own = list(outlines(site.lattice.transform, np.concatenate(tiling.runs), region.count))
            shapes = (own[leader] for leader in tiling.pool)
        _write_zones(run, outputs, scene, result.zone_values, shapes)
    if result.targets is not None:
        _write_targets(run, outputs, scene, result.targets)
    maps = []
    coarse = (
        grid_in_frame(
            site.outline, region.cell_size * step, region.origin, (small.shape[1], small.shape[2])
        )
        if outputs.wanted("OUTPUT_REPORT")
        else None
    )
    if coarse is not None:
        patched = patched_estimation(
            zones_on(coarse, scene.sources, run.step(0, 0)),
            scene.totals[:, : len(small)],
            quantity=scene.quantity,
        )
        per_cell = 1 if scene.quantity == "mean" else step**2
        maps = [
            (coarse.to_array(values) / per_cell, smooth)
            for values, smooth in zip(patched.values.T, small)
        ]
    return Written(result, maps)


def _open_rasters(
    run: Run, outputs: Outputs, scene: Scene, stack: ExitStack, tiled: bool
) -> dict[str, RasterWriter]:
    amounts = scene.quantity == "total"
    if run.integer("UNITS") and not amounts:
        run.warn(message("The units are ignored, since the values are not amounts."))
    canvas = scene.site.lattice if scene.site.pixels is None else scene.site.pixels.canvas
    return {
        name: stack.enter_context(
            RasterWriter(run, outputs.file(key), canvas, scene.bands, amounts=amounts, tiled=tiled)
        )
        for key, name in _RASTERS.items()
        if outputs.wanted(key)
    }


def _check_rasters(
    scene: Scene, writers: dict[str, RasterWriter], placed: dict[str, Array]
) -> None:
    """Each closed raster holds the amounts that were placed, on the zones and within the area."""
    site = scene.site
    layers = [own.given for own in (scene.table, site.area) if own and own.has_polygons]
    margin = site.lattice.pixel_size * metres_per_unit(site.lattice.crs)
    for name, writer in writers.items():
        if scene.quantity == "total" and name in placed:
            check_sums(writer.found, placed[name], scene.bands)
        for layer in filter(None, layers):
            check_place(writer.found, site.ground, layer, margin)


def _title(run: Run, scene: Scene, what: str) -> str:
    fields = run.fields("FIELDS")
    return f"{fields[0] if len(fields) == 1 else fields[0] + ' … ' + fields[-1]}: {what}"


def _dress_rasters(
    run: Run, outputs: Outputs, scene: Scene, writers: dict[str, RasterWriter]
) -> None:
    times = times_of_bands(scene.bands)
    for key, name in _RASTERS.items():
        if name in writers:
            # An interval's ends share the map's colours, so that the three can be compared.
            basis = writers[name] if name == "error" else writers.get("values", writers[name])
            what = run.algorithm.displayName() if name == "values" else run.label(key)
            look = raster_look(
                Classes.skewed(basis.sample), scene.bands, times if name == "values" else None
            )
            dress(run, outputs, key, _title(run, scene, what), look, basis.unit)


def _columns(scene: Scene, **endings: Array | None) -> dict[str, Array]:
    given = {ending: values for ending, values in endings.items() if values is not None}
    return {
        f"{band}_{ending}": values[:, rank]
        for rank, band in enumerate(scene.bands)
        for ending, values in given.items()
    }


def _write_cells(run: Run, outputs: Outputs, scene: Scene, zones: Zones, values: Array) -> None:
    site, shapes = scene.site, None
    table = None if site.feature is None else site.area
    if table is not None:
        on_features = np.full((len(table.ids), values.shape[1]), np.nan)
        on_features[site.feature] = values
        values = on_features
    else:
        row, column = np.nonzero(zones.cells.raster.mask)
        shapes = rectangles(site.lattice.transform, row, column, column + 1)
    names = write_layer(
        run,
        outputs,
        "OUTPUT_CELLS",
        _columns(scene, est=values),
        table,
        shapes,
        QgsWkbTypes.Type.Polygon,
        site.ground,
    )
    dress(
        run,
        outputs,
        "OUTPUT_CELLS",
        _title(run, scene, tr("cells")),
        field_look(Classes.skewed(values[:, 0]), names[0]),
    )


def _catchments(scene: Scene, zones: Zones) -> Iterator[QgsGeometry] | None:
    site = scene.site
    if scene.table.has_polygons:
        return None
    if site.area is None or site.feature is None:
        own = list(outlines(site.lattice.transform, data_of(zones).runs(), zones.count))
    else:
        features = site.feature[
            data_of(zones).piece_cell[np.argsort(data_of(zones).piece_atom, kind="stable")]
        ]
        parts = np.split(
            features, np.cumsum(np.bincount(data_of(zones).piece_atom, minlength=zones.count))[:-1]
        )
        own = [
            QgsGeometry.unaryUnion([site.area.geometries[k] for k in part])
            if len(part)
            else QgsGeometry()
            for part in parts
        ]
    return (own[leader] for leader in data_of(zones).pool)


def _write_zones(
    run: Run, outputs: Outputs, scene: Scene, values: Array, shapes: Iterator[QgsGeometry] | None
) -> None:
    columns = _columns(scene, est=values, diff=values - scene.totals)
    write_layer(
        run,
        outputs,
        "OUTPUT_ZONES",
        columns,
        scene.table,
        shapes,
        QgsWkbTypes.Type.MultiPolygon,
        scene.site.ground,
    )
    dress(run, outputs, "OUTPUT_ZONES", _title(run, scene, tr("zones")), outline_look("#555555"))


def _write_targets(run: Run, outputs: Outputs, scene: Scene, found: TargetTotals) -> None:
    if scene.targets is not None and not found.covered.any():
        run.warn(
            message(
                "No feature of “{layer}” overlaps the map, so every target is NULL. The likely "
                "cause is a wrong CRS: check that of this layer and of the zones.",
                layer=scene.targets.name,
            )
        )
    columns = {
        **_columns(scene, est=found.values, low=found.lower, high=found.upper),
        "covered": found.covered.min(axis=1),
    }
    names = write_layer(
        run, outputs, "OUTPUT_TARGETS", columns, scene.targets, ground=scene.site.ground
    )
    dress(
        run,
        outputs,
        "OUTPUT_TARGETS",
        _title(run, scene, tr("targets")),
        field_look(Classes.skewed(found.values[:, 0]), names[0]),
    )
