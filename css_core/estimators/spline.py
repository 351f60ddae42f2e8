"""Spatial Spline Smoothing: a smooth surface near the data, which need not keep the totals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats, choice, positive, ratio, sums
from ..fem.regression import SplineFit, SplineRegression
from ..fem.samples import MeshSamples
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob, rescaled
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..messages import Message, message
from ..model.choice import usual_zone_area
from ..model.covariates import Linear
from ..model.effects import Effect
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.dividing import pooled_warning
from ..space.zones import Zones, partition_of
from .estimates import PieceEstimates
from .observations import regression_of
from .result import Result

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

FIT_TO = ("cells", "stations", "measurements")

_REACH = 0.15
"""The automatic smoothing length, λ to the power ¼, in sides of the usual zone."""
_STATION_SMOOTHING = 0.05
"""The automatic λ for one observation per zone, over the usual zone's area."""
_RESOLVED_CELLS = 70_000
"""Up to this many cells, the mesh is made as fine as a given λ needs."""


@dataclass(frozen=True)
class SplineSettings:
    """The caller's choices for a spline fit."""

    smoothing: float | None = None
    fit_to: str = "cells"
    order: int = 1

    def __post_init__(self) -> None:
        choice(self.fit_to, "fit_to", FIT_TO)
        choice(self.order, "order", (1, 2))
        if self.smoothing is not None:
            positive(self.smoothing, "smoothing")


def spline_smoothing(
    zones: Zones,
    totals: ArrayLike,
    covariates: Covariates | None = None,
    smoothing: float | None = None,
    *,
    fit_to: str = "cells",
    order: int = 1,
    weights: Weights | None = None,
    quantity: str = "total",
    denominator: ArrayLike | None = None,
    maximum: float | None = None,
    total_field: int | Sequence[int] | None = None,
    whole_numbers: bool = False,
    seed: int = 0,
    progress: Progress | None = None,
) -> Result:
    """Fit a spatial spline with linear (``order=1``) or quadratic elements.

    ``fit_to`` is ``"cells"`` (the patched estimate in every cell), ``"stations"`` (the patched
    estimate at each station or zone centre) or ``"measurements"`` (``totals`` are readings at
    those points, and may be negative). ``smoothing`` is λ, with lengths in cells; None minimises
    GCV for measurements, and otherwise follows the size of the zones.

    Amounts are never negative, and are 0 in zones whose total is 0. With ``"cells"``, each island
    keeps its sum.
    """
    settings = SplineSettings(smoothing=smoothing, fit_to=fit_to, order=order)
    if fit_to == "measurements":
        quantity, denominator = "mean", None
    job = prepare(
        partition_of(zones),
        totals,
        covariates,
        weights=weights,
        quantity=Quantity(quantity, maximum, total_field, whole_numbers, seed),
        denominator=denominator,
        progress=span(progress, 0, 0),
    )
    if fit_to == "measurements":
        # Readings at one position are separate observations, which do not add up.
        pooled = pooled_warning().template
        job.warnings = [warning for warning in job.warnings if warning.template != pooled]
    return Result(job, fit_spline(job, settings, span(progress, 0, 1)))


def automatic_smoothing(zone_area: float, fit_to: str) -> float:
    """λ for a fit to patched values. They hold no noise, so GCV has nothing to go by."""
    on_cells = (_REACH**2 * zone_area) ** 2
    smoothing = on_cells if fit_to == "cells" else _STATION_SMOOTHING * zone_area
    return float(f"{smoothing:.3g}")


def fit_spline(job: PreparedJob, settings: SplineSettings, progress: Progress) -> PieceEstimates:
    """Fit every field."""
    measured = settings.fit_to == "measurements"
    usual = automatic_smoothing(usual_zone_area([job]), settings.fit_to)
    smoothing = settings.smoothing
    if not measured:
        smoothing = smoothing or usual

    finest = np.inf
    warnings = []
    if smoothing and settings.fit_to == "cells":
        if job.partition.cells.size <= _RESOLVED_CELLS:
            finest = 1.5 * smoothing**0.25 * settings.order
        elif smoothing < usual / 4:
            warnings.append(_coarse_mesh_warning(smoothing, usual))
    samples = MeshSamples(
        job.partition,
        job.mass,
        order=settings.order,
        finest=finest,
        progress=span(progress, 0, 0.3),
    )

    splines = _FieldSplines(job, samples, settings.fit_to)
    batches = list(job.by_gaps(job.given) if measured else job.by_gaps())
    step = 0.7 / len(batches)
    for rank, (_, fields) in enumerate(batches):
        splines.fit(fields, smoothing, span(progress, 0.3 + step * rank, 0.3 + step * (rank + 1)))
    warnings += clear_isolated(job, splines.amounts, far=measured)
    progress(1.0)
    return PieceEstimates(
        amounts=splines.amounts,
        warnings=warnings,
        effects=splines.effects,
        smoothing=splines.smoothing,
    )


