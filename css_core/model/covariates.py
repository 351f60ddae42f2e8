"""Covariates, offered to the model in several transformed and blurred forms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Floats, blocks, ratio
from ..progress import Progress, silent
from ..space.tessellation import Tessellation
from ..threads import each

BLURS = (0.0, 0.12, 0.25, 0.5)
"""Standard deviations of the Gaussian blur, in sides of the usual zone."""
CUSHIONS = (0.02, 0.3, np.inf)
"""A form is log(w / mean w + cushion); an infinite cushion leaves w linear."""
FORMS = len(BLURS) * len(CUSHIONS)

_BOUND = 4.0
"""Forms are cut off at this many standard deviations, so that no effect is extrapolated far."""
_SAMPLE = 50_000


def _blurred(cells: Tessellation, table: Floats, zone_area: float, progress: Progress) -> Floats:
    """Covariates x blurs x cells. A gap stays a gap, and is left out of its neighbours' means."""
    stretch = cells.cell_size / cells.raster.cell_size
    sigmas = [blur * np.sqrt(zone_area) * stretch for blur in BLURS[1:]]
    stack = np.empty((table.shape[1], len(BLURS), cells.size), np.float32)
    land = cells.raster.mask.astype(np.float32)
    covers = each(lambda sigma: _blur(land, sigma), sigmas)

    def fill(column: int) -> None:
        stack[column, 0] = values = table[:, column]
        gaps = np.isnan(values)
        array = cells.to_array(values, mean=True).astype(np.float32)
        known = np.isfinite(array)
        array[~known] = 0
        for rank, (sigma, cover) in enumerate(zip(sigmas, covers), 1):
            progress(column / len(stack))
            cover = _blur(known.astype(np.float32), sigma) if gaps.any() else cover
            stack[column, rank] = cells.from_array(_blur(array, sigma) / np.maximum(cover, 1e-12))
        stack[column][:, gaps] = np.nan

    each(fill, range(len(stack)))
    return stack


def _blur(array: Floats, sigma: float) -> Floats:
    if sigma < 3:
        return np.asarray(ndimage.gaussian_filter(array, sigma, mode="constant"))
    # Three box filters are close to a Gaussian, and cost the same at any width.
    for _ in range(3):
        array = ndimage.uniform_filter(array, 2 * round(sigma - 0.5) + 1, mode="constant")
    return array


@dataclass(frozen=True)
class Forms:
    """The constants that put each covariate's forms on one scale over the whole map."""

    zero: Floats
    """What is taken off each covariate so that it is not negative."""
    unit: Floats
    centre: Floats
    """Covariates x forms."""
    spread: Floats
    rough: Floats
    """How much of each form varies within a zone, where totals can say little of it."""

    @classmethod
    def measure(
        cls, parts: Sequence[tuple[Tessellation, Floats]], zone_area: float, progress: Progress
    ) -> tuple[Forms, list[Floats]]:
        """Measure the forms on some cells and their covariates, and return each part's
        ``stack``.
        """
        zero, unit = _origin_and_unit(np.concatenate([table for _, table in parts]))
        stacks = [
            _blurred(cells, (table - zero) / unit, zone_area, progress) for cells, table in parts
        ]
        stride = 1 + sum(own.shape[2] for own in stacks) // _SAMPLE
        stack = np.ascontiguousarray(
            np.concatenate([own[:, :, ::stride] for own in stacks], axis=2)
        )
        centre, spread, rough = np.zeros((3, len(stack), FORMS))
        for column, own in enumerate(stack):
            own = own[:, np.isfinite(own).all(axis=0)]
            if own.size:
                centre[column], spread[column], rough[column] = _measured(own)
        return cls(zero=zero, unit=unit, centre=centre, spread=spread, rough=rough), stacks

    def stack(self, cells: Tessellation, table: Floats, zone_area: float) -> Floats:
        """Covariates x blurs x cells, from which the forms are made."""
        return _blurred(cells, (table - self.zero) / self.unit, zone_area, silent)

    def design(self, stack: Floats) -> Floats:
        """Every form of every covariate, one in each row, with a column for each cell."""
        pairs = np.ndindex(len(stack), FORMS)
        return np.array([self.values(stack, column, form) for column, form in pairs], dtype=float)

    def values(self, stack: Floats, column: int, form: int) -> Floats:
        """One standardised form; 0, which is neutral, in gaps."""
        values = _form(stack[column], form) - np.float32(self.centre[column, form])
        spread = self.spread[column, form]
        factor = 1 / spread if spread > 1e-6 else 0
        values *= np.float32(factor)
        values[np.isnan(values)] = 0
        return np.asarray(np.clip(values, -_BOUND, _BOUND, out=values))

    def trend(self, stack: Floats, coefficients: Floats) -> Floats:
        """For each cell, the sum of the forms, each times its coefficient."""
        trend = np.zeros(stack.shape[2])

        def add(block: slice) -> None:
            for column, form in np.argwhere(coefficients != 0):
                values = self.values(stack[:, :, block], column, form)
                trend[block] += coefficients[column, form] * values

        each(add, blocks(len(trend)))
        return trend


@dataclass(frozen=True)
class Linear:
    """Covariates as the paper takes them: one form each, which is only standardised."""

    zero: Floats
    unit: Floats

    @classmethod
    def of(cls, table: Floats) -> Linear:
        """Measure the columns of cells x covariates."""
        return cls(np.nanmean(table, axis=0), np.nanstd(table, axis=0))

    def standard(self, table: Floats) -> Floats:
        """The standardised table, with 0 in its gaps."""
        return np.nan_to_num((table - self.zero) / self.unit)

    def stack(self, cells: Tessellation, table: Floats, zone_area: float) -> Floats:
        """Covariates x 1 x cells."""
        return self.standard(table).T[:, None]

    def design(self, stack: Floats) -> Floats:
        """One row for each covariate."""
        return stack[:, 0]

    def trend(self, stack: Floats, coefficients: Floats) -> Floats:
        """For each cell, the sum of the covariates, each times its coefficient."""
        return np.asarray(coefficients[:, 0] @ stack[:, 0])


def _origin_and_unit(table: Floats) -> tuple[Floats, Floats]:
    """What makes each covariate non-negative, with a mean of 1."""
    known = np.isfinite(table)
    zero = np.minimum(np.where(known, table, 0.0).min(axis=0, initial=0.0), 0.0)
    unit = ratio(np.where(known, table - zero, 0.0).sum(axis=0), known.sum(axis=0))
    return zero, np.where(unit > 0, unit, 1.0)


def _measured(blurs: Floats) -> tuple[Floats, Floats, Floats]:
    """The centre, spread and roughness of each form of one covariate, from blurs x cells."""
    forms = np.array([_form(blurs, form) for form in range(FORMS)], dtype=float)
    centre, spread = forms.mean(axis=1), forms.std(axis=1)
    standard = ratio(forms - centre[:, None], spread[:, None])
    standard = standard.reshape(len(CUSHIONS), len(BLURS), -1)
    most_blurred = standard[:, -1:]
    correlation = np.mean(standard * most_blurred, axis=2)
    return centre, spread, np.sqrt(np.maximum(1 - correlation**2, 0)).ravel()


def _form(blurs: Floats, form: int) -> Floats:
    cushion, values = CUSHIONS[form // len(BLURS)], blurs[form % len(BLURS)]
    return values if np.isinf(cushion) else np.log(np.maximum(values, 0) + np.float32(cushion))
