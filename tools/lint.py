"""Check the source's types, its layers and its Python version.

The root is a package, so it is checked under the plugin's name, in a scratch copy.
``python -m tools.lint types`` runs one check alone.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .package import SOURCES
from .project import NAME, ROOT

_CONFIG = str(ROOT / "pyproject.toml")
_PROGRAMS = Path(sys.executable).parent
_CHECKS = {
    "types": [
        *(str(ROOT / ".venv" / "types" / "bin" / "python"), "-m", "mypy", "--config-file", _CONFIG),
        *(NAME, "tools", "benchmarks"),
    ],
    "layers": [str(_PROGRAMS / "lint-imports"), "--no-cache", "--config", _CONFIG],
    "python": [str(_PROGRAMS / "vermin"), "--target=3.9-", "--violations", "--no-tips", NAME],
}


def main(names: list[str]) -> int:
    """Run the named checks, or all, and return how many failed."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("tools", "benchmarks", "css_core"):
            shutil.copytree(ROOT / name, Path(scratch, name))
        Path(scratch, NAME).mkdir()
        for name in SOURCES:
            copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
            copy(ROOT / name, Path(scratch, NAME, name))
        environment = {**os.environ, "PYTHONPATH": ""}
        runs = [
            subprocess.run(_CHECKS[name], cwd=scratch, env=environment, check=False)
            for name in names or _CHECKS
        ]
    return sum(run.returncode != 0 for run in runs)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
