"""A second run to a file that is loaded."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingParameterMapLayer,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, QEventLoop, QObject, QTimer

from tests.plugin.layers import PATCHED, QUARTERS, TOTALS, Feedback, box, layer, refused, zones
from tests.plugin.places import (
    OTHER_TOTALS,
    impose_windows_rules,
    table,
    values,
    write,
)

WIDER = [*QUARTERS, box(1000, 0, 2000, 1000)]


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


def algorithm():
    return QgsApplication.processingRegistry().createAlgorithmById(f"css:{PATCHED}")


def in_a_script(job, context):
    feedback = Feedback()
    assert algorithm().run(job, context, feedback)[1], feedback.notes


def in_a_task(job, context):
    loop, feedback, outcome = QEventLoop(), Feedback(), []
    made = algorithm()
    task = QgsProcessingAlgRunnerTask(made, job, context, feedback)
    task.executed.connect(lambda succeeded, _: (outcome.append(succeeded), loop.quit()))
    QTimer.singleShot(60_000, loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    assert outcome == [True], feedback.notes


def with_the_main_thread_blocked(job, context):
    made, feedback = algorithm(), Feedback()
    assert made.prepare(job, context, feedback)
    worker = threading.Thread(target=made.runPrepared, args=(job, context, feedback))
    worker.start()
    worker.join(60)
    assert not worker.is_alive()
    made.postProcess(context, feedback)
    QgsApplication.processEvents()


def largest(raster):
    return raster.dataProvider().bandStatistics(1).maximumValue


@pytest.mark.parametrize(
    ("start", "windows"),
    [
        (in_a_script, False),
        (in_a_script, True),
        (in_a_task, False),
        (in_a_task, True),
        (with_the_main_thread_blocked, False),
    ],
)
def test_old_and_new_layers_show_the_new_data(start, windows, project, tmp_path, monkeypatch):
    outputs = {
        "OUTPUT_RASTER": str(tmp_path / "map.tif"),
        "OUTPUT_ZONES": str(tmp_path / ("zones.shp" if windows else "zones.gpkg")),
        "OUTPUT_CELLS": table(tmp_path / "all.gpkg", "cells"),
        "OUTPUT_TARGETS": str(tmp_path / "targets.gpkg"),
    }
    done = write(OTHER_TOTALS, TARGETS=layer(WIDER), **outputs)
    raster = QgsRasterLayer(done["OUTPUT_RASTER"], "mine")
    vectors = [QgsVectorLayer(done[key], "mine") for key in list(outputs)[1:]]
    project.addMapLayers([raster, *vectors])
    raster.renderer().setOpacity(0.25)
    vectors[0].renderer().symbol().setOpacity(0.25)
    assert largest(raster) == pytest.approx(4 / 25)
    assert [sum(values(own)) for own in vectors] == pytest.approx([10] * 3)

    if windows:
        impose_windows_rules(monkeypatch)
    source = layer(WIDER, total=[*TOTALS, 500.0], more=[1.0] * 5)
    job = zones(INPUT=source, FIELDS=["total", "more"], TARGETS=layer(WIDER), **outputs)
    context = QgsProcessingContext()
    context.setProject(project)
    start(job, context)

    for shown in (raster, QgsRasterLayer(raster.source())):
        assert (shown.bandCount(), shown.width(), shown.extent().width()) == (2, 20, 2000)
        assert largest(shown) == pytest.approx(400 / 25)
    for old, count in zip(vectors, (5, 200, 5)):
        for shown in (old, QgsVectorLayer(old.source())):
            assert (shown.featureCount(), shown.extent().width()) == (count, 2000)
            assert sum(values(shown)) == pytest.approx(1500)
            assert sum(values(shown, "more_est")) == pytest.approx(5)
    assert (raster.name(), raster.renderer().opacity()) == ("mine", 0.25)
    assert vectors[0].renderer().symbol().opacity() == 0.25


@pytest.mark.parametrize("windows", [False, True])
def test_a_context_that_is_used_again_gives_the_new_data(windows, tmp_path, monkeypatch):
    if windows:
        impose_windows_rules(monkeypatch)
    context, path = QgsProcessingContext(), str(tmp_path / "map.tif")
    for totals in (OTHER_TOTALS, TOTALS):
        write(totals, context=context, OUTPUT_RASTER=path)
        found = QgsProcessingUtils.mapLayerFromString(path, context)
        assert largest(found) == pytest.approx(totals[-1] / 25)


def test_a_filter_survives(project, tmp_path):
    path = write(OTHER_TOTALS, OUTPUT_ZONES=str(tmp_path / "z.gpkg"))["OUTPUT_ZONES"]
    loaded = project.addMapLayer(QgsVectorLayer(path))
    loaded.setSubsetString("total < 250")
    write(OUTPUT_ZONES=path)
    assert values(loaded) == pytest.approx(TOTALS[:2])


def test_on_windows_a_layer_that_is_being_edited_is_not_replaced(project, tmp_path, monkeypatch):
    path = write(OTHER_TOTALS, OUTPUT_ZONES=str(tmp_path / "z.shp"))["OUTPUT_ZONES"]
    loaded = project.addMapLayer(QgsVectorLayer(path))
    loaded.startEditing()
    loaded.deleteFeature(0)
    impose_windows_rules(monkeypatch)
    assert "is being edited" in refused(PATCHED, **zones(OUTPUT_ZONES=path))
    assert values(loaded) == pytest.approx(OTHER_TOTALS[1:])
    loaded.rollBack()


@pytest.mark.parametrize(("code", "name"), [(32718, "z.gpkg"), (32719, "map.tif")])
def test_an_outputs_crs_outlives_the_worker(code, name, tmp_path):
    key = "OUTPUT_RASTER" if name.endswith(".tif") else "OUTPUT_ZONES"
    source = layer(QUARTERS, f"EPSG:{code}", total=TOTALS)
    job = zones(INPUT=source, **{key: str(tmp_path / name)})
    made, context, feedback = algorithm(), QgsProcessingContext(), Feedback()
    opened, shared, results = threading.Event(), threading.Event(), {}

    def work():
        """Run, and open the output as a model's next step would."""
        results.update(made.runPrepared(job, context, feedback))
        QgsProcessingParameterMapLayer(key).checkValueIsAcceptable(
            results[key], QgsProcessingContext()
        )
        opened.set()
        shared.wait(60)

    assert made.prepare(job, context, feedback)
    worker = threading.Thread(target=work)
    worker.start()
    assert opened.wait(60)
    made.postProcess(context, feedback)
    shown = QgsProcessingUtils.mapLayerFromString(results[key], context)
    shared.set()
    worker.join()
    time.sleep(0.2)  # The thread's own data go just after Python has left it.
    assert str(code) in shown.crs().toWkt()


