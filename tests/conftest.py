import os
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import pytest

# Nothing is written into the checkout, by this process or by those that it starts.
sys.dont_write_bytecode = True
os.environ["PYTHONDONTWRITEBYTECODE"] = "1"


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(prefix="css-tests-")
    config.add_cleanup(scratch.cleanup)
    os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = os.path.join(scratch.name, "hypothesis")
    try:
        (entry,) = metadata.distribution("pytest-qgis").entry_points
    except metadata.PackageNotFoundError:
        return  # The core's tests also run where there is no QGIS.
    # pytest-qgis makes its profile in pytest's root folder as it loads, and has no option for it.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(config), "rootpath", Path(scratch.name))
        config.pluginmanager.import_plugin(entry.value)


@pytest.fixture(scope="session")
def data():
    """The folder of reference data."""
    from benchmarks.data import DATA

    if not DATA.is_dir():
        pytest.skip("the reference data is not in ../shared/data, nor in CSS_DATA")
    return DATA


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The plugin's zip."""
    from tools.package import build

    return build(tmp_path_factory.mktemp("dist"))
