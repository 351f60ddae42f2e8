import numpy as np
import pytest
from scipy.spatial import ConvexHull, HalfspaceIntersection
from scipy.spatial.distance import cdist

from css_core import Grid, InputError, Mosaic, Zones, constrained_smoothing, patched_estimation
from css_core.space.tessellation import SquareCells
from tests.core.cases import box, texts


def convex(seed):
    points = np.random.default_rng(seed).normal(size=(12, 2)) * 3
    return points[ConvexHull(points).vertices]


def shared_area(*rings):
    """Qhull's area of the intersection of convex rings around the origin."""
    planes = np.vstack([ConvexHull(ring).equations for ring in rings])
    return ConvexHull(HalfspaceIntersection(planes, np.zeros(2)).intersections).volume


def hexagons(rows, columns):
    angle = np.radians(np.arange(30, 390, 60))
    ring = np.column_stack([np.cos(angle), np.sin(angle)])
    return [
        ring + np.array([(c + r % 2 / 2) * np.sqrt(3), 1.5 * r])
        for r in range(rows)
        for c in range(columns)
    ]


def test_a_triangle_covers_its_cells_exactly():
    grid = Grid.over([[[0, 0], [2, 0], [0, 2]]], 1.0)
    assert grid.mask.tolist() == [[True, False], [True, True]]
    assert grid.areas == pytest.approx([0.5, 1, 0.5], abs=1e-10)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("size", [0.07, 0.9, 30.0])
def test_outline_zone_and_target_overlap_as_qhull_says(seed, size):
    outline, zone, target = (convex(3 * seed + k) for k in range(3))
    zones = Zones.from_polygons(Grid.over([outline], size), [zone[::-1]])
    found = patched_estimation(zones, [shared_area(outline, zone)]).on_targets([target])
    assert found.values[0] == pytest.approx(shared_area(outline, zone, target), rel=1e-8)
    assert found.covered[0] == pytest.approx(found.values[0] / ConvexHull(target).volume, rel=1e-8)


def test_holes_are_left_out():
    shape = {"type": "Polygon", "coordinates": [box(0, 0, 10, 10), box(2.5, 2.5, 7, 7)]}
    assert Grid.over([shape], 1.0).areas.sum() == pytest.approx(100 - 4.5**2)


@pytest.mark.parametrize("count", [1, 2, 7, 300])
def test_catchments_are_the_nearest_cells(count):
    random = np.random.default_rng(count)
    grid = Grid(random.random((70, 93)) < 0.9, 2.0, (1e6, 5e6))
    xy = grid.centres[random.choice(grid.size, count, replace=False)] + random.uniform(
        -0.2, 0.2, (count, 2)
    )
    values = random.random(grid.size)
    expected = np.bincount(cdist(grid.centres, xy).argmin(axis=1), values)
    assert Zones.from_stations(grid, xy).totals_of(values) == pytest.approx(expected)


def test_ties_are_split_evenly():
    zones = Zones.from_stations(Grid(np.ones((3, 3), bool), 1, (0, 3)), box(0.5, 0.5, 2.5, 2.5))
    assert patched_estimation(zones, [9, 0, 0, 0]).values == pytest.approx(
        [0, 0, 0, 2, 1, 0, 4, 2, 0]
    )


def test_sectors_face_their_bearing():
    grid = Grid(np.ones((4, 4), bool), 1, (0, 4))
    zones = Zones.from_stations(grid, [[2, 2]] * 4, azimuth=[45, 135, 225, -45])
    array = grid.to_array(patched_estimation(zones, [4, 8, 12, 16]).values)
    assert array == pytest.approx(np.kron([[4, 1], [3, 2]], np.ones((2, 2))))


def test_a_cell_out_of_range_goes_to_the_next_station_or_to_none():
    grid = Grid(np.ones((1, 10), bool), 1, (0, 1))
    zones = Zones.from_stations(grid, [[0.5, 0.5], [5.5, 0.5]], max_range=[1, 3])
    expected = [1, 1, 3, 3, 3, 3, 3, 3, 3, np.nan]
    assert patched_estimation(zones, [2, 21]).values == pytest.approx(expected, nan_ok=True)


def test_a_speck_keeps_its_total():
    zones = Zones.from_polygons(
        Grid.over([box(0, 0, 4, 4)], 1), [box(0, 0, 2, 4), box(3.2, 3.2, 3.200001, 3.200001)]
    )
    assert np.nansum(constrained_smoothing(zones, [8, 5]).values) == pytest.approx(13, rel=1e-12)


def test_hexagons_and_their_raster_hold_the_same_total():
    cells = Mosaic(hexagons(12, 12))
    xy = cells.centres[[5, 40, 77, 130]] + 0.1
    result = constrained_smoothing(Zones.from_stations(cells, xy), [10, 50, 20, 5])
    assert cells.areas == pytest.approx(1.5 * np.sqrt(3))
    assert np.bincount(cdist(cells.centres, xy).argmin(axis=1), result.values) == pytest.approx(
        [10, 50, 20, 5]
    )
    assert np.nansum(cells.to_array(result.values)) == pytest.approx(85, rel=1e-12)


def test_an_unused_label_is_unplaced():
    result = patched_estimation(Zones.from_labels(Grid([[1, 1]]), [[0, 2]]), [1, 7, 3])
    assert result.unplaced == 7
    assert "unplaced" in texts(result)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Grid(np.zeros((2, 2), bool)), "at least one cell"),
        (lambda: Grid([[0.5, 1]]), "true and false"),
        (lambda: Grid([[1]], -1), "above 0"),
        (lambda: Grid.over([box(0, 0, 1e6, 1e6)], 0.01), "would fit"),
        (lambda: Grid.over([b"\x01\x03"], 1), "neither a polygon"),
        (lambda: Zones.from_labels(Grid([[1, 1]]), [[0]]), "shape"),
        (lambda: Zones.from_labels(Grid([[1, 1]]), [[0, 0.5]]), "whole numbers"),
        (lambda: Zones.from_stations(Grid([[1]]), [[1e5, 1e5]]), "wrong CRS"),
        (lambda: Zones.from_stations(Grid([[1]]), np.empty((0, 2))), "at least one station"),
        (lambda: Zones.from_polygons(Grid([[1]]), [box(5, 5, 6, 6)]), "No zone overlaps"),
    ],
)
def test_bad_geometry_names_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


@pytest.mark.parametrize("count", [12, 5000])
def test_few_points_and_many_find_their_cells(count):
    generator = np.random.default_rng(0)
    mask = generator.random((30, 40)) < 0.6
    numbers = np.full((34, 44), -1)
    numbers[2:-2, 2:-2][mask] = np.arange(mask.sum())
    row, column = generator.integers(0, numbers.shape, (count, 2)).T
    xy = np.column_stack([100 + 2 * (column - 1.5), 50 - 2 * (row - 1.5)])
    found = SquareCells(mask, 2.0, (100.0, 50.0)).holding(xy)
    assert found.tolist() == numbers[row, column].tolist()
