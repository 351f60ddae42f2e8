"""Seeded draws of how a map may differ from its estimate, and still keep the totals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, blocks, ratio, sums
from ..fem.elements import Elements
from ..fem.groups import ConservedGroups
from ..fem.penalty import bend_weights, cell_noise, penalty
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress
from ..solvers.factor import Solve, factorise, grounding
from ..solvers.projection import Projection, Scale
from .field import FieldModel, Prior

DRAWS = 200
_BATCH = 20
_RAKING_STEPS = 30


@dataclass(frozen=True)
class Draws:
    """Samples x draws: changes to the estimate."""

    on_scale: Floats
    """On the model's scale."""
    of_density: Floats


class Sampler:
    """Draws for the fields that have the gaps of ``field``, and the prior of ``model``."""

    def __init__(
        self,
        job: PreparedJob,
        samples: MeshSamples,
        *,
        field: int,
        model: FieldModel,
        zone_area: float,
    ) -> None:
        self._job, self._samples, self._zone_area = job, samples, zone_area
        self._known = np.isfinite(job.totals[:, field])
        self._prior = Prior(model.tension, model.zone_noise)
        self._groups = ConservedGroups(samples, self._known)
        self._fixed = self._fixed_means(field)
        self._cell_noise = cell_noise(model.tension, zone_area)
        cells = np.maximum(self._fixed @ self._groups.area, 1.0)
        self._fixed_noise = model.zone_noise + self._cell_noise / cells
        self._solve = self._factorise(self._projection(model))

    def suits(self, field: int, model: FieldModel) -> bool:
        """Whether it can draw for this field too."""
        same_gaps = np.array_equal(self._known, np.isfinite(self._job.totals[:, field]))
        return same_gaps and self._prior == Prior(model.tension, model.zone_noise)

    def draws(
        self, amounts: Floats, field: int, model: FieldModel, *, seed: int, progress: Progress
    ) -> Iterator[Draws]:
        """Batches of draws around one field's ``amounts`` on the pieces."""
        samples, groups = self._samples, self._groups
        projection = self._projection(model)
        scale = projection.scale
        on_samples = sums(samples.sample, np.nan_to_num(amounts), len(samples.mass))
        density = np.maximum(ratio(on_samples, samples.mass), 0) / model.level + model.floor
        centre = scale.forward(density)[:, None]
        totals = self._job.atom_totals[groups.atom, field]
        wanted = np.where(np.isnan(totals), np.nan, projection.mean @ density)[:, None]
        alive = (totals != 0)[groups.of_sample, None]

        for change in self._unit_changes(seed, progress):
            change *= np.sqrt(model.variance) * alive
            goal = np.repeat(wanted, change.shape[1], axis=1)
            if self._job.partition.members is not None:
                means = scale.density(scale.forward(goal) + projection.mean @ change)
                goal = _raked(means, self._fixed, wanted)
            shift = projection.shift(centre + change, goal, tolerance=1e-6)
            change += shift[groups.of_sample] * alive
            of_density = (scale.density(centre + change) - density[:, None]) * model.level
            yield Draws(on_scale=change, of_density=of_density)

    def _unit_changes(self, seed: int, progress: Progress) -> Iterator[Floats]:
        """Batches of samples x draws, for a prior whose scale is 1."""
        samples, elements = self._samples, self._samples.elements
        of_penalty = _penalty_root(elements, self._prior.tension, self._zone_area)
        of_noise = sparse.diags(np.sqrt(self._fixed_noise))
        root = sparse.block_diag([of_penalty, of_noise], format="csr")
        own_noise = np.sqrt(self._cell_noise / np.maximum(samples.area, 1.0))
        random = np.random.default_rng(seed)
        for batch in blocks(DRAWS, _BATCH):
            progress(batch.start / DRAWS)
            shape = (root.shape[1], batch.stop - batch.start)
            coefficients = self._solve(root @ random.standard_normal(shape))[: elements.size]
            change = samples.psi @ coefficients
            change += own_noise[:, None] * random.standard_normal(change.shape)
            yield change

    def _projection(self, model: FieldModel) -> Projection:
        groups = self._groups
        return Projection(groups.of_sample, self._samples.mass, groups.count, Scale(model.power))

    def _fixed_means(self, field: int) -> sparse.csr_matrix:
        """Means x groups. The totals fix each group's mean or, where zones overlap, each zone's."""
        job, groups = self._job, self._groups
        members = job.partition.members
        if members is None:
            fixed = np.isfinite(job.atom_totals[groups.atom, field]) & (groups.mass > 0)
            return sparse.identity(groups.count, format="csr")[fixed]
        holds = members[self._known & (job.zone_mass > 0)][:, groups.atom]
        mass = holds @ sparse.diags(groups.mass)
        return sparse.diags(1 / np.asarray(mass.sum(axis=1)).ravel()) @ mass

    def _factorise(self, projection: Projection) -> Solve:
        """The prior's precision, bordered by the fixed means and their noise."""
        samples, elements = self._samples, self._samples.elements
        mass, zone_area = elements.lumped_mass, self._zone_area
        rows = self._fixed @ projection.mean @ samples.psi
        precision = penalty(elements.stiffness, mass, self._prior.tension, zone_area)
        precision = precision + grounding(samples.islands, rows.getnnz(axis=0) > 0)
        precision = precision + sparse.diags(1e-8 * mass / zone_area)
        noise = sparse.diags(-self._fixed_noise)
        return factorise(sparse.bmat([[precision, rows.T], [rows, noise]]))


def _penalty_root(elements: Elements, tension: float, zone_area: float) -> sparse.spmatrix:
    """A matrix B with a row for each node, such that B Bᵀ is the penalty."""
    starts = np.arange(0, elements.dofs.size + 1, 3)
    weight = np.sqrt(tension * elements.areas)[:, None]
    slopes = [
        sparse.csc_matrix(((slope * weight).ravel(), elements.dofs.ravel(), starts))
        for slope in elements.slopes
    ]
    bend = sparse.diags(np.sqrt(bend_weights(elements.lumped_mass, tension, zone_area)))
    return sparse.hstack([*slopes, elements.stiffness @ bend])


def _raked(means: Floats, fixed: sparse.csr_matrix, wanted: Floats) -> Floats:
    """Scale the groups' means until overlapping zones have their own means again."""
    goal = fixed @ np.nan_to_num(wanted)
    holds = (fixed.T != 0).astype(float)
    holds = sparse.diags(ratio(1.0, holds.getnnz(axis=1))) @ holds
    for _ in range(_RAKING_STEPS):
        means = means * (holds @ ratio(goal, fixed @ np.nan_to_num(means), 1.0))
    return np.where(np.isnan(wanted), np.nan, means)
