"""What Compare Methods concludes, and what to run next."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsApplication
from scipy.special import stdtrit

from ....css_core.frontend import Comparison, Floats
from ...environment import tr
from ...run import Run

_NEGLIGIBLE = 0.01
"""A lead of less than this share of the error is no reason to leave the default."""


def method_labels() -> dict[str, str]:
    """Each method's name for people."""
    return {
        "patched": tr("Patched"),
        "ssr1": tr("Spline at the stations (SSR 1)"),
        "ssr2": tr("Spline on the cells (SSR 2)"),
        "published": tr("Published model"),
        "published_covariates": tr("Published model with covariates"),
        "tobler": tr("Pycnophylactic (Tobler)"),
        "kernel": tr("Kernel regression"),
        "dasymetric": tr("Regression dasymetric mapping"),
        "automatic": tr("Automatic model"),
    }


def verdict(run: Run, found: Comparison) -> list[str]:
    """Three sentences: the best method, how sure its lead is, and the tool and setting to use."""
    labels, (best, second, *_) = method_labels(), found.scores
    ranking = tr(
        "{best} comes closest: it misplaces {share:.1%}, against {other:.1%} for {second}."
    )
    names = {"best": labels[best.method], "second": labels[second.method]}
    leads = np.subtract(second.by_repeat, best.by_repeat)
    if len(leads) < 2:
        spread = tr("That rests on one set of zones, so its spread is unknown.")
    else:
        spread = tr(
            "Over {count} repeats it misplaces {low:.1%} to {high:.1%}, and is ahead in {wins}, so "
            "its lead {is_sure}."
        ).format(
            count=len(leads),
            low=min(best.by_repeat),
            high=max(best.by_repeat),
            wins=int((leads > 0).sum()),
            is_sure=tr("is clear") if _is_clear(leads) else tr("may be chance"),
        )
    return [
        ranking.format(share=best.misplaced, other=second.misplaced, **names),
        spread,
        _advice(run, found),
    ]


def _is_clear(leads: Floats) -> bool:
    """By a one-sided t test at 5%."""
    error = leads.std(ddof=1) / np.sqrt(len(leads))
    return bool(leads.mean() > stdtrit(len(leads) - 1, 0.95) * error)


def _advice(run: Run, found: Comparison) -> str:
    """The best method that has a tool, unless the default is as good."""
    tools = _tools(run)
    best = next(score for score in found.scores if score.method in tools)
    (default,) = (score for score in found.scores if score.method == "automatic")
    leads = np.subtract(default.by_repeat, best.by_repeat)
    is_close = leads.mean() < _NEGLIGIBLE * default.misplaced
    if best is not default and (is_close or (len(leads) > 1 and not _is_clear(leads))):
        return tr("The default does about as well, so use {tool}.").format(tool=tools["automatic"])
    return tr("Use {tool}.").format(tool=tools[best.method])


def _tools(run: Run) -> dict[str, str]:
    """How to get each method's map."""

    def tool(name: str, **options: int) -> str:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"css:{name}")
        definitions = {key: algorithm.parameterDefinition(key) for key in options}
        settings = [
            f"{own.description()} = “{own.options()[options[key]]}”"
            for key, own in definitions.items()
        ]
        if "FIT_TO" in options:
            settings.append(f"λ = {run.number('SMOOTHING'):g}")
        setting = ", ".join(settings) or tr("its defaults")
        return tr("“{tool}” with {setting}").format(tool=algorithm.displayName(), setting=setting)

    constrained, spline = "constrainedspatialsmoothing", "spatialsplinesmoothing"
    tools = {
        "patched": tool("patchedestimation"),
        "ssr1": tool(spline, FIT_TO=1),
        "ssr2": tool(spline, FIT_TO=0),
        "published": tool(constrained, MODEL=1),
        "published_covariates": tool(constrained, MODEL=1),
        "tobler": tool(constrained, MODEL=2),
        "kernel": tool("kernelregression"),
        "automatic": tool(constrained, MODEL=0),
    }
    for method in tools if run.raw("COVARIATES") else ():
        with_them = method in ("automatic", "published_covariates")
        tools[method] += ", " + (
            tr("and the same covariates") if with_them else tr("and no covariates")
        )
    return tools
