"""How far true amounts stray from a map, and the intervals that follow.

Totals show how much neighbouring zones differ, and real maps go on differing below the zones. An
amount is taken to be gamma distributed about the map, with a relative variance that grows with
that roughness and with the cells in a zone, and falls with the density, as in Taylor's law.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.special import gammaincinv

from ..arrays import Flags, Floats, Indices, ratio, sums

_SPARSEST = 0.02
"""Taylor's law levels off at this share of the mean density."""
_LEAST_LEFT = 0.05
"""Many classes can fit a few zones by chance, so they leave at least this share of the variance."""
_UNKNOWN = 0.3
"""The share of the prior's variance that is left to the level of a zone with no total."""
_VARIANCES = np.geomspace(1e-12, 1e3, 400)
"""The relative variances at which the gamma's quantiles are tabulated."""
_VERY_PATCHY = 10.0
"""The relative variance at which the whole of ``ScatterLaw.tail`` applies."""
_ONE_COUNT = 0.15
"""An upper end of at least this share of one count is raised to one count."""
_FEWEST_VALUES = 5
"""Fewer distinct totals than this share a divisor by chance."""
_MOST_COUNTS = 10_000_000
"""Beyond this many counts in a zone, rounding errors could hide that they are whole."""
_WHOLE = 1e-4
"""How far from whole a number of counts may be."""


@dataclass(frozen=True)
class ScatterLaw:
    """The constants of the scatter. ``benchmarks.held_out`` tests them on places that did not set
    them.
    """

    size: float = 0.04
    """The relative variance at the mean density, where all that it grows with is 1."""
    roughness: float = 0.44
    """The power of the zones' two variances, and of the cells in a zone."""
    patchy: float = 2.2
    """Where whole zones stand out from their neighbours, that product is this much larger again."""
    taylor: float = 0.5
    """The relative variance falls with this power of the density."""
    classes: float = 1.0
    """What a trend of classes adds, as a share: one class holds both dense and empty cells."""
    empty: float = 0.25
    """Real maps have more empty cells than a gamma. A lower end at this share of the map is 0."""
    tail: float = 0.25
    """They also have higher peaks, so the upper end of a patchy amount is this much higher."""


LAW = ScatterLaw()


@dataclass(frozen=True)
class Scatter:
    """What one field's totals say of its scatter. Variances are those of log density."""

    variance: float
    """Between zones, about the trend."""
    plain_variance: float
    """Between zones, with no weights or covariates."""
    patchy: float
    """The chance that whole zones stand out from a smooth surface."""
    zone_area: float
    """The cells in a usual zone."""
    level: float
    """The mean amount in a cell."""
    class_share: float
    """The share of the trend that rests on classes."""
    count: float
    """The amount that is one count, or 0 if the totals are not counts."""

    def refined(self, step: int) -> Scatter:
        """The same for cells that are ``step`` times finer."""
        return replace(self, zone_area=self.zone_area * step**2, level=self.level / step**2)

    def variances(self, amounts: Floats, area: Floats) -> Floats:
        """The variance of each piece's amount if its zone's total were free; areas are in cells."""
        variance = max(self.variance, _LEAST_LEFT * self.class_share * self.plain_variance)
        roughness = variance * self.plain_variance * self.zone_area * (1 + LAW.patchy * self.patchy)
        usual = LAW.size * roughness**LAW.roughness * (1 + LAW.classes * self.class_share)
        density = ratio(amounts, area) / self.level
        relative = usual * (density + _SPARSEST) ** -LAW.taylor
        return np.asarray(amounts * (relative * amounts + self.count))

    def of_pieces(self, amounts: Floats, *, area: Floats, totals: Floats) -> Floats:
        """The variance of each piece, given the total of its zone, which is NaN if unknown.

        A piece that holds all of a known total has none.
        """
        free = self.variances(amounts, area)
        held = free * np.maximum(1 - ratio(amounts, np.nan_to_num(totals)), 0)
        return np.where(np.isnan(totals), free + _UNKNOWN * self.variance * amounts**2, held)

    def of_targets(
        self,
        amounts: Floats,
        shares: sparse.csr_matrix,
        *,
        area: Floats,
        zone: Indices,
        known: Flags,
    ) -> Floats:
        """The variance that its pieces' own scatter gives each of targets x pieces ``shares``.

        ``zone`` is each piece's zone. What a target gains in a ``known`` zone, the rest loses.
        """
        variances = self.variances(amounts, area)
        count = len(known)

        def by_zone(values: Floats) -> sparse.csr_matrix:
            """Targets x zones."""
            entries = values, (np.arange(len(zone)), zone)
            return shares @ sparse.csr_matrix(entries, (len(zone), count))

        inside = by_zone(variances)
        part = by_zone(amounts * ratio(known, sums(zone, amounts, count))[zone])
        whole = sums(zone, variances, count)
        own = inside.sum(axis=1) - 2 * inside.multiply(part).sum(axis=1)
        return np.maximum(np.asarray(own).ravel() + part.multiply(part) @ whole, 0)

    def ends(self, amounts: Floats, variances: Floats, level: float) -> tuple[Floats, Floats]:
        """The lower and the upper end of an interval round each amount."""
        shapes = 1 / _VARIANCES
        low = gammaincinv(shapes, 0.5 - level / 2) / shapes
        low = np.clip((low - LAW.empty) / (1 - LAW.empty), 0, 1)
        # The upper quantile of a very skewed gamma falls back to 0; it is held at its highest.
        high = np.maximum.accumulate(gammaincinv(shapes, 0.5 + level / 2) / shapes)
        high = np.maximum(high, 1) * (1 + LAW.tail * np.minimum(_VARIANCES / _VERY_PATCHY, 1))

        relative = np.log(np.maximum(ratio(variances, amounts**2), _VARIANCES[0]))
        lower = amounts * np.interp(relative, np.log(_VARIANCES), low)
        upper = amounts * np.interp(relative, np.log(_VARIANCES), high)
        lower[lower < self.count / 2] = 0.0
        upper[(upper > _ONE_COUNT * self.count) & (upper < self.count)] = self.count
        return lower, upper


def one_count(totals: Floats) -> float:
    """The largest amount of which all totals are whole multiples, or 0. Units do not matter.

    >>> round(one_count(np.array([0.0, 0.6, 0.9, 1.5, 2.1, 3.0])), 9)
    0.3
    >>> one_count(np.sqrt(np.arange(9.0)))
    0.0
    """
    values = np.unique(totals[totals > 0])
    if len(values) + (totals == 0).any() < _FEWEST_VALUES:
        return 0.0
    count = values[0]
    while values[-1] < _MOST_COUNTS * count:
        multiples = values / count
        misses = np.flatnonzero(np.abs(multiples - np.rint(multiples)) > _WHOLE)
        if not len(misses):
            return float(count)
        count /= Fraction(multiples[misses[0]]).limit_denominator(_MOST_COUNTS).denominator
    return 0.0
