"""What the totals say about a model: the penalty read as a Gaussian prior.

The zones' densities are then jointly Gaussian on the model's scale, and their likelihood can be
worked out densely. A large job is judged on a few *neighbourhoods* of zones, spread over the
map and treated as independent, so the cost does not grow with the job.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Flags, Floats, Indices, blocks, ratio, sums
from ..fem.groups import ConservedGroups
from ..fem.penalty import bend_weights, cell_noise, penalty
from ..fem.samples import MeshSamples
from ..products import product
from ..solvers.factor import factorise, grounding, island_levels
from ..space.grouping import evenly, halved
from .field import Prior

_UNDIVIDED = 250
"""Up to this many zones make one neighbourhood."""
_LARGEST, _SMALLEST = 130, 30
"""Limits on the zones in each, where there are several."""
_WORK = 4e6
"""The most zones x nodes in a neighbourhood."""


@dataclass(frozen=True)
class Whitener:
    """Makes the contrasts between known zones independent."""

    matrix: Floats
    """Contrasts x known zones."""
    log_determinant: float
    """Of the contrasts' covariance."""


class _Pattern(NamedTuple):
    """What is kept for one pattern of gaps."""

    contrasts: Floats
    """Known zones x contrasts: the combinations that no island's level affects."""
    whiteners: dict[Prior, Whitener]


@dataclass
class Neighbourhood:
    """Neighbouring zones that do not overlap, with the part of the mesh around them."""

    zones: Indices
    area: Floats
    """Of each zone, in cells."""
    mean: sparse.csr_matrix
    """Zones x nodes: the mean of each basis function over each zone."""
    stiffness: sparse.csr_matrix
    """Nodes x nodes."""
    mass: Floats
    """The lumped mass of each node."""
    zone_area: float

    def __post_init__(self) -> None:
        self._islands = connected_components(self.stiffness, directed=False)[1]
        self._covariances: dict[float, Floats] = {}
        self._patterns: dict[bytes, _Pattern] = {}

    def covariance(self, tension: float) -> Floats:
        """Zones x zones: the prior covariance of their means, up to the level of each island."""
        if tension in self._covariances:
            return self._covariances[tension]
        found: Floats
        if 0 < tension < 1:
            # By partial fractions, (R D R + t R)⁻¹ = (R⁻¹ - (R + t D⁻¹)⁻¹) / t, which is sparser.
            screen = sparse.diags(tension / bend_weights(self.mass, tension, self.zone_area))
            found = (self.covariance(1.0) - self._between(self.stiffness + screen)) / tension
        else:
            prior = penalty(self.stiffness, self.mass, tension, self.zone_area)
            unheld = np.zeros(len(self.mass), bool)
            found = self._between(prior + grounding(self._islands, unheld))
        return self._covariances.setdefault(tension, found)

    def _between(self, precision: sparse.spmatrix) -> Floats:
        solve, rows = factorise(precision), self.mean.toarray()
        return np.column_stack(
            [self.mean @ solve(rows[block].T) for block in blocks(len(rows), 16)]
        )

    def whitener(self, known: Flags, prior: Prior) -> Whitener:
        """For the zones that are ``known``. Those of the last few patterns of gaps are kept."""
        contrasts, whiteners = self._pattern_of(known)
        if not contrasts.size:
            return Whitener(contrasts.T, log_determinant=0.0)
        if prior not in whiteners:
            noise = prior.zone_noise + cell_noise(prior.tension, self.zone_area) / self.area[known]
            of_zones = self.covariance(prior.tension)[np.ix_(known, known)] + np.diag(noise)
            covariance = product(product(contrasts.T, of_zones), contrasts)
            root = linalg.cholesky(covariance, lower=True, check_finite=False)
            whiteners[prior] = Whitener(
                matrix=linalg.solve_triangular(root, contrasts.T, lower=True, check_finite=False),
                log_determinant=2 * float(np.log(np.diag(root)).sum()),
            )
        return whiteners[prior]

    def _pattern_of(self, known: Flags) -> _Pattern:
        """Another thread may forget the patterns at any time, so each is looked up only once."""
        found = self._patterns.get(known.tobytes())
        if found is None:
            if len(self._patterns) > 2:
                self._patterns = {}
            levels = (self.mean[known] @ island_levels(self._islands)).toarray()
            contrasts = linalg.null_space(levels.T, 1e-9) if known.any() else np.empty((0, 0))
            found = self._patterns.setdefault(known.tobytes(), _Pattern(contrasts, {}))
        return found


