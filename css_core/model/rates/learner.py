"""Gather what an additive trend is learnt from, once for all fields, and learn each field's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...arrays import Flags, Floats, Indices, ratio, sums
from ...columns import some_columns
from ...job.prepared import PreparedJob
from ...progress import Progress, span
from ...space.grouping import evenly
from ..additive import AdditiveTrend
from ..blurs import CovariateStack
from ..covariates import BLURS
from ..evidence import Neighbourhood
from .likelihood import PRIORS, KnownZones, TotalsLikelihood
from .sampler import RateDraws, draw_rates
from .terms import TrendTerms
from .trust import ODDS, TrendEvidence

NEIGHBOURHOOD = 0.3
"""The prior size of a layer's effect on a whole zone, over the zone's own error."""
SECOND_LAYER = 2.0
"""Log odds against each further layer. Beside the layer that says where things are, others
mostly say how busy the neighbourhood is."""

_NEIGHBOURHOOD_CUSHION = 0.3
"""A layer's effect on a whole zone goes by log(the zone's mean of it over the map's + this)."""
_BLUR = BLURS.index(0.25)
"""The blur with which a sharp layer is compared: wide enough to cross the zones' boundaries."""
_MOST_NEIGHBOURHOODS = 6
"""About 800 zones settle the rates, and the sampler's time grows with the zones."""
_FEWEST_CONTRASTS = 4
"""With fewer, any trend fits."""
_DRAWS = 32
"""Draws of the trend that are kept for intervals."""


@dataclass(frozen=True)
class TrendLearner:
    """The terms, and the zones of some neighbourhoods. Rows are those zones, in order."""

    terms: TrendTerms
    neighbourhoods: Sequence[Neighbourhood]
    totals: Floats
    """Zones x fields."""
    sharp: Floats
    """Zones x (1 + covariates): how much of 1, and of each covariate over its mean, each holds."""
    blurred: Floats
    """The same with the layers blurred."""

    @classmethod
    def of(
        cls,
        jobs: Sequence[PreparedJob],
        stacks: Sequence[CovariateStack],
        located: Sequence[tuple[int, Neighbourhood]],
        zone_area: float,
    ) -> TrendLearner:
        """Each job has a stack. Each neighbourhood is ``located`` by the position of its job."""
        kept = evenly(list(located), _MOST_NEIGHBOURHOODS)

        def rows(of_jobs: Sequence[Floats]) -> Floats:
            return np.concatenate([of_jobs[region][own.zones] for region, own in kept])

        terms = _terms_of(jobs, zone_area)
        sharp = [_sharp_extents(job, terms) for job in jobs]
        blurred = [
            _blurred_extents(job, terms, stack=stack, sharp=own)
            for job, stack, own in zip(jobs, stacks, sharp)
        ]
        return cls(
            terms=terms,
            neighbourhoods=[own for _, own in kept],
            totals=rows([job.totals for job in jobs]),
            sharp=rows(sharp),
            blurred=rows(blurred),
        )

    def trend(self, field: int, progress: Progress) -> AdditiveTrend | None:
        """The additive trend of one field, or None if its totals call for none."""
        terms = self.terms
        if terms.count == 1:
            return None
        parts, used = self._known_zones(field)
        contrasts = sum(part.contrasts for part in parts)
        if contrasts < _FEWEST_CONTRASTS or not any(part.totals.any() for part in parts):
            return None
        likelihood = TotalsLikelihood(_with_zone_effects(parts, terms, self.sharp[used]))
        sharp = terms.extents(self.sharp[used])

        def fit(in_use: Flags, extents: Floats, step: int) -> RateDraws:
            own = span(progress, step / 3, (step + 1) / 3)
            return _draws_with(likelihood, terms, in_use=in_use, extents=extents, progress=own)

        every = np.ones(terms.count, bool)
        has_classes, has_layers = np.count_nonzero(~terms.layer) > 1, terms.layer.any()
        flat = fit(np.arange(terms.count) == 0, sharp, step=0)
        classes = fit(~terms.layer, sharp, step=0)
        layers = fit(every, sharp, step=1) if has_layers else classes
        evidence = TrendEvidence(
            classes=classes.score - flat.score if has_classes else -np.inf,
            layers=layers.score - max(classes.score, flat.score) if has_layers else -np.inf,
            sharp=0.0,
            landmarks=float(layers.rates.mean(axis=0) @ terms.landmarks),
            zones=contrasts,
        )
        if ODDS.trust_in_layers(evidence):
            blurred = fit(every, terms.extents(self.blurred[used]), step=2)
            evidence = replace(evidence, sharp=layers.score - blurred.score)
        chances = ODDS.chances(evidence)
        return None if chances[-1] == 1 else _averaged(terms, [layers, classes, flat], chances)

    def _known_zones(self, field: int) -> tuple[list[KnownZones], Flags]:
        """The zones whose totals can be contrasted, by neighbourhood, and which rows they are."""
        totals = self.totals[:, field]
        used = np.zeros(len(totals), bool)
        parts, start = [], 0
        for neighbourhood in self.neighbourhoods:
            rows = slice(start, start + len(neighbourhood.zones))
            known = np.isfinite(totals[rows])
            whiteners = [neighbourhood.whitener(known, prior) for prior in PRIORS]
            if whiteners[0].matrix.size:
                parts.append(KnownZones(totals[rows][known], whiteners))
                used[rows] = known
            start = rows.stop
        return parts, used


