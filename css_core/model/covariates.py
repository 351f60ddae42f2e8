"""Covariates, offered to the model in several transformed and blurred forms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, ratio
from ..columns import ColumnSummary, row_blocks
from ..products import product
from ..progress import Progress, span
from ..space.tessellation import Tessellation
from ..threads import each
from .blurs import Blur, CovariateStack

BLURS = (0.0, 0.12, 0.25, 0.5)
"""Standard deviations of the Gaussian blur, in sides of the usual zone."""
CUSHIONS = (0.02, 0.3, np.inf)
"""A form is log(w / mean w + cushion); an infinite cushion leaves w linear."""
FORMS = len(BLURS) * len(CUSHIONS)

_BOUND = 4.0
"""Forms are cut off at this many standard deviations, so that no effect is extrapolated far."""
_SAMPLE = 50_000
_MANY_CELLS = 200_000
"""With more, blurs are held on coarser lattices."""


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
    widths: tuple[float, ...]
    """The standard deviation of each blur, in cells."""
    roughly: bool
    """Whether blurs may be held on coarser lattices."""

    @classmethod
    def measure(
        cls, parts: Sequence[tuple[Tessellation, Floats]], zone_area: float, progress: Progress
    ) -> tuple[Forms, list[CovariateStack]]:
        """Measure the forms on some cells and their covariates, and return each part's stack."""
        summary = ColumnSummary.of([table for _, table in parts])
        zero = np.minimum(summary.low, 0.0)
        unit = np.where(summary.mean > zero, summary.mean - zero, 1.0)
        size = sum(cells.size for cells, _ in parts)
        widths = tuple(blur * float(np.sqrt(zone_area)) for blur in BLURS)
        blank = np.zeros((len(zero), FORMS))
        forms = cls(zero, unit, blank, blank, blank, widths=widths, roughly=size > _MANY_CELLS)
        stacks = [forms.stack(cells, table, span(progress, 0, 0.8)) for cells, table in parts]
        sampled = [own.at(np.arange(0, len(own.table), 1 + size // _SAMPLE)) for own in stacks]
        found = np.array(each(_measured, np.concatenate(sampled, axis=2)))
        return replace(forms, centre=found[:, 0], spread=found[:, 1], rough=found[:, 2]), stacks

    def refined(self, step: int) -> Forms:
        """The same forms for cells that are ``step`` times finer. None is sharper than it was."""
        widths = tuple(step * float(np.hypot(width, 0.5)) for width in self.widths)
        return replace(self, widths=widths, roughly=True)

    def stack(self, cells: Tessellation, table: Floats, progress: Progress) -> CovariateStack:
        """That from which the forms are made."""
        plain = CovariateStack(table, self.zero, self.unit)
        return CovariateStack.blurred(
            cells, plain, self.widths, roughly=self.roughly, progress=progress
        )

    def design(self, stack: CovariateStack, cell: Indices) -> Floats:
        """Every form of every covariate, one in each row, with a column for each of some cells."""
        blurs = stack.at(cell)
        every = np.arange(len(blurs))
        design = np.empty((len(blurs), FORMS, len(cell)), np.float32)
        for form in range(FORMS):
            design[:, form] = self._standard(blurs[:, form % len(BLURS)], every, form)
        return design.reshape(-1, len(cell))

    def trend(self, stack: CovariateStack, coefficients: Floats) -> Floats:
        """For each cell, the sum of the forms, each times its coefficient."""
        trend = np.zeros(len(stack.table))
        for rank, blur in enumerate(stack.blurs):
            if coefficients[:, rank :: len(BLURS)].any():
                of_sites = self._summed(stack, blur, rank, coefficients)
                trend += of_sites if blur is None else blur.on_cells(of_sites)
        return trend

    def _summed(
        self, stack: CovariateStack, blur: Blur | None, rank: int, coefficients: Floats
    ) -> Floats:
        """For each site of one blur, the sum of its forms."""
        used = np.flatnonzero(coefficients[:, rank :: len(BLURS)].any(axis=1))
        total = np.zeros(len(stack.table) if blur is None else blur.values.shape[1])

        def add(sites: slice) -> None:
            values = stack.sharp(sites, used) if blur is None else blur.values[used, sites]
            for form in range(rank, FORMS, len(BLURS)):
                factors = coefficients[used, form].astype(np.float32)
                total[sites] += factors @ self._standard(values, used, form)

        each(add, row_blocks(len(total), len(used)))
        return total

    def _standard(self, blurred: Floats, used: Indices, form: int) -> Floats:
        """One standardised form of the ``used`` covariates x sites; a neutral 0 in gaps."""
        values = _cushioned(blurred, form) - self.centre[used, form, None].astype(np.float32)
        spread = self.spread[used, form, None]
        values *= ratio(1.0, spread * (spread > 1e-6)).astype(np.float32)
        values[np.isnan(values)] = 0
        return np.asarray(np.clip(values, -_BOUND, _BOUND, out=values))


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

    def refined(self, step: int) -> Linear:
        """They are the same on finer cells."""
        return self

    def stack(self, cells: Tessellation, table: Floats, progress: Progress) -> CovariateStack:
        """It has no blurs."""
        return CovariateStack(table, self.zero, self.unit)

    def design(self, stack: CovariateStack, cell: Indices) -> Floats:
        """One row for each covariate, with a column for each of some cells."""
        return self.standard(stack.table[cell]).T

    def trend(self, stack: CovariateStack, coefficients: Floats) -> Floats:
        """For each cell, the sum of the covariates, each times its coefficient."""
        table = stack.table
        parts = (self.standard(table[rows]) for rows in row_blocks(*table.shape))
        return np.concatenate([part @ coefficients[:, 0] for part in parts])


def _measured(blurs: Floats) -> Floats:
    """3 x forms: the centre, spread and roughness of one covariate's, from blurs x cells."""
    blurs = blurs.compress(np.isfinite(blurs).all(axis=0), axis=1)
    if not blurs.size:
        return np.zeros((3, FORMS))
    forms = np.array([_cushioned(blurs[form % len(BLURS)], form) for form in range(FORMS)], float)
    centre = forms.mean(axis=1)
    forms -= centre[:, None]
    covariance = product(forms, forms.T) / forms.shape[1]
    spread = np.sqrt(np.diag(covariance))
    every = np.arange(FORMS)
    most_blurred = every - every % len(BLURS) + len(BLURS) - 1
    correlation = ratio(covariance[every, most_blurred], spread * spread[most_blurred])
    return np.array([centre, spread, np.sqrt(np.maximum(1 - correlation**2, 0))])


def _cushioned(values: Floats, form: int) -> Floats:
    cushion = CUSHIONS[form // len(BLURS)]
    return values if np.isinf(cushion) else np.log(np.maximum(values, 0) + np.float32(cushion))
