"""Write docs/algorithms.md from the algorithms themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .project import ROOT, start_qgis

if TYPE_CHECKING:
    from qgis.core import QgsProcessingAlgorithm

PAGE = ROOT / "docs" / "algorithms.md"
_MAIN = "constrainedspatialsmoothing"
_ORDER = (
    _MAIN,
    "patchedestimation",
    "spatialsplinesmoothing",
    "kernelregression",
    "transfertotals",
    "ratemap",
    "downscaleraster",
    "comparemethods",
    "activitypatterns",
    "createexample",
)
_ESTIMATORS = 4
_HEADER = "| Key | Label | Default | Meaning |\n|---|---|---|---|"


def _rows(algorithm: QgsProcessingAlgorithm) -> list[str]:
    rows = []
    for own in algorithm.parameterDefinitions():
        options = []
        if own.type() == "enum":
            options = [f"{rank}: {option}." for rank, option in enumerate(own.options())]
        default = "" if own.defaultValue() is None else str(own.defaultValue()).lower()
        meaning = " ".join([own.help(), *options])
        rows.append(f"| `{own.name()}` | {own.description()} | {default} | {meaning} |")
    files = {own.name() for own in algorithm.destinationParameterDefinitions()}
    return rows + [
        f"| `{own.name()}` | {own.description()} | | An output. |"
        for own in algorithm.outputDefinitions()
        if own.name() not in files
    ]


def reference() -> str:
    """The page, for a running QGIS with the plugin loaded."""
    from qgis.core import QgsApplication

    algorithms = [
        QgsApplication.processingRegistry().algorithmById(f"css:{name}") for name in _ORDER
    ]
    rows = [_rows(algorithm) for algorithm in algorithms]
    common = [row for row in rows[0] if all(row in own for own in rows[:_ESTIMATORS])]
    parts = [
        "# Algorithm reference",
        "`make docs` writes this page from the algorithms.",
        "## Common to the first four algorithms",
        "\n".join([_HEADER, *common]),
    ]
    for rank, (algorithm, own) in enumerate(zip(algorithms, rows)):
        own = [row for row in own if rank >= _ESTIMATORS or row not in common]
        parts += [
            f"## {algorithm.displayName()}",
            f"`{algorithm.id()}`. {algorithm.shortDescription()}",
            "\n".join([_HEADER, *own]),
        ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    running = start_qgis()
    PAGE.write_text(reference(), encoding="utf-8")
    running[1].unload()
