"""Constrained smoothing on one mesh: pose each batch of fields, solve it, and spread it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, ratio, sums
from ..fem.groups import ConservedGroups
from ..fem.penalty import cell_noise, penalty, step_weights
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob, rescaled
from ..model.blurs import CovariateStack
from ..model.choice import ModelChoice
from ..model.field import FieldModel
from ..model.inhabited import SURFACE_KNEE, inhabited
from ..progress import Progress, span
from ..solvers.admm import admm
from ..solvers.problem import SmoothingProblem, Solution
from ..solvers.projection import Projection, Scale
from ..solvers.smoother import Smoother, Surface
from ..solvers.whole import whole_problem
from ..threads import cores
from .steering import Steering

_STIFFEST = 100.0
"""The price of leaving the smooth surface is at most this many times ADMM's ρ."""
_BATCH_VALUES = 200_000


@dataclass(frozen=True)
class Batch:
    """Fields that can be iterated together: they share their gaps, tension and scale."""

    fields: list[int]
    groups: ConservedGroups
    tension: float
    scale: Scale


@dataclass(frozen=True)
class FittedField:
    """What the solver gave for one field of a batch."""

    field: int
    amounts: Floats
    """On the pieces."""
    model: FieldModel
    """With the coefficients that were found for any free covariates."""
    converged: bool
    residuals: list[float]


