"""The batch solution: area-to-point kriging with an unknown constant mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Union

import numpy as np
from scipy import linalg
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, blocks, choice, positive
from ..errors import InputError
from ..messages import message
from ..progress import Progress, silent
from ..space.grouping import evenly, halved
from .vicinities import KERNELS, QUADRATURE_POINTS, HardKernel, SoftKernel, Vicinities, from_lattice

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
        default = "gaussian" if self.vicinity == "soft" else "exponential"
        return self.kernel or default

    def on(self, vicinities: Vicinities, pixels: float, points: int = QUADRATURE_POINTS) -> Kernel:
        """The kernel over some vicinities, with a bandwidth in pixels."""
        if self.vicinity == "soft":
            return SoftKernel(vicinities, pixels)
        return HardKernel(vicinities, self.name, pixels, points)


class KrigingSystem:
    """Solves (M + noise) α + μ = y with Σα = 0, where ``gram`` is M: zones x zones."""

    def __init__(self, gram: Floats, noise: Floats | float = 0.0) -> None:
        self.jitter = _JITTER
        while True:
            try:
                padded = gram + np.diag(np.broadcast_to(noise + self.jitter, len(gram)))
                self._factor = linalg.cho_factor(padded, overwrite_a=True, check_finite=False)
                break
            except linalg.LinAlgError:
                self.jitter *= 100
        self.ones: Floats = linalg.cho_solve(self._factor, np.ones(len(gram)))

    def solve(self, values: Floats) -> tuple[Floats, Floats]:
        """Return α and μ, for a value per zone or for zones x columns."""
        mean = self.ones @ values / self.ones.sum()
        return linalg.cho_solve(self._factor, values - mean, check_finite=False), mean

    def left_out(self, values: Floats) -> Floats:
        """The miss at each zone when it is predicted from all the others."""
        inverse = linalg.cho_solve(self._factor, np.identity(len(values)), check_finite=False)
        coefficients, _ = self.solve(values)
        return np.asarray(coefficients / (np.diag(inverse) - self.ones**2 / self.ones.sum()))


def krige(
    kernel: Kernel,
    zones: Indices,
    system: KrigingSystem,
    values: Floats,
    *,
    noise: Floats | float,
    tolerance: float,
    progress: Progress = silent,
) -> Floats:
    """The surface on the pieces whose means over ``zones`` are ``values``, up to ``noise``.

    Where the system came from a coarse quadrature, it preconditions conjugate gradients on the
    exact integrals.
    """
    step, level = system.solve(values)
    mean = float(level)
    if kernel.exact:
        return kernel.surface(zones, step) + mean
    average = kernel.vicinities.weights[zones]
    surface = np.zeros(average.shape[1])
    miss, direction = values - mean, step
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
    settings: KernelSettings,
    vicinities: Vicinities,
    values: Floats,
    mass: Floats,
    progress: Progress,
) -> Floats:
    """For each field, the bandwidth in pixels that misplaces least of a zone left out.

    ``values`` is zones x fields of densities, and ``mass`` is each zone's.
    """
    trials = _BANDWIDTHS * vicinities.side
    scores = np.zeros((len(trials), values.shape[1]))
    groups = halved(np.flatnonzero(mass > 0), vicinities.centres.round(6), _CV_ZONES)
    patches = evenly(groups, _CV_PATCHES)
    for rank, zones in enumerate(patches):
        own, _ = vicinities.take(zones)
        every = np.arange(len(zones))
        for trial, pixels in enumerate(trials):
            progress((rank + trial / len(trials)) / len(patches))
            kernel = settings.on(own, pixels, _CV_POINTS)
            gram = kernel.between(every, every)
            for field, column in enumerate(values[zones].T):
                scores[trial, field] += _misplaced(gram, kernel.noise, column, mass[zones])
    # Where nothing tells the trials apart, one zone's side is a safe choice.
    tie_break = 1e-7 * np.abs(np.log(_BANDWIDTHS))
    return np.asarray(trials[np.argmin(scores + tie_break[:, None], axis=0)])


def _misplaced(gram: Floats, noise: float, values: Floats, mass: Floats) -> float:
    """The share of the whole that is missed when each zone is left out; 0 for too few zones."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) <= 3:
        return 0.0
    miss = KrigingSystem(gram[np.ix_(known, known)], noise).left_out(values[known])
    whole = np.abs(values[known]) @ mass[known]
    return float(np.abs(miss) @ mass[known] / (whole or 1))


def standard_errors(
    kernel_on: Callable[[Vicinities], Kernel],
    vicinities: Vicinities,
    zones: Indices,
    variance: float,
    progress: Progress,
) -> Floats:
    """The kriging standard error on the pieces, each from the zones nearest to it."""
    tree = cKDTree(vicinities.centres[zones])

    def zones_near(points: Floats) -> Indices:
        middle = points.mean(axis=0)
        reach = np.hypot(*np.ptp(points, axis=0)) / 2
        wanted = _ERROR_ZONES + 2 * len(tree.query_ball_point(middle, reach))
        _, near = tree.query(middle, min(len(zones), wanted))
        return zones[np.atleast_1d(near)]

    def on_lattice(xy: Floats) -> Floats:
        height, width = xy.shape[:2]
        found = np.empty((height, width))
        for rows, columns in product(blocks(height, _ERROR_BLOCK), blocks(width, _ERROR_BLOCK)):
            progress(rows.start / height)
            block = xy[rows, columns]
            points = block.reshape(-1, 2)
            near, _ = vicinities.take(zones_near(points))
            left = _unexplained(kernel_on(near), points)
            found[rows, columns] = np.sqrt(variance * left).reshape(block.shape[:2])
        return found

    pixels = np.prod(np.ptp(vicinities.pixel, axis=0) + 1.0)
    step = int(np.ceil(np.sqrt(pixels / _ERROR_POINTS)))
    return from_lattice(on_lattice, vicinities.pixel, step, order=1)


def _unexplained(kernel: Kernel, points: Floats) -> Floats:
    """The share of the kernel's variance that all its zones leave at each point."""
    every = np.arange(kernel.vicinities.weights.shape[0])
    system = KrigingSystem(kernel.between(every, every), kernel.noise)
    cross = kernel.at(points, every).T
    weights, mean = system.solve(cross)
    left = 1 - np.einsum("zp,zp->p", weights, cross) - 2 * mean + 1 / system.ones.sum()
    return np.maximum(left, 0)
