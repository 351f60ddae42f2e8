"""Intervals from seeded draws of the posterior, around any estimate.

The prior is the one that the totals make likeliest, whichever model drew the map. Each draw
perturbs the estimate on that prior's scale, and is shifted back onto the totals.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..arrays import Floats, ratio, sums
from ..fem.penalty import cell_noise
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, span
from ..solvers.projection import Scale
from .choice import ModelChoice, choose
from .draws import DRAWS, Draws, Sampler
from .field import FieldModel

_FAMILY = "interval"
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


class Uncertainty:
    """The posterior around ``amounts``, which are pieces x fields.

    Its models are chosen on first use, unless they were ``chosen`` for a whole map.
    """

    def __init__(
        self, job: PreparedJob, amounts: Floats, seed: int, chosen: ModelChoice | None = None
    ) -> None:
        self._job, self._amounts, self._seed = job, amounts, seed
        self._samples = MeshSamples(job.partition, job.mass)
        self._chosen = chosen
        self._sampler: Sampler | None = None
        self._moments: dict[int, tuple[Floats, Floats]] = {}

    def of_pieces(self, level: float, progress: Progress) -> tuple[Floats, Floats]:
        """Pieces x fields: the lower and the upper end."""
        lower, upper = np.empty((2, *self._amounts.shape))
        for field, model, own in self._fields(progress):
            mean, variance = self._moments_of(field, model, own)
            hidden = _hidden_variance(model, self._samples.area)
            reach = ndtri(0.5 + level / 2) * np.sqrt(variance + hidden)
            if not model.power:
                reach *= np.sqrt(_LOG_CELLS)
                mean = mean - hidden / 2

            amounts = self._amounts[:, field]
            scale, sample = Scale(model.power), self._samples.sample
            centre = scale.forward(ratio(amounts, self._job.mass) / model.level + model.floor)
            density = scale.density(centre + (mean - reach)[sample]) - model.floor
            density[density < _NEARLY_EMPTY * model.floor] = 0.0
            lower[:, field] = np.minimum(self._possible(density, field, model), amounts)
            density = scale.density(centre + (mean + reach)[sample]) - model.floor
            upper[:, field] = np.maximum(self._possible(density, field, model), amounts)
        return lower, upper

    def of_targets(
        self, shares: sparse.csr_matrix, level: float, progress: Progress
    ) -> tuple[Floats, Floats]:
        """Targets x fields: the lower and the upper end. ``shares`` is targets x pieces."""
        sample, count = self._samples.sample, len(self._samples.mass)
        mass = shares @ sparse.csr_matrix((self._job.mass, (np.arange(len(sample)), sample)))
        estimate = shares @ np.nan_to_num(self._amounts)
        down, up = np.empty((2, *estimate.shape))
        ends = [0.5 - level / 2, 0.5 + level / 2]
        for field, model, own in self._fields(progress):
            shown = sums(sample, np.isfinite(self._amounts[:, field]), count) > 0
            changes = [
                mass @ (draws.of_density * shown[:, None])
                for draws in self._draws(field, model, own)
            ]
            down[:, field], up[:, field] = np.quantile(np.column_stack(changes), ends, axis=1)
        lower = np.minimum(np.maximum(estimate + down, 0), estimate)
        upper = np.maximum(estimate + up, estimate)
        return lower, upper

    def _choice(self, progress: Progress) -> ModelChoice:
        if self._chosen is None:
            self._chosen, _ = choose(_FAMILY, [(self._job, self._samples)], progress)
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
