"""Land whose total is unknown: filled where it borders known land, and otherwise left blank."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Flags, Floats, Indices, number_pairs, sums
from ..messages import Message, items, message
from ..space.barriers import Links
from ..space.partition import Partition
from .prepared import PreparedJob


def clear_isolated(job: PreparedJob, amounts: Floats, far: bool = False) -> list[Message]:
    """Blank, in pieces x fields, each part of an unknown zone that borders no known one.

    With ``far``, a part is kept if any known zone lies on its island.
    """
    for known, fields in job.by_gaps():
        unknown = _unknown_pieces(job.partition, known)
        if unknown is not None:
            isolated = _isolated(job.partition, unknown, far)
            amounts[isolated[:, None], fields] = np.nan
    return isolated_warnings(job, amounts)


def isolated_warnings(job: PreparedJob, amounts: Floats) -> list[Message]:
    """Name the unknown zones that a smoother left blank in pieces x fields, wholly or in part."""
    partition = job.partition
    blank = np.zeros(partition.count, bool)
    for known, fields in job.by_gaps():
        if _unknown_pieces(partition, known) is not None:
            blank_pieces = np.isnan(amounts[:, fields[0]])
            blank |= ~known & (partition.by_zone(blank_pieces) > 0)
    named = np.flatnonzero(blank[partition.pool])
    if not len(named):
        return []
    return [
        message(
            "{count} zone(s) with no value have land that borders no zone with a value, so that "
            "land is NoData: {zones}.",
            count=len(named),
            zones=items("zone", named),
        )
    ]


def filled_amounts(job: PreparedJob, amounts: Floats) -> Floats:
    """For each field of pieces x fields, the amount that no known total covers; 0 for means."""
    filled = np.zeros(job.fields)
    if job.baseline is not None:
        return filled
    for known, fields in job.by_gaps():
        unknown = _unknown_pieces(job.partition, known)
        if unknown is not None:
            pieces = np.flatnonzero(unknown)
            filled[fields] = np.nansum(amounts[pieces[:, None], fields], axis=0)
    return filled


def filled_warnings(filled: Floats) -> list[Message]:
    """State what the map holds beyond the known totals, given one amount per field."""
    if not filled.any():
        return []
    return [
        message(
            "Zones with no value in {fields} were filled from their neighbours. That puts "
            "{amount:.6g} on the map, beyond the known totals.",
            fields=items("field", np.flatnonzero(filled)),
            amount=float(filled.sum()),
        )
    ]


def _unknown_pieces(partition: Partition, known: Flags) -> Flags | None:
    """Which pieces lie in no known zone; None if there are none."""
    members = partition.members
    unknown_atom = ~known if members is None else members[known].getnnz(axis=0) == 0
    if not partition.atom_area[unknown_atom].any():
        return None
    return unknown_atom[partition.piece_atom]


def _isolated(partition: Partition, unknown: Flags, far: bool) -> Indices:
    """The positions of the unknown pieces that have nothing to be filled from."""
    cells = partition.cells
    links = cells.raster.links
    pieces = np.flatnonzero(unknown)
    cell = partition.piece_cell[pieces]

    def pixels_of(chosen: Indices) -> Flags:
        return cells.to_array(np.bincount(chosen, minlength=cells.size)) > 0

    reached = _widened(pixels_of(partition.piece_cell[~unknown]), links)
    near_known = cells.from_array(reached.astype(float)) > 0
    tract = _tracts(pixels_of(cell), links, cells.sites(cell)[0])
    # A whole tract is filled or left together, or else each atom's part of one.
    part = tract if far else number_pairs(tract, partition.piece_atom[pieces])[0]
    contacts = sums(part, near_known[cell], part.max() + 1)
    return pieces[contacts[part] == 0]


def _widened(pixels: Flags, links: Links) -> Flags:
    """The pixels, and those that are joined to them by land."""
    east, south = links
    wider = pixels.copy()
    wider[:, 1:] |= pixels[:, :-1] & east
    wider[:, :-1] |= pixels[:, 1:] & east
    wider[1:] |= pixels[:-1] & south
    wider[:-1] |= pixels[1:] & south
    return wider


def _tracts(pixels: Flags, links: Links, sites: Indices) -> Indices:
    """Number the groups of pixels that are joined by land, and give that of each flat site."""
    columns = pixels.shape[1]
    # The padding makes positions among the links equal to positions among the pixels.
    east = np.flatnonzero(np.pad(links[0] & pixels[:, :-1] & pixels[:, 1:], ((0, 0), (0, 1))))
    south = np.flatnonzero(links[1] & pixels[:-1] & pixels[1:])
    nodes = np.union1d(np.flatnonzero(pixels), sites)
    ends = np.searchsorted(nodes, [np.append(east, south), np.append(east + 1, south + columns)])
    graph = sparse.coo_matrix((np.ones(ends.shape[1]), tuple(ends)), (len(nodes), len(nodes)))
    _, tract = connected_components(graph, directed=False)
    return tract[np.searchsorted(nodes, sites)]
