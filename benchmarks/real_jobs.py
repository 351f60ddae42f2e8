"""Jobs as analysts have them: many buildings, many covariates, land cover, and a country."""

from __future__ import annotations

import statistics
import subprocess
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage

from css_core import constrained_smoothing
from tools.cluster import LoopbackCluster

from .ancillary_files import CLASSES, uneven_country, with_land_cover, write_footprints, write_zones
from .data import ROOT, Case, large_job
from .files import outline_of, write_layer
from .inside import Watched, watched
from .measure import alone, blas_of_qgis, peak_memory, seconds, solved, with_children, yardstick
from .speed import peers_python
from .tables import Rows

_CONSTRAINED = "constrainedspatialsmoothing"
_FOOTPRINTS, _SIDE = 500_000, 6.0
_REPEATS = 3
_HEADER = "Peak memory", "Longest wait for Cancel", "Longest standstill of the bar"


def _usual(runs: list[Watched]) -> Watched:
    """The median time, and the worst of all else."""
    return replace(
        runs[0],
        took=statistics.median(own.took for own in runs),
        deaf=max(own.deaf for own in runs),
        still=max(own.still for own in runs),
        memory=max(own.memory for own in runs),
    )


def _behaviour(run: Watched) -> tuple[str, str, str]:
    return f"{run.memory:.2f} GB", f"{run.deaf:.1f} s", f"{run.still:.1f} s"


def _footprint_jobs(zones: Path, buildings: Path) -> dict[str, tuple[str, dict[str, object]]]:
    common: dict[str, object] = {"INPUT": zones, "FIELDS": "total"}
    raster, layer = {"OUTPUT_RASTER": zones.with_name("out.tif")}, zones.with_name("out.gpkg")
    return {
        "as `TARGETS`": (
            _CONSTRAINED,
            {**common, **raster, "TARGETS": buildings, "OUTPUT_TARGETS": layer},
        ),
        "in Transfer Totals": ("transfertotals", {**common, "TARGETS": buildings, "OUTPUT": layer}),
        "as `WEIGHT_LAYER`": (_CONSTRAINED, {**common, **raster, "WEIGHT_LAYER": buildings}),
    }


def _cleared(folder: Path) -> None:
    for path in folder.glob("out.*"):
        path.unlink()


def _afresh(folder: Path, algorithm: str, parameters: dict[str, object]) -> Watched:
    _cleared(folder)
    return watched(algorithm, parameters)


def _copied(source: Path) -> float:
    """The seconds that ogr2ogr takes, less its start-up."""
    _cleared(source.parent)
    copy, start = (
        partial(subprocess.check_output, ["ogr2ogr", *map(str, own)])
        for own in ([source.with_name("out.gpkg"), source], ["--version"])
    )
    return seconds(copy, repeats=1)[0] - seconds(start, repeats=1)[0]


def _by_tobler(python: Path, zones: Path, buildings: Path) -> tuple[float, float]:
    """Its seconds and its peak memory."""
    _cleared(zones.parent)
    files = zones, buildings, zones.with_name("out.gpkg")
    told = subprocess.check_output([python, "-m", "benchmarks.peer_transfer", *files], cwd=ROOT)
    took, memory = map(float, told.split())
    return took, memory


def footprints() -> Rows:
    """From GeoPackage to GeoPackage or GeoTIFF, in turns with ogr2ogr and tobler."""
    yield "2,000 zones, and footprints", "Time", *_HEADER
    case, python = large_job(), peers_python()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        zones = write_zones(folder / "zones.gpkg", case)
        few = write_footprints(folder / "few.gpkg", case, _FOOTPRINTS, _SIDE)
        jobs = _footprint_jobs(zones, few)
        copies, theirs, ours = [], [], []
        for _ in range(_REPEATS):
            copies.append(_copied(few))
            theirs.append(_by_tobler(python, zones, few))
            ours.append([_afresh(folder, *job) for job in jobs.values()])
        unit, (took, memory) = statistics.median(copies), np.median(theirs, axis=0)
        for name, runs in zip(jobs, zip(*ours)):
            run = _usual(list(runs))
            yield f"500,000 {name}", f"{run.took / unit:.2f} × `ogr2ogr`", *_behaviour(run)
        name = "500,000 by tobler's `area_interpolate`"
        yield name, f"{took / unit:.2f} × `ogr2ogr`", f"{memory:.2f} GB", "", ""
        many = write_footprints(folder / "many.gpkg", case, 10 * _FOOTPRINTS, _SIDE / np.sqrt(10))
        for name, job in _footprint_jobs(zones, many).items():
            # A machine's speed can drift within minutes, so the small job runs on either side.
            before, run, after = (_afresh(folder, *own) for own in (jobs[name], job, jobs[name]))
            times = 2 * run.took / (before.took + after.took)
            yield f"5 million {name}", f"{times:.1f} × 500,000", *_behaviour(run)


