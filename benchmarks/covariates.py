"""The tables of docs/accuracy.md on strong covariates and on intervals."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import optimize

from css_core import Result, constrained_smoothing
from css_core.arrays import Floats, sums
from css_core.estimators.dasymetric import linear_terms, regression_dasymetric

from .data import Case, peers, scoreboard
from .stress import stress_jobs, with_noisy_truth
from .tables import Rows

LEVEL = 0.9
_RIDGE = 0.1
"""Keeps the log-linear peer's slopes finite where zones are few."""
_TARGET_SIDE = 4
"""Targets are squares of this many cells a side."""


@cache
def every_job() -> dict[str, list[Case]]:
    """The ancillary jobs, the scoreboard and the stress jobs."""
    jobs = {name: scoreboard(name, "ancillary") for name in peers("ancillary")}
    jobs.update({name: scoreboard(name) for name in peers()})
    jobs.update(stress_jobs())
    return jobs


def solved(case: Case) -> Result:
    """The default model, with the job's covariates."""
    return constrained_smoothing(case.zones(), case.totals, case.covariates)


@cache
def results_of(name: str) -> list[tuple[Case, Result]]:
    """Each layout of a job, with its default map."""
    return [(case, solved(case)) for case in every_job()[name]]


def _ours(name: str) -> float:
    return float(np.mean([case.misplaced(result.values) for case, result in results_of(name)]))


def geometric_mean(values: list[float]) -> float:
    """Of positive values."""
    return float(np.exp(np.mean(np.log(values))))


def log_linear(case: Case) -> Floats:
    """Poisson regression of the totals on exp(Σ slope x log(1 + covariate over its mean))."""
    terms = linear_terms(np.asarray(case.covariates))[:, 1:]
    forms = np.log1p(terms / terms.mean(axis=0))
    forms = np.column_stack([np.ones(len(forms)), (forms - forms.mean(axis=0)) / forms.std(axis=0)])
    totals = case.totals / case.totals.mean()
    ridge = np.append(0.0, np.full(terms.shape[1], _RIDGE))

    def weights(slopes: Floats) -> Floats:
        return np.exp(np.clip(forms @ slopes, -30, 30)) * len(totals) / len(forms)

    def loss(slopes: Floats) -> tuple[float, Floats]:
        own = weights(slopes)
        expected = np.bincount(case.labels, own)
        value = (expected - totals * np.log(expected)).sum() + ridge @ slopes**2 / 2
        return value, forms.T @ (own * (1 - totals / expected)[case.labels]) + ridge * slopes

    found = weights(optimize.minimize(loss, 0 * ridge, jac=True, method="L-BFGS-B").x)
    return found * (case.totals / np.bincount(case.labels, found))[case.labels]


def ancillary() -> Rows:
    """The default model over the best of six peers, four of which use the covariates."""
    yield "Job", "Best peer", "Its misplaced share", "Ours", "Ratio"
    ratios = []
    for name, scores in peers("ancillary").items():
        peer = min(scores, key=scores.__getitem__)
        ratios.append(_ours(name) / scores[peer])
        yield name, peer, scores[peer], _ours(name), ratios[-1]
    yield "Geometric mean", "", "", "", geometric_mean(ratios)


def noisy_truth() -> Rows:
    """A covariate that is the truth times noise, against the same layer as weights."""
    yield "Job", "As weights", "As a covariate", "Ratio"
    for name in ("reunion_150_stations", "reunion_communes"):
        rows = []
        for case in map(with_noisy_truth, scoreboard(name)):
            layer = np.asarray(case.covariates)[:, 0]
            weighted = constrained_smoothing(case.zones(), case.totals, weights=layer)
            rows.append([case.misplaced(own.values) for own in (weighted, solved(case))])
        as_weights, ours = np.mean(rows, axis=0)
        yield name, as_weights, ours, ours / as_weights


def stress() -> Rows:
    """The stress jobs, against two regressions and against no covariates."""
    yield "Job", "Linear Poisson", "Log-linear", "Ours, no covariates", "Ours", "Over the best"
    ratios = []
    for name, cases in every_job().items():
        if ":" not in name:
            continue
        rows = []
        for case in cases:
            linear = regression_dasymetric(case.zones(), case.totals, case.covariates)
            bare = solved(replace(case, covariates=None))
            rows.append([*map(case.misplaced, (linear.values, log_linear(case), bare.values))])
        others = np.mean(rows, axis=0)
        ratios.append(_ours(name) / others.min())
        yield name, *others, _ours(name), ratios[-1]
    yield "Geometric mean", "", "", "", "", geometric_mean(ratios)


def interval_figures(truth: Floats, lower: Floats, upper: Floats) -> list[float]:
    """The share held, that of the amounts above 0, the width and the interval score.

    The last two are over the mean amount. The score is the width plus 20 times any miss.
    """
    miss = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    held = miss <= 1e-9 * truth
    width = np.mean(upper - lower) / truth.mean()
    score = width + 2 / (1 - LEVEL) * miss.mean() / truth.mean()
    return [held.mean(), held[truth > 0].mean(), width, score]


def target_figures(case: Case, result: Result) -> list[float]:
    """The same for squares of a few cells."""
    grid = case.grid
    squares, square = np.unique(np.argwhere(grid.mask) // _TARGET_SIDE, axis=0, return_inverse=True)
    ring = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    step = _TARGET_SIDE * grid.cell_size * np.array([1, -1])
    found = result.on_targets([(ring + own[::-1]) * step + grid.origin for own in squares], LEVEL)
    truth = sums(square.ravel(), case.truth, len(squares))
    return interval_figures(truth, np.asarray(found.lower), np.asarray(found.upper))


def intervals() -> Rows:
    """The 90% intervals on every job; targets on its first layout."""
    yield "Job", "Cells held", "Not empty, held", "Width", "Score", "Targets held", "Their score"
    for name in every_job():
        results = results_of(name)
        cells = [interval_figures(case.truth, *own.interval(LEVEL)) for case, own in results]
        held, _, _, score = target_figures(*results[0])
        yield name, *np.mean(cells, axis=0), held, score
