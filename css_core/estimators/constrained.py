"""Constrained Spatial Smoothing: the smoothest map that keeps every total and is never negative."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, blocks, choice, positive, ratio, sums
from ..defaults import MAX_ITERATIONS, MODELS, SOLVERS, TOLERANCE
from ..fem.penalty import cell_noise, penalty, step_weights
from ..fem.samples import ConservedGroups, MeshSamples
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob, rescaled
from ..job.preparing import prepare
from ..messages import Message, items, joined, message, renumbered
from ..model.choice import FieldModel, ModelChoice, choose
from ..model.covariates import Linear
from ..progress import Progress, span
from ..solvers.admm import Smoother, SmoothingProblem, Solution, admm
from ..solvers.projection import Projection, Scale
from ..solvers.qp import require_osqp, whole_problem
from ..space.zones import Zones, partition_of
from ..tasks import results
from ..threads import cores, each
from .estimates import PieceEstimates, effects_of, no_effect_warnings
from .result import Result
from .steering import Steering

_STIFFEST = 100.0
"""The price of leaving the smooth surface is at most this many times ADMM's ρ."""
_BATCH_VALUES = 200_000
_BATCH_SENT, _BATCHES = 20_000_000, 8
"""For an executor: the most values in one batch of fields, and the fewest batches."""


@dataclass(frozen=True)
class ConstrainedSettings:
    """The caller's choices for a constrained fit."""

    model: str = "auto"
    solver: str = "admm"
    tolerance: float = TOLERANCE
    max_iterations: int = MAX_ITERATIONS
    use_positions: bool = True
    across: float | None = None
    """Nodes across a zone, when the caller must fix it."""

    def __post_init__(self) -> None:
        choice(self.model, "model", MODELS)
        choice(self.solver, "solver", SOLVERS)
        positive(self.tolerance, "tolerance")
        positive(self.max_iterations, "max_iterations")
        if self.solver == "osqp":
            require_osqp(message("The OSQP solver was chosen."))


