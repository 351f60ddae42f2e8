import mmap
import platform
import re
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from css_core import Grid, InputError, Zones, constrained_smoothing, patched_estimation
from css_core.limits import needed_memory
from css_core.memory import release_memory
from tests.core.cases import box, town


@pytest.fixture(autouse=True)
def cap(monkeypatch):
    monkeypatch.setenv("CSS_MEMORY_MB", "100")


def test_the_cell_size_that_is_suggested_fits():
    with pytest.raises(InputError, match="too many") as caught:
        Grid.over([box(0, 0, 5000, 5000)], 1)
    size = float(re.search(r"of ([\d.]+) would fit", str(caught.value))[1])
    zones = Zones.from_stations(
        Grid.over([box(0, 0, 5000, 5000)], size), [[100, 100], [4000, 3000]]
    )
    assert constrained_smoothing(zones, [1, 2]).values.sum() == pytest.approx(3)


@pytest.mark.parametrize(
    ("side", "stations", "fields"), [(300, 20_000, 1), (300, 10, 100), (5, 2, 10_001)]
)
def test_too_many_zones_or_fields_are_refused(side, stations, fields):
    with pytest.raises(InputError, match="too many"):
        patched_estimation(town(side, stations).zones(), np.ones((stations, fields)))


def test_a_shore_too_long_for_memory_is_refused():
    mask = np.random.default_rng(0).random((300, 300)) < 0.8
    with pytest.raises(InputError, match="shore is too long"):
        constrained_smoothing(Zones.from_labels(Grid(mask), np.zeros((300, 300), int)), [1])


@pytest.mark.parametrize(("stations", "fields"), [(1000, 1), (300, 6)])
def test_the_estimate_covers_what_is_allocated(stations, fields):
    case = town(600, stations)
    tracemalloc.start()
    constrained_smoothing(case.zones(), np.tile(case.totals[:, None], fields))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < needed_memory(600**2, stations, fields) < 3 * peak


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="Only glibc keeps what is freed.")
def test_freed_memory_goes_back_to_the_system():
    def held():
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

    chunks = [b"x" * (50_000 + size) for size in range(4000)]
    # Those that are left keep the heap from shrinking by itself.
    chunks = chunks[::100]
    before = held()
    release_memory()
    assert before - held() > 150e6
