"""The map that an estimator's amounts make: on cells, zones and targets, with intervals."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, ratio, sums
from ..errors import InputError
from ..job.gaps import filled_amounts, filled_warnings
from ..job.prepared import PreparedJob, largest_miss
from ..job.ruled import lifted, ruled, ruled_ends, ruled_target_ends
from ..job.whole import whole_pieces, whole_places
from ..measure.pieces import TargetShares
from ..messages import Message, message
from ..model.uncertainty import Uncertainty
from ..progress import Progress, silent, span
from ..quantities.options import percent_warnings
from ..quantities.rounding import whole_above, whole_below
from .estimates import PieceEstimates
from .targets import TargetSums, TargetTotals


class FineMap:
    """A job with its estimates: the data behind a ``Result``.

    The last axis of every array goes by field, even if the caller gave just one.
    """

    def __init__(self, job: PreparedJob, estimates: PieceEstimates) -> None:
        self.job, self.estimates = job, estimates
        self._shown: Floats | None = None
        self._posteriors: dict[int, Uncertainty] = {}

    @cached_property
    def amounts(self) -> Floats:
        """Pieces x fields, with their signs and under the job's rules, but not rounded."""
        return ruled(self.job, self.estimates.amounts)

    @property
    def is_whole(self) -> bool:
        """Whether the map is to be in whole numbers."""
        return self.job.rules.seed is not None

    def shown(self, progress: Progress = silent) -> Floats:
        """Pieces x fields as the cells and the zones hold them."""
        if self._shown is None:
            self._shown = (
                whole_pieces(self.job, self.amounts, progress) if self.is_whole else self.amounts
            )
        return self._shown

    @cached_property
    def zone_values(self) -> Floats:
        """Zones x fields: the total or the mean that the map holds."""
        return self.job.zone_values(self.shown())

    @cached_property
    def filled(self) -> Floats:
        """For each field, the amount put where no total is known."""
        return filled_amounts(self.job, self.shown())

    def unplaced(self) -> Floats:
        """For each field, the sum of the totals that found no cell."""
        job = self.job
        lost = np.isnan(job.totals[job.partition.pool]) & (job.baseline is None)
        return np.nansum(np.where(lost, job.given, 0.0), axis=0)

    def max_zone_error(self) -> float:
        """The largest relative miss of a total or a mean."""
        job = self.job
        wanted = job.given
        if job.baseline is not None:
            wanted = ratio(job.totals, job.zone_mass[:, None], np.nan) + job.baseline
        return largest_miss(self.zone_values, wanted, job.baseline is not None)

    def warnings(self) -> list[Message]:
        """Those of the job, of the estimator, and of the map itself."""
        job = self.job
        warnings = [*job.warnings, *self.estimates.warnings, *filled_warnings(self.filled)]
        if job.baseline is not None and job.rules.may_be_percentages:
            peaks = np.fmax.reduce(self.on_cells(self.amounts), axis=0)
            warnings += percent_warnings(job.given, peaks)
        overlap = job.partition.overlap
        if overlap is not None:
            held = np.nansum(self.amounts, axis=0) if job.baseline is None else None
            warnings.append(overlap.warning(job.given, held))
        return warnings

    def ends(self, level: float, seed: int, progress: Progress) -> tuple[Floats, Floats]:
        """Pieces x fields: the lower and the upper end of an interval, not rounded."""
        ends = self._posterior(level, seed).of_pieces(level, progress)
        ends = ruled_ends(self.job, self.amounts, ends)
        return ends if self.estimates.doubt is None else self._widened(ends, self.estimates.doubt)

    def _widened(
        self, ends: tuple[Floats, Floats], doubt: tuple[Floats, Floats]
    ) -> tuple[Floats, Floats]:
        """Add the doubt about each zone's mean to that about the pieces within it."""
        job, amounts = self.job, self.amounts
        members = job.partition.members
        of_atoms = (
            doubt if members is None else [members.T @ own / members.getnnz(0) for own in doubt]
        )
        down, up = ((own[job.partition.piece_atom] * job.mass)[:, None] for own in of_atoms)
        lower = np.maximum(amounts - np.hypot(amounts - ends[0], down), 0)
        return lower, amounts + np.hypot(ends[1] - amounts, up)

    def outwards(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Round the ends of an interval on cells or targets, if the map is whole."""
        return (whole_below(lower), whole_above(upper)) if self.is_whole else (lower, upper)

    def _posterior(self, level: float, seed: int) -> Uncertainty:
        """The posterior, which is kept for the last seed."""
        if not 0 < level < 1:
            raise InputError(message("The level of an interval must lie between 0 and 1."))
        if seed not in self._posteriors:
            around = lifted(self.job, self.amounts)
            self._posteriors = {seed: Uncertainty(self.job, around, seed)}
        return self._posteriors[seed]

    def on_cells(self, amounts: Floats, shifted: bool = True) -> Floats:
        """Pieces x fields to cells x fields. Means get their baseline back if ``shifted``."""
        job, partition = self.job, self.job.partition
        mass = job.mass[:, None]
        if not partition.one_piece_per_cell:
            cell, count = partition.piece_cell, partition.cells.size
            known = np.isfinite(amounts)
            if known.all():
                known = known[:, :1]
            else:
                amounts = np.where(known, amounts, 0.0)
            if job.baseline is not None:
                mass = sums(cell, known * mass, count)
            amounts = sums(cell, amounts, count)
            seen = sums(cell, known, count) > 0
            amounts[~np.broadcast_to(seen, amounts.shape)] = np.nan
        if job.baseline is not None:
            amounts = ratio(amounts, mass, np.nan) + job.baseline * shifted
            return job.rules.bounded(amounts) if shifted else amounts
        return amounts

    def on_targets(
        self, shares: TargetShares, *, level: float | None, seed: int, progress: Progress
    ) -> TargetTotals:
        """Targets x fields, with an interval if ``level`` is given."""
        job = self.job
        found = TargetSums.of(job, self.amounts, shares)
        exact = found.amounts
        if self.is_whole:
            rounding = span(progress, 0, 0.3)
            found = replace(
                found, amounts=whole_places(job, self.amounts, shares.of_amounts, rounding)
            )
        totals = found.totals(job.baseline, job.rules)
        if level is None:
            return totals
        posterior = self._posterior(level, seed)
        ends = posterior.of_targets(shares.of_amounts, level, span(progress, 0.3, 1))
        ends = self.outwards(*ruled_target_ends(job, exact, ends, found.mass))
        lower, upper = (found.reported(end, job.baseline, job.rules) for end in ends)
        return replace(totals, lower=lower, upper=upper)
