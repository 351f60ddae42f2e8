"""Constrained Spatial Smoothing: the smoothest map that keeps every total and is never negative."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, blocks, choice, positive, ratio, sums
from ..defaults import MAX_ITERATIONS, MODELS, SOLVERS, TOLERANCE
from ..fem.layout import Groups, Layout
from ..fem.penalty import cell_noise, penalty, step_weights
from ..messages import Message, items, joined, message, renumbered
from ..model.choice import Model, Plan, choose
from ..model.covariates import Linear
from ..progress import Progress, span
from ..solvers.admm import Problem, Smoother, Solution, admm
from ..solvers.projection import Projection, Scale
from ..solvers.qp import require_osqp, whole_problem
from ..solvers.steering import Steering
from ..space.zones import Zones
from ..tasks import results
from ..threads import cores, each
from .gaps import clear_isolated
from .job import Job, prepare, rescaled
from .result import Fit, Result, effects_of

_STIFFEST = 100.0
"""The price of leaving the smooth surface is at most this many times ADMM's ρ."""
_BATCH_VALUES = 200_000
_BATCH_SENT, _BATCHES = 20_000_000, 8
"""For an executor: the most values in one batch of fields, and the fewest batches."""


@dataclass(frozen=True)
class Settings:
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
    settings = Settings(model, solver, tolerance, max_iterations, use_positions)

    def spread(job: Job) -> Array:
        return smooth(job, settings, span(progress, 0, 0)).amounts

    job = prepare(zones, totals, covariates, weights, quantity, denominator, spread)
    if executor is not None:
        return Result(job, _smooth_on(executor, job, settings, span(progress, 0, 1)))
    return Result(job, smooth(job, settings, span(progress, 0, 1)))


def smooth(job: Job, settings: Settings, progress: Progress, plan: Plan | None = None) -> Fit:
    """Fit every field. The model is chosen here, unless a ``plan`` for the whole map is given."""
    layout = Layout(job.zones, job.mass, across=settings.across, progress=span(progress, 0, 0.15))
    if plan is None:
        plan, stacks = choose(
            settings.model,
            [(job, layout)],
            span(progress, 0.15, 0.4),
            positions=settings.use_positions,
        )
        fitter = _Fitter(job, layout, plan, stacks[0] if stacks else None, settings, free=True)
    else:
        fitter = _Fitter(
            job, layout, plan, None if plan.forms is None else plan.stack(job), settings, free=False
        )
    done = np.zeros(job.fields)
    for tension in dict.fromkeys(model.tension for model in plan.models):
        smoother = fitter.smoother(tension)

        def run(batch: tuple[Groups, list[int]], smoother: Smoother = smoother) -> None:
            def report(share: float) -> None:
                done[batch[1]] = share
                progress(0.5 + 0.5 * float(done.mean()))

            report(0.0)
            fitter.fit(smoother, *batch, report)

        each(run, fitter.batches(tension))
    return fitter.finished()


