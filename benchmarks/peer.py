"""Runs in the peers' environment: reads the zones' rings, and prints each method's time and
error.
"""

from __future__ import annotations

import json
import sys
import warnings
from importlib import metadata

import geopandas
import numpy as np
import shapely
from tobler.pycno.pycno import pycno

from css_core import Zones, constrained_smoothing
from css_core.arrays import Floats

from .data import large_job
from .measure import seconds


def main() -> None:
    """Both get the same polygons and totals, and their default settings."""
    warnings.simplefilter("ignore")
    rings, case = json.load(sys.stdin), large_job(300, 200)
    frame = geopandas.GeoDataFrame(
        {"total": case.totals}, geometry=[shapely.Polygon(ring) for ring in rings], crs=32632
    )

    def ours() -> Floats:
        return constrained_smoothing(Zones.from_polygons(case.grid, rings), case.totals).values

    def theirs() -> Floats:
        return np.nan_to_num(pycno(frame, "total", case.grid.cell_size, verbose=False)[0]).ravel()

    works = {"Ours": ours, f"tobler {metadata.version('tobler')}, `pycno`": theirs}
    times = seconds(*works.values(), repeats=3)
    print(
        json.dumps(
            {
                name: (took, case.misplaced(work()))
                for (name, work), took in zip(works.items(), times)
            }
        )
    )


if __name__ == "__main__":
    main()
