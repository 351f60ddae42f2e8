"""Classes of land or of features, of which the analyst may have fixed some weights."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Indices, ratio, sums
from ..progress import Progress
from ..space.partition import Partition
from ..space.paths import POLYGONS
from .located import FeatureSet
from .pieces import class_extents
from .shares import land_shares

FIXED = -1
"""Stands for all the classes with a fixed weight, which share one covariate."""

_STEPS = 300
_SETTLED = 1e-7
_SAMPLE = 100_000
_NO_LAND = 1e-9


def class_columns(weights: Floats) -> Indices:
    """The class of each covariate that classes with these weights give, or ``FIXED``."""
    learnt = np.flatnonzero(np.isnan(weights))
    has_fixed = (weights > 0).any() and not _all_fixed(weights)
    return np.append(learnt, [FIXED] * int(has_fixed)).astype(np.int64)


def _all_fixed(weights: Floats) -> bool:
    return bool(np.isfinite(weights).all() and weights.any())


@dataclass(frozen=True)
class ClassLayer:
    """Classes as a caller gives them."""

    source: FeatureSet | sparse.csr_matrix
    """Features with labels, or flat positions of the cells' raster x classes: the share of each."""
    weights: Floats
    """For each class: 0 to exclude it, its weight against the others that have one, or NaN."""
    true_area: Floats | None = None
    """Rows x columns of the cells' raster: the true area over that on the map, if they differ."""

    @property
    def covers_land(self) -> bool:
        """Whether the classes are kinds of land, and not of lines or points."""
        return self.dimension == POLYGONS

    @property
    def dimension(self) -> int:
        """Whether a class's extent is a count (0), a length (1) or an area (2)."""
        return self.source.dimension if isinstance(self.source, FeatureSet) else POLYGONS

    @property
    def all_fixed(self) -> bool:
        """Whether the weights say all: what has no class then gets nothing."""
        return _all_fixed(self.weights)

    @property
    def columns(self) -> Indices:
        """The class of each covariate that the layer gives, or ``FIXED``."""
        return class_columns(self.weights)

    def on(self, partition: Partition, progress: Progress) -> ClassExtents:
        """Measure the classes on the pieces."""
        size = partition.cells.cell_size
        if isinstance(self.source, FeatureSet):
            extents = class_extents(self.source, len(self.weights), partition, progress)
            extents /= size**self.dimension
        else:
            shares = land_shares(self.source, partition.cells, excluded=self.weights == 0)
            extents = sparse.diags(partition.piece_area) @ shares[partition.piece_cell]
        return ClassExtents(self, extents.tocsr(), partition.piece_area)


@dataclass(frozen=True)
class ClassExtents:
    """Classes on the pieces of a job."""

    layer: ClassLayer
    extents: sparse.csr_matrix
    """Pieces x classes: counts, or lengths or areas in cells."""
    area: Floats
    """Of each piece, in cells."""

    @property
    def unclassed(self) -> Floats:
        """The land of each piece that is in no class. Lines and points take no land."""
        if not self.layer.covers_land:
            return self.area
        rest = self.area - np.asarray(self.extents.sum(axis=1)).ravel()
        return np.where(rest > _NO_LAND * self.area, rest, 0.0)

    @property
    def relative_weights(self) -> Floats:
        """For each class: 1 if it is learnt, and else its weight over the largest."""
        weights = self.layer.weights
        return np.nan_to_num(weights / (np.nan_to_num(weights).max() or 1.0), nan=1.0)

    def scale(self) -> Floats | None:
        """How the fixed weights scale each piece's mass; None if they do not."""
        layer = self.layer
        if np.isnan(layer.weights).all() or not (layer.covers_land or layer.all_fixed):
            return None
        weighted = self.extents @ self.relative_weights
        return ratio(weighted if layer.all_fixed else weighted + self.unclassed, self.area)

    def terms(self) -> sparse.csr_matrix:
        """Pieces x the layer's ``columns``: the weighted extent of each."""
        return (self.extents @ self._grouping(self.layer.columns)).tocsr()

    def on_the_ground(self, partition: Partition) -> sparse.csr_matrix:
        """Pieces x (the classes, and then none): the true extents, in map units."""
        side = np.full(len(self.area), partition.cells.cell_size)
        if self.layer.true_area is not None:
            side *= np.sqrt(partition.on_pieces(partition.cells.from_array(self.layer.true_area)))
        classes = sparse.diags(side**self.layer.dimension) @ self.extents
        return sparse.hstack([classes, (self.unclassed * side**2)[:, None]], format="csr")

    def amounts(self, amounts: Floats, atom: Indices) -> Floats:
        """The amount in each class, and last in none, given that on each piece.

        A piece's amount is divided by the classes' densities. Those are the ones that best explain
        how the map varies within its zones, so this works for any estimator.
        """
        layer = self.layer
        columns = np.array([FIXED]) if layer.all_fixed else layer.columns
        grouping = self._grouping(columns)
        # Only a zone with no weight at all puts anything where the weights allow nothing.
        rest = self.unclassed * (_NO_LAND if layer.all_fixed else 1.0)
        terms = sparse.hstack([self.extents @ grouping, rest[:, None]], format="csr")
        sample = np.flatnonzero(amounts > 0)
        sample = sample[:: 1 + len(sample) // _SAMPLE]
        rates = _rates(terms[sample], amounts[sample], atom[sample])
        rates[-1] = 1.0 if layer.all_fixed else rates[-1]
        of_class = grouping @ rates[:-1]
        expected = terms @ rates
        per_unit = ratio(amounts, expected)
        found = np.append(of_class * (self.extents.T @ per_unit), rates[-1] * (rest @ per_unit))

        # What is left lies in excluded classes, in zones that have nothing else.
        left = ratio(np.where(expected > 0, 0.0, amounts), self.area)
        if layer.covers_land:
            return found + np.append(self.extents.T @ left, self.unclassed @ left)
        return found + np.append(np.zeros(len(of_class)), self.area @ left)

    def _grouping(self, columns: Indices) -> sparse.csr_matrix:
        """Classes x columns: the weight of each class in each."""
        classes = np.arange(len(self.layer.weights))[:, None]
        fixed = (self.layer.weights > 0)[:, None] & (columns == FIXED)
        return sparse.csr_matrix(((classes == columns) | fixed) * self.relative_weights[:, None])


def _rates(terms: sparse.csr_matrix, amounts: Floats, atom: Indices) -> Floats:
    """Fit amounts = level of the atom x (terms @ rates), by expectation and maximisation."""
    atoms = int(atom.max(initial=0)) + 1
    totals = sums(atom, amounts, atoms)
    rates = np.ones(terms.shape[1])
    for _ in range(_STEPS):
        expected = terms @ rates
        level = ratio(totals, sums(atom, expected, atoms))[atom]
        exposure = terms.T @ level
        change = ratio(terms.T @ ratio(amounts, expected), exposure, 1.0)
        moved = np.abs(change - 1) * rates @ exposure
        rates = rates * change
        if moved <= _SETTLED * totals.sum():
            break
    return rates
