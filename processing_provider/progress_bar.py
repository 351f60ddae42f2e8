"""The bar of a run, which moves for as long as the work goes on."""

from __future__ import annotations

import threading
import time

from qgis.core import QgsProcessingFeedback

_VISIBLE = 0.004
_STILL_SECONDS, _NUDGE = 0.5, 0.004
"""A step may take far longer than its planned share, as reading a large layer does. While it
reports no gain, the bar takes this share of what is left at such intervals."""


class ProgressBar:
    """It never goes back. Any thread may move it."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback, self._lock = feedback, threading.Lock()
        self._done = self._shown = 0.0
        self._moved = time.monotonic()

    def move(self, done: float) -> None:
        """``done`` is the share of the planned work."""
        with self._lock:
            gain = max(done - self._done, 0.0)
            is_still = time.monotonic() > self._moved + _STILL_SECONDS
            if self._done == 1 or not (gain > _VISIBLE or done == 1 or is_still):
                return
            self._shown += (1 - self._shown) * (gain / (1 - self._done) or _NUDGE)
            self._done, self._moved = max(done, self._done), time.monotonic()
            shown = self._shown
        self._feedback.setProgress(100 * shown)
