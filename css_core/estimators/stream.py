"""Kernel regression on totals that keep arriving."""

from __future__ import annotations

import os

from numpy.typing import ArrayLike

from ..defaults import DICTIONARY_SIZE, FORGETTING
from ..faces import Face, face_over
from ..kernel.state import read_state, write_state
from ..measure.ancillary import Covariates, Weights
from ..progress import Progress
from ..space.zones import Zones, partition_of
from .learner import THRESHOLD, StreamLearner
from .result import Result


class KernelStream(Face[StreamLearner]):
    """A map that follows a stream of totals, at a constant cost per sample.

    At each new time, all earlier samples keep the share ``forgetting`` of their weight: 1 fits the
    mean of the whole stream. A zone joins the dictionary if it is more novel than ``threshold``,
    and past ``dictionary_size`` the least novel leaves. An empty ``bandwidth`` and the effects of
    ``covariates`` are settled by the first update. The rest is as in ``kernel_regression``.
    """

    def __init__(
        self,
        zones: Zones,
        bandwidth: float | None = None,
        *,
        vicinity: str = "hard",
        kernel: str | None = None,
        forgetting: float = FORGETTING,
        dictionary_size: int = DICTIONARY_SIZE,
        threshold: float = THRESHOLD,
        covariates: Covariates | None = None,
        weights: Weights | None = None,
        quantity: str = "total",
    ) -> None:
        self._data = StreamLearner(
            partition_of(zones),
            bandwidth,
            vicinity=vicinity,
            kernel=kernel,
            forgetting=forgetting,
            dictionary_size=dictionary_size,
            threshold=threshold,
            covariates=covariates,
            weights=weights,
            quantity=quantity,
        )

    @property
    def bandwidth(self) -> float | None:
        """In map units; None until cross-validation has had an update to go by."""
        return self._data.bandwidth

    @property
    def time(self) -> float | None:
        """The latest time seen."""
        return self._data.time

    def update(
        self, totals: ArrayLike, zone: ArrayLike | None = None, *, time: float | None = None
    ) -> int:
        """Learn the totals of one time: one per zone (NaN for none), or one for each ``zone``.

        ``time`` is any increasing number, by default one more than the last. A late sample counts
        for less. One no newer than its zone's last is taken to be a repeat and is passed over.
        Returns the number of samples learnt.
        """
        return self._data.update(totals, zone, time=time)

    def predict(self, *, raw: bool = False, progress: Progress | None = None) -> Result:
        """The map at the latest time.

        Unless ``raw``, it keeps that time's totals and is never negative.
        """
        return self._data.predict(raw=raw, progress=progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the state in one step. It holds plain arrays, and no code."""
        write_state(path, self._data.state(""))

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], zones: Zones, *, weights: Weights | None = None
    ) -> KernelStream:
        """Resume a saved stream, on the zones and weights that it was made with."""
        learner = StreamLearner.restored(read_state(path), "", path, partition_of(zones), weights)
        return face_over(cls, learner)
