"""Transfer Totals to Other Features."""

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsVectorLayer

from tests.plugin.earth import DEGREES, moved
from tests.plugin.layers import (
    CENTRES,
    QUARTERS,
    TEMPORARY,
    TOTALS,
    UTM,
    X,
    Y,
    box,
    column,
    features,
    layer,
    point,
    raster,
    refused,
    run,
)
from tests.plugin.test_ancillary import BLOCKS, HALVES, line

TRANSFER = "transfertotals"


def job(targets, totals=(100.0, 100.0), shapes=HALVES, **more):
    zones = layer(shapes, name="zones", v=list(totals))
    return {"INPUT": zones, "FIELDS": ["v"], "TARGETS": targets, "OUTPUT": TEMPORARY, **more}


def transfer(*arguments, **more):
    done = run(TRANSFER, **job(*arguments, **more), OUTPUT_RASTER=None)
    return column(done["OUTPUT"], "v_est"), done


def test_blocks_get_their_share_by_population():
    found, done = transfer(layer(BLOCKS, people=[90, 10, 0, 100]), TARGET_WEIGHT="people")
    assert found == pytest.approx([90, 10, 0, 100], abs=1e-9)
    assert not done.warnings and done["UNPLACED_TOTAL"] == 0


def test_weights_share_in_proportion_unless_smoothing_is_asked_for():
    blocks = layer(BLOCKS, people=[5, 5, 5, 5])
    assert transfer(blocks, (100.0, 300.0), TARGET_WEIGHT="people")[0] == pytest.approx(
        [50, 50, 150, 150]
    )
    for options in ({"TARGET_WEIGHT": "people", "SHARING": 1}, {}):
        found, _ = transfer(blocks, (100.0, 300.0), **options)
        assert (np.diff(found) > 1).all()
        assert found.reshape(2, 2).sum(axis=1) == pytest.approx([100, 300])
    assert transfer(blocks, (100.0, 300.0), SHARING=2)[0] == pytest.approx([50, 50, 150, 150])


def test_targets_far_smaller_than_a_cell_are_exact():
    tiny = [
        box(999.9, 500, 999.95, 500.1),
        box(999.96, 500, 999.99, 500.1),
        box(1000.01, 500, 1000.1, 501),
    ]
    assert transfer(layer(tiny, w=[1, 3, 7]), TARGET_WEIGHT="w")[0] == pytest.approx([25, 75, 100])
    found, done = transfer(layer(tiny))
    assert found == pytest.approx(np.array([0.005, 0.003, 0.09]) * 1e-4, rel=1e-4)
    assert done["UNPLACED_TOTAL"] == pytest.approx(200 - found.sum())


def test_lines_and_points_take_the_whole_total_of_their_zone():
    roads = layer(
        [line((100, 100), (400, 100)), line((900, 500), (1300, 500)), line((1500, 0), (1500, 200))]
    )
    assert transfer(roads)[0] == pytest.approx([75, 25 + 60, 40])
    houses = layer([point(10, 10), point(10, 10), point(999, 3), point(1000.5, 3)])
    assert transfer(houses, (90.0, 7.0))[0] == pytest.approx([30, 30, 30, 7])


def test_what_no_target_takes_is_stated():
    houses = layer([point(10, 10), point(900, 900), point(5000, 0)], name="houses")
    found, done = transfer(houses, (80.0, 30.0), SHARING=1)
    assert found[:2] == pytest.approx([40, 40]) and np.isnan(found[2])
    assert done["UNPLACED_TOTAL"] == pytest.approx(30)
    assert done.warned("No target takes 30 of the 110 in v").endswith("1 zone(s): 2.")
    assert done.warned("are NULL").endswith(": 3.")
    _, done = transfer(layer([box(0, 0, 1500, 1000), box(0, 0, 500, 1000)]))
    assert done["UNPLACED_TOTAL"] == pytest.approx(50) and done.warned("at least 50 of v")
    _, done = transfer(layer(BLOCKS), (10.0, 10.0, 7.0), [*HALVES, None])
    assert done["UNPLACED_TOTAL"] == pytest.approx(7)


def test_a_zone_whose_targets_weigh_nothing_keeps_its_total():
    found, done = transfer(layer(BLOCKS, people=[0, None, 1, 3]), TARGET_WEIGHT="people")
    assert found == pytest.approx([50, 50, 25, 75])
    assert done.warned("shared by their size").endswith(": 1.") and done.warned("no value in")
    negative = layer(BLOCKS, people=[0, -1, 1, 3])
    assert "negative" in refused(TRANSFER, **job(negative, TARGET_WEIGHT="people"))


