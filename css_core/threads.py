"""Use the machine's cores through threads: numpy and SuperLU release the GIL."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

import scipy.linalg
from threadpoolctl import ThreadpoolController

_In = TypeVar("_In")
_Out = TypeVar("_Out")

_MOST_THREADS = 4
_state = threading.local()


def cores() -> int:
    """How many threads a step may start. Steps that already run in parallel start none."""
    if getattr(_state, "alone", False):
        return 1
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


def tree_threads() -> dict[str, int]:
    """The argument that lets a query of a ``cKDTree`` use the cores. scipy 1.6 renamed it."""
    return {"n_jobs" if scipy.__version__.startswith("1.5.") else "workers": cores()}


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep the engine on the calling thread."""
    before = getattr(_state, "alone", False)
    _state.alone = True
    try:
        with _ONE_BLAS_THREAD:
            yield
    finally:
        _state.alone = before


class _BlasLimit:
    """Holds BLAS to one thread for as long as any of our threads is inside.

    Its threads wait by spinning, which halves the speed of ours. The limit is for the whole
    process, so the first thread in sets it and the last one out lifts it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._limit = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._holders:
                self._limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._limit.close()


_ONE_BLAS_THREAD = _BlasLimit()


@cache
def _libraries() -> ThreadpoolController:
    """The libraries that are loaded, which are slow to find. scipy's own BLAS is among them."""
    return ThreadpoolController()


def each(work: Callable[[_In], _Out], tasks: Iterable[_In]) -> list[_Out]:
    """Run independent tasks side by side, and return their results in order."""
    tasks = list(tasks)
    if min(cores(), len(tasks)) < 2:
        return [work(task) for task in tasks]

    def alone(task: _In) -> _Out:
        with single_threaded():
            return work(task)

    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(alone, tasks))
