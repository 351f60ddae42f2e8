"""What an analyst meets before a run, and in its log."""

import re
from urllib.parse import unquote, urlparse
from zipfile import ZipFile

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterDefinition,
)

from tests.plugin.layers import (
    CENTRES,
    CONSTRAINED,
    TEMPORARY,
    column,
    every_estimator,
    layer,
    point,
    refused,
    run,
)
from tools.project import NAME, ROOT


def inputs(name, *, in_sight=False):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"css:{name}")
    advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    return [
        own.name()
        for own in algorithm.parameterDefinitions()
        if not own.isDestination() and not (in_sight and own.flags() & advanced)
    ]


@pytest.mark.parametrize("name", ["transfertotals", "ratemap", "downscaleraster"])
def test_a_task_tool_is_short_and_takes_the_ancillary_layers(name):
    assert len(inputs(name, in_sight=True)) <= 6
    assert {"WEIGHT_LAYER", "CLASS_RASTER", "CLASS_WEIGHTS", "COVARIATE_LAYERS"} < set(inputs(name))
    assert "CELL_SIZE" not in inputs("transfertotals")


@every_estimator
def test_the_data_comes_first_then_what_is_known_and_then_the_map(method):
    shown = inputs(method, in_sight=True)
    order = ["INPUT", "FIELDS", "AREA", "WEIGHT_LAYER", "CLASS_RASTER", "CELL_SIZE", "TARGETS"]
    assert [key for key in shown if key in order] == order and len(shown) < 10
    assert inputs(CONSTRAINED)[-3:] == ["SOLVER", "TOLERANCE", "MAX_ITERATIONS"]


def test_each_help_button_has_its_page_and_no_link_is_dead(archive):
    with ZipFile(archive) as opened:
        files = {name.removeprefix(f"{NAME}/"): opened.read(name) for name in opened.namelist()}
    for algorithm in QgsApplication.processingRegistry().providerById("css").algorithms():
        assert algorithm.displayName() in files[f"manual/{algorithm.name()}.html"].decode()
        assert (ROOT / unquote(urlparse(algorithm.helpUrl()).path)).is_file()
    for page in (text.decode() for name, text in files.items() if name.startswith("manual/")):
        for name, anchor in re.findall(r'href="([\w.-]+)(?:#([\w-]+))?"', page):
            assert not anchor or f'id="{anchor}"' in files[f"manual/{name}"].decode(), anchor
            assert f"manual/{name}" in files
        assert set(re.findall(r'src="\.\./([^"]+)"', page)) <= set(files)


def test_the_bundled_model_asks_for_its_zones_before_their_field():
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "models/density_at_places.model3"))
    assert [own.parameterName() for own in model.orderedParameters()] == [
        "zones",
        "field",
        "places",
    ]


@every_estimator
def test_the_log_is_a_few_lines_however_many_fields_there_are(method, city):
    hours = [f"h{hour:02}" for hour in range(8, 16)]
    job = {
        "INPUT": city["stations"],
        "AREA": city["grid"],
        "COVARIATES": ["residents", "workplaces"],
    }
    notes = run(method, **job, FIELDS=hours).notes
    said = [own for own in notes if not own.startswith("Results")]
    assert len(said) <= 8 and any("workplaces" in own for own in said)
    assert not any(word in " ".join(said) for word in ("tension", "standard error"))


def test_compare_methods_gives_a_verdict_with_its_spread_and_the_tool(city):
    job = {"AREA": city["grid"], "TRUTH": "truth", "COVARIATES": ["residents", "workplaces"]}
    done = run("comparemethods", **job, STATIONS=40, REPEATS=2, OUTPUT=TEMPORARY)
    (verdict,) = (own for own in done.notes if "comes closest" in own)
    assert f"misplaces {column(done['OUTPUT'], 'misplaced')[0]:.1%}" in verdict
    assert "Over 2 repeats" in verdict and (column(done["OUTPUT"], "misplaced_sd") > 0).all()
    assert "“Constrained Spatial Smoothing” with Model = “Automatic”, and the same cov" in verdict


def test_patterns_of_scaled_sites_are_rhythms_and_not_sizes():
    random = np.random.default_rng(0)
    places = np.argwhere(np.ones((8, 8))) * 100
    size, day = random.lognormal(5, 1, 64), np.where(places[:, 0] < 400, 0.3, -0.3)
    series = size[:, None] * (1 + day[:, None] * np.sin(np.arange(12) * np.pi / 6))
    fields = {f"t{step}": own.tolist() for step, own in enumerate(series.T)}
    job = {"INPUT": layer([point(*own) for own in places.tolist()], **fields), "FIELDS": [*fields]}

    def follows(truth, **more):
        done = run("activitypatterns", **job, METHOD=1, COMPONENTS=1, OUTPUT=TEMPORARY, **more)
        return abs(np.corrcoef(column(done["OUTPUT"], "score_1"), truth)[0, 1])

    assert follows(size) > 0.9 and follows(day, RELATIVE=True) > 0.99
    signed = layer(CENTRES, a=[1, -2, 3, 4], b=[1, 2, 3, 5])
    error = refused(
        "activitypatterns", INPUT=signed, FIELDS=["a", "b"], COMPONENTS=1, RELATIVE=True
    )
    assert "negative values" in error and error.endswith("see 2.")
