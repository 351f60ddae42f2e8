"""Choose each field's model from its totals alone, by marginal likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, ratio
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, span
from ..threads import each
from .covariates import Forms, Linear
from .evidence import neighbourhoods
from .field import FAMILIES, FieldModel
from .likelihood import FEW_ZONES, FLOOR, FieldEvidence, NeighbourhoodData, known_totals

_NEIGHBOURHOODS, _NEIGHBOURHOODS_WITH_COVARIATES = 4, 12
_PULL_SHRINK, _MOST_PULL = 0.7, 4.0


@dataclass(frozen=True)
class ModelChoice:
    """All that is decided once for a whole map."""

    zone_area: float
    """The usual zone's, in cells."""
    models: list[FieldModel]
    """One for each field."""
    forms: Forms | Linear | None = None

    def stack(self, job: PreparedJob) -> Floats:
        """Covariates x blurs x cells: a job's covariates, made ready for ``trend``."""
        if self.forms is None:
            return np.empty((0, 0, job.partition.cells.size))
        return self.forms.stack(job.partition.cells, job.covariates, self.zone_area)

    def trend(self, stack: Floats, model: FieldModel) -> Floats:
        """What the covariates add to each cell, on the model's scale."""
        if self.forms is None or model.coefficients is None:
            return np.zeros(stack.shape[2])
        return self.forms.trend(stack, model.coefficients)


def usual_zone_area(jobs: Sequence[PreparedJob]) -> float:
    """The mean area of a zone, in cells, and at least one."""
    areas = np.concatenate([job.partition.zone_area for job in jobs])
    return max(float(areas[areas > 0].mean()), 1.0)


def choose(
    name: str,
    regions: Sequence[tuple[PreparedJob, MeshSamples]],
    progress: Progress,
    *,
    positions: bool = True,
) -> tuple[ModelChoice, list[Floats]]:
    """Choose the models of a map from its one region, or from a few regions that stand for it.

    Also returns each region's ``ModelChoice.stack``, if there is any.
    """
    jobs = [job for job, _ in regions]
    zone_area = usual_zone_area(jobs)
    family = FAMILIES[name]
    forms, stacks = _measure_covariates(name, jobs, zone_area, span(progress, 0, 0.2))
    progress(0.2)

    data: list[NeighbourhoodData] = []
    if forms is not None or family.size > 1:
        in_all = _NEIGHBOURHOODS if forms is None else _NEIGHBOURHOODS_WITH_COVARIATES
        most = -(-in_all // len(jobs))
        for rank, (job, samples) in enumerate(regions):
            stack = stacks[rank] if stacks else None
            for neighbourhood in neighbourhoods(samples, zone_area, most):
                data.append(NeighbourhoodData(job, neighbourhood, forms=forms, stack=stack))

    def warm_up(own: NeighbourhoodData) -> None:
        for prior in family.priors:
            progress(0.3)
            own.neighbourhood.whitener(np.isfinite(own.density[:, 0]), prior)

    each(warm_up, data)
    models = []
    for column in range(jobs[0].fields):
        at = 0.6 + 0.4 * column / jobs[0].fields
        evidence = FieldEvidence(jobs, data, column=column, forms=forms)
        model = evidence.best(name, span(progress, at, at))
        if name == "auto" and positions:
            pull = _PULL_SHRINK * _preference(jobs, column, model) * model.variance
            model = replace(model, station_pull=min(pull, _MOST_PULL))
        models.append(model)
    return ModelChoice(zone_area=zone_area, models=models, forms=forms), stacks


def _measure_covariates(
    name: str, jobs: Sequence[PreparedJob], zone_area: float, progress: Progress
) -> tuple[Forms | Linear | None, list[Floats]]:
    """The forms in which this model takes the covariates, and each job's stack."""
    if not jobs[0].covariates.shape[1]:
        return None, []
    parts = [(job.partition.cells, job.covariates) for job in jobs]
    if name != "additive":
        return Forms.measure(parts, zone_area, progress)
    linear = Linear.of(np.concatenate([job.covariates for job in jobs]))
    return linear, [linear.stack(cells, table, zone_area) for cells, table in parts]


def _preference(jobs: Sequence[PreparedJob], column: int, model: FieldModel) -> float:
    """How far stations crowd where the density is high: 0 not at all, 1 in proportion.

    It is the slope of log station density on log density, less two standard errors.
    """
    if jobs[0].partition.points is None or jobs[0].baseline is not None:
        return 0.0
    totals, mass = known_totals(jobs, column)
    x = np.log(ratio(totals, mass) / model.level + FLOOR)
    y = -np.log(mass)
    if len(x) < FEW_ZONES or x.std() < 1e-6:
        return 0.0
    x, y = x - x.mean(), y - y.mean()
    slope = x @ y / (x @ x)
    error = np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x))
    return float(np.clip(slope - 2 * error, 0, 1))
