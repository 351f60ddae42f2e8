import pytest

from tests.plugin.places import collect_layers
from tools.profile import Profile
from tools.project import plugin_package


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    """The plugin, loaded in real QGIS from the checkout."""
    from qgis.analysis import QgsNativeAlgorithms

    qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())
    loaded = plugin_package().classFactory(None)
    loaded.initGui()
    yield loaded
    loaded.unload()
    collect_layers()


@pytest.fixture(scope="session")
def profile(archive, tmp_path_factory):
    """An empty profile with the zip unpacked in it."""
    return Profile(tmp_path_factory.mktemp("profile"), archive)


@pytest.fixture(scope="session")
def city(tmp_path_factory):
    """The example data, as files."""
    from tests.plugin.layers import run

    folder = tmp_path_factory.mktemp("city")
    paths = {
        name: str(folder / f"{name}.gpkg") for name in ("stations", "districts", "grid", "area")
    }
    paths["truth"] = str(folder / "truth.tif")
    run(
        "createexample",
        OUTPUT_RASTER=None,
        **{f"OUTPUT_{name.upper()}": path for name, path in paths.items()},
    )
    return paths
