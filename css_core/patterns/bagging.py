"""Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli)."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, positive, shaped
from ..errors import InputError, TooLargeError
from ..limits import available_memory
from ..messages import Message, message
from ..progress import Progress, span
from .replicates import Sites, aligned_bases, mean_scores
from .series import completed, over_own_mean
from .treelets import treelet_basis

_TRIALS, _TRIAL_REPLICATES = 7, 12


@dataclass(frozen=True)
class Patterns:
    """A site's series is about ``mean + scores @ basis.T``."""

    basis: Floats
    """Times x components, orthonormal, by falling variance."""
    scores: Floats
    """Sites x components; NaN for a site with no data."""
    shares: Floats
    """Each component's share of the variance of all scores."""
    mean: Floats
    """Over the sites, at each time."""
    nuclei: int | None
    """None for plain treelet analysis."""
    nuclei_tried: dict[int, float]
    """The total average variance, as a share of all variance, of each number of nuclei tried."""
    warnings: tuple[Message, ...]


def activity_patterns(
    xy: ArrayLike,
    series: ArrayLike,
    components: int = 4,
    nuclei: int | None = None,
    replicates: int = 50,
    seed: int = 0,
    *,
    bagging: bool = True,
    relative: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Patterns:
    """Find the time profiles of ``series`` (sites x times) at the sites ``xy``, and map each.

    An empty ``nuclei`` is chosen by total average variance. ``bagging=False`` is plain treelet
    analysis, which ignores position. Gaps are bridged linearly in time. With ``relative``, each
    series is divided by its own mean first, so that the patterns are rhythms and not sizes.
    """
    positions = shaped(xy, "xy", None, (2,))
    readings = shaped(series, "series", len(positions), (None,))
    components = int(positive(components, "components"))
    replicates = int(positive(replicates, "replicates"))
    used, data, warnings = completed(positions, over_own_mean(readings) if relative else readings)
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
    sites = Sites(xy=positions[used] - positions[used].mean(axis=0), data=data, seed=int(seed))

    tried: dict[int, float] = {}
    if bagging:
        if nuclei is None:
            tried = _try_nuclei(sites, executor, span(progress, 0, 0.6))
            nuclei = min(tried, key=tried.__getitem__)
            progress = span(progress, 0.6, 1)
        nuclei = _checked_nuclei(nuclei, len(data))
        found = _bagged(
            sites,
            components,
            nuclei=nuclei,
            replicates=replicates,
            executor=executor,
            progress=span(progress, 0, 1),
        )
    else:
        nuclei = None
        found = _plain(data, components)

    # Each profile's largest entry is made positive.
    largest = found.basis[np.abs(found.basis).argmax(axis=0), np.arange(components)]
    signs = np.where(largest < 0, -1.0, 1.0)
    scores = np.full((len(positions), components), np.nan)
    scores[used] = found.scores * signs
    return Patterns(
        basis=found.basis * signs,
        scores=scores,
        shares=found.shares,
        mean=mean,
        nuclei=nuclei,
        nuclei_tried=tried,
        warnings=tuple(warnings),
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


def _checked_nuclei(nuclei: int, sites: int) -> int:
    if not 2 <= nuclei <= sites:
        raise InputError(
            message(
                "The number of nuclei must be from 2 to {sites}, the number of sites.", sites=sites
            )
        )
    return int(nuclei)


@dataclass(frozen=True)
class _Components:
    """As in ``Patterns``, for the sites that are used, and with either sign."""

    basis: Floats
    scores: Floats
    shares: Floats


def _plain(data: Floats, components: int) -> _Components:
    covariance = data.T @ data / len(data)
    full = treelet_basis(covariance)
    variances = np.einsum("ij,ij->i", full @ covariance, full)
    best = np.argsort(-variances, kind="stable")[:components]
    basis = full[best].T
    return _Components(basis=basis, scores=data @ basis, shares=variances[best] / variances.sum())


def _bagged(
    sites: Sites,
    components: int,
    *,
    nuclei: int,
    replicates: int,
    executor: Executor | None,
    progress: Progress,
) -> _Components:
    bag = aligned_bases(sites, nuclei, replicates, executor, span(progress, 0, 0.8))
    best = np.argsort(-bag.variances, kind="stable")[:components]
    scores, _ = mean_scores(sites, nuclei, bag.bases[:, best], executor, span(progress, 0.8, 1))
    # Medians are only nearly orthonormal; take the nearest basis that is.
    left, _, right = np.linalg.svd(bag.reference[best], full_matrices=False)
    shares = bag.variances[best] / bag.variances.sum()
    return _Components(basis=(left @ right).T, scores=scores, shares=shares)


def _try_nuclei(sites: Sites, executor: Executor | None, progress: Progress) -> dict[int, float]:
    """The total average variance of several numbers of nuclei."""
    fewest, most = max(len(sites.data) / 200, 3), max(len(sites.data) / 4, 3)
    counts = np.unique(np.geomspace(fewest, most, _TRIALS).round().astype(int)).tolist()
    tried = {}
    for rank, count in enumerate(counts):
        step = span(progress, rank / len(counts), (rank + 1) / len(counts))
        tried[count] = _total_average_variance(sites, count, executor, step)
    return tried


def _total_average_variance(
    sites: Sites, nuclei: int, executor: Executor | None, progress: Progress
) -> float:
    """The variance of a site's scores between replicates, averaged over the sites.

    It is summed over the functions, and given as a share of the scores' whole variance. Otherwise
    the coarsest maps would always win, by flattening every score.
    """
    bases = aligned_bases(sites, nuclei, _TRIAL_REPLICATES, executor, span(progress, 0, 0.8)).bases
    mean, squares = mean_scores(sites, nuclei, bases, executor, span(progress, 0.8, 1))
    steady = float(np.einsum("ij,ij", mean, mean)) / len(mean) / (squares or 1.0)
    return (1 - steady) * len(bases) / (len(bases) - 1)
