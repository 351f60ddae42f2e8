"""Progress and cancelling: a callback that takes the share done, and raises to cancel."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[float], None]


def silent(done: float) -> None:
    """Report nothing."""


def span(progress: Progress | None, start: float, stop: float) -> Progress:
    """Give a step its own 0 to 1, mapped on ``start`` to ``stop`` of the whole."""
    if progress is None:
        return silent
    return lambda done: progress(start + (stop - start) * done)
