"""One stream's part of a state file. The names of its arrays are a stored format."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from .dictionary import Dictionary
from .state import damaged

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class SavedStream:
    """All that is needed to resume a stream, but for its zones and weights."""

    vicinity: str
    kernel: str
    quantity: str
    bandwidth: float | None
    forgetting: float
    dictionary_size: int
    threshold: float
    fingerprint: Floats
    """Tells whether the zones and weights are still the same: see migration.py."""
    occupancy: Floats
    """Each piece's mass times the covariates' trend; empty if there is no trend."""
    times: Floats
    """The latest times, ascending."""
    last_time: Floats
    """Of each zone's last sample; -inf if it has had none."""
    last_value: Floats
    dictionary: Dictionary

    def to_arrays(self, prefix: str) -> dict[str, NDArray[Any]]:
        """The arrays to write. A ``prefix`` lets several streams share a file."""
        numbers = [self.bandwidth or np.nan, self.forgetting, self.dictionary_size, self.threshold]
        arrays = {
            "names": np.array([self.vicinity, self.kernel, self.quantity]),
            "numbers": np.array(numbers),
            "fingerprint": self.fingerprint,
            "occupancy": self.occupancy,
            "times": self.times,
            "last_time": self.last_time,
            "last_value": self.last_value,
            **vars(self.dictionary),
        }
        return {prefix + name: array for name, array in arrays.items()}

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], prefix: str, path: str | os.PathLike[str]
    ) -> SavedStream:
        """The inverse of ``to_arrays``. What a stream changes in place is copied."""
        try:
            vicinity, kernel, quantity = arrays[prefix + "names"].tolist()
            bandwidth, forgetting, size, threshold = arrays[prefix + "numbers"].tolist()
            learnt = {name: arrays[prefix + name].copy() for name in vars(Dictionary())}
            return cls(
                vicinity=vicinity,
                kernel=kernel,
                quantity=quantity,
                bandwidth=None if np.isnan(bandwidth) else bandwidth,
                forgetting=forgetting,
                dictionary_size=size,
                threshold=threshold,
                fingerprint=arrays[prefix + "fingerprint"],
                occupancy=arrays[prefix + "occupancy"],
                times=arrays[prefix + "times"],
                last_time=arrays[prefix + "last_time"].copy(),
                last_value=arrays[prefix + "last_value"].copy(),
                dictionary=Dictionary(**learnt),
            )
        except (KeyError, ValueError) as error:
            raise damaged(path) from error
