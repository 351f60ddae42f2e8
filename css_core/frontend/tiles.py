"""Any estimator's map in tiles, on a lattice that a front end has fixed."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Union

import numpy as np

from ..arrays import Floats
from ..estimators.constrained import ConstrainedSettings
from ..estimators.spline import SplineSettings
from ..job.classes import ClassTotals
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.polygons import Polygons
from ..tiles.frame import MapFrame
from ..tiles.gather import TiledResult, Writer
from ..tiles.job import TiledJob
from ..tiles.layers import LayerReader
from ..tiles.tiled import solve_in_tiles
from .zones import Catchments, Sources

MethodSettings = Union[ConstrainedSettings, SplineSettings, None]
"""The estimator of a tiled run. None means Patched Estimation."""


@dataclass(frozen=True)
class TiledRun:
    """A job whose cells never all exist at once."""

    origin: tuple[float, float]
    cell_size: float
    shape: tuple[int, int]
    outline: Polygons
    sources: Sources
    totals: Floats
    """Zones x fields."""
    quantity: Quantity
    denominator: Floats | None
    layers: LayerReader
    covariates: int
    """How many the layers give."""
    targets: Polygons | None
    with_catchments: bool
    with_classes: bool = False
    """Whether to total the map by class."""

    def solve(
        self,
        settings: MethodSettings,
        write: Writer,
        *,
        interval: tuple[float, int] | None,
        tile_cells: int | None,
        executor: Executor | None,
        progress: Progress,
    ) -> tuple[TiledResult, Catchments | None, tuple[ClassTotals, ...]]:
        """Hand each finished block to ``write``. ``interval`` is a level and a seed."""
        frame = MapFrame(
            self.cell_size, self.origin, self.shape, self.outline.dissolved(), self.sources
        )
        job = TiledJob(
            frame,
            self.totals,
            covariates=self.covariates,
            layers=self.layers,
            quantity=self.quantity,
            denominator=self.denominator,
            targets=self.targets,
            outlines=self.with_catchments,
            by_class=self.with_classes,
            progress=span(progress, 0, 0),
        )
        result = solve_in_tiles(job, settings, write, interval, tile_cells, executor, progress)
        if job.runs is None:
            return result, None, job.classes
        return result, Catchments(runs=np.concatenate(job.runs), leader=job.pool), job.classes