def constrained_smoothing(
    zones: Zones,
    totals: Any,
    covariates: Any = None,
    model: str = "auto",
    solver: str = "admm",
    *,
    weights: Any = None,
    quantity: str = "total",
    denominator: Any = None,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
    use_positions: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Spread each zone's total smoothly over its cells.

    ``totals`` is ``(zones,)`` or ``(zones, fields)``, with NaN for unknown, and ``covariates`` is
    ``(cells, q)``. ``model`` is ``"auto"``, ``"additive"`` (as published), ``"pycnophylactic"``,
    ``"tension"``, ``"multiplicative"`` or ``"square_root"``. ``weights`` scale each cell's
    density. With ``quantity="mean"`` the values are rates or means, and each zone keeps its mean,
    weighted by ``denominator`` (one total per zone) if that is given. An ``executor`` gets
    the fields in batches.

    Totals and non-negativity hold exactly, even if ``max_iterations`` stops the solver early.

    >>> from css_core import Grid
    >>> zones = Zones.from_labels(Grid([[1, 1, 1, 1]]), [[0, 0, 1, 1]])
    >>> values = constrained_smoothing(zones, [2.0, 6.0]).values
    >>> bool(values[0] < values[1] < values[2] < values[3]), round(float(values[:2].sum()), 9)
    (True, 2.0)
    """
    settings = ConstrainedSettings(model, solver, tolerance, max_iterations, use_positions)

    def spread(job: PreparedJob) -> Array:
        return smooth(job, settings, span(progress, 0, 0)).amounts

    job = prepare(partition_of(zones), totals, covariates, weights, quantity, denominator, spread)
    if executor is not None:
        return Result(job, _smooth_on(executor, job, settings, span(progress, 0, 1)))
    return Result(job, smooth(job, settings, span(progress, 0, 1)))


def smooth(
    job: PreparedJob,
    settings: ConstrainedSettings,
    progress: Progress,
    chosen: ModelChoice | None = None,
) -> PieceEstimates:
    """Fit every field. The model is chosen here, unless one that was ``chosen`` for the whole map is given."""
    samples = MeshSamples(
        job.partition, job.mass, across=settings.across, progress=span(progress, 0, 0.15)
    )
    if chosen is None:
        chosen, stacks = choose(
            settings.model,
            [(job, samples)],
            span(progress, 0.15, 0.4),
            positions=settings.use_positions,
        )
        fitter = _FieldSmoother(
            job, samples, chosen, stacks[0] if stacks else None, settings, free=True
        )
    else:
        fitter = _FieldSmoother(
            job,
            samples,
            chosen,
            None if chosen.forms is None else chosen.stack(job),
            settings,
            free=False,
        )
    done = np.zeros(job.fields)
    for tension in dict.fromkeys(model.tension for model in chosen.models):
        smoother = fitter.smoother(tension)

        def run(batch: tuple[ConservedGroups, list[int]], smoother: Smoother = smoother) -> None:
            def report(share: float) -> None:
                done[batch[1]] = share
                progress(0.5 + 0.5 * float(done.mean()))

            report(0.0)
            fitter.fit(smoother, *batch, report)

        each(run, fitter.batches(tension))
    return fitter.finished()


class _FieldSmoother:
    """Fits batches of fields on one mesh, and gathers what they give.

    If ``free``, the published model's covariates are solved for with the surface; otherwise, like
    all other covariates, they are a trend that the choice of model has fixed.
    """

    def __init__(
        self,
        job: PreparedJob,
        samples: MeshSamples,
        chosen: ModelChoice,
        stack: Array | None,
        settings: ConstrainedSettings,
        free: bool,
    ) -> None:
        self.job, self.samples, self.chosen, self.stack, self.settings = (
            job,
            samples,
            chosen,
            stack,
            settings,
        )
        self.raw: Array | None = None
        if free and stack is not None and isinstance(chosen.forms, Linear):
            self.raw, self.stack = job.partition.on_pieces(stack[:, 0].T), None
        self.models = list(chosen.models)
        self.density = ratio(job.atom_totals, job.atom_mass[:, None], np.nan)
        self.amounts = np.empty((job.fields, len(job.mass)))
        self.converged = np.zeros(job.fields, bool)
        self.residuals: list[list[float]] = [[] for _ in range(job.fields)]

    def smoother(self, tension: float) -> Smoother:
        samples, elements = self.samples, self.samples.elements
        per_mass = ratio(self.job.partition.atom_area, self.job.atom_mass)
        weights = (self._rho(tension) * per_mass)[samples.atom] * samples.mass
        prior = penalty(elements.stiffness, elements.lumped_mass, tension, self.chosen.zone_area)
        raw = None if self.raw is None else samples.averaged(self.raw)
        return Smoother(prior, samples.psi, weights, samples.islands, raw)

    def batches(self, tension: float) -> Iterator[tuple[ConservedGroups, list[int]]]:
        """Fields that can be iterated together."""
        most = max(1, _BATCH_VALUES // len(self.samples.mass))
        if self.settings.solver == "osqp" or self.job.partition.members is not None:
            most = 1
        models = self.chosen.models
        for known, fields in self.job.by_gaps():
            fields = [field for field in fields if models[field].tension == tension]
            groups = ConservedGroups(self.samples, known) if fields else None
            for power in dict.fromkeys(models[field].power for field in fields):
                alike = [field for field in fields if models[field].power == power]
                count = min(len(alike), cores() * -(-len(alike) // (most * cores())))
                yield from ((groups, alike[first::count]) for first in range(count) if groups)

    def fit(
        self, smoother: Smoother, groups: ConservedGroups, fields: list[int], progress: Progress
    ) -> None:
        samples, settings = self.samples, self.settings
        models = [self.chosen.models[field] for field in fields]
        scale = Scale(models[0].power)
        level, floor = np.array([[model.level, model.floor] for model in models]).T
        density = self.density[:, fields] / level + floor
        start = np.column_stack([samples.filled(own) for own in density.T])
        projection = Projection(groups.of_sample, samples.mass, groups.count, scale)
        rho = self._rho(models[0].tension)[groups.atom]
        noise = (
            np.array([model.zone_noise for model in models]) * samples.zone_area[groups.atom, None]
        )
        noise += cell_noise(models[0].tension, self.chosen.zone_area)
        stiffness = 1 / np.maximum(noise * rho[:, None], 1 / _STIFFEST)
        problem = SmoothingProblem(
            smoother,
            projection,
            density[groups.atom],
            scale.forward(start)[groups.atom],
            stiffness,
            None if self.stack is None else np.column_stack([self._offset(m) for m in models]),
            self._source(models, start),
            None if self.raw is None else np.hstack([np.asarray(m.coefficients) for m in models]),
        )
        overlap = None
        if self.job.partition.members is not None:
            overlap = Steering(
                self.job.overlap(fields[0], settings.solver),
                problem,
                groups,
                rho,
                level[0],
                floor[0],
            )
            problem = replace(problem, steering=overlap.steer)
        solve = whole_problem if settings.solver == "osqp" and overlap is None else admm
        solution = solve(
            problem,
            settings.tolerance,
            int(np.ceil(settings.max_iterations)),
            span(progress, 0, 0.8),
        )
        totals = self.job.atom_totals[:, fields] if overlap is None else overlap.totals()[:, None]
        self._spread(problem, solution, groups, fields, totals, span(progress, 0.8, 1))

    def _rho(self, tension: float) -> Array:
        return step_weights(self.samples.zone_area, tension, self.chosen.zone_area)

    def _trend(self, model: FieldModel) -> Array | None:
        return (
            None
            if self.stack is None
            else self.job.partition.on_pieces(self.chosen.trend(self.stack, model))
        )

    def _offset(self, model: FieldModel) -> Array:
        trend = self._trend(model)
        if trend is None:
            return np.zeros(len(self.samples.mass))
        if model.power:
            return self.samples.averaged(trend)
        return np.log(np.where(self.samples.mass > 0, self.samples.averaged(np.exp(trend)), 1.0))

    def _source(self, models: list[FieldModel], density: Array) -> Array | None:
        """The pull of a Cox process: towards each station, and away from the rest of its zone."""
        zones, samples = self.job.partition, self.samples
        if (
            zones.points is None
            or zones.point_zone is None
            or not any(m.station_pull for m in models)
        ):
            return None
        atom = zones.pool[zones.point_zone]
        _, site, crowd = np.unique(zones.masts, axis=0, return_inverse=True, return_counts=True)
        inside = (zones.cells.holding(zones.points) >= 0) & (self.job.atom_mass[atom] > 0)
        # On a power scale, log density changes by density ** -power for a unit step.
        pull = (
            np.array([m.station_pull for m in models])
            * np.maximum(density[atom], 0.25) ** -models[0].power
        )
        pull /= crowd[site.ravel(), None]
        atom, pull, points = atom[inside], pull[inside], zones.points[inside]
        back = ratio(sums(atom, pull, zones.atom_count), self.job.atom_mass[:, None])[samples.atom]
        return np.asarray(
            samples.probe_points(points).T @ pull - samples.psi.T @ (back * samples.mass[:, None])
        )

    def _spread(
        self,
        problem: SmoothingProblem,
        solution: Solution,
        groups: ConservedGroups,
        fields: list[int],
        totals: Array,
        progress: Progress,
    ) -> None:
        """Evaluate the smooth part on the pieces, and make it keep the totals exactly."""
        samples, scale = self.samples, problem.projection.scale
        fitted = samples.psi @ solution.coefficients + problem.smoother.covariates @ solution.beta
        if problem.offset is not None:
            fitted += problem.offset
        shifts = problem.projection.shift(fitted, solution.wanted)
        group = groups.of_sample[samples.sample]
        surfaces = samples.surfaces(solution.coefficients)
        for rank, (field, values) in enumerate(zip(fields, surfaces)):
            progress(rank / len(fields))
            model, shift = self.chosen.models[field], shifts[:, rank]
            trend = self._trend(model) if self.raw is None else self.raw @ solution.beta[:, rank]
            if trend is not None:
                values += trend
                if scale.power:
                    pieces = Projection(group, self.job.mass, groups.count, scale)
                    shift = pieces.shift(values, solution.wanted[:, rank], shift, tolerance=1e-4)
            values += shift[group]
            amounts = scale.density(values)
            if model.floor:
                amounts -= model.floor
                np.maximum(amounts, 0, out=amounts)
            amounts *= self.job.mass
            wanted = totals[groups.atom, rank] * groups.share
            self.amounts[field] = rescaled(amounts, group, wanted, self.job.mass, model.level)
            if self.raw is not None:
                self.models[field] = replace(model, coefficients=solution.beta[:, rank, None])
            self.converged[field] = solution.converged[rank]
            self.residuals[field] = solution.residuals[rank]

    def finished(self) -> PieceEstimates:
        fit = PieceEstimates(
            self.amounts.T, models=self.models, converged=self.converged, residuals=self.residuals
        )
        fit.warnings += clear_isolated(self.job, fit.amounts)
        fitted = replace(self.chosen, models=self.models)
        fit.effects = effects_of(fitted, self.job.columns)
        fit.warnings += no_effect_warnings(fitted)
        if not self.converged.all():
            fit.warnings.append(unconverged_warning(np.flatnonzero(~self.converged)))
        return fit


def unconverged_warning(fields: Iterable[int]) -> Message:
    """Warn that the solver ran out of iterations."""
    return message(
        "The solver stopped before it converged for {fields}. Every total is still kept exactly; "
        "allow more iterations for a smoother map.",
        fields=items("field", fields),
    )


def _smooth_on(
    executor: Executor, job: PreparedJob, settings: ConstrainedSettings, progress: Progress
) -> PieceEstimates:
    """Send batches of fields to an executor. Each field's answer is the one it would get here."""
    size = int(np.clip(_BATCH_SENT // len(job.mass), 1, -(-job.fields // _BATCHES)))
    batches = list(blocks(job.fields, size))
    tasks = ((job.of_fields(batch), settings) for batch in batches)
    fit = PieceEstimates(np.empty((job.fields, len(job.mass))).T)
    converged, warnings = np.zeros(job.fields, bool), []
    for batch, part in zip(batches, results(smooth, tasks, len(batches), executor, progress)):
        fit.amounts[:, batch], converged[batch] = part.amounts, part.converged
        fit.models += part.models
        fit.effects += part.effects
        fit.residuals += part.residuals
        warnings += [
            renumbered(warning, "field", range(batch.start, batch.stop))
            for warning in part.warnings
        ]
    fit.converged, fit.warnings = converged, joined(warnings)
    return fit
