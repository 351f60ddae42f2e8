"""The one way out: an estimator's result becomes rasters, cells, zones and targets."""

from __future__ import annotations

from ...css_core import Result, Zones
from ...css_core.frontend import Bands, Floats, PixelShares, classes_of
from ..reading.job_layers import JobLayers
from ..run import Run
from .classes import class_rows, write_classes
from .drawing.raster import RasterWriter
from .estimate_layers import catchment_shapes, write_cells, write_targets, write_zones
from .estimate_rasters import (
    INTERVAL_LEVEL,
    check_rasters,
    open_rasters,
    style_rasters,
    wants_interval,
)
from .placing.staging import Outputs
from .reports.estimate import MAPS_IN_REPORT, WrittenEstimate
from .reports.page import thumbnail


def write_whole(
    run: Run, outputs: Outputs, job: JobLayers, zones: Zones, result: Result
) -> WrittenEstimate:
    """Write every output but the report."""
    _write_rasters(run, outputs, job, result)
    run.warn(*result.warnings)
    run.progress(0.9)
    if outputs.wanted("OUTPUT_CELLS"):
        write_cells(run, outputs, job, zones.cells, result.values)
    if outputs.wanted("OUTPUT_ZONES"):
        write_zones(run, outputs, job, result.zone_values, catchment_shapes(job, zones))
    if job.targets is not None:
        level = INTERVAL_LEVEL if run.flag("TARGET_INTERVALS") else None
        found = result.on_targets(
            job.targets.polygons, level, seed=run.integer("SEED"), progress=run.step(0.93, 0.97)
        )
        write_targets(run, outputs, job, found)
    maps = _report_maps(result) if outputs.wanted("OUTPUT_REPORT") else []
    shown = outputs.wanted("OUTPUT_CLASSES") or outputs.wanted("OUTPUT_REPORT")
    classes = class_rows(job, classes_of(result)) if shown else []
    write_classes(run, outputs, classes)
    return WrittenEstimate(result=result, maps=maps, classes=classes)


def _write_rasters(run: Run, outputs: Outputs, job: JobLayers, result: Result) -> None:
    bands = _bands_by_kind(run, outputs, job, result)
    with open_rasters(run, outputs, job, tiled=False) as writers:
        shares = _pixel_shares(run, job, result) if writers else None
        for kind, writer in writers.items():
            _paint(writer, bands[kind], shares)
    check_rasters(job, writers, {kind: bands[kind].placed for kind in writers})
    style_rasters(run, outputs, job, writers)


def _bands_by_kind(run: Run, outputs: Outputs, job: JobLayers, result: Result) -> dict[str, Bands]:
    bands = {"values": Bands.values(result, run.step(0.75, 0.77))}
    errors = Bands.errors(result)
    if errors is not None:
        bands["error"] = errors
    if wants_interval(outputs, job):
        ends = Bands.interval(result, INTERVAL_LEVEL, run.integer("SEED"), run.step(0.75, 0.88))
        bands["lower"], bands["upper"] = ends
    return bands


def _pixel_shares(run: Run, job: JobLayers, result: Result) -> PixelShares | None:
    """None where the output's pixels are the cells."""
    pixels = job.area.layout.pixels
    if pixels is None:
        return None
    return PixelShares(
        result,
        onto=pixels.positions,
        back=pixels.coordinates,
        shape=pixels.raster_grid.shape,
        progress=run.step(0.88, 0.9),
    )


def _paint(writer: RasterWriter, bands: Bands, shares: PixelShares | None) -> None:
    if shares is None:
        for band, array in enumerate(bands.on_cells()):
            writer.write(band, array)
    else:
        for band, row, strip in bands.on_pixels(shares):
            writer.write(band, strip, row)


def _report_maps(result: Result) -> list[tuple[Floats, Floats]]:
    patches = Bands.even_patches(result, MAPS_IN_REPORT).on_cells()
    estimates = Bands.values(result).on_cells()
    return [(thumbnail(even), thumbnail(found)) for even, found in zip(patches, estimates)]
