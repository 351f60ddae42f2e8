"""Intervals around any estimate, whichever model drew the map.

Amounts in cells follow ``amount_intervals``. Rates and targets need seeded draws of the
posterior: each perturbs the estimate on the prior's scale, and is shifted back onto the totals.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..arrays import Floats, ratio, sums
from ..fem.penalty import cell_noise
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, span
from ..solvers.projection import Scale
from .amount_intervals import AmountIntervals
from .choice import ModelChoice, choose
from .draws import DRAWS, Draws, Sampler
from .field import FieldModel
from .scatter import Scatter

_NO_FLOOR = 1e-12
"""A floor that only keeps the log of an empty sample finite."""
_LOG_CELLS = 0.75
"""On the log scale, real maps vary less between cells than the slope penalty expects."""
_NEARLY_EMPTY = 3
"""A lower end within this many floors of zero is zero, since the scale cannot tell the two
apart.
"""
_MOST_DOUBT = 1.5
"""Covariates explain less of the cells than of the zones, so the variance that they remove is
trusted only in part: it is raised again by up to this factor."""
_UNSEEN = 1 / (2 * np.pi)
"""Under the slope penalty, variance grows by this much with the log of the resolution."""


def interval_family(job: PreparedJob) -> str:
    """The family of models from which a job's intervals come."""
    return "scatter" if job.quantity == "total" else "interval"


