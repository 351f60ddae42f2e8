import doctest
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import css_core

MODULES = [found.name for found in pkgutil.walk_packages(css_core.__path__, "css_core.")]


def test_the_examples_in_docstrings_hold():
    results = [doctest.testmod(import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 10
    assert not sum(result.failed for result in results)


def test_the_core_never_imports_qgis_qt_or_gdal():
    script = (
        f"import sys, {', '.join(MODULES)}; print(*{{name.split('.')[0] for name in sys.modules}})"
    )
    loaded = subprocess.check_output(
        [sys.executable, "-c", script], cwd=Path(css_core.__file__).parents[1], text=True
    ).split()
    assert "scipy" in loaded
    assert not {"qgis", "PyQt5", "PyQt6", "osgeo", "osqp", "distributed"} & set(loaded)


@pytest.mark.parametrize("name", css_core.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(css_core, name).__doc__
