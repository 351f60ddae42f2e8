"""The overlay of one band of rows, by slabs and trapezoids. ``overlay.py`` gives the method."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Indices, number_pairs, spread
from .edges import DUST, Edges
from .trapezoids import Crossings, Outlines, Steps, Trapezoids, trapezoids

_BITS = 36
"""East-west positions are whole multiples of 2**-36 cells, which makes the topology exact.

The rows of a band are laid end to end with one spare cell after each, so that a single integer
holds both row and position.
"""
_ONE = 1 << _BITS


@dataclass(frozen=True)
class Band:
    """The fragments of some rows, and the steps that link their faces."""

    cell: Indices
    """Position in the flattened lattice."""
    face: Indices
    """Position in ``codes``."""
    share: Floats
    codes: Indices
    """For each face that the band meets, the sum of its polygons' keys."""
    steps: Steps
    outlines: Outlines | None


@dataclass(frozen=True)
class _Segments:
    """The part of each edge in each row, from its northern end *a* to its southern end *b*."""

    edge: Indices
    row: Indices
    """Counted within the band."""
    xa: Floats
    xb: Floats
    ya: Floats
    """Counted within the row, as is ``yb``."""
    yb: Floats
    at_a: Indices
    """``row`` and ``xa`` as one integer position, as ``at_b`` is for ``xb``."""
    at_b: Indices


def overlay_band(
    edges: Edges, keys: Indices, band: slice, columns: int, outlined: Flags | None
) -> Band:
    """Overlay the rows ``band`` of a lattice. ``keys`` has one key for each polygon.

    ``outlined`` is rows x columns: the cells whose outlines are wanted.
    """
    pitch = (columns + 1) * _ONE
    segments = _cut_by_rows(edges, band, columns)
    breaks = _slab_breaks(segments, band.stop - band.start, columns)
    north_code, north_steps = _north_side(edges, segments, keys, breaks, first_row=band.start)
    crossings = _crossings(edges, segments, breaks, pitch)
    width = np.diff(breaks, append=breaks[-1]) / _ONE
    stacked = trapezoids(
        crossings, keys, north_code=north_code, width=width, outlined=outlined is not None
    )

    is_clear = breaks % pitch < columns * _ONE
    is_clear[crossings.slab] = False
    clear = np.flatnonzero(is_clear)
    codes, face = np.unique(np.concatenate([north_code[clear], stacked.code]), return_inverse=True)
    spot, fragment_face, share = _fragments(breaks, clear, stacked, face)
    outlines = None
    if outlined is not None:
        wanted = np.pad(outlined[band], ((0, 0), (0, 1))).ravel()
        outlines = _outlines(breaks, clear, stacked, face, wanted)
        outlines = replace(outlines, cell=_on_lattice(outlines.cell, band, columns))
    return Band(
        cell=_on_lattice(spot, band, columns),
        face=fragment_face,
        share=share,
        codes=codes,
        steps=Steps.joined([north_steps, stacked.steps]).distinct(keys),
        outlines=outlines,
    )


