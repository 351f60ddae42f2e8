"""The whole smoothing problem as one quadratic program, which OSQP solves as a check on ADMM."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Floats
from ..messages import message
from ..progress import Progress
from .problem import SmoothingProblem, Solution
from .qp import Program

_DAMPING = 0.7


def whole_problem(
    problem: SmoothingProblem, tolerance: float, max_iterations: int, progress: Progress
) -> Solution:
    """Give OSQP the problem that ADMM solves, for one field.

    On the additive scale that is one QP. On another scale the groups' means are corrected, and
    the QP solved again, until the totals hold.
    """
    program = _WholeProgram(problem, accuracy=min(1e-2 * tolerance, 1e-5))
    additive = problem.projection.scale.power == 1
    residuals: list[float] = []
    for _ in range(max_iterations):
        x = program.qp.solve(progress)
        values = program.values(x)
        residuals.append(program.miss(values))
        if additive or residuals[-1] <= tolerance:
            break
        program.correct(values)

    nodes = problem.smoother.psi.shape[1]
    covariates = problem.smoother.covariates.shape[1]
    converged = program.qp.solved and residuals[-1] <= max(tolerance, 1e-4)
    return Solution(
        coefficients=x[:nodes, None],
        beta=x[nodes : nodes + covariates, None],
        wanted=problem.wanted,
        converged=np.array([converged]),
        residuals=[residuals],
    )


class _WholeProgram:
    """The unknowns are c, β and e = √κ (g - f).

    The constraints fix the mean of g over each known group, and bound g on each sample.
    """

    def __init__(self, problem: SmoothingProblem, accuracy: float) -> None:
        smoother, projection = problem.smoother, problem.projection
        wanted = problem.wanted[:, 0]
        held = np.flatnonzero(smoother.weights > 0)
        known = np.flatnonzero(np.isfinite(wanted) & (projection.mass > 0))
        offset = np.zeros(len(smoother.weights)) if problem.offset is None else problem.offset[:, 0]
        self._projection, self._wanted, self._offset = projection, wanted, offset
        self._held, self._known = held, known

        group = projection.group[held]
        price = smoother.weights[held] * problem.stiffness[group, 0]
        smooth = sparse.hstack([smoother.psi, sparse.csr_matrix(smoother.covariates)], format="csr")
        self._surface = sparse.hstack([smooth[held], sparse.diags(price**-0.5)], format="csr")
        mean = projection.mean[:, held].tocsr()[known]
        self._goal = projection.scale.forward(wanted[known]) - mean @ offset[held]
        self._low = projection.scale.lowest - offset[held]
        self._high = np.where(wanted[group] <= 0, self._low, np.inf)

        quadratic, linear = _smooth_costs(problem, smooth)
        low, high = self._bounds()
        self.qp = Program(
            reason=message("The OSQP solver was chosen."),
            p=sparse.block_diag([quadratic, sparse.identity(len(held))]),
            q=np.concatenate([linear, np.zeros(len(held))]),
            a=sparse.vstack([mean @ self._surface, self._surface]),
            low=low,
            high=high,
            accuracy=accuracy,
        )

    def values(self, x: Floats) -> Floats:
        """g on each sample."""
        values = self._offset.copy()
        values[self._held] += self._surface @ x
        return values

    def miss(self, values: Floats) -> float:
        """How far the groups' mean densities are from those wanted, on average."""
        projection = self._projection
        miss = (projection.mean @ projection.scale.density(values) - self._wanted)[self._known]
        return float(np.abs(miss) @ projection.mass[self._known] / projection.mass.sum())

    def correct(self, values: Floats) -> None:
        """Move the groups' means most of the way to where they would keep the totals."""
        self._goal += _DAMPING * self._projection.shift(values, self._wanted)[self._known]
        self.qp.set_bounds(*self._bounds())

    def _bounds(self) -> tuple[Floats, Floats]:
        return np.concatenate([self._goal, self._low]), np.concatenate([self._goal, self._high])


def _smooth_costs(
    problem: SmoothingProblem, smooth: sparse.csr_matrix
) -> tuple[sparse.spmatrix, Floats]:
    """The quadratic and the linear cost of c and β, which ``smooth`` puts on the samples."""
    smoother, group = problem.smoother, problem.projection.group
    nodes, covariates = smoother.psi.shape[1], smoother.covariates.shape[1]
    # An island whose totals are all unknown takes its level from the first surface.
    informed = np.bincount(smoother.island, np.isfinite(problem.wanted[group, 0])) > 0
    tie = smoother.weights * ~informed[smoother.island]
    quadratic = sparse.block_diag([smoother.penalty, sparse.csr_matrix((covariates, covariates))])
    quadratic += smooth.T @ sparse.diags(tie) @ smooth
    linear = -(smooth.T @ (tie * problem.start[group, 0]))
    if problem.source is not None:
        linear[:nodes] -= problem.source[:, 0]
    return quadratic, linear
