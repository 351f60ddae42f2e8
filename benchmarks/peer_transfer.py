"""Runs in the peers' environment: tobler moves totals from one file's polygons to another's."""

from __future__ import annotations

import sys
import time
import warnings

import geopandas
from tobler.area_weighted import area_interpolate

from .measure import peak_memory


def main(zones: str, targets: str, output: str) -> None:
    """Print the seconds, with reading and writing, and the peak memory."""
    warnings.simplefilter("ignore")
    started = time.perf_counter()
    sources, features = geopandas.read_file(zones), geopandas.read_file(targets)
    found = area_interpolate(sources, features, extensive_variables=["total"])
    features.assign(total_est=found["total"]).to_file(output)
    print(time.perf_counter() - started, peak_memory())


if __name__ == "__main__":
    main(*sys.argv[1:])
