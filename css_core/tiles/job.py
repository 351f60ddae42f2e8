"""The inputs of a whole map, from which each tile takes its part."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array, choice, shaped
from ..job.checks import QUANTITIES, check_totals
from ..job.prepared import baseline_of
from ..messages import Message
from ..progress import silent
from ..space.polygons import Polygons
from .frame import MapFrame
from .split import Tile
from .worker import TileSettings, TileTask

Reader = Callable[[tuple[float, float], tuple[int, int]], Any]
"""Given a window's north-west corner and shape, an array on that window."""


class TiledJob:
    """The inputs of a whole map, from which each tile takes its part."""

    def __init__(
        self,
        region: MapFrame,
        totals: Any,
        covariates: Reader | None,
        weights: Reader | None,
        quantity: str,
        denominator: Any,
        targets: Polygons | None,
        outlines: bool = False,
    ) -> None:
        choice(quantity, "quantity", QUANTITIES)
        given = shaped(totals, "totals", region.count, (), (None,))
        self.single, self.given = given.ndim == 1, given.reshape(region.count, -1)
        check_totals(self.given, np.ones(region.count, bool), quantity)
        self.baseline = (
            baseline_of(self.given) if quantity == "mean" else np.zeros(self.given.shape[1])
        )
        region, self.overlap = region.settled(silent)
        self.region, self.covariates, self.weights = region, covariates, weights
        self.quantity, self.targets = quantity, targets
        self.denominator = (
            None if denominator is None else shaped(denominator, "denominator", region.count)
        )
        sources = region.sources
        self.pool = np.arange(region.count) if isinstance(sources, Polygons) else sources.pools()
        self.warnings: list[Message] = [] if isinstance(sources, Polygons) else [*sources.warnings]
        self.runs: list[Array] | None = [] if outlines else None
        """The cells of each zone, tile by tile."""

    def task(self, tile: Tile, shared: TileSettings) -> TileTask:
        """Read one tile's part of every input."""
        part = self.region.part(tile.window, tile.zones)
        covariates = weights = None
        if self.covariates is not None:
            covariates = shaped(
                self.covariates(part.origin, part.shape), "covariates", None, part.shape
            )
            covariates = covariates if shared.columns is None else covariates[shared.columns]
        if self.weights is not None:
            weights = shaped(
                self.weights(part.origin, part.shape), "weights", part.shape[0], (part.shape[1],)
            )
        denominator = None if self.denominator is None else self.denominator[tile.zones]
        targets = None if self.targets is None else self.targets.take(self.targets_of(tile))
        return TileTask(
            tile,
            part,
            self.given[tile.zones] - self.baseline,
            denominator,
            covariates,
            weights,
            targets,
            self.runs is not None,
        )

    def targets_of(self, tile: Tile) -> Array:
        """The targets that may reach a tile's own zones."""
        if self.targets is None:
            return np.empty(0, int)
        north, south = self.region.origin[1] - tile.own_window[::2] * self.region.cell_size
        west, east = self.region.origin[0] + tile.own_window[1::2] * self.region.cell_size
        boxes = self.targets.boxes
        return np.flatnonzero(
            ((boxes[:, :2] <= (east, north)) & (boxes[:, 2:] >= (west, south))).all(axis=1)
        )
