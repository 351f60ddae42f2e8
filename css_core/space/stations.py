"""Stations as points, each with a bearing and a range."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import (
    Flags,
    Floats,
    Indices,
    numbers,
    random_keys,
    shaped,
)
from ..errors import InputError
from ..messages import Message, message
from .masts import aligned, mast_width, on_masts, read_bearings

OMNI = -1.0
"""The bearing of an antenna that serves all directions."""


@dataclass(frozen=True)
class Stations:
    """The points of ``count`` stations. A station may have several points, or none."""

    xy: Floats
    """Points x 2."""
    zone: Indices
    """The station of each point."""
    count: int
    bearing: Floats
    """Of each point, in degrees clockwise from north, or ``OMNI``."""
    reach: Floats | None
    """The maximum range of each point, infinite if it has none. None if no range was given."""
    metre: float | None = None
    """A metre in map units, if that is known."""
    gathered: bool = False
    """Whether the points have been moved to their masts."""
    warnings: tuple[Message, ...] = ()

    @classmethod
    def of(
        cls,
        xy: ArrayLike,
        azimuth: ArrayLike | None = None,
        max_range: ArrayLike | None = None,
        station: ArrayLike | None = None,
    ) -> Stations:
        """Check the arguments of ``Zones.from_stations``."""
        xy = shaped(xy, "xy", None, (2,))
        rows = len(xy)
        zone = np.arange(rows) if station is None else shaped(station, "station", rows).astype(int)
        placed = ~(np.isnan(xy[:, 0]) | np.isnan(xy[:, 1]))
        if not placed.any() or np.isinf(xy).any() or zone.min() < 0:
            raise InputError(
                message("There must be at least one station, with finite coordinates.")
            )
        bearing = np.full(rows, np.nan) if azimuth is None else shaped(azimuth, "azimuth", rows)
        bearing, warnings = read_bearings(bearing, zone)
        reach = None if max_range is None else _read_reach(max_range, placed)
        return cls(
            xy=xy[placed] + 0.0,  # Turns -0.0 into 0.0, so that equal positions have equal bytes.
            zone=zone[placed],
            count=int(zone.max()) + 1,
            bearing=np.nan_to_num(bearing[placed], nan=OMNI),
            reach=reach,
            warnings=warnings,
        )

    def on_masts(self, map_area: float) -> Stations:
        """Give points a few metres apart one position, on a map whose frame has this area."""
        if self.gathered:
            return self
        directed = bool((self.bearing != OMNI).any())
        spacing = np.sqrt(map_area / len(self.xy))
        width = mast_width(self.metre, directed, spacing)
        xy = on_masts(self.xy, width)
        return replace(self, xy=xy, bearing=aligned(xy, self.bearing), gathered=True)

    def take(self, chosen: Indices) -> Stations:
        """Keep the stations at the ascending positions ``chosen``."""
        kept = np.isin(self.zone, chosen)
        reach = None if self.reach is None else self.reach[kept]
        return Stations(
            xy=self.xy[kept],
            zone=np.searchsorted(chosen, self.zone[kept]),
            count=len(chosen),
            bearing=self.bearing[kept],
            reach=reach,
            metre=self.metre,
            gathered=self.gathered,
        )

    def pools(self) -> Indices:
        """Give stations with the same positions and bearings the number of the first of them."""
        _, place = np.unique(np.column_stack([self.xy, self.bearing]), axis=0, return_inverse=True)
        own = np.unique(np.column_stack([self.zone, place.ravel()]), axis=0)
        keys = random_keys(len(self.xy))
        code = np.zeros(self.count, np.int64)
        np.add.at(code, own[:, 0], keys[own[:, 1]])
        _, first, same = np.unique(code, return_index=True, return_inverse=True)
        # Stations with no point all have the code 0, but share nothing.
        return np.where(code == 0, np.arange(self.count), first[same])


def _read_reach(max_range: ArrayLike, placed: Flags) -> Floats:
    """The range of each row that has a position, from one number or one for each row."""
    given = numbers(max_range, "max_range")
    if not given.ndim:
        given = np.full(len(placed), given)
    reach = shaped(given, "max_range", len(placed))[placed]
    reach = np.where(np.isnan(reach), np.inf, reach)
    if (reach <= 0).any():
        raise InputError(message("A maximum range must be above 0."))
    return reach
