"""The one way in: an estimator's layers become ``JobLayers``, and then the engine's arguments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from ...css_core import Grid, InputError, Zones
from ...css_core.frontend import (
    POLYGONS,
    TILED_CELLS,
    Covariates,
    Floats,
    Quantity,
    Sources,
    Weights,
    check_cells,
    check_fields,
    fits,
    grid_in_frame,
    items,
    message,
    suitable_size,
    too_small,
)
from ..capabilities import Capabilities
from ..parameters.checks import needs_area
from ..run import Run
from .ancillary import AncillaryLayers
from .ancillary_sources import AncillarySources, window_around
from .cells import too_coarse
from .crs import Crs
from .crs_choice import CrsChoice
from .features import FeatureLayer
from .geometry import check_reach, no_polygons, placed
from .quantity import checked_quantity, value_fields
from .repeats import check_repeats
from .sources import sources_of, zones_of
from .study_area import StudyArea, choose_crs, outline_of, study_area_of
from .table import FeatureTable, read_table
from .targets import Targets
from .windows import CellPlane

_CELLS_PER_POLYGON = 8
"""Under ready cells, each output pixel becomes a polygon, which takes the memory of this many."""
_INTERVAL_OUTPUTS = ("OUTPUT_LOWER", "OUTPUT_UPPER", "OUTPUT_ERROR", "OUTPUT_UNCERTAINTY")
_BANDS_FOR_INTERVALS = 4


@dataclass(frozen=True)
class EngineArguments:
    """The arguments that all the engine's estimators take."""

    zones: Zones
    totals: Floats
    """Zones x bands."""
    covariates: Covariates | None
    weights: Weights | None
    quantity: Quantity
    denominator: Floats | None
    """One for each zone."""

    def by_name(self) -> dict[str, Any]:
        """As keyword arguments."""
        return {**vars(self), **self.quantity.by_name()}


@dataclass(frozen=True)
class JobLayers:
    """A job as its layers describe it, before any new cell exists."""

    capabilities: Capabilities
    area: StudyArea
    ancillary: AncillaryLayers
    table: FeatureTable
    """One feature for each zone."""
    sources: Sources
    fields: list[str]
    bands: list[str]
    """One for each field, or for each field and time."""
    totals: Floats
    """Zones x bands."""
    quantity: Quantity
    denominator: Floats | None
    """One for each zone."""
    targets: Targets | None
    times: list[datetime | None] | None = None
    """With a time field: when each band starts, for those that are played."""
    unit: str = ""
    """That of rates and means, if it is known."""

    @property
    def has_amounts(self) -> bool:
        """Whether the values add up, as rates and means do not."""
        return self.quantity.kind != "mean"

    @property
    def given_targets(self) -> Targets:
        """For a tool that cannot run without them."""
        if self.targets is None:
            raise InputError(message("There must be a layer of targets."))
        return self.targets

    def in_tiles(self, run: Run) -> bool:
        """Whether to solve in tiles. A job that can be solved neither way is refused here."""
        asked = bool(run.raw("TILE_SIZE"))
        if self._can_be_tiled(run) and (asked or self._is_large(run)):
            return True
        if asked:
            run.warn(message("The tile size is ignored: this job cannot be solved in tiles."))
        self.check_size(run)
        return False

    def check_size(self, run: Run) -> None:
        """Refuse a job that is too large to be solved in one piece."""
        layout = self.area.layout
        cells: float = layout.cell_count
        size = layout.cell_size
        if layout.pixels is not None:
            pixels = cells * (size / layout.pixels.side) ** 2
            cost = 1 if layout.cells is None else _CELLS_PER_POLYGON
            cells = max(cells, pixels * cost)
            size = layout.output_grid.pixel_size
        check_cells(cells, size, *self._load(run))
        self.ancillary.check_features()

    def engine_arguments(self, run: Run) -> EngineArguments:
        """Build the cells and the zones."""
        layout = self.area.layout
        cells = self._new_grid(run) if layout.cells is None else layout.cells
        arguments = EngineArguments(
            zones=zones_of(run, cells, self.sources),
            totals=self.totals,
            covariates=self.ancillary.covariates_on(cells, layout.feature),
            weights=self.ancillary.weights_on(cells),
            quantity=self.quantity,
            denominator=self.denominator,
        )
        self.ancillary.warn()
        return arguments

    def _can_be_tiled(self, run: Run) -> bool:
        layout = self.area.layout
        if layout.cells is not None or layout.pixels is not None:
            return False
        if self.quantity.whole_numbers:
            return False
        if run.raw("OUTPUT_CELLS") is not None or run.flag("TARGET_INTERVALS"):
            return False
        if self.ancillary.names and not self.capabilities.tiles_with_covariates:
            return False
        return self.capabilities.tiles

    def _is_large(self, run: Run) -> bool:
        cells = self.area.layout.cell_count
        has_room = fits(cells, *self._load(run)) and self.ancillary.features_fit
        return cells > TILED_CELLS or not has_room

    def _load(self, run: Run) -> tuple[int, int, int]:
        """The zones, bands and covariates that take memory."""
        bands = len(self.bands)
        if self.capabilities.intervals and any(map(run.raw, _INTERVAL_OUTPUTS)):
            bands *= _BANDS_FOR_INTERVALS
        return self.sources.count, bands, len(self.ancillary.names)

    def _new_grid(self, run: Run) -> Grid:
        outline, layout = self.area.outline, self.area.layout
        size, lattice = layout.cell_size, layout.lattice
        grid = grid_in_frame(outline, size, lattice.origin, lattice.shape, run.step(0.03, 0.07))
        if grid is None:
            raise too_small()
        under_one_cell = grid.areas.sum() < size**2
        if grid.size == 1 or (under_one_cell and self.sources.count > 1):
            raise too_coarse(size, suitable_size(outline, self.sources.count))
        return grid


