"""Features on the pieces of a job: each counts for the zone, and the target, that it stands in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, blocks, ratio
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.polygons import Polygons
from ..space.targets import in_pieces, on_pieces, target_shares
from .located import FeatureSet, faces_of, locate, placed_columns
from .small import small_fragments

_AT_ONCE = 1 << 18
"""Features that are located together, which bounds the memory."""

_Many = TypeVar("_Many", FeatureSet, Polygons)


def _in_lots(features: _Many, count: int, progress: Progress) -> Iterator[tuple[_Many, Progress]]:
    """Some of the features at a time, with their share of the progress."""
    if count <= _AT_ONCE:
        yield features, progress
        return
    for block in blocks(count, _AT_ONCE):
        own = span(progress, block.start / count, block.stop / count)
        own(0.0)
        some = features.take(np.arange(block.start, block.stop))
        own(0.0)
        yield some, own


def piece_amounts(features: FeatureSet, partition: Partition, progress: Progress) -> Floats:
    """The count, length, area or value in each piece."""
    amounts = np.zeros(len(partition.piece_cell))
    for some, own in _in_lots(features, features.geometries.count, progress):
        located = locate(some, partition.cells, [], own, zones=partition.polygons)
        amounts += in_pieces(partition, located.amounts())
    return amounts


def piece_extents(
    features: FeatureSet, partition: Partition, progress: Progress
) -> sparse.csr_matrix:
    """Pieces x features: the count, the length or the area of each in each, in map units."""
    lots = []
    for some, own in _in_lots(features, features.geometries.count, progress):
        located = locate(some, partition.cells, [], own, zones=partition.polygons)
        found = on_pieces(partition, located.fragments, located.faces) @ located.of_face
        lots.append(found.T.tocsr())
    return sparse.vstack(lots, "csr").T.tocsr()


def class_extents(
    features: FeatureSet, classes: int, partition: Partition, progress: Progress
) -> sparse.csr_matrix:
    """Pieces x classes: the count, length or area of each. Polygons that overlap share the land."""
    located = locate(features, partition.cells, [], progress, zones=partition.polygons, apart=False)
    labels = located.features.labels
    if labels is None:
        labels = np.zeros(located.features.geometries.count, int)
    known = np.flatnonzero(labels >= 0)
    entries = np.ones(len(known)), (known, labels[known])
    of_face = located.of_face @ sparse.csr_matrix(entries, (len(labels), classes))
    present = np.asarray(of_face.sum(axis=1)).ravel()
    of_face = sparse.diags(ratio(1.0, present)) @ of_face
    return (on_pieces(partition, located.fragments, located.faces) @ of_face).tocsr()


@dataclass(frozen=True)
class TargetShares:
    """How some targets meet the pieces. Both matrices are targets x pieces."""

    of_amounts: sparse.csr_matrix
    """The share of each piece's amount that lies in each target."""
    covering: sparse.csr_matrix
    """The share of each target that lies in each piece."""

    def within(self, pieces: Flags) -> TargetShares:
        """The same for only some pieces."""
        only = sparse.diags(pieces * 1.0)
        return TargetShares(self.of_amounts @ only, self.covering @ only)


def weighted_shares(
    partition: Partition, targets: Polygons, features: FeatureSet | None, progress: Progress
) -> TargetShares:
    """An amount lies on its piece's ``features``, or if that has none, evenly on its land."""
    on_land = 1 if features is None else 0.5
    lots = _in_lots(targets, targets.count, span(progress, 0, on_land))
    by_land = sparse.vstack([_land_shares(partition, some, own) for some, own in lots], "csr")
    progress(on_land)
    covering = by_land.copy()
    covering.data *= (partition.piece_area * partition.cells.cell_size**2)[covering.indices]
    progress(on_land)
    covering.data *= np.repeat(ratio(1.0, targets.areas), np.diff(covering.indptr))
    progress(on_land)
    if features is None:
        return TargetShares(by_land, covering)
    if _are_the_same(features, targets):
        held = sparse.diags(features.density) @ by_land
        whole = np.asarray(held.sum(axis=0)).ravel()
    else:
        held, whole = sparse.csr_matrix(by_land.shape), np.zeros(by_land.shape[1])
        for lot, own in _in_lots(features, features.geometries.count, span(progress, 0.5, 1)):
            located = locate(lot, partition.cells, [targets], own, zones=partition.polygons)
            found = on_pieces(partition, located.amounts(), located.faces)
            held += (found @ located.fragments.members[0]).T
            whole += np.asarray(found.sum(axis=1)).ravel()
    progress(1.0)
    by_either = held @ sparse.diags(ratio(1.0, whole)) + by_land @ sparse.diags((whole == 0) * 1.0)
    return TargetShares(by_either.tocsr(), covering)


def _are_the_same(features: FeatureSet, targets: Polygons) -> bool:
    """Whether the weights are the targets themselves, each of which then has its own share."""
    own = features.geometries
    if not isinstance(own, Polygons) or own.count != targets.count:
        return False
    return np.array_equal(own.owner, targets.owner) and np.array_equal(own.start, targets.start)


def _land_shares(partition: Partition, targets: Polygons, progress: Progress) -> sparse.csr_matrix:
    """Targets x pieces: the share of each piece's land that lies in each target."""
    zones = [*filter(None, [partition.polygons])]
    others, lots = small_fragments(targets, partition.cells, zones, span(progress, 0, 0.8))
    if not lots:
        return target_shares(partition, targets, progress)
    found = sum(
        on_pieces(partition, fragments, len(polygon)) @ faces_of(polygon, targets.count)
        for polygon, fragments in lots
    )
    found = sparse.diags(1 / partition.piece_area) @ found
    if len(others):
        of_others = target_shares(partition, targets.take(others), span(progress, 0.8, 1))
        found += placed_columns(of_others.T.tocsr(), others, targets.count)
    return found.T.tocsr()
