"""Step 1 of ADMM: the smooth surface that is nearest to values on the samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices
from .factor import Solve, factorise, grounding
from .iterative import ConjugateGradients, loose_nodes

_DIRECT_NODES, _MOSTLY_HELD = 50_000, 0.25
"""The system is factored up to this many nodes, or where more than this share of them is loose."""
_DIRECT_NODES_BRIEFLY = 20_000
"""The same for a smoother that is likely to serve few fields, which repay less of the factoring."""
_FIRST_REDUCTION, _REDUCTION = 0.01, 0.05
"""How far conjugate gradients cut the residual: ADMM's next iteration corrects what is left."""


@dataclass(frozen=True)
class Surface:
    """A smooth surface for each field."""

    coefficients: Floats
    """Nodes x fields."""
    beta: Floats
    """Covariates x fields."""


class Smoother:
    """A spatial spline regression, set up once for all fields and iterations.

    ``penalty`` is nodes x nodes, ``psi`` is samples x nodes, and ``covariates`` is samples x
    covariates. Each sample has a weight, and each node an island. ``briefly`` expects few fields.
    """

    def __init__(
        self,
        *,
        penalty: sparse.spmatrix,
        psi: sparse.csr_matrix,
        weights: Floats,
        islands: Indices,
        covariates: Floats | None = None,
        briefly: bool = False,
    ) -> None:
        self.psi = psi
        self.weights = weights
        self.covariates = np.zeros((len(weights), 0)) if covariates is None else covariates
        first_node = psi.indices[psi.indptr[:-1]]
        self.island: Indices = islands[first_node]
        """Of each sample."""
        self._gather = (psi.T @ sparse.diags(weights)).tocsr()
        normal = self._gather @ psi
        self.penalty = penalty + grounding(islands, normal.diagonal() > 0)
        self._solve = _solver(self.penalty, normal, briefly=briefly)
        if self.covariates.size:
            through = self._solve(self._gather @ self.covariates)
            rest = (self.covariates - psi @ through).T * weights
            self._to_beta = np.linalg.pinv(rest @ self.covariates, 1e-10, hermitian=True) @ rest

    def fit(self, target: Floats, source: Floats | None, guess: Floats | None) -> Surface:
        """Fit samples x fields.

        ``source`` pulls on the nodes, and ``guess`` is the last coefficients: nodes x fields.
        """
        beta: Floats = np.zeros((0, target.shape[1]))
        if self.covariates.size:
            beta = self._to_beta @ target
            target = target - self.covariates @ beta
        right = self._gather @ target
        if source is not None:
            right += source
        if isinstance(self._solve, ConjugateGradients):
            reduction = _FIRST_REDUCTION if guess is None else _REDUCTION
            return Surface(self._solve(right, guess, reduction), beta)
        return Surface(self._solve(right), beta)

    def values(self, surface: Surface) -> Floats:
        """Samples x fields: Ψc + Wβ."""
        values = self.psi @ surface.coefficients
        if self.covariates.size:
            values += self.covariates @ surface.beta
        return values


def _solver(penalty: sparse.spmatrix, normal: sparse.spmatrix, *, briefly: bool) -> Solve:
    most = _DIRECT_NODES_BRIEFLY if briefly else _DIRECT_NODES
    if normal.shape[0] > most and loose_nodes(penalty, normal).mean() < _MOSTLY_HELD:
        return ConjugateGradients(penalty, normal)
    return factorise(penalty + normal)
