"""What the estimators' values mean beyond being totals or rates, and their times."""

from __future__ import annotations

import sys
from dataclasses import dataclass

from ..environment import tr
from .form import Form, ParameterGroup


@dataclass(frozen=True)
class TimeGroup(ParameterGroup):
    """The field of a table that has one row for each zone and time."""

    layer: str = "INPUT"

    def declare(self, form: Form) -> None:
        form.add_field(
            "TIME",
            tr("Time field"),
            tr(
                "With it, the layer has one feature for each zone and time, and the raster has "
                "one band for each time."
            ),
            self.layer,
        )


class MaximumGroup(ParameterGroup):
    """An upper bound for rates."""

    def declare(self, form: Form) -> None:
        form.add_number(
            "MAXIMUM",
            tr("Maximum of the rates"),
            tr("No cell passes it, and each zone still keeps its mean. For percentages it is 100."),
            least=-sys.float_info.max,
        )


@dataclass(frozen=True)
class RulesGroup(ParameterGroup):
    """A maximum, parts of a whole and whole numbers."""

    layer: str = "INPUT"

    def declare(self, form: Form) -> None:
        MaximumGroup().declare(form)
        form.add_field(
            "TOTAL_FIELD",
            tr("Field of which the others are parts"),
            tr(
                "For age groups, or votes by party. In every cell the parts add up to this "
                "total, less any remainder that the zone has. It gets a band after theirs."
            ),
            self.layer,
        )
        form.add_flag(
            "WHOLE_NUMBERS",
            tr("Whole numbers"),
            tr(
                "Rounds each cell and each target up or down, so that every total is still "
                "exact. The random seed decides which way."
            ),
        )
