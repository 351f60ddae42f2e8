"""Rank the methods on a known truth, or on the totals alone."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from .arrays import Array, positive, shaped
from .errors import InputError
from .estimators.constrained import constrained_smoothing
from .estimators.kernel import kernel_regression
from .estimators.patched import patched_estimation
from .estimators.result import Result
from .estimators.spline import spline_smoothing
from .faces import data_of
from .job.preparing import prepare
from .messages import Message, message
from .progress import Progress, span
from .space.cells import Cells
from .space.zones import Zones, partition_of

SWEEP = (0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)
"""The values of λ at which the spline methods are also run."""

_FEWEST_ZONES = 6
_QUANTILES = np.linspace(0, 1, 201)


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
    error_quantiles: Array = field(repr=False)
    """The relative errors, at even steps of their distribution."""
    values: Array = field(repr=False)
    """The map of the first repeat."""


@dataclass(frozen=True)
class Comparison:
    """The methods, best first."""

    scores: tuple[Score, ...]
    sweep: dict[str, dict[float, float]]
    """For each spline method, the MRE at each λ, in the first repeat."""
    warnings: tuple[Message, ...]


@dataclass(frozen=True)
class _Trial:
    zones: Zones
    totals: Array
    truth: Array
    measure: Callable[[Result], Array]


def compare_methods(
    grid: Cells[Any],
    truth: Any,
    zones: Zones | None = None,
    covariates: Any = None,
    *,
    stations: int = 200,
    repeats: int = 5,
    seed: int = 0,
    smoothing: float = 1.0,
    progress: Progress | None = None,
) -> Comparison:
    """Total a true amount per cell over zones, and score each method's way back.

    With no ``zones``, each repeat draws ``stations`` cells in proportion to the truth, as the paper
    does. ``smoothing`` is the λ of the spline methods.
    """
    truth = shaped(truth, "truth", grid.size)
    if not (np.isfinite(truth) & (truth >= 0)).all() or not truth.any():
        raise InputError(
            message("The truth must be a number of 0 or more in every cell, and not 0 everywhere.")
        )
    if zones is None and not 1 <= stations <= np.count_nonzero(truth):
        raise InputError(
            message(
                "The number of stations must be from 1 to {most}, the number of cells with "
                "activity.",
                most=int(np.count_nonzero(truth)),
            )
        )

    def trial(repeat: int) -> _Trial:
        own = zones
        if own is None:
            cell = np.random.default_rng([seed, repeat]).choice(
                grid.size, stations, replace=False, p=truth / truth.sum()
            )
            own = Zones.from_stations(grid, grid.centres[cell])
        covered = np.bincount(data_of(own).piece_cell, minlength=grid.size) > 0
        totals = np.where(
            data_of(own).zone_area[data_of(own).pool] > 0, own.totals_of(truth), np.nan
        )
        return _Trial(own, totals, truth[covered], lambda result: result.values[covered])

    count = int(positive(repeats, "repeats")) if zones is None else 1
    return _compare(map(trial, range(count)), count, covariates, smoothing, span(progress, 0, 1))


def compare_by_merging(
    zones: Zones,
    totals: Any,
    covariates: Any = None,
    *,
    repeats: int = 5,
    seed: int = 0,
    smoothing: float = 1.0,
    progress: Progress | None = None,
) -> Comparison:
    """With no truth: merge neighbouring zones in pairs, and score how each method splits them
    again.

    Errors are then those of the zones' totals, not of cells.
    """
    partition = partition_of(zones)
    job = prepare(partition, shaped(totals, "totals", zones.count))
    known = np.flatnonzero(np.isfinite(job.totals[:, 0]))
    if partition.members is not None or len(known) < _FEWEST_ZONES or not job.totals[known].any():
        raise InputError(
            message(
                "Comparing by merging needs at least {least} zones that do not overlap, with "
                "totals that are not all 0.",
                least=_FEWEST_ZONES,
            )
        )
    pieces = np.arange(len(partition.piece_atom) + 1)
    share = sparse.csc_matrix(
        (partition.piece_area, partition.piece_atom, pieces),
        (zones.count, len(partition.piece_atom)),
    ).tocsr()[known]
    centres = share @ zones.cells.centres[partition.piece_cell] / partition.atom_area[known, None]
    near = cKDTree(centres).query(centres, 4)[1][:, 1:]

    def trial(repeat: int) -> _Trial:
        into, paired = np.arange(zones.count), np.zeros(len(known), bool)
        for first in np.random.default_rng([seed, repeat]).permutation(len(known)):
            free = near[first][~paired[near[first]] & (near[first] != first)]
            if not paired[first] and len(free):
                paired[[first, free[0]]] = True
                into[known[free[0]]] = known[first]
        owner = None if partition.point_zone is None else into[partition.pool[partition.point_zone]]
        merged = replace(
            partition,
            warnings=(),
            piece_atom=into[partition.piece_atom].astype(np.int32),
            pool=np.arange(zones.count),
            point_zone=owner,
        )
        sums = np.bincount(into, job.totals[:, 0], zones.count)
        sums[into != np.arange(zones.count)] = np.nan
        split = known[paired]
        return _Trial(
            Zones(zones.cells, merged),
            sums,
            job.totals[split, 0],
            lambda result: partition.by_zone(data_of(result).estimates.amounts)[split, 0],
        )

    count = int(positive(repeats, "repeats"))
    found = _compare(map(trial, range(count)), count, covariates, smoothing, span(progress, 0, 1))
    return replace(found, warnings=(*job.warnings, *found.warnings))


def _compare(
    trials: Iterable[_Trial], count: int, covariates: Any, smoothing: float, progress: Progress
) -> Comparison:
    methods: dict[str, Callable[..., Result]] = {
        "patched": patched_estimation,
        "ssr1": partial(spline_smoothing, smoothing=smoothing, fit_to="stations"),
        "ssr2": partial(spline_smoothing, smoothing=smoothing),
        "published": partial(constrained_smoothing, model="additive"),
        "published_covariates": partial(
            constrained_smoothing, covariates=covariates, model="additive"
        ),
        "tobler": partial(constrained_smoothing, model="pycnophylactic"),
        "kernel": kernel_regression,
        "automatic": partial(constrained_smoothing, covariates=covariates),
    }
    if covariates is None:
        del methods["published_covariates"]
    rows: dict[str, list[tuple[float, ...]]] = {name: [] for name in methods}
    quantiles, maps, sweep = dict.fromkeys(methods, 0 * _QUANTILES), {}, {}
    warnings: tuple[Message, ...] = ()
    steps, done = count * len(methods) + 2, 0
    for repeat, trial in enumerate(trials):
        for name, method in methods.items():
            started = time.perf_counter()
            result = method(
                trial.zones, trial.totals, progress=span(progress, done / steps, (done + 1) / steps)
            )
            seconds, done = time.perf_counter() - started, done + 1
            miss, relative = _errors(trial, result)
            rows[name].append(
                (
                    miss.sum() / trial.truth.sum(),
                    relative.mean(),
                    np.sqrt(np.mean(miss**2)),
                    result.max_zone_error,
                    seconds,
                )
            )
            quantiles[name] = quantiles[name] + np.quantile(relative, _QUANTILES) / count
            if not repeat:
                maps[name], warnings = result.values, result.warnings
        for name in () if repeat else ("ssr1", "ssr2"):
            still = span(progress, done / steps, done / steps)
            fits = (
                methods[name](trial.zones, trial.totals, smoothing=value, progress=still)
                for value in SWEEP
            )
            sweep[name] = {
                value: float(_errors(trial, fit)[1].mean()) for value, fit in zip(SWEEP, fits)
            }
            done += 1
    scores = []
    for name, found in rows.items():
        misplaced, mre, rmse, _, seconds = np.mean(found, axis=0).tolist()
        scores.append(
            Score(
                name,
                misplaced,
                mre,
                rmse,
                max(row[3] for row in found),
                seconds,
                quantiles[name],
                maps[name],
            )
        )
    return Comparison(tuple(sorted(scores, key=lambda score: score.misplaced)), sweep, warnings)


def _errors(trial: _Trial, result: Result) -> tuple[Array, Array]:
    miss = np.abs(trial.measure(result) - trial.truth)
    busy = (trial.truth >= 0.01 * trial.truth.mean()) & (trial.truth > 0)
    return miss, miss[busy] / trial.truth[busy]
