"""Strong covariates and steep contrasts, as the written files and the log show them."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.plugin.layers import (
    CONSTRAINED,
    KEEPING,
    TEMPORARY,
    bands,
    box,
    raster,
    ring,
    run,
    zones,
)


def test_a_town_does_not_empty_its_district():
    side, near, far = 100_000, 49_500, 50_500
    outline = ring((0, 0), (side, 0), (side, side), (0, side))
    hole = ring((near, near), (far, near), (far, far), (near, far))
    shapes = [f"POLYGON({outline},{hole})", box(near, near, far, far)]
    job = zones([20_000.0, 20_000.0], shapes, CELL_SIZE=500)
    done = run(CONSTRAINED, **job, OUTPUT_LOWER=TEMPORARY, OUTPUT_UPPER=TEMPORARY)
    lower, upper = (bands(done[key])[0] for key in ("OUTPUT_LOWER", "OUTPUT_UPPER"))

    assert done.map[99:101, 99:101].sum() == pytest.approx(20_000)
    assert done.map.sum() == pytest.approx(40_000)
    assert done.map.min() > 0.05 * 20_000 / done.map.size
    assert (upper > lower).all()
    outwards = done.map[100, [102, 110, 130, 160, 199]]
    assert (np.diff(outwards) < 0).all()


@pytest.mark.parametrize("method", KEEPING)
def test_a_class_that_holds_most_of_the_amount_is_reported_so(method, tmp_path):
    random = np.random.default_rng(0)
    chance = np.kron(random.uniform(0, 0.5, (6, 6)), np.ones((5, 5)))
    built = (random.random((30, 30)) < chance) * random.choice([0.5, 1.0], (30, 30))
    truth = 1 + 50 * built
    totals = truth.reshape(6, 5, 6, 5).sum(axis=(1, 3)).ravel().tolist()
    corners = [(x, y) for y in range(1000, -2000, -500) for x in range(0, 3000, 500)]
    job = zones(totals, [box(x, y - 500, x + 500, y) for x, y in corners])
    cover = raster(tmp_path / "built.tif", built)
    done = run(method, **job, COVARIATE_RASTERS=[cover], OUTPUT_REPORT=TEMPORARY)

    assert np.abs(done.map - truth).sum() < 0.05 * truth.sum()
    (effect,) = json.loads(done["EFFECTS"])
    assert effect["effect"] == pytest.approx(50 * built.std() / truth.mean(), rel=0.05)
    assert effect["share"] == pytest.approx(truth[built > 0].sum() / truth.sum(), abs=0.05)
    assert any(f"proportion to: built ({effect['share']:.0%})" in note for note in done.notes)
    assert "lies in proportion to it" in Path(done["OUTPUT_REPORT"]).read_text(encoding="utf-8")
