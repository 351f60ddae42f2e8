"""ADMM for the smoothest surface that keeps every total, for many fields at once.

It minimises cᵀQc + Σ κ (g - f)² over f = Ψc + Wβ + offset and the feasible g. The price κ keeps
the problem feasible on any mesh. The iteration is in Douglas-Rachford form, with the one state
v = f + u. Fields do not affect each other: each stops when it has converged.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Array
from ..progress import Progress
from .anderson import Anderson
from .factor import factorise, grounding
from .iterative import ConjugateGradients, loose_nodes
from .projection import Projection

_RELAXATION = 1.7
_DIRECT_NODES, _MOSTLY_HELD = 50_000, 0.25
"""Step 1 is factored up to this many nodes, or where more than this share of them is loose."""
_FIRST_REDUCTION, _REDUCTION = 0.01, 0.05
"""How far conjugate gradients cut the residual: ADMM's next iteration corrects what is left."""


class Smoother:
    """Step 1: a spatial spline regression, set up once for all fields and iterations."""

    def __init__(
        self,
        penalty: sparse.spmatrix,
        psi: sparse.csr_matrix,
        weights: Array,
        islands: Array,
        covariates: Array | None = None,
    ) -> None:
        self.psi, self.weights = psi, weights
        self.island = islands[psi.indices[psi.indptr[:-1]]]
        self._gather = (psi.T @ sparse.diags(weights)).tocsr()
        normal = self._gather @ psi
        self.penalty = penalty + grounding(islands, normal.diagonal() > 0)
        large = (
            psi.shape[1] > _DIRECT_NODES and loose_nodes(self.penalty, normal).mean() < _MOSTLY_HELD
        )
        self._solve = (
            ConjugateGradients(self.penalty, normal) if large else factorise(self.penalty + normal)
        )
        self.covariates = np.zeros((len(weights), 0)) if covariates is None else covariates
        if self.covariates.size:
            through = self._solve(self._gather @ self.covariates)
            rest = (self.covariates - psi @ through).T * weights
            self._to_beta = np.linalg.pinv(rest @ self.covariates, 1e-10, hermitian=True) @ rest

    def fit(
        self, target: Array, source: Array | None, guess: Array | None
    ) -> tuple[Array, Array, Array]:
        """Return c, β and the fitted values. ``source`` pulls on the nodes; ``guess`` is the
        last c.
        """
        beta = np.zeros((0, target.shape[1]))
        if self.covariates.size:
            beta = self._to_beta @ target
            target = target - self.covariates @ beta
        right = self._gather @ target + (0.0 if source is None else source)
        if isinstance(self._solve, ConjugateGradients):
            c = self._solve(right, guess, _FIRST_REDUCTION if guess is None else _REDUCTION)
        else:
            c = self._solve(right)
        if not self.covariates.size:
            return c, beta, self.psi @ c
        return c, beta, self.psi @ c + self.covariates @ beta


@dataclass(frozen=True)
class SmoothingProblem:
    """Fields that share a smoother and a projection. Arrays have one column per field."""

    smoother: Smoother
    projection: Projection
    wanted: Array
    """Mean density of each group; NaN where unknown."""
    start: Array
    """A first surface, by group."""
    stiffness: Array
    """κ / ρ of each group."""
    offset: Array | None = None
    source: Array | None = None
    first_beta: Array | None = None
    steering: Callable[[Array, Array, Array], Array] | None = None
    """Given one field's state, wanted densities and shifts, the densities to want next."""


@dataclass(frozen=True)
class Solution:
    """The smooth part of each field, and how it was reached."""

    coefficients: Array
    beta: Array
    wanted: Array
    converged: Array
    residuals: list[list[float]]
    """For each field, the stopping measure at each iteration."""


def admm(
    problem: SmoothingProblem, tolerance: float, max_iterations: int, progress: Progress
) -> Solution:
    """Iterate until the primal residual and the change in g are below ``tolerance`` of the mass."""
    projection, scale = problem.projection, problem.projection.scale
    group, fields = projection.group, problem.wanted.shape[1]
    found = Solution(
        np.zeros((problem.smoother.psi.shape[1], fields)),
        np.zeros((problem.smoother.covariates.shape[1], fields)),
        problem.wanted.copy(),
        np.zeros(fields, bool),
        [[] for _ in range(fields)],
    )
    mass = projection.mean.T @ (projection.mass / projection.mass.sum())
    live = np.arange(fields)
    wanted, offset, source = problem.wanted, problem.offset, problem.source
    pull = (problem.stiffness / (1 + problem.stiffness))[group]
    state = problem.start[group]
    trend = (
        offset if problem.first_beta is None else problem.smoother.covariates @ problem.first_beta
    )
    if trend is not None:
        state += trend - (projection.mean @ trend)[group]
    shift = projection.shift(state, wanted)
    before = np.zeros_like(state)
    done, guess = 0.0, None
    accelerate = Anderson(problem.smoother.weights, state)
    for iteration in range(1, max_iterations + 1):
        if problem.steering is not None:
            wanted = problem.steering(state, wanted, shift)
        shift = projection.shift(state, wanted, shift, steps=2, tolerance=0.0)
        feasible = np.maximum(state + shift[group], max(scale.lowest, -1e3))
        move = feasible - state
        move *= pull
        near = state + move
        target = near + move if offset is None else near + move - offset
        c, beta, fitted = problem.smoother.fit(target, source, guess)
        guess = c
        fitted -= near if offset is None else near - offset
        state = accelerate(state + _RELAXATION * fitted)

        density = scale.density(feasible)
        primal = (
            np.abs(fitted) if scale.power == 1 else np.abs(fitted) * scale.slope(feasible, density)
        )
        residual = np.maximum(mass @ primal, mass @ np.abs(density - before))
        before = density
        for field, value in zip(live, residual):
            found.residuals[field].append(float(value))
        stop = (residual <= tolerance) | (iteration == max_iterations)
        found.converged[live] = residual <= tolerance
        closeness = np.log(max(residual.max(), tolerance)) / np.log(min(tolerance, 0.5))
        done = max(done, iteration / max_iterations, min(float(closeness), 1.0))
        progress(done)
        if stop.any():
            for kept, new in ((found.coefficients, c), (found.beta, beta), (found.wanted, wanted)):
                kept[:, live[stop]] = new[:, stop]
            if stop.all():
                break
            live = live[~stop]
            accelerate.keep(~stop)
            state, before, wanted, shift, pull = (
                np.ascontiguousarray(a[:, ~stop]) for a in (state, before, wanted, shift, pull)
            )
            offset, source, guess = (
                None if a is None else a[:, ~stop] for a in (offset, source, guess)
            )
    return found
