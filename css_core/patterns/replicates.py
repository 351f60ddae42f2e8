"""The two passes over the random Voronoi maps.

The first finds each replicate's basis. Once these are aligned, the second draws the same maps again
from their seeds and adds up the scores, so no replicate's scores are kept.
"""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, blocks, sums
from ..products import product
from ..progress import Progress, span
from ..tasks import results
from .treelets import aligned, rearranged, treelet_basis

_BATCHES, _LARGEST_BATCH = 4, 15


@dataclass(frozen=True)
class Sites:
    """The data that every replicate resamples."""

    xy: Floats
    """Sites x 2."""
    data: Floats
    """Sites x times, less the mean of each time."""
    seed: int

    def tessellation(self, nuclei: int, replicate: int) -> tuple[Indices, sparse.csc_matrix]:
        """Each site's Voronoi element, and elements x sites of Gaussian weights that sum to 1."""
        random = np.random.default_rng([self.seed, nuclei, replicate])
        centres = np.unique(self.xy[random.integers(len(self.xy), size=nuclei)], axis=0)
        distance, element = cKDTree(centres).query(self.xy)
        # The Gaussian is as wide as an element, so that its farthest sites still count.
        usual = np.mean(distance**2) or 1.0
        weight = np.exp(-0.25 * np.minimum(distance**2 / usual, 100))
        weight /= sums(element, weight, len(centres))[element]
        starts = np.arange(len(weight) + 1)
        return element, sparse.csc_matrix((weight, element, starts), (len(centres), len(weight)))


@dataclass(frozen=True)
class AlignedBases:
    """The replicates' bases, with their functions in one order."""

    reference: Floats
    """Functions x times: the median of the bases."""
    bases: Floats
    """Replicates x functions x times."""
    variances: Floats
    """Of each function's scores."""


def _batches(replicates: int) -> list[slice]:
    """The same on every executor, so that sums are taken in the same order."""
    return list(blocks(replicates, min(-(-replicates // _BATCHES), _LARGEST_BATCH)))


def aligned_bases(
    sites: Sites, nuclei: int, replicates: int, executor: Executor | None, progress: Progress
) -> AlignedBases:
    """The first pass."""
    batches = _batches(replicates)
    tasks = ((sites, nuclei, range(batch.start, batch.stop)) for batch in batches)
    found = results(_bases, tasks, len(batches), executor, span(progress, 0, 0.5))
    bases, means, squares = (np.concatenate(part) for part in zip(*found))
    start = int(np.random.default_rng(sites.seed).integers(replicates))
    reference, order, signs = aligned(bases, start, span(progress, 0.5, 1))
    means = np.take_along_axis(means, order, 1) * signs
    squares = np.take_along_axis(squares, order, 1)
    variances = np.maximum(squares.mean(axis=0) - means.mean(axis=0) ** 2, 0)
    return AlignedBases(
        reference=reference, bases=rearranged(bases, order, signs), variances=variances
    )


def _bases(
    sites: Sites, nuclei: int, batch: range, progress: Progress
) -> tuple[Floats, Floats, Floats]:
    """For each replicate: its basis, and the mean and mean square of its scores over the sites."""
    bases, means, squares = [], [], []
    for replicate in batch:
        progress(0.0)
        element, weights = sites.tessellation(nuclei, replicate)
        representatives = weights @ sites.data
        centred = representatives - representatives.mean(axis=0)
        # Not by ``product``: the rotations turn on the last bit of this, and must stay as they are.
        basis = treelet_basis(centred.T @ centred / len(centred))
        scores = product(representatives, basis.T)
        share = np.bincount(element, minlength=len(centred)) / len(element)
        bases.append(basis)
        means.append(share @ scores)
        squares.append(share @ scores**2)
    return np.array(bases), np.array(means), np.array(squares)


def mean_scores(
    sites: Sites, nuclei: int, bases: Floats, executor: Executor | None, progress: Progress
) -> tuple[Floats, float]:
    """The second pass, on replicates x functions x times.

    Returns sites x functions of scores, averaged over the replicates, and the mean of their squares
    summed over the functions.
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
    sites: Sites, nuclei: int, first: int, bases: Floats, progress: Progress
) -> tuple[Floats, float]:
    total, squares = np.zeros((len(sites.data), bases.shape[1])), 0.0
    for replicate, basis in enumerate(bases, first):
        progress(0.0)
        element, weights = sites.tessellation(nuclei, replicate)
        scores = (weights @ sites.data) @ basis.T
        total += scores[element]
        squares += float((scores**2).sum(axis=1)[element].sum())
    return total, squares
