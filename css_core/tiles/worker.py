"""What is done for one tile, on this machine or on a worker."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, sums
from ..errors import TooLargeError
from ..estimators.constrained import ConstrainedSettings, smooth
from ..estimators.patched import patch
from ..estimators.spline import SplineSettings, fit_spline
from ..job.gaps import isolated_warnings
from ..job.prepared import PreparedJob, flat_amounts
from ..job.preparing import prepare
from ..messages import Message, message, renumbered
from ..model.choice import ModelChoice
from ..model.uncertainty import Uncertainty
from ..progress import Progress, span
from ..space.dividing import divided
from ..space.polygons import Polygons
from ..space.targets import target_shares
from .frame import MapFrame
from .split import Tile


@dataclass(frozen=True)
class TileSettings:
    """What all tiles have in common. With no ``settings`` the method is Patched Estimation."""

    settings: ConstrainedSettings | SplineSettings | None
    quantity: str
    columns: Array | None = None
    """The covariates that are used."""
    chosen: ModelChoice | None = None
    interval: tuple[ModelChoice, float, int] | None = None
    """The posterior's models, the level and the seed."""


@dataclass(frozen=True)
class TileTask:
    """One tile, with its part of every input."""

    tile: Tile
    region: MapFrame
    totals: Array
    denominator: Array | None
    covariates: Array | None
    """Covariates x rows x columns."""
    weights: Array | None
    targets: Polygons | None = None
    outlines: bool = False


@dataclass
class TileAnswer:
    """What a tile adds to the map. It speaks only for the tile's own zones."""

    zones: Array
    placed: Array
    zone_values: Array
    """Amounts, or means."""
    layers: dict[str, Array] = field(default_factory=dict)
    """Fields x rows x columns on the tile's own window, NaN where it adds nothing."""
    targets: dict[str, Array] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    runs: Array = field(default_factory=lambda: np.empty((0, 4), np.int32))
    """The cells of each zone, as ``Partition.runs`` gives them, if ``outlines`` was asked for."""
    converged: bool = True
    residuals: list[list[float]] = field(default_factory=list)


def job_of(task: TileTask, shared: TileSettings, progress: Progress) -> PreparedJob | None:
    """Build the tile's cells and zones, leaving out the zones that the window cuts."""
    grid = task.region.grid(span(progress, 0, 0.3))
    if grid is None:
        return None
    zones = divided(grid, task.region.sources, span(progress, 0.3, 1))
    if zones.members is not None:
        raise TooLargeError(
            message(
                "Zones that overlap cannot be solved in tiles, unless their totals are read as "
                "separate amounts. Choose a larger cell size, so that the map fits in memory."
            )
        )
    kept = task.tile.whole[zones.piece_atom]
    if not kept.any():
        return None
    zones = replace(
        zones,
        piece_cell=zones.piece_cell[kept],
        piece_atom=zones.piece_atom[kept],
        piece_area=zones.piece_area[kept],
    )

    def spread(job: PreparedJob) -> Array:
        if not isinstance(shared.settings, ConstrainedSettings) or np.isnan(job.totals).all():
            return flat_amounts(job)
        return smooth(job, shared.settings, span(progress, 1, 1)).amounts

    return prepare(
        zones,
        task.totals,
        None if task.covariates is None else task.covariates[:, grid.mask].T,
        None if task.weights is None else task.weights[grid.mask],
        shared.quantity,
        task.denominator,
        spread,
        part=True,
    )


def solve(task: TileTask, shared: TileSettings, progress: Progress) -> TileAnswer:
    """Solve one tile."""
    tile = task.tile
    answer = TileAnswer(
        tile.zones[tile.own],
        np.zeros(tile.own.sum(), bool),
        np.full(task.totals[tile.own].shape, np.nan),
    )
    job = job_of(task, shared, span(progress, 0, 0.2))
    if job is None:
        return answer
    zones, own = job.partition, span(progress, 0.2, 1)
    if isinstance(shared.settings, ConstrainedSettings):
        fit = smooth(job, shared.settings, own, shared.chosen)
    elif isinstance(shared.settings, SplineSettings):
        fit = fit_spline(job, shared.settings, own)
    else:
        fit = patch(job, own, shared.chosen)
    # With no total in sight there is nothing to fill a gap from.
    fit.amounts[:, np.isnan(job.totals).all(axis=0)] = np.nan
    answer.placed = zones.atom_area[zones.pool][tile.own] > 0
    answer.zone_values = job.zone_values(fit.amounts)[tile.own]
    answer.converged, answer.residuals = (
        fit.converged is None or bool(fit.converged.all()),
        fit.residuals,
    )
    numbers = np.where(tile.own, tile.zones, -1).tolist()
    isolated = [] if shared.settings is None else isolated_warnings(job, fit.amounts)
    answer.warnings = [renumbered(own, "zone", numbers) for own in (*job.warnings, *isolated)]

    if task.outlines:
        runs = zones.runs()
        runs = runs[tile.own[runs[:, 0]]] + (0, *tile.window[[0, 1, 1]])
        answer.runs = np.column_stack([tile.zones[runs[:, 0]], runs[:, 1:]]).astype(np.int32)
    layers = {"values": fit.amounts}
    if shared.interval is not None:
        chosen, level, seed = shared.interval
        layers["lower"], layers["upper"] = Uncertainty(job, fit.amounts, seed, chosen).of_pieces(
            level, span(progress, 1, 1)
        )
    if job.baseline is not None:
        layers["mass"] = np.where(np.isfinite(fit.amounts), job.mass[:, None], np.nan)
    piece = np.flatnonzero(tile.own[zones.piece_atom])
    shape = tile.own_window[2:] - tile.own_window[:2]
    top, left = tile.own_window[:2] - tile.window[:2]
    row, column = np.divmod(zones.cells.raster.flat[zones.piece_cell[piece]], task.region.shape[1])
    flat = (row - top) * shape[1] + column - left
    for name, amounts in layers.items():
        amounts = amounts[piece]
        known = np.isfinite(amounts)
        drawn = sums(flat, np.where(known, amounts, 0.0), shape.prod())
        drawn[sums(flat, known, shape.prod()) == 0] = np.nan
        answer.layers[name] = drawn.T.reshape(-1, *shape)
    if task.targets is not None and task.targets.count:
        shares = target_shares(zones, task.targets, span(progress, 1, 1))[:, piece]
        known = np.isfinite(fit.amounts[piece])
        answer.targets = {
            "values": shares @ np.nan_to_num(fit.amounts[piece]),
            "area": shares @ (known * zones.piece_area[piece, None]),
            "mass": shares @ (known * job.mass[piece, None]),
        }
    return answer
