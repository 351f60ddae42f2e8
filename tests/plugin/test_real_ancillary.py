"""Land cover and roads from an analyst's files, against the engine on prepared arrays."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.data import DATA, scoreboard
from css_core import constrained_smoothing
from tests.plugin.layers import CONSTRAINED, bands, raster

LAYERS = DATA / "ancillary" / "layers"
CRSS = {"lot": "EPSG:3035", "portoalegre": "EPSG:31982"}


def through_qgis_process(profile, folder, job, case, **more):
    """The misplaced share of a map on the truth's grid."""
    place, field, zones = job.split("_")
    grid = case.grid
    reference = raster(folder / "grid.tif", grid.mask, grid.cell_size, grid.origin, CRSS[place])
    parameters = {
        "INPUT": LAYERS / place / f"zones_{field}_{zones}.gpkg",
        "FIELDS": field,
        "REFERENCE": reference,
        "OUTPUT_RASTER": folder / "map.tif",
    }
    done = profile.run(f"css:{CONSTRAINED}", {**parameters, **more})
    found = np.nan_to_num(bands(done["OUTPUT_RASTER"])[0])
    assert found.sum() == pytest.approx(case.truth.sum())
    return np.abs(found - np.nan_to_num(grid.to_array(case.truth))).sum() / case.truth.sum()


def on_arrays(case):
    return case.misplaced(constrained_smoothing(case.zones(), case.totals, case.covariates).values)


@pytest.mark.parametrize("job", ["lot_population_communes", "lot_population_voronoi50"])
def test_lot_by_its_land_cover(data, profile, tmp_path, job):
    case = scoreboard(job, "ancillary")[0]
    cover = LAYERS / "lot" / "corine2018.tif"
    found = through_qgis_process(profile, tmp_path, job, case, CLASS_RASTER=cover)
    assert found < 1.05 * on_arrays(case)


def test_porto_alegre_by_its_kinds_of_road(data, profile, tmp_path):
    job = "portoalegre_jobs_voronoi40"
    case = scoreboard(job, "ancillary")[0]
    case = replace(case, covariates=case.covariates[:, :6])
    roads = {"CLASS_LAYER": LAYERS / "portoalegre" / "roads.gpkg", "CLASS_FIELD": "highway"}
    found = through_qgis_process(profile, tmp_path, job, case, **roads)
    assert found < 1.05 * on_arrays(case)
