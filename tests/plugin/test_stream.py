"""Kernel regression on a table of station, time and value."""

import numpy as np
import pytest
from osgeo import gdal

from tests.plugin.layers import (
    CENTRES,
    KERNEL,
    QUARTERS,
    TEMPORARY,
    TOTALS,
    bands,
    layer,
    point,
    quarter_sums,
    refused,
    run,
    stations,
)

TIMES = [f"2024-03-13T08:{minute}0:00" for minute in range(4)]
ROWS = [(zone, step, TOTALS[(zone + step) % 4]) for step in range(4) for zone in range(4)]


def table(rows=ROWS, times=TIMES, shapes=CENTRES, **more):
    source = layer(
        [shapes[row[0]] for row in rows],
        time=[times[row[1]] for row in rows],
        total=[row[2] for row in rows],
    )
    return stations(INPUT=source, TIME="time", **more)


def maps(**parameters):
    return bands(run(KERNEL, **parameters)["OUTPUT_RASTER"])


def test_one_named_band_for_each_time():
    done = run(KERNEL, **table(OUTPUT_ZONES=TEMPORARY))
    opened = gdal.Open(done["OUTPUT_RASTER"])
    assert [opened.GetRasterBand(k + 1).GetDescription() for k in range(4)] == TIMES
    assert np.concatenate(
        [quarter_sums(own) for own in bands(done["OUTPUT_RASTER"])]
    ) == pytest.approx([row[2] for row in ROWS])
    assert done["OUTPUT_ZONES"].featureCount() == 4


def test_one_time_is_the_batch_answer():
    assert maps(**table(ROWS[:4], RAW=True, BANDWIDTH=300)) == pytest.approx(
        maps(**stations(RAW=True, BANDWIDTH=300)), abs=1e-6
    )


def test_the_standard_error_is_least_inside_a_zone():
    error = bands(run(KERNEL, **stations(OUTPUT_ERROR=TEMPORARY))["OUTPUT_ERROR"])[0]
    assert 0 < error[2, 2] < error[0, 0]


@pytest.mark.parametrize(
    "times",
    [
        [f"13/03/2024 8:{minute}0" for minute in range(4)],
        [f"3/13/2024 8:{minute}0:00 AM" for minute in range(4)],
        [
            "2024-03-13 08:00Z",
            "2024-03-13T09:10+01:00",
            "2024-03-13 08:20:00.000",
            "2024-03-13T03:30-0500",
        ],
        ["8", "9", "10", "11"],
        [-1.5, 0.0, 2.0, 1e9],
    ],
)
def test_times_in_any_form_and_rows_in_any_order(times):
    assert maps(**table(ROWS[::-1], times)) == pytest.approx(maps(**table()))


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([f"0{day}/02/2024" for day in range(1, 5)], "could be swapped"),
        ([*TIMES[:3], "noon"], "“noon” is not a time"),
        ([*TIMES[:3], None], "have no time: 13, 14"),
    ],
)
def test_unreadable_times_are_refused(times, cause):
    assert cause in refused(KERNEL, **table(times=times))


def test_repeated_rows_count_once_unless_they_differ():
    done = run(KERNEL, **table([*ROWS, ROWS[5]]))
    assert bands(done["OUTPUT_RASTER"]) == pytest.approx(maps(**table()))
    assert done.warned("count once").endswith("17.")
    assert "one place and time: 6, 17" in refused(KERNEL, **table([*ROWS, (1, 1, 5.0)]))


def test_a_silent_station_stays_near_its_last_value():
    found = maps(
        **table([(zone, step, TOTALS[zone]) for zone, step, _ in ROWS if (zone, step) != (0, 3)])
    )
    assert quarter_sums(found[3]) == pytest.approx(TOTALS, rel=0.2)


@pytest.mark.parametrize("shapes", [CENTRES, QUARTERS])
def test_a_resumed_run_equals_an_unbroken_one_though_stations_are_missing(shapes, tmp_path):
    state = str(tmp_path / "state.npz")
    later = [row for row in ROWS[8:] if row[0] != 2]
    more = {"shapes": shapes, "CELL_SIZE": None} | ({"AREA": None} if shapes is QUARTERS else {})
    run(KERNEL, **table(ROWS[:8], **more, OUTPUT_STATE=state))
    resumed = run(KERNEL, **table([ROWS[7], *later], **more, STATE=state, OUTPUT_STATE=state))
    assert bands(resumed["OUTPUT_RASTER"]) == pytest.approx(
        maps(**table([*ROWS[:8], *later], **more))[2:], rel=1e-9
    )
    assert resumed.warned("passed over")


def test_the_saved_state_is_never_lost(tmp_path):
    path = tmp_path / "state.npz"
    run(KERNEL, **table(ROWS[:8], OUTPUT_STATE=str(path)))
    saved, both = path.read_bytes(), {"STATE": str(path), "OUTPUT_STATE": str(path)}
    assert "would replace it" in refused(KERNEL, **table(OUTPUT_STATE=str(path)))
    assert "other zones" in refused(KERNEL, **table(shapes=[point(1, 1), *CENTRES[1:]], **both))
    assert "other zones" in refused(KERNEL, **table(CELL_SIZE=50, **both))
    assert "no time later" in refused(KERNEL, **table(ROWS[:8], **both))
    assert "needs a time field" in refused(KERNEL, **stations(**both))
    assert path.read_bytes() == saved
    path.write_bytes(saved[:-200])
    assert "damaged" in refused(KERNEL, **table(**both))
    assert path.read_bytes() == saved[:-200]


def test_a_state_of_format_1_still_resumes():
    from pathlib import Path

    state = str(Path(__file__).with_name("stream_format_1.npz"))
    assert maps(**table(ROWS[8:], STATE=state)) == pytest.approx(
        maps(**table(BANDWIDTH=300))[2:], rel=1e-6
    )
