"""The marginal likelihood of one field's totals, under each model of a family."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from ..arrays import Floats
from ..job.prepared import PreparedJob
from ..products import product
from ..progress import Progress
from ..solvers.projection import Scale
from ..threads import each
from .covariates import FORMS, Forms, Linear
from .effects import shrunk
from .field import FAMILIES, ZONE_NOISES, Family, FieldModel, Prior
from .neighbourhood_data import NeighbourhoodData, SmoothPart

FLOOR = 0.02
"""Added to densities, as a share of their mean, so that zero lies on every scale."""
FEW_ZONES = 8

_ZONES_OWN = 1 / 3
"""Totals cannot tell a zone's own noise from variation over short distances, which is better
smoothed than stepped at the boundary. So only this share of it is left to the zone."""
_ZONES_OWN_AUTO = 0.1
"""The automatic model leaves less, and none without covariates, so that no boundary shows."""
_STEEP = 30.0
"""Where a few zones' densities differ by this factor, as a town's and its district's do, it takes
the log scale and a step to keep the sparse zone's total from gathering at their boundary."""
_SMOOTH, _STEPPED = Prior(1.0, 0.0), Prior(1.0, max(ZONE_NOISES))


def known_totals(jobs: Sequence[PreparedJob], column: int) -> tuple[Floats, Floats]:
    """One field's total and the mass, of each zone that has both."""
    totals = np.concatenate([job.totals[:, column] for job in jobs])
    mass = np.concatenate([job.zone_mass for job in jobs])
    known = np.isfinite(totals) & (mass > 0)
    return totals[known], mass[known]


@dataclass(frozen=True)
class _ScoredPrior:
    """A prior with its scale profiled out."""

    prior: Prior
    variance: float
    score: float


