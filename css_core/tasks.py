"""Run independent tasks on any executor, in order, with progress and cancelling."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import TypeVar

from .progress import Progress, silent
from .threads import cores, single_threaded

_Out = TypeVar("_Out")

_POLL_SECONDS = 0.2
_USUAL_SECONDS = 3.0
_AHEAD = 8


def results(
    work: Callable[..., _Out],
    tasks: Iterable[tuple[object, ...]],
    count: int,
    executor: Executor | None,
    progress: Progress,
) -> Iterator[_Out]:
    """Yield ``work(*task, progress)`` for each of ``count`` tasks.

    Only a few tasks are made and held at a time. With no executor they run on this machine's
    threads, where the callback that they get lets them be cancelled part-way.
    """
    done, started = 0, time.monotonic()
    last = started

    def tick(_: float = 0.0) -> None:
        """A task that is under way counts for more the longer it has taken."""
        waited, usual = time.monotonic() - last, (last - started + _USUAL_SECONDS) / (done + 1)
        progress(min((done + waited / (waited + usual)) / count, 1.0))

    with ExitStack() as stack:
        ahead = getattr(executor, "tasks_ahead", _AHEAD)
        inner: Progress = silent
        if executor is None:
            ahead = cores() + 1
            executor = stack.enter_context(ThreadPoolExecutor(cores()))
            inner = tick
        waiting: deque[Future[_Out]] = deque()
        stack.callback(lambda: [future.cancel() for future in waiting])
        tasks = iter(tasks)
        while done < count:
            while len(waiting) < ahead and done + len(waiting) < count:
                tick()
                arguments = (*next(tasks), inner)
                waiting.append(executor.submit(_alone, work, arguments))
            # Waiting in short spells lets the callback cancel.
            while not wait([waiting[0]], _POLL_SECONDS).done:
                tick()
            found = waiting.popleft().result()
            done, last = done + 1, time.monotonic()
            tick()
            yield found


def _alone(work: Callable[..., _Out], arguments: tuple[object, ...]) -> _Out:
    with single_threaded():
        return work(*arguments)
