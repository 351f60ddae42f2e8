"""What the caller says of the values, checked before anything is solved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Indices, choice, numbers
from ..defaults import QUANTITIES
from ..errors import InputError
from ..messages import Message, items, message

_EVERY = slice(None)
_NOISE = 1e-9
"""Sums and bounds that are given may be missed by this share."""


@dataclass(frozen=True)
class Family:
    """A total and its parts, as positions among the fields."""

    total: int
    parts: Indices
    complete: bool
    """Whether the parts make up the total in every zone that has them all."""

    def remainders(self, values: Floats) -> Floats:
        """For each row of any x fields: the total less the known parts, and 0 for mere noise."""
        total = values[:, self.total]
        left = total - np.nansum(values[:, self.parts], axis=1)
        return np.where(np.abs(left) <= _NOISE * total, 0.0, left)


@dataclass(frozen=True)
class Quantity:
    """The arguments that ``constrained_smoothing`` documents under the same names."""

    kind: str = "total"
    maximum: float | None = None
    total_field: int | Sequence[int] | None = None
    whole_numbers: bool = False
    seed: int = 0
    is_derived: bool = False
    """Whether a tool has worked the values out, so that their meaning is in no doubt."""
    fills: bool = True
    """Whether a zone with no value may be filled from its neighbours."""

    def __post_init__(self) -> None:
        choice(self.kind, "quantity", QUANTITIES)
        if self.maximum is not None:
            if self.kind != "mean":
                raise InputError(message("A maximum goes with rates and means, not with totals."))
            maximum = numbers(self.maximum, "maximum")
            if maximum.ndim or not np.isfinite(maximum):
                raise InputError(message("The maximum must be one finite number."))
        if self.total_field is not None and self.kind != "total":
            raise InputError(message("Parts of a whole must be totals that are not signed."))
        if self.whole_numbers and self.kind == "mean":
            raise InputError(message("Whole numbers go with totals, not with rates and means."))
        if not isinstance(self.seed, (int, np.integer)) or self.seed < 0:
            raise InputError(message("The seed must be a whole number of 0 or more."))

    def by_name(self) -> dict[str, Any]:
        """As the estimators' keyword arguments."""
        return {
            "quantity": self.kind,
            "maximum": self.maximum,
            "total_field": self.total_field,
            "whole_numbers": self.whole_numbers,
            "seed": self.seed,
        }

    @classmethod
    def of(cls, quantity: Quantity | str) -> Quantity:
        """A bare kind has no other option."""
        return quantity if isinstance(quantity, Quantity) else cls(quantity)

    def rules(self, given: Floats) -> Rules:
        """What a map of zones x fields must obey. Values that cannot obey it are refused."""
        if self.whole_numbers:
            _check_whole(given)
        maximum = minimum = None
        if self.maximum is not None:
            maximum = np.full(given.shape[1], float(self.maximum))
            minimum = np.where((given < 0).any(axis=0), -np.inf, 0.0)
            check_maximum(given > maximum, maximum)
        families = tuple(self._families(given))
        for family in families:
            check_parts(family.remainders(given) < 0, family)
        return Rules(
            minimum=minimum,
            maximum=maximum,
            families=families,
            seed=int(self.seed) if self.whole_numbers else None,
            fills=self.fills,
            may_be_percentages=self.maximum is None and not self.is_derived,
        )

    def _families(self, given: Floats) -> list[Family]:
        if self.total_field is None:
            return []
        total_of = self._total_of(given.shape[1])
        is_part = total_of != np.arange(len(total_of))
        families = []
        for total in np.unique(total_of[is_part]).tolist():
            parts = np.flatnonzero(is_part & (total_of == total))
            full = np.isfinite(given[:, [total, *parts]]).all(axis=1)
            left = Family(total, parts, complete=False).remainders(given[full])
            families.append(Family(total, parts, complete=bool(full.any() and not left.any())))
        return families

    def _total_of(self, fields: int) -> Indices:
        """For each field, the position of its total. A total has its own."""
        asked = numbers(np.asarray(self.total_field), "total_field")
        if asked.shape in ((), (fields,)) and np.isin(asked, np.arange(-fields, fields)).all():
            total_of = np.broadcast_to(asked.astype(int) % fields, fields)
            if fields > 1 and (total_of[total_of] == total_of).all():
                return total_of
        raise InputError(
            message(
                "The total field must be one of the fields, with its parts beside it, and must "
                "not be a part itself."
            )
        )


