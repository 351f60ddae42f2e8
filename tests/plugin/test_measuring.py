"""Counts, lengths and areas, against GEOS, on seeded random features and cells."""

import os

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle

from css_core import Features, Grid, Mosaic, Zones, patched_estimation

SEEDS = range(int(os.environ.get("CSS_EXAMPLES", "6")))
FAR = np.array([500_000.0, 5_000_000.0])


@pytest.fixture(autouse=True)
def bulk_route(request, monkeypatch):
    """Among many polygons, the small ones take a route of their own. Here some seeds do."""
    if request.node.callspec.params.get("seed", 0) % 3:
        monkeypatch.setattr("css_core.measure.small.FEWEST", 1)


def points(xy):
    return [QgsPointXY(*own) for own in (np.asarray(xy) + FAR).tolist()]


def star(random, centre, radius, corners=9):
    turn = (np.arange(corners) + random.uniform(0, 0.9, corners)) * 2 * np.pi / corners
    reach = radius * random.uniform(0.4, 1, corners)
    ring = centre + reach[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    return QgsGeometry.fromPolygonXY([points(ring)])


def features_of(kind, random):
    """Some have several parts or a hole, overlap each other, or lie partly or wholly outside."""
    places = random.uniform(-15, 115, (60, 2))
    if kind == "points":
        parts = (own + random.normal(0, 9, (random.integers(1, 4), 2)) for own in places)
        return [QgsGeometry.fromMultiPointXY(points(own)) for own in parts]
    if kind == "lines":
        walks = (own + random.normal(0, 14, (2, 4, 2)).cumsum(axis=1) for own in places)
        return [QgsGeometry.fromMultiPolylineXY([points(one) for one in own]) for own in walks]
    stars = [(star(random, own, random.choice([2, 8, 25])), own) for own in places]
    return [shape.difference(star(random, own, 0.5)) for shape, own in stars]


def size(shape, kind):
    if shape.isEmpty():
        return 0.0
    return {"points": shape.constGet().nCoordinates, "lines": shape.length, "polygons": shape.area}[
        kind
    ]()


def within(shapes, region, kind, values=None):
    found = np.array([size(shape.intersection(region), kind) for shape in shapes])
    return found.sum() if values is None else found / [size(own, kind) for own in shapes] @ values


def wkb(shapes):
    return [bytes(shape.asWkb()) for shape in shapes]


def cells_of(form, random):
    """The cells, and the land of each."""
    if form == "hexagons":
        turn = np.arange(6) * np.pi / 3 + 0.2
        rim = 10 * np.column_stack([np.cos(turn), np.sin(turn)])
        steps = np.array([rim[0] + rim[1], rim[1] + rim[2]])
        centres = np.argwhere(np.ones((5, 5))) @ steps + (35, -10)
        shapes = [QgsGeometry.fromPolygonXY([points(own + rim)]) for own in centres]
        return Mosaic(wkb(shapes)), shapes
    land = star(random, (50, 50), 60, 30).difference(star(random, (50, 50), 12))
    grid = Grid.over(wkb([land]), float(random.uniform(9, 20)))
    half = grid.cell_size / 2
    squares = (QgsRectangle(*(own - half), *(own + half)) for own in grid.centres)
    return grid, [QgsGeometry.fromRect(own).intersection(land) for own in squares]


every_case = pytest.mark.parametrize(
    ("kind", "form", "seed"),
    [
        (kind, form, seed)
        for kind in ("points", "lines", "polygons")
        for form in ("squares", "hexagons")
        for seed in SEEDS
    ],
)


@every_case
def test_each_cell_gets_what_geos_finds_in_it(kind, form, seed):
    random = np.random.default_rng(seed)
    shapes, (cells, lands) = features_of(kind, random), cells_of(form, random)
    values = random.uniform(0, 50, len(shapes)) if seed % 2 else None
    expected = [within(shapes, land, kind, values) for land in lands]
    assert sum(expected) > 0
    assert Features(wkb(shapes), values).per_cell(cells) == pytest.approx(expected, abs=1e-5)


@every_case
def test_a_feature_counts_for_its_own_zone_and_its_own_target(kind, form, seed):
    random = np.random.default_rng(seed)
    shapes, (cells, lands) = features_of(kind, random), cells_of(form, random)
    land = QgsGeometry.unaryUnion([own.buffer(1e-8, 1) for own in lands])
    inner = star(random, (50, 50), 45)
    regions = [inner, star(random, (50, 50), 300).difference(inner)]
    targets = [star(random, own, 25) for own in random.uniform(20, 80, (5, 2))]
    zones = Zones.from_polygons(cells, wkb(regions))
    result = patched_estimation(zones, [700.0, 300.0], weights=Features(wkb(shapes)))
    expected = np.zeros(len(targets))
    for total, region in zip((700, 300), (own.intersection(land) for own in regions)):
        held = [within(shapes, region.intersection(target), kind) for target in targets]
        expected += total * np.array(held) / within(shapes, region, kind)
    found = np.nan_to_num(result.on_targets(wkb(targets)).values)
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("form", ["squares", "mosaic"])
def test_what_lies_on_a_boundary_counts_once(form):
    boxes = [[(x, y), (x + 10, y), (x + 10, y + 10), (x, y + 10)] for y in (10, 0) for x in (0, 10)]
    cells = Grid.over(boxes, 10.0) if form == "squares" else Mosaic(boxes)
    corners = [(x, y) for x in (0, 10, 20) for y in (0, 10, 20)]
    assert Features(corners).per_cell(cells).sum() == 9
    streets = [[(at, 0), (at, 20)] for at in (0, 10, 20)] + [
        [(0, at), (20, at)] for at in (0, 10, 20)
    ]
    lines = [{"type": "LineString", "coordinates": own} for own in streets]
    assert Features(lines).per_cell(cells).sum() == pytest.approx(120)
