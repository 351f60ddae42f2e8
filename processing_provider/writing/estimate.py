"""The one way out: an estimator's result becomes rasters, cells, zones and targets."""

from __future__ import annotations

from collections.abc import Iterator

from ...css_core import Result, Zones
from ...css_core.frontend import Bands, Floats, PixelShares, classes_of, relative_uncertainty
from ..reading.job_layers import JobLayers
from ..run import Run
from .classes import class_rows, write_classes
from .estimate_layers import catchment_shapes, write_cells, write_targets, write_zones
from .estimate_rasters import (
    INTERVAL_LEVEL,
    check_rasters,
    open_rasters,
    style_rasters,
    wants_interval,
)
from .placing.staging import Outputs
from .reports.estimate import WrittenEstimate
from .reports.overview import MAPS_IN_REPORT, Overview, Pictures

_Strips = Iterator[tuple[int, int, Floats]]
"""Each is a band, a first row, and rows x columns."""


def write_whole(
    run: Run, outputs: Outputs, job: JobLayers, zones: Zones, result: Result
) -> WrittenEstimate:
    """Write every output but the report."""
    written = write_maps(run, outputs, job, result)
    if outputs.wanted("OUTPUT_CELLS"):
        write_cells(run, outputs, job, zones.cells, result.values)
    if outputs.wanted("OUTPUT_ZONES"):
        write_zones(run, outputs, job, result.zone_values, catchment_shapes(job, zones))
    if job.targets is not None:
        level = INTERVAL_LEVEL if run.flag("TARGET_INTERVALS") else None
        found = result.on_targets(
            job.targets.polygons, level, seed=run.integer("SEED"), progress=run.step(0.72, 0.8)
        )
        write_targets(run, outputs, job, found)
    return written


def write_maps(run: Run, outputs: Outputs, job: JobLayers, result: Result) -> WrittenEstimate:
    """Write the rasters and the table of classes, and draw what the report will show."""
    bands = _bands_by_kind(run, outputs, job, result)
    run.warn(*result.warnings)
    with open_rasters(run, outputs, job, tiled=False) as writers:
        shares = _pixel_shares(run, job, result) if writers else None
        for kind, writer in writers.items():
            for band, row, strip in _strips(kind, bands, shares):
                writer.write(band, strip, row)
    check_rasters(job, writers, {kind: own.placed for kind, own in bands.items()})
    style_rasters(run, outputs, job, writers)
    run.progress(0.7)
    has_report = outputs.wanted("OUTPUT_REPORT")
    shown = outputs.wanted("OUTPUT_CLASSES") or has_report
    classes = class_rows(job, classes_of(result)) if shown else []
    write_classes(run, outputs, classes)
    pictures = _pictures(run, job, result, bands) if has_report else None
    return WrittenEstimate(result=result, pictures=pictures, classes=classes)


def _bands_by_kind(run: Run, outputs: Outputs, job: JobLayers, result: Result) -> dict[str, Bands]:
    bands = {"values": Bands.values(result, run.step(0.6, 0.62))}
    errors = Bands.errors(result)
    if errors is not None:
        bands["error"] = errors
    if wants_interval(outputs, job):
        ends = Bands.interval(result, INTERVAL_LEVEL, run.integer("SEED"), run.step(0.62, 0.68))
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
        progress=run.step(0.68, 0.7),
    )


def _strips(kind: str, bands: dict[str, Bands], shares: PixelShares | None) -> _Strips:
    if kind == "uncertainty":
        for parts in zip(*(_strips(own, bands, shares) for own in ("values", "lower", "upper"))):
            band, row, _ = parts[0]
            yield band, row, relative_uncertainty(*(strip for _, _, strip in parts))
    elif shares is None:
        yield from ((band, 0, array) for band, array in enumerate(bands[kind].on_cells()))
    else:
        yield from bands[kind].on_pixels(shares)


def _pictures(run: Run, job: JobLayers, result: Result, bands: dict[str, Bands]) -> Pictures | None:
    overview = Overview(job)
    for band, array in zip(range(MAPS_IN_REPORT), bands["values"].on_cells()):
        overview.add("values", band, array)
    if "lower" in bands:
        ends = bands["lower"], bands["upper"]
    else:
        ends = Bands.first_interval(
            result, INTERVAL_LEVEL, run.integer("SEED"), run.step(0.7, 0.72)
        )
    for kind, end in zip(("lower", "upper"), ends):
        overview.add(kind, 0, next(end.on_cells()))
    return overview.pictures(run)
