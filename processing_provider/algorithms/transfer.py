"""Transfer Totals to Other Features."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber

from ...css_core.frontend import listing, message
from ..capabilities import Capabilities
from ..environment import tr
from ..parameters.ancillary import ancillary_groups
from ..parameters.computing import SeedGroup
from ..parameters.form import FEATURES, TABLES, Form, OwnParameters, ParameterGroup
from ..parameters.map import AreaGroup
from ..parameters.quantities import RulesGroup
from ..parameters.totals import CoordinatesGroup, OverlapsGroup, QuantityGroup, TotalsGroup
from ..run import Run
from ..writing.placing.staging import Outputs
from .base import Algorithm

if TYPE_CHECKING:
    from ...css_core import Features
    from ..reading.targets import Targets

_SMOOTHLY = (None, True, False)


class TransferTotals(Algorithm):
    """From districts to postcodes, blocks, buildings or addresses."""

    in_sight = ("INPUT", "FIELDS", "TARGETS", "TARGET_WEIGHT", "WEIGHT_LAYER", "WHOLE_NUMBERS")

    def name(self) -> str:
        return "transfertotals"

    def displayName(self) -> str:
        return tr("Transfer Totals to Other Features")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Moves totals from one set of areas to another: districts to postcodes, precincts "
                "to blocks, or census areas to buildings or addresses."
            ),
            tr(
                "A polygon gets what lies inside it. With a weight, and for lines or points, each "
                "total goes wholly to the targets in its zone. What no target takes is stated."
            ),
            tr(
                "Example: choose the example districts and their field “residents”, the example "
                "buildings as targets, and “floors” as their weight."
            ),
        ]

    def parameter_groups(self) -> list[ParameterGroup]:
        return [
            TotalsGroup(),
            OwnParameters(self.declare),
            *ancillary_groups(),
            AreaGroup(needed=False),
            QuantityGroup(),
            RulesGroup(),
            SeedGroup(),
            OverlapsGroup(),
            CoordinatesGroup(),
            OwnParameters(self.declare_outputs),
        ]

    def declare(self, form: Form) -> None:
        form.add_layer(
            "TARGETS",
            tr("Features that get the totals"),
            tr("Polygons, lines or points, in any CRS, or a table with x and y columns."),
            [FEATURES, TABLES],
            optional=False,
        )
        form.add_field(
            "TARGET_WEIGHT",
            tr("Field with each target's weight"),
            tr(
                "Such as residents or floor area. A target in two zones counts in each by its part."
            ),
            "TARGETS",
        )
        form.add_choice(
            "SHARING",
            tr("Within each zone"),
            tr(
                "Automatic shares in proportion among weights, lines and points, and smoothly "
                "among plain polygons. Smoothly, more goes to the side of a denser neighbour."
            ),
            [tr("Automatic"), tr("Smoothly"), tr("In proportion")],
        )

    def declare_outputs(self, form: Form) -> None:
        """The targets, and the figures that account for every total."""
        form.add_layer_output(
            "OUTPUT",
            tr("Targets with their totals"),
            tr(
                "The targets as they are, with the estimate (_est) and the share of each that the "
                "zones cover (covered)."
            ),
            FEATURES,
            by_default=True,
            optional=False,
        )
        form.add_output(
            QgsProcessingOutputNumber("UNPLACED_TOTAL", tr("Amount that no target takes"))
        )
        form.add_output(
            QgsProcessingOutputNumber("FILLED_TOTAL", tr("Amount put into zones with no total"))
        )
        form.add_output(
            QgsProcessingOutputNumber("MAX_ZONE_ERROR", tr("Largest relative miss of a total"))
        )

    def execute(self, run: Run, outputs: Outputs) -> dict[str, Any]:
        import numpy as np

        from ...css_core.frontend import transfer_totals
        from ..reading.job_layers import read_job_layers
        from ..writing.estimate_layers import write_targets
        from ..writing.log import log_choices

        job = read_job_layers(run, Capabilities(transfers=True))
        job.check_size(run)
        targets = job.given_targets
        arguments = job.engine_arguments(run)
        is_boxed = job.area.table is None and not job.table.has_polygons
        found = transfer_totals(
            **vars(arguments),
            targets=_as_features(run, targets, wholly=is_boxed),
            smoothly=_SMOOTHLY[run.integer("SHARING")],
            progress=run.step(0.2, 0.8),
        )
        result = found.result
        log_choices(run, job.bands, job.ancillary.names, result, job.capabilities)
        run.warn(*result.warnings, *found.warnings)
        outside = targets.placed.ids[np.isnan(found.targets.values).all(axis=1)]
        if 0 < len(outside) < len(targets.placed.ids):
            run.warn(
                message(
                    "Layer “{layer}”: {count} target(s) lie in no zone with a value, and are NULL: "
                    "{ids}.",
                    layer=targets.layer.name,
                    count=len(outside),
                    ids=listing(outside.tolist()),
                )
            )
        write_targets(run, outputs, job, found.targets, "OUTPUT", moved=False)
        return {
            "UNPLACED_TOTAL": float(np.sum(found.untaken)),
            "FILLED_TOTAL": float(np.sum(result.filled)),
            "MAX_ZONE_ERROR": result.max_zone_error,
        }


def _as_features(run: Run, targets: Targets, *, wholly: bool) -> Features:
    """With their weights. Polygons that must take the totals ``wholly`` weigh their area."""
    from ..reading.feature_values import feature_weights

    shapes, field = targets.placed.shapes, run.text("TARGET_WEIGHT")
    if field:
        return shapes.features(feature_weights(run, targets.layer, field).at(targets.placed.ids))
    return shapes.features(shapes.sizes if wholly else None)
