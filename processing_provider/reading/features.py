"""A vector layer that may have millions of features: buildings, addresses, roads or targets.

Most features are small and valid, and are moved in bulk. The others go the way of any geometry.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsFields, QgsWkbTypes

from ...css_core import InputError
from ...css_core.frontend import (
    EMPTY,
    OTHER,
    POLYGONS,
    Extent,
    FeatureShapes,
    Flags,
    Indices,
    Paths,
    Progress,
    check_features,
    message,
    parse_wkb,
)
from ..lasting import alive
from ..run import Run
from .batches import FeatureBatch, FeatureReader, SourceReader, TableReader, wkb_of
from .crs_choice import CrsChoice
from .geometry import Mending
from .geopackage import GeoPackageReader
from .moving import GeometryMover
from .sheet_source import SheetSource
from .table import FeatureTable, empty_layer, no_geometries, read_table
from .validity import suspect_polygons

_DIMENSIONS = {
    QgsWkbTypes.GeometryType.PointGeometry: 0,
    QgsWkbTypes.GeometryType.LineGeometry: 1,
    QgsWkbTypes.GeometryType.PolygonGeometry: 2,
}


@dataclass(frozen=True)
class PlacedFeatures:
    """Features in the working CRS. Each array has an entry for each."""

    ids: Indices
    shapes: FeatureShapes
    awkward: Flags
    """Those that were placed one by one."""
    cut: Flags
    """Those that have lost what lies far from the job."""
    has_parts: bool
    """Whether any is of a type that has parts."""


class FeatureLayer:
    """An open layer, whose features are read when they are asked for."""

    def __init__(self, run: Run, key: str) -> None:
        self._run = run
        self._source = source = run.source(key)
        self.name: str = source.sourceName()
        self.fields: QgsFields = source.fields()
        self.kind: QgsWkbTypes.Type = source.wkbType()
        self.crs = alive(source.sourceCrs())
        self.reader: FeatureReader
        if isinstance(source, SheetSource) or self.kind == QgsWkbTypes.Type.NoGeometry:
            table = read_table(run, key)
            if table is None:
                raise empty_layer(self.name)
            self.reader, self.crs = TableReader(table), table.crs
            self.count, self.extent = len(table.ids), table.extent
        else:
            stored = (
                GeoPackageReader.of(run.stored[key], self.fields) if key in run.stored else None
            )
            self.reader = stored or SourceReader(source)
            self.count, self.extent = max(source.featureCount(), 0), source.sourceExtent()
        check_features(self.name, self.count)
        self.dimension, self.vertices = self._first_look()
        """That of the features, and about how many vertices they have in all."""
        self.mending = Mending(self.name)

    def batches(
        self, fields: Sequence[str] = (), *, shapes: bool = True, within: Extent | None = None
    ) -> Iterator[FeatureBatch]:
        """Go through the features, with a chance to cancel. A box is in the layer's CRS."""
        numbers = [self.fields.lookupField(name) for name in fields]
        for batch in self.reader.batches(numbers, shapes=shapes, within=within):
            self._run.progress()
            yield batch

    def through_qgis(self) -> FeatureLayer:
        """The same layer with QGIS's own values, such as its dates."""
        same = copy(self)
        if isinstance(self.reader, GeoPackageReader):
            same.reader = SourceReader(self._source)
        return same

    def line_up(self, crs_choice: CrsChoice) -> None:
        """Settle the CRS, if this layer or the job has none."""
        if not (self.crs.isValid() and crs_choice.assumed.isValid()):
            self.crs = crs_choice.crs_of(self._run, self.name, self.crs, self.extent)

    def placed(
        self,
        crs_choice: CrsChoice,
        *,
        within: Extent | None = None,
        onto: Callable[[Paths], Paths] | None = None,
        until: Extent | None = None,
        progress: Progress | None = None,
    ) -> PlacedFeatures:
        """Read the geometries into the working CRS, and from there ``onto`` any other plane.

        With ``until``, only the first batch that reaches that box of the plane is given.
        """
        mover = GeometryMover(crs_choice, self.crs, crs_choice.crs)
        ids: list[Indices] = [np.empty(0, np.int64)]
        marks: list[Flags] = [np.empty((3, 0), bool)]

        def placed_batches() -> Iterator[Paths]:
            for batch in self.batches(within=within):
                paths, own = self._placed(batch, crs_choice, mover)
                paths = paths if onto is None else onto(paths)
                if until is not None and not paths.meeting(until).any():
                    continue
                ids.append(batch.ids)
                marks.append(own)
                if progress is not None:
                    progress(min(len(ids) * len(ids[1]) / max(self.count, 1), 1.0))
                yield paths
                if until is not None:
                    return

        shapes = FeatureShapes.of(placed_batches(), self.dimension)
        awkward, cut, multiple = np.hstack(marks)
        return PlacedFeatures(np.concatenate(ids), shapes, awkward, cut, bool(multiple.any()))

    def one_by_one(self, batch: FeatureBatch, rows: Indices, crs_choice: CrsChoice) -> FeatureTable:
        """Some features of a batch, placed and mended as any geometry is."""
        table = FeatureTable(
            name=self.name,
            fields=QgsFields(),
            crs=self.crs,
            ids=batch.ids[rows].tolist(),
            rows=[[]] * len(rows),
            geometries=batch.geometries(rows),
        )
        return self.mending.placed(
            self._run, crs_choice, table, polygons=self.dimension == POLYGONS
        )

    def _placed(
        self, batch: FeatureBatch, crs_choice: CrsChoice, mover: GeometryMover
    ) -> tuple[Paths, Flags]:
        """The paths, and 3 x features: which are awkward, which are cut, and which have parts."""
        parsed = parse_wkb(batch.wkb)
        paths, will_do = mover.small_ones(parsed.paths)
        awkward = (paths.dimension != EMPTY) & ~(will_do & (paths.dimension == self.dimension))
        awkward |= suspect_polygons(parsed, batch.wkb)
        marks = np.array([awkward, np.zeros_like(awkward), parsed.multiple])
        rows = np.flatnonzero(awkward)
        if len(rows):
            table = self.one_by_one(batch, rows, crs_choice)
            mended = parse_wkb(list(map(wkb_of, table.geometries)))
            paths = paths.replaced(rows, mended.paths)
            marks[1, rows[sorted(table.cut)]] = True
            marks[2, rows] = mended.multiple
        return paths, marks

    def _first_look(self) -> tuple[int, float]:
        """The dimension and the vertices, by the first features that have a geometry."""
        declared = _DIMENSIONS.get(QgsWkbTypes.geometryType(self.kind))
        seen = False
        for batch in self.batches():
            seen, paths = True, parse_wkb(batch.wkb).paths
            odd = batch.geometries(np.flatnonzero(paths.dimension == OTHER))
            found = {*paths.dimension.tolist(), *(_DIMENSIONS.get(own.type(), 2) for own in odd)}
            found -= {EMPTY, OTHER}
            if found:
                vertices = len(paths.xy) / paths.count * self.count
                return max(found) if declared is None else declared, vertices
        raise no_geometries(self.name) if seen else empty_layer(self.name)


def changed_layer(name: str) -> InputError:
    """The error for a layer that no longer has the features that were read."""
    return InputError(message("Layer “{layer}” changed during the run. Run it again.", layer=name))
