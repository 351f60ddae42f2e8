"""A neighbourhood's totals, and its covariates on a sample of its pieces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio
from ..job.prepared import PreparedJob
from ..products import product
from ..solvers.projection import Projection, Scale
from ..space.partition import Partition
from .blurs import CovariateStack
from .covariates import FORMS, Forms, Linear
from .evidence import Neighbourhood

_MOST_PIECES = 20_000
_DESIGN_VALUES = 16_000_000
"""The most values of forms in all neighbourhoods together. Many covariates get fewer pieces."""
_GOLDEN = 0.6180339887498949


@dataclass(frozen=True)
class SampledForms:
    """The forms of the covariates on some pieces of a neighbourhood."""

    piece: Indices
    zone: Indices
    """The position of each piece's zone in the neighbourhood."""
    design: Floats
    """Forms x pieces."""

    @classmethod
    def of(
        cls,
        job: PreparedJob,
        zones: Indices,
        *,
        forms: Forms | Linear,
        stack: CovariateStack,
        among: int,
    ) -> SampledForms:
        """Sample the ``zones`` of one ``among`` so many neighbourhoods."""
        most = min(_MOST_PIECES, _DESIGN_VALUES // (len(stack.unit) * FORMS * among))
        piece, zone = _sampled_pieces(job, zones, most)
        design = forms.design(stack, job.partition.piece_cell[piece])
        return cls(piece=piece, zone=zone, design=np.asfortranarray(design, float))


@dataclass(frozen=True)
class SmoothPart:
    """The zones' values on a scale, less the covariates' trend."""

    values: Floats
    _forms: SampledForms
    _weights: sparse.csc_matrix
    """Zones x sampled pieces: how much each piece moves its zone."""

    def slopes(self) -> Floats:
        """Zones x coefficients: how much of a zone's value each coefficient takes."""
        return np.asarray(self._weights @ self._forms.design.T)


@dataclass(frozen=True)
class NeighbourhoodData:
    """A neighbourhood under the totals and the weights of a job."""

    job: PreparedJob
    region: int
    """The position of that job among those of the map."""
    neighbourhood: Neighbourhood
    sampled: SampledForms | None

    @cached_property
    def density(self) -> Floats:
        """Zones x fields."""
        zones = self.neighbourhood.zones
        return ratio(self.job.totals[zones], self.job.zone_mass[zones, None], np.nan)

    def smooth_part(self, scale: Scale, density: Floats, coefficients: Floats) -> SmoothPart:
        """What each zone's density leaves to the smooth surface, under these coefficients."""
        sampled = self.sampled
        if sampled is None:
            raise TypeError("Only covariates have coefficients.")
        zone, mass = sampled.zone, self.job.mass[sampled.piece]
        trend = product(coefficients, sampled.design) if coefficients.any() else np.zeros(len(zone))
        shift = Projection(zone, mass, len(density), scale).shift(trend, density, tolerance=1e-6)
        value = trend + shift[zone]
        slope = (scale.slope(value, scale.density(value)) + 1e-12) * mass
        return SmoothPart(shift, sampled, Projection(zone, slope, len(density), scale).mean)


def _sampled_pieces(job: PreparedJob, zones: Indices, most: int) -> tuple[Indices, Indices]:
    """About ``most`` pieces of these zones, and for each the position of its zone among them."""
    partition = job.partition
    of_atom = _first_holder(partition, zones)
    piece = np.flatnonzero((of_atom[partition.piece_atom] >= 0) & (job.mass > 0))
    zone = of_atom[partition.piece_atom[piece]]
    if len(piece) <= most:
        return piece, zone
    # Thin only the large zones, by a hash of the cell so that no pattern is favoured.
    share = np.minimum(most / len(zones) / np.bincount(zone), 1)
    kept = partition.piece_cell[piece] * _GOLDEN % 1 < share[zone]
    return piece[kept], zone[kept]


def _first_holder(partition: Partition, zones: Indices) -> Indices:
    """For each atom, the position of the first of these zones that holds it, or -1."""
    of_atom = np.full(partition.atom_count, -1, np.int32)
    if partition.members is None:
        of_atom[zones] = np.arange(len(zones))
    else:
        held = partition.members[zones[::-1]].tocoo()
        of_atom[held.col] = len(zones) - 1 - held.row
    return of_atom
