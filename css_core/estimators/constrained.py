"""Constrained Spatial Smoothing: the smoothest map that keeps every total and is never negative."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats, blocks, choice, positive
from ..defaults import MAX_ITERATIONS, MODELS, SOLVERS, TOLERANCE
from ..fem.samples import MeshSamples
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..messages import Message, items, joined, message, renumbered
from ..model.choice import ModelChoice, choose
from ..model.covariates import Linear
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..solvers.qp import require_osqp
from ..solvers.smoother import Smoother
from ..space.zones import Zones, partition_of
from ..tasks import results
from ..threads import each
from .estimates import PieceEstimates, effects_of, no_effect_warnings
from .fields import Batch, FieldSmoother
from .result import Result

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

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
    totals: ArrayLike,
    covariates: Covariates | None = None,
    model: str = "auto",
    solver: str = "admm",
    *,
    weights: Weights | None = None,
    quantity: str = "total",
    denominator: ArrayLike | None = None,
    maximum: float | None = None,
    total_field: int | Sequence[int] | None = None,
    whole_numbers: bool = False,
    seed: int = 0,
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
    weighted by ``denominator`` (one total per zone) if that is given, and stays under any
    ``maximum``. With ``quantity="signed"``, totals may be negative. ``total_field`` is the position
    of the field of which all others are parts, or one such position for each field.
    ``whole_numbers`` rounds cells and targets so that every total is kept, as ``seed`` decides.
    An ``executor`` gets the fields in batches.

    Totals and non-negativity hold exactly, even if ``max_iterations`` stops the solver early.

    >>> from css_core import Grid
    >>> zones = Zones.from_labels(Grid([[1, 1, 1, 1]]), [[0, 0, 1, 1]])
    >>> values = constrained_smoothing(zones, [2.0, 6.0]).values
    >>> bool(values[0] < values[1] < values[2] < values[3]), round(float(values[:2].sum()), 9)
    (True, 2.0)
    """
    settings = ConstrainedSettings(
        model=model,
        solver=solver,
        tolerance=tolerance,
        max_iterations=max_iterations,
        use_positions=use_positions,
    )

    def spread(job: PreparedJob) -> Floats:
        return smooth(job, settings, span(progress, 0, 0)).amounts

    job = prepare(
        partition_of(zones),
        totals,
        covariates,
        weights=weights,
        quantity=Quantity(quantity, maximum, total_field, whole_numbers, seed),
        denominator=denominator,
        spread=spread,
        progress=span(progress, 0, 0),
    )
    if executor is not None:
        return Result(job, _smooth_on(executor, job, settings, span(progress, 0, 1)))
    return Result(job, smooth(job, settings, span(progress, 0, 1)))


def smooth(
    job: PreparedJob,
    settings: ConstrainedSettings,
    progress: Progress,
    chosen: ModelChoice | None = None,
) -> PieceEstimates:
    """Fit every field. The model is chosen here, unless it was ``chosen`` for a whole map."""
    meshing, choosing = span(progress, 0, 0.15), span(progress, 0.15, 0.4)
    stack = free_covariates = None

    @cache
    def samples() -> MeshSamples:
        return MeshSamples(job.partition, job.mass, across=settings.across, progress=meshing)

    if chosen is None:
        regions = [(job, samples())]
        chosen, stacks = choose(settings.model, regions, choosing, positions=settings.use_positions)
        if isinstance(chosen.forms, Linear):
            free_covariates = job.partition.on_pieces(chosen.forms.standard(job.covariates))
        elif stacks:
            stack = stacks[0]
    else:
        stack = chosen.stack(job, choosing)

    gathered = _GatheredFields(job, chosen, span(progress, 0.5, 1))
    for fields, own_job, own_samples in _by_weights(
        job, samples, chosen, settings.across, span(progress, 0.4, 0.5)
    ):
        smoother = FieldSmoother(
            job=own_job,
            samples=own_samples,
            chosen=replace(chosen, models=[chosen.models[field] for field in fields]),
            stack=stack,
            free_covariates=free_covariates,
            solver=settings.solver,
            tolerance=settings.tolerance,
            max_iterations=int(np.ceil(settings.max_iterations)),
        )
        gathered.fit(smoother, fields)
    return gathered.estimates()


