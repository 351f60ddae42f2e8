"""Set the constants with one place left out, and score them on that place.

Each constant is tried lower and higher than it is shipped. A place then gets, for each constant,
the value that did best on all the other places. Only each job's first layout is used for that.
The model's form, and the middle of each range, were chosen with all the places in view.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from functools import cache
from typing import Any
from unittest.mock import patch

import numpy as np

from css_core.arrays import Floats
from css_core.fem.samples import MeshSamples
from css_core.job.preparing import prepare
from css_core.model import scatter
from css_core.model.choice import usual_zone_area
from css_core.model.covariates import Forms
from css_core.model.evidence import neighbourhoods
from css_core.model.rates import learner, sampler, terms, trust
from css_core.model.rates.likelihood import TotalsLikelihood
from css_core.progress import silent
from css_core.space.zones import partition_of

from .covariates import LEVEL, every_job, geometric_mean, interval_figures, results_of, solved
from .data import peers
from .tables import Rows

Factors = Mapping[str, float]
"""What some constants are multiplied by."""

_MODULES = {
    "SPREAD": sampler,
    "RARITY": terms,
    "NEIGHBOURHOOD": learner,
    "SECOND_LAYER": learner,
}
_ODDS = [field.name for field in fields(trust.TrustOdds)]
_LAW = [field.name for field in fields(scatter.ScatterLaw)]
_WANTED = 0.87
"""Intervals are charged for holding less than this share of the cells."""


def place_of(job: str) -> str:
    """The first word of a job's name."""
    return job.replace(":", "_").split("_")[0]


def _scaled(constants: Any, names: list[str], factors: Factors) -> Any:
    changed = {name: getattr(constants, name) * factors.get(name, 1) for name in names}
    return replace(constants, **changed)


@contextmanager
def _with_constants(factors: Factors) -> Iterator[None]:
    with ExitStack() as stack:
        for name, module in _MODULES.items():
            value = getattr(module, name) * factors.get(name, 1)
            stack.enter_context(patch.object(module, name, value))
        stack.enter_context(patch.object(learner, "ODDS", _scaled(trust.ODDS, _ODDS, factors)))
        stack.enter_context(patch.object(scatter, "LAW", _scaled(scatter.LAW, _LAW, factors)))
        yield


def _chosen(
    jobs: list[str], names: list[str], step: float, loss: Callable[[str], float]
) -> dict[str, Factors]:
    """For each place, the factors under which the other places' jobs have the least loss."""
    tried = (1.0, 1 / step, step)
    losses = np.empty((len(names), len(tried), len(jobs)))
    losses[:, 0] = [loss(job) for job in jobs]
    for row, name in enumerate(names):
        for column, factor in enumerate(tried[1:], 1):
            with _with_constants({name: factor}):
                losses[row, column] = [loss(job) for job in jobs]
    places = np.array([place_of(job) for job in jobs])
    found: dict[str, Factors] = {}
    for place in dict.fromkeys(places.tolist()):
        best = losses[:, :, places != place].mean(axis=2).argmin(axis=1)
        found[place] = {name: tried[own] for name, own in zip(names, best) if own}
    return found


def _described(factors: Factors) -> str:
    return ", ".join(f"{name.lower()} × {own:.2g}" for name, own in factors.items())


@cache
def _learner_maker(name: str) -> Callable[[], learner.TrendLearner]:
    """Makes the learner of a job's first layout, under the constants of the moment."""
    case = every_job()[name][0]
    job = prepare(partition_of(case.zones()), case.totals, case.covariates)
    area = usual_zone_area([job])
    stacks = Forms.measure([(job.partition.cells, job.covariates)], area, silent)[1]
    found = [(0, own) for own in neighbourhoods(MeshSamples(job.partition, job.mass), area, 12)]
    return lambda: learner.TrendLearner.of([job], stacks, found, area)


def trend_held_out() -> Rows:
    """The misplaced share with the trend's constants set on the other places."""
    posteriors: dict[tuple[Any, ...], sampler.RateDraws] = {}
    maps: dict[tuple[str, bytes], float] = {}

    def remembered(
        likelihood: TotalsLikelihood, extents: Floats, **others: Any
    ) -> sampler.RateDraws:
        """Most changes leave most of the sampling as it was."""
        arrays = (likelihood.by_noise(extents[:, 0]), extents, others["usual"], others["rivals"])
        key = (sampler.SPREAD, *(hash(own.tobytes()) for own in arrays))
        if key not in posteriors:
            posteriors[key] = sampler.draw_rates(likelihood, extents, **others)
        return posteriors[key]

    def loss(name: str) -> float:
        trend, case = _learner_maker(name)().trend(0, silent), every_job()[name][0]
        key = name, b"" if trend is None else trend.coefficients.round(2).tobytes()
        if key not in maps:
            maps[key] = float(np.log(case.misplaced(solved(case).values)))
        return maps[key]

    yield "Job", "Constants that moved", "Over the best peer", "Over the shipped constants"
    jobs = {name: cases for name, cases in every_job().items() if cases[0].covariates is not None}
    best = {name: min(own.values()) for name, own in {**peers("ancillary"), **peers()}.items()}
    with patch.object(learner, "draw_rates", remembered):
        chosen = _chosen(list(jobs), [*_MODULES, *_ODDS], 1.5, loss)
    over_peer, over_shipped = {}, {}
    for name, cases in jobs.items():
        shipped = np.mean([case.misplaced(result.values) for case, result in results_of(name)])
        with _with_constants(chosen[place_of(name)]):
            held_out = float(np.mean([case.misplaced(solved(case).values) for case in cases]))
        over_shipped[name] = held_out / shipped
        if name in best:
            over_peer[name] = held_out / best[name]
            yield name, _described(chosen[place_of(name)]), over_peer[name], over_shipped[name]
    means = (
        geometric_mean([own[name] for name in peers("ancillary")])
        for own in (over_peer, over_shipped)
    )
    yield "Geometric mean, ancillary jobs", "", *means
    stress = [ratio for name, ratio in over_shipped.items() if name not in best]
    yield "Geometric mean, stress jobs", "", "", geometric_mean(stress)
    yield "The worst stress job", "", "", max(stress)


def intervals_held_out() -> Rows:
    """The intervals with the scatter's constants set on the other places."""

    def figures(name: str, layouts: int | None = None) -> Any:
        found = results_of(name)[:layouts]
        return np.mean([interval_figures(c.truth, *own.interval(LEVEL)) for c, own in found], 0)

    def loss(name: str) -> float:
        held, not_empty, _, score = figures(name, 1)
        short = np.maximum(_WANTED - np.array([held, not_empty]), 0)
        return float(np.log(score) + 150 * short[0] ** 2 + 1.5 * short[1] ** 1.5)

    yield "Place", "Constants that moved", "Least share held", "Score over the shipped constants'"
    for place, factors in _chosen(list(every_job()), _LAW, 1.15, loss).items():
        names = [name for name in every_job() if place_of(name) == place]
        shipped = np.array([figures(name) for name in names])
        with _with_constants(factors):
            found = np.array([figures(name) for name in names])
        ratios = (found[:, 3] / shipped[:, 3]).tolist()
        yield place, _described(factors), found[:, 0].min(), geometric_mean(ratios)
