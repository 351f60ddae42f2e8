"""Fine maps from coarse totals. docs/python.md is the guide to this API.

The names in ``__all__`` are public, and everything else may change. They load on first use, so
that importing the package costs nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .lazy import loader

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .cluster import connect as connect
    from .compare import compare_by_merging as compare_by_merging
    from .compare import compare_methods as compare_methods
    from .errors import CssError as CssError
    from .errors import InputError as InputError
    from .estimators.constrained import constrained_smoothing as constrained_smoothing
    from .estimators.ensemble import kernel_ensemble as kernel_ensemble
    from .estimators.kernel import kernel_regression as kernel_regression
    from .estimators.patched import patched_estimation as patched_estimation
    from .estimators.result import Result as Result
    from .estimators.spline import spline_smoothing as spline_smoothing
    from .estimators.stream import KernelStream as KernelStream
    from .example import example_city as example_city
    from .job.covariates import indicators as indicators
    from .measure.features import Features as Features
    from .patterns.bagging import activity_patterns as activity_patterns
    from .patterns.fourier import fourier_smoothing as fourier_smoothing
    from .quantities.times import totals_by_time as totals_by_time
    from .space.cells import Grid as Grid
    from .space.cells import Mosaic as Mosaic
    from .space.zones import Zones as Zones
    from .tables.numbers import read_numbers as read_numbers
    from .tables.table import read_table as read_table
    from .tiles.region import Region as Region
    from .tiles.tiled import tiled_smoothing as tiled_smoothing

_HOMES = {
    "CssError": "errors",
    "Features": "measure.features",
    "Grid": "space.cells",
    "InputError": "errors",
    "KernelStream": "estimators.stream",
    "Mosaic": "space.cells",
    "Region": "tiles.region",
    "Result": "estimators.result",
    "Zones": "space.zones",
    "activity_patterns": "patterns.bagging",
    "compare_by_merging": "compare",
    "compare_methods": "compare",
    "connect": "cluster",
    "constrained_smoothing": "estimators.constrained",
    "example_city": "example",
    "fourier_smoothing": "patterns.fourier",
    "indicators": "job.covariates",
    "kernel_ensemble": "estimators.ensemble",
    "kernel_regression": "estimators.kernel",
    "patched_estimation": "estimators.patched",
    "read_numbers": "tables.numbers",
    "read_table": "tables.table",
    "spline_smoothing": "estimators.spline",
    "tiled_smoothing": "tiles.tiled",
    "totals_by_time": "quantities.times",
}
__all__ = list(_HOMES)


__getattr__ = loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
