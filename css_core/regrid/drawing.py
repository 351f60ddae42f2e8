"""Draw a job's pieces on the pixels of another lattice, so that no amount is lost or moved away."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Flags, Floats, Indices, ratio, sums
from ..errors import InputError
from ..measure.located import FeatureSet
from ..measure.pieces import weighted_shares
from ..messages import message
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.polygons import Polygons
from ..space.tessellation import SquareCells
from .facets import TOLERANCE, Way, cross, facets_of_cells
from .overlap import overlaps

_SLIVER = 4 * TOLERANCE
"""A pixel that gets no more than this from any cell is reached only by the facets' error."""
_FARTHEST = 2.0
"""In cells: how far a piece on the very edge of the globe may look for a pixel."""


@dataclass(frozen=True)
class Drawing:
    """Where the pieces lie on a raster."""

    pixel: Indices
    """The flat positions of the pixels that are reached, ascending."""
    shares: sparse.csr_matrix
    """Those pixels x pieces. Each column adds up to 1."""


def drawing(
    partition: Partition,
    onto: Way,
    back: Way,
    shape: tuple[int, int],
    progress: Progress,
    features: FeatureSet | None = None,
) -> Drawing:
    """Share each piece among the pixels of a raster with ``shape`` rows and columns.

    ``onto`` takes map coordinates to positions on the raster, and ``back`` is its inverse. A whole
    cell is carried onto the raster. Where a shore or a boundary divides a cell, its pixels are
    brought back and overlaid with the pieces, so that each amount stays in its own zone. Beside a
    tear, such as the rim of a world map, a piece goes with its cell. With ``features``, a
    piece's amount lies on those.
    """
    raster = partition.cells.raster
    pixel, of_cells = _cell_shares(raster, onto, shape, span(progress, 0, 0.4))
    home = _homes(partition, of_cells)
    shares = of_cells[home]
    pixel_area = raster.size / len(pixel)

    in_several_pixels = np.diff(shares.indptr) > 1
    divided = _divided(partition, in_several_pixels) | (in_several_pixels & (features is not None))
    if divided.any():
        if partition.cells is raster:
            near = np.unique(shares[divided].indices)
        else:
            near = np.arange(len(pixel))
        outlines = _outlines(
            back,
            pixel[near],
            columns=shape[1],
            tolerance=TOLERANCE / max(np.sqrt(pixel_area), 1.0),
            progress=span(progress, 0.4, 0.6),
        )
        on_outlines = weighted_shares(partition, outlines, features, span(progress, 0.6, 1))
        found = on_outlines.of_amounts.T.tocsr()
        exact = sparse.csr_matrix((found.data, near[found.indices], found.indptr), shares.shape)
        torn = np.zeros(len(pixel))
        torn[near] = outlines.areas == 0
        divided &= (_row_sums(exact) > 0) & (shares @ torn == 0)
        shares = _scaled(exact, divided) + _scaled(shares, ~divided)

    area = partition.piece_area * (partition.cells.cell_size / raster.cell_size) ** 2
    least = _SLIVER * min(pixel_area, 1.0)
    shares = _without_slivers(_whole(shares), area, least).T.tocsr()
    shares.eliminate_zeros()
    reached = np.flatnonzero(np.diff(shares.indptr))
    return Drawing(pixel=pixel[reached], shares=shares[reached])


def _cell_shares(
    raster: SquareCells, onto: Way, shape: tuple[int, int], progress: Progress
) -> tuple[Indices, sparse.csr_matrix]:
    """The pixels that the cells reach, and cells x those pixels."""

    def way(at: Floats) -> Floats:
        return onto(raster.to_map(*at.T))

    numbers = raster.numbers()
    cells, pixels, shares = [], [], []
    for found in overlaps(way, raster.mask, shape, progress):
        top, left, _, right = found.window
        flat, in_window, share = found.entries()
        on_land = numbers[flat] >= 0
        row, column = np.divmod(in_window[on_land].astype(np.int64), right - left)
        pixels.append((row + top) * shape[1] + column + left)
        cells.append(numbers[flat[on_land]])
        shares.append(share[on_land])
    if not sum(map(len, cells)):
        raise _no_place()
    pixel, column = np.unique(np.concatenate(pixels), return_inverse=True)
    entries = np.concatenate(shares), (np.concatenate(cells), column)
    return pixel, sparse.csr_matrix(entries, (raster.size, len(pixel)))


