"""A Dask scheduler and one-thread workers on loopback, for tests and benchmarks."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

from .project import ROOT

PACKAGES = sysconfig.get_paths()["purelib"]
"""Where ``qgis_process`` must look to find this environment's Dask."""

_START_SECONDS = 60


class LoopbackCluster:
    """Only the workers can import ``css_core``, as in a real set-up."""

    def __init__(self, folder: Path, workers: int, code: Path = ROOT) -> None:
        self._folder, self._count, self._code = folder, workers, code
        self.processes: list[subprocess.Popen[bytes]] = []
        """The scheduler, and then the workers."""

    def __enter__(self) -> LoopbackCluster:
        from distributed import Client

        try:
            card = self._folder / "scheduler.json"
            self._start(["scheduler", "--port", "0", "--scheduler-file", str(card)], "")
            for _ in range(10 * _START_SECONDS):
                if card.exists() and card.stat().st_size:
                    break
                time.sleep(0.1)
            self.address = json.loads(card.read_text())["address"]
            for _ in range(self._count):
                self._start(
                    ["worker", self.address, "--nthreads", "1", "--no-nanny"], str(self._code)
                )
            self.client = Client(self.address, set_as_default=False)
            self.client.wait_for_workers(self._count, timeout=_START_SECONDS)
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self._stop()

    def _start(self, arguments: list[str], path: str) -> None:
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = {**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
        with (self._folder / f"{len(self.processes)}.log").open("wb") as log:
            command = [sys.executable, "-m", "dask", *arguments, *local]
            self.processes.append(
                subprocess.Popen(command, cwd=self._folder, env=environment, stdout=log, stderr=log)
            )

    def _stop(self) -> None:
        for process in self.processes:
            process.kill()
            process.wait()
