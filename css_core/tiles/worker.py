"""What is done for one tile, on this machine or on a worker."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Indices, sums
from ..estimators.constrained import ConstrainedSettings, smooth
from ..estimators.estimates import PieceEstimates
from ..estimators.patched import patch
from ..estimators.spline import SplineSettings, fit_spline
from ..estimators.targets import TargetSums
from ..job.classes import ClassTotals, class_totals
from ..job.gaps import isolated_warnings
from ..job.prepared import PreparedJob, flat_amounts
from ..job.preparing import WholeMap, prepare
from ..job.ruled import lifted, ruled, ruled_ends
from ..measure.pieces import weighted_shares
from ..messages import Message, renumbered
from ..model.choice import ModelChoice
from ..model.uncertainty import Uncertainty
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.polygons import Polygons
from .frame import MapFrame
from .layers import WindowLayers
from .parts import TileParts
from .split import Tile


@dataclass(frozen=True)
class IntervalSettings:
    """How every tile draws its interval."""

    chosen: ModelChoice
    """The posterior's models."""
    level: float
    seed: int


@dataclass(frozen=True)
class TileSettings:
    """What all tiles have in common."""

    estimator: ConstrainedSettings | SplineSettings | None
    """None for Patched Estimation."""
    quantity: str
    whole: WholeMap
    chosen: ModelChoice | None = None
    interval: IntervalSettings | None = None

    def refined(self, step: int) -> TileSettings:
        """With its models on cells that are ``step`` times finer."""
        chosen, interval = self.chosen, self.interval
        if interval is not None:
            interval = replace(interval, chosen=interval.chosen.refined(step))
        return replace(self, chosen=chosen and chosen.refined(step), interval=interval)


@dataclass(frozen=True)
class TileTask:
    """One tile, with its part of every input."""

    tile: Tile
    frame: MapFrame
    totals: Floats
    """The tile's zones x fields."""
    denominator: Floats | None
    layers: WindowLayers
    targets: Polygons | None = None
    outlines: bool = False
    by_class: bool = False
    parts: TileParts | None = None
    """If some of the tile's zones are parts of those of its frame."""


@dataclass
class TileAnswer:
    """What a tile adds to the map. It speaks only for the tile's own zones."""

    zones: Indices
    placed: Flags
    """Which of them have land."""
    zone_values: Floats
    """Own zones x fields: amounts, or means."""
    layers: dict[str, Floats] = field(default_factory=dict)
    """Fields x rows x columns on the tile's own window, NaN where it adds nothing."""
    targets: TargetSums | None = None
    classes: tuple[ClassTotals, ...] = ()
    warnings: list[Message] = field(default_factory=list)
    runs: Indices = field(default_factory=lambda: np.empty((0, 4), np.int32))
    """The cells of each zone, as ``Partition.runs`` gives them, if ``outlines`` was asked for."""
    converged: bool = True
    residuals: list[list[float]] = field(default_factory=list)


def job_of(task: TileTask, shared: TileSettings, progress: Progress) -> PreparedJob | None:
    """Build the tile's cells and zones, leaving out the zones that the window cuts."""
    partition = task.frame.partition(progress)
    if partition is None:
        return None
    if task.parts is not None:
        partition = task.parts.cut(partition)
    kept = task.tile.whole[partition.piece_atom]
    if not kept.any():
        return None
    partition = replace(
        partition,
        piece_cell=partition.piece_cell[kept],
        piece_atom=partition.piece_atom[kept],
        piece_area=partition.piece_area[kept],
    )
    mask = partition.cells.raster.mask
    return prepare(
        partition,
        task.totals,
        covariates=task.layers.covariates_on(mask),
        weights=task.layers.weights_on(mask),
        quantity=shared.quantity,
        denominator=task.denominator,
        spread=partial(spread_denominator, shared, span(progress, 1, 1)),
        part_of=shared.whole,
        progress=span(progress, 1, 1),
    )


def spread_denominator(shared: TileSettings, progress: Progress, job: PreparedJob) -> Floats:
    """Pieces x 1: where the denominator of some rates lies."""
    if not isinstance(shared.estimator, ConstrainedSettings) or np.isnan(job.totals).all():
        return flat_amounts(job)
    return smooth(job, shared.estimator, progress).amounts


