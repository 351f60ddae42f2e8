"""The paper's ensemble: streams trained on shards of the samples, and combined linearly."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

import numpy as np

from ..arrays import Array, positive, ratio, shaped
from ..job.preparing import prepare
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.zones import Zones, partition_of
from ..tasks import results
from .learner import StreamLearner
from .result import Result


def kernel_ensemble(
    zones: Zones,
    series: Any,
    shards: int,
    bandwidth: float | None = None,
    *,
    vicinity: str = "hard",
    kernel: str | None = None,
    raw: bool = False,
    weights: Any = None,
    quantity: str = "total",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """The mean map of ``series`` (zones x times, NaN for gaps), from one model per shard of times.

    Each model counts by its number of samples. Unless ``raw``, the map keeps each zone's mean
    total over time. The other arguments are those of ``KernelStream``.
    """
    partition = partition_of(zones)
    series = shaped(series, "series", zones.count, (None,))
    seen = np.isfinite(series)
    series = prepare(partition, series[:, seen.any(axis=0)], quantity=quantity).given
    means = ratio(np.nansum(series, axis=1), seen.sum(axis=1), np.nan)
    options = {
        "vicinity": vicinity,
        "kernel": kernel,
        "weights": weights,
        "quantity": quantity,
        "forgetting": 1.0,
    }
    whole = StreamLearner(partition, bandwidth, **options)
    whole.settle(whole.job.with_values(means[:, None]))
    count = min(int(positive(shards, "shards")), series.shape[1])
    parts = [series[:, first::count] for first in range(count)]
    tasks = ((partition, whole.bandwidth, options, part) for part in parts)
    surface = np.zeros(len(partition.piece_cell))
    for part, own in zip(parts, results(_train, tasks, count, executor, span(progress, 0, 1))):
        surface += own * np.isfinite(part).sum() / seen.sum()
    return whole.result(surface, means, raw)


def _train(
    zones: Partition, bandwidth: float, options: dict[str, Any], series: Array, progress: Progress
) -> Array:
    stream = StreamLearner(zones, bandwidth, **options)
    for time, totals in enumerate(series.T):
        progress(time / series.shape[1])
        stream.update(totals)
    return stream.surface(progress)
