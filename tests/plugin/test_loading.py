"""What a user sees when the results load."""

import re

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsDateTimeRange,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt.QtCore import QDateTime, QSize, Qt

from tests.plugin.layers import (
    CONSTRAINED,
    PATCHED,
    QUARTERS,
    TEMPORARY,
    Feedback,
    bands,
    column,
    layer,
    refused,
    ring,
    run,
    run_and_load,
    zones,
)


@pytest.fixture
def load():
    """Run, and load the outputs as the desktop does."""
    project = QgsProject.instance()

    def load(name, keys, to=TEMPORARY, **parameters):
        context, feedback = QgsProcessingContext(), Feedback()
        context.setProject(project)
        parameters |= {key: QgsProcessingOutputLayerDefinition(to, project) for key in keys}
        results, _ = (
            QgsApplication.processingRegistry()
            .algorithmById(f"css:{name}")
            .run(parameters, context, feedback)
        )
        loaded = []
        for key in keys:
            details = context.layerToLoadOnCompletionDetails(results[key])
            loaded.append(QgsProcessingUtils.mapLayerFromString(results[key], context))
            details.setOutputLayerName(loaded[-1])
            if project.mapLayer(loaded[-1].id()) is None:
                project.addMapLayer(context.temporaryLayerStore().takeMapLayer(loaded[-1]))
            details.postProcessor().postProcessLayer(loaded[-1], context, feedback)
        return loaded

    yield load
    project.clear()


def corners(layers, time=None):
    """The colours at the middles of the four quarters."""
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setExtent(layers[0].extent())
    settings.setOutputSize(QSize(100, 100))
    if time is not None:
        start = QDateTime.fromString(time, Qt.DateFormat.ISODate)
        settings.setIsTemporal(True)
        settings.setTemporalRange(QgsDateTimeRange(start, start.addSecs(60)))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return [job.renderedImage().pixelColor(x, y) for y in (25, 75) for x in (25, 75)]


def test_zero_nodata_and_amounts_look_different(load):
    job = zones([0.0, None, 30.0, 400.0])
    for loaded in load(PATCHED, ["OUTPUT_RASTER", "OUTPUT_CELLS"], **job):
        zero, nodata, low, high = corners([loaded])
        assert (zero.name(), nodata.name()) == ("#d9d9d9", "#ffffff")
        assert high.lightness() < low.lightness() and zero.saturation() < low.saturation()
        assert loaded.name().startswith("total: ")
        assert (
            "Patched Estimation" in loaded.metadata().abstract()
            and "Amount per cell" in loaded.metadata().abstract()
        )


def test_a_series_plays_in_time(load):
    names = [f"2024-05-01T0{hour}:00" for hour in range(4)]
    source = layer(
        QUARTERS,
        **{name: (1.0 + 99 * (np.arange(4) == hour)).tolist() for hour, name in enumerate(names)},
    )
    load(PATCHED, ["OUTPUT_RASTER"], **zones(INPUT=source, FIELDS=names))
    layers = QgsProject.instance().layerTreeRoot().layerOrder()
    for hour, name in enumerate(names):
        assert np.argmin([colour.green() for colour in corners(layers, f"{name}:00Z")]) == hour


def test_a_second_run_to_one_file_leaves_nothing_of_the_first(load, tmp_path):
    path, names = str(tmp_path / "map.tif"), ["2024-05-01T00:00", "2024-05-01T01:00"]
    series = layer(QUARTERS, **{name: [400.0, 30.0, 2.0, 1.0] for name in names})
    load(PATCHED, ["OUTPUT_RASTER"], path, **zones(INPUT=series, FIELDS=names))
    moved = layer(QUARTERS, "EPSG:32633", total=[1.0, 2.0, 30.0, 400.0])
    load(PATCHED, ["OUTPUT_RASTER"], path, **zones(INPUT=moved))
    (shown,) = QgsProject.instance().mapLayers().values()
    assert not QgsProject.instance().layerTreeRoot().findGroups()
    assert shown.crs().authid() == "EPSG:32633" and not shown.temporalProperties().isActive()
    assert np.argmin([colour.green() for colour in corners([shown])]) == 3


def test_a_table_loads_with_its_style(load, tmp_path):
    (shown,) = load(PATCHED, ["OUTPUT_CELLS"], f"{tmp_path}/all.gpkg|layername=cells", **zones())
    assert np.argmin([colour.green() for colour in corners([shown])]) == 3


