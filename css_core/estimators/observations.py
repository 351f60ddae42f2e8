"""What a spline is fitted to: the patched estimate in cells or at stations, or measurements."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, ratio
from ..fem.regression import SplineRegression
from ..fem.samples import MeshSamples
from ..job.prepared import PreparedJob
from ..model.choice import usual_zone_area

_SHORE_SLACK = 0.5
"""In spacings of the measurements: what a mesh with its nodes at the measurements would allow."""


@dataclass(frozen=True)
class _Observations:
    """Each member has a row for each observation."""

    psi: sparse.csr_matrix
    covariates: Floats
    values: Floats
    """The density in each field."""
    weights: Floats | None = None
    """Only for observations that cover the mesh."""

    def seen(self) -> _Observations:
        """Those that have a value and a weight."""
        kept: Flags = np.asarray(np.isfinite(self.values).all(axis=1))
        weights = self.weights
        if weights is not None:
            kept &= weights > 0
            weights = weights[kept]
        return _Observations(
            psi=self.psi[kept],
            covariates=self.covariates[kept],
            values=self.values[kept],
            weights=weights,
        )

    def extended(self, psi: sparse.csr_matrix, covariates: Floats, values: Floats) -> _Observations:
        """These and some more, each of which weighs as much as one cell."""
        weights = self.weights
        if weights is not None:
            weights = np.append(weights, np.ones(len(values)))
        return _Observations(
            psi=sparse.vstack([self.psi, psi], format="csr"),
            covariates=np.vstack([self.covariates, covariates]),
            values=np.vstack([self.values, values]),
            weights=weights,
        )


def regression_of(
    job: PreparedJob, samples: MeshSamples, fields: list[int], *, covariates: Floats, fit_to: str
) -> tuple[SplineRegression, Floats]:
    """The regression that these fields share, and observations x fields: their densities.

    ``covariates`` is cells x covariates.
    """
    partition = job.partition
    density = ratio(job.atom_totals[:, fields], job.atom_mass[:, None], np.nan)
    on_samples = samples.averaged(partition.on_pieces(covariates))
    if fit_to == "cells":
        observed = _Observations(
            psi=samples.psi,
            covariates=on_samples,
            values=density[samples.atom],
            weights=samples.mass * ratio(partition.atom_area, job.atom_mass)[samples.atom],
        )
    else:
        xy, zone = _points(samples)
        at_points: Floats = np.empty((len(xy), 0))
        if covariates.size:
            at_points = covariates[partition.cells.nearest(xy)]
        observed = _Observations(
            psi=samples.probe_points(xy),
            covariates=at_points,
            values=_point_values(job, fields, zone, measured=fit_to == "measurements"),
        )
    observed = observed.seen()

    # An island with no observation takes the level of its own zone, or of the nearest one.
    bare = _on_bare_islands(samples, observed.psi)
    if len(bare):
        filled = np.column_stack([samples.filled(column) for column in density.T])
        observed = observed.extended(
            samples.psi[bare], on_samples[bare], filled[samples.atom[bare]]
        )

    slack = _SHORE_SLACK * np.sqrt(usual_zone_area([job])) if fit_to == "measurements" else 0.0
    regression = SplineRegression(
        samples.elements,
        observed.psi,
        observed.covariates,
        weights=observed.weights,
        islands=samples.islands,
        slack=slack,
    )
    return regression, observed.values


def _points(samples: MeshSamples) -> tuple[Floats, Indices]:
    """Points x 2 and the zone of each. A zone is observed at its stations, or else its centre."""
    partition = samples.partition
    if partition.points is not None and partition.point_zone is not None:
        return partition.points, partition.point_zone
    area = partition.zone_area
    zone = np.flatnonzero(area > 0)
    atom_moment = np.nan_to_num(samples.atom_centres) * partition.atom_area[:, None]
    moment = partition.from_atoms(atom_moment)
    x, y = (moment[zone] / area[zone, None] * samples.stretch).T
    return partition.cells.raster.to_map(x, y), zone


def _point_values(job: PreparedJob, fields: list[int], zone: Indices, *, measured: bool) -> Floats:
    """Points x fields: the density of each point's pool, or the point's own reading."""
    density = ratio(job.totals[:, fields], job.zone_mass[:, None], np.nan)
    values = density[job.partition.pool[zone]]
    if not measured or job.baseline is None:
        return values
    readings = job.given[zone][:, fields] - job.baseline[fields]
    return np.where(np.isnan(values), np.nan, readings)


def _on_bare_islands(samples: MeshSamples, psi: sparse.csr_matrix) -> Indices:
    """One sample on each island that no row of ``psi`` touches."""
    island, first = np.unique(samples.island, return_index=True)
    return first[~np.isin(island, samples.islands[psi.indices])]
