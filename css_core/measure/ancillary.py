"""A caller's weights and covariates, which may be arrays, features or classes, on the pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..arrays import Floats, Indices, ratio, shaped, sums
from ..columns import dense, some_columns
from ..errors import InputError
from ..faces import data_of
from ..messages import message
from ..progress import Progress, span
from ..space.partition import Partition
from .classes import ClassExtents, ClassLayer
from .features import Features
from .located import FeatureSet
from .pieces import piece_amounts
from .shapes import sizes_of

Weights = Union[ArrayLike, Features, Sequence[Union[ArrayLike, Features]]]
"""One weight for each cell, or features; or a list of those, which multiply."""
Covariates = Union[ArrayLike, Features, Sequence[Union[ArrayLike, Features, ClassLayer]]]
"""Cells x covariates, or features; or a list of those, each of which gives its columns."""


@dataclass(frozen=True)
class FineCells:
    """Some of the cells that a coarse job's have been made of."""

    table: Floats
    """Those cells x covariates."""
    step: int
    """How many lie across a coarse one."""


@dataclass(frozen=True)
class Ancillary:
    """What is known of where the amounts lie, besides the covariates of whole cells."""

    mass: Floats | None = None
    """Each piece's area times its weight; None if there are no weights."""
    weight_features: FeatureSet | None = None
    """The features on which a piece's amount lies."""
    partial: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    """The pieces that are not a whole cell."""
    in_partial: dict[int, Floats] = field(default_factory=dict)
    """For each covariate that was measured on the pieces, its value in each of those."""
    classes: tuple[ClassExtents, ...] = ()
    on_pieces: frozenset[int] = frozenset()
    """The covariates that were measured on the pieces. A cell in no zone is a gap in them."""
    from_classes: frozenset[int] = frozenset()
    """The covariates that are classes. One of them is bound to be all that the others leave."""
    finer: FineCells | None = None


class Measured(NamedTuple):
    """Weights and covariates that are on the pieces already."""

    table: Floats
    """Cells x covariates."""
    ancillary: Ancillary


NO_ANCILLARY = Ancillary()


def joined_weights(array: Floats | None, features: Features | None) -> Weights | None:
    """Weights from one for each cell, from features, or from both."""
    if array is None or features is None:
        return array if features is None else features
    both: list[ArrayLike | Features] = [array, features]
    return both


def has_classes(covariates: Covariates | None) -> bool:
    """Whether the covariates hold classes, whose fixed weights are part of the mass."""
    return any(isinstance(layer, ClassLayer) for layer in _listed(covariates))


def count_columns(covariates: Covariates | None) -> int:
    """How many covariates there will be, before any is measured."""
    return sum(map(_width, _listed(covariates)))


def _width(layer: ArrayLike | Features | ClassLayer) -> int:
    if isinstance(layer, ClassLayer):
        return len(layer.columns)
    return layer.shape[1] if isinstance(layer, np.ndarray) and layer.ndim == 2 else 1


def measured(
    partition: Partition,
    covariates: Covariates | None,
    weights: Weights | None,
    progress: Progress,
    *,
    columns: Indices | None = None,
    in_brief: bool = False,
) -> Measured:
    """Check the arrays, and measure the rest. The table has only the given ``columns``.

    ``in_brief``, one that holds nothing but what was measured has single precision.
    """
    layers = _listed(covariates)
    # The steps are the weights, each layer, and the table.
    each = 1 / (1 + len(layers) + bool(layers))
    mass, weight_features = _mass(partition, weights, span(progress, 0, each))
    partial = (
        np.flatnonzero(np.abs(partition.piece_area - 1) > 1e-9) if layers else np.empty(0, int)
    )
    tables: list[Floats | sparse.csr_matrix] = []
    classes: list[ClassExtents] = []
    in_partial: dict[int, Floats] = {}
    on_pieces: set[int] = set()
    from_classes: set[int] = set()
    for rank, layer in enumerate(layers, 1):
        own = span(progress, each * rank, each * (rank + 1))
        own(0.0)
        first, fine = sum(table.shape[1] for table in tables), None
        if isinstance(layer, ClassLayer):
            classes.append(layer.on(partition, own))
            scale = classes[-1].scale()
            if scale is not None:
                mass = (partition.piece_area if mass is None else mass) * scale
            if layer.all_fixed and weight_features is None:
                weight_features = _weighted_by_class(layer)
            table, fine = _of_classes(classes[-1], scale, partition, partial)
            from_classes.update(range(first, first + table.shape[1]))
        elif isinstance(layer, Features):
            amounts = _in_cell_units(data_of(layer), partition, own)
            table, fine = _of_amounts(sparse.csr_matrix(amounts[:, None]), partition, partial)
        else:
            table = shaped(layer, "covariates", partition.cells.size, (), (None,))
            table = table.reshape(partition.cells.size, -1)
        own(1.0)
        tables.append(table)
        if fine is not None:
            on_pieces.update(range(first, first + table.shape[1]))
            in_partial.update(enumerate(fine.T if len(partial) else (), first))
    ancillary = Ancillary(
        mass=mass,
        weight_features=weight_features,
        partial=partial,
        in_partial=in_partial,
        classes=tuple(classes),
        on_pieces=frozenset(on_pieces),
        from_classes=frozenset(from_classes),
    )
    joining = span(progress, 1 - each, 1)
    return Measured(_joined(tables, partition, columns, joining, in_brief=in_brief), ancillary)


