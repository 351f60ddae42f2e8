"""A seeded synthetic city with a coast, a river and an island, whose fine map is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from .arrays import Flags, Floats, Indices, positive
from .errors import InputError
from .faces import data_of
from .messages import message
from .space.cells import Grid

_ROWS, _COLUMNS, _CELL = 90, 120, 100.0
_ORIGIN = (494_000.0, 4_009_000.0)


@dataclass(frozen=True)
class City:
    """Arrays with a row for each cell are in the order of ``array[grid.mask]``."""

    grid: Grid
    truth: Floats
    """The traffic of a whole day in each cell."""
    hourly: Floats
    """Cells x 24, adding up to ``truth``."""
    covariates: dict[str, Floats]
    """A value per cell, by name."""
    stations: Floats
    """Stations x 2."""
    districts: Indices
    """The district of each cell."""


def example_city(seed: int = 0, stations: int = 150, districts: int = 30) -> City:
    """Make a city of 12 by 9 km, on cells of 100 m. Homes are busy at night and offices by day."""
    sketch = _Sketch(seed)
    mask, bank = _land(sketch)
    grid = Grid(mask, _CELL, _ORIGIN)
    parks, homes, offices = (layer[mask] for layer in _land_use(sketch))

    at_home, at_work = _daily_profiles()
    expected = 40 * (np.outer(homes, at_home) + np.outer(offices, at_work))
    hourly = expected * np.exp(0.15 * sketch.noise(1.5)[mask, None])
    truth = hourly.sum(axis=1)
    covariates: dict[str, Floats] = {
        "residents": sketch.random.poisson(120 * homes).astype(float),
        "workplaces": sketch.random.poisson(25 * offices).astype(float),
        "park_pct": np.round(100 * parks),
    }

    xy = sketch.points(grid, stations, "stations", chance=truth)
    seats = sketch.points(grid, districts, "districts", chance=truth**0.3)
    return City(
        grid=grid,
        truth=truth,
        hourly=hourly,
        covariates=covariates,
        stations=xy,
        districts=_districts(grid, bank[mask], seats),
    )


class _Sketch:
    """Surfaces of rows x columns, and points. A seed's city depends on the order of the draws."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.y, self.x = np.indices((_ROWS, _COLUMNS)) + 0.5

    def noise(self, width: float) -> Floats:
        white = self.random.standard_normal(self.x.shape)
        smooth = ndimage.gaussian_filter(white, width, mode="wrap")
        return np.asarray(smooth / smooth.std())

    def hill(self, east: float, south: float, width: float) -> Floats:
        squared_distance = (self.x - east) ** 2 + (self.y - south) ** 2
        return np.asarray(np.exp(-squared_distance / (2 * width**2)))

    def points(self, grid: Grid, count: int, name: str, chance: Floats) -> Floats:
        """Points x 2, in different cells and a little off their centres."""
        if positive(count, name) > grid.size // 4:
            raise InputError(
                message(
                    "The example has room for at most {most} stations or districts.",
                    most=grid.size // 4,
                )
            )
        cell = self.random.choice(grid.size, int(count), replace=False, p=chance / chance.sum())
        offset = self.random.uniform(-30, 30, (int(count), 2))
        return np.round(grid.centres[cell] + offset, 1)


def _land(sketch: _Sketch) -> tuple[Flags, Indices]:
    """Rows x columns: where there is land, and the number of its bank or island."""
    x, y, noise = sketch.x, sketch.y, sketch.noise
    coast = 70 - 0.1 * x + 5 * np.sin(x / 13 + sketch.random.uniform(0, 1)) + 0.8 * noise(4)
    river = 64 + 9 * np.sin(y / 11 + sketch.random.uniform(0, 1)) - 0.12 * y
    mainland = (y < coast) & (np.hypot((x - 60) / 59, (y - 52) / 51) + 0.015 * noise(4) < 1)
    island = np.hypot((x - 96) / 12, (y - 79) / 6) + 0.06 * noise(2) < 1
    mask = (mainland & (np.abs(x - river) > 1.2 + y / 60)) | island
    bank, _ = ndimage.label(mask)
    large = np.bincount(bank.ravel()) > 50
    return mask & large[bank], bank


def _land_use(sketch: _Sketch) -> tuple[Floats, Floats, Floats]:
    """Rows x columns: the share of parks, and the densities of homes and of offices."""
    hill, noise = sketch.hill, sketch.noise
    parks = 1 / (1 + np.exp(-5 * (noise(2.5) - 1.2)))
    built = 1 - 0.95 * parks
    suburbs = 0.12 + hill(28, 34, 13) + 0.8 * hill(88, 30, 12) + 0.5 * hill(96, 79, 6)
    homes = suburbs * np.exp(0.4 * noise(2)) * built
    centres = 0.02 + 2.5 * hill(46, 54, 7) + 0.9 * hill(86, 50, 5)
    offices = centres * np.exp(0.4 * noise(1.5)) * built
    return parks, homes, offices


def _daily_profiles() -> tuple[Floats, Floats]:
    """The traffic of a home and of an office, in each of 24 hours."""
    hour = np.arange(24)
    evening = 0.9 * np.exp(-(((hour - 9) % 24 - 12) ** 2) / 12)
    morning = 0.4 * np.exp(-((hour - 7) ** 2) / 2)
    office_hours = 1.5 / (1 + np.exp(8.5 - hour) ** 2) / (1 + np.exp(hour - 17.5) ** 2)
    return 0.35 + evening + morning, 0.05 + office_hours


def _districts(grid: Grid, bank: Indices, seats: Floats) -> Indices:
    """The district of each cell, by a few rounds of k-means from ``seats``."""
    cells = data_of(grid)
    # Districts keep to one bank or island.
    places = np.column_stack([grid.centres, 1e5 * bank])
    for _ in range(3):
        _, district = cKDTree(places[cells.holding(seats)]).query(places)
        middles = [grid.centres[district == label].mean(axis=0) for label in np.unique(district)]
        seats = grid.centres[cells.nearest(np.array(middles))]
    return np.unique(district, return_inverse=True)[1]