def _coarse_mesh_warning(smoothing: float, usual: float) -> Message:
    return message(
        "On a map this large the mesh follows the zones, and cannot show detail as "
        "fine as λ = {smoothing:g} asks for. It suits λ near {usual:g}.",
        smoothing=smoothing,
        usual=usual,
    )


class _FieldSplines:
    """Fits batches of fields on one mesh, and gathers what they give."""

    def __init__(self, job: PreparedJob, samples: MeshSamples, fit_to: str) -> None:
        self._job, self._samples, self._fit_to = job, samples, fit_to
        self._linear = Linear.of(job.covariates)
        self._covariates = self._linear.standard(job.covariates)
        self.amounts = PieceEstimates.blank(job).amounts
        self.smoothing = np.zeros(job.fields)
        self.effects: list[list[Effect]] = [[] for _ in range(job.fields)]

    def fit(self, fields: list[int], smoothing: float | None, progress: Progress) -> None:
        """Fit fields that have the same gaps. With no ``smoothing``, each gets its own by GCV."""
        if np.isnan(self._job.totals[:, fields]).all():
            self.amounts[:, fields] = np.nan
            return
        regression, values = regression_of(
            self._job, self._samples, fields, covariates=self._covariates, fit_to=self._fit_to
        )
        step = 0.6 / len(fields)
        for rank, field in enumerate(fields):
            searching = span(progress, step * rank, step * (rank + 1))
            column = values[:, rank]
            self.smoothing[field] = smoothing or regression.best_smoothing(column, searching)
        for shared in np.unique(self.smoothing[fields]):
            alike = np.flatnonzero(self.smoothing[fields] == shared)
            own_fields = [fields[rank] for rank in alike]
            self._fit_alike(regression, values[:, alike], own_fields, span(progress, 0.6, 1))

    def _fit_alike(
        self, regression: SplineRegression, values: Floats, fields: list[int], progress: Progress
    ) -> None:
        """Fit observations x fields that have the same λ."""
        progress(0.0)
        smoothing = self.smoothing[fields[0]]
        found = regression.fit(values, smoothing)
        for rank, surface in enumerate(self._samples.surfaces(found.coefficients)):
            progress(rank / len(fields))
            field = fields[rank]
            if self._covariates.size:
                beta = found.beta[:, rank]
                surface += self._job.partition.on_pieces(self._covariates @ beta)
                errors: Floats = np.full(len(beta), np.nan)
                if self._fit_to != "cells":
                    edf = regression.gcv(values[:, rank], smoothing)[0]
                    errors = _beta_errors(found, values[:, rank] - found.fitted[:, rank], edf)
                self.effects[field] = self._effects(beta, errors)
            self.amounts[:, field] = self._amounts(surface, field)

    def _effects(self, beta: Floats, errors: Floats) -> list[Effect]:
        """In the covariates' own units."""
        unit = self._linear.unit
        rows = zip(self._job.columns.tolist(), (beta / unit).tolist(), (errors / unit).tolist())
        return [Effect(*row) for row in rows]

    def _amounts(self, surface: Floats, field: int) -> Floats:
        """Turn a density on the pieces into amounts, in place.

        Unless they are means, clear what is negative or lies in a zone whose total is 0.
        """
        job, samples = self._job, self._samples
        surface *= job.mass
        if job.baseline is not None:
            return surface
        totals = job.atom_totals[:, field]
        room = job.mass
        if (totals == 0).any():
            room = job.mass * (totals != 0)[job.partition.piece_atom]
        np.maximum(surface, 0, out=surface)
        surface *= room > 0
        if self._fit_to != "cells":
            return surface

        # Each island gets back the sum that it has in the patched estimate.
        patched = ratio(totals, job.atom_mass)[samples.atom] * samples.mass
        unknown = np.isnan(patched)
        if unknown.any():
            patched = np.where(unknown, sums(samples.sample, surface, len(patched)), patched)
        wanted = sums(samples.island, patched, samples.island.max() + 1)
        return rescaled(surface, samples.island[samples.sample], wanted, room, 1.0)


def _beta_errors(found: SplineFit, residuals: Floats, edf: float) -> Floats:
    """The standard error of each β, for a fit with ``edf`` degrees of freedom."""
    spare = max(len(residuals) - edf, 1e-9)
    return np.sqrt(found.beta_variance * (residuals**2).sum() / spare)
