"""Choose each field's model from its totals alone, by marginal likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from scipy import sparse

from ..arrays import Array, ratio
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..progress import Progress, span
from ..solvers.projection import Projection, Scale
from ..threads import each
from .covariates import FORMS, Forms, Linear
from .effects import shrunk
from .evidence import Neighbourhood, neighbourhoods
from .summary import Model

POWERS = (0.0, 0.25, 0.5, 1.0)
TENSIONS = (1.0, 0.5, 0.1)
ZONE_NOISES = (0.0, 0.03, 0.15)

FAMILIES: dict[str, tuple[Sequence[float], Sequence[float], Sequence[float]]] = {
    "auto": (POWERS, TENSIONS, ZONE_NOISES),
    "additive": ([1.0], [0.0], [0.0]),
    "pycnophylactic": ([1.0], [1.0], [0.0]),
    "tension": ([1.0], [0.5], [0.0]),
    "multiplicative": ([0.0], TENSIONS, ZONE_NOISES),
    "square_root": ([0.5], TENSIONS, ZONE_NOISES),
    "interval": (POWERS, [1.0], [0.0]),
}
"""For each model's name, the powers, tensions and zone noises among which it chooses."""

_FLOOR = 0.02
"""Added to densities, as a share of their mean, so that zero lies on every scale."""
_ZONES_OWN = 1 / 3
"""Totals cannot tell a zone's own noise from variation over short distances, which is better
smoothed than stepped at the boundary. So only this share of it is left to the zone."""
_FEW_ZONES = 8
_PATCHES, _PATCHES_WITH_COVARIATES = 4, 12
_PATCH_PIECES = 20_000
_PULL_SHRINK, _MOST_PULL = 0.7, 4.0


@dataclass(frozen=True)
class FieldModel:
    """All that is decided for one field. The first five members are those of ``Model``."""

    name: str
    power: float
    """The scale on which the density is smooth: 1 additive, 0.5 square root, 0 log."""
    tension: float
    """0 penalises bending, as published; 1 penalises slope, as Tobler did."""
    zone_noise: float
    """How far a whole zone may stand out from the smooth surface."""
    station_pull: float = 0.0
    """How strongly the positions of the stations attract the density."""
    level: float = field(default=1.0, repr=False)
    floor: float = field(default=0.0, repr=False)
    variance: float = field(default=0.0, repr=False)
    bare_variance: float = field(default=0.0, repr=False)
    """The prior's scale without the covariates."""
    coefficients: Array | None = field(default=None, repr=False, compare=False)
    errors: Array | None = field(default=None, repr=False, compare=False)

    def summary(self) -> Model:
        """What a user is told of it."""
        return Model(self.name, self.power, self.tension, self.zone_noise, self.station_pull)


@dataclass(frozen=True)
class ModelChoice:
    """All that is decided once for a whole map."""

    zone_area: float
    models: list[FieldModel]
    forms: Forms | Linear | None = None

    def stack(self, job: PreparedJob) -> Array:
        """A job's covariates, made ready for ``trend``."""
        if self.forms is None:
            return np.empty((0, 0, job.partition.cells.size))
        return self.forms.stack(job.partition.cells, job.covariates, self.zone_area)

    def trend(self, stack: Array, model: FieldModel) -> Array:
        """What the covariates add to each cell, on the model's scale."""
        if self.forms is None or model.coefficients is None:
            return np.zeros(stack.shape[2])
        return self.forms.trend(stack, model.coefficients)


def usual_zone_area(jobs: Sequence[PreparedJob]) -> float:
    """The mean area of a zone, in cells, and at least one."""
    areas = np.concatenate([job.partition.zone_area for job in jobs])
    return max(float(areas[areas > 0].mean()), 1.0)


