"""Use the machine's cores through threads: numpy and SuperLU release the GIL."""

from __future__ import annotations

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any, TypeVar

_In = TypeVar("_In")
_Out = TypeVar("_Out")

_MOST_THREADS = 4
_state = threading.local()
_blas_lock = threading.Lock()
_blas_holders: list[list[int]] = []


def cores() -> int:
    """How many threads a step may start. Steps that already run in parallel start none."""
    if getattr(_state, "alone", False):
        return 1
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep the engine on the calling thread."""
    before = getattr(_state, "alone", False)
    _state.alone = True
    with _blas_lock:
        _blas_holders.append(_blas_holders[0] if _blas_holders else [get() for get, _ in _blas()])
        for _, put in _blas():
            put(1)
    try:
        yield
    finally:
        _state.alone = before
        with _blas_lock:
            counts = _blas_holders.pop()
            for (_, put), count in zip(_blas(), [] if _blas_holders else counts, strict=False):
                put(count)


@cache
def _blas() -> list[tuple[Any, Any]]:
    """The functions that get and set OpenBLAS's thread count, where they can be found.

    Its threads wait by spinning, which halves the speed of ours.
    """
    import scipy.linalg  # noqa: F401

    found = []
    for name in ("numpy.linalg._umath_linalg", "scipy.linalg._fblas"):
        try:
            library = ctypes.CDLL(sys.modules[name].__file__)
        except (KeyError, OSError):
            continue
        for prefix, suffix in product(("", "scipy_"), ("", "64_")):
            names = [f"{prefix}openblas_{verb}_num_threads{suffix}" for verb in ("get", "set")]
            if all(hasattr(library, own) for own in names):
                found.append((getattr(library, names[0]), getattr(library, names[1])))
    return found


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
