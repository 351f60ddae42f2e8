"""Spatial spline regression (Sangalli, Ramsay and Ramsay), in fdaPDE's convention.

It minimises Σ w (z - Wβ - Ψc)² + λ cᵀR₁R₀⁻¹R₁c with the consistent mass matrix R₀, as a mixed
system in c and the Laplacian, so that no inverse is formed.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from ..arrays import Floats, Indices, blocks
from ..progress import Progress, silent
from ..solvers.factor import factorise, grounding, island_levels
from ..solvers.iterative import ConjugateGradients
from .elements import Elements

_EXACT_GCV = 1500
"""Up to this many observations GCV is exact. Beyond, the trace comes from seeded probes."""
_PROBES = 24
_LUMPED_NODES, _SUMMARY = 15_000, 0.5
"""A mesh this large, whose observations each stand for several cells, is far from exact already.
Its R₀ is lumped, so that conjugate gradients can solve it in linear time."""


@dataclass(frozen=True)
class SplineFit:
    """The surface of each field."""

    coefficients: Floats
    """Nodes x fields."""
    beta: Floats
    """Covariates x fields."""
    fitted: Floats
    """Observations x fields."""
    beta_variance: Floats
    """Of each β, for observations of unit variance."""


class SplineRegression:
    """Observations at ``psi``. ``weights`` say that they cover the mesh, as cells do.

    ``psi`` is observations x nodes, ``covariates`` is observations x covariates, and each node
    has one of the ``islands``.

    The penalty holds the surface level across the boundary, and the more firmly the finer the
    elements are there. ``slack`` is a width over which a slope at the boundary may level out.
    """

    def __init__(
        self,
        elements: Elements,
        psi: sparse.csr_matrix,
        covariates: Floats | None = None,
        *,
        weights: Floats | None = None,
        islands: Indices | None = None,
        slack: float = 0.0,
    ) -> None:
        self.elements, self.psi = elements, psi
        self.size = int(psi.shape[0])
        self.covariates = np.empty((self.size, 0)) if covariates is None else covariates
        self._weights = np.ones(self.size) if weights is None else weights
        self._mass = elements.mass + slack * elements.shore_mass if slack else elements.mass
        self._dense = weights is not None
        self._islands = np.zeros(elements.size, int) if islands is None else islands
        self._gather = (psi.T @ sparse.diags(self._weights)).tocsr()

    def fit(self, values: Floats, smoothing: float, *, roughly: bool = False) -> SplineFit:
        """Fit observations x fields. ``roughly`` allows R₀ to be lumped, which is faster."""
        count = self.covariates.shape[1]
        smoothed = self._smooth(np.column_stack([self.covariates, values]), smoothing, roughly)
        through = smoothed[:, :count]
        # β is fitted to what a smooth surface leaves of the covariates.
        rest = (self.covariates - self.psi @ through).T * self._weights
        to_beta = np.linalg.pinv(rest @ self.covariates, 1e-12) @ rest if count else rest
        beta = to_beta @ values
        coefficients = smoothed[:, count:] - through @ beta
        return SplineFit(
            coefficients=coefficients,
            beta=beta,
            fitted=self.psi @ coefficients + self.covariates @ beta,
            beta_variance=(to_beta**2).sum(axis=1),
        )

    def _smooth(self, columns: Floats, smoothing: float, roughly: bool) -> Floats:
        """Nodes x columns: the surface for each column, with no covariates."""
        normal = self._gather @ self.psi
        normal = normal + grounding(self._islands, normal.diagonal() > 0)
        right = self._gather @ columns
        if self.elements.order == 1:
            large = self._dense and self.elements.size > _LUMPED_NODES
            if large and self.size < _SUMMARY * self._weights.sum():
                solve = ConjugateGradients(self._lumped_penalty(smoothing), normal)
                return solve(right, reduction=1e-7)
            if roughly:
                return factorise(self._lumped_penalty(smoothing) + normal)(right)
        coupling = np.sqrt(smoothing) * self.elements.stiffness
        system = sparse.bmat([[normal, coupling], [coupling, -self._mass]], format="csc")
        right = np.vstack([right, np.zeros_like(right)])
        if self._dense:
            solved = _refined(system, right, self.elements.lumped_mass)
        else:
            solved = factorise(system, pivot=True)(right)
        return solved[: self.elements.size]

    def _lumped_penalty(self, smoothing: float) -> sparse.spmatrix:
        stiffness = self.elements.stiffness
        lumped = self._mass @ np.ones(self.elements.size)
        return stiffness @ sparse.diags(smoothing / lumped) @ stiffness

    def gcv(self, values: Floats, smoothing: float) -> tuple[float, float]:
        """The equivalent degrees of freedom, and n · RSS / (n - edf)², for one field."""
        if self.size <= _EXACT_GCV:
            variances, directions = self._spectrum
            left = smoothing / (variances + smoothing)
            spare = left.sum()
            squares = ((left * (directions @ values)) ** 2).sum()
        else:
            probes = np.random.default_rng(0).choice([-1.0, 1.0], (self.size, _PROBES))
            given = np.column_stack([values, probes])
            rest = given - self.fit(given, smoothing, roughly=True).fitted
            spare = (probes * rest[:, 1:]).sum() / _PROBES
            squares = rest[:, 0] @ rest[:, 0]
        return float(self.size - spare), float(self.size * squares / max(spare, 1e-12) ** 2)

    def best_smoothing(self, values: Floats, progress: Progress = silent) -> float:
        """The λ that minimises GCV, among smoothing lengths from well below the spacing to the
        whole area.
        """
        from scipy.optimize import minimize_scalar

        area = float(self.elements.areas.sum())
        low, high = np.log(1e-3 * area / self.size), np.log(10 * area * self.size)
        exact = self.size <= _EXACT_GCV
        count, accuracy = (60, 1e-3) if exact else (7, 0.3)
        trials = np.linspace(low, high, count)

        def score(log: float, done: float = 1.0) -> float:
            progress(done)
            edf, gcv = self.gcv(values, float(np.exp(log)))
            return gcv if edf < self.size - 1e-6 else 1e300

        scores = np.array([score(log, rank / len(trials)) for rank, log in enumerate(trials)])
        # Of equal scores, the smoothest wins.
        best = len(trials) - 1 - int(np.argmin(scores[::-1]))
        bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
        found = minimize_scalar(score, bounds=bounds, method="bounded", options={"xatol": accuracy})
        return float(f"{np.exp(found.x):.3g}")

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats]:
        """Diagonalise the smoother for all λ at once, on the contrasts that the penalty sees."""
        islands = self._islands
        lumped = self._mass @ np.ones(len(islands))
        level = island_levels(islands)
        mean = sparse.diags(1 / (level.T @ lumped)) @ level.T @ sparse.diags(lumped)
        unheld = np.zeros(len(islands), bool)
        solve = factorise(self.elements.stiffness + grounding(islands, unheld))
        covariance = np.empty((self.size, self.size))
        for block in blocks(self.size, 128):
            potential = solve(self.psi[block].T.toarray(order="F"))
            potential = potential - level @ (mean @ potential)
            covariance[:, block] = self.psi @ solve(self._mass @ potential)
        free = np.column_stack([(self.psi @ level).toarray(), self.covariates])
        contrasts = linalg.null_space(free.T, 1e-10)
        variances, vectors = np.linalg.eigh(contrasts.T @ covariance @ contrasts)
        return np.maximum(variances, 0), (contrasts @ vectors).T


def _refined(system: sparse.csc_matrix, right: Floats, cover: Floats) -> Floats:
    """Solve the mixed system, by the fast factorisation where that can be trusted.

    With a little mass added to its data block the system is quasi-definite, and needs no
    pivoting. Iterative refinement then takes that mass out again.
    """
    added = np.concatenate([1e-8 * cover, np.zeros(len(cover))])
    solve = factorise(system + sparse.diags(added))
    found = solve(right)
    for _ in range(5):
        step = solve(right - system @ found)
        found += step
        if (np.abs(step).max(axis=0) <= 1e-7 * np.abs(found).max(axis=0)).all():
            return found
    return factorise(system, pivot=True)(right)
