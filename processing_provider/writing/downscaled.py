"""The output of Downscale a Raster, which is written while it is solved."""

from __future__ import annotations

from concurrent.futures import Executor

from ...css_core.frontend import ConstrainedSettings, Floats, TiledResult
from ..reading.coarse_raster import CoarseRaster
from ..reading.times import times_of_bands
from ..run import Run
from .drawing.colours import ColourClasses
from .drawing.loading import style_on_load
from .drawing.raster import RasterWriter
from .drawing.styles import raster_look
from .drawing.units import AS_GIVEN, RasterUnits
from .placing.raster_check import check_nesting
from .placing.staging import Outputs

_KEY = "OUTPUT_RASTER"


def write_downscaled(
    run: Run, outputs: Outputs, raster: CoarseRaster, executor: Executor | None
) -> TiledResult:
    """Solve in tiles, and check every coarse pixel in the file."""
    kind, path = raster.job.quantity.kind, outputs.file(_KEY)
    units = AS_GIVEN if kind == "mean" else RasterUnits.of_amounts(0, raster.fine)
    with RasterWriter(run, path, raster.fine, raster.bands, units, tiled=True) as writer:

        def write(row: int, column: int, blocks: dict[str, Floats]) -> None:
            for band, array in enumerate(blocks["values"]):
                writer.write(band, array, row, column)

        result, _, _ = raster.job.solve(
            ConstrainedSettings(),
            write,
            interval=None,
            tile_cells=run.integer("TILE_SIZE") ** 2 or None,
            executor=executor,
            progress=run.step(0.03, 0.95),
        )
    raster.ancillary.warn()
    run.warn(*result.warnings)
    check_nesting(run, path, raster.values, raster.bands, totals=kind != "mean")
    classes = (ColourClasses.diverging if kind == "signed" else ColourClasses.skewed)(writer.sample)
    unit = units.short or f"({raster.name})"
    look = raster_look(classes.in_units(unit), raster.bands, times_of_bands(raster.bands))
    title = f"{raster.name}: {run.algorithm.displayName()}"
    style_on_load(run, outputs, _KEY, title, look, units.label)
    return result