def test_whole_numbers_and_parts_on_addresses():
    houses = layer([point(x, 500) for x in range(50, 2000, 100)])
    zones = layer(HALVES, a=[5, 20], b=[7, 13], every=[12, 33])
    more = {"INPUT": zones, "FIELDS": ["a", "b"], "TOTAL_FIELD": "every", "WHOLE_NUMBERS": True}
    done = run(TRANSFER, **job(houses, **more))
    a, b, every = (column(done["OUTPUT"], f"{name}_est") for name in ("a", "b", "every"))
    assert (a + b == every).all() and set(every) == {1, 2, 3, 4}
    assert a.reshape(2, -1).sum(axis=1).tolist() == [5, 20]


def test_ancillary_layers_decide_among_the_targets(tmp_path):
    houses = layer([point(100, 100), point(600, 100), point(700, 100), point(1900, 100)])
    assert transfer(layer(BLOCKS), (90.0, 30.0), WEIGHT_LAYER=houses)[0] == pytest.approx(
        [30, 60, 0, 30]
    )
    cover = raster(tmp_path / "cover.tif", np.tile(np.repeat([1, 2, 2, 2], 5), (10, 1)))
    found, done = transfer(houses, (90.0, 30.0), CLASS_RASTER=cover, CLASS_WEIGHTS=[2, 2, 0])
    assert found == pytest.approx([90, 0, 0, 30]) and done["UNPLACED_TOTAL"] == 0


def test_means_and_signed_totals():
    blocks = layer([box(0, 0, 1500, 1000), box(1500, 0, 2000, 1000)], people=[30, 5])
    found, _ = transfer(blocks, (10.0, 40.0), TARGET_WEIGHT="people", QUANTITY=1)
    assert found == pytest.approx([20, 40])
    found, done = transfer(layer([point(1, 1), point(2, 2)]), (-8.0, -3.0), QUANTITY=2)
    assert found == pytest.approx([-4, -4]) and done["UNPLACED_TOTAL"] == pytest.approx(-3)


def test_stations_need_no_area():
    found, done = transfer(layer(QUARTERS), TOTALS, CENTRES)
    assert found == pytest.approx(TOTALS, rel=0.03) and found.sum() == pytest.approx(1000)
    assert done["UNPLACED_TOTAL"] == 0


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", None])
def test_the_targets_keep_their_crs_and_their_heights(name, tmp_path):
    places = moved([(X + 100, Y + 100), (X + 1100, Y + 100)], UTM, DEGREES)
    houses = layer([f"POINT Z({x} {y} 12)" for x, y in places], DEGREES, label=["a", "é"])
    _, done = transfer(houses, (3.0, 4.0), OUTPUT=str(tmp_path / name) if name else TEMPORARY)
    written = QgsVectorLayer(done["OUTPUT"]) if name else done["OUTPUT"]
    assert written.crs().authid() == DEGREES
    for row, given, amount in zip(features(written), features(houses), (3, 4)):
        assert (row["label"], row["v_est"]) == (given["label"], pytest.approx(amount))
        assert row.geometry().equals(given.geometry()) and row.geometry().vertexAt(0).z() == 12


def test_addresses_from_a_table(tmp_path):
    path = tmp_path / "addresses.csv"
    path.write_text(f"Addresses\n\nx;y;flats\n{X + 5};{Y + 5};1,5\n{X + 9};{Y + 9};4,5\n")
    found, done = transfer(str(path), (8.0, 0.0), TARGET_WEIGHT="flats")
    assert found == pytest.approx([2, 6])
    assert features(done["OUTPUT"])[1].geometry().equals(QgsGeometry.fromWkt(point(9, 9)))


def test_census_areas_to_squares_beat_sharing_by_area(data):
    zones, grid = str(data / "milan/districts.gpkg"), str(data / "milan/grid.gpkg")
    truth, misses = column(grid, "true_internet"), []
    for sharing in (0, 2):
        done = run(
            TRANSFER,
            INPUT=zones,
            FIELDS=["internet"],
            TARGETS=grid,
            SHARING=sharing,
            OUTPUT=TEMPORARY,
        )
        found = np.nan_to_num(column(done["OUTPUT"], "internet_est"))
        assert found.sum() + done["UNPLACED_TOTAL"] == pytest.approx(
            column(zones, "internet").sum()
        )
        misses.append(np.abs(found - truth).sum())
    assert misses[0] < 0.93 * misses[1]
