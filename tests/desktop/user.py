"""What a person does and sees in the desktop. These functions run inside QGIS, by Desktop.call."""

import os
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from qgis import utils
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProcessingAlgorithm,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsProcessingLayerOutputDestinationWidget
from qgis.PyQt.QtCore import Qt, QThreadPool, QTimer
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDockWidget,
    QTabWidget,
    QTextEdit,
)

from tools.desktop import settle, wait

_workers = set()
"""The system's ids of the threads that have run a task since the last retirement."""


def _layer(layer_id):
    return QgsProject.instance().mapLayers()[layer_id]


def new_project():
    utils.iface.newProject(False)
    utils.iface.messageBar().clearWidgets()
    settle()


def add(path):
    """Load a file, and return the layer's id."""
    layer = (QgsRasterLayer if path.endswith(".tif") else QgsVectorLayer)(
        path, os.path.basename(path)
    )
    assert layer.isValid(), path
    QgsProject.instance().addMapLayer(layer)
    settle()
    return layer.id()


def layers_of(path):
    """The ids of the layers that show a file."""
    layers = QgsProject.instance().mapLayers()
    return [key for key, layer in layers.items() if layer.source().split("|")[0] == path]


def retire_workers():
    """End the pools' threads, as Qt does after 30 idle seconds, and see that they have gone."""
    assert _workers, "no task has run"
    tasks = QgsApplication.taskManager()
    pools = [QThreadPool.globalInstance()]
    if hasattr(tasks, "threadPool"):
        pools.append(tasks.threadPool())
    settle()
    # A pool that is done ends its threads, and the system removes them a moment later.
    wait(lambda: all(pool.waitForDone(10) for pool in pools))
    wait(lambda: not _workers & set(map(int, os.listdir("/proc/self/task"))))
    _workers.clear()


@contextmanager
def _in_background():
    """Note the threads of the algorithms that start, and insist that there is one."""
    tasks, threads = QgsApplication.taskManager(), []

    def watch(number):
        if isinstance(tasks.task(number), QgsProcessingAlgRunnerTask):
            tasks.task(number).begun.connect(
                lambda: threads.append(threading.get_native_id()),
                Qt.ConnectionType.DirectConnection,
            )

    tasks.taskAdded.connect(watch)
    try:
        yield
    finally:
        tasks.taskAdded.disconnect(watch)
        _workers.update(threads)
    assert threads and threading.get_native_id() not in threads, "it ran on the main thread"


@dataclass
class Done:
    results: dict
    layers: dict
    """The id of a loaded layer for each output that has one."""
    log: str


def _done(results, log):
    results = {key: own for key, own in results.items() if isinstance(own, (str, int, float))}
    loaded = QgsProject.instance().mapLayers()
    layers = {
        key: found
        for key, own in results.items()
        for found in ([own] if own in loaded else layers_of(str(own).split("|")[0]))
    }
    return Done(results, layers, log)


def run(algorithm, parameters):
    """Fill in the Processing dialog, have it open every output, press Run, and close it."""
    import processing

    dialog = processing.createAlgorithmDialog(algorithm, parameters)
    dialog.show()
    for output in dialog.findChildren(QgsProcessingLayerOutputDestinationWidget):
        for box in output.parent().findChildren(QCheckBox):
            if box.text().startswith("Open output file") and box.isEnabled():
                box.setChecked(True)
    ended = []
    dialog.algorithmFinished.connect(lambda *outcome: ended.append(outcome))
    try:
        with _in_background():
            dialog.runButton().click()
            wait(dialog.runButton().isEnabled)
            log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
            notices = [own.toPlainText() for own in dialog.messageBar().findChildren(QTextEdit)]
            assert ended and ended[0][0] and "Traceback" not in log, f"{log}\n{notices}"
    finally:
        dialog.close()
        settle()
    return _done(ended[0][1], log)


def run_model(steps, destination):
    """Save and run a model, and return the layer of its last OUTPUT. A step is an algorithm and its
    values, in which a pair names an earlier step's number and output.
    """
    model = QgsProcessingModelAlgorithm("test", "tests")
    sources = QgsProcessingModelChildParameterSource
    for number, (algorithm, values) in enumerate(steps):
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(f"step{number}")
        child.setDescription(f"step{number}")
        for key, value in values.items():
            source = (
                sources.fromChildOutput(f"step{value[0]}", value[1])
                if isinstance(value, tuple)
                else sources.fromStaticValue(value)
            )
            child.addParameterSources(key, [source])
        if number == len(steps) - 1:
            output = QgsProcessingModelOutput("result", "result")
            output.setChildId(child.childId())
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"result": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    (result,) = model.destinationParameterDefinitions()
    folder = os.path.join(QgsApplication.qgisSettingsDirPath(), "processing", "models")
    assert model.toFile(os.path.join(folder, "test.model3"))
    QgsApplication.processingRegistry().providerById("model").refreshAlgorithms()
    # Older dialogs run every model on the main thread. There only a script can put it in a task.
    how = run_script if model.flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading else run
    return how("model:test", {result.name(): destination}).layers[result.name()]


