import pytest

from benchmarks.data import DATA


@pytest.fixture(scope="session")
def data():
    """The folder of reference data."""
    if not DATA.is_dir():
        pytest.skip("the reference data is not in ../shared/data, nor in CSS_DATA")
    return DATA
