"""A map's totals on other features."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, ratio
from ..job.prepared import PreparedJob
from ..measure.pieces import TargetShares
from ..quantities.options import Rules


@dataclass(frozen=True)
class TargetTotals:
    """An estimate on other polygons. Each array has the shape of ``totals``, with a row per
    target.
    """

    values: Floats
    """NaN for a target wholly outside the map."""
    covered: Floats
    """The share of each target's area that has an estimate."""
    lower: Floats | None = None
    upper: Floats | None = None


@dataclass(frozen=True)
class TargetSums:
    """Targets x fields, each summed over the pieces that have an estimate. Those of tiles add."""

    amounts: Floats
    covered: Floats
    mass: Floats

    @classmethod
    def of(cls, job: PreparedJob, amounts: Floats, shares: TargetShares) -> TargetSums:
        """Total pieces x fields."""
        known = np.isfinite(amounts)
        return cls(
            amounts=shares.of_amounts @ np.nan_to_num(amounts),
            covered=shares.covering @ (known * 1.0),
            mass=shares.of_amounts @ (known * job.mass[:, None]),
        )

    def totals(self, baseline: Floats | None, rules: Rules) -> TargetTotals:
        """What the caller is told. Means have a ``baseline`` for each field."""
        values = self.reported(self.amounts, baseline, rules)
        return TargetTotals(values, np.minimum(self.covered, 1.0))

    def reported(self, amounts: Floats, baseline: Floats | None, rules: Rules) -> Floats:
        """Targets x fields as amounts or as means, and NaN where the map does not reach."""
        if baseline is not None:
            amounts = rules.bounded(ratio(amounts, self.mass, np.nan) + baseline)
        return np.where(self.covered > 0, amounts, np.nan)
