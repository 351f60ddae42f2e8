"""A real Dask scheduler and two workers on loopback."""

import os
import socket
import subprocess
import time

import numpy as np
import pytest

from css_core.cluster import connect
from tests.plugin.layers import CONSTRAINED, KERNEL, Feedback, bands, refused, run, zones
from tools.cluster import PACKAGES, LoopbackCluster

HOURS = [f"h{hour:02}" for hour in range(0, 24, 3)]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster"), 2) as started:
        yield started


def finished(cluster):
    return cluster.client.run(lambda dask_worker: (os.getpid(), dask_worker.state.executed_count))


@pytest.mark.parametrize(
    ("method", "more"),
    [
        (CONSTRAINED, {"FIELDS": HOURS, "COVARIATES": "residents"}),
        (CONSTRAINED, {"CELL_SIZE": 40, "TILE_SIZE": 100}),
        (KERNEL, {"SHARDS": 3}),
        ("activitypatterns", {"FIELDS": HOURS, "AREA": None, "NUCLEI": 30}),
    ],
    ids=["fields", "tiles", "shards", "replicates"],
)
def test_the_cluster_gives_the_local_result(cluster, profile, city, method, more, tmp_path):
    job = {
        key: value
        for key, value in {
            "INPUT": city["stations"],
            "FIELDS": "traffic",
            "AREA": city["grid"],
            **more,
        }.items()
        if value
    }
    before = sum(count for _, count in finished(cluster).values())
    results = profile.run(
        f"css:{method}",
        job | {"SCHEDULER": cluster.address, "OUTPUT_RASTER": tmp_path / "map.tif"},
        PYTHONPATH=PACKAGES,
    )
    assert sum(count for _, count in finished(cluster).values()) >= before + 3
    assert bands(results["OUTPUT_RASTER"]) == pytest.approx(
        bands(run(method, **job)["OUTPUT_RASTER"]), rel=1e-6, nan_ok=True
    )


def test_a_large_task_goes_without_a_warning(cluster, recwarn):
    with connect(cluster.address) as executor:
        assert executor.submit(np.sum, np.ones(3_000_000)).result() == 3_000_000
    assert not [own for own in recwarn if "large" in str(own.message)]


def test_an_error_on_a_worker_keeps_its_message(cluster):
    from tests.plugin.layers import QUARTERS, box

    nested = zones(
        [1.0, 5.0], [QUARTERS[0], box(0, 0, 1000, 1000)], TILE_SIZE=16, SCHEDULER=cluster.address
    )
    assert "cannot be solved in tiles" in refused("patchedestimation", **nested)


def test_cancel_on_a_cluster(cluster, city, tmp_path):
    class Impatient(Feedback):
        def setProgress(self, done):
            if done > 20:
                self.cancel()

    job = {
        "INPUT": city["stations"],
        "FIELDS": HOURS,
        "AREA": city["grid"],
        "OUTPUT_RASTER": str(tmp_path / "map.tif"),
    }
    assert run(CONSTRAINED, feedback=Impatient(), **job, SCHEDULER=cluster.address).results == {}
    assert not list(tmp_path.iterdir())


def test_a_worker_killed_part_way_changes_nothing(profile, city, tmp_path):
    job = {
        "INPUT": city["stations"],
        "FIELDS": HOURS,
        "AREA": city["area"],
        "CELL_SIZE": 15,
        "TILE_SIZE": 150,
    }
    with LoopbackCluster(tmp_path, 2) as cluster:
        arguments = profile.arguments(
            f"css:{CONSTRAINED}",
            job | {"SCHEDULER": cluster.address, "OUTPUT_RASTER": tmp_path / "map.tif"},
        )
        with subprocess.Popen(
            [profile.program, *arguments],
            env=profile.environment | {"PYTHONPATH": PACKAGES},
            stdout=subprocess.DEVNULL,
        ) as running:
            victim = cluster.processes[-1]
            while running.poll() is None and not dict(finished(cluster).values())[victim.pid]:
                time.sleep(0.02)
            assert running.poll() is None
            victim.kill()
        assert running.returncode == 0
    assert np.allclose(
        bands(tmp_path / "map.tif"),
        bands(run(CONSTRAINED, **job)["OUTPUT_RASTER"]),
        rtol=1e-6,
        equal_nan=True,
    )


def test_an_unreachable_scheduler():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "cannot be reached" in refused(
            CONSTRAINED, **zones(SCHEDULER=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        )


def test_a_worker_with_another_version(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "css_core.py").write_text("__version__ = '0.0.0'")
    with LoopbackCluster(tmp_path, 1, tmp_path / "old") as cluster:
        error = refused(CONSTRAINED, **zones(SCHEDULER=cluster.address))
    assert "another version" in error and "(0.0.0)" in error
