"""Controlled rounding: whole numbers that keep two families of sums, without bias.

The fractions are cleared one binary digit at a time, from the last (Doerr's unbiased rounding).
The entries that have a 1 in that digit are paired within each sum, and of each pair one goes up
and the other down. An entry has at most one partner in each family, so the pairs form chains in
which up and down can alternate. A coin decides each chain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Flags, Floats, Indices, sums
from ..progress import Progress, silent

_DIGITS = 32
_ONE = 1 << _DIGITS
_NOISE, _RELATIVE_NOISE = 1e-6, 1e-11
"""A zone's sum that is this near a whole number is that number."""


def rounded(
    values: Floats,
    *,
    zone: Indices,
    place: Indices,
    along: Indices,
    seed: int,
    progress: Progress = silent,
) -> Floats:
    """Round entries x parts. Each entry is what one ``zone`` has in one ``place``.

    Every value goes to the whole number just below or above it, and is right on average. So does
    each part's sum over a zone, over a place and over all, and each place's sum over all parts. A
    sum that is whole therefore stays. Within a zone, so does each part's running sum in the order
    of ``along``, so that no side of the zone gains at the cost of another.

    >>> one, four = np.zeros(4, int), np.arange(4)
    >>> found = rounded(np.full((4, 1), 0.5), zone=one, place=four, along=four, seed=0)
    >>> found.reshape(2, 2).sum(axis=1).tolist()
    [1.0, 1.0]
    """
    floor = np.floor(values)
    order = np.lexsort((along, zone))
    part, rank = np.nonzero((values > floor)[order].T)
    entry = order[rank]
    if not len(entry):
        return floor
    zone_part = _numbered(zone[entry], part)
    digits = _fixed_point(values[entry, part], zone_part)

    # Places are renumbered along the curve, which keeps partners near each other in memory.
    renumbered = np.empty(place.max() + 1, np.int64)
    renumbered[place[order]] = np.arange(len(order))
    place = renumbered[place[entry]]
    by_place = np.lexsort((part, place))
    by_place = by_place[np.bincount(place)[place[by_place]] > 1]
    zones = _NestedSums(np.arange(len(entry)), [zone_part, part, np.zeros_like(part)])
    places = _NestedSums(by_place, [place * values.shape[1] + part, place])
    random = np.random.default_rng(seed)
    for digit in range(_DIGITS):
        progress(digit / _DIGITS)
        odd = (digits & 1).astype(bool)
        up = _alternating(zones.pairs(odd), places.pairs(odd), len(odd), random)
        digits = (digits >> 1) + (odd & up)
    floor[entry, part] += digits
    return floor


def whole_below(values: Floats) -> Floats:
    """Round down, but not what misses a whole number by mere noise."""
    return np.floor(values + _NOISE)


def whole_above(values: Floats) -> Floats:
    """Likewise round up."""
    return np.ceil(values - _NOISE) + 0.0


@dataclass(frozen=True)
class _NestedSums:
    """A family of sums, any two of which are either apart or one within the other."""

    order: Indices
    """The entries, with those of each sum together."""
    levels: Sequence[Indices]
    """The sum that each entry belongs to, from the smallest sums to the largest."""

    def pairs(self, odd: Flags) -> tuple[Indices, Indices]:
        """Pair neighbours among the odd entries, so that no sum has more than one left over."""
        left = self.order[odd[self.order]]
        firsts, seconds = [], []
        for level in self.levels:
            opens = np.ones(len(left) + 1, bool)
            opens[1:-1] = np.diff(level[left]) != 0
            position = np.arange(len(left))
            leads = (position - np.maximum.accumulate(position * opens[:-1])) & 1 == 0
            first = np.flatnonzero(leads & ~opens[1:])
            firsts.append(left[first])
            seconds.append(left[first + 1])
            left = left[leads & opens[1:]]
        return np.concatenate(firsts), np.concatenate(seconds)


def _alternating(
    pairs: tuple[Indices, Indices],
    links: tuple[Indices, Indices],
    count: int,
    random: np.random.Generator,
) -> Flags:
    """Choose the entries that go up: one of each pair, and one of each link."""
    # Statement 2k says that entry k goes up, and 2k + 1 that it goes down.
    statement = 2 * np.arange(count)
    statement[pairs[1]] = 2 * pairs[0] + 1
    up = random.integers(0, 2, count, dtype=bool)
    if len(links[0]):
        one, other = statement[links[0]], statement[links[1]]
        is_linked = np.zeros(count, bool)
        is_linked[one >> 1] = is_linked[other >> 1] = True
        linked, rank = np.flatnonzero(is_linked), np.cumsum(is_linked) - 1
        one, other = 2 * rank[one >> 1] + (one & 1), 2 * rank[other >> 1] + (other & 1)
        ends = np.append(one, one ^ 1), np.append(other ^ 1, other)
        size = 2 * len(linked)
        same = sparse.csr_matrix((np.ones(len(ends[0])), ends), (size, size))
        chains, chain = connected_components(same, directed=False)
        priority = random.permutation(chains)[chain]
        up[linked] = priority[::2] > priority[1::2]
    return np.asarray(up[statement >> 1] ^ (statement & 1).astype(bool))


def _numbered(zone: Indices, part: Indices) -> Indices:
    """Number the runs of entries that have one zone and one part."""
    changes = (np.diff(zone) != 0) | (np.diff(part) != 0)
    return np.append(0, np.cumsum(changes))


def _fixed_point(values: Floats, group: Indices) -> Indices:
    """The fractions in units of the last digit. A run whose sum is whole gets that sum exactly."""
    fraction = values - np.floor(values)
    digits = np.rint(fraction * _ONE).astype(np.int64)
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    miss = (np.add.reduceat(digits, starts) + _ONE // 2) % _ONE - _ONE // 2
    noise = _NOISE + _RELATIVE_NOISE * sums(group, np.abs(values), len(starts))
    noise += np.bincount(group) / _ONE
    # The miss goes to the entry that is farthest from being whole.
    farthest = np.lexsort((np.abs(fraction - 0.5), group))[starts]
    digits[farthest] -= np.where(np.abs(miss) <= noise * _ONE, miss, 0)
    return digits
