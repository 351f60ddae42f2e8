"""ADMM for the smoothest surface that keeps every total, for many fields at once.

The iteration is in Douglas-Rachford form, with the one state v = f + u. Each field stops when it
has converged.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats
from ..progress import Progress
from .anderson import Anderson
from .problem import SmoothingProblem, Solution
from .smoother import Surface

_RELAXATION = 1.7


def admm(
    problem: SmoothingProblem, tolerance: float, max_iterations: int, progress: Progress
) -> Solution:
    """Iterate until the primal residual and the change in g are below ``tolerance`` of the mass."""
    found = _blank_solution(problem)
    live = _LiveFields(problem)
    done = 0.0
    for iteration in range(1, max_iterations + 1):
        surface, residual = live.step()
        for field, value in zip(live.fields, residual):
            found.residuals[field].append(float(value))
        converged = residual <= tolerance
        found.converged[live.fields] = converged
        done = max(done, iteration / max_iterations, _closeness(residual.max(), tolerance))
        progress(done)

        stop = converged | (iteration == max_iterations)
        if not stop.any():
            continue
        stopped = live.fields[stop]
        found.coefficients[:, stopped] = surface.coefficients[:, stop]
        found.beta[:, stopped] = surface.beta[:, stop]
        found.wanted[:, stopped] = live.wanted[:, stop]
        if stop.all():
            break
        live.keep(~stop)
    return found


class _LiveFields:
    """The iteration's arrays, with a column for each field that has not yet stopped."""

    def __init__(self, problem: SmoothingProblem) -> None:
        projection = problem.projection
        self.fields = np.arange(problem.wanted.shape[1])
        self.wanted = problem.wanted
        self._smoother = problem.smoother
        self._projection = projection
        self._steering = problem.steering
        self._offset = problem.offset
        self._source = problem.source
        self._mass_share = projection.mean.T @ (projection.mass / projection.mass.sum())
        self._pull = (problem.stiffness / (1 + problem.stiffness))[projection.group]
        self._state = _first_state(problem)
        self._shift = projection.shift(self._state, self.wanted)
        self._density = np.zeros_like(self._state)
        self._guess: Floats | None = None
        self._accelerate = Anderson(problem.smoother.weights, self._state)

    def step(self) -> tuple[Surface, Floats]:
        """Do one iteration. Returns the smooth surface, and each field's stopping measure."""
        feasible = self._project()
        surface, gap = self._smooth(feasible)
        self._state = self._accelerate(self._state + _RELAXATION * gap)
        return surface, self._measure(feasible, gap)

    def keep(self, columns: Flags) -> None:
        """Forget the other fields."""
        self.fields = self.fields[columns]
        self._accelerate.keep(columns)
        self.wanted = np.ascontiguousarray(self.wanted[:, columns])
        self._state = np.ascontiguousarray(self._state[:, columns])
        self._density = np.ascontiguousarray(self._density[:, columns])
        self._shift = np.ascontiguousarray(self._shift[:, columns])
        self._pull = np.ascontiguousarray(self._pull[:, columns])
        if self._offset is not None:
            self._offset = self._offset[:, columns]
        if self._source is not None:
            self._source = self._source[:, columns]
        if self._guess is not None:
            self._guess = self._guess[:, columns]

    def _project(self) -> Floats:
        """Step 2: g, the values near the state that keep the totals."""
        projection, state = self._projection, self._state
        if self._steering is not None:
            self.wanted = self._steering(state, self.wanted, self._shift)
        self._shift = projection.shift(state, self.wanted, self._shift, steps=2, tolerance=0.0)
        lowest = max(projection.scale.lowest, -1e3)
        return np.maximum(state + self._shift[projection.group], lowest)

    def _smooth(self, feasible: Floats) -> tuple[Surface, Floats]:
        """Step 1: move towards g as far as κ asks, and fit the state's reflection in that point.

        Also returns the gap from that point to the surface, which is 0 at the answer.
        """
        move = feasible - self._state
        move *= self._pull
        near = self._state + move
        target = near + move
        if self._offset is not None:
            near -= self._offset
            target -= self._offset
        surface = self._smoother.fit(target, self._source, self._guess)
        self._guess = surface.coefficients
        gap = self._smoother.values(surface)
        gap -= near
        return surface, gap

    def _measure(self, feasible: Floats, gap: Floats) -> Floats:
        """The larger of the gap and the change in g, each as a mean density."""
        scale = self._projection.scale
        density = scale.density(feasible)
        primal = np.abs(gap)
        if scale.power != 1:
            primal *= scale.slope(feasible, density)
        change = self._mass_share @ np.abs(density - self._density)
        self._density = density
        return np.maximum(self._mass_share @ primal, change)


def _blank_solution(problem: SmoothingProblem) -> Solution:
    fields = problem.wanted.shape[1]
    return Solution(
        coefficients=np.zeros((problem.smoother.psi.shape[1], fields)),
        beta=np.zeros((problem.smoother.covariates.shape[1], fields)),
        wanted=problem.wanted.copy(),
        converged=np.zeros(fields, bool),
        residuals=[[] for _ in range(fields)],
    )


def _first_state(problem: SmoothingProblem) -> Floats:
    """Samples x fields: the first surface, with the trend's variation within each group."""
    projection = problem.projection
    state = problem.start[projection.group]
    trend = problem.offset
    if problem.first_beta is not None:
        trend = problem.smoother.covariates @ problem.first_beta
    if trend is not None:
        state += trend - (projection.mean @ trend)[projection.group]
    return state


def _closeness(residual: float, tolerance: float) -> float:
    """How far a residual has come from 1 to the tolerance, on a log scale."""
    share = np.log(max(residual, tolerance)) / np.log(min(tolerance, 0.5))
    return min(float(share), 1.0)
