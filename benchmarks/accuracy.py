"""The tables of docs/accuracy.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from css_core import (
    Grid,
    KernelStream,
    Result,
    Zones,
    constrained_smoothing,
    kernel_regression,
    patched_estimation,
    spline_smoothing,
)
from css_core.arrays import Floats
from css_core.estimators.constrained import ConstrainedSettings, smooth
from css_core.faces import data_of
from css_core.job.preparing import prepare
from css_core.progress import silent

from .data import Case, helsinki, milan_squares, peers, polygons, scoreboard, table, with_stations
from .tables import Rows

_MILAN = "milan_internet_200_stations"


def _mean(
    cases: list[Case],
    estimate: Callable[..., Result],
    measure: Callable[[Case, Floats], float] = Case.misplaced,
    **options: object,
) -> float:
    return float(
        np.mean([measure(c, estimate(c.zones(), c.totals, **options).values) for c in cases])
    )


def _geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def against_peers() -> Rows:
    """The default model on each job, over the best peer."""
    yield (
        "Job",
        "Best peer",
        "Its misplaced share",
        "Ours",
        "Ratio",
        "Ratio without covariates",
        "Without positions too",
    )
    helped = []
    for name, scores in peers().items():
        cases, peer = scoreboard(name), min(scores, key=scores.__getitem__)
        ours = _mean(cases, constrained_smoothing, covariates=cases[0].covariates)
        bare = [
            _mean(cases, constrained_smoothing, use_positions=use) / scores[peer]
            for use in (True, False)
        ]
        helped += [] if cases[0].covariates is None else [ours / scores[peer]]
        yield name, peer, scores[peer], ours, ours / scores[peer], *bare
    yield "Geometric mean of the jobs with covariates", "", "", "", _geometric_mean(helped), "", ""


def methods() -> Rows:
    """Every method on every job."""
    names = list(peers())
    jobs = [scoreboard(name) for name in names]
    short = [
        name.removeprefix("milan_").replace("_stations", "").replace("_", " ") for name in names
    ]
    yield "Method", *short, "MRE, internet 200"
    found: dict[str, Callable[..., Result]] = {
        "Patched": patched_estimation,
        "SSR 1, λ = 1": partial(spline_smoothing, smoothing=1.0, fit_to="stations"),
        "SSR 2, λ = 1": partial(spline_smoothing, smoothing=1.0),
        "Published": partial(constrained_smoothing, model="additive"),
        "Published, with covariates": partial(constrained_smoothing, model="additive"),
        "Pycnophylactic": partial(constrained_smoothing, model="pycnophylactic"),
        "Kernel regression": kernel_regression,
        "Automatic, with covariates": constrained_smoothing,
    }
    for name, estimate in found.items():
        own = [
            partial(estimate, covariates=cases[0].covariates if "covariates" in name else None)
            for cases in jobs
        ]
        at = names.index(_MILAN)
        yield name, *map(_mean, jobs, own), _mean(jobs[at], own[at], Case.mre)


def robustness() -> Rows:
    """Noise covariates, the graded mesh, and the intervals."""
    yield (
        "Job",
        "Six noise covariates, over none",
        "Graded mesh, over a node per cell",
        "90% intervals hold",
        "Their width, in mean cells",
    )
    for name in peers():
        rows: list[list[Any]] = []
        for seed, case in enumerate(scoreboard(name)):
            zones, noise = (
                case.zones(),
                np.random.default_rng(seed).normal(size=(case.grid.size, 6)),
            )
            plain, noisy, result = (
                constrained_smoothing(zones, case.totals, own)
                for own in (None, noise, case.covariates)
            )
            fine = smooth(
                prepare(data_of(zones), case.totals, case.covariates),
                ConstrainedSettings(across=1e6),
                silent,
            ).amounts
            lower, upper = result.interval(0.9)
            errors = [
                case.misplaced(values)
                for values in (
                    noisy.values,
                    plain.values,
                    result.values,
                    data_of(result).on_cells(fine)[:, 0],
                )
            ]
            rows.append(
                [
                    *errors,
                    np.mean((lower <= case.truth) & (case.truth <= upper)),
                    np.mean(upper - lower) / case.truth.mean(),
                ]
            )
        noisy_error, plain_error, graded, finest, held, width = np.mean(rows, axis=0)
        yield name, noisy_error / plain_error, graded / finest, held, width


def _further_jobs() -> Iterator[tuple[str, Case]]:
    def squares(grid: Grid, truth: Floats, side: int, covariates: Floats | None = None) -> Case:
        row, column = np.nonzero(grid.mask)
        return Case(
            grid,
            truth,
            np.unique(row // side * 10_000 + column // side, return_inverse=True)[1],
            None,
            covariates,
        )

    region, traffic = Grid(np.ones((100, 100), bool)), milan_squares().ravel()
    yield "Milan region, traffic, 300 stations", with_stations(region, traffic, 300)
    yield (
        "Milan region, traffic, 150 stations placed at random",
        with_stations(region, traffic, 150, chance=np.ones(10_000)),
    )
    yield "Milan region, traffic, squares of 8 cells", squares(region, traffic, 8)
    city = scoreboard("milan_internet_districts")[0]
    for name, column in (("amenities", 4), ("bus stops", 5)):
        table_of = np.asarray(city.covariates)
        yield (
            f"Milan, {name} by district, with covariates",
            Case(city.grid, table_of[:, column], city.labels, None, np.delete(table_of, column, 1)),
        )
    grid, hours = helsinki()
    yield "Helsinki, people at noon, 200 stations", with_stations(grid, hours[:, 12], 200)
    yield "Helsinki, people at night, squares of 9 cells", squares(grid, hours[:, 3], 9)
    yield (
        "Helsinki, people at noon, squares of 9 cells, night as covariate",
        squares(grid, hours[:, 12], 9, hours[:, 3:4]),
    )
    island = scoreboard("reunion_communes")[0]
    yield "Réunion, households, squares of 25 cells", squares(island.grid, island.truth, 25)


def further() -> Rows:
    """Other layouts and kinds of data, against our own Tobler surface."""
    yield "Job", "Patched", "Pycnophylactic", "Automatic", "Ratio"
    for name, case in _further_jobs():
        tobler = _mean([case], constrained_smoothing, model="pycnophylactic")
        ours = _mean([case], constrained_smoothing, covariates=case.covariates)
        yield name, _mean([case], patched_estimation), tobler, ours, ours / tobler


def horseshoe_rmse() -> float:
    """The mean over the ten replicates, on the cells of 0.01 that the plugin chooses."""
    boundary, truth, samples = (
        table(f"ssr_reference/horseshoe_benchmark/{name}.csv")
        for name in ("boundary", "grid", "replicates")
    )
    grid, errors = Grid.over([boundary], 0.01), []
    for own in np.split(samples, 10):
        values = spline_smoothing(
            Zones.from_stations(grid, own[:, 1:3]), own[:, 3], fit_to="measurements"
        ).values
        errors.append(
            np.sqrt(np.mean((values[data_of(grid).nearest(truth[:, :2])] - truth[:, 2]) ** 2))
        )
    return float(np.mean(errors))


def stream_ratios() -> list[float]:
    """At each time of a Milan evening, the stream's misplaced share over the patched estimate's."""
    case = scoreboard(_MILAN)[0]
    series = np.nan_to_num(table("milan/series_dec16.csv.gz")[:, 1:]).reshape(100, 100, -1)[::-1][
        case.grid.mask
    ]
    zones, ratios = case.zones(), []
    stream = KernelStream(zones)
    for truth in series.T:
        stream.update(totals := zones.totals_of(truth))
        ratios.append(
            float(
                np.abs(stream.predict().values - truth).sum()
                / np.abs(patched_estimation(zones, totals).values - truth).sum()
            )
        )
    return ratios


def two_sets_of_boundaries() -> list[float]:
    """Misplaced share in Milan from districts, from squares of 8 cells, and from both."""
    case = scoreboard(_MILAN)[0]
    grid = Grid.over(polygons("milan/boundary.gpkg"), 235.0, align=case.grid.origin)
    column, row = ((grid.centres - case.grid.origin) / (235, -235)).astype(int).T
    truth = milan_squares()[row, column] * grid.areas / 235**2
    corner = np.array([[0, 0], [1, 0], [1, -1], [0, -1]])
    squares = [
        (corner + np.array([x, -y])) * 8 * 235.0 + case.grid.origin
        for x in range(13)
        for y in range(13)
    ]
    districts, found = polygons("milan/districts.gpkg"), []
    for shapes in (districts, squares, [*districts, *squares]):
        zones = Zones.from_polygons(grid, shapes)
        found.append(
            float(
                np.nansum(
                    np.abs(constrained_smoothing(zones, zones.totals_of(truth)).values - truth)
                )
                / truth.sum()
            )
        )
    return found


def checks() -> Rows:
    """Single figures."""
    yield "Check", "Result"
    cases = scoreboard(_MILAN)
    gain = 1 - _mean(
        cases, constrained_smoothing, Case.mre, covariates=cases[0].covariates
    ) / _mean(cases, spline_smoothing, Case.mre, smoothing=1.0)
    yield (
        "MRE against SSR 2 (λ = 1) on milan_internet_200_stations; the paper gains 26.3%",
        f"{gain:.1%} lower",
    )
    solved = [
        [
            constrained_smoothing(c.zones(), c.totals, None, "additive", solver).values
            for solver in ("admm", "osqp")
        ]
        for c in cases
    ]
    yield (
        "ADMM against OSQP on that job, largest difference",
        f"{max(np.abs(a - b).sum() / a.sum() for a, b in solved):.2%} of the amount",
    )
    yield "Horseshoe RMSE; fdaPDE has 0.0380, and soap film 0.0338", f"{horseshoe_rmse():.4f}"
    yield (
        "Misplaced share in Milan from districts, coarse squares, and both",
        ", ".join(f"{share:.3f}" for share in two_sets_of_boundaries()),
    )
    ratios = stream_ratios()
    yield (
        f"Stream over patched, misplaced share at each of {len(ratios)} times",
        f"{min(ratios):.2f} to {max(ratios):.2f}",
    )
