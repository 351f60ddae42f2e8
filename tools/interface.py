"""Describe what users' programs and models depend on, so that a test can hold it.

``python -m tools.interface COMMIT`` records a release in tests/released/. Run it on that commit,
and never edit what it wrote.
"""

from __future__ import annotations

import inspect
import json
import sys
from typing import Any

from .project import ROOT, start_qgis

RELEASES = ROOT / "tests" / "released"


def python_interface() -> dict[str, Any]:
    """Each public name, and each type that a public function returns, with its members."""
    import css_core

    found: dict[str, Any] = {}
    for name in css_core.__all__:
        found.update(_described(name, getattr(css_core, name)))
    for name, value in _instances().items():
        members = {*dir(value), *vars(value)}
        found[f"<{name}>"] = {"members": sorted(own for own in members if not own.startswith("_"))}
    return found


def processing_interface() -> dict[str, Any]:
    """Each algorithm's parameters, outputs and output fields. QGIS must have the plugin loaded."""
    from qgis.core import QgsApplication

    provider = QgsApplication.processingRegistry().providerById("css")
    return {
        algorithm.id(): {
            "parameters": {own.name(): _parameter(own) for own in algorithm.parameterDefinitions()},
            "outputs": {own.name(): own.type() for own in algorithm.outputDefinitions()},
        }
        for algorithm in provider.algorithms()
    }


def output_fields() -> dict[str, list[str]]:
    """The fields of every vector output, from runs on the example city."""
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

    context, found = QgsProcessingContext(), {}

    def run(name: str, **parameters: Any) -> dict[str, Any]:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"css:{name}")
        sinks = [own.name() for own in algorithm.parameterDefinitions() if own.type() == "sink"]
        wanted = [key for key in sinks if key in _RELEASED_SINKS]
        parameters.update(dict.fromkeys(wanted, "TEMPORARY_OUTPUT"))
        results, _ = algorithm.run(parameters, context, QgsProcessingFeedback())
        for key in wanted:
            found[f"{name}.{key}"] = context.getMapLayer(results[key]).fields().names()
        return dict(results)

    city = run("createexample", STATIONS=20, DISTRICTS=8)
    job = {"INPUT": city["OUTPUT_DISTRICTS"], "FIELDS": ["traffic"], "CELL_SIZE": 500}
    for name in ("patchedestimation", "spatialsplinesmoothing", "kernelregression"):
        run(name, **job, TARGETS=city["OUTPUT_AREA"])
    run("constrainedspatialsmoothing", **job, TARGETS=city["OUTPUT_AREA"], TARGET_INTERVALS=True)
    run("comparemethods", **job, REPEATS=1)
    hours = ["h03", "h12", "h20"]
    run("activitypatterns", INPUT=city["OUTPUT_STATIONS"], FIELDS=hours, COMPONENTS=2, METHOD=1)
    return found


_RELEASED_SINKS = [
    "OUTPUT",
    *(f"OUTPUT_{name}" for name in ("AREA", "GRID", "DISTRICTS", "STATIONS", "BASIS")),
    *(f"OUTPUT_{name}" for name in ("CELLS", "ZONES", "TARGETS")),
]
_BUILT_FOR_THE_USER = ("Zones", "Region", "Result")
"""These come from a ``from_`` method or an estimator, so their constructors are not public."""


def _described(name: str, value: Any) -> dict[str, Any]:
    if not inspect.isclass(value):
        return {name: {"arguments": _arguments(value)}}
    if issubclass(value, Exception):
        return {name: {"members": [base.__name__ for base in value.__mro__]}}
    found = {} if name in _BUILT_FOR_THE_USER else {name: {"arguments": _arguments(value)}}
    for member, method in inspect.getmembers(value, inspect.isroutine):
        if not member.startswith("_") and not inspect.isdatadescriptor(method) and callable(method):
            found[f"{name}.{member}"] = {"arguments": _arguments(method)}
    return found


def _arguments(function: Any) -> list[list[Any]]:
    """The name, the kind and the default of each argument; None where it has no default."""
    return [
        [own.name, own.kind.name, None if own.default is own.empty else repr(own.default)]
        for own in inspect.signature(function).parameters.values()
    ]


def _instances() -> dict[str, Any]:
    """One object of each kind that the public API hands out."""
    import numpy as np

    import css_core as css

    square = [(0, 0), (8, 0), (8, 8), (0, 8)]
    grid = css.Grid(np.ones((8, 8), bool), 1.0, (0.0, 8.0))
    zones = css.Zones.from_labels(grid, np.arange(64).reshape(8, 8) // 4)
    truth = 1.0 + np.arange(64) % 7
    result = css.constrained_smoothing(zones, [np.nan, *zones.totals_of(truth)[1:]], truth)
    region = css.Region.from_polygons([square], 1.0)
    comparison = css.compare_methods(grid, truth, zones)
    series = np.outer(truth, [1, 2, 4, 3])
    return {
        "Grid": grid,
        "Mosaic": css.Mosaic([square]),
        "Zones": zones,
        "Region": region,
        "Result": result,
        "Model": result.models[0],
        "Effect": result.effects[0][0],
        "Message": result.warnings[0],
        "TargetTotals": result.on_targets([square]),
        "TiledResult": css.tiled_smoothing(region, [1.0], lambda *block: None),
        "KernelStream": css.KernelStream(zones),
        "Comparison": comparison,
        "Score": comparison.scores[0],
        "Patterns": css.activity_patterns(grid.centres, series, 1, bagging=False),
        "SmoothedSeries": css.fourier_smoothing(series, harmonics=1),
        "City": css.example_city(),
    }


def _parameter(definition: Any) -> dict[str, Any]:
    from qgis.core import QgsProcessingParameterDefinition

    default = definition.defaultValue()
    found = {
        "type": definition.type(),
        "default": default if isinstance(default, (bool, int, float, str)) else None,
        "optional": bool(definition.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional),
    }
    if definition.type() == "enum":
        found["options"] = definition.options()
    if definition.type() == "field":
        found["layer"] = definition.parentLayerParameterName()
        found["many"] = definition.allowMultiple()
    return found


if __name__ == "__main__":
    application = start_qgis()
    release = {
        "python": python_interface(),
        "algorithms": processing_interface(),
        "fields": output_fields(),
    }
    RELEASES.mkdir(exist_ok=True)
    text = json.dumps(release, indent=1, sort_keys=True, ensure_ascii=False)
    (RELEASES / f"{sys.argv[1]}.json").write_text(text + "\n", encoding="utf-8")