def unconverged_warning(fields: Iterable[int]) -> Message:
    """Warn that the solver ran out of iterations."""
    return message(
        "The solver stopped before it converged for {fields}. Every total is still kept exactly; "
        "allow more iterations for a smoother map.",
        fields=items("field", fields),
    )


def _by_weights(
    job: PreparedJob,
    samples: Callable[[], MeshSamples],
    chosen: ModelChoice,
    across: float | None,
    progress: Progress,
) -> Iterator[tuple[list[int], PreparedJob, MeshSamples]]:
    """The fields that share their weights, as a job of their own with its samples.

    An additive trend joins the weights, so a field that has one stands alone.
    """
    plain = [field for field, model in enumerate(chosen.models) if model.additive is None]
    if len(plain) == job.fields:
        yield plain, job, samples()
    elif plain:
        yield plain, job.of_fields(plain), samples()
    for field, model in enumerate(chosen.models):
        if model.additive is not None:
            progress(0.0)
            weighted = model.additive.weighted(job.of_fields([field]), 0)
            yield (
                [field],
                weighted,
                MeshSamples(job.partition, weighted.mass, across=across, progress=progress),
            )


class _GatheredFields:
    """Runs the batches of a job's smoothers, and gathers what they give."""

    def __init__(self, job: PreparedJob, chosen: ModelChoice, progress: Progress) -> None:
        self._job, self._chosen, self._progress = job, chosen, progress
        self._done = np.zeros(job.fields)
        self._amounts = PieceEstimates.blank(job).amounts
        self._models = list(chosen.models)
        self._converged = np.zeros(job.fields, bool)
        self._residuals: list[list[float]] = [[] for _ in range(job.fields)]

    def fit(self, fields: FieldSmoother, numbers: list[int]) -> None:
        """Fit all the fields of a smoother, which have these ``numbers`` in the whole job."""

        def run(smoother: Smoother, batch: Batch) -> None:
            def report(share: float) -> None:
                self._done[np.take(numbers, batch.fields)] = share
                self._progress(float(self._done.mean()))

            report(0.0)
            for fitted in fields.fit(smoother, batch, report):
                field = numbers[fitted.field]
                self._amounts[:, field] = fitted.amounts
                self._models[field] = fitted.model
                self._converged[field] = fitted.converged
                self._residuals[field] = fitted.residuals

        for tension in dict.fromkeys(model.tension for model in fields.chosen.models):
            each(partial(run, fields.smoother(tension)), fields.batches(tension))

    def estimates(self) -> PieceEstimates:
        """What the batches gave, with its effects and warnings."""
        fitted = replace(self._chosen, models=self._models)
        warnings = clear_isolated(self._job, self._amounts) + no_effect_warnings(fitted)
        if not self._converged.all():
            warnings.append(unconverged_warning(np.flatnonzero(~self._converged).tolist()))
        return PieceEstimates(
            amounts=self._amounts,
            warnings=warnings,
            models=self._models,
            effects=effects_of(fitted, self._job.columns),
            converged=self._converged,
            residuals=self._residuals,
        )


def _smooth_on(
    executor: Executor, job: PreparedJob, settings: ConstrainedSettings, progress: Progress
) -> PieceEstimates:
    """Send batches of fields to an executor. Each field's answer is the one it would get here."""
    most = -(-job.fields // _BATCHES)
    size = int(np.clip(_BATCH_SENT // len(job.mass), 1, most))
    batches = list(blocks(job.fields, size))
    tasks = ((job.of_fields(batch), settings) for batch in batches)
    parts = results(smooth, tasks, len(batches), executor, progress)

    estimates = PieceEstimates.blank(job)
    estimates.converged = np.zeros(job.fields, bool)
    warnings: list[Message] = []
    for batch, part in zip(batches, parts):
        estimates.amounts[:, batch] = part.amounts
        estimates.converged[batch] = part.converged
        estimates.models += part.models
        estimates.effects += part.effects
        estimates.residuals += part.residuals
        numbers = range(batch.start, batch.stop)
        warnings += [renumbered(warning, "field", numbers) for warning in part.warnings]
    estimates.warnings = joined(warnings)
    return estimates
