"""The roughness penalty, with tension: from the published ∫(∇²f)² to Tobler's ∫|∇f|²."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Floats

_ZONE_WAVE = 10.0
"""About π²: at a wave as long as two zones, both parts of the penalty then weigh the same."""
_CELL_SLOPE = 0.1
_CELL_BEND = 0.05
_RHO_SLOPE = 10.0
_RHO_BEND = 150.0


def penalty(
    stiffness: sparse.spmatrix, mass: Floats, tension: float, zone_area: float
) -> sparse.spmatrix:
    """Q = t R₁ + (1 - t) (a / 10) R₁ R₀⁻¹ R₁, with R₀ lumped and ``a`` the usual zone's area.

    ``stiffness`` is R₁, nodes x nodes, and ``mass`` is the diagonal of R₀.
    """
    if tension == 1:
        return stiffness
    bend = stiffness @ sparse.diags(bend_weights(mass, tension, zone_area)) @ stiffness
    return bend + tension * stiffness if tension else bend


def bend_weights(mass: Floats, tension: float, zone_area: float) -> Floats:
    """The diagonal between the two R₁ in the penalty."""
    return (1 - tension) * zone_area / _ZONE_WAVE / mass


def step_weights(own_area: Floats, tension: float, zone_area: float) -> Floats:
    """ADMM's ρ per cell: about what the penalty charges for a wave the size of the cell's zone."""
    own = np.maximum(own_area, 2.0)
    slope = tension * _RHO_SLOPE / own
    bend = (1 - tension) * zone_area / _ZONE_WAVE * _RHO_BEND / own**2
    return slope + bend


def cell_noise(tension: float, zone_area: float) -> float:
    """How freely a cell may leave the smooth surface: the inverse of the price κ.

    Our nodes are at the cells' corners, so a lone cell cannot rise without its neighbours. This
    much freedom makes the solution match that of a mesh with a node in each cell.
    """
    return _CELL_SLOPE if tension else _CELL_BEND * _ZONE_WAVE / zone_area
