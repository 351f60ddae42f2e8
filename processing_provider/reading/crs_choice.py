"""The CRS in which a job is solved, and the ways between it and the layers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsRectangle, QgsUnitTypes

from ...css_core import InputError
from ...css_core.frontend import Floats, Message, message
from ..run import Run
from .crs import Crs, Projection, degrees_under, metres_per_unit, wgs84, wkt
from .globe import DegreeBox
from .local import footprint, local_crs
from .table import FeatureTable

_TURNED_DEGREES = 3.0
_SURROUNDINGS = 15.0
"""In degrees: what lies farther from the job than this cannot matter to it."""


@dataclass(frozen=True)
class CrsChoice:
    """``crs`` is projected, or invalid for planar data. ``output`` may be any CRS."""

    crs: Crs
    output: Crs
    first: FeatureTable | None = None
    """The layer that says where the job lies: the first that has a CRS, if any has."""
    context: QgsCoordinateTransformContext = field(default_factory=QgsCoordinateTransformContext)

    @classmethod
    def plain(cls, crs: Crs) -> CrsChoice:
        """For geometries that stay in the CRS they have."""
        return cls(crs=crs, output=crs)

    @classmethod
    def choose(cls, run: Run, tables: Sequence[FeatureTable], wanted: Crs) -> CrsChoice:
        """Use the ``wanted`` CRS, or else the first table's, or else a local one."""
        context = run.context.transformContext()
        first = next((table for table in tables if wkt(table.crs)), None)
        if first is None:
            run.warn(
                message(
                    "The layers have no CRS, so their coordinates are taken as planar, in metres "
                    "where a unit is needed."
                )
            )
            if wanted.isGeographic():
                raise no_crs(tables[0].name)
            return cls(crs=wanted, output=wanted, first=tables[0], context=context)
        crs = wanted if wkt(wanted) else first.crs
        if crs.isGeographic():
            crs = local_crs(footprint(first, context))
            if not wanted.isValid():
                run.note(
                    message(
                        "The layers are in degrees, so the output has a local equal-area CRS in "
                        "metres: {crs}",
                        crs=crs.toProj(),
                    )
                )
        output = wanted if wanted.isValid() else crs
        return cls(crs=crs, output=output, first=first, context=context)

    @property
    def assumed(self) -> Crs:
        """What a layer with no CRS is taken to have."""
        return self.first.crs if self.first and self.first.crs.isValid() else self.crs

    @cached_property
    def surroundings(self) -> DegreeBox:
        """The job's part of the globe, with a wide margin."""
        if self.first is None or not self.first.crs.isValid():
            return DegreeBox(-180, -90, 180, 90)
        return DegreeBox.around(footprint(self.first, self.context)).widened(_SURROUNDINGS)

    @property
    def size_units(self) -> Message:
        """What a cell size is counted in, and how to ask for the other kind."""
        if self.output.isGeographic():
            return message(
                "Cell sizes are in degrees here, as the output CRS is. For metres, leave “Output "
                "CRS” empty."
            )
        if not self.output.isValid():
            return message("Cell sizes are in the layers' own units, since they have no CRS.")
        units = QgsUnitTypes.toString(self.output.mapUnits())
        if metres_per_unit(self.output) == 1:
            units = message("metres")
        return message(
            "Cell sizes are in {units} here, as the output CRS is. For cells in degrees, set "
            "“Output CRS” to EPSG:4326.",
            units=units,
        )

    def crs_of(self, run: Run, name: str, crs: Crs, extent: QgsRectangle) -> Crs:
        """A layer's CRS. A layer with none gets that of the others, if it lines up with them."""
        if crs.isValid() and self.assumed.isValid():
            return crs
        near = extent if self.first is None else self.first.extent
        if not extent.intersects(near) and (crs.isValid() or self.assumed.isValid()):
            raise no_crs(name)
        if self.assumed.isValid() and extent != near:
            run.warn(
                message(
                    "Layer “{layer}” has no CRS. It lines up with the other layers, so it is "
                    "taken to have theirs.",
                    layer=name,
                )
            )
        return self.assumed

    def projection(self, source: Crs, destination: Crs) -> Projection:
        """The way between two CRSs, by the datum transformations that the project has chosen.

        The project knows nothing of a local CRS. So the way goes through the first layer's CRS,
        the output's or WGS 84, wherever a transformation to one of those has been chosen.
        """
        if source == self.crs and destination != self.crs:
            return self.projection(destination, source).inverse
        stops = [source]
        hubs = (self.assumed, self.output, wgs84()) if source != destination else ()
        for hub in hubs:
            if stops[-1] == destination or self.context.hasTransform(stops[-1], destination):
                break
            if self.context.hasTransform(stops[-1], hub):
                stops.append(hub)
        return Projection([*stops, destination], self.context)

    def bearings(self, xy: Floats, azimuth: Floats) -> Floats:
        """Turn bearings from true north into bearings on the map, where the two differ much."""
        placed = np.isfinite(xy).all(axis=1)
        way = Projection([self.crs, degrees_under(self.crs)], self.context)
        if not way.moves or not placed.any():
            return azimuth
        degrees = way.points(xy[placed])
        north = way.inverse.points(degrees + np.array([0, 1e-5])) - way.inverse.points(degrees)
        turn = np.zeros(len(xy))
        turn[placed] = np.nan_to_num(np.degrees(np.arctan2(north[:, 0], north[:, 1])))
        return azimuth + turn if np.abs(turn).max() > _TURNED_DEGREES else azimuth


def no_crs(name: str) -> InputError:
    """The error for layers that cannot be brought together."""
    return InputError(
        message(
            "Layer “{layer}” cannot be lined up with the others, because one of them has no CRS. "
            "Set it in the layer's properties.",
            layer=name,
        )
    )
