"""Land whose total is unknown: filled where it borders known land, and otherwise left blank."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Array, number_pairs, sums
from ..messages import Message, items, message
from ..space.barriers import Links
from ..space.partition import Partition
from .prepared import PreparedJob


def clear_isolated(job: PreparedJob, amounts: Array, far: bool = False) -> list[Message]:
    """Blank, in pieces x fields, each part of an unknown zone that borders no known one.

    With ``far``, a part is kept if any known zone lies on its island.
    """
    for known, fields in job.by_gaps():
        unknown = _unknown_pieces(job.partition, known)
        if unknown is not None:
            amounts[np.ix_(_isolated(job.partition, unknown, far), fields)] = np.nan
    return isolated_warnings(job, amounts)


def isolated_warnings(job: PreparedJob, amounts: Array) -> list[Message]:
    """Name the unknown zones that a smoother left blank, wholly or in part."""
    zones = job.partition
    blank = np.zeros(zones.count, bool)
    for known, fields in job.by_gaps():
        if _unknown_pieces(zones, known) is not None:
            blank |= ~known & (zones.by_zone(np.isnan(amounts[:, fields[0]])) > 0)
    named = np.flatnonzero(blank[zones.pool])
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


def filled_amounts(job: PreparedJob, amounts: Array) -> Array:
    """For each field, the amount on land that no known total covers; 0 for rates and means."""
    filled = np.zeros(job.fields)
    for known, fields in job.by_gaps() if job.baseline is None else ():
        unknown = _unknown_pieces(job.partition, known)
        if unknown is not None:
            filled[fields] = np.nansum(amounts[np.ix_(unknown, fields)], axis=0)
    return filled


def filled_warnings(filled: Array) -> list[Message]:
    """State what the map holds beyond the known totals."""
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


def _unknown_pieces(zones: Partition, known: Array) -> Array | None:
    """Which pieces lie in no known zone; None if there are none."""
    unknown = ~known if zones.members is None else zones.members[known].getnnz(axis=0) == 0
    return unknown[zones.piece_atom] if zones.atom_area[unknown].any() else None


def _isolated(zones: Partition, unknown: Array, far: bool) -> Array:
    """The positions of the unknown pieces that have nothing to be filled from."""
    cells, pieces = zones.cells, np.flatnonzero(unknown)
    links, cell = cells.raster.links, zones.piece_cell[pieces]

    def pixels_of(chosen: Array) -> Array:
        return cells.to_array(np.bincount(chosen, minlength=cells.size)) > 0

    near_known = cells.from_array(_widened(pixels_of(zones.piece_cell[~unknown]), links) * 1.0) > 0
    tract = _tracts(pixels_of(cell), links, cells.sites(cell)[0])
    part = tract if far else number_pairs(tract, zones.piece_atom[pieces])[0]
    return pieces[sums(part, near_known[cell], part.max() + 1)[part] == 0]


def _widened(pixels: Array, links: Links) -> Array:
    """The pixels, and those that are joined to them by land."""
    east, south = links
    wider = pixels.copy()
    wider[:, 1:] |= pixels[:, :-1] & east
    wider[:, :-1] |= pixels[:, 1:] & east
    wider[1:] |= pixels[:-1] & south
    wider[:-1] |= pixels[1:] & south
    return wider


def _tracts(pixels: Array, links: Links, sites: Array) -> Array:
    """Number the groups of pixels that are joined by land, and give that of each flat site."""
    columns = pixels.shape[1]
    east = np.flatnonzero(np.pad(links[0] & pixels[:, :-1] & pixels[:, 1:], ((0, 0), (0, 1))))
    south = np.flatnonzero(links[1] & pixels[:-1] & pixels[1:])
    nodes = np.union1d(np.flatnonzero(pixels), sites)
    ends = np.searchsorted(nodes, [np.append(east, south), np.append(east + 1, south + columns)])
    graph = sparse.coo_matrix((np.ones(ends.shape[1]), tuple(ends)), (len(nodes), len(nodes)))
    return np.asarray(connected_components(graph, directed=False)[1][np.searchsorted(nodes, sites)])
