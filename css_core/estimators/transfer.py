"""Totals moved from their zones to other features."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, sums
from ..faces import data_of
from ..job.prepared import PreparedJob, flat_amounts
from ..job.preparing import prepare
from ..measure.ancillary import Covariates, Weights
from ..measure.features import Features
from ..measure.pieces import TargetShares, weighted_shares
from ..measure.recipients import Recipients
from ..messages import Message, items, message
from ..progress import Progress, span
from ..quantities.options import Quantity
from ..space.polygons import Polygons
from ..space.zones import Zones, partition_of
from .constrained import ConstrainedSettings, smooth
from .patched import patch
from .result import Result
from .targets import TargetTotals

_NOISE = 1e-6
"""A share of a zone's total that is missed, or taken twice, by no more than this is rounding."""


@dataclass(frozen=True)
class Transfer:
    """What the targets get. Arrays go by field on their last axis."""

    result: Result
    """The map that lies behind."""
    targets: TargetTotals
    untaken: Floats
    """The amount that no target gets, with that of the zones that have no place."""
    warnings: list[Message]
    """Besides those of the ``result``."""


def transfer_totals(
    zones: Zones,
    totals: Floats,
    targets: Features,
    covariates: Covariates | None = None,
    *,
    smoothly: bool | None = None,
    weights: Weights | None = None,
    quantity: Quantity,
    denominator: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Transfer:
    """Move zones x fields. A polygon with no value gets what lies inside it.

    Points, lines and features with values share the whole total of their zone. They do so in
    proportion, and plain polygons ``smoothly``, unless that says otherwise.
    """
    partition, features = partition_of(zones), data_of(targets)
    polygons = features.geometries
    recipients = None
    if features.values is not None or not isinstance(polygons, Polygons):
        recipients = Recipients.on(features, partition, span(progress, 0, 0.4))
    job = prepare(
        partition,
        totals,
        covariates,
        weights=weights,
        quantity=quantity,
        denominator=denominator,
        spread=flat_amounts,
        recipients=recipients,
        progress=span(progress, 0, 0),
    )
    solving = span(progress, 0.4, 0.6) if recipients else span(progress, 0, 0.4)
    solved = job if recipients is None else _where_reached(job, recipients)
    is_smooth = recipients is None if smoothly is None else smoothly
    estimates = (
        smooth(solved, ConstrainedSettings(), solving) if is_smooth else patch(solved, solving)
    )
    result = Result(solved, estimates)
    fine_map = data_of(result)

    if recipients is not None:
        shares = recipients.shares()
    elif isinstance(polygons, Polygons):
        measuring = span(progress, 0.4, 0.9)
        shares = weighted_shares(partition, polygons, job.ancillary.weight_features, measuring)
    found = fine_map.on_targets(shares, level=None, seed=0, progress=span(progress, 0.9, 1))
    amounts = np.nan_to_num(fine_map.amounts)
    if recipients is not None and not recipients.reached.all():
        unreached = ~recipients.reached[partition.piece_atom]
        amounts[unreached] = np.nan_to_num(flat_amounts(job) + job.offset * job.mass[:, None])[
            unreached
        ]
    untaken, warnings = _balance(job, amounts, shares)
    untaken += result.unplaced
    return Transfer(result, found, untaken, [*_weightless_warnings(job, recipients), *warnings])


def _where_reached(job: PreparedJob, recipients: Recipients) -> PreparedJob:
    """A zone that holds no target has no density to compare with those of its neighbours."""
    partition = job.partition
    if recipients.reached.all() or partition.members is not None:
        return job
    left_out = (~recipients.reached & (partition.atom_area > 0))[:, None]
    return replace(
        job,
        mass=job.mass * recipients.reached[partition.piece_atom],
        totals=np.where(left_out, 0.0, job.totals),
        given=np.where(left_out[partition.pool], np.nan, job.given),
    )


def _weightless_warnings(job: PreparedJob, recipients: Recipients | None) -> list[Message]:
    if recipients is None:
        return []
    weightless = job.partition.from_atoms(recipients.weightless * 1.0)[job.partition.pool] > 0
    zones = np.flatnonzero(weightless & (np.abs(job.given) > 0).any(axis=1))
    if not len(zones):
        return []
    return [
        message(
            "{count} zone(s) have a total but only targets whose weight is 0, so it is shared by "
            "their size: {zones}.",
            count=len(zones),
            zones=items("zone", zones),
        )
    ]


def _balance(
    job: PreparedJob, amounts: Floats, shares: TargetShares
) -> tuple[Floats, list[Message]]:
    """What no target takes of pieces x fields, with warnings of that and of what several take."""
    if job.baseline is not None:
        return np.zeros(job.fields), []
    atom, count = job.partition.piece_atom, job.partition.atom_count
    taken = np.asarray(shares.of_amounts.sum(axis=0)).ravel()[:, None]
    least = _NOISE * sums(atom, np.abs(amounts), count)
    missed = sums(atom, amounts * np.maximum(1 - taken, 0), count)
    missed[np.abs(missed) <= least] = 0.0
    twice = sums(atom, np.abs(amounts) * np.maximum(taken - 1, 0), count)
    twice[twice <= least] = 0.0
    warnings = []
    if missed.any():
        field = int(np.argmax(missed.any(axis=0)))
        zones = np.flatnonzero(
            job.partition.from_atoms(missed.any(axis=1) * 1.0)[job.partition.pool]
        )
        warnings.append(
            message(
                "No target takes {amount:.10g} of the {total:.10g} in {field}. It lies in "
                "{count} zone(s): {zones}.",
                amount=float(missed[:, field].sum()),
                total=float(amounts[:, field].sum()),
                field=items("field", [field]),
                count=len(zones),
                zones=items("zone", zones),
            )
        )
    if twice.any():
        field = int(np.argmax(twice.any(axis=0)))
        warnings.append(
            message(
                "The targets overlap, so at least {amount:.6g} of {field} counts more than once.",
                amount=float(twice[:, field].sum()),
                field=items("field", [field]),
            )
        )
    return missed.sum(axis=0), warnings
