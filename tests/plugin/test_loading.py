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

    def load(name, keys, **parameters):
        context, feedback = QgsProcessingContext(), Feedback()
        context.setProject(project)
        parameters |= {key: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for key in keys}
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
