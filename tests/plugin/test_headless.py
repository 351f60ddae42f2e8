"""The zip in an empty profile, through qgis_process, with neither scikit-fem nor OSQP installed."""

import re
import subprocess

import numpy as np
import pytest

from tests.plugin.layers import CONSTRAINED, PATCHED, SPLINE, bands, column, run
from tools.project import ROOT


def saved(source, path):
    import processing

    return processing.run("native:savefeatures", {"INPUT": source, "OUTPUT": str(path)})["OUTPUT"]


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """Hides the optional packages, should the system's Python have them."""
    folder = tmp_path_factory.mktemp("bare")
    for name in ("osqp", "distributed", "skfem"):
        (folder / f"{name}.py").write_text(f"raise ImportError(name={name!r})")
    return {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize("method", [PATCHED, SPLINE, CONSTRAINED])
@pytest.mark.parametrize("name", ["stations", "districts"])
def test_milan(data, profile, bare, method, name, tmp_path):
    job = {
        "INPUT": data / f"milan/{name}.gpkg",
        "FIELDS": "internet",
        "OUTPUT_RASTER": tmp_path / "map.tif",
    }
    results = profile.run(
        f"css:{method}",
        job | ({"AREA": data / "milan/grid.gpkg"} if name == "stations" else {}),
        **bare,
    )
    values = bands(results["OUTPUT_RASTER"])
    assert np.nanmin(values) >= 0
    assert np.nansum(values) == pytest.approx(column(str(job["INPUT"]), "internet").sum(), rel=1e-9)
    assert method == SPLINE or results["MAX_ZONE_ERROR"] < 1e-9


def failure(profile, parameters, **environment):
    done = profile.call(*profile.arguments(f"css:{CONSTRAINED}", parameters), **environment)
    assert done.returncode and "Traceback" not in done.stderr + done.stdout
    assert not parameters["OUTPUT_RASTER"].exists()
    return done.stderr + done.stdout


@pytest.fixture
def job(city, tmp_path):
    return {"INPUT": city["districts"], "FIELDS": "traffic", "OUTPUT_RASTER": tmp_path / "map.tif"}


def test_what_needs_a_missing_package_says_so(profile, bare, job, tmp_path):
    error = failure(profile, job | {"SOLVER": 1}, **bare)
    assert all(word in error for word in ("OSQP", "pip install", "Windows", "macOS", "Linux"))
    assert "Dask is not installed" in failure(
        profile, job | {"SCHEDULER": "tcp://127.0.0.1:0"}, **bare
    )


def test_nested_zones_need_no_osqp(profile, bare, tmp_path):
    from tests.plugin.layers import QUARTERS, box, layer

    nested = layer([QUARTERS[0], box(0, 0, 1000, 1000)], traffic=[1.0, 5.0])
    job = {"INPUT": saved(nested, tmp_path / "nested.gpkg"), "FIELDS": "traffic"}
    profile.run(f"css:{CONSTRAINED}", job | {"OUTPUT_RASTER": tmp_path / "map.tif"}, **bare)
    assert bands(tmp_path / "map.tif").sum() == pytest.approx(5)


def test_osqp_leaves_the_json_valid(profile, job):
    import osqp

    assert profile.run(
        f"css:{CONSTRAINED}", job | {"SOLVER": 1}, PYTHONPATH=osqp.__path__[0].rpartition("/")[0]
    )["CONVERGED"]


def test_the_example_model(profile, city, tmp_path):
    model = profile.plugin / "models" / "density_at_places.model3"
    # QGIS names a model's output after its step before 3.26, and without it since.
    (output,) = set(
        re.findall(
            r"^((?:sample:)?densities):", profile.call("help", str(model)).stdout, re.MULTILINE
        )
    )
    profile.run(
        str(model),
        {
            "zones": city["districts"],
            "field": "traffic",
            "places": city["stations"],
            output: tmp_path / "out.gpkg",
        },
    )
    densities = column(str(tmp_path / "out.gpkg"), "per_km2_1")
    assert 0.5 < np.median(densities) / (100 * np.nanmean(bands(city["truth"]))) < 3


@pytest.mark.parametrize(("language", "word"), [("it", "negativi"), ("es", "negativos")])
def test_a_message_from_the_core_is_translated(archive, language, word, tmp_path):
    from tests.plugin.layers import QUARTERS, layer
    from tools.profile import Profile

    profile = Profile(tmp_path / "profile", archive)
    source = saved(layer(QUARTERS[:1], n=[-1.0]), tmp_path / "negative.gpkg")
    assert word in failure(
        profile,
        {"INPUT": source, "FIELDS": "n", "OUTPUT_RASTER": tmp_path / "map.tif"},
        LC_ALL="",
        LANG=f"{language}_{language.upper()}.UTF-8",
        LANGUAGE=language,
    )


def test_the_plugin_loads_without_scipy_and_reloads(profile):
    script = """
import sys
from qgis import utils
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()
name, registry = "constrained_spatial_smoothing", application.processingRegistry()
utils.plugin_paths = ["."]
utils.updateAvailablePlugins()
for _ in range(2):
    print(utils.loadPlugin(name) and utils.startPlugin(name), len(registry.algorithms()))
    print(utils.unloadPlugin(name), len(registry.algorithms()), name in sys.modules)
print({"scipy", "skfem"} & set(sys.modules))
"""
    done = subprocess.run(
        ["/usr/bin/python3", "-c", script],
        cwd=profile.plugin.parent,
        env=profile.environment,
        capture_output=True,
        text=True,
    )
    assert done.stdout.split("\n")[:5] == ["True 10", "True 0 False"] * 2 + ["set()"], done.stderr


def test_the_limits_under_a_memory_cap(profile, city, tmp_path):
    """With 2.5 GB of address space, a map that needs more is tiled, or is refused at once."""
    many = run("createexample", STATIONS=1500, OUTPUT_STATIONS=str(tmp_path / "s.gpkg"))[
        "OUTPUT_STATIONS"
    ]
    job = {
        "INPUT": many,
        "AREA": city["area"],
        "FIELDS": [f"h{hour:02}" for hour in range(8)],
        "CELL_SIZE": 4,
        "OUTPUT_RASTER": tmp_path / "map.tif",
    }

    def capped(parameters):
        command = [
            "prlimit",
            "--as=2500000000",
            profile.program,
            *profile.arguments(f"css:{PATCHED}", parameters),
        ]
        return subprocess.run(
            command,
            env=profile.environment | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"},
            capture_output=True,
            text=True,
        )

    assert "would fit" in capped(job | {"OUTPUT_CELLS": tmp_path / "cells.gpkg"}).stderr
    done = capped(job)
    assert "tile(s)" in done.stdout, done.stderr
    assert np.nansum(bands(job["OUTPUT_RASTER"])[3]) == pytest.approx(
        column(city["stations"], "h03").sum(), rel=1e-9
    )


@pytest.mark.parametrize("page", ["recipes.md", "streams.md", "tutorial.md"])
def test_the_commands_in_the_docs_run(profile, page, tmp_path):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for name, rows in re.findall(r"`(\w+\.csv)`:\n\n```csv\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(rows)
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    script = f'qgis_process() {{ command {profile.program} "$@"; }}\n' + "\n".join(blocks)
    done = subprocess.run(
        ["sh", "-e", "-c", script],
        cwd=tmp_path,
        env=profile.environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert np.nanmax(bands(tmp_path / "map.tif")) > 0
