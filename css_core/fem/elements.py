"""Linear or quadratic Lagrange elements on any triangles, built on scikit-fem."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse
from skfem import Basis, BilinearForm, ElementTriP1, ElementTriP2, FacetBasis, MeshTri
from skfem.models.poisson import laplace, mass

from ..arrays import Floats, Indices, sums


class Elements:
    """A finite-element space. Its first coefficients are the values at the nodes.

    ``nodes`` is nodes x 2, and ``triangles`` is triangles x 3.
    """

    def __init__(self, nodes: Floats, triangles: Indices, order: int = 1) -> None:
        self.order = order
        self._mesh = MeshTri(
            np.ascontiguousarray(nodes.T, dtype=float),
            np.ascontiguousarray(triangles.T),
            validate=False,
        )
        self._element = ElementTriP1() if order == 1 else ElementTriP2()
        dofs = self._mesh.t if order == 1 else self._basis(0).element_dofs
        self.dofs: Indices = dofs.T
        """Triangles x 3 or 6."""
        self.size = int(self.dofs.max()) + 1
        corner = self._mesh.p[:, self._mesh.t]
        (ax, bx), (ay, by) = corner[:, 1:] - corner[:, :1]
        twice = ax * by - bx * ay
        self.areas: Floats = np.abs(twice) / 2
        """Of each triangle."""
        self._to_local = np.stack([*corner[:, 0], by / twice, -bx / twice, -ay / twice, ax / twice])

    def _basis(self, degree: int) -> Basis:
        """With a quadrature that is exact for this degree."""
        centroid = None if degree else (np.full((2, 1), 1 / 3), np.array([0.5]))
        return Basis(
            self._mesh, self._element, intorder=degree, quadrature=centroid, disable_doflocs=True
        )

    def _assemble(self, form: BilinearForm, degree: int) -> sparse.csr_matrix:
        return _without_dust(form.assemble(self._basis(degree)).tocsr())

    @cached_property
    def stiffness(self) -> sparse.csr_matrix:
        """R₁: the integrals of ∇ψᵢ·∇ψⱼ."""
        return self._linear_stiffness() if self.order == 1 else self._assemble(laplace, 2)

    def _linear_stiffness(self) -> sparse.csr_matrix:
        """From one term for each side of a triangle, which is faster than the general assembly."""
        slopes = self.slopes
        terms = (slopes * np.roll(slopes, -1, axis=2)).sum(axis=0) * self.areas[:, None]
        start, end = self.dofs, np.roll(self.dofs, -1, axis=1)
        one_way = sparse.csr_matrix((terms.ravel(), (start.ravel(), end.ravel())), (self.size,) * 2)
        sides = one_way + one_way.T
        return _without_dust(sides - sparse.diags(sides @ np.ones(self.size)))

    @cached_property
    def mass(self) -> sparse.csr_matrix:
        """R₀: the integrals of ψᵢψⱼ."""
        return self._assemble(mass, 2 * self.order)

    @cached_property
    def shore_mass(self) -> sparse.csr_matrix:
        """The integrals of ψᵢψⱼ along the boundary."""
        return mass.assemble(FacetBasis(self._mesh, self._element, disable_doflocs=True)).tocsr()

    @cached_property
    def lumped_mass(self) -> Floats:
        """Each basis function's share of the area: for linear elements, the row sums of R₀."""
        width = self.dofs.shape[1]
        return sums(self.dofs.ravel(), np.repeat(self.areas / width, width), self.size)

    @property
    def slopes(self) -> Floats:
        """2 x triangles x 3: the gradient of each linear basis function."""
        ux, uy, vx, vy = self._to_local[2:]
        return np.stack([np.column_stack([-ux - vx, ux, vx]), np.column_stack([-uy - vy, uy, vy])])

    def probe(self, triangle: Indices, x: Floats, y: Floats) -> sparse.csr_matrix:
        """Ψ, points x nodes: the value of every basis function at points in known triangles."""
        x0, y0, ux, uy, vx, vy = (row[triangle] for row in self._to_local)
        dx, dy = x - x0, y - y0
        local = np.stack([ux * dx + uy * dy, vx * dx + vy * dy])
        width = self.dofs.shape[1]
        values = np.column_stack([self._element.lbasis(local, k)[0] for k in range(width)])
        starts = np.arange(0, values.size + 1, width)
        return sparse.csr_matrix(
            (values.ravel(), self.dofs[triangle].ravel(), starts), (len(x), self.size)
        )


def _without_dust(matrix: sparse.csr_matrix) -> sparse.csr_matrix:
    """Drop the entries that are zero but for rounding."""
    matrix.data[np.abs(matrix.data) < 1e-13 * np.abs(matrix.data).max()] = 0.0
    matrix.eliminate_zeros()
    return matrix
