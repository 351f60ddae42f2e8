"""Time and memory."""

from __future__ import annotations

import multiprocessing
import os
import re
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from ctypes.util import find_library
from pathlib import Path
from typing import TypeVar
from unittest.mock import patch

from scipy.spatial import cKDTree

from css_core import Result, Zones, constrained_smoothing
from css_core.arrays import Floats

from .data import Case

_Answer = TypeVar("_Answer")


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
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


def yardstick(case: Case) -> Callable[[], object]:
    """What it costs, on one thread, just to learn which station serves each cell."""
    centres = case.grid.centres
    return lambda: cKDTree(case.stations).query(centres)


def solved(
    case: Case, estimate: Callable[..., Result] = constrained_smoothing, **options: object
) -> Floats:
    """From ``Zones.from_stations`` to values, on a grid that has cached nothing."""
    grid = type(case.grid)(case.grid.mask, case.grid.cell_size, case.grid.origin)
    assert case.stations is not None
    return estimate(Zones.from_stations(grid, case.stations), case.totals, **options).values


def alone(work: Callable[..., _Answer], *arguments: object) -> tuple[_Answer, float]:
    """Run in a fresh process, and return the answer and that process's peak memory in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, arguments).result()


@contextmanager
def blas_of_qgis() -> Iterator[None]:
    """Processes that start inside get the BLAS that numpy has in QGIS's own programs.

    Those link GSL, whose slow BLAS comes first. A Python that only imports QGIS is spared it.
    """
    with patch.dict(os.environ, LD_PRELOAD=find_library("gslcblas") or ""):
        yield


def peak_memory(process: int | str = "self") -> float:
    """In GB."""
    return _memory(process, "VmHWM")


def with_children(work: Callable[[], _Answer]) -> tuple[_Answer, float]:
    """The answer, and the most GB that all the processes started from here held at one time."""
    most = 0.0
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(work)
        while not wait([answer], 0.1).done:
            with suppress(OSError, IndexError):
                most = max(most, sum(_memory(own, "VmRSS") for own in _children()))
    return answer.result(), most


def _children() -> list[int]:
    lists = Path("/proc/self/task").glob("*/children")
    return [int(child) for own in lists for child in own.read_text().split()]


def _memory(process: int | str, name: str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(rf"{name}:\s*(\d+)", status)[0]) * 1024 / 1e9


def _with_peak(
    work: Callable[..., _Answer], arguments: tuple[object, ...]
) -> tuple[_Answer, float]:
    return work(*arguments), peak_memory()
