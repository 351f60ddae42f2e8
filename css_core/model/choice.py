"""Choose each field's model from its totals alone, by marginal likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, ratio
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, silent, span
from ..threads import each
from .additive import AdditiveTrend
from .blurs import CovariateStack
from .covariates import Forms, Linear
from .evidence import Neighbourhood, neighbourhoods
from .field import FAMILIES, FieldModel
from .likelihood import FEW_ZONES, FLOOR, FieldEvidence, known_totals
from .neighbourhood_data import NeighbourhoodData, SampledForms
from .rates.learner import TrendLearner
from .scatter import Scatter, one_count

_NEIGHBOURHOODS, _NEIGHBOURHOODS_WITH_COVARIATES = 4, 12
_PULL_SHRINK, _MOST_PULL = 0.7, 4.0
_USUAL_VARIANCE = 1.0
"""A few totals can be alike by chance, so their intervals take at least this variance."""
_FAR_BETTER, _ZONES_PER_COVARIATE = 0.25, 10
"""An additive trend is dropped where the forms alone leave this share of the variance that they
leave with it, as when an effect is exponential. With fewer zones, they could do so by chance."""


@dataclass(frozen=True)
class ModelChoice:
    """All that is decided once for a whole map."""

    zone_area: float
    """The usual zone's, in cells."""
    models: list[FieldModel]
    """One for each field."""
    forms: Forms | Linear | None = None

    def stack(self, job: PreparedJob, progress: Progress = silent) -> CovariateStack | None:
        """A job's covariates, made ready for ``trend``."""
        if self.forms is None:
            return None
        return self.forms.stack(job.partition.cells, job.covariates, progress)

    def trend(self, stack: CovariateStack | None, model: FieldModel) -> Floats | None:
        """What the covariates' forms add to each cell, on the model's scale, if anything."""
        if self.forms is None or stack is None or model.coefficients is None:
            return None
        return self.forms.trend(stack, model.coefficients)

    def refined(self, step: int) -> ModelChoice:
        """For cells ``step`` times finer than those on which it was made, with the same mass."""
        if step == 1:
            return self
        models = [
            replace(own, scatter=None if own.scatter is None else own.scatter.refined(step))
            for own in self.models
        ]
        forms = None if self.forms is None else self.forms.refined(step)
        return ModelChoice(self.zone_area * step**2, models, forms)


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
) -> tuple[ModelChoice, list[CovariateStack]]:
    """Choose the models of a map from its one region, or from a few regions that stand for it.

    Also returns each region's ``ModelChoice.stack``, if there is any.
    """
    jobs = [job for job, _ in regions]
    zone_area = usual_zone_area(jobs)
    family = FAMILIES[name]
    forms, stacks = _measure_covariates(name, jobs, zone_area, span(progress, 0, 0.2))
    progress(0.2)

    located: list[tuple[int, Neighbourhood]] = []
    if forms is not None or family.size > 1 or name == "scatter":
        in_all = _NEIGHBOURHOODS if forms is None else _NEIGHBOURHOODS_WITH_COVARIATES
        most = -(-in_all // len(jobs))
        for region, (_, samples) in enumerate(regions):
            located += [(region, own) for own in neighbourhoods(samples, zone_area, most)]
    data = _data_of(located, jobs, forms=forms, stacks=stacks)

    def warm_up(own: NeighbourhoodData) -> None:
        for prior in family.priors:
            progress(0.3)
            own.neighbourhood.whitener(np.isfinite(own.density[:, 0]), prior)

    each(warm_up, data)
    learner = None
    # Weights decide what a mean is taken over, and a lift rests on them, so only totals that
    # are never negative get an additive trend.
    if isinstance(forms, Forms) and located and jobs[0].quantity == "total":
        learner = TrendLearner.of(jobs, stacks, located, zone_area)
    models = []
    for column in range(jobs[0].fields):
        at = 0.6 + 0.4 * column / jobs[0].fields
        still = span(progress, at, at)
        evidence = FieldEvidence(jobs, data, column=column, forms=forms)
        evidence, additive = _with_additive_trend(evidence, learner, still)
        model = replace(evidence.best(name, still), additive=additive)
        if name == "auto" and positions:
            pull = _PULL_SHRINK * _preference(evidence.jobs, column, model) * model.variance
            model = replace(model, station_pull=min(pull, _MOST_PULL))
        if name == "scatter":
            model = replace(model, scatter=_scatter(evidence, model, zone_area))
        models.append(model)
    return ModelChoice(zone_area=zone_area, models=models, forms=forms), stacks


def _data_of(
    located: Sequence[tuple[int, Neighbourhood]],
    jobs: Sequence[PreparedJob],
    *,
    forms: Forms | Linear | None,
    stacks: Sequence[CovariateStack],
) -> list[NeighbourhoodData]:
    """Each neighbourhood, which is ``located`` by the position of its job, with its data."""

    def with_data(own: tuple[int, Neighbourhood]) -> NeighbourhoodData:
        region, neighbourhood = own
        job, sampled = jobs[region], None
        if forms is not None:
            sampled = SampledForms.of(
                job, neighbourhood.zones, forms=forms, stack=stacks[region], among=len(located)
            )
        return NeighbourhoodData(
            job=job, region=region, neighbourhood=neighbourhood, sampled=sampled
        )

    return each(with_data, located)


def _with_additive_trend(
    plain: FieldEvidence, learner: TrendLearner | None, progress: Progress
) -> tuple[FieldEvidence, AdditiveTrend | None]:
    """A field's additive trend, if one serves it, and its evidence under that trend's weights."""
    additive = None if learner is None else learner.trend(plain.column, progress)
    if additive is None:
        return plain, None
    weighted = plain.under([additive.weighted(job, plain.column) for job in plain.jobs])
    if len(plain.totals) >= _ZONES_PER_COVARIATE * (len(additive.means) + 1):
        without, with_it = each(lambda own: own.best("scatter", progress), [plain, weighted])
        if without.variance < _FAR_BETTER * with_it.variance:
            return plain, None
    return weighted, additive


def _scatter(evidence: FieldEvidence, model: FieldModel, zone_area: float) -> Scatter:
    """Measure a field's scatter, given its model on the log scale."""
    unweighted = [replace(job, mass=job.partition.piece_area) for job in evidence.jobs]
    plain = evidence.under(unweighted, with_forms=False)
    least = _USUAL_VARIANCE if len(evidence.totals) < FEW_ZONES else 0.0
    variance = max(model.variance, least)
    return Scatter(
        variance=variance,
        plain_variance=max(plain.best("scatter", silent).variance, variance),
        patchy=plain.chance_of_steps(),
        zone_area=zone_area,
        level=plain.level,
        class_share=0.0 if model.additive is None else model.additive.class_share,
        count=one_count(evidence.totals),
    )


def _measure_covariates(
    name: str, jobs: Sequence[PreparedJob], zone_area: float, progress: Progress
) -> tuple[Forms | Linear | None, list[CovariateStack]]:
    """The forms in which this model takes the covariates, and each job's stack."""
    if not jobs[0].covariates.shape[1]:
        return None, []
    parts = [(job.partition.cells, job.covariates) for job in jobs]
    if name != "additive":
        return Forms.measure(parts, zone_area, progress)
    linear = Linear.of(np.concatenate([job.covariates for job in jobs]))
    return linear, [linear.stack(cells, table, progress) for cells, table in parts]


def _preference(jobs: Sequence[PreparedJob], column: int, model: FieldModel) -> float:
    """How far stations crowd where the density is high: 0 not at all, 1 in proportion.

    It is the slope of log station density on log density, less two standard errors.
    """
    if jobs[0].partition.points is None or jobs[0].quantity != "total":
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
