"""What was chosen and what mattered, in an analyst's words and in a few lines."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...css_core import Result
from ...css_core.frontend import Flags, Floats, Message, TiledResult, listing, message
from ..capabilities import Capabilities
from ..run import Run

_LEAST_SHARE, _LEAST_EFFECT, _LEAST_PULL = 0.02, 0.05, 0.05
_NAMED = 3


@dataclass(frozen=True)
class Influences:
    """Each array has an entry for each covariate: its mean over the fields."""

    names: Sequence[str]
    shares: Floats
    """Of the amount that is placed in proportion to it."""
    effects: Floats
    """0 where the totals show none."""

    @classmethod
    def of(
        cls, names: Sequence[str], result: Result | TiledResult, capabilities: Capabilities
    ) -> Influences:
        """Effects per unit cannot be compared, so they count in standard errors."""
        shares, effects = np.zeros((2, len(names)))
        for of_field in result.effects:
            for own in of_field:
                size = own.estimate
                if capabilities.effects_per_unit:
                    has_error = own.standard_error > 0
                    size = own.estimate / own.standard_error if has_error else 2 * np.sign(size)
                    size *= abs(size) >= 2
                shares[own.covariate] += own.share / len(result.effects)
                effects[own.covariate] += size / len(result.effects)
        return cls(names, shares, np.where(np.abs(effects) >= _LEAST_EFFECT, effects, 0.0))

    def ranked(self) -> list[int]:
        """Those that matter, most first."""
        order = np.lexsort((-np.abs(self.effects), -np.where(self.in_proportion, self.shares, 0)))
        return [own for own in order.tolist() if self.in_proportion[own] or self.effects[own]]

    @property
    def in_proportion(self) -> Flags:
        """Which of them place a part of the amount that is worth naming."""
        return self.shares >= _LEAST_SHARE

    def sentences(self) -> list[Message]:
        """At most three."""
        ranked, said = self.ranked(), []
        placing = [own for own in ranked if self.in_proportion[own]][:_NAMED]
        if placing:
            parts = ", ".join(f"{self.names[own]} ({self.shares[own]:.0%})" for own in placing)
            said.append(message("The amount is placed in proportion to: {layers}.", layers=parts))
        others = [own for own in ranked if not self.in_proportion[own]]
        raising = [self.names[own] for own in others if self.effects[own] > 0][:_NAMED]
        lowering = [self.names[own] for own in others if self.effects[own] < 0][:_NAMED]
        if raising:
            said.append(message("The map is higher near: {layers}.", layers=listing(raising)))
        if lowering:
            said.append(message("The map is lower near: {layers}.", layers=listing(lowering)))
        return said


def log_choices(
    run: Run,
    fields: Sequence[str],
    covariates: Sequence[str],
    result: Result | TiledResult,
    capabilities: Capabilities,
) -> None:
    """The number of lines does not grow with the fields or the covariates."""
    shapes: dict[str, list[str]] = {}
    for field, model in zip(fields, result.models):
        shapes.setdefault(run.render(_shape(model.power)), []).append(field)
    for shape, alike in shapes.items():
        run.note(message("Model for {fields}: {shape}.", fields=listing(alike), shape=shape))
    if any(model.station_pull > _LEAST_PULL for model in result.models):
        run.note(message("Stations crowd where the values are high, so the map rises near each."))
    for sentence in Influences.of(covariates, result, capabilities).sentences():
        run.note(sentence)


def effects_as_json(
    fields: Sequence[str], covariates: Sequence[str], result: Result | TiledResult
) -> str:
    """Every covariate's effect on every field."""
    found = [
        {
            "field": field,
            "covariate": covariates[own.covariate],
            "effect": own.estimate,
            "standard_error": own.standard_error if np.isfinite(own.standard_error) else None,
            "share": own.share,
        }
        for field, effects in zip(fields, result.effects)
        for own in effects
    ]
    return json.dumps(found, ensure_ascii=False)


def _shape(power: float) -> Message:
    if power == 0:
        return message("sharp peaks and wide quiet areas (log scale)")
    if power == 1:
        return message("gentle slopes between the zones (additive scale)")
    return message("moderate peaks (root scale)")
