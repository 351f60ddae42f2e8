"""How and where a job is computed."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterString

from ..environment import tr
from .form import Form, ParameterGroup


class TilesGroup(ParameterGroup):
    """The size of the tiles."""

    def declare(self, form: Form) -> None:
        form.add_number(
            "TILE_SIZE",
            tr("Tile size, in cells"),
            tr(
                "Solves the map in tiles about this many cells wide. Leave it empty: tiling "
                "starts by itself for a very large map."
            ),
            whole=True,
            least=16,
        )


class SchedulerGroup(ParameterGroup):
    """The cluster."""

    def declare(self, form: Form) -> None:
        form.add(
            QgsProcessingParameterString("SCHEDULER", tr("Dask scheduler"), optional=True),
            tr(
                "The address of a Dask scheduler that you trust, such as tcp://host:8786. Empty "
                "means this machine."
            ),
        )


class SeedGroup(ParameterGroup):
    """The seed of whatever is random."""

    def declare(self, form: Form) -> None:
        form.add_number(
            "SEED", tr("Random seed"), tr("The same seed gives the same result."), 0, whole=True
        )
