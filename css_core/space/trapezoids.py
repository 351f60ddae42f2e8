"""Divide upright slabs into the trapezoids between the edges that cross them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Indices
from .edges import DUST

_MAX_SPLITS = 40


@dataclass(frozen=True)
class Steps:
    """Moves over an edge, from one face to the next. A face's code adds up its polygons' keys."""

    before: Indices
    """The code of the face that is left."""
    change: Indices
    """+1 where the step enters the polygon ``owner``, else -1."""
    owner: Indices

    @classmethod
    def joined(cls, parts: Sequence[Steps]) -> Steps:
        """Put several sets into one."""
        return cls(
            before=np.concatenate([part.before for part in parts]),
            change=np.concatenate([part.change for part in parts]),
            owner=np.concatenate([part.owner for part in parts]),
        )

    def distinct(self, keys: Indices) -> Steps:
        """Keep one of each set of equal steps."""
        # The factor tells a step from others that lead to the same face.
        names = 3 * self.before + self.change * keys[self.owner]
        _, kept = np.unique(names, return_index=True)
        return Steps(before=self.before[kept], change=self.change[kept], owner=self.owner[kept])


@dataclass(frozen=True)
class Crossings:
    """Parts of edges, each of which runs from one side of a slab to the other."""

    slab: Indices
    west: Floats
    """How far down its row each meets the slab's western side, as ``east`` is for the other."""
    east: Floats
    down: Indices
    """+1 where passing it southwards enters the polygon ``owner``, else -1."""
    owner: Indices

    @classmethod
    def joined(cls, parts: Sequence[Crossings]) -> Crossings:
        """Put several sets into one."""
        return cls(
            slab=np.concatenate([part.slab for part in parts]),
            west=np.concatenate([part.west for part in parts]),
            east=np.concatenate([part.east for part in parts]),
            down=np.concatenate([part.down for part in parts]),
            owner=np.concatenate([part.owner for part in parts]),
        )

    def take(self, chosen: Indices | Flags) -> Crossings:
        """Keep some crossings."""
        return Crossings(
            slab=self.slab[chosen],
            west=self.west[chosen],
            east=self.east[chosen],
            down=self.down[chosen],
            owner=self.owner[chosen],
        )


@dataclass(frozen=True)
class Trapezoids:
    """The parts of the slabs that edges cross, and the steps between them."""

    slab: Indices
    code: Indices
    """That of each trapezoid's face."""
    area: Floats
    """In cells."""
    steps: Steps
    sides: Floats | None
    """If they were asked for: see ``Outlines``. West and east count from the slab's west."""


@dataclass(frozen=True)
class Outlines:
    """Upright trapezoids that fill some cells. Each lies in one face."""

    cell: Indices
    face: Indices
    sides: Floats
    """6 x trapezoids, in the cell: west and east; the top at both; and the bottom at both."""


def trapezoids(
    crossings: Crossings, keys: Indices, *, north_code: Indices, width: Floats, outlined: bool
) -> Trapezoids:
    """Stack the crossings of each slab. ``north_code`` and ``width`` have one entry per slab."""
    crossings, home, west, width = _untangled(crossings, width)
    slab = crossings.slab
    opens = np.diff(slab, prepend=-1) != 0
    first = np.flatnonzero(opens)

    # One running sum serves all slabs, once each is shifted to start from its own code.
    change = crossings.down * keys[crossings.owner]
    before = np.cumsum(change) - change
    before += north_code[home[slab]] - before[first][np.cumsum(opens) - 1]

    # A trapezoid lies above the first crossing of each slab, and another below every crossing.
    height = (crossings.west + crossings.east) / 2
    below = np.where(np.roll(opens, -1), 1.0, np.roll(height, -1))
    slabs = np.concatenate([slab[first], slab])
    sides = None
    if outlined:
        ends = np.array([crossings.west, crossings.east])
        top = np.hstack([np.zeros((2, len(first))), ends])
        bottom = np.hstack(
            [ends[:, first], np.where(np.roll(opens, -1), 1.0, np.roll(ends, -1, 1))]
        )
        sides = np.vstack([west[slabs], west[slabs] + width[slabs], top, bottom])
    return Trapezoids(
        slab=home[slabs],
        code=np.concatenate([before[first], before + change]),
        area=np.concatenate([height[first], below - height]) * width[slabs],
        steps=Steps(before=before, change=crossings.down, owner=crossings.owner),
        sides=sides,
    )


def _untangled(crossings: Crossings, width: Floats) -> tuple[Crossings, Indices, Floats, Floats]:
    """Split the slabs in which two crossings meet, and sort those of each slab from the north.

    The parts are numbered on from the given slabs. Returns the crossings, and for each slab, old
    or new, the given slab that holds it, where in that it starts, and its width.
    """
    home: Indices = np.arange(len(width))
    west: Floats = np.zeros(len(width))
    done = []
    for split in range(_MAX_SPLITS + 1):
        # Complex numbers sort by their real part first, and in one pass where lexsort takes two.
        place = crossings.slab + 1j * (crossings.west + crossings.east)
        crossings = crossings.take(np.argsort(place, kind="stable"))
        meeting = _meetings(crossings, len(home))
        again = (meeting[crossings.slab] > 0) & (split < _MAX_SPLITS)
        if not again.any():
            done.append(crossings)
            break
        done.append(crossings.take(~again))
        crossings, old = _split(crossings.take(again), meeting)
        home = np.concatenate([home, home[old], home[old]])
        west = np.concatenate([west, west[old], west[old] + width[old] * meeting[old]])
        width = np.concatenate([width, width[old] * meeting[old], width[old] * (1 - meeting[old])])
    return Crossings.joined(done), home, west, width


def _meetings(crossings: Crossings, slabs: int) -> Floats:
    """How far across each slab two of its sorted crossings meet, or 0 if none do."""
    gap_west, gap_east = np.diff(crossings.west), np.diff(crossings.east)
    tangled = (np.diff(crossings.slab) == 0) & (np.minimum(gap_west, gap_east) < -DUST)
    meeting = np.zeros(slabs)
    meeting[crossings.slab[1:][tangled]] = gap_west[tangled] / (gap_west - gap_east)[tangled]
    return meeting


def _split(crossings: Crossings, meeting: Floats) -> tuple[Crossings, Indices]:
    """Cut slabs at ``meeting``: the crossings of the new slabs, and the slabs that were cut."""
    west, east = crossings.west, crossings.east
    middle = west + (east - west) * meeting[crossings.slab]
    old, rank = np.unique(crossings.slab, return_inverse=True)
    halves = Crossings(
        slab=np.concatenate([rank, rank + len(old)]) + len(meeting),
        west=np.concatenate([west, middle]),
        east=np.concatenate([middle, east]),
        down=np.tile(crossings.down, 2),
        owner=np.tile(crossings.owner, 2),
    )
    return halves, old
