"""Zones as weighted sets of points, and the one- and two-vicinal kernels over them.

Lengths are in pixels of the cells' raster, and every kernel is 1 at distance 0.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, ndimage, sparse
from scipy.spatial.distance import cdist

from ..arrays import Array, blocks, ratio, sums
from ..job.prepared import PreparedJob
from ..progress import Progress, silent

KERNELS: dict[str, Callable[[Array], Array]] = {
    "exponential": lambda r: np.exp(-r),
    "gaussian": lambda r: np.exp(-0.5 * r * r),
    "matern": lambda r: (1 + np.sqrt(3) * r) * np.exp(-np.sqrt(3) * r),
}
"""Functions of distance over bandwidth. The Matérn kernel has smoothness 3/2."""

_POINTS = 6000
"""Up to this many pieces are integrated one by one. More are gathered into about as many points."""
_FEWEST_POINTS = 4
_AT_ONCE = 2_000_000
_SOFT_EVALUATIONS = 3e7


@dataclass(frozen=True, eq=False)
class Vicinities:
    """Each zone's occupancy p(x | zone), on pieces that stand at pixels."""

    pixel: Array
    """Pieces x (column, row)."""
    weights: sparse.csr_matrix
    """Zones x pieces. A row sums to 1, or is empty."""

    @classmethod
    def of(cls, job: PreparedJob, mass: Array) -> Vicinities:
        """The zones of a job, occupied in proportion to ``mass``."""
        zones = job.partition
        row, column = np.divmod(zones.cells.sites(zones.piece_cell)[0], zones.cells.raster.shape[1])
        pieces = np.arange(len(mass) + 1)
        weights = zones.from_atoms(
            sparse.csc_matrix(
                (mass, zones.piece_atom, pieces), (zones.atom_count, len(mass))
            ).tocsr()
        )
        total = np.asarray(weights.sum(axis=1)).ravel()
        return cls(
            np.column_stack([column, row]),
            (sparse.diags(ratio(np.ones(len(total)), total)) @ weights).tocsr(),
        )

    def take(self, zones: Array, pieces: Array | None = None) -> tuple[Vicinities, Array]:
        """Some zones, on their own pieces and any further ``pieces``; also returns the pieces
        kept.
        """
        weights = self.weights[zones]
        kept = np.unique(
            weights.indices if pieces is None else np.concatenate([weights.indices, pieces])
        )
        shape = len(zones), len(kept)
        own = sparse.csr_matrix(
            (weights.data, np.searchsorted(kept, weights.indices), weights.indptr), shape
        )
        return Vicinities(self.pixel[kept], own), kept

    @cached_property
    def centres(self) -> Array:
        """Zones x 2."""
        return np.asarray(self.weights @ self.pixel)

    @cached_property
    def spreads(self) -> Array:
        """Zones x (xx, xy, yy): the covariance of each zone, pixels' own width included."""
        zone = np.repeat(np.arange(len(self.centres)), np.diff(self.weights.indptr))
        x, y = (self.pixel[self.weights.indices] - self.centres[zone]).T
        moments = np.column_stack([x * x + 1 / 12, x * y, y * y + 1 / 12])
        return sums(zone, moments * self.weights.data[:, None], len(self.centres))

    @property
    def side(self) -> float:
        """The side of a square that is as spread out as the usual zone."""
        spread = self.spreads[:, 0] + self.spreads[:, 2]
        return float(np.mean(np.sqrt(6 * spread[spread > 0])))

    def quadrature(self, points: int = _POINTS) -> tuple[Array, sparse.csr_matrix]:
        """Points, zone by zone, and zones x points of weights. Each point is a block's centre
        of mass.
        """
        count, entries = self.weights.shape[0], np.diff(self.weights.indptr)
        zone = np.repeat(np.arange(count), entries)
        xy, weight = self.pixel[self.weights.indices], self.weights.data
        if len(zone) > points:
            side = np.maximum(np.sqrt(entries / max(points / count, _FEWEST_POINTS)), 1)[zone]
            block = np.floor((xy - self.centres[zone]) / side[:, None]).astype(np.int64)
            block -= block.min(axis=0)
            width, height = block.max(axis=0) + 1
            _, first, point = np.unique(
                (zone * height + block[:, 1]) * width + block[:, 0],
                return_index=True,
                return_inverse=True,
            )
            moment, weight = (
                sums(point, xy * weight[:, None], len(first)),
                sums(point, weight, len(first)),
            )
            zone, xy = zone[first], ratio(moment, weight[:, None])
        return xy.astype(float), sparse.csr_matrix(
            (weight, (zone, np.arange(len(zone)))), (count, len(zone))
        )


