"""One error type per kind of failure, each carrying its message."""

from __future__ import annotations

from .messages import Message


class CssError(Exception):
    """Base of every error that the engine raises on purpose."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class InputError(CssError, ValueError):
    """The input cannot be used as it is."""


class TooLargeError(InputError):
    """The job is past a stated limit, or would not fit in memory."""


class MissingPackageError(CssError, ImportError):
    """An optional package is needed for what was asked."""


class SolverError(CssError, RuntimeError):
    """A solver gave no answer that can be trusted."""


class ClusterError(CssError, RuntimeError):
    """The cluster cannot be reached or cannot run the job."""