class _Fitter:
    """Fits batches of fields on one layout, and gathers what they give.

    If ``free``, the published model's covariates are solved for with the surface; otherwise, like
    all other covariates, they are a trend that the plan has fixed.
    """

    def __init__(
        self,
        job: Job,
        layout: Layout,
        plan: Plan,
        stack: Array | None,
        settings: Settings,
        free: bool,
    ) -> None:
        self.job, self.layout, self.plan, self.stack, self.settings = (
            job,
            layout,
            plan,
            stack,
            settings,
        )
        self.raw: Array | None = None
        if free and stack is not None and isinstance(plan.forms, Linear):
            self.raw, self.stack = job.zones._on_pieces(stack[:, 0].T), None
        self.models = list(plan.models)
        self.density = ratio(job.atom_totals, job.atom_mass[:, None], np.nan)
        self.amounts = np.empty((job.fields, len(job.mass)))
        self.converged = np.zeros(job.fields, bool)
        self.residuals: list[list[float]] = [[] for _ in range(job.fields)]

    def smoother(self, tension: float) -> Smoother:
        layout, elements = self.layout, self.layout.elements
        per_mass = ratio(self.job.zones._atom_area, self.job.atom_mass)
        weights = (self._rho(tension) * per_mass)[layout.atom] * layout.mass
        prior = penalty(elements.stiffness, elements.lumped_mass, tension, self.plan.zone_area)
        raw = None if self.raw is None else layout.averaged(self.raw)
        return Smoother(prior, layout.psi, weights, layout.islands, raw)

    def batches(self, tension: float) -> Iterator[tuple[Groups, list[int]]]:
        """Fields that can be iterated together."""
        most = max(1, _BATCH_VALUES // len(self.layout.mass))
        if self.settings.solver == "osqp" or self.job.zones._members is not None:
            most = 1
        models = self.plan.models
        for known, fields in self.job.by_gaps():
            fields = [field for field in fields if models[field].tension == tension]
            groups = Groups(self.layout, known) if fields else None
            for power in dict.fromkeys(models[field].power for field in fields):
                alike = [field for field in fields if models[field].power == power]
                count = min(len(alike), cores() * -(-len(alike) // (most * cores())))
                yield from ((groups, alike[first::count]) for first in range(count) if groups)

    def fit(
        self, smoother: Smoother, groups: Groups, fields: list[int], progress: Progress
    ) -> None:
        layout, settings = self.layout, self.settings
        models = [self.plan.models[field] for field in fields]
        scale = Scale(models[0].power)
        level, floor = np.array([[model._level, model._floor] for model in models]).T
        density = self.density[:, fields] / level + floor
        start = np.column_stack([layout.filled(own) for own in density.T])
        projection = Projection(groups.of_sample, layout.mass, groups.count, scale)
        rho = self._rho(models[0].tension)[groups.atom]
        noise = (
            np.array([model.zone_noise for model in models]) * layout.zone_area[groups.atom, None]
        )
        noise += cell_noise(models[0].tension, self.plan.zone_area)
        stiffness = 1 / np.maximum(noise * rho[:, None], 1 / _STIFFEST)
        problem = Problem(
            smoother,
            projection,
            density[groups.atom],
            scale.forward(start)[groups.atom],
            stiffness,
            None if self.stack is None else np.column_stack([self._offset(m) for m in models]),
            self._source(models, start),
            None if self.raw is None else np.hstack([np.asarray(m._coefficients) for m in models]),
        )
        overlap = None
        if self.job.zones._members is not None:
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
        return step_weights(self.layout.zone_area, tension, self.plan.zone_area)

    def _trend(self, model: Model) -> Array | None:
        return (
            None
            if self.stack is None
            else self.job.zones._on_pieces(self.plan.trend(self.stack, model))
        )

    def _offset(self, model: Model) -> Array:
        trend = self._trend(model)
        if trend is None:
            return np.zeros(len(self.layout.mass))
        if model.power:
            return self.layout.averaged(trend)
        return np.log(np.where(self.layout.mass > 0, self.layout.averaged(np.exp(trend)), 1.0))

    def _source(self, models: list[Model], density: Array) -> Array | None:
        """The pull of a Cox process: towards each station, and away from the rest of its zone."""
        zones, layout = self.job.zones, self.layout
        if (
            zones._points is None
            or zones._point_zone is None
            or not any(m.station_pull for m in models)
        ):
            return None
        atom = zones._pool[zones._point_zone]
        _, site, crowd = np.unique(zones._masts, axis=0, return_inverse=True, return_counts=True)
        inside = (zones.cells._holding(zones._points) >= 0) & (self.job.atom_mass[atom] > 0)
        # On a power scale, log density changes by density ** -power for a unit step.
        pull = (
            np.array([m.station_pull for m in models])
            * np.maximum(density[atom], 0.25) ** -models[0].power
        )
        pull /= crowd[site.ravel(), None]
        atom, pull, points = atom[inside], pull[inside], zones._points[inside]
        back = ratio(sums(atom, pull, zones._atoms), self.job.atom_mass[:, None])[layout.atom]
        return np.asarray(
            layout.probe_points(points).T @ pull - layout.psi.T @ (back * layout.mass[:, None])
        )

    def _spread(
        self,
        problem: Problem,
        solution: Solution,
        groups: Groups,
        fields: list[int],
        totals: Array,
        progress: Progress,
    ) -> None:
        """Evaluate the smooth part on the pieces, and make it keep the totals exactly."""
        layout, scale = self.layout, problem.projection.scale
        fitted = layout.psi @ solution.coefficients + problem.smoother.covariates @ solution.beta
        if problem.offset is not None:
            fitted += problem.offset
        shifts = problem.projection.shift(fitted, solution.wanted)
        group = groups.of_sample[layout.sample]
        surfaces = layout.surfaces(solution.coefficients)
        for rank, (field, values) in enumerate(zip(fields, surfaces, strict=True)):
            progress(rank / len(fields))
            model, shift = self.plan.models[field], shifts[:, rank]
            trend = self._trend(model) if self.raw is None else self.raw @ solution.beta[:, rank]
            if trend is not None:
                values += trend
                if scale.power:
                    pieces = Projection(group, self.job.mass, groups.count, scale)
                    shift = pieces.shift(values, solution.wanted[:, rank], shift, tolerance=1e-4)
            values += shift[group]
            amounts = scale.density(values)
            if model._floor:
                amounts -= model._floor
                np.maximum(amounts, 0, out=amounts)
            amounts *= self.job.mass
            wanted = totals[groups.atom, rank] * groups.share
            self.amounts[field] = rescaled(amounts, group, wanted, self.job.mass, model._level)
            if self.raw is not None:
                self.models[field] = replace(model, _coefficients=solution.beta[:, rank, None])
            self.converged[field] = solution.converged[rank]
            self.residuals[field] = solution.residuals[rank]

    def finished(self) -> Fit:
        fit = Fit(
            self.amounts.T, models=self.models, converged=self.converged, residuals=self.residuals
        )
        fit.warnings += clear_isolated(self.job, fit.amounts)
        fit.effects = effects_of(
            replace(self.plan, models=self.models), self.job.columns, fit.warnings
        )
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


def _smooth_on(executor: Executor, job: Job, settings: Settings, progress: Progress) -> Fit:
    """Send batches of fields to an executor. Each field's answer is the one it would get here."""
    size = int(np.clip(_BATCH_SENT // len(job.mass), 1, -(-job.fields // _BATCHES)))
    batches = list(blocks(job.fields, size))
    tasks = ((job.of_fields(batch), settings) for batch in batches)
    fit = Fit(np.empty((job.fields, len(job.mass))).T)
    converged, warnings = np.zeros(job.fields, bool), []
    for batch, part in zip(
        batches, results(smooth, tasks, len(batches), executor, progress), strict=True
    ):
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