def solve(task: TileTask, shared: TileSettings, progress: Progress) -> TileAnswer:
    """Solve one tile."""
    tile = task.tile
    job = job_of(task, shared, span(progress, 0, 0.2))
    if job is None:
        return TileAnswer(
            zones=tile.zones[tile.own],
            placed=np.zeros(tile.own.sum(), bool),
            zone_values=np.full(task.totals[tile.own].shape, np.nan),
        )
    partition = job.partition
    estimates = estimated(job, shared, span(progress, 0.2, 1))
    amounts = estimates.amounts
    parts = 0 if task.parts is None else len(task.parts.square)
    is_zone = np.arange(len(tile.zones)) < len(tile.zones) - parts
    answer = TileAnswer(
        zones=tile.zones[tile.own],
        placed=partition.atom_area[partition.pool][tile.own] > 0,
        zone_values=job.zone_values(amounts)[tile.own],
        warnings=warnings_of(job, amounts, shared, np.where(tile.own & is_zone, tile.zones, -1)),
        converged=estimates.converged is None or bool(estimates.converged.all()),
        residuals=estimates.residuals,
    )
    if task.outlines:
        answer.runs = _own_runs(tile, partition)
    finishing = span(progress, 1, 1)
    layers = _piece_layers(job, amounts, shared.interval, finishing)
    own_pieces = np.flatnonzero(tile.own[partition.piece_atom])
    answer.layers = _on_own_window(task, partition, own_pieces, layers)
    if task.by_class:
        answer.classes = class_totals(job, amounts, tile.own[partition.piece_atom])
    if task.targets is not None and task.targets.count:
        shares = weighted_shares(partition, task.targets, job.ancillary.weight_features, finishing)
        answer.targets = TargetSums.of(job, amounts, shares.within(tile.own[partition.piece_atom]))
    return answer


def estimated(job: PreparedJob, shared: TileSettings, progress: Progress) -> PieceEstimates:
    """What the shared estimator finds, with amounts that obey the job's rules."""
    if isinstance(shared.estimator, ConstrainedSettings):
        found = smooth(job, shared.estimator, progress, shared.chosen)
    elif isinstance(shared.estimator, SplineSettings):
        found = fit_spline(job, shared.estimator, progress)
    else:
        found = patch(job, progress, shared.chosen)
    # With no total in sight there is nothing to fill a gap from.
    found.amounts[:, np.isnan(job.totals).all(axis=0)] = np.nan
    return replace(found, amounts=ruled(job, found.amounts))


def warnings_of(
    job: PreparedJob, amounts: Floats, shared: TileSettings, numbers: Indices
) -> list[Message]:
    """The warnings about the zones that have ``numbers`` in the whole map, and not -1."""
    warnings = [*job.warnings]
    if shared.estimator is not None and job.rules.fills:
        warnings += isolated_warnings(job, amounts)
    return [renumbered(warning, "zone", numbers.tolist()) for warning in warnings]


def _own_runs(tile: Tile, partition: Partition) -> Indices:
    """The runs of the tile's own zones, in the zones, rows and columns of the whole map."""
    top, left = tile.window[:2]
    runs = partition.runs()
    runs = runs[tile.own[runs[:, 0]]] + (0, top, left, left)
    return np.column_stack([tile.zones[runs[:, 0]], runs[:, 1:]]).astype(np.int32)


def _piece_layers(
    job: PreparedJob, amounts: Floats, interval: IntervalSettings | None, progress: Progress
) -> dict[str, Floats]:
    """Pieces x fields of all that is mapped. Means bring the mass that they are divided by."""
    layers = {"values": amounts}
    if interval is not None:
        posterior = Uncertainty(job, lifted(job, amounts), interval.seed, interval.chosen)
        ends = posterior.of_pieces(interval.level, progress)
        layers["lower"], layers["upper"] = ruled_ends(job, amounts, ends)
    if job.baseline is not None:
        layers["mass"] = np.where(np.isfinite(amounts), job.mass[:, None], np.nan)
    return layers


def _on_own_window(
    task: TileTask, partition: Partition, pieces: Indices, layers: dict[str, Floats]
) -> dict[str, Floats]:
    """Add up some pieces of each layer, as fields x rows x columns."""
    tile = task.tile
    rows, columns = tile.own_window[2:] - tile.own_window[:2]
    top, left = tile.own_window[:2] - tile.window[:2]
    in_window = partition.cells.raster.flat[partition.piece_cell[pieces]]
    row, column = np.divmod(in_window, task.frame.shape[1])
    pixel = (row - top) * columns + column - left
    drawn = {}
    for name, layer in layers.items():
        amounts = layer[pieces]
        known = np.isfinite(amounts)
        total = sums(pixel, np.where(known, amounts, 0.0), rows * columns)
        total[sums(pixel, known, rows * columns) == 0] = np.nan
        drawn[name] = total.T.reshape(-1, rows, columns)
    return drawn