def _joined(
    tables: list[Floats | sparse.csr_matrix],
    partition: Partition,
    columns: Indices | None,
    progress: Progress,
    *,
    in_brief: bool,
) -> Floats:
    """Side by side. The sparse ones were measured, and have a gap in a cell that is in no zone."""
    size, first, parts = partition.cells.size, 0, []
    for rank, table in enumerate(tables):
        filling = span(progress, rank / len(tables), (rank + 1) / len(tables))
        count = table.shape[1]
        own = (
            None
            if columns is None
            else columns[(columns >= first) & (columns < first + count)] - first
        )
        first += count
        if isinstance(table, np.ndarray):
            parts.append(
                table if own is None or len(own) == count else some_columns(table, own, filling)
            )
        else:
            chosen = table if own is None else table[:, own]
            parts.append(dense(chosen, np.float32 if in_brief else float, filling))
            parts[-1][np.bincount(partition.piece_cell, minlength=size) == 0] = np.nan
    return parts[0] if len(parts) == 1 else np.hstack(parts or [np.empty((size, 0))])


def _listed(given: Covariates | None) -> list[Any]:
    """A list with no features or classes in it is the rows of one array."""
    if given is None:
        return []
    if isinstance(given, (list, tuple)) and any(
        isinstance(own, (Features, ClassLayer)) for own in given
    ):
        return list(given)
    return [given]


def _mass(
    partition: Partition, weights: Weights | None, progress: Progress
) -> tuple[Floats | None, FeatureSet | None]:
    layers = _listed(weights)
    features = [data_of(layer) for layer in layers if isinstance(layer, Features)]
    if len(features) > 1:
        raise InputError(message("The weights can hold only one set of features."))
    if not layers:
        return None, None
    mass = _in_cell_units(features[0], partition, progress) if features else partition.piece_area
    for layer in layers:
        if not isinstance(layer, (Features, ClassLayer)):
            mass = mass * partition.on_pieces(_cell_weights(layer, partition.cells.size))
    return mass, next(iter(features), None)


def _cell_weights(given: ArrayLike, cells: int) -> Floats:
    weights = shaped(given, "weights", cells)
    if (weights < 0).any() or np.isinf(weights).any():
        raise InputError(
            message(
                "The weights have negative or infinite values. Use 0 or NoData where nothing "
                "belongs."
            )
        )
    return np.nan_to_num(weights)


def _in_cell_units(features: FeatureSet, partition: Partition, progress: Progress) -> Floats:
    """The amount in each piece, with lengths and areas counted in cells."""
    amounts = piece_amounts(features, partition, progress)
    if features.values is not None:
        return amounts
    return amounts / partition.cells.cell_size**features.dimension


def _weighted_by_class(layer: ClassLayer) -> FeatureSet | None:
    source = layer.source
    if not isinstance(source, FeatureSet) or source.labels is None:
        return None
    weights = np.append(layer.weights, 0.0)[source.labels]
    return FeatureSet(source.geometries, weights * sizes_of(source.geometries))


def _of_amounts(
    amounts: sparse.csr_matrix, partition: Partition, partial: Indices
) -> tuple[sparse.csr_matrix, Floats]:
    """From pieces x columns: the sums in each cell, and the densities in the partial pieces."""
    fine = ratio(amounts[partial].toarray(), partition.piece_area[partial, None])
    return _by_cell(amounts, partition, np.ones(partition.cells.size)), fine


def _of_classes(
    found: ClassExtents, scale: Floats | None, partition: Partition, partial: Indices
) -> tuple[sparse.csr_matrix, Floats]:
    """Classes of land are shares of what the fixed weights leave, in cells and partial pieces."""
    terms = found.terms()
    if not found.layer.covers_land:
        return _of_amounts(terms, partition, partial)
    land = partition.piece_area if scale is None else partition.piece_area * scale
    per_land = ratio(1.0, sums(partition.piece_cell, land, partition.cells.size))
    table = _by_cell(terms, partition, per_land)
    return table, ratio(terms[partial].toarray(), land[partial, None])


def _by_cell(values: sparse.csr_matrix, partition: Partition, factor: Floats) -> sparse.csr_matrix:
    """Add up pieces x columns, times a factor for each cell."""
    pieces = np.arange(len(partition.piece_cell) + 1)
    entries = factor[partition.piece_cell], partition.piece_cell, pieces
    adding = sparse.csc_matrix(entries, (partition.cells.size, len(pieces) - 1))
    return adding.tocsr() @ values