def run_script(algorithm, parameters):
    """Run a task as the PyQGIS cookbook does, and add its layers to the project."""
    project = QgsProject.instance()
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    found = QgsApplication.processingRegistry().algorithmById(algorithm)
    task, ended = QgsProcessingAlgRunnerTask(found, parameters, context, feedback), []
    task.executed.connect(lambda *outcome: ended.append(outcome))
    with _in_background():
        QgsApplication.taskManager().addTask(task)
        wait(lambda: ended)
    succeeded, results = ended[0]
    assert succeeded, feedback.textLog()
    for key in parameters.keys() & results.keys():
        layer = QgsProcessingUtils.mapLayerFromString(results[key], context)
        project.addMapLayer(context.takeResultLayer(layer.id()))
    settle()
    return _done(results, feedback.textLog())


@dataclass
class Seen:
    name: str
    wkt: str
    authid: str
    extent: tuple
    middle: tuple = None
    """The longitude and latitude of the middle of the extent, if the CRS transforms."""
    bands: np.ndarray = None
    count: int = None
    columns: dict = field(default_factory=dict)


def look(layer_id):
    """What a loaded layer holds, by QGIS's own reading."""
    layer = _layer(layer_id)
    assert layer.isValid(), layer.source()
    box, crs = layer.extent(), layer.crs()
    extent = (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
    seen = Seen(layer.name(), crs.toWkt(), crs.authid(), extent)
    if layer.isSpatial():
        try:
            middle = QgsCoordinateTransform(crs, _degrees(), QgsProject.instance()).transform(
                box.center()
            )
            seen.middle = (middle.x(), middle.y())
        except QgsCsException:
            pass
    if isinstance(layer, QgsRasterLayer):
        seen.bands = np.array([_band(layer, band + 1) for band in range(layer.bandCount())])
    else:
        rows = [feature.attributes() for feature in layer.getFeatures()]
        seen.count = layer.featureCount()
        seen.columns = {
            name: np.array([row[k] if isinstance(row[k], (int, float)) else np.nan for row in rows])
            for k, name in enumerate(layer.fields().names())
        }
    return seen


def _degrees():
    return QgsCoordinateReferenceSystem("EPSG:4326")


def _band(layer, band):
    block = layer.dataProvider().block(band, layer.extent(), layer.width(), layer.height())
    block.convert(Qgis.DataType.Float64)
    values = np.frombuffer(bytes(block.data())).reshape(layer.height(), layer.width())
    return np.where(values == block.noDataValue(), np.nan, values)


def drawn(layer_id, places):
    """Show one layer alone on the canvas, in degrees, and return the colours at these places."""
    project, canvas = QgsProject.instance(), utils.iface.mapCanvas()
    for node in project.layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.layerId() == layer_id)
    project.setCrs(_degrees())
    wait(lambda: [layer.id() for layer in canvas.layers()] == [layer_id])
    view = QgsRectangle(*np.min(places, axis=0), *np.max(places, axis=0))
    view.scale(1.2)
    settle()
    finished = []
    note = canvas.mapCanvasRefreshed.connect(lambda: finished.append(True))
    canvas.setExtent(view)
    canvas.refresh()
    wait(lambda: finished and not canvas.isDrawing())
    canvas.mapCanvasRefreshed.disconnect(note)
    picture, to_pixel = canvas.viewport().grab().toImage(), canvas.getCoordinateTransform()
    pixels = [to_pixel.transform(QgsPointXY(*place)) for place in places]
    return [picture.pixelColor(int(pixel.x()), int(pixel.y())).name() for pixel in pixels]


def legend(layer_id, values):
    """The colours that a layer's legend gives to these values, if it has classes."""
    renderer = _layer(layer_id).renderer()
    if renderer.type() == "singlebandpseudocolor":
        shader = renderer.shader()
        return ["#{:02x}{:02x}{:02x}".format(*shader.shade(value)[1:4]) for value in values]
    if renderer.type() == "graduatedSymbol":
        return [renderer.symbolForValue(value).color().name() for value in values]
    return []


def python_errors():
    """Take the Python errors from the Log Messages panel, which has all since QGIS started."""
    tabs = utils.iface.mainWindow().findChild(QDockWidget, "MessageLog").findChild(QTabWidget)
    errors = []
    for number in range(tabs.count()):
        text = tabs.widget(number).toPlainText()
        if text and (tabs.tabText(number) == "Python error" or "Traceback" in text):
            errors.append(text)
            tabs.widget(number).clear()
    return errors


def raise_in_a_slot():
    QTimer.singleShot(0, lambda: 1 / 0)
    settle()
