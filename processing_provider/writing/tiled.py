"""The way out for a map in tiles, whose rasters are written while it is solved."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from ...css_core.frontend import Floats, MethodSettings, TiledRun, message, relative_uncertainty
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
from .reports.estimate import WrittenEstimate
from .reports.overview import Overview


def write_tiled(
    run: Run, outputs: Outputs, job: JobLayers, settings: MethodSettings, executor: Executor | None
) -> WrittenEstimate:
    """Solve in tiles, writing the rasters block by block, and then the other outputs."""
    tiled_run = _tiled_run(job, outputs)
    overview = Overview(job) if outputs.wanted("OUTPUT_REPORT") else None
    interval = (INTERVAL_LEVEL, run.integer("SEED")) if wants_interval(outputs, job) else None
    with open_rasters(run, outputs, job, tiled=True) as writers:

        def write(row: int, column: int, blocks: dict[str, Floats]) -> None:
            if overview is not None:
                overview.add_block(row, column, blocks)
            if "uncertainty" in writers:
                blocks["uncertainty"] = relative_uncertainty(
                    blocks["values"], blocks["lower"], blocks["upper"]
                )
            for kind, writer in writers.items():
                for band, array in enumerate(blocks[kind]):
                    writer.write(band, array, row, column)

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
    pictures = None if overview is None else overview.pictures(run)
    classes = class_rows(job, in_classes)
    write_classes(run, outputs, classes)
    return WrittenEstimate(result=result, pictures=pictures, classes=classes)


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
        with_classes=outputs.wanted("OUTPUT_CLASSES") or outputs.wanted("OUTPUT_REPORT"),
    )
