"""The model of one field, and the families from which it is chosen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from ..arrays import Floats
from .additive import AdditiveTrend
from .scatter import Scatter
from .summary import Model

POWERS = (0.0, 0.25, 0.5, 1.0)
TENSIONS = (1.0, 0.5, 0.1)
ZONE_NOISES = (0.0, 0.03, 0.15)


@dataclass(frozen=True)
class Prior:
    """What decides the covariance between zones, up to its scale."""

    tension: float
    zone_noise: float


@dataclass(frozen=True)
class Family:
    """The ingredients among which a named model chooses."""

    powers: Sequence[float]
    tensions: Sequence[float] = TENSIONS
    zone_noises: Sequence[float] = ZONE_NOISES

    @property
    def priors(self) -> list[Prior]:
        """Each tension with each zone noise, the most cautious first."""
        return [Prior(*pair) for pair in product(self.tensions, self.zone_noises)]

    @property
    def size(self) -> int:
        """The number of models."""
        return len(self.powers) * len(self.priors)


FAMILIES = {
    "auto": Family(powers=POWERS),
    "additive": Family(powers=[1.0], tensions=[0.0], zone_noises=[0.0]),
    "pycnophylactic": Family(powers=[1.0], tensions=[1.0], zone_noises=[0.0]),
    "tension": Family(powers=[1.0], tensions=[0.5], zone_noises=[0.0]),
    "multiplicative": Family(powers=[0.0]),
    "square_root": Family(powers=[0.5]),
    "interval": Family(powers=POWERS, tensions=[1.0], zone_noises=[0.0]),
    "scatter": Family(powers=[0.0], tensions=[1.0], zone_noises=[0.0]),
}
"""The last two serve intervals: those of means, and those of amounts."""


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
    """The mean density, which is the unit of all densities in a solve."""
    floor: float = field(default=0.0, repr=False)
    """Added to those densities, so that zero lies on the scale."""
    variance: float = field(default=0.0, repr=False)
    """The prior's scale."""
    bare_variance: float = field(default=0.0, repr=False)
    """The prior's scale without the covariates."""
    coefficients: Floats | None = field(default=None, repr=False, compare=False)
    """Covariates x forms."""
    errors: Floats | None = field(default=None, repr=False, compare=False)
    """The standard error of the sum of each covariate's coefficients."""
    additive: AdditiveTrend | None = field(default=None, repr=False, compare=False)
    """The covariates that act as weights, if the totals show any."""
    scatter: Scatter | None = field(default=None, repr=False, compare=False)
    """For the intervals of amounts."""

    def summary(self) -> Model:
        """What a user is told of it."""
        return Model(
            name=self.name,
            power=self.power,
            tension=self.tension,
            zone_noise=self.zone_noise,
            station_pull=self.station_pull,
        )