def _homes(partition: Partition, of_cells: sparse.csr_matrix) -> Indices:
    """For each piece, the square cell at its centre, or else the nearest that has a pixel."""
    raster = partition.cells.raster
    home = raster.numbers()[partition.cells.sites(partition.piece_cell)[0]]
    drawn = np.diff(of_cells.indptr) > 0
    lost = ~drawn[home]
    if lost.any():
        centres = raster.centres
        distance, nearest = cKDTree(centres[drawn]).query(centres[home[lost]])
        if distance.max() > _FARTHEST * raster.cell_size:
            raise _no_place()
        home[lost] = np.flatnonzero(drawn)[nearest]
    return np.asarray(home)


def _divided(partition: Partition, in_several_pixels: Flags) -> Flags:
    """The pieces whose pixels cannot be told from their cell."""
    if partition.cells is not partition.cells.raster:
        return np.ones(len(partition.piece_cell), bool)
    return np.asarray(in_several_pixels & (partition.piece_area < 1 - 1e-9))


def _outlines(
    back: Way, pixel: Indices, columns: int, tolerance: float, progress: Progress
) -> Polygons:
    """Some pixels as polygons in map coordinates. One that the map tears is left empty."""
    position = np.column_stack(np.divmod(pixel, columns)[::-1])
    facets = facets_of_cells(back, position, tolerance, progress)
    owner = np.searchsorted(pixel, facets.cell @ (1, columns))
    image = facets.image
    area = cross(image[:, 2] - image[:, 0], image[:, 3] - image[:, 1])
    # Sides are powers of two, so the facets of a whole pixel add up to exactly 1.
    whole = sums(owner, facets.side**2 * (area != 0), len(pixel)) == 1

    # A pixel's outline is those edges of its facets that lie on its rim.
    first = facets.corner - facets.cell
    last = first + facets.side[:, None]
    on_rim = np.column_stack([first[:, 1] == 0, last[:, 0] == 1, last[:, 1] == 1, first[:, 0] == 0])
    facet, edge = np.nonzero(on_rim & whole[owner, None])
    order = np.argsort(owner[facet], kind="stable")
    facet, edge = facet[order], edge[order]
    start, end = image[facet, edge], image[facet, (edge + 1) % 4]
    mirrored = area[facet, None] < 0
    start, end = np.where(mirrored, end, start), np.where(mirrored, start, end)
    return Polygons(start=start, end=end, owner=owner[facet], count=len(pixel))


def _without_slivers(shares: sparse.csr_matrix, area: Floats, least: float) -> sparse.csr_matrix:
    """Take each piece out of the pixels that are hardly reached, if most of it is in others."""
    overlap = _scaled(shares, area).tocsc()
    solid = overlap.max(axis=0).toarray().ravel() > least
    kept = shares @ sparse.diags(solid.astype(float))
    mostly = _row_sums(kept) > 0.5
    return _whole(_scaled(kept, mostly) + _scaled(shares, ~mostly))


def _row_sums(matrix: sparse.csr_matrix) -> Floats:
    rows = matrix.shape[0]
    return sums(np.repeat(np.arange(rows), np.diff(matrix.indptr)), matrix.data, rows)


def _scaled(matrix: sparse.csr_matrix, factors: Floats | Flags) -> sparse.csr_matrix:
    """Multiply each row by its factor."""
    return (sparse.diags(factors.astype(float)) @ matrix).tocsr()


def _whole(shares: sparse.csr_matrix) -> sparse.csr_matrix:
    """Make each row add up to 1."""
    return _scaled(shares, ratio(np.ones(shares.shape[0]), _row_sums(shares)))


def _no_place() -> InputError:
    return InputError(
        message(
            "Part of the area has no place on the output's pixels. Check the output CRS and the "
            "reference raster."
        )
    )
