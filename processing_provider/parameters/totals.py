"""The layer with the totals, and how it is read."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsWkbTypes

from ...css_core import InputError
from ...css_core.frontend import QUANTITIES, message
from ..environment import tr
from ..run import Run
from .checks import check_needs, check_no_lines, geometry_type
from .form import POINTS, POLYGONS, TABLES, Form, ParameterGroup


@dataclass(frozen=True)
class TotalsGroup(ParameterGroup):
    """Stations or zones, and their fields."""

    layer: str = "INPUT"
    fields: str = "FIELDS"

    def declare(self, form: Form) -> None:
        form.add_layer(
            self.layer,
            tr("Stations or zones"),
            tr(
                "The layer with the totals: points, each serving the cells nearest to it, or "
                "polygons. A table with x and y columns is read as points."
            ),
            [POINTS, POLYGONS, TABLES],
            optional=False,
        )
        form.add_field(
            self.fields,
            tr("Fields with the totals"),
            tr("Each field gives one raster band. NULL means unknown, and 0 means nothing there."),
            self.layer,
            many=True,
            optional=False,
        )

    def check(self, run: Run) -> None:
        check_no_lines(run, self.layer)


class KindGroup(ParameterGroup):
    """Whether the values are totals or means."""

    def declare(self, form: Form) -> None:
        form.add_choice(
            "QUANTITY",
            tr("The values are"),
            tr(
                "Totals add up over a zone. Rates and means, such as income, do not: each zone "
                "keeps its mean instead. Signed totals, such as net migration, may be negative."
            ),
            [tr("Totals (counts, volumes)"), tr("Rates or means"), tr("Signed totals (balances)")],
        )


@dataclass(frozen=True)
class QuantityGroup(ParameterGroup):
    """That, and what rates are rates of."""

    layer: str = "INPUT"

    def declare(self, form: Form) -> None:
        KindGroup().declare(form)
        form.add_field(
            "DENOMINATOR",
            tr("Denominator of the rates"),
            tr(
                "What each rate is a rate of, such as the labour force. Each zone's mean is "
                "weighted by it."
            ),
            self.layer,
        )

    def check(self, run: Run) -> None:
        if run.raw("DENOMINATOR") and QUANTITIES[run.integer("QUANTITY")] != "mean":
            raise InputError(message("A denominator goes with rates and means, not with totals."))


class OverlapsGroup(ParameterGroup):
    """How overlapping polygons are read."""

    def declare(self, form: Form) -> None:
        form.add_choice(
            "OVERLAPS",
            tr("How overlapping zones are read"),
            tr(
                "Detect adds the totals of zones that overlap by accident. For nested zones or "
                "two sets of boundaries, it takes each total to count all that lies inside its "
                "zone. For buffers and service areas, choose the reading yourself."
            ),
            [
                tr("Detect"),
                tr("Each total counts all that lies inside its zone"),
                tr("The totals are separate amounts, which add"),
            ],
        )


@dataclass(frozen=True)
class StationsGroup(ParameterGroup):
    """Bearings and ranges."""

    layer: str = "INPUT"

    def declare(self, form: Form) -> None:
        form.add_field(
            "AZIMUTH",
            tr("Antenna bearing field"),
            tr("Degrees clockwise from north. Antennas on one mast get a sector each."),
            self.layer,
        )
        form.add_number(
            "MAX_RANGE",
            tr("Greatest range of a station, in units of the output CRS"),
            tr("Cells beyond every station's range are NoData."),
        )
        form.add_field(
            "RANGE_FIELD",
            tr("Field with each station's range"),
            tr("A range for each station. Where it is NULL, the greatest range applies."),
            self.layer,
        )

    def check(self, run: Run) -> None:
        if geometry_type(run, self.layer) != QgsWkbTypes.GeometryType.PolygonGeometry:
            return
        for key in ("AZIMUTH", "MAX_RANGE", "RANGE_FIELD"):
            if run.raw(key) is not None:
                raise InputError(
                    message(
                        "“{name}” applies to stations, not to polygon zones.", name=run.label(key)
                    )
                )


@dataclass(frozen=True)
class CoordinatesGroup(ParameterGroup):
    """The positions of stations in a table with no geometry."""

    layer: str = "INPUT"

    def declare(self, form: Form) -> None:
        form.add_field(
            "X_FIELD",
            tr("X field of a table"),
            tr(
                "For stations in a table with no geometry. Columns named x and y, or lon and lat, "
                "are found without it."
            ),
            self.layer,
        )
        form.add_field(
            "Y_FIELD",
            tr("Y field of a table"),
            tr(
                "For stations in a table with no geometry. Columns named x and y, or lon and lat, "
                "are found without it."
            ),
            self.layer,
        )

    def check(self, run: Run) -> None:
        check_needs(run, "X_FIELD", "Y_FIELD")
        check_needs(run, "Y_FIELD", "X_FIELD")
