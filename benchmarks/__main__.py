"""Run the benchmarks, or those named, and put their tables into the docs."""

from __future__ import annotations

import sys

from . import accuracy, covariates, held_out, rates, real_jobs, scale, speed
from .data import DATA, ROOT
from .tables import markdown, replace_table

_TABLES = {
    "accuracy.md": (
        accuracy.against_peers,
        covariates.ancillary,
        covariates.noisy_truth,
        covariates.stress,
        covariates.intervals,
        held_out.trend_held_out,
        held_out.intervals_held_out,
        accuracy.methods,
        accuracy.robustness,
        accuracy.further,
        rates.rates,
        accuracy.checks,
    ),
    "performance.md": (
        speed.hardware,
        speed.engine,
        speed.growth,
        speed.through_qgis,
        real_jobs.footprints,
        real_jobs.ancillary_speed,
        speed.tobler,
        scale.kernel,
        scale.patterns,
        scale.tiles,
        real_jobs.country,
    ),
}


def main(only: list[str]) -> None:
    """Each table is named after its function."""
    if not DATA.is_dir():
        sys.exit("The benchmarks need the reference data, in ../shared/data or in CSS_DATA.")
    for page, tables in _TABLES.items():
        for table in tables:
            if not only or table.__name__ in only:
                print(f"\n{table.__name__}")
                replace_table(ROOT / "docs" / page, table.__name__, markdown(table()))


if __name__ == "__main__":
    main(sys.argv[1:])
