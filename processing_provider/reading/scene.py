"""The one way in: every estimator's layers become a ``Scene``, and then the engine's arguments."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...css_core.arrays import Array
from ...css_core.errors import InputError
from ...css_core.frontend.cells import grid_in_frame
from ...css_core.job.checks import check_totals
from ...css_core.limits import check_cells, check_fields, fits, round_size
from ...css_core.messages import items, message
from ...css_core.space.cells import Cells
from ...css_core.space.dividing import check_near
from ...css_core.space.polygons import Polygons
from ...css_core.space.stations import Stations
from ...css_core.space.tessellation import too_small
from ...css_core.space.zones import Zones
from ...css_core.tiles.frame import MapFrame
from ..run import Run
from .canvas import Canvas
from .cells import cells_of_features, is_grid, new_lattice, size_under, suitable_size, too_coarse
from .checks import needs_area
from .crs import Crs
from .geometry import check_reach, placed, polygons_of
from .ground import Ground
from .pixels import Pixels, output_pixels
from .sources import sources_of, zones_of
from .surfaces import Surfaces
from .table import Table, read_table

_TILED_CELLS = 16_000_000
"""Beyond this, tiles are faster even if the map would fit in memory."""
_CELLS_PER_POLYGON = 8
"""Under ready cells, each output pixel becomes a polygon, which takes the memory of this many."""


@dataclass(frozen=True)
class Inputs:
    """The arguments that all the engine's estimators take."""

    zones: Zones
    totals: Array
    covariates: Array | None
    weights: Array | None
    quantity: str
    denominator: Array | None

    def arguments(self) -> dict[str, Any]:
        """By name."""
        return vars(self)


@dataclass
class Site:
    """Where a job lies, and on which cells. Tables are in the working CRS."""

    ground: Ground
    area: Table | None
    outline: Polygons
    lattice: Canvas
    pixels: Pixels | None
    """The output's pixels, where they are not the lattice."""
    cells: Cells | None
    """None until a new grid is built."""
    feature: Array | None
    """The area's feature for each cell, if its features are the cells."""
    surfaces: Surfaces


@dataclass
class Scene:
    """A job as its layers describe it, before any new cell exists."""

    site: Site
    table: Table
    """One feature for each zone."""
    sources: Stations | Polygons
    totals: Array
    bands: list[str]
    quantity: str
    denominator: Array | None
    targets: Table | None

    def in_tiles(self, run: Run, allowed: bool) -> bool:
        """Whether to solve in tiles. A job that can be solved neither way is refused here."""
        site = self.site
        intervals = any(run.raw(key) for key in ("OUTPUT_LOWER", "OUTPUT_UPPER", "OUTPUT_ERROR"))
        cells: float = (
            site.lattice.shape[0] * site.lattice.shape[1] if site.cells is None else site.cells.size
        )
        size = site.lattice.transform[1] if site.cells is None else site.cells.cell_size
        job = (
            self.sources.count,
            len(self.bands) * (4 if intervals else 1),
            len(site.surfaces.names),
        )
        spline = run.algorithm.parameterDefinition("FIT_TO") is not None
        allowed &= site.cells is None and site.pixels is None and run.raw("OUTPUT_CELLS") is None
        allowed &= not (spline and (run.integer("FIT_TO") == 2 or bool(site.surfaces.names)))
        allowed &= not run.flag("TARGET_INTERVALS")
        if allowed and (run.raw("TILE_SIZE") or cells > _TILED_CELLS or not fits(cells, *job)):
            return True
        if run.raw("TILE_SIZE"):
            run.warn(message("The tile size is ignored: this job cannot be solved in tiles."))
        if site.pixels is not None:
            reached = cells * (size / site.pixels.side) ** 2
            cells = max(cells, reached * (1 if site.cells is None else _CELLS_PER_POLYGON))
            size = site.pixels.canvas.pixel_size
        check_cells(cells, size, *job)
        return False

    def region(self) -> MapFrame:
        """The job without its cells."""
        west, size, _, north, _, _ = self.site.lattice.transform
        return MapFrame(
            size,
            (west, north),
            self.site.lattice.shape,
            self.site.outline.dissolved(),
            self.sources,
        )

    def inputs(self, run: Run) -> Inputs:
        """Build the cells and the zones."""
        site = self.site
        if site.cells is None:
            west, size, _, north, _, _ = site.lattice.transform
            site.cells = grid_in_frame(
                site.outline, size, (west, north), site.lattice.shape, run.step(0.03, 0.07)
            )
            if site.cells is None:
                raise too_small()
            if site.cells.size == 1 or (
                site.cells.areas.sum() < size**2 and self.sources.count > 1
            ):
                raise too_coarse(size, suitable_size(site.outline, self.sources.count))
        zones = zones_of(run, site.cells, self.sources)
        return Inputs(
            zones,
            self.totals,
            *site.surfaces.on_cells(site.cells, site.feature),
            self.quantity,
            self.denominator,
        )


def read_scene(run: Run) -> Scene:
    """Read a layer with one feature for each zone."""
    table, bands = read_table(run, "INPUT"), run.fields("FIELDS")
    if table is None or not bands:
        raise InputError(message("There must be at least one field of totals."))
    check_fields(len(bands))
    totals = np.column_stack([table.numbers(field) for field in run.watched(bands)])
    return scene_of(run, table, totals, bands)


