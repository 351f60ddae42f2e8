"""The features of a large layer, read again batch by batch, with our columns after their own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsField, QgsWkbTypes

from ....css_core.frontend import EMPTY, Flags, Wkb, parse_wkb
from ...environment import new_field
from ...reading.batches import FeatureBatch, geometry_of, wkb_of
from ...reading.crs_choice import CrsChoice
from ...reading.features import FeatureLayer, changed_layer
from ...reading.geopackage import GeoPackageReader
from ...reading.moving import GeometryMover
from ...reading.targets import Targets
from ...run import Run
from ..placing.content import Column, RowBatch, StoredFeatures, VectorContent, with_nulls
from ..placing.staging import Outputs
from .shapes import output_shapes
from .vector import are_keys, features_of, output_fields, settled

_TYPES = QgsWkbTypes.Type
_SINGLE = (_TYPES.Point, _TYPES.LineString, _TYPES.Polygon)


def write_features(
    run: Run,
    outputs: Outputs,
    key: str,
    targets: Targets,
    columns: Mapping[str, Column],
    crs_choice: CrsChoice | None,
) -> list[str]:
    """Write a layer, and return the names that the columns got. NaN becomes NULL.

    With a ``crs_choice``, the geometries are flat, mended and in its output CRS. Without, they
    stay as they are.
    """
    layer = targets.layer
    fields, ours = output_fields(run, outputs.destination(key), layer.fields, columns)
    rows = _TargetRows(run, targets, list(ours.values()), crs_choice)
    is_stored = isinstance(layer.reader, GeoPackageReader)
    is_plain = all(map(_is_plain, layer.fields)) and targets.placed.ids.min() >= 0

    def features() -> Iterator[QgsFeature]:
        for batch in rows.batches(layer.through_qgis()):
            attributes = map(list, zip(*batch.columns))
            yield from features_of(fields, rows.kind, attributes, map(geometry_of, batch.wkb))

    keeps_fid = _keeps_fid(targets)
    content = VectorContent(
        fields=fields,
        kind=rows.kind,
        crs=layer.crs if crs_choice is None else crs_choice.output,
        features=features(),
        batches=rows.batches(layer) if is_stored or is_plain else None,
        columns=ours,
        stored=rows.stored() if keeps_fid else None,
        keeps_fid=keeps_fid,
        progress=rows.progress,
    )
    return outputs.layer(key, content)


def _is_plain(field: QgsField) -> bool:
    """Whether a field's values are Python's own numbers or text."""
    return bool(field.isNumeric() or field.type() == new_field("", str).type())


def _keeps_fid(targets: Targets) -> bool:
    layer = targets.layer
    if layer.fields.lookupField("fid") < 0:
        return False
    if isinstance(layer.reader, GeoPackageReader) and layer.fields.lookupField("fid") == 0:
        return bool(targets.placed.ids.min() >= 0)
    return are_keys(
        [own for batch in layer.batches(["fid"], shapes=False) for own in batch.columns[0]]
    )


class _TargetRows:
    """Puts each batch of the targets beside its part of our columns."""

    def __init__(
        self, run: Run, targets: Targets, ours: list[Column], crs_choice: CrsChoice | None
    ) -> None:
        self._run, self._targets, self._ours, self._crs_choice = run, targets, ours, crs_choice
        layer, placed = targets.layer, targets.placed
        self.progress = run.step(0.8, 0.98)
        self.kind = layer.kind
        """The type of the geometries."""
        if crs_choice is not None or layer.kind == _TYPES.NoGeometry:
            self.kind = _SINGLE[layer.dimension]
        may_be_torn = crs_choice is not None and crs_choice.output != crs_choice.crs
        if placed.has_parts or (may_be_torn and placed.awkward.any()):
            self.kind = QgsWkbTypes.multiType(self.kind)

    def stored(self) -> StoredFeatures | None:
        """The layer's own table, if that has the keys and the geometries that are wanted."""
        layer, placed, crs_choice = self._targets.layer, self._targets.placed, self._crs_choice
        reader, box = layer.reader, layer.extent
        if not isinstance(reader, GeoPackageReader) or reader.table.key.lower() != "fid":
            return None
        if self.kind != layer.kind or box.isNull():
            return None
        if crs_choice is not None:
            moves = GeometryMover(crs_choice, layer.crs, crs_choice.output).moves
            if moves or placed.awkward.any():
                return None
        sides = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
        return StoredFeatures(layer.name, reader.path, reader.table, placed.ids, sides)

    def batches(self, layer: FeatureLayer) -> Iterator[RowBatch]:
        """Read the layer again, which must not have changed."""
        ids, start = self._targets.placed.ids, 0
        for batch in layer.batches(layer.fields.names()):
            own = slice(start, start + len(batch.ids))
            if not np.array_equal(batch.ids, ids[own]):
                raise changed_layer(layer.name)
            self.progress(start / len(ids))
            theirs = _settled_columns(layer, batch) if batch.ids.min() < 0 else batch.columns
            ours = [with_nulls(column[own]) for column in self._ours]
            yield RowBatch(self._shapes(batch, self._targets.placed.awkward[own]), [*theirs, *ours])
            start = own.stop
        if start != len(ids):
            raise changed_layer(layer.name)

    def _shapes(self, batch: FeatureBatch, awkward: Flags) -> Sequence[Wkb]:
        layer, crs_choice = self._targets.layer, self._crs_choice
        if crs_choice is None:
            return batch.wkb
        parsed = parse_wkb(batch.wkb)
        mover = GeometryMover(crs_choice, layer.crs, crs_choice.output)
        moved, will_do = mover.small_ones(parsed.paths)
        shapes = parsed.with_vertices(moved.xy) if mover.moves else list(batch.wkb)
        rows = np.flatnonzero((awkward | ~will_do | ~parsed.plain) & (moved.dimension != EMPTY))
        if len(rows):
            table = layer.one_by_one(batch, rows, crs_choice)
            for row, shape in zip(rows.tolist(), output_shapes(self._run, crs_choice, table, None)):
                shapes[row] = wkb_of(shape)
        return shapes


def _settled_columns(layer: FeatureLayer, batch: FeatureBatch) -> list[list[Any]]:
    unsaved = (batch.ids < 0).tolist()
    return [
        [settled(field, value) if new else value for value, new in zip(column, unsaved)]
        for field, column in zip(layer.fields, batch.columns)
    ]
