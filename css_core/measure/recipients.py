"""Targets among which each zone's total is wholly shared."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, ratio
from ..progress import Progress
from ..space.partition import Partition
from .located import FeatureSet
from .pieces import TargetShares, piece_extents
from .shapes import sizes_of


@dataclass(frozen=True)
class Recipients:
    """Features on the pieces. As weights, they multiply any others."""

    amounts: sparse.csr_matrix
    """Pieces x features: the weight of each in each."""
    covering: sparse.csr_matrix
    """Features x pieces: the share of each feature that lies in each."""
    reached: Flags
    """The atoms that hold any feature."""
    weightless: Flags
    """Those among them whose features all have a value of 0, and so count by their size."""

    @classmethod
    def on(cls, features: FeatureSet, partition: Partition, progress: Progress) -> Recipients:
        """Measure the features."""
        extents = piece_extents(features, partition, progress)
        covering = extents @ sparse.diags(ratio(1.0, sizes_of(features.geometries)))
        amounts = extents @ sparse.diags(features.density)
        in_atom = np.bincount(partition.piece_atom, _rows(extents), partition.atom_count)
        weight = np.bincount(partition.piece_atom, _rows(amounts), partition.atom_count)
        weightless = (in_atom > 0) & (weight == 0)
        if weightless.any():
            usual = weight.sum() / in_atom.sum() or 1.0
            amounts += sparse.diags(usual * weightless[partition.piece_atom]) @ extents
        return cls(amounts.tocsr(), covering.T.tocsr(), in_atom > 0, weightless)

    def mass(self, partition: Partition, others: Floats | None) -> Floats:
        """Each piece's weight times the ``others``' mass on its land, where that leaves any.

        An atom that holds no feature gets its land, and is for the caller to leave out.
        """
        mass, atom = _rows(self.amounts), partition.piece_atom
        if others is not None:
            both = mass * others / partition.piece_area
            usual = both.sum() / (mass.sum() or 1.0) or 1.0
            has_both = np.bincount(atom, both, partition.atom_count) > 0
            mass = np.where(has_both[atom], both, usual * mass)
        return np.where(self.reached[atom], mass, partition.piece_area)

    def shares(self) -> TargetShares:
        """Each piece's amount goes wholly to its features."""
        of_amounts = sparse.diags(ratio(1.0, _rows(self.amounts))) @ self.amounts
        return TargetShares(of_amounts.T.tocsr(), self.covering)


def _rows(matrix: sparse.csr_matrix) -> Floats:
    return np.asarray(matrix.sum(axis=1)).ravel()