class FieldEvidence:
    """One field's totals. Lists of arrays have an entry for each neighbourhood."""

    def __init__(
        self,
        jobs: Sequence[PreparedJob],
        data: list[NeighbourhoodData],
        *,
        column: int,
        forms: Forms | Linear | None,
    ) -> None:
        totals, mass = known_totals(jobs, column)
        self.level = float(totals.sum() / mass.sum()) if totals.any() else 1.0
        busy = (totals / mass)[totals > 0] / self.level
        self._floor = FLOOR * min(1.0, 5 * float(np.median(busy))) if len(busy) else FLOOR
        self._contrast = float(busy.max() / busy.min()) if len(busy) else 1.0
        self.jobs, self.column = jobs, column
        self.totals = totals
        """Those that are known."""
        self._data, self._forms = data, forms
        self._covariates = jobs[0].covariates.shape[1]
        self._density = [own.density[:, column] / self.level + self._floor for own in data]
        self._known = [np.isfinite(density) for density in self._density]

    def best(self, name: str, progress: Progress) -> FieldModel:
        """The likeliest model of the named family."""
        size = len(self._whitened(self._density, FAMILIES[name].priors[0]))
        family, zones_own = self._candidates(name, size)
        powers, priors = family.powers, family.priors

        def fit(power: float) -> tuple[float, FieldModel]:
            progress(0.0)
            return self._fit(name, Scale(power), priors, size=size, progress=progress)

        found = each(fit, powers) if self._covariates else [fit(power) for power in powers]
        scores = np.array([score for score, _ in found])
        first_best = int(np.argmax(scores > scores.max() - 1e-6))
        _, model = found[first_best]
        return replace(model, zone_noise=zones_own * model.zone_noise)

    def under(self, jobs: Sequence[PreparedJob], *, with_forms: bool = True) -> FieldEvidence:
        """The same field under the weights of other jobs."""
        data = [replace(own, job=jobs[own.region]) for own in self._data]
        forms = self._forms if with_forms else None
        return FieldEvidence(jobs, data, column=self.column, forms=forms)

    def chance_of_steps(self) -> float:
        """The chance that whole zones stand out on the log scale, against a smooth surface."""
        logs = [np.log(density) for density in self._density]
        return float(expit(self._scored(logs, _STEPPED).score - self._scored(logs, _SMOOTH).score))

    def _candidates(self, name: str, size: int) -> tuple[Family, float]:
        """The models that ``size`` contrasts can choose among, and the share of their zone noise
        that is left to the zone.
        """
        family, zones_own = FAMILIES[name], _ZONES_OWN
        if name == "auto":
            zones_own = _ZONES_OWN_AUTO if self._covariates else 0.0
        if size >= FEW_ZONES:
            return family, zones_own
        if name == "auto" and self._contrast > _STEEP:
            return Family([0.0], [_STEPPED.tension], [_STEPPED.zone_noise]), 1.0
        # Too few totals to compare models: take the family's most cautious one.
        power = min(family.powers, key=lambda power: abs(power - 0.5))
        return Family([power], family.tensions[:1], family.zone_noises[:1]), zones_own

    def _fit(
        self, name: str, scale: Scale, priors: list[Prior], *, size: int, progress: Progress
    ) -> tuple[float, FieldModel]:
        """The likeliest model on one scale, and its score. There are ``size`` contrasts."""
        smooth = [scale.forward(density) for density in self._density]
        best = bare = self._best_prior(smooth, priors)
        coefficients = errors = None
        if isinstance(self._forms, Linear):
            coefficients, errors = self._least_squares(smooth, bare.prior, size)
        elif self._forms is not None:
            coefficients, errors = self._no_effects(FORMS)
            if size > 2 and bare.variance > 1e-18:
                best, coefficients, errors = self._shrunk(
                    self._forms, scale, priors, best=bare, progress=progress
                )
        model = FieldModel(
            name=name,
            power=scale.power,
            tension=best.prior.tension,
            zone_noise=best.prior.zone_noise,
            level=self.level,
            floor=0.0 if scale.power == 1 else self._floor,
            variance=best.variance,
            bare_variance=bare.variance,
            coefficients=coefficients,
            errors=errors,
        )
        return best.score + self._log_jacobian(scale, size), model

    def _log_jacobian(self, scale: Scale, size: int) -> float:
        """What makes likelihoods on different scales comparable."""
        if not size:
            return 0.0
        logs = [np.log(density[known]) for density, known in zip(self._density, self._known)]
        return (scale.power - 1) * size * np.concatenate(logs).mean()

    def _no_effects(self, forms: int) -> tuple[Floats, Floats]:
        return np.zeros((self._covariates, forms)), np.full(self._covariates, np.inf)

    def _shrunk(
        self,
        forms: Forms,
        scale: Scale,
        priors: list[Prior],
        *,
        best: _ScoredPrior,
        progress: Progress,
    ) -> tuple[_ScoredPrior, Floats, Floats]:
        """Fit effects by three Gauss-Newton steps, and choose the prior again after the last two.

        Returns that prior, the coefficients and their standard errors.
        """
        coefficients, errors = self._no_effects(FORMS)
        parts = self._smooth_parts(scale, coefficients)
        for step in range(3):
            progress(0.0)
            design = self._whitened([part.slopes() for part in parts], best.prior)
            response = self._whitened([part.values for part in parts], best.prior)
            response += design @ coefficients.ravel()
            design = design.T.reshape(self._covariates, FORMS, -1)
            coefficients, errors = shrunk(response, design, forms.rough)
            parts = self._smooth_parts(scale, coefficients)
            if step:
                best = self._best_prior([part.values for part in parts], priors)
        coefficients[np.abs(coefficients) < 1e-4] = 0.0
        return best, coefficients, errors

    def _least_squares(
        self, smooth: list[Floats], prior: Prior, size: int
    ) -> tuple[Floats, Floats]:
        """Unshrunk coefficients and their standard errors."""
        count = self._covariates
        if size <= count:
            return self._no_effects(1)
        parts = self._smooth_parts(Scale(1.0), np.zeros(count))
        design = self._whitened([part.slopes() for part in parts], prior)
        response = self._whitened(smooth, prior)
        inverse = np.linalg.inv(design.T @ design + 1e-12 * np.identity(count))
        beta = inverse @ (design.T @ response)
        rest = response - design @ beta
        return beta[:, None], np.sqrt(np.diag(inverse) * (rest @ rest) / (size - count))

    def _smooth_parts(self, scale: Scale, coefficients: Floats) -> list[SmoothPart]:
        return [
            own.smooth_part(scale, density, coefficients.ravel())
            for own, density in zip(self._data, self._density)
        ]

    def _whitened(self, values: Sequence[Floats], prior: Prior) -> Floats:
        """Turn values on the zones into contrasts that are independent under the prior."""
        parts = [
            product(own.neighbourhood.whitener(known, prior).matrix, part[known])
            for own, known, part in zip(self._data, self._known, values)
        ]
        return np.concatenate(parts) if parts else np.empty(0)

    def _best_prior(self, smooth: list[Floats], priors: list[Prior]) -> _ScoredPrior:
        scored = [self._scored(smooth, prior) for prior in priors]
        return max(scored, key=lambda entry: entry.score)

    def _scored(self, smooth: list[Floats], prior: Prior) -> _ScoredPrior:
        white = self._whitened(smooth, prior)
        variance = float(white @ white) / max(len(white), 1)
        log_determinant = 0.0
        for own, known in zip(self._data, self._known):
            log_determinant += own.neighbourhood.whitener(known, prior).log_determinant
        score = -0.5 * (log_determinant + len(white) * np.log(max(variance, 1e-18)))
        return _ScoredPrior(prior=prior, variance=variance, score=score)
