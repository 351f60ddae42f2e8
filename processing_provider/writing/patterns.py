"""The score layers, the basis table and the report of Activity Patterns."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from qgis.core import QgsWkbTypes
from scipy.spatial import cKDTree

from ...css_core.arrays import Array
from ...css_core.limits import round_size
from ...css_core.patterns.bagging import Patterns
from ...css_core.patterns.fourier import SmoothedSeries
from ...css_core.space.tessellation import frame
from ..environment import tr
from ..reading.canvas import Canvas, corners
from ..reading.cells import cells_of_features, is_grid
from ..reading.geometry import polygons_of
from ..reading.ground import Ground
from ..reading.series import Series
from ..run import Run
from .charts import line_chart
from .colours import Classes
from .page import legend, map_figure, section, side_by_side, write_page
from .raster import RasterWriter
from .shapes import rectangles
from .staging import Outputs
from .styles import dress, field_look, raster_look
from .vector import write_layer

_MOST_PIXELS = 1_000_000


def write_patterns(
    run: Run, outputs: Outputs, series: Series, found: Patterns, smoothed: SmoothedSeries | None
) -> None:
    """Write every output."""
    scores = {f"score_{rank}": column for rank, column in enumerate(found.scores.T, 1)}
    classes = [Classes.diverging(column) for column in scores.values()]
    if outputs.wanted("OUTPUT"):
        shapes, ground = None, series.ground
        if series.canvas is not None and series.pixels is not None:
            row, column = np.divmod(series.pixels, series.canvas.shape[1])
            shapes, ground = (
                rectangles(series.canvas.transform, row, column, column + 1),
                Ground.plain(series.canvas.crs),
            )
        names = write_layer(
            run, outputs, "OUTPUT", scores, series.table, shapes, QgsWkbTypes.Type.Polygon, ground
        )
        dress(run, outputs, "OUTPUT", tr("Activity patterns"), field_look(classes[0], names[0]))
    if outputs.wanted("OUTPUT_BASIS"):
        columns = {
            "step": np.arange(len(series.names)) + 1,
            "time": np.array(series.names),
            "mean": found.mean,
        }
        write_layer(
            run,
            outputs,
            "OUTPUT_BASIS",
            {
                **columns,
                **{f"basis_{rank}": column for rank, column in enumerate(found.basis.T, 1)},
            },
        )
    if not outputs.wanted("OUTPUT_RASTER") and not outputs.wanted("OUTPUT_REPORT"):
        return
    canvas, draw = _drawing(run, series)
    if outputs.wanted("OUTPUT_RASTER"):
        with RasterWriter(
            run, outputs.file("OUTPUT_RASTER"), canvas, list(scores), amounts=False
        ) as writer:
            for band, column in enumerate(scores.values()):
                writer.write(band, draw(column))
        dress(
            run,
            outputs,
            "OUTPUT_RASTER",
            tr("Activity patterns"),
            raster_look(classes[0], list(scores)),
        )
    if outputs.wanted("OUTPUT_REPORT"):
        _write_report(
            run,
            outputs,
            series,
            found,
            smoothed,
            [(draw(column), own) for column, own in zip(scores.values(), classes)],
        )


def _drawing(run: Run, series: Series) -> tuple[Canvas, Callable[[Array], Array]]:
    """The raster on which sites are shown: their own, their grid's, or one of each pixel's
    nearest site.
    """
    table, canvas = series.table, series.canvas
    if table is not None and table.has_polygons and is_grid(shapes := polygons_of(table)):
        cells, feature = cells_of_features(shapes, run.step(0, 0))
        return Canvas.of(table.crs, cells.raster), lambda values: cells.to_array(
            values[feature], mean=True
        )
    if canvas is not None:
        site = np.full(canvas.shape, -1)
        site.flat[series.pixels] = np.arange(len(series.xy))
    else:
        placed = np.flatnonzero(np.isfinite(series.xy).all(axis=1))
        tree = cKDTree(xy := series.xy[placed])
        distinct = np.unique(xy, axis=0)
        gaps = cKDTree(distinct).query(distinct, 2)[0][:, 1] if len(distinct) > 1 else np.ones(1)
        spacing, lattice = float(np.median(gaps)), bool(np.quantile(gaps, 0.9) < 1.001 * gaps.min())
        size = max(
            spacing if lattice else round_size(spacing / 4),
            np.ptp(xy, axis=0).max() / np.sqrt(_MOST_PIXELS),
        )
        extent = (*(xy.min(axis=0) - spacing / 2), *(xy.max(axis=0) + spacing / 2))
        origin, shape = frame(extent, size, extent[:2])
        canvas = Canvas.square(table.crs if table else None, origin, size, shape)
        reach = 0.75 * spacing if lattice else 2 * np.quantile(gaps, 0.9)
        site = np.append(placed, -1)[
            tree.query(
                corners(canvas.transform, *np.indices(shape) + 0.5), distance_upper_bound=reach
            )[1]
        ]
    return canvas, lambda values: np.append(values, np.nan)[site]


def _write_report(
    run: Run,
    outputs: Outputs,
    series: Series,
    found: Patterns,
    smoothed: SmoothedSeries | None,
    maps: list[tuple[Array, Classes]],
) -> None:
    steps, sections = np.arange(len(series.names)), []
    for rank, (profile, share, (array, classes)) in enumerate(
        zip(found.basis.T, found.shares, maps), 1
    ):
        pair = [
            line_chart(
                {"": (steps, profile)},
                tr("Time profile"),
                tr("Time"),
                tr("Weight"),
                x_names=series.names,
            ),
            map_figure(
                array, classes, tr("Red places follow the profile, and blue places its opposite")
            ),
        ]
        sections.append(
            section(
                tr("Pattern {rank}: {share:.1%} of the variance").format(rank=rank, share=share),
                side_by_side(pair),
                legend(classes),
            )
        )
    ranks = np.arange(len(found.shares))
    if smoothed is None:
        mean = np.nan_to_num(series.values).sum(axis=1) / np.maximum(
            np.isfinite(series.values).sum(axis=1), 1
        )
        waves = np.fft.rfft(np.nan_to_num(series.values - mean[:, None]))
        spectrum = 2 * np.abs(waves[:, 1:]).mean(axis=0) / len(steps)
    else:
        spectrum = smoothed.spectrum
    charts = [
        line_chart(
            {"": (steps, found.mean)},
            tr("The average site"),
            tr("Time"),
            tr("Value"),
            x_names=series.names,
        ),
        line_chart(
            {"": (ranks, found.shares)},
            tr("Variance of each pattern"),
            tr("Pattern"),
            tr("Share of the variance"),
            log_y=True,
            x_names=[str(k + 1) for k in ranks],
        ),
        line_chart(
            {"": (np.arange(len(spectrum)) + 1, spectrum)},
            tr("Mean power spectrum"),
            tr("Harmonic"),
            tr("Amplitude"),
        ),
    ]
    if found.nuclei_tried:
        tried = {"": (list(found.nuclei_tried), list(found.nuclei_tried.values()))}
        charts.append(
            line_chart(
                tried,
                tr("Choice of the nuclei; lower is better"),
                tr("Number of nuclei"),
                tr("Total average variance"),
                log_x=True,
            )
        )
    method = tr(
        "The patterns come from Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli "
        "2015): treelet bases of many random Voronoi summaries of the sites, aligned and "
        "averaged. Plain treelets use the sites themselves."
    )
    write_page(run, outputs, [*sections, section(tr("Diagnostics"), side_by_side(charts))], method)
