"""A scratch QGIS profile with the plugin's zip installed, driven through ``qgis_process``."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import Any

from .project import NAME

_NOT_INHERITED = ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "QGIS_PLUGINPATH", "QGIS_OPTIONS_PATH")


def install(folder: Path, archive: Path) -> Path:
    """Unpack the zip into the default profile in ``folder``, and return the plugin's folder."""
    plugins = folder / "profiles" / "default" / "python" / "plugins"
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(plugins)
    return plugins / NAME


def isolated(folder: Path) -> dict[str, str]:
    """An environment in which QGIS keeps its profiles in ``folder``. It sees the system's Python
    packages, and none from a venv or from the user.
    """
    return {
        **{name: value for name, value in os.environ.items() if name not in _NOT_INHERITED},
        "PATH": "/usr/bin:/bin",
        "PYTHONNOUSERSITE": "1",
        "QGIS_CUSTOM_CONFIG_PATH": str(folder),
    }


class Profile:
    """The plugin is enabled, and QGIS needs no display."""

    def __init__(self, folder: Path, archive: Path) -> None:
        self.folder = folder
        self.plugin = install(folder, archive)
        self.environment = {**isolated(folder), "QT_QPA_PLATFORM": "offscreen"}
        # Debian 12's qgis_process is a wrapper that fails; the program behind it works.
        self.program = shutil.which("qgis_process.bin") or "qgis_process"
        self.call("plugins", "enable", NAME).check_returncode()

    def call(self, *arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
        """Run ``qgis_process``."""
        return subprocess.run(
            [self.program, *arguments],
            env={**self.environment, **environment},
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )

    def arguments(self, algorithm: str, parameters: dict[str, Any]) -> list[str]:
        """The command line of a run; a list repeats its key."""
        pairs = [
            (key, own)
            for key, value in parameters.items()
            for own in (value if isinstance(value, list) else [value])
        ]
        return ["--json", "run", algorithm, "--", *(f"{key}={value}" for key, value in pairs)]

    def run(self, algorithm: str, parameters: dict[str, Any], **environment: str) -> dict[str, Any]:
        """Run an algorithm or a model, and return its results. All of standard output must be
        JSON.
        """
        done = self.call(*self.arguments(algorithm, parameters), **environment)
        if done.returncode:
            raise RuntimeError(done.stderr + done.stdout)
        return dict(json.loads(done.stdout)["results"])
