"""Exact overlap of other polygons with the pieces of a job."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import ratio, sums
from ..progress import Progress
from .dividing import face_codes
from .partition import Partition
from .polygons import Polygons
from .tessellation import shared_evenly


def target_shares(zones: Partition, targets: Polygons, progress: Progress) -> sparse.csr_matrix:
    """Targets x pieces: the share of each piece that lies in each target.

    Zone boundaries count within a cell too, so a target that is a zone gets that zone's total.
    """
    cells, pieces = zones.cells, len(zones.piece_cell)
    found = cells.cut([targets] if zones.polygons is None else [targets, zones.polygons], progress)
    faces = found.members[0].shape[0]
    whole = found.area / sums(found.cell, found.area, cells.size)[found.cell]
    by_cell = sparse.csr_matrix((whole, (found.cell, found.face)), (cells.size, faces))
    if zones.polygons is None:
        return (by_cell[zones.piece_cell] @ found.members[0]).T.tocsr()

    if zones.members is None:
        entry, atom, share = shared_evenly(found.members[1], found.face)
    else:
        codes, wanted = (
            face_codes(zones.members.T.tocsr()),
            face_codes(found.members[1])[found.face],
        )
        order = np.argsort(codes)
        atom = order[np.minimum(np.searchsorted(codes[order], wanted), len(order) - 1)]
        entry = np.flatnonzero(codes[atom] == wanted)
        atom, share = atom[entry], np.ones(len(entry))
    keys = zones.piece_cell.astype(np.int64) * zones.atom_count + zones.piece_atom
    wanted = found.cell[entry].astype(np.int64) * zones.atom_count + atom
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
        sparse.csr_matrix(
            (np.ones(len(speck)), (speck, zones.piece_cell[speck])), (pieces, cells.size)
        )
        @ by_cell
    )
    return (by_piece @ found.members[0]).T.tocsr()
