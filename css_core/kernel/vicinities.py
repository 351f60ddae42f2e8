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

from ..arrays import Floats, Indices, blocks, ratio, sums
from ..job.prepared import PreparedJob
from ..progress import Progress, silent

KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "exponential": lambda r: np.exp(-r),
    "gaussian": lambda r: np.exp(-0.5 * r * r),
    "matern": lambda r: (1 + np.sqrt(3) * r) * np.exp(-np.sqrt(3) * r),
}
"""Functions of distance over bandwidth. The Matérn kernel has smoothness 3/2."""

QUADRATURE_POINTS = 6000
"""Up to this many pieces are integrated one by one. More are gathered into about as many points."""
_FEWEST_POINTS = 4
_AT_ONCE = 2_000_000
_SOFT_EVALUATIONS = 3e7


@dataclass(frozen=True, eq=False)
class Vicinities:
    """Each zone's occupancy p(x | zone), on pieces that stand at pixels."""

    pixel: Indices
    """Pieces x (column, row)."""
    weights: sparse.csr_matrix
    """Zones x pieces. A row sums to 1, or is empty."""

    @classmethod
    def of(cls, job: PreparedJob, mass: Floats) -> Vicinities:
        """The zones of a job, occupied in proportion to ``mass``."""
        partition, cells = job.partition, job.partition.cells
        row, column = np.divmod(cells.sites(partition.piece_cell)[0], cells.raster.shape[1])
        starts = np.arange(len(mass) + 1)
        shape = partition.atom_count, len(mass)
        by_atom = sparse.csc_matrix((mass, partition.piece_atom, starts), shape).tocsr()
        by_zone = partition.from_atoms(by_atom)
        total = np.asarray(by_zone.sum(axis=1)).ravel()
        normalise = sparse.diags(ratio(np.ones(len(total)), total))
        return cls(pixel=np.column_stack([column, row]), weights=(normalise @ by_zone).tocsr())

    def take(self, zones: Indices, pieces: Indices | None = None) -> tuple[Vicinities, Indices]:
        """Some zones, on their own pieces and any further ``pieces``; and the pieces kept."""
        weights = self.weights[zones]
        wanted = weights.indices if pieces is None else np.concatenate([weights.indices, pieces])
        kept = np.unique(wanted)
        renumbered = np.searchsorted(kept, weights.indices)
        own = sparse.csr_matrix((weights.data, renumbered, weights.indptr), (len(zones), len(kept)))
        return Vicinities(self.pixel[kept], own), kept

    @cached_property
    def centres(self) -> Floats:
        """Zones x 2."""
        return np.asarray(self.weights @ self.pixel)

    @cached_property
    def spreads(self) -> Floats:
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

    def quadrature(self, points: int = QUADRATURE_POINTS) -> tuple[Floats, sparse.csr_matrix]:
        """Points x 2, zone by zone, and zones x points of weights.

        Each point is the centre of mass of a block of pieces.
        """
        count, entries = self.weights.shape[0], np.diff(self.weights.indptr)
        zone = np.repeat(np.arange(count), entries)
        xy, weight = self.pixel[self.weights.indices], self.weights.data
        if len(zone) > points:
            side = np.maximum(np.sqrt(entries / max(points / count, _FEWEST_POINTS)), 1)[zone]
            block = np.floor((xy - self.centres[zone]) / side[:, None]).astype(np.int64)
            block -= block.min(axis=0)
            width, height = block.max(axis=0) + 1
            key = (zone * height + block[:, 1]) * width + block[:, 0]
            _, first, point = np.unique(key, return_index=True, return_inverse=True)
            moment = sums(point, xy * weight[:, None], len(first))
            weight = sums(point, weight, len(first))
            zone, xy = zone[first], ratio(moment, weight[:, None])
        weights = sparse.csr_matrix((weight, (zone, np.arange(len(zone)))), (count, len(zone)))
        return xy.astype(float), weights


