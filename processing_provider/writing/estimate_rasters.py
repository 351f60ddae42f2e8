"""An estimator's rasters: opened together, checked, and styled alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from ...css_core.frontend import Floats, message
from ..reading.crs import metres_per_unit
from ..reading.job_layers import JobLayers
from ..reading.times import times_of_bands
from ..run import Run
from .drawing.colours import ColourClasses
from .drawing.loading import style_on_load
from .drawing.raster import RasterWriter
from .drawing.styles import raster_look
from .drawing.units import AS_GIVEN, RasterUnits
from .placing.raster_check import check_place, check_sums
from .placing.staging import Outputs

INTERVAL_LEVEL = 0.9
_KEYS = {
    "values": "OUTPUT_RASTER",
    "lower": "OUTPUT_LOWER",
    "upper": "OUTPUT_UPPER",
    "error": "OUTPUT_ERROR",
    "uncertainty": "OUTPUT_UNCERTAINTY",
}
"""The output of each kind of raster. The functions here hold writers by kind."""
_SHARES = RasterUnits("share of the estimate")


def wants_interval(outputs: Outputs, job: JobLayers) -> bool:
    """Whether anything that rests on the interval is to be written."""
    asked = any(outputs.wanted(_KEYS[kind]) for kind in ("lower", "upper", "uncertainty"))
    return job.capabilities.intervals and asked


def units_of(run: Run, job: JobLayers) -> RasterUnits:
    """Those of the map. Units that its pixels cannot have are refused."""
    if not job.has_amounts:
        if run.integer("UNITS"):
            run.warn(message("The units are ignored, since the values are not amounts."))
        return replace(AS_GIVEN, label=job.unit, short=job.unit or field_unit(job))
    layout = job.area.layout
    land = job.area.outline if layout.pixels is None else None
    return RasterUnits.of_amounts(run.integer("UNITS"), layout.output_grid, land)


def field_unit(job: JobLayers) -> str:
    """What stands for a unit where only the field's name is known."""
    return f"({job.fields[0]})" if len(job.fields) == 1 or job.times is None else ""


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
    units = units_of(run, job)
    grid = job.area.layout.output_grid
    with ExitStack() as stack:
        writers = {}
        for kind, key in _KEYS.items():
            if outputs.wanted(key):
                own = _SHARES if kind == "uncertainty" else units
                writer = RasterWriter(run, outputs.file(key), grid, job.bands, own, tiled=tiled)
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
        what, times = run.label(key), None
        if kind == "uncertainty":
            classes = ColourClasses.uncertain()
        elif kind == "error":
            classes = ColourClasses.skewed(writer.sample)
        else:
            classes = colours_of(job, writers.get("values", writer).sample)
        if kind == "values":
            what, times = run.algorithm.displayName(), job.times or times_of_bands(job.bands)
        look = raster_look(classes.in_units(writer.units.short), job.bands, times)
        style_on_load(run, outputs, key, layer_title(job, what), look, writer.units.label)
