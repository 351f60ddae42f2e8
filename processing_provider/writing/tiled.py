"""The way out for a map in tiles, whose rasters are written while it is solved."""

from __future__ import annotations

import math
from concurrent.futures import Executor

import numpy as np

from ...css_core import patched_estimation
from ...css_core.frontend import Floats, MethodSettings, TiledRun, grid_in_frame, message, zones_on
from ..reading.job_layers import JobLayers
from ..run import Run
from .classes import class_rows, write_classes
from .estimate_layers import lattice_catchment_shapes, write_targets, write_zones
from .estimate_rasters import (
    INTERVAL_LEVEL,
    check_rasters,
    open_rasters,
    style_rasters,
    wants_interval,
)
from .placing.staging import Outputs
from .reports.estimate import MAPS_IN_REPORT, WrittenEstimate
from .reports.page import MAP_PIXELS


class _Overview:
    """Every ``step``-th pixel of the first few bands, for the report."""

    def __init__(self, shape: tuple[int, int], bands: int) -> None:
        self.step = math.ceil(max(shape) / MAP_PIXELS)
        self.shape = self._shrunk(shape[0]), self._shrunk(shape[1])
        self.bands = np.full((min(bands, MAPS_IN_REPORT), *self.shape), np.nan)

    def add(self, row: int, column: int, block: Floats) -> None:
        """Take what is shown of bands x rows x columns."""
        step = self.step
        some = block[: len(self.bands), -row % step :: step, -column % step :: step]
        top, left = self._shrunk(row), self._shrunk(column)
        self.bands[:, top : top + some.shape[1], left : left + some.shape[2]] = some

    def _shrunk(self, pixels: int) -> int:
        return math.ceil(pixels / self.step)


def write_tiled(
    run: Run, outputs: Outputs, job: JobLayers, settings: MethodSettings, executor: Executor | None
) -> WrittenEstimate:
    """Solve in tiles, writing the rasters block by block, and then the other outputs."""
    tiled_run = _tiled_run(job, outputs)
    overview = _Overview(tiled_run.shape, len(job.bands))
    interval = (INTERVAL_LEVEL, run.integer("SEED")) if wants_interval(outputs, job) else None
    with open_rasters(run, outputs, job, tiled=True) as writers:

        def write(row: int, column: int, blocks: dict[str, Floats]) -> None:
            for kind, writer in writers.items():
                for band, array in enumerate(blocks[kind]):
                    writer.write(band, array, row, column)
            overview.add(row, column, blocks["values"])

        result, found, in_classes = tiled_run.solve(
            settings,
            write,
            interval=interval,
            tile_cells=run.integer("TILE_SIZE") ** 2 or None,
            executor=executor,
            progress=run.step(0.03, 0.92),
        )
    run.note(message("The map was solved in {count} tile(s).", count=result.tiles))
    job.ancillary.warn()
    run.warn(*result.warnings)
    check_rasters(job, writers, {"values": np.nansum(result.zone_values, axis=0)})
    style_rasters(run, outputs, job, writers)
    if outputs.wanted("OUTPUT_ZONES"):
        shapes = None if found is None else lattice_catchment_shapes(job, found)
        write_zones(run, outputs, job, result.zone_values, shapes)
    if result.targets is not None:
        write_targets(run, outputs, job, result.targets)
    maps = _report_maps(run, job, overview) if outputs.wanted("OUTPUT_REPORT") else []
    classes = class_rows(job, in_classes)
    write_classes(run, outputs, classes)
    return WrittenEstimate(result=result, maps=maps, classes=classes)


def _tiled_run(job: JobLayers, outputs: Outputs) -> TiledRun:
    layout, ancillary = job.area.layout, job.ancillary
    targets = None if job.targets is None else job.targets.polygons
    return TiledRun(
        origin=layout.lattice.origin,
        cell_size=layout.cell_size,
        shape=layout.lattice.shape,
        outline=job.area.outline,
        sources=job.sources,
        totals=job.totals,
        quantity=job.quantity,
        denominator=job.denominator,
        layers=ancillary.on_window,
        covariates=len(ancillary.names),
        targets=targets,
        with_catchments=outputs.wanted("OUTPUT_ZONES") and not job.table.has_polygons,
    )


def _report_maps(run: Run, job: JobLayers, overview: _Overview) -> list[tuple[Floats, Floats]]:
    """The patched map is made on the overview's coarse cells."""
    layout = job.area.layout
    size = layout.cell_size * overview.step
    coarse = grid_in_frame(job.area.outline, size, layout.lattice.origin, overview.shape)
    if coarse is None:
        return []
    zones = zones_on(coarse, job.sources, run.step(0, 0), may_miss=True)
    patched = patched_estimation(
        zones, job.totals[:, : len(overview.bands)], quantity=job.quantity.kind
    )
    per_cell = overview.step**2 if job.has_amounts else 1
    patches = [coarse.to_array(values) / per_cell for values in patched.values.T]
    return list(zip(patches, overview.bands))