def neighbourhoods(samples: MeshSamples, zone_area: float, most: int) -> list[Neighbourhood]:
    """Cut the zones into neighbourhoods, and keep at most ``most`` of them."""
    partition = samples.partition
    mass = _mass_without_scraps(samples)
    shape = (partition.atom_count, len(mass))
    of_atom = sparse.csr_matrix((mass, (samples.atom, np.arange(len(mass)))), shape)
    weights = partition.from_atoms(of_atom)
    zone_mass = np.asarray(weights.sum(axis=1)).ravel()
    weights = sparse.diags(ratio(1.0, zone_mass)) @ weights
    area = partition.from_atoms(sums(samples.atom, samples.area * (mass > 0), partition.atom_count))
    centres = (weights @ samples.xy).round(6)
    zones = _disjoint(partition.members, np.flatnonzero(zone_mass > 0), area=area, centres=centres)

    found = []
    for part in evenly(_divided(zones, centres, samples.elements.size), most):
        if not len(part):
            continue
        mean = (weights[part] @ samples.psi).tocsc()
        nodes = _nodes_around(samples.mesh.nodes, used=np.diff(mean.indptr) > 0)
        neighbourhood = Neighbourhood(
            zones=part,
            area=area[part],
            mean=mean[:, nodes].tocsr(),
            stiffness=_cut_out(samples.elements.stiffness, nodes),
            mass=samples.elements.lumped_mass[nodes],
            zone_area=zone_area,
        )
        found.append(neighbourhood)
    return found


def _mass_without_scraps(samples: MeshSamples) -> Floats:
    """The mass of each sample. Detached scraps of a zone say nothing of its neighbours."""
    partition = samples.partition
    groups = ConservedGroups(samples, np.ones(partition.count, bool))
    largest = np.zeros(partition.atom_count)
    np.maximum.at(largest, groups.atom, groups.share)
    main = groups.share >= largest[groups.atom]
    return samples.mass * main[groups.of_sample]


def _divided(zones: Indices, centres: Floats, nodes: int) -> list[Indices]:
    # A long shore gives each zone many nodes, and then neighbourhoods must be smaller.
    size = max(_SMALLEST, int(np.sqrt(_WORK * len(zones) / nodes)))
    if len(zones) <= min(size, _UNDIVIDED):
        return [zones]
    return halved(zones, centres, min(size, _LARGEST))


def _nodes_around(xy: Floats, used: Flags) -> Indices:
    """The nodes in the bounding box of those that are used."""
    low, high = xy[used].min(axis=0), xy[used].max(axis=0)
    return np.flatnonzero(((xy >= low) & (xy <= high)).all(axis=1))


def _cut_out(stiffness: sparse.csr_matrix, nodes: Indices) -> sparse.csr_matrix:
    """The stiffness among some nodes, with the cut left free: each row adds up to 0 again."""
    part = stiffness[nodes][:, nodes]
    return (part - sparse.diags(np.asarray(part.sum(axis=1)).ravel())).tocsr()


def _disjoint(
    members: sparse.csr_matrix | None, zones: Indices, *, area: Floats, centres: Floats
) -> Indices:
    """Take zones from the smallest up, skipping those that mostly repeat one already taken."""
    if members is None:
        return zones
    taken = np.zeros(members.shape[1], bool)
    kept = []
    order = np.lexsort((*centres[zones].T, area[zones].round(6)))
    for zone in zones[order]:
        atoms = members.indices[members.indptr[zone] : members.indptr[zone + 1]]
        if taken[atoms].mean() < 0.5:
            taken[atoms] = True
            kept.append(zone)
    return np.array(kept, int)
