"""An estimator's rasters: opened together, checked, and styled alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from ...css_core.frontend import Floats, message
from ..reading.crs import metres_per_unit
from ..reading.job_layers import JobLayers
from ..reading.times import times_of_bands
from ..run import Run
from .drawing.colours import ColourClasses
from .drawing.raster import RasterWriter
from .drawing.styles import raster_look, style_on_load
from .placing.raster_check import check_place, check_sums
from .placing.staging import Outputs

INTERVAL_LEVEL = 0.9
_KEYS = {
    "values": "OUTPUT_RASTER",
    "lower": "OUTPUT_LOWER",
    "upper": "OUTPUT_UPPER",
    "error": "OUTPUT_ERROR",
}
"""The output of each kind of raster. The functions here hold writers by kind."""


def wants_interval(outputs: Outputs, job: JobLayers) -> bool:
    """Whether either end of the interval is to be written."""
    asked = outputs.wanted(_KEYS["lower"]) or outputs.wanted(_KEYS["upper"])
    return job.capabilities.intervals and asked


def layer_title(job: JobLayers, what: str) -> str:
    """The name under which an output loads."""
    if len(job.fields) == 1:
        return f"{job.fields[0]}: {what}"
    return f"{job.fields[0]} … {job.fields[-1]}: {what}"


def colours_of(job: JobLayers, values: Floats) -> ColourClasses:
    """Classes for some of a job's values. Those of signed totals diverge from 0."""
    signed = job.quantity.kind == "signed"
    return ColourClasses.diverging(values) if signed else ColourClasses.skewed(values)


@contextmanager
def open_rasters(
    run: Run, outputs: Outputs, job: JobLayers, *, tiled: bool
) -> Iterator[dict[str, RasterWriter]]:
    """A writer for each kind of raster that was asked for."""
    amounts = job.has_amounts
    if run.integer("UNITS") and not amounts:
        run.warn(message("The units are ignored, since the values are not amounts."))
    grid = job.area.layout.output_grid
    with ExitStack() as stack:
        writers = {}
        for kind, key in _KEYS.items():
            if outputs.wanted(key):
                writer = RasterWriter(
                    run, outputs.file(key), grid, job.bands, amounts=amounts, tiled=tiled
                )
                writers[kind] = stack.enter_context(writer)
        yield writers


def check_rasters(
    job: JobLayers, writers: dict[str, RasterWriter], placed: Mapping[str, Floats | None]
) -> None:
    """Each closed raster holds the sums that were placed, on the zones and within the area."""
    lattice = job.area.layout.lattice
    layers = [own.given for own in (job.table, job.area.table) if own and own.has_polygons]
    margin = lattice.pixel_size * metres_per_unit(lattice.crs)
    for kind, writer in writers.items():
        sums = placed.get(kind)
        if job.has_amounts and sums is not None:
            check_sums(writer.found, sums, job.bands)
        for layer in filter(None, layers):
            check_place(writer.found, job.area.crs_choice, layer, margin)


def style_rasters(
    run: Run, outputs: Outputs, job: JobLayers, writers: dict[str, RasterWriter]
) -> None:
    """An interval's ends share the map's colours, so that the three can be compared."""
    for kind, writer in writers.items():
        key = _KEYS[kind]
        basis = writer if kind == "error" else writers.get("values", writer)
        what, times = run.label(key), None
        if kind == "values":
            what, times = run.algorithm.displayName(), job.times or times_of_bands(job.bands)
        look = raster_look(
            colours_of(job, basis.sample)
            if kind != "error"
            else ColourClasses.skewed(basis.sample),
            job.bands,
            times,
        )
        style_on_load(run, outputs, key, layer_title(job, what), look, basis.unit)
