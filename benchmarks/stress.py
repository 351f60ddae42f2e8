"""Jobs that strain the trend: few zones, empty land, low counts, and covariates that mislead.

They are derived from the reference data or planted, and seeded. Each is named "place: job".
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import ndimage

from css_core import Grid
from css_core.arrays import Floats

from .data import Case, helsinki, scoreboard, with_stations

Jobs = Iterator[tuple[str, list[Case]]]

_LAYOUTS = 3


def rezoned(case: Case, count: int, layouts: int = _LAYOUTS) -> list[Case]:
    """The same truth in the Voronoi zones of points drawn anywhere."""
    anywhere = np.ones(case.grid.size)
    drawn = (with_stations(case.grid, case.truth, count, seed, anywhere) for seed in range(layouts))
    return [replace(case, labels=own.labels, stations=None) for own in drawn]


def thinned(case: Case, events: float) -> Case:
    """About this many events, drawn in proportion to the truth."""
    counts = np.random.default_rng(0).poisson(case.truth * events / case.truth.sum())
    return replace(case, truth=counts.astype(float))


def swapped(case: Case, column: int) -> Case:
    """One covariate as the truth, with the others to help."""
    table = np.asarray(case.covariates)
    return replace(case, truth=table[:, column], covariates=np.delete(table, column, axis=1))


def with_noisy_truth(case: Case, seed: int = 0) -> Case:
    """The only covariate is the truth times lognormal noise with a σ of 0.4."""
    noise = np.random.default_rng(seed).lognormal(0, 0.4, case.grid.size)
    return replace(case, covariates=(case.truth * noise)[:, None])


def _field(random: np.random.Generator, shape: tuple[int, ...], width: float) -> Floats:
    noise = ndimage.gaussian_filter(random.normal(size=shape), width)
    return (noise - noise.mean()) / noise.std()


def _cell_means(pixels: Floats, side: int) -> Floats:
    factor = len(pixels) // side
    return pixels.reshape(side, factor, side, factor).mean(axis=(1, 3)).ravel()


def planted_land(
    classes: int, settled: float, scattered: float, seed: int, side: int = 100
) -> Case:
    """Settlements on a share of the land, and a land-cover map that finds most of them.

    Three classes are built up. The share ``scattered`` of the people live on farms in two others.
    """
    random = np.random.default_rng(seed)
    shape = (3 * side, 3 * side)
    region = _field(random, shape, 40)
    appeal = _field(random, shape, 2) + 0.5 * _field(random, shape, 8) + 0.4 * region
    rank = appeal.argsort(axis=None).argsort().reshape(shape) / appeal.size
    core = np.clip((rank - 1 + settled) / settled, 0, None)
    people = (core > 0) * np.exp(2.5 * core**2 + 0.4 * _field(random, shape, 12) + 0.3 * region)

    commonness = np.linspace(1.5, -1.0, classes - 3)
    suits = [own + _field(random, shape, 4) + 0.8 * _field(random, shape, 25) for own in commonness]
    cover = 3 + np.argmax(suits, axis=0)
    farms = np.isin(cover, (4, 6)) & (random.random(shape) < 0.2 * settled)
    people += farms * scattered / (1 - scattered) * people.sum() / farms.sum()
    seen = appeal + 0.35 * _field(random, shape, 1.5)
    for code, share in enumerate((0.9, 0.3, 0.05)):
        cover[seen > np.quantile(seen, 1 - share * settled)] = code

    expected = _cell_means(people, side) * random.lognormal(0, 0.5, side**2)
    truth = random.poisson(100 * expected).astype(float)
    shares = np.column_stack([_cell_means(cover == code, side) for code in range(classes)])
    grid = Grid(np.ones((side, side), bool), 100.0)
    return Case(grid, truth, np.zeros(grid.size, int), None, shares[:, shares.any(axis=0)])


def _buildings(case: Case) -> Case:
    """Counts of buildings that follow the truth loosely, with barns where nobody lives."""
    random = np.random.default_rng(0)
    taste = np.exp(0.4 * _field(random, case.grid.shape, 10))[case.grid.mask]
    houses = (case.truth / case.truth[case.truth > 0].mean()) ** 0.8 * taste
    counts = random.poisson(8 * houses + 0.8 * houses.mean())
    return replace(case, covariates=counts[:, None].astype(float))


def _landmarks(case: Case, count: int) -> Case:
    """A few points drawn from the truth: they mark the neighbourhood and no more."""
    return replace(case, covariates=thinned(case, count).truth[:, None])


def _planted(zones: int, events: float = 0, **land: float) -> list[Case]:
    cases = [planted_land(seed=seed, **land) for seed in range(_LAYOUTS)]  # type: ignore[arg-type]
    return [rezoned(thinned(own, events) if events else own, zones, 1)[0] for own in cases]


def stress_jobs() -> Jobs:
    """Every job, with its layouts."""
    lot = scoreboard("lot_population_communes", "ancillary")[0]
    yield "lot: 12 zones", rezoned(lot, 12, 5)
    yield "lot: 1,500 events in communes", [thinned(lot, 1500)]
    yield "lot: 300 events in 50 zones", rezoned(thinned(lot, 300), 50)

    singapore = scoreboard("singapore_boardings_subzones", "ancillary")[0]
    yield "singapore: 30 zones", rezoned(singapore, 30)
    yield "singapore: 1,000 events in subzones", [thinned(singapore, 1000)]
    yield "singapore: dwellings by subzone", [swapped(singapore, 2)]
    yield "singapore: shops in 80 zones", rezoned(swapped(singapore, 3), 80, 2)

    porto = scoreboard("portoalegre_jobs_voronoi40", "ancillary")[0]
    yield "portoalegre: 150 zones", rezoned(porto, 150, 2)
    yield "portoalegre: 12 zones", rezoned(porto, 12)
    yield "portoalegre: stops in 60 zones", rezoned(swapped(porto, 6), 60, 2)

    milan = scoreboard("milan_internet_districts")[0]
    yield "milan: amenities by district", [swapped(milan, 4)]
    yield "milan: population in 15 zones", rezoned(swapped(milan, 0), 15)
    yield "milan: traffic, 1,500 landmarks", [_landmarks(milan, 1500)]

    grid, hours = helsinki()
    noon = Case(grid, hours[:, 12], np.zeros(grid.size, int), None, hours[:, 3:4])
    yield "helsinki: noon from night, 100 zones", rezoned(noon, 100, 2)

    island = scoreboard("reunion_communes")[0]
    yield "reunion: buildings by commune", [_buildings(island)]
    yield "reunion: 2,000 landmarks by commune", [_landmarks(island, 2000)]

    yield "planted: 27 classes, 12 zones", _planted(12, classes=27, settled=0.08, scattered=0.15)
    empty = {"classes": 12, "settled": 0.005, "scattered": 0.1}
    yield "planted: 98% empty, 60 zones", _planted(60, **empty)
    yield "planted: 98% empty, 15 zones", _planted(15, **empty)
    yield "planted: 98% empty, buildings", [_buildings(own) for own in _planted(40, **empty)]
    yield "planted: 400 events, 80 zones", _planted(80, 400, classes=8, settled=0.08, scattered=0.2)
