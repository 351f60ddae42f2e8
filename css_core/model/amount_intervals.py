"""The intervals of one field of amounts: their scatter, and the doubt about their trend."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio, sums
from ..job.prepared import PreparedJob
from .additive import AdditiveTrend
from .draws import DRAWS, Draws
from .inhabited import SURFACE_KNEE, inhabited
from .scatter import Scatter


class AmountIntervals:
    """Around one field's ``amounts`` on the pieces, which are NaN where nothing is known."""

    def __init__(
        self,
        job: PreparedJob,
        amounts: Floats,
        *,
        field: int,
        scatter: Scatter,
        trend: AdditiveTrend | None,
    ) -> None:
        self.field = field
        self._job, self._amounts = job, amounts
        self._scatter, self._trend = scatter, trend
        self._atom_totals = job.atom_totals[:, field]
        self._middle = _middle(job, amounts)

    def of_pieces(self, level: float) -> tuple[Floats, Floats]:
        """The lower and the upper end on each piece."""
        partition, totals = self._job.partition, self._atom_totals
        if partition.members is not None:
            # Where zones overlap, an atom's total is itself an estimate.
            totals = np.where(totals > 0, np.nan, totals)
        totals = totals[partition.piece_atom]
        own = self._scatter.of_pieces(self._middle, area=partition.piece_area, totals=totals)
        lower, upper = self._scatter.ends(self._middle, own + self._trend_variance, level)
        upper = np.fmin(upper, totals)
        return np.minimum(lower, self._amounts), np.maximum(upper, self._amounts)

    def of_targets(
        self, shares: sparse.csr_matrix, level: float, *, sample: Indices, draws: Iterable[Draws]
    ) -> tuple[Floats, Floats]:
        """The ends on each target. ``shares`` is targets x pieces.

        The ``draws`` of the smooth surface are on the log scale, and each piece has a ``sample``.
        """
        partition = self._job.partition
        on_samples = shares @ sparse.csr_matrix((self._middle, (np.arange(len(sample)), sample)))
        squares = np.zeros(shares.shape[0])
        for batch in draws:
            squares += ((on_samples @ np.expm1(batch.on_scale)) ** 2).sum(axis=1)
        own = self._scatter.of_targets(
            self._middle,
            shares,
            area=partition.piece_area,
            zone=partition.piece_atom,
            known=np.isfinite(self._atom_totals),
        )
        of_trend = _mean_square(shares @ change for change in self._trend_changes())
        estimate = np.maximum(shares @ np.nan_to_num(self._amounts), 0)
        return self._scatter.ends(estimate, squares / DRAWS + own + of_trend, level)

    @cached_property
    def _trend_variance(self) -> Floats | float:
        return _mean_square(self._trend_changes())

    def _trend_changes(self) -> Iterator[Floats]:
        """What each draw of the additive trend adds to each piece. All keep the atoms' totals."""
        if self._trend is None:
            return
        atom, count = self._job.partition.piece_atom, self._job.partition.atom_count
        totals = sums(atom, self._middle, count)
        for factors in self._trend.drawn_factors(self._job):
            drawn = self._middle * factors
            yield drawn * ratio(totals, sums(atom, drawn, count))[atom] - self._middle


def _middle(job: PreparedJob, amounts: Floats) -> Floats:
    """The amounts round which intervals lie. Some models empty cells that may not be empty."""
    partition = job.partition
    mass = job.mass * np.isfinite(amounts)
    density = ratio(np.nan_to_num(amounts), mass)
    if (density[mass > 0] <= 0).any():
        density = inhabited(
            density, partition.piece_atom, mass=mass, count=partition.atom_count, knee=SURFACE_KNEE
        )
    return density * mass


def _mean_square(changes: Iterable[Floats]) -> Floats | float:
    """Entry by entry; 0 if there are no changes."""
    squares: Floats | float = 0.0
    count = 0
    for change in changes:
        squares = squares + change**2
        count += 1
    return squares / max(count, 1)