def test_scores_diverge_from_zero(load, city):
    (scores,) = load(
        "activitypatterns",
        ["OUTPUT"],
        INPUT=city["stations"],
        FIELDS=["h03", "h12", "h20"],
        COMPONENTS=1,
        METHOD=1,
    )
    ranges = scores.renderer().ranges()
    assert [own.lowerValue() for own in ranges] == [-own.upperValue() for own in ranges[::-1]]
    assert ranges[len(ranges) // 2].symbol().color().name() == "#f7f7f7"


def tree():
    return [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]


def test_the_estimate_is_on_top_and_every_layer_has_its_own_name(load):
    keys = [f"OUTPUT_{own}" for own in ("ZONES", "RASTER", "UPPER", "CELLS", "UNCERTAINTY")]
    for runs in (1, 2):
        loaded = load(CONSTRAINED, keys, **zones())
        assert [own for own in tree() if own in loaded] == [
            loaded[rank] for rank in (1, 0, 3, 4, 2)
        ]
        assert len({own.name() for own in tree()}) == runs * len(keys)


def test_a_legend_has_units_and_about_seven_round_classes(load, city):
    job = {"INPUT": city["districts"], "FIELDS": ["traffic"], "UNITS": 1}
    (shown,) = load(CONSTRAINED, ["OUTPUT_RASTER"], **job)
    entries = shown.renderer().shader().rasterShaderFunction().colorRampItemList()
    assert 6 <= len(entries) <= 8 and all(own.label.endswith(" per km²") for own in entries)
    assert all(re.fullmatch(r"(\d|1\.5)(\.0)?e.*", f"{own.value:.1e}") for own in entries[:-1])


COAST = [f"POLYGON({ring((0, 0), (1000, 0), (1000, 130), (0, 940))})"]


def test_a_shore_is_never_darker_than_the_land_behind_it(load):
    (shown,) = load(PATCHED, ["OUTPUT_RASTER"], **zones([535.0], COAST))
    values, shader = bands(shown.source())[0], shown.renderer().shader()
    lightness = [sum(shader.shade(own)[1:4]) for own in np.sort(values[np.isfinite(values)])]
    assert np.nansum(values) == pytest.approx(535) and min(lightness) == lightness[-1]


@pytest.mark.parametrize("tiles", [None, 16])
def test_a_density_per_land_does_not_fade_along_the_shore(tiles):
    per_land, per_pixel = (
        run(PATCHED, **zones([535.0], COAST, UNITS=own, TILE_SIZE=tiles)).map for own in (3, 1)
    )
    assert per_land[np.isfinite(per_land)] == pytest.approx(1000)
    assert np.nanmin(per_pixel) < 300 and np.nansum(per_pixel) / 100 == pytest.approx(535)
    in_degrees = zones([535.0], COAST, UNITS=3, CRS="EPSG:4326", CELL_SIZE=0.001)
    assert "upright square pixels" in refused(PATCHED, **in_degrees)


@pytest.mark.parametrize(
    "more", [{}, {"TILE_SIZE": 16}, {"UNITS": 1}, {"CRS": "EPSG:4326", "CELL_SIZE": 0.002}]
)
def test_the_relative_uncertainty_is_half_the_interval_over_the_estimate(more):
    keys = [f"OUTPUT_{own}" for own in ("RASTER", "LOWER", "UPPER", "UNCERTAINTY")]
    done = run(CONSTRAINED, **zones(**more), **dict.fromkeys(keys, TEMPORARY))
    values, lower, upper, found = (bands(done[key]) for key in keys)
    np.testing.assert_allclose(found, (upper - lower) / 2 / values)
    alone = run(CONSTRAINED, **zones(**more), OUTPUT_RASTER=None, OUTPUT_UNCERTAINTY=TEMPORARY)
    np.testing.assert_allclose(bands(alone["OUTPUT_UNCERTAINTY"]), found)


def test_targets_that_are_given_get_their_layer():
    job = zones(TARGETS=layer(QUARTERS[:2]), OUTPUT_RASTER=TEMPORARY)
    done = run(PATCHED, **job)
    assert column(done["OUTPUT_TARGETS"], "total_est") == pytest.approx([100, 200])
    assert done.warned("temporary file")
    run_and_load(PATCHED, **job)
    assert [own.name() for own in tree()] == ["total: Patched Estimation", "total: targets"]
    QgsProject.instance().clear()


@pytest.mark.parametrize("key", ["OUTPUT", "OUTPUT_RASTER"])
def test_each_pattern_can_be_seen(load, city, key):
    fields = ["h03", "h08", "h12", "h20"]
    load("activitypatterns", [key], INPUT=city["stations"], FIELDS=fields, COMPONENTS=3, METHOD=1)
    drawn = [
        own.renderer().classAttribute() if key == "OUTPUT" else own.renderer().band()
        for own in tree()
    ]
    assert len(set(drawn)) == len({own.name() for own in tree()}) == 3
    assert len(QgsProject.instance().layerTreeRoot().checkedLayers()) == 1


@pytest.mark.parametrize("among_patterns", [False, True])
def test_a_result_comes_on_top_wherever_the_selection_is(load, city, among_patterns):
    fields = ["h03", "h08", "h12", "h20"]
    load(
        "activitypatterns",
        ["OUTPUT"],
        INPUT=city["stations"],
        FIELDS=fields,
        COMPONENTS=3,
        METHOD=1,
    )
    project, before = QgsProject.instance(), [own.name() for own in tree()]
    root, bridge = project.layerTreeRoot(), project.layerTreeRegistryBridge()
    selected = root.findGroups()[0] if among_patterns else root
    bridge.setLayerInsertionPoint(bridge.InsertionPoint(selected, 1))
    keys = ["OUTPUT_TARGETS", "OUTPUT_RASTER"]
    load(PATCHED, keys, **zones(TARGETS=layer(QUARTERS)))
    bridge.setLayerInsertionPoint(bridge.InsertionPoint(root, 0))
    names = ["total: Patched Estimation", "total: targets"]
    assert [own.name() for own in tree()] == [*names, *before]
    assert [own.name() for own in root.checkedLayers()[:2]] == names
