"""The inputs of a whole map, from which each tile takes its part."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, shaped
from ..job.checks import check_totals
from ..job.classes import ClassTotals
from ..job.prepared import baseline_of
from ..messages import Message
from ..progress import Progress, silent
from ..quantities.options import Quantity, counts_warnings
from ..space.paths import boxes_meeting
from ..space.polygons import Polygons
from ..space.stations import Stations
from .frame import MapFrame
from .layers import LayerReader
from .parts import ZoneParts
from .split import Tile
from .worker import TileTask


class TiledJob:
    """Totals and targets are held whole. Covariates and weights are read a window at a time."""

    def __init__(
        self,
        region: MapFrame,
        totals: ArrayLike,
        layers: LayerReader,
        covariates: int,
        quantity: Quantity,
        denominator: ArrayLike | None,
        targets: Polygons | None,
        outlines: bool = False,
        by_class: bool = False,
        progress: Progress = silent,
    ) -> None:
        given = shaped(totals, "totals", region.count, (), (None,))
        self.single = given.ndim == 1
        self.given = given.reshape(region.count, -1)
        """Zones x fields."""
        check_totals(self.given, np.ones(region.count, bool), quantity.kind)
        self.quantity = quantity.kind
        self.rules = quantity.rules(self.given)
        self.baseline = (
            baseline_of(self.given) if self.quantity == "mean" else np.zeros(self.fields)
        )
        self.frame, self.overlap = region.settled(progress)
        self.layers, self.targets = layers, targets
        self.covariates = covariates
        """How many the layers give."""
        self._by_class = by_class
        self.classes: tuple[ClassTotals, ...] = ()
        """What the tiles so far hold in each class, if that is wanted."""
        self.pool: Indices = np.arange(region.count)
        self.warnings: list[Message] = []
        self.denominator: Floats | None = None
        if denominator is not None:
            self.denominator = shaped(denominator, "denominator", region.count)
            self.warnings += counts_warnings(self.given, self.denominator)
        if isinstance(self.frame.sources, Stations):
            self.pool = self.frame.sources.pools()
            self.warnings += self.frame.sources.warnings
        self.parts: ZoneParts | None = None
        """Those of any huge zones, once the survey has given them values."""
        self.runs: list[Indices] | None = [] if outlines else None
        """The cells of each zone, tile by tile: see ``TileAnswer.runs``."""

    @property
    def fields(self) -> int:
        """The number of fields."""
        return int(self.given.shape[1])

    def task(self, tile: Tile) -> TileTask:
        """Read one tile's part of every input."""
        whole = tile.zones[tile.zones < self.frame.count]
        sources, totals, parts = whole, self.given[whole] - self.baseline, None
        denominator = None if self.denominator is None else self.denominator[whole]
        if self.parts is not None:
            sources, parts = self.parts.in_tile(tile)
            own = tile.zones[len(whole) :] - self.frame.count
            totals = np.vstack([totals, self.parts.values[own]])
            if denominator is not None:
                denominator = np.append(denominator, self.parts.mass[own])
        frame = self.frame.part(tile.window, sources)
        targets = None
        if self.targets is not None:
            targets = self.targets.take(self.targets_of(tile))
        return TileTask(
            tile=tile,
            frame=frame,
            totals=totals,
            denominator=denominator,
            layers=self.layers(frame.origin, frame.shape),
            targets=targets,
            outlines=self.runs is not None,
            by_class=self._by_class,
            parts=parts,
        )

    def add_classes(self, more: tuple[ClassTotals, ...]) -> None:
        """Add what one tile holds in each class. A tile with no land gives nothing."""
        if self.classes and more:
            more = tuple(old + new for old, new in zip(self.classes, more))
        self.classes = more or self.classes

    def targets_of(self, tile: Tile) -> Indices:
        """The targets that may reach a tile's own zones."""
        if self.targets is None:
            return np.empty(0, int)
        north, south = self.frame.origin[1] - tile.own_window[::2] * self.frame.cell_size
        west, east = self.frame.origin[0] + tile.own_window[1::2] * self.frame.cell_size
        return np.flatnonzero(boxes_meeting(self.targets.boxes, (west, south, east, north)))