class MonitorCalls(QObject):
    """Counts what PyQt tells the main thread of wrapped objects that died on another."""

    count = 0

    def eventFilter(self, receiver, event):
        if event.type() == QEvent.Type.MetaCall:
            self.count += receiver.metaObject().className() == "PyQtMonitor"
        return False


def deaths_reported(work):
    """Run on a worker, with the main thread's queue held back until the worker has ended."""
    application, calls = QgsApplication.instance(), MonitorCalls()
    QgsApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(work).result(60)
    application.installEventFilter(calls)
    QgsApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
    application.removeEventFilter(calls)
    return calls.count


@pytest.mark.parametrize("name", ["map.tif", "z.gpkg", "z.shp", "memory:"])
def test_no_wrapped_object_dies_off_the_main_thread(name, tmp_path):
    """Each such death is a race in PyQt, which crashes QGIS now and then."""

    def careless():
        QgsVectorLayer("Point", "", "memory").dataProvider()

    if not deaths_reported(careless):
        pytest.skip("this PyQt does not tell the main thread")
    key = "OUTPUT_RASTER" if name.endswith(".tif") else "OUTPUT_ZONES"
    job = zones(**{key: name if name == "memory:" else str(tmp_path / name)})
    for _ in ("new", "replaced"):
        made, context, feedback = algorithm(), QgsProcessingContext(), Feedback()
        assert made.prepare(job, context, feedback)
        assert deaths_reported(partial(made.runPrepared, job, context, feedback)) == 0
        made.postProcess(context, feedback)
