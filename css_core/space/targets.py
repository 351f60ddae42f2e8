"""Exact overlap of other polygons with the pieces of a job."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio, sums
from ..progress import Progress
from .dividing import face_codes
from .partition import Partition
from .polygons import Polygons
from .tessellation import Fragments, shared_evenly


def target_shares(partition: Partition, targets: Polygons, progress: Progress) -> sparse.csr_matrix:
    """Targets x pieces: the share of each piece that lies in each target.

    Zone boundaries count within a cell too, so a target that is a zone gets that zone's total.
    """
    cells = partition.cells
    layers = [targets] if partition.polygons is None else [targets, partition.polygons]
    found = cells.cut(layers, progress)
    in_target = found.members[0]
    share = found.area / sums(found.cell, found.area, cells.size)[found.cell]
    by_cell = sparse.csr_matrix((share, (found.cell, found.face)), (cells.size, in_target.shape[0]))
    if partition.polygons is None:
        by_piece = by_cell[partition.piece_cell]
    else:
        by_piece = _within_zones(partition, found, by_cell)
    return (by_piece @ in_target).T.tocsr()


def on_pieces(partition: Partition, found: Fragments, faces: int) -> sparse.csr_matrix:
    """Pieces x faces: the fragments in each. If the zones are polygons, they were the last layer.

    Stations that share a cell share all that lies in it.
    """
    cells, pieces = partition.cells, len(partition.piece_cell)
    if partition.polygons is None:
        by_cell = sparse.csr_matrix((found.area, (found.cell, found.face)), (cells.size, faces))
        return (sparse.diags(partition.share_of_cell) @ by_cell[partition.piece_cell]).tocsr()
    piece, fragment, area = _pieces_of_fragments(partition, found)
    return sparse.csr_matrix((area, (piece, found.face[fragment])), (pieces, faces))


def in_pieces(partition: Partition, found: Fragments) -> Floats:
    """As ``on_pieces``, for all faces together."""
    if partition.polygons is None:
        by_cell = sums(found.cell, found.area, partition.cells.size)
        return partition.share_of_cell * partition.on_pieces(by_cell)
    piece, _, area = _pieces_of_fragments(partition, found)
    return sums(piece, area, len(partition.piece_cell))


def _pieces_of_fragments(partition: Partition, found: Fragments) -> tuple[Indices, Indices, Floats]:
    """Deal the fragments to the pieces that hold them: piece, fragment and area."""
    fragment, atom, share = _atoms_of_fragments(partition, found)
    piece = _piece_at(partition, found.cell[fragment], atom)
    return np.maximum(piece, 0), fragment, found.area[fragment] * share * (piece >= 0)


def _piece_at(partition: Partition, cell: Indices, atom: Indices) -> Indices:
    """The piece that each atom has in each cell, or -1. Only shared cells need a search."""
    piece_cell, piece_atom = partition.piece_cell, partition.piece_atom
    if partition.part_of is not None:
        piece_atom = partition.part_of[piece_atom]
    one = np.full(partition.cells.size, -1, np.int32)
    one[piece_cell] = np.arange(len(piece_cell), dtype=np.int32)
    piece = one[cell]
    missed = np.flatnonzero(piece_atom[piece] != atom)
    piece[missed] = -1
    others = np.flatnonzero(one[piece_cell] != np.arange(len(piece_cell)))
    if len(others):
        atoms = int(max(piece_atom.max(), atom.max(initial=0))) + 1
        keys = piece_cell[others].astype(np.int64) * atoms + piece_atom[others]
        wanted = cell[missed].astype(np.int64) * atoms + atom[missed]
        found = _look_up(keys, wanted)
        piece[missed] = np.where(keys[found] == wanted, others[found], -1)
    return piece


def _within_zones(
    partition: Partition, found: Fragments, by_cell: sparse.csr_matrix
) -> sparse.csr_matrix:
    """Pieces x faces: the share of each piece in each face. ``by_cell`` is the same for cells."""
    pieces = len(partition.piece_cell)
    cells, faces = by_cell.shape
    piece, fragment, area = _pieces_of_fragments(partition, found)
    seen = sums(piece, area, pieces)
    of_piece = ratio(area, seen[piece])
    by_piece = sparse.csr_matrix((of_piece, (piece, found.face[fragment])), (pieces, faces))

    # A speck that the overlay cannot see goes with its cell.
    speck = np.flatnonzero(seen == 0)
    entries = np.ones(len(speck)), (speck, partition.piece_cell[speck])
    return by_piece + sparse.csr_matrix(entries, (pieces, cells)) @ by_cell


def _atoms_of_fragments(partition: Partition, found: Fragments) -> tuple[Indices, Indices, Floats]:
    """Deal the fragments to the atoms that hold them: fragment, atom and share."""
    in_zone = found.members[-1]
    if partition.members is None:
        return shared_evenly(in_zone, found.face)
    codes = face_codes(partition.members.T.tocsr())
    wanted = face_codes(in_zone)[found.face]
    atom = _look_up(codes, wanted)
    fragment = np.flatnonzero(codes[atom] == wanted)
    return fragment, atom[fragment], np.ones(len(fragment))


def _look_up(keys: Indices, wanted: Indices) -> Indices:
    """The position in ``keys`` of each wanted key. One that is not there gets that of another."""
    order = np.argsort(keys)
    rank = np.searchsorted(keys[order], wanted)
    return order[np.minimum(rank, len(keys) - 1)]
