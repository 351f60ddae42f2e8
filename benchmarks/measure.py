"""Time and memory."""

from __future__ import annotations

import multiprocessing
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from scipy.spatial import cKDTree

from css_core import Zones, constrained_smoothing
from css_core.arrays import Array

from .data import Case


def seconds(*works: Callable[[], Any], repeats: int = 5) -> list[float]:
    """The median time of each, taken in turns so that a slow spell of the machine hits all
    alike.
    """
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for own, work in zip(times, works):
            started = time.perf_counter()
            work()
            own.append(time.perf_counter() - started)
    return [statistics.median(own) for own in times]


def yardstick(case: Case) -> Callable[[], Any]:
    """What it costs, on one thread, just to learn which station serves each cell."""
    centres = case.grid.centres
    return lambda: cKDTree(case.stations).query(centres)


def solved(
    case: Case, estimate: Callable[..., Any] = constrained_smoothing, **options: Any
) -> Array:
    """From ``Zones.from_stations`` to values, on a grid that has cached nothing."""
    grid = type(case.grid)(case.grid.mask, case.grid.cell_size, case.grid.origin)
    values: Array = estimate(
        Zones.from_stations(grid, case.stations), case.totals, **options
    ).values
    return values


def alone(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Run in a fresh process, and return the answer and that process's peak memory in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, arguments).result()


def peak_memory(process: int | str = "self") -> float:
    """In GB."""
    return (
        int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0])
        * 1024
        / 1e9
    )


def _with_peak(work: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, float]:
    return work(*arguments), peak_memory()
