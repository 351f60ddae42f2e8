"""Hand memory that has been freed back to the system."""

from __future__ import annotations

import ctypes
import sys
from contextlib import suppress


def release_memory() -> None:
    """After a large step, glibc can keep a gigabyte that no other process may use."""
    if sys.platform == "linux":
        # Other C libraries have no such function.
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(ctypes.c_size_t(0))
