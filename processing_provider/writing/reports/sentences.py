"""The three sentences with which the report of a map opens."""

from __future__ import annotations

import numpy as np

from ....css_core import Result
from ....css_core.frontend import Floats, TiledResult, ratio
from ...environment import tr
from ...reading.crs import metres_per_unit
from ...reading.job_layers import JobLayers
from ..drawing.colours import short
from .overview import Pictures

_EXACT = 1e-7


def what_it_is(job: JobLayers, result: Result | TiledResult) -> str:
    """What was spread, on which cells, and whether it was kept. It speaks of the first band."""
    known = np.isfinite(result.zone_values[:, 0]) & np.isfinite(job.totals[:, 0])
    metres = job.area.layout.cell_size * metres_per_unit(job.area.crs_choice.crs)
    if result.max_zone_error > _EXACT:
        kept = tr("but single zones are missed by up to {miss:.2%}")
    elif job.capabilities.shrinks:
        kept = tr("after the chance in small numbers has been taken out")
    elif job.has_amounts:
        kept = tr("and every zone keeps its total exactly")
    else:
        kept = tr("and every zone keeps its mean exactly")
    if job.has_amounts:
        text = tr(
            "This map spreads {field}, {total} in all, from {zones} zones over cells of {size}, "
            "{kept}."
        )
    else:
        text = tr("This map shows {field} from {zones} zones on cells of {size}, {kept}.")
    amounts = result.values if isinstance(result, Result) else result.zone_values
    return text.format(
        field=job.bands[0],
        total=short(float(np.nansum(amounts[:, 0]))),
        zones=short(int(known.sum())),
        size=f"{short(metres / 1000)} km" if metres >= 1000 else f"{metres:.3g} m",
        kept=kept.format(miss=result.max_zone_error),
    )


def where_it_lies(job: JobLayers, pictures: Pictures) -> str:
    """How concentrated an amount is, or how far other values range."""
    known = np.isfinite(pictures.values[0] + pictures.land)
    values, land = pictures.values[0][known], pictures.land[known]
    if job.quantity.kind == "total" and values.any():
        order = np.argsort(-values)
        share = np.interp(0.5, _running(values[order] * land[order]), _running(land[order]))
        text = tr("Half of it lies on about {share}% of the land.")
        return text.format(share=f"{100 * share:.2g}")
    low, high = (_rough(_quantile(values, land, share)) for share in (0.05, 0.95))
    text = tr("On nine tenths of the land it lies between {low} and {high}.")
    return text.format(low=low, high=f"{high} {pictures.unit}".strip())


def how_sure(job: JobLayers, pictures: Pictures) -> str:
    """The interval of a typical cell."""
    if pictures.ends is None:
        return tr("To see how sure a map this large is, ask for its relative uncertainty.")
    known = np.isfinite(pictures.values[0] + pictures.land + sum(pictures.ends))
    values, land = pictures.values[0][known], pictures.land[known]
    lower, upper = (own[known] for own in pictures.ends)
    if job.quantity.kind == "total" and values.any():
        low, high = (_quantile(ratio(own, values), values * land, 0.5) for own in (lower, upper))
        text = tr(
            "In a typical cell, the true amount is 90% likely to lie between {low:.0%} and "
            "{high:.0%} of the estimate."
        )
        return text.format(low=low, high=high)
    reach = _rough(_quantile((upper - lower) / 2, land, 0.5))
    text = tr(
        "In a typical cell, the true value is 90% likely to lie within {reach} of the estimate."
    )
    return text.format(reach=f"{reach} {pictures.unit}".strip())


def _running(weights: Floats) -> Floats:
    """From 0 to 1."""
    return np.append(0.0, np.cumsum(weights)) / (weights.sum() or 1.0)


def _quantile(values: Floats, weights: Floats, share: float) -> float:
    if not len(values):
        return np.nan
    order = np.argsort(values)
    rank = int(np.searchsorted(_running(weights[order])[1:], share))
    return float(values[order[min(rank, len(order) - 1)]])


def _rough(value: float) -> str:
    return short(float(f"{value:.3g}"))
