"""Stations as analysts bring them."""

import numpy as np
import pytest
from qgis.core import QgsVectorLayer

from tests.plugin.layers import (
    CENTRES,
    KEEPING,
    TEMPORARY,
    TOTALS,
    UTM,
    X,
    Y,
    assert_kept,
    column,
    every_estimator,
    features,
    layer,
    point,
    quarter_sums,
    refused,
    run,
    stations,
)

pytestmark = every_estimator


def test_stations_at_one_position_add_up(method):
    done = run(
        method,
        **stations([30.0, *TOTALS[1:], 70.0], [*CENTRES, CENTRES[0]], OUTPUT_ZONES=TEMPORARY),
    )
    assert done.map == pytest.approx(run(method, **stations()).map)
    assert done.warned("share a position").endswith("1, 5.")
    assert [own.geometry().area() for own in features(done["OUTPUT_ZONES"])] == pytest.approx(
        [250_000] * 5
    )
    assert method not in KEEPING or column(done["OUTPUT_ZONES"], "total_est") == pytest.approx(
        [30, 200, 300, 400, 70]
    )


def test_antennas_get_a_sector_each(method):
    masts = layer([point(500, 500)] * 4, total=TOTALS, bearing=[315.0, 45.0, 225.0, 135.0])
    done = run(method, **stations(INPUT=masts, AZIMUTH="bearing"))
    assert quarter_sums(done.map) == pytest.approx(TOTALS, rel=1e-9 if method in KEEPING else 0.25)
    assert not done.warnings


@pytest.mark.parametrize(
    "positions",
    [
        [(510, 510), (520, 530), (590, 580), (551, 549), (100, 100)],
        [(333, 444)],
        [(100, 500), (900, 500)],
        [(100, 100), (300, 300), (600, 600), (900, 900)],
        [(x, y) for x in range(150, 1000, 200) for y in range(150, 1000, 200)],
    ],
    ids=["in one cell", "one", "two", "collinear", "lattice"],
)
def test_awkward_layouts_keep_every_total(method, positions):
    totals = [10.0 * (1 + k % 4) for k in range(len(positions))]
    done = run(method, **stations(totals, [point(*xy) for xy in positions]))
    assert_kept(method, done, sum(totals))
    assert done["UNPLACED_TOTAL"] == 0


def test_stations_outside_serve_their_nearest_cells_or_are_unplaced(method):
    done = run(
        method, **stations([50.0, 60.0, 7.0], [point(900, 500), point(-100, 500), point(1900, 500)])
    )
    assert_kept(method, done, 110)
    assert done["UNPLACED_TOTAL"] == 7
    assert done.warned("outside the area").endswith("2, 3.") and done.warned("unplaced").endswith(
        ": 3."
    )


def test_stations_far_away_are_refused(method):
    assert "swapped x and y" in refused(method, **stations([1.0], [f"POINT({Y} {X})"]))
    assert "wrong CRS" in refused(
        method, **stations(INPUT=layer(CENTRES, "EPSG:4326", total=TOTALS))
    )


def test_multipoints_heights_and_missing_geometry(method):
    parts = [f"{X + x} {Y + y} 5 6" for x, y in [(250, 750), (750, 750), (250, 250), (750, 250)]]
    shapes = [
        f"MultiPointZM(({parts[0]}),({parts[3]}))",
        f"MultiPointZM(({parts[1]}))",
        f"MultiPointZM(({parts[2]}))",
        None,
    ]
    done = run(method, **stations([500.0, 200.0, 300.0, 9.0], shapes, OUTPUT_ZONES=TEMPORARY))
    assert_kept(method, done, 1000)
    assert done["UNPLACED_TOTAL"] == 9 and done.warned("no geometry").endswith(": 4.")
    assert [own.geometry().area() for own in features(done["OUTPUT_ZONES"])][:3] == pytest.approx(
        [5e5, 2.5e5, 2.5e5]
    )


def test_cells_out_of_range_are_nodata(method):
    source = layer(CENTRES[:2], total=[5.0, 9.0], reach=[110.0, None])
    done = run(method, **stations(INPUT=source, RANGE_FIELD="reach", MAX_RANGE=150))
    assert quarter_sums(np.isfinite(done.map)).tolist() == [5, 9, 0, 0]
    assert_kept(method, done, 14)


ROWS = [
    ("Città", X + 250.5, Y + 750, 100.5),
    ("B", X + 750, Y + 750, 200),
    ("C", X + 250, Y + 250, 300),
    ("D", X + 750, Y + 250, 400),
]
CLEAN = "name,x,y,total\n" + "".join(",".join(map(str, row)) + "\n" for row in ROWS)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        EUROPEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n\r\n,,,\r\n").encode(),
        CLEAN.replace(",", "\t").encode(),
    ],
    ids=["byte-order mark", "semicolons, decimal commas and a code page", "blank rows", "tabs"],
)
def test_a_csv_gives_the_clean_result(method, saved, tmp_path):
    (tmp_path / "s.csv").write_bytes(saved)
    clean = run(
        method,
        **stations([float(row[3]) for row in ROWS], [f"POINT({row[1]} {row[2]})" for row in ROWS]),
    )
    done = run(method, **stations(INPUT=str(tmp_path / "s.csv")))
    assert done.map == pytest.approx(clean.map)
    assert done.warnings == [done.warned("has no CRS")]


def test_a_spreadsheet_works(method, tmp_path):
    from osgeo import gdal

    (tmp_path / "s.csv").write_text(CLEAN)
    gdal.VectorTranslate(
        str(tmp_path / "s.xlsx"),
        gdal.OpenEx(str(tmp_path / "s.csv"), open_options=["AUTODETECT_TYPE=YES"]),
        format="XLSX",
    )
    assert_kept(method, run(method, **stations(INPUT=str(tmp_path / "s.xlsx"))), 1000.5)


def test_a_misread_text_file_names_the_cause(method, tmp_path):
    path = tmp_path / "s.csv"
    path.write_text(EUROPEAN)
    source = f"{path.as_uri()}?delimiter=;&xField=x&yField=y&crs={UTM}"
    assert "left out 1 row(s)" in refused(
        method, **stations(INPUT=QgsVectorLayer(source, "s", "delimitedtext"))
    )
    assert_kept(
        method,
        run(
            method,
            **stations(INPUT=QgsVectorLayer(source + "&decimalPoint=,", "s", "delimitedtext")),
        ),
        1000.5,
    )
    (tmp_path / "titled.csv").write_text("Traffic,2024\n" + CLEAN)
    assert_kept(method, run(method, **stations(INPUT=str(tmp_path / "titled.csv"))), 1000.5)