def _with_covariates() -> tuple[float, float]:
    """In yardsticks, and the longest wait for Cancel. Three of the 30 follow the truth."""
    case, generator = large_job(), np.random.default_rng(0)
    table = np.empty((case.grid.size, 30))
    for column in range(table.shape[1]):
        noise = ndimage.zoom(generator.normal(size=(100, 100)), 10, order=1).ravel()
        table[:, column] = np.exp(noise) * case.truth ** (0.7 * (column < 3))
    calls: list[float] = []
    work = partial(
        solved, case, covariates=table, progress=lambda _: calls.append(time.perf_counter())
    )
    work()
    deaf = float(np.diff(calls).max())
    unit, took = seconds(yardstick(case), work, repeats=_REPEATS)
    return took / unit, deaf


def ancillary_speed() -> Rows:
    """The large job with covariates, with land cover, and with intervals."""
    yield "The large job", "Time", *_HEADER
    with blas_of_qgis():
        (took, deaf), memory = alone(_with_covariates)
    yield "With 30 covariates", f"{took:.1f} yardsticks", f"{memory:.2f} GB", f"{deaf:.1f} s", ""
    case = large_job()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        covered = with_land_cover(folder / "cover.tif", case, 5000)
        job: dict[str, object] = {
            "INPUT": write_layer(folder / "in.gpkg", np.asarray(case.stations), covered.totals),
            "AREA": write_layer(folder / "area.gpkg", [outline_of(case.grid)], np.ones(1)),
            "FIELDS": "total",
            "CELL_SIZE": 10,
            "CLASS_RASTER": folder / "cover.tif",
            "OUTPUT_RASTER": folder / "out.tif",
        }
        runs, units = [], []
        for _ in range(_REPEATS):
            runs.append(_afresh(folder, _CONSTRAINED, job))
            units += seconds(yardstick(case), repeats=3)
    run, unit = _usual(runs), statistics.median(units)
    name = f"With a raster of {CLASSES} classes and 25 million pixels, through QGIS"
    yield name, f"{run.took / unit:.1f} yardsticks", *_behaviour(run)
    results = iter([constrained_smoothing(case.zones(), case.totals) for _ in range(_REPEATS)])
    unit, took = seconds(yardstick(case), lambda: next(results).interval(), repeats=_REPEATS)
    yield "Intervals on the plain job", f"{took / unit:.1f} yardsticks", "", "", ""


def _grand_miss(path: Path, case: Case) -> float:
    written = gdal.Open(str(path))
    strips = (written.ReadRaster(0, row, 10_000, 1000) for row in range(0, 10_000, 1000))
    return abs(sum(np.frombuffer(own).sum() for own in strips) / case.totals.sum() - 1)


def country() -> Rows:
    """100 million cells and 30,000 polygon zones, of 100 to 400,000 cells."""
    yield "A country", "Time", *_HEADER, "Miss of the grand total"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        case = with_land_cover(folder / "cover.tif", uneven_country(10_000, 50, 30_000), 10_000)
        bare: dict[str, object] = {
            "INPUT": write_zones(folder / "zones.gpkg", case),
            "FIELDS": "total",
            "CELL_SIZE": 50,
            "OUTPUT_RASTER": folder / "out.tif",
        }
        buildings = write_footprints(folder / "buildings.gpkg", case, 10 * _FOOTPRINTS, 12)
        full = {**bare, "CLASS_RASTER": folder / "cover.tif", "WEIGHT_LAYER": buildings}

        def row(name: str, run: Watched) -> tuple[str, ...]:
            miss = _grand_miss(folder / "out.tif", case)
            return name, f"{run.took:.0f} s", *_behaviour(run), f"{miss:.0e}"

        yield row("Its totals alone", _afresh(folder, _CONSTRAINED, bare))
        name = f"With {CLASSES} classes and 5 million footprints as weights"
        yield row(name, _afresh(folder, _CONSTRAINED, full))
        with LoopbackCluster(folder, 2) as cluster:
            job = {**full, "SCHEDULER": cluster.address}
            run, together = with_children(partial(_afresh, folder, _CONSTRAINED, job))
            apart = max(run.memory, *(peak_memory(own.pid) for own in cluster.processes))
        name, took, _, *rest = row("The same on two Dask workers", run)
        yield name, took, f"{apart:.2f} GB in one process, {together:.2f} GB in all four", *rest
