"""The smoothing problem that ADMM and OSQP both solve, and its answer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..arrays import Flags, Floats
from .projection import Projection
from .smoother import Smoother


@dataclass(frozen=True)
class SmoothingProblem:
    """Minimise cᵀQc + Σ κ (g - f)² over f = Ψc + Wβ + offset and the g that keep the totals.

    The price κ keeps the problem feasible on any mesh. The fields share a smoother and a
    projection, and do not affect each other.
    """

    smoother: Smoother
    projection: Projection
    wanted: Floats
    """Groups x fields: the mean density; NaN where unknown."""
    start: Floats
    """Groups x fields: a first surface."""
    stiffness: Floats
    """Groups x fields: κ / ρ."""
    offset: Floats | None = None
    """Samples x fields: a fixed trend."""
    source: Floats | None = None
    """Nodes x fields: a pull on the surface."""
    first_beta: Floats | None = None
    """Covariates x fields: a first β."""
    steering: Callable[[Floats, Floats, Floats], Floats] | None = None
    """Given one field's state, wanted densities and shifts, the densities to want next."""


@dataclass(frozen=True)
class Solution:
    """The smooth part of each field, and how it was reached."""

    coefficients: Floats
    """Nodes x fields."""
    beta: Floats
    """Covariates x fields."""
    wanted: Floats
    """Groups x fields: the mean densities, where steering left them."""
    converged: Flags
    """For each field."""
    residuals: list[list[float]]
    """For each field, the stopping measure at each iteration."""
