"""Shrunk rates against the usual ways, on North Carolina and on planted rates."""

from __future__ import annotations

import numpy as np
from osgeo import ogr, osr

from css_core import Grid, Zones
from css_core.arrays import Floats, Numbers
from css_core.estimators.rate import RateMap, rate_map

from .data import DATA
from .tables import Rows

_SEEDS = 10


def global_bayes(cases: Floats, people: Floats) -> Floats:
    """Marshall's (1991) empirical Bayes estimate, by the moments."""
    overall, raw = cases.sum() / people.sum(), cases / people
    variance = max(np.average((raw - overall) ** 2, weights=people) - overall / people.mean(), 0)
    return np.asarray(overall + (raw - overall) * variance / (variance + overall / people))


def prediction_error(rates: Floats, cases: Floats, people: Floats) -> float:
    """Per 1,000, weighted by the people, with the rates scaled to the level of these cases."""
    scaled = rates * cases.sum() / (rates @ people)
    return 1000 * float(np.average((scaled - cases / people) ** 2, weights=people) ** 0.5)


def planted_rates(xy: Numbers, seed: int) -> tuple[Floats, Floats, Floats]:
    """For zones x 2 from 0 to 10: a smooth rate of about 2 in 1,000, the cases, and the people."""
    random = np.random.default_rng(seed)
    truth = 0.002 * np.exp(0.5 * np.sin(xy[:, 0] / 1.7) + 0.3 * np.cos(xy[:, 1] / 2.1))
    people = np.rint(random.lognormal(7.7, 0.9, len(xy)))
    return truth, random.poisson(truth * people) * 1.0, people


def _shrunk(zones: Zones, cases: Floats, people: Floats) -> RateMap:
    return rate_map(zones, cases, people, per=1, shrink=True, level=0.9)


def _counties() -> tuple[Zones, Floats]:
    """With 4 x counties: the deaths and the births of 1974, and of 1979."""
    source, local = ogr.Open(str(DATA / "north_carolina/nc.shp")), osr.SpatialReference()
    local.ImportFromProj4("+proj=laea +lat_0=35 +lon_0=-80 +ellps=clrk66")
    shapes, counts = [], []
    for county in source.GetLayer():
        county.GetGeometryRef().TransformTo(local)
        shapes.append(bytes(county.GetGeometryRef().ExportToWkb()))
        counts.append([county[name] for name in ("SID74", "BIR74", "SID79", "BIR79")])
    return Zones.from_polygons(Grid.over(shapes, 2500), shapes), np.array(counts).T


def _all_ways(found: RateMap, cases: Floats, people: Floats) -> list[Floats]:
    constant = np.full(len(cases), found.overall)
    return [found.rates, found.raw, global_bayes(cases, people), constant]


def rates() -> Rows:
    """The error per 1,000, weighted by the population."""
    yield "Job", "Map a Rate", "Raw", "Global empirical Bayes", "Constant", "Intervals held"
    zones, counts = _counties()
    for name, order in (("1974 predicts 1979", [0, 1, 2, 3]), ("1979 predicts 1974", [2, 3, 0, 1])):
        cases, people, later, their_people = counts[order]
        ways = _all_ways(_shrunk(zones, cases, people), cases, people)
        errors = (prediction_error(own, later, their_people) for own in ways)
        yield f"North Carolina: {name}", *errors, ""
    squares = np.arange(100).reshape(10, 10)
    zones = Zones.from_labels(Grid(np.ones((30, 30))), np.kron(squares, np.ones((3, 3), int)))
    figures = []
    for seed in range(_SEEDS):
        truth, cases, people = planted_rates(np.argwhere(squares >= 0), seed)
        found = _shrunk(zones, cases, people)
        squared = (np.array(_all_ways(found, cases, people)) - truth) ** 2
        held = np.mean((found.lower <= truth) & (truth <= found.upper))
        figures.append([*(1000 * np.average(squared, axis=1, weights=people) ** 0.5), held])
    yield f"A planted smooth rate in 100 zones, mean of {_SEEDS} draws", *np.mean(figures, axis=0)
