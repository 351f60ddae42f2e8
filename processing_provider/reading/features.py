"""Ancillary vector layers: buildings, addresses, roads and land use."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsProcessingFeatureSource

from ...css_core import Features, InputError
from ...css_core.frontend import FeatureShapes, Flags, Polygons, message
from ..run import Run
from .crs_choice import CrsChoice
from .geometry import placed
from .table import FeatureTable, all_features, check_geometries


@dataclass(frozen=True)
class FeatureLayer:
    """A layer's features in the working CRS."""

    table: FeatureTable
    shapes: FeatureShapes

    @classmethod
    def read(
        cls, run: Run, crs_choice: CrsChoice, source: QgsProcessingFeatureSource
    ) -> FeatureLayer:
        """Place and repair the features, and warn of those that have nothing to measure."""
        table = all_features(run, source)
        check_geometries(table)
        table = placed(run, crs_choice, table)
        wkb = [
            None if own.isEmpty() else bytes(own.asWkb()) for own in run.watched(table.geometries)
        ]
        try:
            layer = cls(table, FeatureShapes.of(wkb))
        except InputError as error:
            raise InputError(
                message("Layer “{layer}”: {text}", layer=table.name, text=error.message)
            ) from error
        if layer.shapes.empty.all():
            raise _misses_area(table.name)
        _warn_of_empty(run, table, layer.shapes)
        return layer

    def features(self, run: Run, field: str = "") -> Features:
        """To be measured by their count, length or area, or else by the values of a field."""
        if not field:
            return self.shapes.features()
        values = self.table.numbers(field)
        bad = np.flatnonzero((values < 0) | np.isinf(values))
        if len(bad):
            raise InputError(
                message(
                    "Layer “{layer}”, field “{field}”: weights cannot be negative or infinite, as "
                    "at {ids}. Use 0 or NULL where nothing belongs.",
                    layer=self.table.name,
                    field=field,
                    ids=self.table.listed(bad),
                )
            )
        self.warn_of_nulls(run, field, np.isnan(values))
        return self.shapes.features(np.nan_to_num(values))

    def warn_of_nulls(self, run: Run, field: str, is_null: Flags) -> None:
        """Name the features that a field leaves out."""
        if is_null.any():
            run.warn(
                message(
                    "Layer “{layer}”: {count} feature(s) have no value in “{field}”, and count for "
                    "nothing: {ids}.",
                    layer=self.table.name,
                    count=int(is_null.sum()),
                    field=field,
                    ids=self.table.listed(np.flatnonzero(is_null)),
                )
            )

    def check_reach(self, run: Run, outline: Polygons) -> None:
        """Refuse a layer that misses the area, and say so if much of one does."""
        near = self.shapes.meeting(outline.extent)
        if not near.any():
            raise _misses_area(self.table.name)
        beyond = int((~near & ~self.shapes.empty).sum()) + len(
            self.table.cut - set(np.flatnonzero(near))
        )
        if beyond:
            run.note(
                message(
                    "Layer “{layer}”: {count} feature(s) lie beyond the area's extent. What lies "
                    "outside the area does not count.",
                    layer=self.table.name,
                    count=beyond,
                )
            )


def _warn_of_empty(run: Run, table: FeatureTable, shapes: FeatureShapes) -> None:
    empty = sorted(set(np.flatnonzero(shapes.empty).tolist()) - table.cut)
    if empty:
        run.warn(
            message(
                "Layer “{layer}”: {count} feature(s) have no geometry, length or area, and count "
                "for nothing: {ids}.",
                layer=table.name,
                count=len(empty),
                ids=table.listed(empty),
            )
        )


def _misses_area(name: str) -> InputError:
    return InputError(
        message(
            "No feature of “{layer}” lies in the area. Check its extent and its CRS.", layer=name
        )
    )