@dataclass(frozen=True)
class Rules:
    """What a map must obey beyond its totals. It is settled once, for all tiles."""

    minimum: Floats | None = None
    maximum: Floats | None = None
    """One of each for every field."""
    families: tuple[Family, ...] = ()
    seed: int | None = None
    """That of the rounding; None unless the amounts are to be whole."""
    fills: bool = True
    may_be_percentages: bool = False
    """Whether to warn of a map of means that passes 100."""

    def bounded(self, means: Floats, field: int | slice = _EVERY) -> Floats:
        """Any x fields, or one ``field``, without rounding errors that pass a bound."""
        if self.minimum is None or self.maximum is None:
            return means
        return np.clip(means, self.minimum[field], self.maximum[field])

    def less(self, baseline: Floats) -> Rules:
        """The rules for values from which each field's ``baseline`` has been taken."""
        if self.minimum is None or self.maximum is None:
            return self
        return replace(self, minimum=self.minimum - baseline, maximum=self.maximum - baseline)


NO_RULES = Rules()


def check_maximum(above: Flags, maximum: Floats) -> None:
    """Refuse the zones x fields that are ``above`` the maximum."""
    if above.any():
        raise InputError(
            message(
                "Field {fields} is above the maximum of {maximum:g}, in {zones}. Correct the "
                "values, or raise the maximum.",
                fields=items("field", np.flatnonzero(above.any(axis=0))),
                maximum=float(maximum[0]),
                zones=items("zone", np.flatnonzero(above.any(axis=1))),
            )
        )


def check_parts(excess: Flags, family: Family) -> None:
    """Refuse the zones whose parts are in ``excess`` of their total."""
    if excess.any():
        raise InputError(
            message(
                "The parts {fields} add up to more than their total, {total}, in {zones}. Correct "
                "them, or leave out a part that another includes.",
                fields=items("field", family.parts),
                total=items("field", [family.total]),
                zones=items("zone", np.flatnonzero(excess)),
            )
        )


def counts_warnings(rates: Floats, denominator: Floats) -> list[Message]:
    """Warn of the fields of zones x fields that look like counts out of their denominator."""
    fits = (rates == np.floor(rates)) & (rates >= 0) & (rates <= denominator[:, None])
    counts = (fits | np.isnan(rates)).all(axis=0) & (rates > 0).any(axis=0)
    if not counts.any():
        return []
    return [
        message(
            "The rates of {fields} are all whole numbers below their denominator, so they look "
            "like counts. If they are, use “Map a Rate”, which divides them by it.",
            fields=items("field", np.flatnonzero(counts)),
        )
    ]


def percent_warnings(rates: Floats, peaks: Floats) -> list[Message]:
    """Warn of the fields of zones x fields that lie within 0 and 100, while their maps do not."""
    within = ~((rates < 0) | (rates > 100)).any(axis=0)
    passing = np.flatnonzero(within & (peaks > 100 * (1 + _NOISE)))
    if not len(passing):
        return []
    return [
        message(
            "The values of {fields} lie between 0 and 100, but the map reaches {peak:.5g}. If "
            "they are percentages, set the maximum (MAXIMUM) to 100.",
            fields=items("field", passing),
            peak=float(peaks[passing].max()),
        )
    ]


def _check_whole(given: Floats) -> None:
    broken = np.abs(given - np.rint(given)) > _NOISE
    if broken.any():
        raise InputError(
            message(
                "Field {fields} has totals that are not whole, such as {value:.12g}, in {zones}. "
                "Whole numbers cannot add up to them: round the totals first.",
                fields=items("field", np.flatnonzero(broken.any(axis=0))),
                value=float(given[broken][0]),
                zones=items("zone", np.flatnonzero(broken.any(axis=1))),
            )
        )