class HardKernel:
    """A kernel integrated over the zones themselves."""

    noise = 0.0

    def __init__(
        self, vicinities: Vicinities, name: str, bandwidth: float, points: int = _POINTS
    ) -> None:
        self.vicinities, self._shape, self._bandwidth = vicinities, KERNELS[name], bandwidth
        self._points, self._weights = vicinities.quadrature(points)
        self.exact = vicinities.weights.nnz <= points
        """Whether ``between`` integrates over every piece, as ``surface`` always does."""

    def between(self, first: Array, second: Array, progress: Progress = silent) -> Array:
        """The two-vicinal kernel."""
        own = self._weights[first].tocsc()
        used = np.flatnonzero(np.diff(own.indptr))
        found = np.zeros((len(first), len(second)))
        for block in blocks(len(used), max(1, _AT_ONCE // len(self._points))):
            progress(block.start / len(used))
            part = own[:, used[block]].tocsr()
            rows = np.flatnonzero(np.diff(part.indptr))
            found[rows] += part[rows] @ self.at(self._points[used[block]], second)
        return found

    def at(self, xy: Array, zones: Array) -> Array:
        """The one-vicinal kernel: points x zones."""
        own = self._weights[zones]
        values = self._shape(
            cdist(self._points[own.indices] / self._bandwidth, xy / self._bandwidth)
        )
        return np.asarray(
            sparse.csr_matrix((own.data, np.arange(own.nnz), own.indptr), (len(zones), own.nnz))
            @ values
        ).T

    def surface(self, zones: Array, coefficients: Array) -> Array:
        """Σ α l(x, zone) on every piece, by one convolution."""
        flat, size, transfer = self._convolution
        source = np.bincount(
            flat, self.vicinities.weights[zones].T @ coefficients, size[0] * size[1]
        )
        return np.asarray(
            fft.irfft2(fft.rfft2(source.reshape(size)) * transfer, size).ravel()[flat]
        )

    @cached_property
    def _convolution(self) -> tuple[Array, tuple[int, int], Array]:
        column, row = (self.vicinities.pixel - self.vicinities.pixel.min(axis=0)).T
        rows, columns = (
            fft.next_fast_len(2 * int(along.max()) + 1, real=True) for along in (row, column)
        )
        dy, dx = (np.minimum(np.arange(size), size - np.arange(size)) for size in (rows, columns))
        transfer = fft.rfft2(self._shape(np.hypot(dy[:, None], dx) / self._bandwidth)).real.copy()
        return row.astype(np.int64) * columns + column, (rows, columns), transfer


class SoftKernel:
    """A Gaussian kernel over Gaussian vicinities, which have each zone's centre and covariance."""

    exact = True
    noise = 0.05
    """A total is not really a Gaussian mean, so it is not met exactly. A share of the kernel's
    variance.
    """

    def __init__(self, vicinities: Vicinities, bandwidth: float) -> None:
        self.vicinities, self._bandwidth = vicinities, bandwidth

    def between(self, first: Array, second: Array, progress: Progress = silent) -> Array:
        """The two-vicinal kernel."""
        centres, spreads = self.vicinities.centres, self.vicinities.spreads
        found = np.empty((len(first), len(second)))
        for block in blocks(len(first), max(1, _AT_ONCE // 8 // max(len(second), 1))):
            progress(block.start / len(first))
            own = first[block, None]
            found[block] = gaussian_overlap(
                centres[own] - centres[second], spreads[own] + spreads[second], self._bandwidth
            )
        return found

    def at(self, xy: Array, zones: Array) -> Array:
        """The one-vicinal kernel: points x zones."""
        return gaussian_overlap(
            xy[:, None] - self.vicinities.centres[zones],
            self.vicinities.spreads[zones],
            self._bandwidth,
        )

    def surface(self, zones: Array, coefficients: Array) -> Array:
        """Σ α l(x, zone) on every piece. On a large map, from a lattice much finer than the
        kernel.
        """
        pixel = self.vicinities.pixel

        def evaluate(xy: Array) -> Array:
            size = max(1, _AT_ONCE // 8 // len(zones))
            return np.concatenate(
                [self.at(xy[block], zones) @ coefficients for block in blocks(len(xy), size)]
            )

        step = int(self._bandwidth / 3)
        if step < 2 or len(pixel) * len(zones) <= _SOFT_EVALUATIONS:
            return evaluate(pixel)
        return from_lattice(
            lambda xy: evaluate(xy.reshape(-1, 2)).reshape(xy.shape[:2]), pixel, step, 3
        )


def gaussian_overlap(offset: Array, spread: Array, bandwidth: float) -> Array:
    """E exp(-|d|² / 2σ²) for a Gaussian d with mean ``offset`` and covariance ``spread`` (xx,
    xy, yy).
    """
    xx, xy, yy = spread[..., 0] + bandwidth**2, spread[..., 1], spread[..., 2] + bandwidth**2
    determinant = xx * yy - xy * xy
    x, y = offset[..., 0], offset[..., 1]
    distance = (yy * x * x - 2 * xy * x * y + xx * y * y) / determinant
    return np.asarray(bandwidth**2 / np.sqrt(determinant) * np.exp(-0.5 * distance))


def from_lattice(evaluate: Callable[[Array], Array], pixel: Array, step: int, order: int) -> Array:
    """Interpolate on pixels a function that is evaluated on rows x columns x 2 of every
    ``step``-th.
    """
    margin = 2 * (order - 1) * step
    low, high = pixel.min(axis=0) - margin, pixel.max(axis=0) + margin
    x, y = (np.arange(low[axis], high[axis] + step, step, dtype=float) for axis in (0, 1))
    values = evaluate(np.stack(np.meshgrid(x, y), axis=-1))
    return np.asarray(
        ndimage.map_coordinates(values, ((pixel - low) / step).T[::-1], order=order, mode="nearest")
    )
