"""What the totals say about a model: the penalty read as a Gaussian prior.

The zones' densities are then jointly Gaussian on the model's scale, and their likelihood can be
worked out densely. A large job is judged on a few *patches* of neighbouring zones, spread over
the map and treated as independent, so the cost does not grow with the job.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Array, blocks, ratio, sums
from ..fem.penalty import bend_weights, cell_noise, penalty
from ..fem.samples import ConservedGroups, MeshSamples
from ..solvers.factor import factorise, grounding
from ..space.grouping import evenly, halved

_ONE_PATCH = 250
_PATCH, _SMALLEST_PATCH = 130, 30
_WORK = 4e6
"""The most zones x nodes in a patch."""


@dataclass
class Neighbourhood:
    """Neighbouring zones that do not overlap, with the part of the mesh around them."""

    zones: Array
    area: Array
    mean: sparse.csr_matrix
    """Zones x nodes: the mean of each basis function over each zone."""
    stiffness: sparse.csr_matrix
    mass: Array
    zone_area: float
    _covariances: dict[float, Array] = field(default_factory=dict)
    _whiteners: dict[tuple[bytes, float, float], tuple[Array, float]] = field(default_factory=dict)
    _contrasts: dict[bytes, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._islands = connected_components(self.stiffness, directed=False)[1]

    def covariance(self, tension: float) -> Array:
        """The prior covariance of the zones' means, up to the level of each island."""
        if tension in self._covariances:
            return self._covariances[tension]
        if 0 < tension < 1:
            # By partial fractions, (R D R + t R)⁻¹ = (R⁻¹ - (R + t D⁻¹)⁻¹) / t, which is sparser.
            screen = sparse.diags(tension / bend_weights(self.mass, tension, self.zone_area))
            found = (self.covariance(1.0) - self._between(self.stiffness + screen)) / tension
        else:
            prior = penalty(self.stiffness, self.mass, tension, self.zone_area)
            found = self._between(prior + grounding(self._islands, np.zeros(len(self.mass))))
        return self._covariances.setdefault(tension, found)

    def _between(self, precision: sparse.spmatrix) -> Array:
        solve, rows = factorise(precision), self.mean.toarray()
        return np.column_stack(
            [self.mean @ solve(rows[block].T) for block in blocks(len(rows), 16)]
        )

    def whitener(self, known: Array, tension: float, zone_noise: float) -> tuple[Array, float]:
        """The matrix that makes the known zones' contrasts independent, and their log
        determinant.
        """
        pattern = known.tobytes()
        if pattern not in self._contrasts:
            if len(self._contrasts) > 2:
                self._contrasts, self._whiteners = {}, {}
            nodes = np.arange(len(self.mass))
            levels = (
                self.mean[known] @ sparse.csr_matrix((np.ones(len(nodes)), (nodes, self._islands)))
            ).toarray()
            self._contrasts[pattern] = (
                linalg.null_space(levels.T, 1e-9) if known.any() else np.empty((0, 0))
            )
        key, contrasts = (pattern, tension, zone_noise), self._contrasts[pattern]
        if key not in self._whiteners:
            if not contrasts.size:
                return contrasts.T, 0.0
            noise = np.diag(zone_noise + cell_noise(tension, self.zone_area) / self.area[known])
            covariance = self.covariance(tension)[np.ix_(known, known)] + noise
            root = linalg.cholesky(
                contrasts.T @ covariance @ contrasts, lower=True, check_finite=False
            )
            whitener = linalg.solve_triangular(root, contrasts.T, lower=True, check_finite=False)
            self._whiteners[key] = whitener, 2 * float(np.log(np.diag(root)).sum())
        return self._whiteners[key]


def neighbourhoods(samples: MeshSamples, zone_area: float, most: int) -> list[Neighbourhood]:
    """Cut the zones into patches, and keep at most ``most`` of them."""
    zones = samples.partition
    groups = ConservedGroups(samples, np.ones(zones.count, bool))
    # Detached scraps of a zone say nothing of its neighbours.
    largest = np.zeros(zones.atom_count)
    np.maximum.at(largest, groups.atom, groups.share)
    mass = samples.mass * (groups.share >= largest[groups.atom])[groups.of_sample]
    of_atom = sparse.csr_matrix(
        (mass, (samples.atom, np.arange(len(mass)))), (zones.atom_count, len(mass))
    )
    weights = zones.from_atoms(of_atom)
    total = np.asarray(weights.sum(axis=1)).ravel()
    weights = sparse.diags(ratio(np.ones(len(total)), total)) @ weights
    area = zones.from_atoms(sums(samples.atom, samples.area * (mass > 0), zones.atom_count))
    centres = (weights @ samples.xy).round(6)
    chosen = _disjoint(zones.members, np.flatnonzero(total > 0), area, centres)
    # A long shore gives each zone many nodes, and then patches must be smaller.
    size = max(_SMALLEST_PATCH, int(np.sqrt(_WORK * len(chosen) / samples.elements.size)))
    parts = (
        [chosen]
        if len(chosen) <= min(size, _ONE_PATCH)
        else halved(chosen, centres, min(size, _PATCH))
    )
    nodes = samples.mesh.nodes
    found = []
    for part in evenly(parts, most):
        if not len(part):
            continue
        mean = (weights[part] @ samples.psi).tocsc()
        used = nodes[np.diff(mean.indptr) > 0]
        inside = np.flatnonzero(
            ((nodes >= used.min(axis=0)) & (nodes <= used.max(axis=0))).all(axis=1)
        )
        stiffness = samples.elements.stiffness[inside][:, inside]
        stiffness = stiffness - sparse.diags(np.asarray(stiffness.sum(axis=1)).ravel())
        own_mass = samples.elements.lumped_mass[inside]
        found.append(
            Neighbourhood(
                part, area[part], mean[:, inside].tocsr(), stiffness.tocsr(), own_mass, zone_area
            )
        )
    return found


def _disjoint(
    members: sparse.csr_matrix | None, zones: Array, area: Array, centres: Array
) -> Array:
    """Take zones from the smallest up, skipping those that mostly repeat one already taken."""
    if members is None:
        return zones
    taken = np.zeros(members.shape[1], bool)
    kept = []
    for zone in zones[np.lexsort((*centres[zones].T, area[zones].round(6)))]:
        atoms = members.indices[members.indptr[zone] : members.indptr[zone + 1]]
        if taken[atoms].mean() < 0.5:
            taken[atoms] = True
            kept.append(zone)
    return np.array(kept, int)