def read_job_layers(
    run: Run, capabilities: Capabilities, fields: list[str] | None = None
) -> JobLayers:
    """Read a layer with one feature for each zone: its FIELDS, or else some other ``fields``."""
    table = read_table(run, "INPUT")
    names = fields or value_fields(run)
    if table is None or not names:
        raise InputError(message("There must be at least one field of totals."))
    check_fields(len(names))
    totals = np.column_stack([table.numbers(name) for name in run.watched(names)])
    run.refer_to(table.name, table.ids, names)
    check_repeats(run, table, totals, names)
    denominator = table.numbers(run.text("DENOMINATOR")) if run.raw("DENOMINATOR") else None
    return job_layers_of(
        run, capabilities, table, totals, fields=names, bands=names, denominator=denominator
    )


def job_layers_of(
    run: Run,
    capabilities: Capabilities,
    table: FeatureTable,
    totals: Floats,
    *,
    fields: list[str],
    bands: list[str],
    slots: Sequence[tuple[int, int]] | None = None,
    denominator: Floats | None = None,
    crs: Crs | None = None,
    size: float | None = None,
) -> JobLayers:
    """Read the layers around zones x bands. ``crs`` and ``size`` stand in for empty parameters.

    ``slots`` has the number of each band's time and field, unless the bands are the fields.
    """
    run.refer_to(table.name, table.ids, bands)
    quantity = checked_quantity(run, capabilities, totals, fields, slots)
    _warn_of_blanks(run, table, totals)
    area_table = read_table(run, "AREA")
    if area_table is None and not table.has_polygons and not capabilities.transfers:
        raise needs_area()

    crs_choice = choose_crs(run, [own for own in (area_table, table) if own is not None], crs)
    table = placed(run, crs_choice, table)
    check_reach(table)
    sources = sources_of(run, crs_choice, table)
    if area_table is not None:
        area_table = placed(run, crs_choice, area_table)
    targets = _read_targets(run, crs_choice, capabilities)
    outline = outline_of(area_table, sources, targets.extent if targets else None)
    known = AncillarySources(run, crs_choice, window_around(crs_choice, outline))
    area = study_area_of(
        run,
        crs_choice,
        area_table,
        outline,
        sources,
        usual_size=size,
        sharpened=partial(known.cell_size, outline=outline, zones=sources.count, fields=len(bands)),
    )
    ancillary = AncillaryLayers(run, known, area_table, outline, CellPlane(area.layout.lattice))
    run.progress(0.03)
    return JobLayers(
        capabilities=capabilities,
        area=area,
        ancillary=ancillary,
        table=table,
        sources=sources,
        fields=fields,
        bands=bands,
        totals=totals,
        quantity=quantity,
        denominator=denominator,
        targets=targets,
    )


def _warn_of_blanks(run: Run, table: FeatureTable, totals: Floats) -> None:
    unknown = np.flatnonzero(np.isnan(totals).all(axis=1))
    blank = [row for row in unknown if table.geometries[row].isEmpty()]
    if blank:
        run.warn(
            message(
                "{count} feature(s) have neither a geometry nor a value, and were left out: "
                "{zones}.",
                count=len(blank),
                zones=items("zone", blank),
            )
        )


def _read_targets(run: Run, crs_choice: CrsChoice, capabilities: Capabilities) -> Targets | None:
    if run.raw("TARGETS") is None:
        return None
    layer = FeatureLayer(run, "TARGETS")
    if not capabilities.transfers and layer.dimension != POLYGONS:
        raise no_polygons(layer.name)
    return Targets.read(run, layer, crs_choice)
