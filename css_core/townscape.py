"""The buildings, roads and land cover of the example city.

They follow its homes, offices and parks only roughly, as real layers do, so they hint at the truth
without giving it away.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from .arrays import Floats, Indices, spread
from .example import City
from .faces import data_of

WATER, PARK, OPEN_LAND, HOUSING, DENSE_HOUSING, OFFICES = range(1, 7)
"""The codes of the land cover."""
PIXELS_IN_CELL = 4

_STREAM = 1
"""Keeps these draws apart from those of the city itself."""
_PLOTS = 3
"""Across a cell. A plot holds at most one building."""
_AREA_OF_RESIDENT, _AREA_OF_WORKPLACE, _USUAL_FOOTPRINT = 10.0, 45.0, 600.0
"""In square metres."""
_UNMAPPED = 0.03
_AVENUE_EVERY = 8


@dataclass(frozen=True)
class Townscape:
    """Coordinates are those of the city's grid."""

    footprints: Floats
    """Buildings x 4 corners x 2."""
    is_office: Indices
    """For each building: 1 or 0."""
    floors: Indices
    roads: Floats
    """Roads x 2 ends x 2."""
    is_avenue: Indices
    land_cover: Indices
    """Rows x columns, with ``PIXELS_IN_CELL`` across each cell of the grid."""


def townscape(city: City, seed: int) -> Townscape:
    """Draw the layers, each with noise of its own."""
    generator = np.random.default_rng([seed, _STREAM])
    footprints, is_office, floors = _buildings(city, generator)
    roads, is_avenue = _roads(city, generator)
    return Townscape(
        footprints=footprints,
        is_office=is_office,
        floors=floors,
        roads=roads,
        is_avenue=is_avenue,
        land_cover=_land_cover(city, generator),
    )


def _blurred_noise(shape: tuple[int, ...], width: float, generator: np.random.Generator) -> Floats:
    smooth = ndimage.gaussian_filter(generator.standard_normal(shape), width)
    return np.asarray(smooth / smooth.std())


def _misjudged(city: City, name: str, generator: np.random.Generator) -> Floats:
    """A covariate on the cells, off by about a fifth in whole neighbourhoods and in each cell."""
    grid = city.grid
    noise = _blurred_noise(grid.shape, 2, generator)[grid.mask] + generator.standard_normal(
        grid.size
    )
    return np.asarray((city.covariates[name] + 0.5) * np.exp(0.2 * noise))


def _buildings(city: City, generator: np.random.Generator) -> tuple[Floats, Indices, Indices]:
    grid = city.grid
    homes = _misjudged(city, "residents", generator) * _AREA_OF_RESIDENT
    offices = _misjudged(city, "workplaces", generator) * _AREA_OF_WORKPLACE
    built = homes + offices
    count = np.minimum(np.ceil(built / _USUAL_FOOTPRINT), _PLOTS**2).astype(np.int64)
    cell, rank = spread(count)
    plot = generator.random((grid.size, _PLOTS**2)).argsort(axis=1)[cell, rank]
    pitch = grid.cell_size / _PLOTS
    offset = np.column_stack(np.divmod(plot, _PLOTS)) - (_PLOTS - 1) / 2
    centre = grid.centres[cell] + offset * pitch

    stretch = generator.uniform(0.8, 1.25, len(cell))
    sides = np.sqrt(built / count)[cell, None] * np.column_stack([stretch, 1 / stretch])
    half = np.minimum(sides, 0.9 * pitch) / 2
    corners = centre[:, None] + half[:, None] * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    is_office = generator.random(len(cell)) < (offices / built)[cell]
    floors = 1 + generator.poisson(np.where(is_office, 4, 2))
    mapped = generator.random(len(cell)) >= _UNMAPPED
    return corners[mapped].round(1), is_office[mapped].astype(np.int64), floors[mapped]


def _roads(city: City, generator: np.random.Generator) -> tuple[Floats, Indices]:
    """Streets along the north and west sides of busy cells, and avenues through all of the land."""
    grid = city.grid
    busy = _misjudged(city, "residents", generator) + 3 * city.covariates["workplaces"]
    chance = 0.1 + 0.8 * busy / (busy + 2 * np.median(busy))
    row, column = np.nonzero(grid.mask)
    roads, avenues = [], []
    for line, step in ((row, (1, 0)), (column, (0, 1))):
        is_avenue = line % _AVENUE_EVERY == 0
        built = is_avenue | (generator.random(grid.size) < chance)
        x, y = column[built] * 1.0, row[built] * 1.0
        ends = data_of(grid).to_map(x, y), data_of(grid).to_map(x + step[0], y + step[1])
        roads.append(np.stack(ends, axis=1))
        avenues.append(is_avenue[built])
    return np.concatenate(roads), np.concatenate(avenues).astype(np.int64)


def _land_cover(city: City, generator: np.random.Generator) -> Indices:
    """A classification of the covariates that is wrong in patches."""
    grid, block = city.grid, np.ones((PIXELS_IN_CELL, PIXELS_IN_CELL))
    land = np.kron(grid.mask, block) > 0

    def seen(name: str) -> Floats:
        fine = np.kron(np.nan_to_num(grid.to_array(city.covariates[name])), block)
        smooth = ndimage.gaussian_filter(fine, 2) / (ndimage.gaussian_filter(land * 1.0, 2) + 1e-9)
        return np.asarray(smooth * np.exp(0.2 * _blurred_noise(fine.shape, 2, generator)))

    homes, offices, parks = seen("residents"), seen("workplaces"), seen("park_pct")
    conditions = [~land, parks > 50, offices > 15, homes > 80, homes > 25]
    return np.select(conditions, [WATER, PARK, OFFICES, DENSE_HOUSING, HOUSING], OPEN_LAND)
