"""The batch solution: area-to-point kriging with an unknown constant mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Union

import numpy as np
from scipy import linalg
from scipy.spatial import cKDTree

from ..arrays import Array, blocks, choice, positive
from ..errors import InputError
from ..messages import message
from ..progress import Progress, silent
from ..space.grouping import evenly, halved
from .vicinities import KERNELS, HardKernel, SoftKernel, Vicinities, from_lattice

Kernel = Union[HardKernel, SoftKernel]

_JITTER = 1e-10
_BANDWIDTHS = 2.0 ** np.arange(-2, 3.1, 0.5)
"""Tried by cross-validation, in sides of the usual zone."""
_CV_ZONES, _CV_PATCHES, _CV_POINTS = 250, 2, 1500
_MOST_REFINEMENTS = 40
_ERROR_POINTS, _ERROR_BLOCK, _ERROR_ZONES = 40_000, 16, 60


@dataclass(frozen=True)
class KernelSettings:
    """The caller's choices for kernel regression."""

    vicinity: str = "hard"
    kernel: str | None = None
    bandwidth: float | None = None

    def __post_init__(self) -> None:
        choice(self.vicinity, "vicinity", ("hard", "soft"))
        choice(self.name, "kernel", KERNELS)
        if self.bandwidth is not None:
            positive(self.bandwidth, "bandwidth")
        if self.vicinity == "soft" and self.name != "gaussian":
            raise InputError(message("Soft vicinities go with the Gaussian kernel only."))

    @property
    def name(self) -> str:
        """The kernel, with its default filled in."""
        return self.kernel or ("gaussian" if self.vicinity == "soft" else "exponential")

    def on(self, vicinities: Vicinities, pixels: float, points: int | None = None) -> Kernel:
        """The kernel over some vicinities, with a bandwidth in pixels."""
        if self.vicinity == "soft":
            return SoftKernel(vicinities, pixels)
        return HardKernel(vicinities, self.name, pixels, *([] if points is None else [points]))


class System:
    """Solves (M + noise) α + μ = y with Σα = 0."""

    def __init__(self, gram: Array, noise: Array | float = 0.0) -> None:
        self.jitter = _JITTER
        while True:
            try:
                padded = gram + np.diag(np.broadcast_to(noise + self.jitter, len(gram)))
                self._factor = linalg.cho_factor(padded, overwrite_a=True, check_finite=False)
                break
            except linalg.LinAlgError:
                self.jitter *= 100
        self.ones: Array = linalg.cho_solve(self._factor, np.ones(len(gram)))

    def solve(self, values: Array) -> tuple[Array, Array]:
        """Return α and μ, for one column or many."""
        mean = self.ones @ values / self.ones.sum()
        return linalg.cho_solve(self._factor, values - mean, check_finite=False), mean

    def left_out(self, values: Array) -> Array:
        """The miss at each zone when it is predicted from all the others."""
        inverse = linalg.cho_solve(self._factor, np.identity(len(values)), check_finite=False)
        return np.asarray(
            self.solve(values)[0] / (np.diag(inverse) - self.ones**2 / self.ones.sum())
        )


def krige(
    kernel: Kernel,
    zones: Array,
    system: System,
    values: Array,
    noise: Array | float,
    tolerance: float,
    progress: Progress = silent,
) -> Array:
    """The surface on the pieces whose means over ``zones`` are ``values``, up to ``noise``.

    Where the system came from a coarse quadrature, it preconditions conjugate gradients on the
    exact integrals.
    """
    step, level = system.solve(values)
    mean = float(level)
    if kernel.exact:
        return kernel.surface(zones, step) + mean
    average = kernel.vicinities.weights[zones]
    surface, miss, direction = np.zeros(average.shape[1]), values - mean, step
    size = step @ miss
    for done in range(_MOST_REFINEMENTS):
        progress(done / _MOST_REFINEMENTS)
        if np.ptp(miss) <= tolerance * np.abs(values).mean() or size <= 0:
            break
        change = kernel.surface(zones, direction)
        image = average @ change + (noise + system.jitter) * direction
        length = size / (direction @ image)
        surface += length * change
        miss = miss - length * image
        step, level = system.solve(miss)
        miss, mean = miss - level, mean + float(level)
        size, before = step @ miss, size
        direction = step + size / before * direction
    return surface + mean


def cross_validated(
    settings: KernelSettings, vicinities: Vicinities, values: Array, mass: Array, progress: Progress
) -> Array:
    """For each field of zones x fields, the bandwidth in pixels that misplaces least of a zone
    left out.
    """
    trials = _BANDWIDTHS * vicinities.side
    scores = np.zeros((len(trials), values.shape[1]))
    parts = evenly(
        halved(np.flatnonzero(mass > 0), vicinities.centres.round(6), _CV_ZONES), _CV_PATCHES
    )
    for rank, part in enumerate(parts):
        own, every = vicinities.take(part)[0], np.arange(len(part))
        for trial, pixels in enumerate(trials):
            progress((rank + trial / len(trials)) / len(parts))
            kernel = settings.on(own, pixels, _CV_POINTS)
            gram = kernel.between(every, every)
            for field, column in enumerate(values[part].T):
                known = np.flatnonzero(np.isfinite(column))
                if len(known) > 3:
                    miss = System(gram[np.ix_(known, known)], kernel.noise).left_out(column[known])
                    scores[trial, field] += (
                        np.abs(miss)
                        @ mass[part[known]]
                        / (np.abs(column[known]) @ mass[part[known]] or 1)
                    )
    # Where nothing tells the trials apart, one zone's side is a safe choice.
    return np.asarray(
        trials[np.argmin(scores + 1e-7 * np.abs(np.log(_BANDWIDTHS))[:, None], axis=0)]
    )


def standard_errors(
    make: Callable[[Vicinities], Kernel],
    vicinities: Vicinities,
    zones: Array,
    variance: float,
    progress: Progress,
) -> Array:
    """The kriging standard error on the pieces, each from the zones nearest to it."""
    tree = cKDTree(vicinities.centres[zones])

    def evaluate(xy: Array) -> Array:
        found = np.empty(xy.shape[:2])
        for rows, columns in product(*(list(blocks(size, _ERROR_BLOCK)) for size in found.shape)):
            progress(rows.start / len(found))
            points = xy[rows, columns].reshape(-1, 2)
            reach = np.hypot(*np.ptp(points, axis=0)) / 2
            wanted = min(
                len(zones),
                _ERROR_ZONES + 2 * len(tree.query_ball_point(points.mean(axis=0), reach)),
            )
            near = np.atleast_1d(tree.query(points.mean(axis=0), wanted)[1])
            kernel, every = make(vicinities.take(zones[near])[0]), np.arange(len(near))
            system, cross = (
                System(kernel.between(every, every), kernel.noise),
                kernel.at(points, every).T,
            )
            weights, mean = system.solve(cross)
            left = 1 - np.einsum("zp,zp->p", weights, cross) - 2 * mean + 1 / system.ones.sum()
            found[rows, columns] = np.sqrt(variance * np.maximum(left, 0)).reshape(
                found[rows, columns].shape
            )
        return found

    step = int(np.ceil(np.sqrt(np.prod(np.ptp(vicinities.pixel, axis=0) + 1.0) / _ERROR_POINTS)))
    return from_lattice(evaluate, vicinities.pixel, step, 1)
