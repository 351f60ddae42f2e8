"""States that version 0.1.0 saved, of jobs whose zones or weights are now read differently.

Each file in ``format_1`` is ``fed(name)`` of that version. Its weights were ``OLD_WEIGHTS``.
"""

from pathlib import Path

import numpy as np
import pytest

from css_core import Grid, InputError, KernelStream, Zones
from tests.core.cases import apart, box, texts

GRID = Grid(np.ones((12, 12), bool), 250, (0, 3000))
MASTS = np.array([[900, 1499], [899, 1500.5], [901, 1500.5], [2400, 1400]])
QUARTERS = [box(x, y, x + 1500, y + 1500) for x in (0, 1500) for y in (0, 1500)]
WEIGHTS = 1.0 + np.arange(144) % 5
OLD_WEIGHTS = WEIGHTS * np.random.default_rng(0).uniform(0.6, 1.6, 144)
SERIES = np.array([[40, 10, 20, 30], [80, 30, 10, 50], [60, 20, np.nan, 45]])
JOBS = ["sectors", "shared", "codes", "slivers", "weights", "means", "covariates"]


def zones_of(name, grid=GRID, masts=MASTS):
    if name in ("sectors", "shared", "covariates"):
        azimuth = None if name == "shared" else [0, 120, 240, np.nan]
        return Zones.from_stations(grid, masts, azimuth=azimuth)
    if name == "codes":
        return Zones.from_stations(grid, masts[[0, 0, 0, 3]], azimuth=[0, 180, -1, 0])
    return Zones.from_polygons(
        grid, [box(0, 0, 1500 + 200 * (name == "slivers"), 1500), *QUARTERS[1:]]
    )


def weights_of(name, weights=WEIGHTS):
    return weights if name in ("weights", "means") else None


def fed(name, weights=WEIGHTS, covariates=None):
    stream = KernelStream(
        zones_of(name),
        1000,
        forgetting=0.8,
        covariates=covariates,
        weights=weights_of(name, weights),
        quantity="mean" if name == "means" else "total",
    )
    for totals in SERIES[: 2 if name == "shared" else 3]:
        stream.update(totals)
    return stream


def saved(name):
    return Path(__file__).with_name("format_1") / f"{name}.npz"


@pytest.mark.parametrize("name", JOBS)
def test_a_migrated_stream_equals_one_that_saw_the_same_totals(name, tmp_path):
    stream = KernelStream.load(saved(name), zones_of(name), weights=weights_of(name))
    unbroken = fed(name)
    assert "earlier version" in texts(stream.predict())
    assert ("covariates could not be kept" in texts(stream.predict())) == (name == "covariates")
    assert stream.time == unbroken.time
    assert stream.predict().zone_values[3] == pytest.approx(unbroken.predict().zone_values[3])
    stream.save(tmp_path / "new.npz")
    stream = KernelStream.load(tmp_path / "new.npz", zones_of(name), weights=weights_of(name))
    for own in (stream, unbroken):
        own.update([70, 25, 15, 40])
    # With covariates the old densities cannot be turned into totals, so the last values stand in.
    allowed = 0.1 if name == "covariates" else 1e-6
    assert apart(stream.predict(raw=True).values, unbroken.predict(raw=True).values) < allowed
    assert "earlier version" not in texts(stream.predict())


@pytest.mark.parametrize(
    ("name", "zones"),
    [
        ("sectors", zones_of("sectors", masts=np.add(MASTS, (0, 700)))),
        ("sectors", zones_of("sectors", masts=MASTS[::-1])),
        ("sectors", zones_of("sectors", Grid(np.ones((24, 24), bool), 125, (0, 3000)))),
        ("sectors", zones_of("sectors", Grid(np.tri(12, k=6, dtype=bool), 250, (0, 3000)))),
        ("weights", zones_of("weights", Grid(np.ones((12, 12), bool), 250, (750, 3000)))),
        ("weights", Zones.from_polygons(GRID, QUARTERS[::-1])),
        ("weights", Zones.from_polygons(GRID, QUARTERS[:3])),
    ],
)
def test_other_zones_or_cells_are_still_refused(name, zones):
    with pytest.raises(InputError, match="other zones"):
        KernelStream.load(saved(name), zones, weights=weights_of(name))


def test_format_2_allows_no_change(tmp_path):
    fed("weights", OLD_WEIGHTS).save(tmp_path / "state.npz")
    with pytest.raises(InputError, match="other zones"):
        KernelStream.load(tmp_path / "state.npz", zones_of("weights"), weights=WEIGHTS)