@dataclass(eq=False)
class FieldSmoother:
    """Fits batches of fields, which may run side by side."""

    job: PreparedJob
    samples: MeshSamples
    chosen: ModelChoice
    stack: CovariateStack | None
    """From ``ModelChoice.stack``: covariates whose trend the choice of model has fixed."""
    free_covariates: Floats | None
    """Pieces x covariates: the published model's, which are solved for with the surface."""
    solver: str
    tolerance: float
    max_iterations: int

    def __post_init__(self) -> None:
        job = self.job
        self._density = ratio(job.atom_totals, job.atom_mass[:, None], np.nan)
        self._last_trend: tuple[FieldModel | None, Floats | None] = None, None

    def smoother(self, tension: float) -> Smoother:
        """Step 1 of ADMM, for all fields with this tension."""
        samples, elements = self.samples, self.samples.elements
        per_mass = ratio(self.job.partition.atom_area, self.job.atom_mass)
        covariates = None
        if self.free_covariates is not None:
            covariates = samples.averaged(self.free_covariates)
        prior = penalty(elements.stiffness, elements.lumped_mass, tension, self.chosen.zone_area)
        return Smoother(
            penalty=prior,
            psi=samples.psi,
            weights=(self._rho(tension) * per_mass)[samples.atom] * samples.mass,
            islands=samples.islands,
            covariates=covariates,
            # Automatic models differ in tension and in weights, so few share a smoother. To count
            # them instead would let one field change another's map.
            briefly=self.chosen.models[0].name == "auto",
        )

    def batches(self, tension: float) -> Iterator[Batch]:
        """The fields with this tension, dealt into small batches that keep all cores busy."""
        most = max(1, _BATCH_VALUES // len(self.samples.mass))
        if self.solver == "osqp" or self.job.partition.members is not None:
            most = 1
        models = self.chosen.models
        for known, same_gaps in self.job.by_gaps():
            fields = [field for field in same_gaps if models[field].tension == tension]
            if not fields:
                continue
            groups = ConservedGroups(self.samples, known)
            for power in dict.fromkeys(models[field].power for field in fields):
                alike = [field for field in fields if models[field].power == power]
                rounds = -(-len(alike) // (most * cores()))
                count = min(len(alike), cores() * rounds)
                for first in range(count):
                    yield Batch(alike[first::count], groups, tension=tension, scale=Scale(power))

    def fit(self, smoother: Smoother, batch: Batch, progress: Progress) -> Iterator[FittedField]:
        """Solve one batch, and spread its fields one at a time."""
        problem = self._problem(smoother, batch)
        solution, totals = self._solve(problem, batch, span(progress, 0, 0.8))
        shifts = _shifts(problem, solution)
        group = batch.groups.of_sample[self.samples.sample]
        surfaces = self.samples.surfaces(solution.coefficients)
        for rank, (field, values) in enumerate(zip(batch.fields, surfaces)):
            progress(0.8 + 0.2 * rank / len(batch.fields))
            model = self.chosen.models[field]
            if self.free_covariates is not None:
                model = replace(model, coefficients=solution.beta[:, rank, None])
            amounts = self._on_pieces(
                values, model, group=group, shift=shifts[:, rank], wanted=solution.wanted[:, rank]
            )
            # The solver's last miss goes here, so the totals hold whenever it stopped.
            wanted = totals[batch.groups.atom, rank] * batch.groups.share
            yield FittedField(
                field=field,
                amounts=rescaled(amounts, group, wanted, self.job.mass, model.level),
                model=model,
                converged=bool(solution.converged[rank]),
                residuals=solution.residuals[rank],
            )

    def _problem(self, smoother: Smoother, batch: Batch) -> SmoothingProblem:
        samples, groups = self.samples, batch.groups
        models = [self.chosen.models[field] for field in batch.fields]
        level = np.array([model.level for model in models])
        floor = np.array([model.floor for model in models])
        density = self._density[:, batch.fields] / level + floor
        filled = np.column_stack([samples.filled(column) for column in density.T])
        offset = first_beta = None
        if self.stack is not None:
            offset = np.column_stack([self._offset(model) for model in models])
        if self.free_covariates is not None:
            first_beta = np.hstack([np.asarray(model.coefficients) for model in models])
        return SmoothingProblem(
            smoother=smoother,
            projection=Projection(groups.of_sample, samples.mass, groups.count, batch.scale),
            wanted=density[groups.atom],
            start=batch.scale.forward(filled)[groups.atom],
            stiffness=self._stiffness(batch, models),
            offset=offset,
            source=self._station_pull(models, filled),
            first_beta=first_beta,
        )

    def _solve(
        self, problem: SmoothingProblem, batch: Batch, progress: Progress
    ) -> tuple[Solution, Floats]:
        """The solution, and atoms x fields: the totals to keep."""
        if self.job.partition.members is None:
            solve = whole_problem if self.solver == "osqp" else admm
            solution = solve(problem, self.tolerance, self.max_iterations, progress)
            return solution, self.job.atom_totals[:, batch.fields]
        (field,) = batch.fields
        steering = Steering(
            atoms=self.job.overlap(field, self.solver),
            problem=problem,
            groups=batch.groups,
            rho=self._rho(batch.tension)[batch.groups.atom],
            model=self.chosen.models[field],
        )
        steered = replace(problem, steering=steering.steer)
        solution = admm(steered, self.tolerance, self.max_iterations, progress)
        return solution, steering.totals()[:, None]

    def _on_pieces(
        self, values: Floats, model: FieldModel, *, group: Indices, shift: Floats, wanted: Floats
    ) -> Floats:
        """Turn a surface on the pieces, which is used up, into amounts in units of the level.

        Each piece has a ``group``, and each group a ``shift`` towards its ``wanted`` density.
        """
        scale = Scale(model.power)
        trend = self._trend(model)
        if trend is not None:
            values += trend
            if scale.power:
                pieces = Projection(group, self.job.mass, len(wanted), scale)
                shift = pieces.shift(values, wanted, shift, tolerance=1e-4)
        values += shift[group]
        amounts = scale.density(values)
        amounts -= model.floor
        if model.name == "auto":
            mass = self.job.mass
            amounts = inhabited(amounts, group, mass=mass, count=len(wanted), knee=SURFACE_KNEE)
        elif model.floor:
            np.maximum(amounts, 0, out=amounts)
        amounts *= self.job.mass
        return amounts

    def _rho(self, tension: float) -> Floats:
        """ADMM's ρ in each atom."""
        return step_weights(self.samples.zone_area, tension, self.chosen.zone_area)

    def _stiffness(self, batch: Batch, models: list[FieldModel]) -> Floats:
        """Groups x fields: κ / ρ, where κ is the inverse of a zone's and a cell's noise."""
        atom = batch.groups.atom
        zone_noise = np.array([model.zone_noise for model in models])
        noise = zone_noise * self.samples.zone_area[atom, None]
        noise += cell_noise(batch.tension, self.chosen.zone_area)
        return 1 / np.maximum(noise * self._rho(batch.tension)[atom, None], 1 / _STIFFEST)

    def _trend(self, model: FieldModel) -> Floats | None:
        """What the covariates add to each piece, on the model's scale."""
        if self.stack is not None:
            last, of_cells = self._last_trend
            if last is not model:
                of_cells = self.chosen.trend(self.stack, model)
                self._last_trend = model, of_cells
            return None if of_cells is None else self.job.partition.on_pieces(of_cells)
        if self.free_covariates is not None and model.coefficients is not None:
            return self.free_covariates @ model.coefficients[:, 0]
        return None

    def _offset(self, model: FieldModel) -> Floats:
        """The trend on each sample."""
        samples, trend = self.samples, self._trend(model)
        if trend is None:
            return np.zeros(len(samples.mass))
        if model.power:
            return samples.averaged(trend)
        factor = samples.averaged(np.exp(trend))
        return np.log(np.where(samples.mass > 0, factor, 1.0))

    def _station_pull(self, models: list[FieldModel], density: Floats) -> Floats | None:
        """The pull of a Cox process: towards each station, and away from the rest of its zone.

        ``density`` is atoms x fields, and the pull is nodes x fields.
        """
        job, partition, samples = self.job, self.job.partition, self.samples
        points, zone, masts = partition.points, partition.point_zone, partition.masts
        strength = np.array([model.station_pull for model in models])
        if points is None or zone is None or masts is None or not strength.any():
            return None
        atom = partition.pool[zone]
        # On a power scale, log density changes by density ** -power for a unit step.
        pull = strength * np.maximum(density[atom], 0.25) ** -models[0].power
        _, mast, crowd = np.unique(masts, axis=0, return_inverse=True, return_counts=True)
        pull /= crowd[mast.ravel(), None]

        inside = (partition.cells.holding(points) >= 0) & (job.atom_mass[atom] > 0)
        atom, pull, points = atom[inside], pull[inside], points[inside]
        per_mass = ratio(sums(atom, pull, partition.atom_count), job.atom_mass[:, None])
        towards = samples.probe_points(points).T @ pull
        away = samples.psi.T @ (per_mass[samples.atom] * samples.mass[:, None])
        return np.asarray(towards - away)


def _shifts(problem: SmoothingProblem, solution: Solution) -> Floats:
    """Groups x fields: what must be added to the smooth part, for it to keep the totals."""
    values = problem.smoother.values(Surface(solution.coefficients, solution.beta))
    if problem.offset is not None:
        values += problem.offset
    return problem.projection.shift(values, solution.wanted)
