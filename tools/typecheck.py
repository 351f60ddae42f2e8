"""Run mypy on the source. The root is a package, so it is checked under the plugin's name."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .package import SOURCES
from .project import NAME, ROOT


def main() -> int:
    """Check the plugin, and then the scripts."""
    mypy = [sys.executable, "-m", "mypy", "--config-file", str(ROOT / "pyproject.toml")]
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("tools", "benchmarks", "css_core"):
            shutil.copytree(ROOT / name, Path(scratch, name))
        for name in SOURCES:
            Path(scratch, NAME).mkdir(exist_ok=True)
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(
                ROOT / name, Path(scratch, NAME, name)
            )
        return subprocess.run(
            [*mypy, NAME, "tools", "benchmarks"], cwd=scratch, check=False
        ).returncode


if __name__ == "__main__":
    sys.exit(main())
