"""Which zones overlap, and whether they do so by accident or by design."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, choice, sums
from ..defaults import OVERLAPS
from ..messages import Message, items, message
from ..progress import Progress
from .overlay import Edges, overlay
from .polygons import Polygons, Shapes
from .tessellation import frame

_HAIRLINE_SHARE = 0.02
"""Zones are neighbours, not overlapping, while they share less than this of the smaller one…"""
_HAIRLINE_WIDTH = 0.01
"""…and their overlap is on average thinner than this, in cells or in sides of the smaller one."""
_NESTED, _COVERED = 0.5 - 1e-6, 0.9
"""It is no accident if this share of a zone lies in one other zone, or that share in any others."""
_SURVEY_SIDE = 256


@dataclass(frozen=True)
class ZonePolygons(Polygons):
    """Polygons that have totals, with the way to read those totals where they overlap."""

    overlaps: str = "detect"
    are_apart: bool = False
    """Whether it is known that none overlap."""

    @classmethod
    def read_as(cls, shapes: Shapes, overlaps: str) -> ZonePolygons:
        """``overlaps`` is one of ``OVERLAPS``."""
        choice(overlaps, "overlaps", OVERLAPS)
        own = Polygons.of(shapes)
        return cls(
            start=own.start, end=own.end, owner=own.owner, count=own.count, overlaps=overlaps
        )

    def take(self, chosen: Indices) -> ZonePolygons:
        return self.read_as(super().take(chosen), self.overlaps)


@dataclass(frozen=True)
class Overlap:
    """The zones that share more than digitising noise, and how their totals are read."""

    zones: Indices
    """Their positions, ascending."""
    reading: str
    """``"inside"`` or ``"separate"``."""

    def warning(self, given: Floats, held: Floats | None) -> Message:
        """State the reading. ``given`` is zones x fields, and ``held`` is the sum of each field's
        map, or None for rates and means.
        """
        named = {"count": len(self.zones), "zones": items("zone", self.zones)}
        if held is None and self.reading == "inside":
            return message(
                "{count} zones overlap: {zones}. Each value was read as the mean of all that lies "
                "inside its zone. To read them otherwise, set how overlapping zones are read.",
                **named,
            )
        if held is None:
            return message(
                "{count} zones overlap: {zones}. Their values were read as separate, and are "
                "averaged where they overlap. To read them otherwise, set how overlapping zones "
                "are read.",
                **named,
            )
        added = np.nansum(given, axis=0)
        # Name the first field whose map differs from its totals, or else the first of all.
        field = int(np.argmax(np.abs(added - held) > 1e-9 * added))
        both = {"field": items("field", [field]), "added": added[field], "held": held[field]}
        if self.reading == "inside":
            return message(
                "{count} zones overlap: {zones}. Each total was read as counting all that lies "
                "inside its zone. The totals of {field} add up to {added:.10g}, and the map holds "
                "{held:.10g}. To read them otherwise, set how overlapping zones are read.",
                **named,
                **both,
            )
        return message(
            "{count} zones overlap: {zones}. Their totals were read as separate amounts, which "
            "add. The totals of {field} add up to {added:.10g}, and the map holds {held:.10g}. To "
            "read them otherwise, set how overlapping zones are read.",
            **named,
            **both,
        )


def overlap_of(
    shapes: Polygons, members: sparse.csr_matrix, face: Indices, area: Floats, progress: Progress
) -> Overlap | None:
    """The overlap among fragments of cells, each with a face and an area, if there is any.

    ``members`` is faces x zones. The overlap's cause is judged on the whole polygons, so that
    neither the cells nor the area change it.
    """
    zones = _overlapping(members, face, area)
    if not len(zones):
        return None
    reading = _asked(shapes)
    if reading == "detect":
        reading = _detected(*_survey(shapes, 0.0, progress))
    return Overlap(zones, reading)


def settled(
    shapes: Polygons, cell_size: float, progress: Progress
) -> tuple[ZonePolygons, Overlap | None]:
    """Fix one reading for all the tiles of a map, without building its cells."""
    separate = ZonePolygons.read_as(shapes, "separate")
    if not len(shapes.start) or (isinstance(shapes, ZonePolygons) and shapes.are_apart):
        return separate, None
    fragments = _survey(shapes, cell_size, progress)
    zones = _overlapping(*fragments)
    if not len(zones):
        return separate, None
    reading = _asked(shapes)
    if reading == "detect":
        reading = _detected(*fragments)
    return replace(separate, overlaps=reading), Overlap(zones, reading)


def _asked(shapes: Polygons) -> str:
    return shapes.overlaps if isinstance(shapes, ZonePolygons) else "detect"


def _survey(
    shapes: Polygons, finest: float, progress: Progress
) -> tuple[sparse.csr_matrix, Indices, Floats]:
    """Overlay the polygons exactly, on a coarse lattice: members, and each fragment's face and
    area.
    """
    west, south, east, north = shapes.extent
    side = max(_SURVEY_SIDE, 2 * np.sqrt(shapes.count))
    size = max(max(east - west, north - south) / side, finest)
    origin, shape = frame(shapes.extent, size, (west, north))
    found = overlay(Edges.of(shapes, origin, size), shapes.count, shape, progress)
    return found.members, found.face, found.share


def _shared(members: sparse.csr_matrix, weight: Floats) -> sparse.csr_matrix:
    """Zones x zones: the weight of the faces that both hold."""
    return (members.T @ sparse.diags(weight) @ members).tocsr()


def _overlapping(members: sparse.csr_matrix, face: Indices, area: Floats) -> Indices:
    """The zones that share more than digitising noise with another."""
    if members.getnnz(axis=1)[face].max(initial=0) < 2:
        return np.empty(0, int)
    faces = members.shape[0]
    shared = _shared(members, sums(face, area, faces))
    touched = _shared(members, np.bincount(face, minlength=faces).astype(float))
    pairs = sparse.triu(shared, 1).tocoo()
    own = shared.diagonal()
    smaller = np.minimum(own[pairs.row], own[pairs.col])
    # The area that two zones share, over the cells that it touches, is its mean width.
    width = pairs.data / np.asarray(touched[pairs.row, pairs.col]).ravel()
    wide = (width > _HAIRLINE_WIDTH * np.sqrt(smaller)) & (pairs.data > 1e-3 * smaller)
    real = wide | (pairs.data > _HAIRLINE_SHARE * smaller)
    return np.union1d(pairs.row[real], pairs.col[real])


def _detected(members: sparse.csr_matrix, face: Indices, area: Floats) -> str:
    """Nested zones, copies and second sets of boundaries leave some zone little land of its own."""
    face_area = sums(face, area, members.shape[0])
    shared = _shared(members, face_area)
    own = shared.diagonal()
    pairs = sparse.triu(shared, 1).tocoo()
    nested = pairs.data > _NESTED * np.minimum(own[pairs.row], own[pairs.col])
    contested = face_area * (members.getnnz(axis=1) > 1)
    covered = members.T @ contested > _COVERED * own
    return "inside" if nested.any() or covered.any() else "separate"
