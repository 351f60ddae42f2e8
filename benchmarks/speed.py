"""The estimators' speed, as ratios within one run."""

from __future__ import annotations

import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from css_core import Zones, constrained_smoothing, patched_estimation, spline_smoothing
from tools.package import zip_path
from tools.profile import Profile

from .data import ROOT, helsinki, large_job, polygons
from .files import outline_of, voronoi_rings, write_layer
from .measure import alone, seconds, solved, yardstick
from .tables import Rows


def hardware() -> Rows:
    """Where the figures were measured."""
    yield "Processor", "Cores", "Python", "numpy", "scipy", "Yardstick"
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [
        platform.machine()
    ]
    yield (
        names[0],
        os.cpu_count(),
        platform.python_version(),
        np.__version__,
        scipy.__version__,
        f"{seconds(yardstick(large_job()))[0]:.2f} s",
    )


def engine() -> Rows:
    """The large job with each estimator, many fields, and cancelling."""
    yield "Job", "Time", "Misplaced"
    case = large_job()
    works = {
        "Constrained, default model": partial(solved, case),
        "Constrained, as published": partial(solved, case, model="additive"),
        "Spatial Spline Smoothing": partial(solved, case, spline_smoothing),
        "Patched Estimation": partial(solved, case, patched_estimation),
    }
    unit, *times = seconds(yardstick(case), *works.values())
    for (name, work), took in zip(works.items(), times):
        yield name, f"{took / unit:.1f} yardsticks", case.misplaced(work())
    grid, hours = helsinki()
    shapes = polygons("helsinki/postcodes.gpkg")
    totals = Zones.from_polygons(grid, shapes).totals_of(hours)
    zones = Zones.from_polygons(grid, shapes)
    one, many = seconds(
        *(
            partial(constrained_smoothing, zones, own, model="additive")
            for own in (totals[:, 0], totals)
        )
    )
    yield "72 fields on Helsinki, additive model", f"{many / one:.1f} × one field", ""
    calls = [time.perf_counter()]
    constrained_smoothing(
        case.zones(), case.totals, progress=lambda _: calls.append(time.perf_counter())
    )
    yield (
        "Longest wait for Cancel on the large job",
        f"{np.diff(calls).max() / unit:.1f} yardsticks",
        "",
    )


def _grown(side: int, stations: int) -> float:
    case = large_job(side, stations)
    return seconds(partial(solved, case), repeats=3)[0]


def growth() -> Rows:
    """Time and memory as cells and stations grow together."""
    yield (
        "Cells",
        "Stations",
        "Time over the large job's",
        "Peak memory, with the benchmark's own data",
    )
    sizes = ((316, 200), (1000, 2000), (1732, 6000), (3162, 20_000))
    found = [alone(_grown, *size) for size in sizes]
    for (side, stations), (took, memory) in zip(sizes, found):
        yield f"{side**2:,}", f"{stations:,}", f"{took / found[1][0]:.1f}", f"{memory:.2f} GB"


def through_qgis() -> Rows:
    """From layers to a GeoTIFF. Start-up is the time of the same command on four stations and
    100 cells.
    """
    yield "Job through `qgis_process`", "Time, less start-up, over the engine's on the large job"
    case, many = large_job(), large_job(1000, 10_000)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        profile = Profile(folder / "profile", zip_path())
        rings = voronoi_rings(many.grid, np.asarray(many.stations))
        area = write_layer(folder / "area.gpkg", [outline_of(case.grid)], np.ones(1))
        jobs: list[dict[str, object]] = [
            {
                "INPUT": write_layer(
                    folder / "few.gpkg", np.asarray(case.stations)[:4], np.ones(4)
                ),
                "AREA": area,
                "CELL_SIZE": 1000,
            },
            {
                "INPUT": write_layer(
                    folder / "stations.gpkg", np.asarray(case.stations), case.totals
                ),
                "AREA": area,
                "CELL_SIZE": 10,
            },
            {
                "INPUT": write_layer(
                    folder / "zones.gpkg",
                    rings,
                    Zones.from_polygons(many.grid, rings).totals_of(many.truth),
                ),
                "CELL_SIZE": 10,
            },
        ]
        common = {"FIELDS": "total", "OUTPUT_RASTER": folder / "map.tif"}
        runs = [
            partial(profile.run, "css:constrainedspatialsmoothing", {**job, **common})
            for job in jobs
        ]
        unit, start, stations, zones = seconds(partial(solved, case), *runs, repeats=7)
    yield "The large job", f"{(stations - start) / unit:.2f}"
    yield "10,000 polygon zones on a million cells", f"{(zones - start) / unit:.2f}"


def peers_python() -> Path:
    """That of an environment which has tobler. It is made if it is missing."""
    python = ROOT / ".venv-peers" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", str(python.parents[1])], check=True)
    packages = ["tobler", "astropy", "scikit-fem", "threadpoolctl"]
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
    return python


def tobler() -> Rows:
    """PySAL's tobler, in an environment of its own, beside us on a job that it can finish."""
    yield "300 × 300 cells, 200 polygon zones", "Time over ours", "Misplaced"
    python = peers_python()
    case = large_job(300, 200)
    rings = voronoi_rings(case.grid, np.asarray(case.stations))
    given = json.dumps([ring.tolist() for ring in rings])
    found = json.loads(
        subprocess.check_output([python, "-m", "benchmarks.peer"], input=given, text=True, cwd=ROOT)
    )
    for name, (took, misplaced) in found.items():
        yield name, f"{took / found['Ours'][0]:.1f}", misplaced
