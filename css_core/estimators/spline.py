"""Spatial Spline Smoothing: a smooth surface near the data, which need not keep the totals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array, choice, positive, ratio, sums
from ..fem.regression import SplineRegression
from ..fem.samples import MeshSamples
from ..job.gaps import clear_isolated
from ..job.prepared import PreparedJob, rescaled
from ..job.preparing import prepare
from ..messages import message
from ..model.choice import usual_zone_area
from ..model.covariates import Linear
from ..model.effects import Effect
from ..progress import Progress, span
from ..space.dividing import station_warnings
from ..space.zones import Zones, partition_of
from .estimates import PieceEstimates
from .result import Result

FIT_TO = ("cells", "stations", "measurements")

_REACH = 0.15
"""The automatic smoothing length, λ to the power ¼, in sides of the usual zone."""
_STATION_SMOOTHING = 0.05
"""The automatic λ for one observation per zone, over the usual zone's area."""
_SHORE_SLACK = 0.5
"""In spacings of the measurements: what a mesh with its nodes at the measurements would allow."""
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
    totals: Any,
    covariates: Any = None,
    smoothing: float | None = None,
    *,
    fit_to: str = "cells",
    order: int = 1,
    weights: Any = None,
    quantity: str = "total",
    denominator: Any = None,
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
    settings = SplineSettings(smoothing, fit_to, order)
    if fit_to == "measurements":
        quantity, denominator = "mean", None
    job = prepare(partition_of(zones), totals, covariates, weights, quantity, denominator)
    if fit_to == "measurements":
        # Readings at one position are separate observations, which do not add up.
        pooled = station_warnings(np.empty(0), np.zeros(1))[0].template
        job.warnings = [warning for warning in job.warnings if warning.template != pooled]
    return Result(job, fit_spline(job, settings, span(progress, 0, 1)))


def automatic_smoothing(zone_area: float, fit_to: str) -> float:
    """λ for a fit to patched values. They hold no noise, so GCV has nothing to go by."""
    smoothing = (
        (_REACH**2 * zone_area) ** 2 if fit_to == "cells" else _STATION_SMOOTHING * zone_area
    )
    return float(f"{smoothing:.3g}")


def fit_spline(job: PreparedJob, settings: SplineSettings, progress: Progress) -> PieceEstimates:
    """Fit every field."""
    zones, smoothing = job.partition, settings.smoothing
    fit = PieceEstimates(np.empty((job.fields, len(job.mass))).T)
    finest = np.inf
    usual = automatic_smoothing(usual_zone_area([job]), settings.fit_to)
    if settings.fit_to != "measurements":
        smoothing = smoothing or usual
    if smoothing and settings.fit_to == "cells":
        if zones.cells.size <= _RESOLVED_CELLS:
            finest = 1.5 * smoothing**0.25 * settings.order
        elif smoothing < usual / 4:
            fit.warnings.append(
                message(
                    "On a map this large the mesh follows the zones, and cannot show detail as "
                    "fine as λ = {smoothing:g} asks for. It suits λ near {usual:g}.",
                    smoothing=smoothing,
                    usual=usual,
                )
            )
    samples = MeshSamples(
        zones, job.mass, order=settings.order, finest=finest, progress=span(progress, 0, 0.3)
    )
    linear = Linear.of(job.covariates)
    covariates, units = linear.standard(job.covariates), linear.unit
    fit.smoothing, fit.effects = np.zeros(job.fields), [[] for _ in range(job.fields)]
    batches = list(job.by_gaps() if settings.fit_to != "measurements" else job.by_gaps(job.given))
    for rank, (_, fields) in enumerate(batches):
        own = span(progress, 0.3 + 0.7 * rank / len(batches), 0.3 + 0.7 * (rank + 1) / len(batches))
        if np.isnan(job.totals[:, fields]).all():
            fit.amounts[:, fields] = np.nan
            continue
        regression, values = _observations(job, samples, covariates, fields, settings.fit_to)
        fit.smoothing[fields] = [
            smoothing
            or regression.best_smoothing(
                column, span(own, 0.6 * k / len(fields), 0.6 * (k + 1) / len(fields))
            )
            for k, column in enumerate(values.T)
        ]
        for chosen in np.unique(fit.smoothing[fields]):
            own(0.6)
            alike = np.flatnonzero(fit.smoothing[fields] == chosen)
            found = regression.fit(values[:, alike], chosen)
            for k, surface in enumerate(samples.surfaces(found.coefficients)):
                own(0.6 + 0.4 * k / len(alike))
                field = fields[alike[k]]
                if covariates.size:
                    surface += zones.on_pieces(covariates @ found.beta[:, k])
                    errors = np.full(len(units), np.nan)
                    if settings.fit_to != "cells":
                        spare = regression.size - regression.gcv(values[:, alike[k]], chosen)[0]
                        squares = ((values[:, alike[k]] - found.fitted[:, k]) ** 2).sum()
                        errors = np.sqrt(found.beta_variance * squares / max(spare, 1e-9))
                    rows = zip(job.columns.tolist(), found.beta[:, k] / units, errors / units)
                    fit.effects[field] = [Effect(c, float(b), float(e)) for c, b, e in rows]
                surface *= job.mass
                fit.amounts[:, field] = (
                    surface
                    if job.baseline is not None
                    else _amounts(job, samples, field, surface, settings.fit_to == "cells")
                )
    fit.warnings += clear_isolated(job, fit.amounts, far=settings.fit_to == "measurements")
    progress(1.0)
    return fit


