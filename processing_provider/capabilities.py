"""What an algorithm tells the shared flow about itself."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Capabilities:
    """The shared reader and writer go by this, and never ask which algorithm they serve."""

    tiles: bool = False
    """A map too large for memory can be solved in tiles."""
    tiles_with_covariates: bool = True
    """Covariates do not prevent that."""
    measurements: bool = False
    """The fields are readings at the points, and not totals."""
    intervals: bool = False
    """It gives intervals or standard errors on request."""
    effects_per_unit: bool = False
    """An effect is for one unit of a covariate, and not for one standard deviation."""
    transfers: bool = False
    """The targets may be points or lines, and stand in for the area that stations need."""
    shrinks: bool = False
    """Its zones hold rates that were shrunk, in place of their own."""