def _terms_of(jobs: Sequence[PreparedJob], zone_area: float) -> TrendTerms:
    """Classes and scattered points show as such only on the finest cells."""
    first = jobs[0]
    finer = first.ancillary.finer
    if finer is not None:
        return TrendTerms.of(some_columns(finer.table, first.columns), zone_area * finer.step**2)
    tables = [job.covariates for job in jobs]
    return TrendTerms.of(tables[0] if len(tables) == 1 else np.concatenate(tables), zone_area)


def _sharp_extents(job: PreparedJob, terms: TrendTerms) -> Floats:
    """Zones x (1 + covariates). A covariate that is in no term has none."""
    partition = job.partition
    of_atoms = job.piece_covariates.summed(
        partition.piece_atom, job.mass, partition.atom_count, gaps=terms.means
    )
    return np.column_stack([job.zone_mass, ratio(partition.from_atoms(of_atoms), terms.means)])


def _blurred_extents(
    job: PreparedJob, terms: TrendTerms, *, stack: CovariateStack, sharp: Floats
) -> Floats:
    """The ``sharp`` extents, with those of the layers taken from their blurred values."""
    partition, blur, layers = job.partition, stack.blurs[_BLUR], terms.covariate[terms.layer]
    if blur is None or not len(layers):
        return sharp
    entries = job.mass, (partition.piece_atom, blur.site_of(partition.piece_cell))
    mass = sparse.csr_matrix(entries, (partition.atom_count, blur.values.shape[1]))
    mass, extents = partition.from_atoms(mass), sharp.copy()
    for column in layers:
        values = blur.values[column]
        extents[:, 1 + column] = mass @ np.where(np.isnan(values), 1.0, values)
    return extents


def _with_zone_effects(
    parts: Sequence[KnownZones], terms: TrendTerms, extents: Floats
) -> Sequence[KnownZones]:
    """Let each layer scale whole zones, so that a rate need not stand in for such an effect."""
    if not terms.layer.any():
        return parts
    means = ratio(extents[:, 1 + terms.covariate[terms.layer]], extents[:, :1])
    logs = np.log(means + _NEIGHBOURHOOD_CUSHION)
    spread = logs.std(axis=0)
    regressors = ratio(logs - logs.mean(axis=0), spread * (spread > 1e-6))
    edges = np.cumsum([len(part.totals) for part in parts])[:-1]
    return [
        part.allowing(own, NEIGHBOURHOOD) for part, own in zip(parts, np.split(regressors, edges))
    ]


def _draws_with(
    likelihood: TotalsLikelihood,
    terms: TrendTerms,
    *,
    in_use: Flags,
    extents: Floats,
    progress: Progress,
) -> RateDraws:
    """The posterior with only some terms, and with 0 for the others."""
    found = draw_rates(
        likelihood,
        extents[:, in_use],
        usual=terms.usual[in_use],
        rivals=SECOND_LAYER * terms.layer[in_use],
        progress=progress,
    )
    rates = np.zeros((len(found.rates), terms.count))
    rates[:, in_use] = found.rates
    return RateDraws(rates=rates, score=found.score)


def _averaged(terms: TrendTerms, posteriors: Sequence[RateDraws], chances: Floats) -> AdditiveTrend:
    """Mix the posteriors of several trends, each with its chance."""
    rates = np.concatenate([own.rates for own in posteriors])
    counts = [len(own.rates) for own in posteriors]
    weight = np.repeat(chances / counts, counts)
    draws = rates @ terms.mixing
    mean = weight @ draws
    effects = rates @ terms.effects
    named = terms.covariate >= 0
    amounts = weight @ rates
    kept: Indices = np.searchsorted(np.cumsum(weight), (np.arange(_DRAWS) + 0.5) / _DRAWS)
    return AdditiveTrend(
        means=terms.means,
        coefficients=mean,
        draws=draws[kept],
        shares=sums(terms.covariate[named], amounts[named], len(terms.means)),
        effects=weight @ effects,
        errors=np.sqrt(weight @ (effects - weight @ effects) ** 2),
        class_share=float(amounts[1:][~terms.layer[1:]].sum()),
    )
