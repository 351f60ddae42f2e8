"""Make the example city and its fine map through ``qgis_process``, in a scratch profile."""

from __future__ import annotations

import tempfile
from pathlib import Path

from .package import zip_path
from .profile import Profile
from .project import ROOT


def main() -> None:
    """Write everything to build/demo."""
    folder = ROOT / "build" / "demo"
    layers = {
        f"OUTPUT_{name.upper()}": folder / f"{name}.gpkg"
        for name in ("stations", "districts", "grid", "area")
    }
    with tempfile.TemporaryDirectory() as scratch:
        profile = Profile(Path(scratch), zip_path())
        profile.run("css:createexample", {**layers, "OUTPUT_TRUTH": folder / "truth.tif"})
        results = profile.run(
            "css:constrainedspatialsmoothing",
            {
                "INPUT": layers["OUTPUT_STATIONS"],
                "FIELDS": "traffic",
                "AREA": layers["OUTPUT_GRID"],
                "COVARIATES": ["residents", "workplaces", "park_pct"],
                "OUTPUT_RASTER": folder / "map.tif",
                "OUTPUT_REPORT": folder / "report.html",
            },
        )
    print(f"Largest relative miss of a total: {results['MAX_ZONE_ERROR']:.1e}")
    print(f"Map:    {results['OUTPUT_RASTER']}\nReport: {results['OUTPUT_REPORT']}")


if __name__ == "__main__":
    main()
