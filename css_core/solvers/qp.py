"""OSQP, which is optional: a wrapper that checks its answers."""

from __future__ import annotations

from types import ModuleType

import numpy as np
from scipy import sparse

from ..arrays import Floats
from ..errors import MissingPackageError, SolverError
from ..messages import Message, message
from ..progress import Progress, silent

_ROUND = 250
"""OSQP iterations between two chances to cancel."""
_MOST_ROUNDS = 200


def require_osqp(reason: Message) -> ModuleType:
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
        self,
        reason: Message,
        p: sparse.spmatrix,
        q: Floats,
        a: sparse.spmatrix,
        low: Floats,
        high: Floats,
        accuracy: float,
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

    def set_bounds(self, low: Floats, high: Floats) -> None:
        """Move the constraints."""
        self._low, self._high = low, high
        self._solver.update(l=low, u=high)

    def set_costs(self, diagonal: Floats, q: Floats) -> None:
        """Replace a diagonal P, and q."""
        self._solver.update(Px=diagonal, q=q)

    def solve(self, progress: Progress = silent, rounds: int = _MOST_ROUNDS) -> Floats:
        """Return x, after checking its residuals ourselves."""
        for done in range(rounds):
            progress(1 - 0.9**done)
            answer = self._solver.solve(**self._options)
            self.iterations += answer.info.iter
            self.solved = answer.info.status == "solved"
            if self.solved:
                break
        x = np.array(answer.x, dtype=float)
        miss = self._miss(x)
        if not miss < 0.05:
            raise SolverError(
                message(
                    "OSQP found no usable answer (status: {status}).", status=answer.info.status
                )
            )
        self.solved &= miss < 1e-4
        return x

    def _miss(self, x: Floats) -> float:
        """The largest breach of a constraint, relative to the constraints' size."""
        rows = self._a @ x
        breach = np.maximum(self._low - rows, rows - self._high).max()
        return float(breach / max(1.0, np.abs(rows).max()))