class Uncertainty:
    """The posterior around ``amounts``, which are pieces x fields.

    Its models are chosen on first use, unless they were ``chosen`` for a whole map.
    """

    def __init__(
        self, job: PreparedJob, amounts: Floats, seed: int, chosen: ModelChoice | None = None
    ) -> None:
        self._job, self._amounts, self._seed = job, amounts, seed
        self._chosen = chosen
        self._intervals: AmountIntervals | None = None
        self._sampler: Sampler | None = None
        self._moments: dict[int, tuple[Floats, Floats]] = {}

    def of_pieces(self, level: float, progress: Progress) -> tuple[Floats, Floats]:
        """Pieces x fields: the lower and the upper end."""
        lower, upper = np.empty((2, *self._amounts.shape))
        for field, model, own in self._fields(progress):
            own(0.0)
            if model.scatter is None:
                ends = self._drawn_on_pieces(field, model, level, own)
            else:
                ends = self._of_amounts(field, model, model.scatter).of_pieces(level)
            lower[:, field], upper[:, field] = ends
        return lower, upper

    def of_targets(
        self, shares: sparse.csr_matrix, level: float, progress: Progress
    ) -> tuple[Floats, Floats]:
        """Targets x fields: the lower and the upper end. ``shares`` is targets x pieces."""
        estimate = shares @ np.nan_to_num(self._amounts)
        lower, upper = np.empty((2, *estimate.shape))
        for field, model, own in self._fields(progress):
            if model.scatter is None:
                down, up = self._drawn_on_targets(field, model, shares, level, own)
                ends = estimate[:, field] + down, estimate[:, field] + up
            else:
                # On the log scale with no floor, a draw multiplies each amount.
                draws = self._draws(field, replace(model, floor=_NO_FLOOR), own)
                intervals = self._of_amounts(field, model, model.scatter)
                ends = intervals.of_targets(shares, level, sample=self._samples.sample, draws=draws)
            lower[:, field], upper[:, field] = ends
        return np.minimum(np.maximum(lower, 0), estimate), np.maximum(upper, estimate)

    @cached_property
    def _samples(self) -> MeshSamples:
        return MeshSamples(self._job.partition, self._job.mass)

    def _of_amounts(self, field: int, model: FieldModel, scatter: Scatter) -> AmountIntervals:
        """The intervals of a field of amounts, which are kept for the last field."""
        if self._intervals is None or self._intervals.field != field:
            amounts = self._amounts[:, field]
            self._intervals = AmountIntervals(
                self._job, amounts, field=field, scatter=scatter, trend=model.additive
            )
        return self._intervals

    def _drawn_on_pieces(
        self, field: int, model: FieldModel, level: float, progress: Progress
    ) -> tuple[Floats, Floats]:
        """The ends on each piece, Gaussian on the model's scale."""
        mean, variance = self._moments_of(field, model, progress)
        hidden = _hidden_variance(model, self._samples.area)
        reach = ndtri(0.5 + level / 2) * np.sqrt(variance + hidden)
        if not model.power:
            reach *= np.sqrt(_LOG_CELLS)
            mean = mean - hidden / 2

        amounts = self._amounts[:, field]
        scale, sample = Scale(model.power), self._samples.sample
        centre = scale.forward(ratio(amounts, self._job.mass) / model.level + model.floor)
        low = scale.density(centre + (mean - reach)[sample]) - model.floor
        low[low < _NEARLY_EMPTY * model.floor] = 0.0
        high = scale.density(centre + (mean + reach)[sample]) - model.floor
        lower = np.minimum(self._possible(low, field, model), amounts)
        upper = np.maximum(self._possible(high, field, model), amounts)
        return lower, upper

    def _drawn_on_targets(
        self,
        field: int,
        model: FieldModel,
        shares: sparse.csr_matrix,
        level: float,
        progress: Progress,
    ) -> Floats:
        """2 x targets: the lower and the upper quantile of the draws' changes."""
        sample, count = self._samples.sample, len(self._samples.mass)
        mass = shares @ sparse.csr_matrix((self._job.mass, (np.arange(len(sample)), sample)))
        shown = sums(sample, np.isfinite(self._amounts[:, field]), count) > 0
        changes = [
            mass @ (draws.of_density * shown[:, None])
            for draws in self._draws(field, model, progress)
        ]
        return np.quantile(np.column_stack(changes), [0.5 - level / 2, 0.5 + level / 2], axis=1)

    def _choice(self, progress: Progress) -> ModelChoice:
        if self._chosen is None:
            regions = [(self._job, self._samples)]
            self._chosen, _ = choose(interval_family(self._job), regions, progress)
        return self._chosen

    def _fields(self, progress: Progress) -> Iterator[tuple[int, FieldModel, Progress]]:
        """Each field with its model, and its share of the progress."""
        step = 0.8 / self._job.fields
        for field, model in enumerate(self._choice(span(progress, 0, 0.2)).models):
            doubt = np.clip(np.sqrt(model.bare_variance / (model.variance or 1.0)), 1, _MOST_DOUBT)
            model = replace(model, variance=doubt * model.variance)
            yield field, model, span(progress, 0.2 + step * field, 0.2 + step * (field + 1))

    def _draws(self, field: int, model: FieldModel, progress: Progress) -> Iterator[Draws]:
        # Fields with the same gaps and the same prior share a factorisation.
        if self._sampler is None or not self._sampler.suits(field, model):
            zone_area = self._choice(progress).zone_area
            self._sampler = Sampler(
                self._job, self._samples, field=field, model=model, zone_area=zone_area
            )
        amounts = self._amounts[:, field]
        return self._sampler.draws(amounts, field, model, seed=self._seed, progress=progress)

    def _moments_of(
        self, field: int, model: FieldModel, progress: Progress
    ) -> tuple[Floats, Floats]:
        """The mean and the variance of each sample's change, on the model's scale."""
        if field not in self._moments:
            total, squares = np.zeros((2, len(self._samples.mass)))
            for draws in self._draws(field, model, progress):
                total += draws.on_scale.sum(axis=1)
                squares += (draws.on_scale**2).sum(axis=1)
            mean = total / DRAWS
            self._moments[field] = mean, np.maximum(squares / DRAWS - mean**2, 0)
        return self._moments[field]

    def _possible(self, density: Floats, field: int, model: FieldModel) -> Floats:
        """The amount on each piece, from 0 up to its atom's total where that is certain."""
        job = self._job
        totals = job.atom_totals[:, field]
        uncertain = np.isnan(totals)
        if job.partition.members is not None:
            uncertain |= totals > 0
        most = np.where(uncertain, np.inf, totals)
        return np.clip(density * model.level * job.mass, 0, most[job.partition.piece_atom])


def _hidden_variance(model: FieldModel, area: Floats) -> Floats:
    """A sample of many cells hides how much they differ among themselves."""
    cells = np.maximum(area, 1.0)
    noise = cell_noise(1.0, 1.0) * (1 - 1 / cells)
    detail = model.tension * _UNSEEN * np.log(cells) / 2
    return model.variance * (noise + detail)
