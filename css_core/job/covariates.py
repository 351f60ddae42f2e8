"""Covariates as a job needs them: numbers, none of which repeats another."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats, Indices, ratio
from ..columns import ColumnSummary, some_columns
from ..errors import InputError
from ..measure.ancillary import Ancillary
from ..messages import Message, items, message
from ..progress import Progress, span

_MOST_CATEGORIES = 30
_OWN_VARIANCE, _ROUNDING = 1e-12, 1e-14


def indicators(labels: Iterable[object]) -> tuple[Floats, list[str]]:
    """Turn a categorical covariate into columns of 0 and 1, and name each column's category.

    The commonest category is the baseline and has no column; past 30 columns, the rarest join
    it. None and the empty string are gaps.

    >>> table, names = indicators(["park", "town", "town", None])
    >>> table.ravel().tolist(), names
    ([1.0, 0.0, 0.0, nan], ['park'])
    """
    text = np.array(["" if label is None else str(label) for label in labels])
    names, code, counts = np.unique(text, return_inverse=True, return_counts=True)
    ranked = [k for k in np.argsort(-counts, kind="stable") if names[k]]
    chosen = ranked[1 : _MOST_CATEGORIES + 1] or ranked
    table = (code[:, None] == np.array(chosen, int)).astype(float)
    table[text == ""] = np.nan
    return table, [str(names[k]) for k in chosen]


def usable_covariates(
    table: Floats, ancillary: Ancillary, progress: Progress
) -> tuple[Floats, Indices, list[Message]]:
    """Drop the constant and collinear columns of cells x covariates.

    Returns the rest, their positions, and warnings. Classes are bound to be
    collinear, so they are dropped in silence.
    """
    if not table.shape[1]:
        return table, np.empty(0, int), []
    progress(0.0)
    summary = ColumnSummary.of([table])
    progress(0.3)
    infinite = np.flatnonzero((summary.low == -np.inf) | (summary.high == np.inf))
    if len(infinite):
        raise InputError(
            message("Covariate {names} has infinite values.", names=items("covariate", infinite))
        )
    # Classes fill the land, so one must go. The commonest does, as the baseline for the others.
    order = list(range(table.shape[1]))
    if ancillary.from_classes:
        commonest = max(sorted(ancillary.from_classes), key=lambda own: summary.mean[own])
        order.append(order.pop(commonest))
    kept = sorted(_independent_columns(table, summary, order))
    progress(0.6)
    warnings = []
    dropped = sorted(set(range(table.shape[1])).difference(kept, ancillary.from_classes))
    if len(dropped):
        warnings.append(
            message(
                "Covariate {names} is constant, duplicated or collinear with others, and was "
                "dropped.",
                names=items("covariate", dropped),
            )
        )
    if len(kept) < table.shape[1]:
        table = some_columns(table, kept, span(progress, 0.6, 1))
    progress(1.0)
    gaps = (summary.known[kept] < len(table)) & ~np.isin(kept, list(ancillary.on_pieces))
    if gaps.any():
        warnings.append(
            message(
                "Covariate {names} has gaps in {count} cell(s), which are treated as neutral.",
                names=items("covariate", np.array(kept)[gaps]),
                count=int(np.isnan(table[:, gaps]).any(axis=1).sum()),
            )
        )
    return table, np.array(kept, int), warnings


def _independent_columns(table: Floats, summary: ColumnSummary, order: list[int]) -> list[int]:
    """The columns that vary in a way that no earlier ones do, by Gram-Schmidt."""
    largest = np.maximum(np.abs(summary.low), np.abs(summary.high))
    varies = summary.high - summary.low > 1e-10 * largest
    products = summary.products(table)
    lengths = np.sqrt(np.diag(products))
    correlation = ratio(products, np.outer(lengths, lengths))
    kept: list[int] = []
    # Each row mixes the columns into one of an orthonormal set.
    basis = np.empty((0, len(order)))
    for column in order:
        rest = -(basis @ correlation[column]) @ basis
        rest[column] = 1.0
        variance = rest @ correlation @ rest
        if varies[column] and variance > _OWN_VARIANCE + _ROUNDING * (rest @ rest):
            kept.append(column)
            basis = np.vstack([basis, rest / np.sqrt(variance)])
    return kept