def scene_of(
    run: Run,
    table: Table,
    totals: Array,
    bands: list[str],
    crs: Crs | None = None,
    size: float | None = None,
) -> Scene:
    """Put zones and their totals on the ground. ``crs`` and ``size`` stand in for empty
    parameters.
    """
    run.layer, run.names["zone"], run.names["field"] = table.name, table.ids, bands
    quantity = "mean" if run.integer("QUANTITY") or run.integer("FIT_TO") == 2 else "total"
    check_totals(totals, np.ones(len(totals), bool), quantity)
    blank = [
        row
        for row, shape in enumerate(table.geometries)
        if shape.isEmpty() and np.isnan(totals[row]).all()
    ]
    if blank:
        run.warn(
            message(
                "{count} feature(s) have neither a geometry nor a value, and were left out: "
                "{zones}.",
                count=len(blank),
                zones=items("zone", blank),
            )
        )
    denominator = table.numbers(run.text("DENOMINATOR")) if run.raw("DENOMINATOR") else None
    area = read_table(run, "AREA")
    if area is None and not table.has_polygons:
        raise needs_area()
    ground = _ground(run, [own for own in (area, table) if own is not None], crs)
    table = placed(run, ground, table)
    check_reach(table)
    sources = sources_of(run, ground, table)
    site = _site(run, ground, area, sources, size)
    targets = read_table(run, "TARGETS")
    if targets is not None and run.raw("OUTPUT_TARGETS") is None:
        run.warn(
            message(
                "“{name}” needs “{other}”.",
                name=run.label("TARGETS"),
                other=run.label("OUTPUT_TARGETS"),
            )
        )
        targets = None
    run.progress(0.03)
    return Scene(
        site,
        table,
        sources,
        totals,
        bands,
        quantity,
        denominator,
        targets and placed(run, ground, targets),
    )


def read_truth(run: Run) -> tuple[Cells, Array, Zones | None, Array | None]:
    """A grid's cells, its true amounts, any zones on it, and its covariates."""
    area, table = read_table(run, "AREA"), read_table(run, "INPUT")
    tables = [own for own in (area, table) if own is not None]
    ground = _ground(run, tables, None)
    area = placed(run, ground, tables[0])
    shapes = polygons_of(area)
    cells, feature = cells_of_features(shapes, run.step(0.03, 0.07))
    truth = area.numbers(run.text("TRUTH"))
    bad = feature[~(np.isfinite(truth) & (truth >= 0))[feature]]
    if len(bad):
        raise InputError(
            message(
                "Layer “{layer}”: the true amount is NULL or negative at {ids}.",
                layer=area.name,
                ids=area.listed(bad),
            )
        )
    zones = None
    if table is not None:
        run.layer, run.names["zone"], run.names["field"] = (
            table.name,
            table.ids,
            [run.text("TRUTH")],
        )
        zones = zones_of(run, cells, sources_of(run, ground, placed(run, ground, table)))
    covariates = Surfaces(run, ground, area, shapes, Canvas.of(ground.crs, cells.raster)).on_cells(
        cells, feature
    )[0]
    return cells, truth[feature], zones, covariates


def _ground(run: Run, tables: list[Table], otherwise: Crs | None) -> Ground:
    wanted = run.crs("CRS")
    if "REFERENCE" in run.rasters:
        wanted = run.rasters["REFERENCE"][0].crs
        if run.raw("CRS") is not None or run.raw("CELL_SIZE") is not None:
            run.warn(
                message(
                    "The reference raster decides the CRS and the cell size, so those parameters "
                    "are ignored."
                )
            )
    if not wanted.isValid() and otherwise is not None:
        wanted = otherwise
    ground = Ground.choose(run, tables, wanted)
    run.size_units = ground.size_units
    return ground


def _site(
    run: Run,
    ground: Ground,
    area: Table | None,
    sources: Stations | Polygons,
    otherwise: float | None,
) -> Site:
    area = area and placed(run, ground, area)
    outline = sources if area is None and isinstance(sources, Polygons) else polygons_of(area)  # type: ignore[arg-type]
    zones = sources if isinstance(sources, Polygons) else sources.count
    if isinstance(sources, Stations):
        check_near(sources.xy, outline.extent)
    size, mode = run.number("CELL_SIZE"), run.integer("CELLS")
    suitable = suitable_size(outline, zones)
    finer = isinstance(zones, int) or outline.count > zones.count
    cells = feature = None
    if mode == 1 or (
        mode == 0
        and area is not None
        and size is None
        and "REFERENCE" not in run.rasters
        and finer
        and is_grid(outline)
    ):
        cells, feature = cells_of_features(outline, run.step(0.02, 0.03))
        run.note(message("The {count} features of the area are the cells.", count=cells.size))
        if size is not None:
            run.warn(
                message("The cell size is ignored, since the features of the area are the cells.")
            )
        lattice = Canvas.of(ground.crs, cells.raster)
        pixels = output_pixels(run, ground, outline, cells.cell_size, None)
    elif (pixels := output_pixels(run, ground, outline, suitable, size)) is None:
        lattice = new_lattice(run, ground, outline, size, otherwise or suitable)
    elif pixels.canvas.is_square:
        lattice, pixels = pixels.canvas, None
    else:
        if size and "REFERENCE" not in run.rasters and outline.areas.sum() < pixels.side**2:
            raise too_coarse(size, round_size(size * suitable / pixels.side))
        size = otherwise or size_under(pixels, outline, suitable)
        lattice = new_lattice(run, ground, outline, size, suitable)
    surfaces = Surfaces(run, ground, area, outline, lattice)
    return Site(ground, area, outline, lattice, pixels, cells, feature, surfaces)