def _on_lattice(spot: Indices, band: slice, columns: int) -> Indices:
    """From positions among the band's cells, which count the spare ones."""
    return np.asarray(spot - spot // (columns + 1) + band.start * columns)


def _cut_by_rows(edges: Edges, band: slice, columns: int) -> _Segments:
    near = np.flatnonzero((edges.y1 > band.start) & (edges.y0 < band.stop))
    first = np.maximum(np.floor(edges.y0[near]), band.start).astype(np.int64)
    stop = np.minimum(np.ceil(edges.y1[near]), band.stop).astype(np.int64)
    which, rank = spread(stop - first)
    edge, row = near[which], first[which] + rank
    ya = np.maximum(edges.y0[edge], row)
    yb = np.minimum(edges.y1[edge], row + 1)
    xa = np.where(ya > edges.y0[edge], edges.x_at(edge, ya), edges.x0[edge])
    xb = edges.x_at(edge, yb)
    in_band = row - band.start

    def position(x: Floats) -> Indices:
        along = np.rint(np.clip(x, 0, columns) * _ONE).astype(np.int64)
        return in_band * ((columns + 1) * _ONE) + along

    return _Segments(
        edge=edge,
        row=in_band,
        xa=xa,
        xb=xb,
        ya=ya - row,
        yb=yb - row,
        at_a=position(xa),
        at_b=position(xb),
    )


def _slab_breaks(segments: _Segments, rows: int, columns: int) -> Indices:
    """Slabs end at every vertex, at each cell side that an edge passes, and with the row."""
    low = np.minimum(segments.at_a, segments.at_b)
    high = np.maximum(segments.at_a, segments.at_b)
    first_cell, last_cell = low >> _BITS, (high - 1) >> _BITS
    segment, rank = spread(np.maximum(last_cell - first_cell, 0))
    sides = (first_cell[segment] + 1 + rank) << _BITS
    row_starts = np.arange(rows) * ((columns + 1) * _ONE)
    row_ends = row_starts + columns * _ONE
    return np.unique(np.concatenate([low, high, sides, row_starts, row_ends]))


def _north_side(
    edges: Edges, segments: _Segments, keys: Indices, breaks: Indices, first_row: int
) -> tuple[Indices, Steps]:
    """Walk east along the north side of each row: the code atop each slab, and the steps taken."""
    from_north = edges.y0[segments.edge] <= segments.row + first_row
    met = np.flatnonzero(from_north & (segments.yb > segments.ya))
    met = met[np.argsort(segments.at_a[met], kind="stable")]
    edge = segments.edge[met]
    change, owner = edges.entering[edge], edges.owner[edge]
    code = np.concatenate([[0], np.cumsum(change * keys[owner])])
    passed = np.searchsorted(segments.at_a[met], breaks, side="right")
    return code[passed], Steps(before=code[:-1], change=change, owner=owner)


def _crossings(edges: Edges, segments: _Segments, breaks: Indices, pitch: int) -> Crossings:
    """Cut the segments at the sides of the slabs."""
    first = np.searchsorted(breaks, np.minimum(segments.at_a, segments.at_b))
    stop = np.searchsorted(breaks, np.maximum(segments.at_a, segments.at_b))
    segment, rank = spread(stop - first)
    slab = first[segment] + rank
    slope = (segments.yb - segments.ya)[segment] / (segments.xb - segments.xa)[segment]

    def height_at(side: Indices) -> Floats:
        x = (breaks[side] % pitch) / _ONE
        return np.clip(segments.ya[segment] + slope * (x - segments.xa[segment]), 0, 1)

    entering = edges.entering[segments.edge]
    down = np.where(segments.at_b > segments.at_a, -entering, entering)
    return Crossings(
        slab=slab,
        west=height_at(slab),
        east=height_at(slab + 1),
        down=down[segment],
        owner=edges.owner[segments.edge][segment],
    )


def _fragments(
    breaks: Indices, clear: Indices, stacked: Trapezoids, face: Indices
) -> tuple[Indices, Indices, Floats]:
    """Add up slabs and trapezoids by cell and face: position among the band's cells, face, share.

    ``face`` lists the faces of the ``clear`` slabs, which no edge crosses, and then those of the
    trapezoids.
    """
    clear_face, stacked_face = face[: len(clear)], face[len(clear) :]

    # A clear slab may run over many whole cells, with a part of a cell at each end.
    begin, stop = breaks[clear], breaks[clear + 1]
    inner_begin, inner_stop = (begin + _ONE - 1) >> _BITS, stop >> _BITS
    run, rank = spread(np.maximum(inner_stop - inner_begin, 0))
    head = np.minimum(inner_begin << _BITS, stop)
    tail = np.maximum(inner_stop << _BITS, head)

    spot = np.concatenate([begin >> _BITS, inner_stop, breaks[stacked.slab] >> _BITS])
    part_face = np.concatenate([clear_face, clear_face, stacked_face])
    area = np.concatenate([(head - begin) / _ONE, (stop - tail) / _ONE, stacked.area])
    kept = area > 0
    pair, spot, part_face = number_pairs(spot[kept], part_face[kept])
    share = np.bincount(pair, area[kept], len(spot))
    kept = share > DUST
    return (
        np.concatenate([inner_begin[run] + rank, spot[kept]]),
        np.concatenate([clear_face[run], part_face[kept]]).astype(np.int32),
        np.concatenate([np.ones(len(run)), share[kept]]),
    )


def _outlines(
    breaks: Indices, clear: Indices, stacked: Trapezoids, face: Indices, wanted: Flags
) -> Outlines:
    """What ``_fragments`` adds up in the ``wanted`` cells, in order from west to east."""
    begin, stop = breaks[clear], breaks[clear + 1]
    run, rank = spread(((stop - 1) >> _BITS) - (begin >> _BITS) + 1)
    spot = (begin[run] >> _BITS) + rank
    run, spot = run[wanted[spot]], spot[wanted[spot]]
    rectangles = np.zeros((6, len(run)))
    rectangles[:2] = np.clip([begin[run], stop[run]] - (spot << _BITS), 0, _ONE) / _ONE
    rectangles[4:] = 1.0

    corner = breaks[stacked.slab]
    kept = np.flatnonzero(wanted[corner >> _BITS] & (stacked.area > 0))
    sides = np.asarray(stacked.sides)[:, kept]
    sides[:2] += corner[kept] % _ONE / _ONE
    spot, sides = np.append(spot, corner[kept] >> _BITS), np.hstack([rectangles, sides])
    order = np.lexsort((sides[0], spot))
    face = np.append(face[run], face[len(clear) + kept])
    return Outlines(cell=spot[order], face=face[order], sides=sides[:, order])
