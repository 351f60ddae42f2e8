"""The terms of an additive trend: a constant, classes that share out the land, and layers.

A *class* is a covariate that is a share of its cell, as land cover is. A *layer* is any other
covariate that is never negative, such as a count of points or a length of road.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Indices, ratio
from ...columns import ColumnSummary
from ...products import product

_SAMPLE = 50_000
"""Classes are recognised on about this many cells."""
_SLACK = 0.02
"""Rounded shares may add up to this much more or less than the whole."""
_FULL_OF_ONE, _FULL_OF_OTHER = 0.01, 0.1
"""Classes must together fill this share of the cells. The lower one is for shares of 1 that are
each absent somewhere; a whole such as 100 would leave room for small counts to pass as classes."""
_LEAST_REST = 0.05
"""The land in no class is a class itself, if it takes this much of some cell."""
RARITY = 0.5
"""A class's prior amount is its extent to this power: between equal densities (1) and equal
amounts (0), since the densest classes are rare ones."""
_MANY_POINTS = 200.0
"""With this many points in a zone, a layer is as likely a full register as a set of landmarks."""


@dataclass(frozen=True)
class TrendTerms:
    """Each term is a linear function of the covariates, with a mean of 1. The first is constant."""

    mixing: Floats
    """Terms x (1 + covariates): applied to 1 and to each covariate over its mean."""
    covariate: Indices
    """Each term's own covariate; -1 for the constant and for the land in no class."""
    layer: Flags
    """Whether each term is a layer."""
    usual: Floats
    """The prior median of each term's amount."""
    landmarks: Floats
    """From 0 to 1: how much each term looks like a few scattered points."""
    means: Floats
    """Of each covariate; 0 for one that is in no term, since it is negative somewhere."""
    effects: Floats
    """Terms x covariates: what a term's amount adds to the effect of one standard deviation. A
    class gains what the other classes lose, in proportion to their land."""

    @classmethod
    def of(cls, table: Floats, zone_area: float) -> TrendTerms:
        """Read cells x covariates, with NaN in gaps. ``zone_area`` is a zone's usual cells."""
        means, spread, landmarks = _measured(table, zone_area)
        sample = np.nan_to_num(table[:: 1 + len(table) // _SAMPLE])
        is_class, whole = find_classes(sample, means > 0)

        own = np.flatnonzero(means)
        mixing = np.identity(1 + len(means))[np.append(0, 1 + own)]
        covariate = np.append(-1, own)
        extent = np.append(1.0, np.where(is_class, means / whole, 1.0)[own])
        layer = np.append(False, ~is_class[own])

        rest = np.append(1.0, -means * is_class / whole)
        has_rest = (1 - sample[:, is_class].sum(axis=1) / whole).max() > _LEAST_REST
        if is_class.any() and has_rest and rest.sum() > 0:
            mixing = np.vstack([mixing, rest / rest.sum()])
            covariate = np.append(covariate, -1)
            extent = np.append(extent, rest.sum())
            layer = np.append(layer, False)
        own_term = covariate[:, None] == np.arange(len(means))
        rival = (~layer & (extent < 1))[:, None] & is_class & ~own_term
        land = means / whole
        return cls(
            mixing=mixing,
            covariate=covariate,
            layer=layer,
            usual=extent**RARITY,
            landmarks=landmarks[covariate] * layer,
            means=means,
            effects=(own_term - rival * ratio(land, 1 - land)) * spread,
        )

    @property
    def count(self) -> int:
        """The number of terms."""
        return len(self.mixing)

    def extents(self, of_covariates: Floats) -> Floats:
        """How much of each term the zones hold: zones x (1 + covariates) to zones x terms."""
        return np.maximum(of_covariates @ self.mixing.T, 0)


def _measured(table: Floats, zone_area: float) -> tuple[Floats, Floats, Floats]:
    """Each covariate's mean, spread and likeness to landmarks; all 0 if it is ever negative."""
    summary = ColumnSummary.of([table])
    means = np.where(summary.low >= 0, summary.mean, 0.0)
    deviation = np.sqrt(ratio(np.diag(summary.products(table)), summary.known)) * summary.reach
    sample = np.ascontiguousarray(table[:: 1 + len(table) // _SAMPLE].T)
    landmarks = [_like_landmarks(own[np.isfinite(own)], zone_area) for own in sample]
    return means, ratio(deviation, means), np.array(landmarks) * (means > 0)


def find_classes(table: Floats, allowed: Flags) -> tuple[Flags, float]:
    """Which of the ``allowed`` columns of cells x covariates share out one whole, and that whole.

    >>> table = np.array([[100.0, 0, 7], [30, 70, 250], [0, 40, 3], [0, 100, 0]])
    >>> is_class, whole = find_classes(table, np.ones(3, bool))
    >>> is_class.tolist(), whole
    ([True, True, False], 100.0)
    """
    highest = table.max(axis=0)
    allowed = allowed & (highest > 0) & (table.min(axis=0) <= _SLACK * highest)
    absent = np.mean(table == 0, axis=0) > _SLACK
    best: tuple[Flags, float] | None = None
    most_full = 0.0
    for whole in np.unique([1.0, 100.0, *highest[allowed]]):
        fits = allowed & (highest <= whole * (1 + _SLACK))
        plain = whole == 1 and absent[fits].all()
        needed = max(most_full, _FULL_OF_ONE if plain else _FULL_OF_OTHER)
        if _full(table @ (fits / whole)) <= needed:
            continue
        chosen = _packed(table / whole, fits)
        full = _full(table @ (chosen / whole))
        if full > needed:
            best, most_full = (chosen, float(whole)), full
    if best is not None:
        return best
    # Rare classes, such as built-up land, fill few cells. But a column whose one highest value is 1
    # has merely been rescaled, and one of only 0 and 1 may be a count.
    fractions = ((table > 0) & (table < 1)).any(axis=0)
    rescaled = np.count_nonzero(table == 1, axis=0) == 1
    return _packed(table, allowed & absent & (highest <= 1) & fractions & ~rescaled), 1.0


def _full(filled: Floats) -> float:
    """The share of the cells that are filled."""
    return float(np.mean(filled >= 1 - _SLACK))


def _packed(shares: Floats, allowed: Flags) -> Flags:
    """Take the columns of cells x covariates in turn, skipping any that would overfill a cell.

    The widest come first, but last of all come those that cannot share a cell with many others.
    """
    columns = np.flatnonzero(allowed)
    own = np.ascontiguousarray(shares[:, columns].T)
    over_half = (own > 0.5 + _SLACK).astype(np.float32)
    clashes = np.count_nonzero(product(over_half, over_half.T), axis=1) - over_half.any(axis=1)
    chosen, filled = np.zeros(len(allowed), bool), np.zeros(len(shares))
    for rank in np.lexsort((-own.mean(axis=1), clashes > len(columns) / 4)):
        if (filled + own[rank]).max() <= 1 + _SLACK:
            chosen[columns[rank]] = True
            filled += own[rank]
    return chosen


def _like_landmarks(values: Floats, zone_area: float) -> float:
    """Near 1 for counts of points that stand alone in their cells and are few in a zone."""
    occupied = values[values > 0]
    if not len(occupied):
        return 0.0
    points = occupied / occupied.min()
    if np.abs(points - np.rint(points)).max() > 1e-6:
        return 0.0
    alone = 1 / points.mean()
    in_zone = points.sum() / len(values) * zone_area
    return float(alone / (1 + in_zone / _MANY_POINTS))
