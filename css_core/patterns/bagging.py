"""Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli).

A first pass finds each replicate's basis. Once these are aligned, a second pass draws the same
Voronoi maps again from their seeds and adds up the scores, so no replicate's scores are kept.
"""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Array, blocks, positive, ratio, shaped, sums
from ..errors import InputError, TooLargeError
from ..limits import available_memory
from ..messages import Message, items, message
from ..progress import Progress, span
from ..tasks import results
from .treelets import aligned, treelet_basis

_FEWEST_SITES, _FEWEST_TIMES = 4, 2
_BATCHES, _LARGEST_BATCH = 4, 15
_TRIALS, _TRIAL_REPLICATES = 7, 12


@dataclass(frozen=True)
class Patterns:
    """A site's series is about ``mean + scores @ basis.T``."""

    basis: Array
    """Times x components, orthonormal, by falling variance."""
    scores: Array
    """Sites x components; NaN for a site with no data."""
    shares: Array
    """Each component's share of the variance of all scores."""
    mean: Array
    nuclei: int | None
    """None for plain treelet analysis."""
    nuclei_tried: dict[int, float]
    """The total average variance, as a share of all variance, of each number of nuclei tried."""
    warnings: tuple[Message, ...]


def activity_patterns(
    xy: Any,
    series: Any,
    components: int = 4,
    nuclei: int | None = None,
    replicates: int = 50,
    seed: int = 0,
    *,
    bagging: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Patterns:
    """Find the time profiles of ``series`` (sites x times) at the sites ``xy``, and map each.

    An empty ``nuclei`` is chosen by total average variance. ``bagging=False`` is plain treelet
    analysis, which ignores position. Gaps are bridged linearly in time.
    """
    xy = shaped(xy, "xy", None, (2,))
    series = shaped(series, "series", len(xy), (None,))
    components, replicates = (
        int(positive(components, "components")),
        int(positive(replicates, "replicates")),
    )
    used, data, warnings = _complete(xy, series)
    if components > data.shape[1]:
        raise InputError(
            message(
                "{components} components need at least as many times, but there are {times}.",
                components=components,
                times=data.shape[1],
            )
        )
    check_series(len(data), data.shape[1], replicates)
    mean = data.mean(axis=0)
    data -= mean
    if np.abs(data).max() <= 1e-12 * np.abs(mean).max():
        raise InputError(message("Every site has the same series, so there is no pattern to map."))
    sites = _Sites(xy[used] - xy[used].mean(axis=0), data, int(seed))
    tried: dict[int, float] = {}
    if bagging:
        start = 0.0
        if nuclei is None:
            counts = np.unique(
                np.geomspace(max(len(data) / 200, 3), max(len(data) / 4, 3), _TRIALS)
                .round()
                .astype(int)
            )
            for rank, count in enumerate(counts.tolist()):
                own = span(progress, 0.6 * rank / len(counts), 0.6 * (rank + 1) / len(counts))
                tried[count] = _total_average_variance(sites, count, executor, own)
            nuclei, start = min(tried, key=tried.__getitem__), 0.6
        if not 2 <= nuclei <= len(data):
            raise InputError(
                message(
                    "The number of nuclei must be from 2 to {sites}, the number of sites.",
                    sites=len(data),
                )
            )
        nuclei = int(nuclei)
        reference, bases, variances = _bag(
            sites, nuclei, replicates, executor, span(progress, start, 0.9)
        )
        best = np.argsort(-variances, kind="stable")[:components]
        found = _mean_scores(sites, nuclei, bases[:, best], executor, span(progress, 0.9, 1))[0]
        # Medians are only nearly orthonormal; take the nearest basis that is.
        left, _, right = np.linalg.svd(reference[best], full_matrices=False)
        basis = (left @ right).T
    else:
        covariance = data.T @ data / len(data)
        full = treelet_basis(covariance)
        variances = np.einsum("ij,ij->i", full @ covariance, full)
        best = np.argsort(-variances, kind="stable")[:components]
        basis, nuclei = full[best].T, None
        found = data @ basis
    signs = np.where(basis[np.abs(basis).argmax(axis=0), np.arange(components)] < 0, -1.0, 1.0)
    scores = np.full((len(xy), components), np.nan)
    scores[used] = found * signs
    return Patterns(
        basis * signs,
        scores,
        variances[best] / variances.sum(),
        mean,
        nuclei,
        tried,
        tuple(warnings),
    )


def check_series(sites: int, times: int, replicates: int) -> None:
    """Refuse an analysis that would not fit in memory."""
    needed = 8 * (6 * sites * times + 4 * replicates * times**2)
    if needed > available_memory():
        raise TooLargeError(
            message(
                "{sites} sites with {times} times need about {needed:.3g} GB of memory, which is "
                "more than is available. Use larger cells, or fewer times.",
                sites=sites,
                times=times,
                needed=needed / 1e9,
            )
        )


def _complete(xy: Array, series: Array) -> tuple[Array, Array, list[Message]]:
    """The sites that can be used, and their series with the gaps bridged."""
    if np.isinf(series).any() or np.isinf(xy).any():
        raise InputError(message("A series or a position has infinite values."))
    seen = np.isfinite(series)
    used = seen.any(axis=1) & np.isfinite(xy).all(axis=1)
    if series.shape[1] < _FEWEST_TIMES or used.sum() < _FEWEST_SITES:
        raise InputError(
            message(
                "Patterns need at least {least_times} times and {least_sites} sites with data, but "
                "there are {times} time(s) and {sites} site(s).",
                least_times=_FEWEST_TIMES,
                least_sites=_FEWEST_SITES,
                times=series.shape[1],
                sites=int(used.sum()),
            )
        )
    warnings = []
    if not used.all():
        warnings.append(
            message(
                "{count} site(s) have no data or no position, and get no scores: {zones}.",
                count=int((~used).sum()),
                zones=items("zone", np.flatnonzero(~used)),
            )
        )
    data, gappy = series[used], np.flatnonzero(~seen[used].all(axis=1))
    if len(gappy):
        own, step = data[gappy], np.arange(series.shape[1])
        before = np.maximum.accumulate(np.where(np.isfinite(own), step, -1), axis=1)
        after = np.minimum.accumulate(np.where(np.isfinite(own), step, len(step))[:, ::-1], axis=1)[
            :, ::-1
        ]
        before, after = (
            np.where(before < 0, after, before),
            np.where(after == len(step), before, after),
        )
        first, last = np.take_along_axis(own, before, 1), np.take_along_axis(own, after, 1)
        data[gappy] = first + (last - first) * ratio(step - before, after - before)
        warnings.append(
            message(
                "{count} site(s) have missing readings, which were bridged from the times around "
                "them: {zones}.",
                count=len(gappy),
                zones=items("zone", np.flatnonzero(used)[gappy]),
            )
        )
    return used, data, warnings


@dataclass(frozen=True)
class _Sites:
    xy: Array
    data: Array
    seed: int

    def tessellation(self, nuclei: int, replicate: int) -> tuple[Array, sparse.csc_matrix]:
        """Each site's Voronoi element, and elements x sites of Gaussian weights that sum to 1."""
        random = np.random.default_rng([self.seed, nuclei, replicate])
        centres = np.unique(self.xy[random.integers(len(self.xy), size=nuclei)], axis=0)
        distance, element = cKDTree(centres).query(self.xy)
        # The Gaussian is as wide as an element, so that its farthest sites still count.
        weight = np.exp(-0.25 * np.minimum(distance**2 / (np.mean(distance**2) or 1.0), 100))
        weight /= sums(element, weight, len(centres))[element]
        return element, sparse.csc_matrix(
            (weight, element, np.arange(len(weight) + 1)), (len(centres), len(weight))
        )


def _batches(replicates: int) -> list[slice]:
    """The same on every executor, so that sums are taken in the same order."""
    return list(blocks(replicates, min(-(-replicates // _BATCHES), _LARGEST_BATCH)))


def _bag(
    sites: _Sites, nuclei: int, replicates: int, executor: Executor | None, progress: Progress
) -> tuple[Array, Array, Array]:
    """The reference basis, every replicate's basis in its order, and the variance of each score."""
    batches = [range(block.start, block.stop) for block in _batches(replicates)]
    found = results(
        _bases,
        ((sites, nuclei, batch) for batch in batches),
        len(batches),
        executor,
        span(progress, 0, 0.5),
    )
    bases, means, squares = (np.concatenate(part) for part in zip(*found))
    start = int(np.random.default_rng(sites.seed).integers(replicates))
    reference, order, signs = aligned(bases, start, span(progress, 0.5, 1))
    means, squares = (
        np.take_along_axis(means, order, 1) * signs,
        np.take_along_axis(squares, order, 1),
    )
    variances = np.maximum(squares.mean(axis=0) - means.mean(axis=0) ** 2, 0)
    return reference, np.take_along_axis(bases, order[:, :, None], 1) * signs[:, :, None], variances


def _bases(sites: _Sites, nuclei: int, batch: range, progress: Progress) -> tuple[Array, ...]:
    """For each replicate: its basis, and the mean and mean square of its scores over the sites."""
    found = []
    for replicate in batch:
        progress(0.0)
        element, weights = sites.tessellation(nuclei, replicate)
        representatives = weights @ sites.data
        centred = representatives - representatives.mean(axis=0)
        basis = treelet_basis(centred.T @ centred / len(centred))
        scores, share = (
            representatives @ basis.T,
            np.bincount(element, minlength=len(centred)) / len(element),
        )
        found.append((basis, share @ scores, share @ scores**2))
    return tuple(np.array(part) for part in zip(*found))


def _mean_scores(
    sites: _Sites, nuclei: int, bases: Array, executor: Executor | None, progress: Progress
) -> tuple[Array, float]:
    """The scores averaged over the replicates, and the mean of their squares summed over the
    functions.
    """
    batches = _batches(len(bases))
    tasks = ((sites, nuclei, batch.start, bases[batch]) for batch in batches)
    total, squares = np.zeros((len(sites.data), bases.shape[1])), 0.0
    for own, own_squares in results(_summed_scores, tasks, len(batches), executor, progress):
        total += own
        squares += own_squares
    total /= len(bases)
    return total, squares / len(bases) / len(total)


def _summed_scores(
    sites: _Sites, nuclei: int, first: int, bases: Array, progress: Progress
) -> tuple[Array, float]:
    total, squares = np.zeros((len(sites.data), bases.shape[1])), 0.0
    for replicate, basis in enumerate(bases, first):
        progress(0.0)
        element, weights = sites.tessellation(nuclei, replicate)
        scores = (weights @ sites.data) @ basis.T
        total += scores[element]
        squares += float((scores**2).sum(axis=1)[element].sum())
    return total, squares


def _total_average_variance(
    sites: _Sites, nuclei: int, executor: Executor | None, progress: Progress
) -> float:
    """The variance of a site's scores between replicates, averaged over sites and summed over
    functions.

    It is given as a share of the scores' whole variance. Otherwise the coarsest maps would always
    win, by flattening every score.
    """
    bases = _bag(sites, nuclei, _TRIAL_REPLICATES, executor, span(progress, 0, 0.8))[1]
    mean, squares = _mean_scores(sites, nuclei, bases, executor, span(progress, 0.8, 1))
    return (
        (1 - float(np.einsum("ij,ij", mean, mean)) / len(mean) / (squares or 1.0))
        * len(bases)
        / (len(bases) - 1)
    )
