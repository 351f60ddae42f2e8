"""What a user sees when the results load."""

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

from tests.plugin.layers import PATCHED, QUARTERS, TEMPORARY, Feedback, layer, zones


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
        assert low.lightness() < high.lightness() < zero.lightness()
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
        assert np.argmax([colour.green() for colour in corners(layers, f"{name}:00Z")]) == hour


def test_a_second_run_to_one_file_leaves_nothing_of_the_first(load, tmp_path):
    path, names = str(tmp_path / "map.tif"), ["2024-05-01T00:00", "2024-05-01T01:00"]
    series = layer(QUARTERS, **{name: [400.0, 30.0, 2.0, 1.0] for name in names})
    load(PATCHED, ["OUTPUT_RASTER"], path, **zones(INPUT=series, FIELDS=names))
    moved = layer(QUARTERS, "EPSG:32633", total=[1.0, 2.0, 30.0, 400.0])
    load(PATCHED, ["OUTPUT_RASTER"], path, **zones(INPUT=moved))
    (shown,) = QgsProject.instance().mapLayers().values()
    assert not QgsProject.instance().layerTreeRoot().findGroups()
    assert shown.crs().authid() == "EPSG:32633" and not shown.temporalProperties().isActive()
    assert np.argmax([colour.green() for colour in corners([shown])]) == 3


def test_a_table_loads_with_its_style(load, tmp_path):
    (shown,) = load(PATCHED, ["OUTPUT_CELLS"], f"{tmp_path}/all.gpkg|layername=cells", **zones())
    assert np.argmax([colour.green() for colour in corners([shown])]) == 3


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