def _amounts(
    job: PreparedJob, samples: MeshSamples, field: int, surface: Array, balanced: bool
) -> Array:
    """Clear what is negative or lies in a zone whose total is 0.

    If ``balanced``, each island then gets back the sum that it has in the patched estimate.
    """
    totals = job.atom_totals[:, field]
    room = job.mass * (totals != 0)[job.partition.piece_atom] if (totals == 0).any() else job.mass
    np.maximum(surface, 0, out=surface)
    surface *= room > 0
    if not balanced:
        return surface
    patched = ratio(totals, job.atom_mass)[samples.atom] * samples.mass
    if np.isnan(patched).any():
        patched = np.where(np.isnan(patched), sums(samples.sample, surface, len(patched)), patched)
    wanted = sums(samples.island, patched, samples.island.max() + 1)
    return rescaled(surface, samples.island[samples.sample], wanted, room, 1.0)


def _observations(
    job: PreparedJob, samples: MeshSamples, covariates: Array, fields: list[int], fit_to: str
) -> tuple[SplineRegression, Array]:
    """The regression that these fields share, and their observed densities."""
    zones = job.partition
    density = ratio(job.atom_totals[:, fields], job.atom_mass[:, None], np.nan)
    on_samples = samples.averaged(zones.on_pieces(covariates))
    weights = None
    if fit_to == "cells":
        psi, table, values = samples.psi, on_samples, density[samples.atom]
        weights = samples.mass * ratio(zones.atom_area, job.atom_mass)[samples.atom]
    else:
        xy, zone = _points(samples)
        psi = samples.probe_points(xy)
        table = covariates[zones.cells.nearest(xy)] if covariates.size else np.empty((len(xy), 0))
        values = ratio(job.totals[:, fields], job.zone_mass[:, None], np.nan)[zones.pool[zone]]
        if fit_to == "measurements" and job.baseline is not None:
            values = np.where(
                np.isnan(values), np.nan, job.given[zone][:, fields] - job.baseline[fields]
            )
    seen = np.isfinite(values).all(axis=1) & (True if weights is None else weights > 0)
    psi, table, values = psi[seen], table[seen], values[seen]

    # An island with no observation takes the level of its own zone, or of the nearest one.
    first = np.unique(samples.island, return_index=True)[1]
    bare = first[~np.isin(samples.island[first], samples.islands[psi.indices])]
    if len(bare):
        filled = np.column_stack([samples.filled(column) for column in density.T])
        psi = sparse.vstack([psi, samples.psi[bare]], format="csr")
        table, values = (
            np.vstack([table, on_samples[bare]]),
            np.vstack([values, filled[samples.atom[bare]]]),
        )
    if weights is not None:
        weights = np.append(weights[seen], np.ones(len(bare)))
    slack = _SHORE_SLACK * np.sqrt(usual_zone_area([job])) if fit_to == "measurements" else 0.0
    return SplineRegression(samples.elements, psi, table, weights, samples.islands, slack), values


def _points(samples: MeshSamples) -> tuple[Array, Array]:
    """Where each zone is observed: at its stations, or else at its centre."""
    zones = samples.partition
    if zones.points is not None and zones.point_zone is not None:
        return zones.points, zones.point_zone
    area = zones.zone_area
    zone = np.flatnonzero(area > 0)
    moment = zones.from_atoms(np.nan_to_num(samples.atom_centres) * zones.atom_area[:, None])
    x, y = (moment[zone] / area[zone, None] * samples.stretch).T
    return zones.cells.raster.to_map(x, y), zone