class HardKernel:
    """A kernel integrated over the zones themselves."""

    noise = 0.0

    def __init__(
        self, vicinities: Vicinities, name: str, bandwidth: float, points: int = QUADRATURE_POINTS
    ) -> None:
        self.vicinities, self._shape, self._bandwidth = vicinities, KERNELS[name], bandwidth
        self._points, self._weights = vicinities.quadrature(points)
        self.exact = vicinities.weights.nnz <= points
        """Whether ``between`` integrates over every piece, as ``surface`` always does."""

    def between(self, first: Indices, second: Indices, progress: Progress = silent) -> Floats:
        """The two-vicinal kernel: ``first`` zones x ``second`` zones."""
        own = self._weights[first].tocsc()
        used = np.flatnonzero(np.diff(own.indptr))
        found = np.zeros((len(first), len(second)))
        for block in blocks(len(used), max(1, _AT_ONCE // len(self._points))):
            progress(block.start / len(used))
            part = own[:, used[block]].tocsr()
            rows = np.flatnonzero(np.diff(part.indptr))
            found[rows] += part[rows] @ self.at(self._points[used[block]], second)
        return found

    def at(self, xy: Floats | Indices, zones: Indices) -> Floats:
        """The one-vicinal kernel: points x zones."""
        own = self._weights[zones]
        points = self._points[own.indices]
        values = self._shape(cdist(points / self._bandwidth, xy / self._bandwidth))
        average = sparse.csr_matrix(
            (own.data, np.arange(own.nnz), own.indptr), (len(zones), own.nnz)
        )
        return np.asarray(average @ values).T

    def surface(self, zones: Indices, coefficients: Floats) -> Floats:
        """Σ α l(x, zone) on every piece, by one convolution."""
        flat, size, transfer = self._convolution
        on_pieces = self.vicinities.weights[zones].T @ coefficients
        source = np.bincount(flat, on_pieces, size[0] * size[1]).reshape(size)
        convolved = fft.irfft2(fft.rfft2(source) * transfer, size)
        return np.asarray(convolved.ravel()[flat])

    @cached_property
    def _convolution(self) -> tuple[Indices, tuple[int, int], Floats]:
        """Each piece's place on a padded raster, that raster's shape, and the kernel's spectrum."""
        column, row = (self.vicinities.pixel - self.vicinities.pixel.min(axis=0)).T
        rows = fft.next_fast_len(2 * int(row.max()) + 1, real=True)
        columns = fft.next_fast_len(2 * int(column.max()) + 1, real=True)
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

    def between(self, first: Indices, second: Indices, progress: Progress = silent) -> Floats:
        """The two-vicinal kernel: ``first`` zones x ``second`` zones."""
        centres, spreads = self.vicinities.centres, self.vicinities.spreads
        found = np.empty((len(first), len(second)))
        for block in blocks(len(first), max(1, _AT_ONCE // 8 // max(len(second), 1))):
            progress(block.start / len(first))
            own = first[block, None]
            found[block] = gaussian_overlap(
                centres[own] - centres[second], spreads[own] + spreads[second], self._bandwidth
            )
        return found

    def at(self, xy: Floats | Indices, zones: Indices) -> Floats:
        """The one-vicinal kernel: points x zones."""
        offset = xy[:, None] - self.vicinities.centres[zones]
        return gaussian_overlap(offset, self.vicinities.spreads[zones], self._bandwidth)

    def surface(self, zones: Indices, coefficients: Floats) -> Floats:
        """Σ α l(x, zone) on every piece; on a large map, from a lattice finer than the kernel."""
        pixel = self.vicinities.pixel

        def at_points(xy: Floats | Indices) -> Floats:
            size = max(1, _AT_ONCE // 8 // len(zones))
            parts = [self.at(xy[block], zones) @ coefficients for block in blocks(len(xy), size)]
            return np.concatenate(parts)

        def on_lattice(xy: Floats) -> Floats:
            return at_points(xy.reshape(-1, 2)).reshape(xy.shape[:2])

        step = int(self._bandwidth / 3)
        if step < 2 or len(pixel) * len(zones) <= _SOFT_EVALUATIONS:
            return at_points(pixel)
        return from_lattice(on_lattice, pixel, step, order=3)


def gaussian_overlap(offset: Floats, spread: Floats, bandwidth: float) -> Floats:
    """E exp(-|d|² / 2σ²) for a Gaussian d with mean ``offset`` and covariance ``spread``.

    Their last axes are (x, y) and (xx, xy, yy).
    """
    xx, xy, yy = spread[..., 0] + bandwidth**2, spread[..., 1], spread[..., 2] + bandwidth**2
    determinant = xx * yy - xy * xy
    x, y = offset[..., 0], offset[..., 1]
    distance = (yy * x * x - 2 * xy * x * y + xx * y * y) / determinant
    return np.asarray(bandwidth**2 / np.sqrt(determinant) * np.exp(-0.5 * distance))


def from_lattice(
    evaluate: Callable[[Floats], Floats], pixel: Indices, step: int, order: int
) -> Floats:
    """Evaluate a function at every ``step``-th pixel, and interpolate it on ``pixel`` (n x 2).

    ``evaluate`` takes rows x columns x 2, and returns rows x columns.
    """
    margin = 2 * (order - 1) * step
    low, high = pixel.min(axis=0) - margin, pixel.max(axis=0) + margin
    x, y = (np.arange(low[axis], high[axis] + step, step, dtype=float) for axis in (0, 1))
    values = evaluate(np.stack(np.meshgrid(x, y), axis=-1))
    row_and_column = ((pixel - low) / step).T[::-1]
    return np.asarray(ndimage.map_coordinates(values, row_and_column, order=order, mode="nearest"))
