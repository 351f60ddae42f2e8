"""Exact overlap of other polygons with the pieces of a job."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import ratio, sums
from ..progress import Progress
from .cells import _shared_evenly
from .polygons import Polygons
from .zones import Zones, face_codes


def target_shares(zones: Zones, targets: Polygons, progress: Progress) -> sparse.csr_matrix:
    """Targets x pieces: the share of each piece that lies in each target.

    Zone boundaries count within a cell too, so a target that is a zone gets that zone's total.
    """
    cells, pieces = zones.cells, len(zones._cell)
    found = cells._cut(
        [targets] if zones._polygons is None else [targets, zones._polygons], progress
    )
    faces = found.members[0].shape[0]
    whole = found.area / sums(found.cell, found.area, cells.size)[found.cell]
    by_cell = sparse.csr_matrix((whole, (found.cell, found.face)), (cells.size, faces))
    if zones._polygons is None:
        return (by_cell[zones._cell] @ found.members[0]).T.tocsr()

    if zones._members is None:
        entry, atom, share = _shared_evenly(found.members[1], found.face)
    else:
        codes, wanted = (
            face_codes(zones._members.T.tocsr()),
            face_codes(found.members[1])[found.face],
        )
        order = np.argsort(codes)
        atom = order[np.minimum(np.searchsorted(codes[order], wanted), len(order) - 1)]
        entry = np.flatnonzero(codes[atom] == wanted)
        atom, share = atom[entry], np.ones(len(entry))
    keys = zones._cell.astype(np.int64) * zones._atoms + zones._atom
    wanted = found.cell[entry].astype(np.int64) * zones._atoms + atom
    order = np.argsort(keys)
    piece = order[np.minimum(np.searchsorted(keys[order], wanted), pieces - 1)]
    area = found.area[entry] * share * (keys[piece] == wanted)
    seen = sums(piece, area, pieces)
    by_piece = sparse.csr_matrix(
        (ratio(area, seen[piece]), (piece, found.face[entry])), (pieces, faces)
    )
    # A speck that the overlay cannot see goes with its cell.
    speck = np.flatnonzero(seen == 0)
    by_piece += (
        sparse.csr_matrix((np.ones(len(speck)), (speck, zones._cell[speck])), (pieces, cells.size))
        @ by_cell
    )
    return (by_piece @ found.members[0]).T.tocsr()
