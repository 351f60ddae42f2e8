"""Intervals from seeded draws of the posterior, around any estimate.

The prior is the one that the totals make likeliest, whichever model drew the map. Each draw
perturbs the estimate on that prior's scale, and is shifted back onto the totals.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..arrays import Array, blocks, ratio, sums
from ..fem.penalty import bend_weights, cell_noise, penalty
from ..fem.samples import ConservedGroups, MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, span
from ..solvers.factor import Solve, factorise, grounding
from ..solvers.projection import Projection, Scale
from .choice import FieldModel, ModelChoice, choose

_DRAWS = 200
_BATCH = 20
_FAMILY = "interval"
_LOG_CELLS = 0.75
"""On the log scale, real maps vary less between cells than the slope penalty expects."""
_NEARLY_EMPTY = 3
"""A lower end within this many floors of zero is zero, since the scale cannot tell the two
apart.
"""
_MOST_DOUBT = 1.5
"""Covariates explain less of the cells than of the zones, so the variance that they remove is
trusted only in part: it is raised again by up to this factor."""
_UNSEEN = 1 / (2 * np.pi)
"""Under the slope penalty, variance grows by this much with the log of the resolution."""


class Uncertainty:
    """The posterior of one result."""

    def __init__(
        self, job: PreparedJob, amounts: Array, seed: int, chosen: ModelChoice | None = None
    ) -> None:
        self._job, self._amounts, self._seed = job, amounts, seed
        self._samples = MeshSamples(job.partition, job.mass)
        self._chosen = chosen
        self._moments: dict[int, tuple[Array, Array]] = {}
        self._system: tuple[tuple[bytes, float, float], Solve] | None = None

    def of_pieces(self, level: float, progress: Progress) -> tuple[Array, Array]:
        """Pieces x fields: the lower and the upper end."""
        job, samples = self._job, self._samples
        ends = np.empty((2, *self._amounts.shape))
        for field, model, own in self._fields(progress):
            if field not in self._moments:
                total, squares = np.zeros((2, len(samples.mass)))
                for change, _ in self._draws(field, model, own):
                    total += change.sum(axis=1)
                    squares += (change**2).sum(axis=1)
                self._moments[field] = (
                    total / _DRAWS,
                    np.maximum(squares / _DRAWS - (total / _DRAWS) ** 2, 0),
                )
            mean, variance = self._moments[field]
            # A sample of many cells hides how much they differ among themselves.
            cells = np.maximum(samples.area, 1.0)
            hidden = (
                cell_noise(1.0, 1.0) * (1 - 1 / cells) + model.tension * _UNSEEN * np.log(cells) / 2
            )
            reach = ndtri(0.5 + level / 2) * np.sqrt(variance + model.variance * hidden)
            if not model.power:
                reach *= np.sqrt(_LOG_CELLS)
                mean = mean - model.variance * hidden / 2
            scale, amounts = Scale(model.power), self._amounts[:, field]
            centre = scale.forward(ratio(amounts, job.mass) / model.level + model.floor)
            totals = job.atom_totals[:, field]
            most = np.where(
                np.isnan(totals) | (job.partition.members is not None) & (totals > 0),
                np.inf,
                totals,
            )
            for end, sign, widest in ((0, -1, np.minimum), (1, 1, np.maximum)):
                density = (
                    scale.density(centre + (mean + sign * reach)[samples.sample]) - model.floor
                )
                if sign < 0:
                    density[density < _NEARLY_EMPTY * model.floor] = 0.0
                bound = np.clip(density * model.level * job.mass, 0, most[job.partition.piece_atom])
                ends[end, :, field] = widest(bound, amounts)
        return ends[0], ends[1]

    def of_targets(
        self, shares: sparse.csr_matrix, level: float, progress: Progress
    ) -> list[Array]:
        """Targets x fields: the lower and the upper end."""
        samples = self._samples
        pieces = np.arange(len(samples.sample))
        mass = shares @ sparse.csr_matrix((self._job.mass, (pieces, samples.sample)))
        estimate = shares @ np.nan_to_num(self._amounts)
        ends = np.empty((2, *estimate.shape))
        for field, model, own in self._fields(progress):
            shown = (
                sums(samples.sample, np.isfinite(self._amounts[:, field]), len(samples.mass)) > 0
            )
            draws = np.column_stack(
                [mass @ (extra * shown[:, None]) for _, extra in self._draws(field, model, own)]
            )
            ends[:, :, field] = np.quantile(draws, [0.5 - level / 2, 0.5 + level / 2], axis=1)
        return [
            np.minimum(np.maximum(estimate + ends[0], 0), estimate),
            np.maximum(estimate + ends[1], estimate),
        ]

    def _fields(self, progress: Progress) -> Iterator[tuple[int, FieldModel, Progress]]:
        if self._chosen is None:
            self._chosen = choose(_FAMILY, [(self._job, self._samples)], span(progress, 0, 0.2))[0]
        step = 0.8 / self._job.fields
        for field, model in enumerate(self._chosen.models):
            doubt = np.clip(np.sqrt(model.bare_variance / (model.variance or 1.0)), 1, _MOST_DOUBT)
            model = replace(model, variance=doubt * model.variance)
            yield field, model, span(progress, 0.2 + step * field, 0.2 + step * (field + 1))

    def _draws(
        self, field: int, model: FieldModel, progress: Progress
    ) -> Iterator[tuple[Array, Array]]:
        """Batches of samples x draws: the change on the model's scale, and the change in
        density.
        """
        job, samples, elements = self._job, self._samples, self._samples.elements
        zone_area = self._chosen.zone_area if self._chosen else 1.0
        known = np.isfinite(job.totals[:, field])
        groups = ConservedGroups(samples, known)
        scale = Scale(model.power)
        projection = Projection(groups.of_sample, samples.mass, groups.count, scale)
        amounts = sums(samples.sample, np.nan_to_num(self._amounts[:, field]), len(samples.mass))
        density = np.maximum(ratio(amounts, samples.mass), 0) / model.level + model.floor
        centre = scale.forward(density)[:, None]
        totals = job.atom_totals[groups.atom, field]
        wanted = np.where(np.isnan(totals), np.nan, projection.mean @ density)[:, None]

        # What the totals fix: each group's mean or, where zones overlap, each zone's.
        fixed = sparse.identity(groups.count, format="csr")[np.isfinite(totals) & (groups.mass > 0)]
        if job.partition.members is not None:
            fixed = job.partition.members[known & (job.zone_mass > 0)][
                :, groups.atom
            ] @ sparse.diags(groups.mass)
            fixed = sparse.diags(1 / np.asarray(fixed.sum(axis=1)).ravel()) @ fixed
        noise = model.zone_noise + cell_noise(model.tension, zone_area) / np.maximum(
            fixed @ groups.area, 1.0
        )
        key = (known.tobytes(), model.tension, model.zone_noise)
        if self._system is None or self._system[0] != key:
            rows = fixed @ projection.mean @ samples.psi
            prior = penalty(elements.stiffness, elements.lumped_mass, model.tension, zone_area)
            prior = prior + grounding(samples.islands, rows.getnnz(axis=0) > 0)
            prior = prior + sparse.diags(1e-8 * elements.lumped_mass / zone_area)
            self._system = (
                key,
                factorise(sparse.bmat([[prior, rows.T], [rows, sparse.diags(-noise)]])),
            )
        solve = self._system[1]

        triangles = np.arange(0, elements.dofs.size + 1, 3)
        roots = [
            sparse.csc_matrix(
                (
                    (slope * np.sqrt(model.tension * elements.areas)[:, None]).ravel(),
                    elements.dofs.ravel(),
                    triangles,
                )
            )
            for slope in elements.slopes
        ]
        roots.append(
            elements.stiffness
            @ sparse.diags(np.sqrt(bend_weights(elements.lumped_mass, model.tension, zone_area)))
        )
        root = sparse.block_diag([sparse.hstack(roots), sparse.diags(np.sqrt(noise))], format="csr")
        own_noise = np.sqrt(cell_noise(model.tension, zone_area) / np.maximum(samples.area, 1.0))[
            :, None
        ]
        alive = (totals != 0)[groups.of_sample, None]
        random = np.random.default_rng(self._seed)
        for batch in blocks(_DRAWS, _BATCH):
            progress(batch.start / _DRAWS)
            size = batch.stop - batch.start
            change = (
                samples.psi
                @ solve(root @ random.standard_normal((root.shape[1], size)))[: elements.size]
            )
            change += own_noise * random.standard_normal(change.shape)
            change *= np.sqrt(model.variance) * alive
            goal = np.repeat(wanted, size, axis=1)
            if job.partition.members is not None:
                goal = _raked(
                    scale.density(scale.forward(goal) + projection.mean @ change), fixed, wanted
                )
            change += (
                projection.shift(centre + change, goal, tolerance=1e-6)[groups.of_sample] * alive
            )
            yield change, (scale.density(centre + change) - density[:, None]) * model.level


def _raked(means: Array, fixed: sparse.csr_matrix, wanted: Array) -> Array:
    """Scale the groups' means until overlapping zones have their own means again."""
    goal, holds = fixed @ np.nan_to_num(wanted), (fixed.T != 0).astype(float)
    holds = sparse.diags(ratio(np.ones(len(means)), holds.getnnz(axis=1))) @ holds
    for _ in range(30):
        means = means * (holds @ ratio(goal, fixed @ np.nan_to_num(means), 1.0))
    return np.where(np.isnan(wanted), np.nan, means)
