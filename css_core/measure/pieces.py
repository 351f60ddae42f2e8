"""Features on the pieces of a job: each counts for the zone, and the target, that it stands in."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, ratio
from ..progress import Progress, span
from ..space.partition import Partition
from ..space.polygons import Polygons
from ..space.targets import on_pieces, target_shares
from .located import FeatureSet, locate


def piece_amounts(features: FeatureSet, partition: Partition, progress: Progress) -> Floats:
    """The count, length, area or value in each piece."""
    located = locate(features, partition.cells, [], progress, zones=partition.polygons)
    return np.asarray(on_pieces(partition, located.amounts(), located.faces).sum(axis=1)).ravel()


def class_extents(
    features: FeatureSet, classes: int, partition: Partition, progress: Progress
) -> sparse.csr_matrix:
    """Pieces x classes: the count, length or area of each. Polygons that overlap share the land."""
    located = locate(features, partition.cells, [], progress, zones=partition.polygons)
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
    by_land = target_shares(partition, targets, span(progress, 0, 0.5))
    land = sparse.diags(partition.piece_area * partition.cells.cell_size**2)
    covering = sparse.diags(ratio(1.0, targets.areas)) @ by_land @ land
    if features is None:
        return TargetShares(by_land, covering)
    own = span(progress, 0.5, 1)
    located = locate(features, partition.cells, [targets], own, zones=partition.polygons)
    found = on_pieces(partition, located.amounts(), located.faces)
    whole = np.asarray(found.sum(axis=1)).ravel()
    by_features = (found @ located.fragments.members[0]).T @ sparse.diags(ratio(1.0, whole))
    by_either = by_features + by_land @ sparse.diags((whole == 0) * 1.0)
    return TargetShares(by_either.tocsr(), covering)
