"""Streams, activity patterns, tiles and the cluster, at size."""

from __future__ import annotations

import subprocess
import tempfile
import time
import tracemalloc
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage
from scipy.spatial import cKDTree

from css_core import (
    Grid,
    KernelStream,
    Region,
    activity_patterns,
    connect,
    kernel_regression,
    tiled_smoothing,
)
from css_core.arrays import Floats, sums
from css_core.threads import tree_threads
from tools.cluster import LoopbackCluster
from tools.package import zip_path
from tools.profile import Profile

from .data import large_job, milan_squares, planted
from .files import outline_of, write_layer
from .measure import alone, peak_memory, seconds, solved
from .tables import Rows


def _stream_tenths(size: int, samples: int, watch: bool = False) -> list[float]:
    """The time of each tenth of a stream over 1,000 stations or, with ``watch``, the memory
    after it.
    """
    case = large_job(200, 1000)
    stream, totals, random = (
        KernelStream(case.zones(), 300, dictionary_size=size),
        case.totals,
        np.random.default_rng(0),
    )
    stream.update(totals)
    found = []
    if watch:
        tracemalloc.start()
    for _ in range(10):
        started = time.perf_counter()
        for _ in range(samples // 1000):
            zone = random.choice(len(totals), 100, replace=False)
            stream.update(totals[zone] * random.lognormal(0, 0.1, 100), zone)
        found.append(tracemalloc.get_traced_memory()[0] if watch else time.perf_counter() - started)
    tracemalloc.stop()
    return found


def _large_kernel() -> float:
    case = large_job()
    return case.misplaced(solved(case, kernel_regression))


def kernel() -> Rows:
    """The cost of a stream, and the batch answer on the large job."""
    yield "Kernel regression", "Result"
    tenths = np.median([_stream_tenths(200, 100_000) for _ in range(3)], axis=0)
    memory = _stream_tenths(200, 100_000, watch=True)
    yield (
        "100,000 samples, dictionary of 200: time of the last tenth over the second",
        f"{tenths[-1] / tenths[1]:.2f}",
    )
    yield "Memory gained between those two tenths", f"{(memory[-1] - memory[1]) / 1e3:.0f} kB"
    sizes = [100, 200, 400, 800]
    costs = [sum(_stream_tenths(size, 10_000)) for size in sizes]
    yield (
        "Power by which cost grows with the dictionary, from 100 to 800",
        f"{np.polyfit(np.log(sizes), np.log(costs), 1)[0]:.1f}",
    )
    misplaced, peak = alone(_large_kernel)
    yield "The large job: peak memory, and misplaced share", f"{peak:.2f} GB, {misplaced:.3f}"


def _patterns(sites: int, svd: bool) -> list[float]:
    xy, series, _, _ = planted(int(np.ceil(np.sqrt(sites))), 200)
    xy, series = xy[:sites], series[:sites]
    baseline = [partial(np.linalg.svd, series, full_matrices=False)] * svd
    return seconds(partial(activity_patterns, xy, series, 6, 850, 50), *baseline, repeats=3)


def patterns() -> Rows:
    """The paper's size, and ten times the sites."""
    yield "Activity patterns: 200 times, 850 nuclei, 50 replicates", "Time", "Peak memory"
    (took, svd), peak = alone(_patterns, 10_573, True)
    yield "10,573 sites", f"{took / svd:.0f} × one thin SVD", f"{peak:.2f} GB"
    (longer,), peak = alone(_patterns, 105_730, False)
    yield "105,730 sites", f"{longer / took:.1f} × that", f"{peak:.2f} GB"


def _country(side: int, count: int) -> tuple[Floats, Floats, Floats]:
    """An outline, stations drawn on Milan's pattern, and totals from their catchments on
    coarser cells.
    """
    coarse = Grid(np.ones((side // 4, side // 4), bool), 40.0, (500_000.0, 5_050_000.0))
    truth = np.exp(ndimage.zoom(np.log(milan_squares()), side / 400, order=1)).ravel()
    random, centres = np.random.default_rng(0), coarse.centres
    xy = centres[
        random.choice(coarse.size, count, replace=False, p=truth / truth.sum())
    ] + random.uniform(-15, 15, (count, 2))
    return (
        outline_of(coarse),
        xy,
        sums(cKDTree(xy).query(centres, **tree_threads())[1], truth, count),
    )


def _hundred_million(folder: Path) -> tuple[float, float, float]:
    """Seconds, peak memory and the relative miss of the grand total, through ``qgis_process``."""
    outline, xy, totals = _country(10_000, 100_000)
    profile = Profile(folder / "profile", zip_path())
    job = {
        "INPUT": write_layer(folder / "stations.gpkg", xy, totals),
        "AREA": write_layer(folder / "area.gpkg", [outline], np.ones(1)),
        "FIELDS": "total",
        "CELL_SIZE": 10,
        "OUTPUT_RASTER": folder / "map.tif",
    }
    started, peak = time.perf_counter(), 0.0
    command = [profile.program, *profile.arguments("css:constrainedspatialsmoothing", job)]
    with subprocess.Popen(command, env=profile.environment, stdout=subprocess.DEVNULL) as running:
        while running.poll() is None:
            with suppress(OSError, IndexError):
                peak = peak_memory(running.pid)
            time.sleep(0.2)
    took, written = time.perf_counter() - started, gdal.Open(str(job["OUTPUT_RASTER"]))
    found = sum(
        np.frombuffer(written.ReadRaster(0, row, 10_000, 1000)).sum()
        for row in range(0, 10_000, 1000)
    )
    return took, peak, abs(found / totals.sum() - 1)


def _discard(*block: object) -> None:
    pass


def tiles() -> Rows:
    """Tiles against the whole, a hundred million cells, and two workers against one."""
    yield "Tiles and cluster", "Result"
    case, tiled = large_job(), np.empty((1000, 1000))
    assert case.stations is not None

    def write(row: int, column: int, layers: dict[str, Floats]) -> None:
        tiled[row : row + 256, column : column + 256] = layers["values"][0]

    found = tiled_smoothing(
        Region.from_stations([outline_of(case.grid)], 10, case.stations),
        case.totals,
        write,
        tile_cells=400**2,
    )
    moved = np.abs(tiled.ravel() - solved(case)).sum() / tiled.sum()
    miss = np.abs(np.bincount(case.labels, tiled.ravel()) / case.totals - 1).max()
    yield (
        f"The large job in {found.tiles} tiles against one piece",
        f"{moved:.2%} of the amount; totals within {miss:.0e}",
    )
    with tempfile.TemporaryDirectory() as scratch:
        before = seconds(partial(solved, case))[0]
        took, peak, miss = _hundred_million(Path(scratch))
        ratio = took / 100 / np.mean([before, seconds(partial(solved, case))[0]])
        yield (
            "100 million cells, 100,000 stations, through `qgis_process` to a GeoTIFF",
            f"{ratio:.2f} × the large job's time per cell ({took:.0f} s), {peak:.1f} GB; "
            f"total within {miss:.0e}",
        )
        outline, xy, totals = _country(5000, 25_000)
        region, works = Region.from_stations([outline], 10, xy), []
        with ExitStack() as stack:
            for workers in (1, 2):
                (folder := Path(scratch, str(workers))).mkdir()
                executor = stack.enter_context(
                    connect(stack.enter_context(LoopbackCluster(folder, workers)).address)
                )
                works.append(partial(tiled_smoothing, region, totals, _discard, executor=executor))
            times = seconds(*works)
    yield (
        "25 million cells: two one-thread workers against one",
        f"{times[0] / times[1]:.2f} × as fast",
    )
