"""Run every method on some trials, and rank them by their errors."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..arrays import Floats
from ..estimators.constrained import constrained_smoothing
from ..estimators.dasymetric import regression_dasymetric
from ..estimators.kernel import kernel_regression
from ..estimators.patched import patched_estimation
from ..estimators.result import Result
from ..estimators.spline import spline_smoothing
from ..measure.ancillary import Covariates
from ..messages import Message
from ..progress import Progress, span
from ..space.zones import Zones

SWEEP = (0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)
"""The values of λ at which the spline methods are also run."""

_SWEPT = ("ssr1", "ssr2")
_QUANTILES = np.linspace(0, 1, 201)

_Method = Callable[..., Result]


@dataclass(frozen=True)
class Score:
    """One method's errors, averaged over the repeats."""

    method: str
    misplaced: float
    """Σ|estimate - truth| / Σ truth."""
    mre: float
    """Mean relative error, where the truth is at least 1% of its mean."""
    rmse: float
    worst_zone_error: float
    seconds: float
    error_quantiles: Floats = field(repr=False)
    """The relative errors, at even steps of their distribution."""
    values: Floats = field(repr=False)
    """The map of the first repeat: a value per cell."""
    by_repeat: tuple[float, ...] = ()
    """The misplaced share in each repeat."""


@dataclass(frozen=True)
class Comparison:
    """The methods, best first."""

    scores: tuple[Score, ...]
    sweep: dict[str, dict[float, float]]
    """For each spline method, the MRE at each λ, in the first repeat."""
    warnings: tuple[Message, ...]


@dataclass(frozen=True)
class Trial:
    """Totals to give each method, and the truth that ``measure`` of its result should match."""

    zones: Zones
    totals: Floats
    truth: Floats
    measure: Callable[[Result], Floats]


@dataclass(frozen=True)
class _Run:
    """The errors of one method in one trial, named as in ``Score``."""

    misplaced: float
    mre: float
    rmse: float
    zone_error: float
    seconds: float
    error_quantiles: Floats


def all_methods(covariates: Covariates | None, smoothing: float) -> dict[str, _Method]:
    """Every method, by the name that its score carries."""
    additive = partial(constrained_smoothing, model="additive")
    methods: dict[str, _Method] = {
        "patched": patched_estimation,
        "ssr1": partial(spline_smoothing, smoothing=smoothing, fit_to="stations"),
        "ssr2": partial(spline_smoothing, smoothing=smoothing),
        "published": additive,
        "published_covariates": partial(additive, covariates=covariates),
        "tobler": partial(constrained_smoothing, model="pycnophylactic"),
        "kernel": kernel_regression,
        "dasymetric": partial(regression_dasymetric, covariates=covariates),
        "automatic": partial(constrained_smoothing, covariates=covariates),
    }
    if covariates is None:
        del methods["published_covariates"], methods["dasymetric"]
    return methods


def score_methods(
    trials: Iterable[Trial], count: int, methods: dict[str, _Method], progress: Progress
) -> Comparison:
    """Run every method on each of ``count`` trials."""
    runs: dict[str, list[_Run]] = {name: [] for name in methods}
    maps: dict[str, Floats] = {}
    sweep: dict[str, dict[float, float]] = {}
    warnings: tuple[Message, ...] = ()
    steps, done = count * len(methods) + len(_SWEPT), 0
    for repeat, trial in enumerate(trials):
        for name, method in methods.items():
            result, run = _run(method, trial, span(progress, done / steps, (done + 1) / steps))
            runs[name].append(run)
            done += 1
            if repeat == 0:
                maps[name], warnings = result.values, result.warnings
        if repeat == 0:
            for name in _SWEPT:
                still = span(progress, done / steps, done / steps)
                sweep[name] = _sweep(methods[name], trial, still)
                done += 1
    scores = [_score(name, runs[name], maps[name]) for name in methods]
    scores.sort(key=lambda score: score.misplaced)
    return Comparison(scores=tuple(scores), sweep=sweep, warnings=warnings)


def _run(method: _Method, trial: Trial, progress: Progress) -> tuple[Result, _Run]:
    started = time.perf_counter()
    result = method(trial.zones, trial.totals, progress=progress)
    seconds = time.perf_counter() - started
    miss, relative = _errors(trial, result)
    return result, _Run(
        misplaced=float(miss.sum() / trial.truth.sum()),
        mre=float(relative.mean()),
        rmse=float(np.sqrt(np.mean(miss**2))),
        zone_error=result.max_zone_error,
        seconds=seconds,
        error_quantiles=np.quantile(relative, _QUANTILES),
    )


def _sweep(method: _Method, trial: Trial, progress: Progress) -> dict[float, float]:
    """A spline's MRE at each λ."""
    mre = {}
    for smoothing in SWEEP:
        result = method(trial.zones, trial.totals, smoothing=smoothing, progress=progress)
        _, relative = _errors(trial, result)
        mre[smoothing] = float(relative.mean())
    return mre


def _score(method: str, runs: list[_Run], values: Floats) -> Score:
    figures = [(run.misplaced, run.mre, run.rmse, run.seconds) for run in runs]
    misplaced, mre, rmse, seconds = np.mean(figures, axis=0).tolist()
    return Score(
        method=method,
        misplaced=misplaced,
        mre=mre,
        rmse=rmse,
        worst_zone_error=max(run.zone_error for run in runs),
        seconds=seconds,
        error_quantiles=np.sum([run.error_quantiles / len(runs) for run in runs], axis=0),
        values=values,
        by_repeat=tuple(run.misplaced for run in runs),
    )


def _errors(trial: Trial, result: Result) -> tuple[Floats, Floats]:
    """Every absolute error, and the relative errors where the truth is not tiny."""
    miss = np.abs(trial.measure(result) - trial.truth)
    busy = (trial.truth >= 0.01 * trial.truth.mean()) & (trial.truth > 0)
    return miss, miss[busy] / trial.truth[busy]