def choose(
    name: str,
    regions: Sequence[tuple[PreparedJob, MeshSamples]],
    progress: Progress,
    *,
    positions: bool = True,
) -> tuple[ModelChoice, list[Array]]:
    """Plan a map from its one region, or from a few regions that stand for it.

    Also returns each region's ``ModelChoice.stack``, if there is any.
    """
    jobs = [job for job, _ in regions]
    zone_area = usual_zone_area(jobs)
    powers, tensions, noises = FAMILIES[name]
    covariates = jobs[0].covariates.shape[1]
    forms: Forms | Linear | None = None
    stacks: list[Array] = []
    if covariates and name == "additive":
        forms = Linear.of(np.concatenate([job.covariates for job in jobs]))
        stacks = [forms.stack(job.partition.cells, job.covariates, zone_area) for job in jobs]
    elif covariates:
        forms, stacks = Forms.measure(
            [(job.partition.cells, job.covariates) for job in jobs],
            zone_area,
            span(progress, 0, 0.2),
        )
    progress(0.2)

    views: list[_NeighbourhoodData] = []
    if covariates or len(powers) * len(tensions) * len(noises) > 1:
        most = -(-(_PATCHES_WITH_COVARIATES if covariates else _PATCHES) // len(jobs))
        for rank, (job, samples) in enumerate(regions):
            for patch in neighbourhoods(samples, zone_area, most):
                views.append(
                    _NeighbourhoodData(job, patch, forms, stacks[rank] if stacks else None)
                )

        def warm_up(view: _NeighbourhoodData) -> None:
            for prior in product(tensions, noises):
                progress(0.3)
                view.patch.whitener(np.isfinite(view.density[:, 0]), *prior)

        each(warm_up, views)
    models = []
    for column in range(jobs[0].fields):
        at = 0.6 + 0.4 * column / jobs[0].fields
        model = _FieldEvidence(jobs, views, column, forms).best(name, span(progress, at, at))
        if name == "auto" and positions:
            pull = _PULL_SHRINK * _preference(jobs, column, model) * model.variance
            model = replace(model, station_pull=min(pull, _MOST_PULL))
        models.append(model)
    return ModelChoice(zone_area, models, forms), stacks


class _NeighbourhoodData:
    """A patch with its job's totals, and the covariates on a sample of its pieces."""

    def __init__(
        self,
        job: PreparedJob,
        patch: Neighbourhood,
        forms: Forms | Linear | None,
        stack: Array | None,
    ) -> None:
        self.patch = patch
        self.density = job.totals[patch.zones] / job.zone_mass[patch.zones, None]
        if forms is None or stack is None:
            return
        zones = job.partition
        of_atom = np.full(zones.atom_count, -1, np.int32)
        if zones.members is None:
            of_atom[patch.zones] = np.arange(len(patch.zones))
        else:
            held = zones.members[patch.zones[::-1]].tocoo()
            of_atom[held.col] = len(patch.zones) - 1 - held.row
        piece = np.flatnonzero((of_atom[zones.piece_atom] >= 0) & (job.mass > 0))
        self.zone, self.mass = of_atom[zones.piece_atom[piece]], job.mass[piece]
        if len(piece) > _PATCH_PIECES:
            # Thin only the large zones, by a hash of the cell so that no pattern is favoured.
            each_zone = _PATCH_PIECES / len(patch.zones)
            keep = np.minimum(each_zone / np.bincount(self.zone), 1)[self.zone]
            chosen = zones.piece_cell[piece] * 0.6180339887498949 % 1 < keep
            piece, self.zone, self.mass = piece[chosen], self.zone[chosen], self.mass[chosen]
        self.design = np.asfortranarray(
            forms.design(np.take(stack, zones.piece_cell[piece], axis=2))
        )

    def linearised(self, scale: Scale, density: Array, coefficients: Array) -> tuple[Array, Array]:
        """Each zone's smooth part under these coefficients, and its slope against them."""
        projection = Projection(self.zone, self.mass, len(density), scale)
        trend = coefficients @ self.design
        shift = projection.shift(trend, density, tolerance=1e-6)
        value = trend + shift[self.zone]
        slope = (scale.slope(value, scale.density(value)) + 1e-12) * self.mass
        weights = sparse.csr_matrix(Projection(self.zone, slope, len(density), scale).mean)
        return shift, weights @ self.design.T


class _FieldEvidence:
    """One field's evidence."""

    def __init__(
        self,
        jobs: Sequence[PreparedJob],
        views: list[_NeighbourhoodData],
        column: int,
        forms: Forms | Linear | None,
    ) -> None:
        totals = np.concatenate([job.totals[:, column] for job in jobs])
        mass = np.concatenate([job.zone_mass for job in jobs])
        known = np.isfinite(totals) & (mass > 0)
        self.level = float(totals[known].sum() / mass[known].sum()) if totals[known].any() else 1.0
        busy = (totals[known] / mass[known])[totals[known] > 0] / self.level
        self.floor = _FLOOR * min(1.0, 5 * float(np.median(busy))) if len(busy) else _FLOOR
        self.views, self.forms = views, forms
        self.covariates = jobs[0].covariates.shape[1]
        self.density = [view.density[:, column] / self.level + self.floor for view in views]
        self.known = [np.isfinite(density) for density in self.density]

    def best(self, name: str, progress: Progress) -> FieldModel:
        powers, tensions, noises = FAMILIES[name]
        priors = list(product(tensions, noises))
        size = len(self._whitened(self.density, priors[0])[0])
        if size < _FEW_ZONES:
            # Too few totals to compare models: take the family's most cautious one.
            powers, priors = [min(powers, key=lambda power: abs(power - 0.5))], priors[:1]

        def fit(power: float) -> tuple[float, FieldModel]:
            progress(0.0)
            return self._fit(Scale(power), priors, size)

        found = each(fit, powers) if self.covariates else [fit(power) for power in powers]
        scores = np.array([score for score, _ in found])
        model = found[int(np.argmax(scores > scores.max() - 1e-6))][1]
        return replace(model, name=name, zone_noise=_ZONES_OWN * model.zone_noise)

    def _fit(
        self, scale: Scale, priors: list[tuple[float, float]], size: int
    ) -> tuple[float, FieldModel]:
        smooth = [scale.forward(density) for density in self.density]
        score, prior, variance = self._best_prior(smooth, priors, size)
        bare, coefficients, errors = variance, None, None
        if isinstance(self.forms, Linear):
            coefficients, errors = self._least_squares(smooth, prior, size)
        elif self.forms is not None:
            coefficients, errors = (
                np.zeros((self.covariates, FORMS)),
                np.full(self.covariates, np.inf),
            )
            for step in range(4 if size > 2 and variance > 1e-18 else 0):
                smooth, slopes = self._linearised(scale, coefficients)
                if step > 1:
                    score, prior, variance = self._best_prior(smooth, priors, size)
                if step < 3:
                    design = self._whitened(slopes, prior)[0]
                    response = self._whitened(smooth, prior)[0] + design @ coefficients.ravel()
                    design = design.T.reshape(self.covariates, FORMS, -1)
                    coefficients, errors = shrunk(response, design, self.forms.rough)
            coefficients[np.abs(coefficients) < 1e-4] = 0.0
        if size:
            logs = np.concatenate([np.log(d[k]) for d, k in zip(self.density, self.known)])
            score += (scale.power - 1) * size * logs.mean()
        floor = 0.0 if scale.power == 1 else self.floor
        return score, FieldModel(
            "", scale.power, *prior, 0.0, self.level, floor, variance, bare, coefficients, errors
        )

    def _linearised(self, scale: Scale, coefficients: Array) -> tuple[list[Array], list[Array]]:
        found = [
            view.linearised(scale, density, coefficients.ravel())
            for view, density in zip(self.views, self.density)
        ]
        return [shift for shift, _ in found], [slope for _, slope in found]

    def _least_squares(
        self, smooth: list[Array], prior: tuple[float, float], size: int
    ) -> tuple[Array, Array]:
        """Unshrunk coefficients and their standard errors."""
        if size <= self.covariates:
            return np.zeros((self.covariates, 1)), np.full(self.covariates, np.inf)
        design = self._whitened(self._linearised(Scale(1.0), np.zeros(self.covariates))[1], prior)[
            0
        ]
        response = self._whitened(smooth, prior)[0]
        inverse = np.linalg.inv(design.T @ design + 1e-12 * np.identity(self.covariates))
        beta = inverse @ (design.T @ response)
        rest = response - design @ beta
        return beta[:, None], np.sqrt(np.diag(inverse) * (rest @ rest) / (size - self.covariates))

    def _whitened(self, values: list[Array], prior: tuple[float, float]) -> tuple[Array, float]:
        parts, determinant = [], 0.0
        for view, known, own in zip(self.views, self.known, values):
            whitener, log = view.patch.whitener(known, *prior)
            parts.append(whitener @ own[known])
            determinant += log
        return (np.concatenate(parts) if parts else np.empty(0)), determinant

    def _best_prior(
        self, smooth: list[Array], priors: list[tuple[float, float]], size: int
    ) -> tuple[float, tuple[float, float], float]:
        """The likeliest prior with its scale profiled out: score, prior and scale."""
        found = []
        for prior in priors:
            white, determinant = self._whitened(smooth, prior)
            variance = float(white @ white) / max(size, 1)
            found.append(
                (-0.5 * (determinant + size * np.log(max(variance, 1e-18))), prior, variance)
            )
        return max(found, key=lambda entry: entry[0])


def _preference(jobs: Sequence[PreparedJob], column: int, model: FieldModel) -> float:
    """How far stations crowd where the density is high: 0 not at all, 1 in proportion.

    It is the slope of log station density on log density, less two standard errors.
    """
    if jobs[0].partition.points is None or jobs[0].baseline is not None:
        return 0.0
    totals = np.concatenate([job.totals[:, column] for job in jobs])
    mass = np.concatenate([job.zone_mass for job in jobs])
    known = np.isfinite(totals) & (mass > 0)
    x = np.log(ratio(totals, mass)[known] / model.level + _FLOOR)
    y = -np.log(mass[known])
    if len(x) < _FEW_ZONES or x.std() < 1e-6:
        return 0.0
    x, y = x - x.mean(), y - y.mean()
    slope = x @ y / (x @ x)
    error = np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x))
    return float(np.clip(slope - 2 * error, 0, 1))
