"""css_core as pip installs it, outside the checkout, with no QGIS and the newest numpy and
scipy.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest

from benchmarks.data import DATA
from tools.project import ROOT

EXAMPLES = "\n".join(
    re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL
    )
)
CHECK = """
import css_core, importlib.util
assert "site-packages" in css_core.__file__ and importlib.util.find_spec("qgis") is None
assert result.max_zone_error < 1e-9 and abs(sum(map(np.nansum, blocks.values())) - 4900) < 1e-6
"""


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command,
        cwd=cwd,
        env={**environment, "CSS_DATA": str(DATA.resolve())},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The working tree, as a repository of its own."""
    folder = tmp_path_factory.mktemp("install") / "clone"
    shutil.copytree(
        ROOT,
        folder,
        ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__", "*.egg-info"),
    )
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ):
        call("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def python(clone):
    call(sys.executable, "-m", "venv", "newest", cwd=clone.parent)
    return clone.parent / "newest" / "bin" / "python"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_python_recipes_run_after_pip_install(clone, python, source, tmp_path):
    requirement = f"git+{clone.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, cwd=clone)
        (requirement,) = tmp_path.glob("*.whl")
    call(python, "-m", "pip", "uninstall", "--yes", "css-core", cwd=tmp_path)
    call(python, "-m", "pip", "install", requirement, cwd=tmp_path)
    call(python, "-c", EXAMPLES + CHECK, cwd=tmp_path)


def test_the_core_passes_on_the_newest_numpy_and_scipy(clone, python):
    call(python, "-m", "pip", "install", ".", "pytest", "hypothesis", cwd=clone)
    # The figures of accuracy take long, and use no code that the other tests do not.
    tests = ["tests/core", "--ignore=tests/core/test_scoreboard.py"]
    call(python, "-m", "pytest", "-q", "-W", "error::RuntimeWarning", *tests, cwd=clone)
