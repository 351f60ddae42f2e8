"""OSQP, which is optional: a checked wrapper, and the whole smoothing problem as one QP."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array
from ..errors import MissingPackageError, SolverError
from ..messages import Message, message
from ..progress import Progress, silent
from .admm import SmoothingProblem, Solution

_ROUND = 250
"""OSQP iterations between two chances to cancel."""
_MOST_ROUNDS = 200
_DAMPING = 0.7


def require_osqp(reason: Message) -> Any:
    """Import OSQP, or say how to install it."""
    try:
        import osqp
    except ImportError as error:
        raise MissingPackageError(
            message(
                "{reason} This needs the Python package OSQP, which is not installed. To install "
                "it, close QGIS and run one command.\n"
                "Windows, in the OSGeo4W Shell: python -m pip install --user --no-deps osqp "
                "jinja2 markupsafe\n"
                "macOS, in Terminal: the same command, with the python inside "
                "QGIS.app/Contents/MacOS\n"
                "Linux: python3 -m pip install --user --break-system-packages --no-deps osqp "
                "jinja2 markupsafe\n"
                "Keep --no-deps: a second copy of numpy would break QGIS.",
                reason=reason,
            )
        ) from error
    return osqp


class Program:
    """Minimise ½ xᵀPx + qᵀx with low ≤ Ax ≤ high. Solves start from the last answer."""

    def __init__(
        self, reason: Message, p: Any, q: Array, a: Any, low: Array, high: Array, accuracy: float
    ) -> None:
        osqp = require_osqp(reason)
        self._a, self._low, self._high = sparse.csc_matrix(a), low, high
        self._solver = osqp.OSQP()
        self._options = {} if osqp.__version__.startswith("0.") else {"raise_error": False}
        self._solver.setup(
            sparse.triu(p, format="csc"),
            q,
            self._a,
            low,
            high,
            verbose=False,
            eps_abs=accuracy,
            eps_rel=accuracy,
            eps_prim_inf=1e-12,
            eps_dual_inf=1e-12,
            max_iter=_ROUND,
            adaptive_rho_interval=50,
        )
        self.iterations = 0
        self.solved = False

    def set_bounds(self, low: Array, high: Array) -> None:
        """Move the constraints."""
        self._low, self._high = low, high
        self._solver.update(l=low, u=high)

    def set_costs(self, diagonal: Array, q: Array) -> None:
        """Replace a diagonal P, and q."""
        self._solver.update(Px=diagonal, q=q)

    def solve(self, progress: Progress = silent, rounds: int = _MOST_ROUNDS) -> Array:
        """Return x, after checking its residuals ourselves."""
        for done in range(rounds):
            progress(1 - 0.9**done)
            answer = self._solver.solve(**self._options)
            self.iterations += answer.info.iter
            self.solved = answer.info.status == "solved"
            if self.solved:
                break
        x = np.array(answer.x, dtype=float)
        rows = self._a @ x
        miss = np.maximum(self._low - rows, rows - self._high).max() / max(1.0, np.abs(rows).max())
        if not miss < 0.05:
            raise SolverError(
                message(
                    "OSQP found no usable answer (status: {status}).", status=answer.info.status
                )
            )
        self.solved &= bool(miss < 1e-4)
        return x


def whole_problem(
    problem: SmoothingProblem, tolerance: float, max_iterations: int, progress: Progress
) -> Solution:
    """Give OSQP the problem that ADMM solves, for one field.

    The unknowns are c, β and e = √κ (g - f). On the additive scale that is one QP. On another
    scale the groups' means are corrected, and the QP solved again, until the totals hold.
    """
    smoother, projection, scale = problem.smoother, problem.projection, problem.projection.scale
    wanted = problem.wanted[:, 0]
    nodes, extra = smoother.psi.shape[1], smoother.covariates.shape[1]
    held = np.flatnonzero(smoother.weights > 0)
    known = np.flatnonzero(np.isfinite(wanted) & (projection.mass > 0))
    price = smoother.weights[held] * problem.stiffness[projection.group[held], 0]
    offset = np.zeros(len(smoother.weights)) if problem.offset is None else problem.offset[:, 0]
    smooth = sparse.hstack([smoother.psi, sparse.csr_matrix(smoother.covariates)], format="csr")
    surface = sparse.hstack([smooth[held], sparse.diags(price**-0.5)], format="csr")
    mean = projection.mean[:, held].tocsr()[known]
    # An island whose totals are all unknown takes its level from the first surface.
    informed = np.bincount(smoother.island, np.isfinite(wanted)[projection.group]) > 0
    tie = smoother.weights * ~informed[smoother.island]
    cost = sparse.block_diag([smoother.penalty, sparse.csr_matrix((extra, extra))])
    cost += smooth.T @ sparse.diags(tie) @ smooth
    linear = -(smooth.T @ (tie * problem.start[projection.group, 0]))
    if problem.source is not None:
        linear[:nodes] -= problem.source[:, 0]

    goal = scale.forward(wanted[known]) - mean @ offset[held]
    low = scale.lowest - offset[held]
    high = np.where(wanted[projection.group[held]] <= 0, low, np.inf)
    program = Program(
        message("The OSQP solver was chosen."),
        sparse.block_diag([cost, sparse.identity(len(held))]),
        np.concatenate([linear, np.zeros(len(held))]),
        sparse.vstack([mean @ surface, surface]),
        np.concatenate([goal, low]),
        np.concatenate([goal, high]),
        min(1e-2 * tolerance, 1e-5),
    )
    residuals: list[float] = []
    values = offset.copy()
    for _ in range(max_iterations):
        x = program.solve(progress)
        values[held] = surface @ x + offset[held]
        miss = (projection.mean @ scale.density(values) - wanted)[known]
        residuals.append(float(np.abs(miss) @ projection.mass[known] / projection.mass.sum()))
        if scale.power == 1 or residuals[-1] <= tolerance:
            break
        goal += _DAMPING * projection.shift(values, wanted)[known]
        program.set_bounds(np.concatenate([goal, low]), np.concatenate([goal, high]))
    converged = np.array([program.solved and residuals[-1] <= max(tolerance, 1e-4)])
    return Solution(
        x[:nodes, None], x[nodes : nodes + extra, None], problem.wanted, converged, [residuals]
    )
