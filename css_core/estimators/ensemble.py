"""The paper's ensemble: streams trained on shards of the samples, and combined linearly."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, positive, ratio, shaped
from ..job.preparing import prepare
from ..measure.ancillary import Weights
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.zones import Zones, partition_of
from ..tasks import results
from .learner import StreamLearner
from .result import Result


def kernel_ensemble(
    zones: Zones,
    series: ArrayLike,
    shards: int,
    bandwidth: float | None = None,
    *,
    vicinity: str = "hard",
    kernel: str | None = None,
    raw: bool = False,
    weights: Weights | None = None,
    quantity: str = "total",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """The mean map of ``series`` (zones x times, NaN for gaps), from one model per shard of times.

    Each model counts by its number of samples. Unless ``raw``, the map keeps each zone's mean
    total over time. The other arguments are those of ``KernelStream``.
    """
    partition = partition_of(zones)
    table = shaped(series, "series", zones.count, (None,))
    seen = np.isfinite(table)
    table = prepare(partition, table[:, seen.any(axis=0)], quantity=quantity).given
    means = ratio(np.nansum(table, axis=1), seen.sum(axis=1), np.nan)
    recipe = _Recipe(
        partition=partition, vicinity=vicinity, kernel=kernel, weights=weights, quantity=quantity
    )
    whole = recipe.stream(bandwidth)
    whole.settle(whole.job.with_values(means[:, None]))

    count = min(int(positive(shards, "shards")), table.shape[1])
    parts = [table[:, first::count] for first in range(count)]
    tasks = ((recipe, whole.bandwidth, part) for part in parts)
    surfaces = results(_train, tasks, count, executor, span(progress, 0, 1))
    combined = np.zeros(len(partition.piece_cell))
    for part, surface in zip(parts, surfaces):
        combined += surface * np.isfinite(part).sum() / seen.sum()
    return whole.result(combined, means, raw)


@dataclass(frozen=True)
class _Recipe:
    """What the streams of an ensemble have in common."""

    partition: Partition
    vicinity: str
    kernel: str | None
    weights: Weights | None
    quantity: str

    def stream(self, bandwidth: float | None) -> StreamLearner:
        return StreamLearner(
            self.partition,
            bandwidth,
            vicinity=self.vicinity,
            kernel=self.kernel,
            forgetting=1.0,
            weights=self.weights,
            quantity=self.quantity,
        )


def _train(recipe: _Recipe, bandwidth: float, series: Floats, progress: Progress) -> Floats:
    """The density on each piece, learnt from zones x times."""
    stream = recipe.stream(bandwidth)
    for time, totals in enumerate(series.T):
        progress(time / series.shape[1])
        stream.update(totals)
    return stream.surface(progress)
