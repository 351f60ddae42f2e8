"""A seeded synthetic city with a coast, a river and an island, whose fine map is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from .arrays import Array, positive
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
    truth: Array
    """The traffic of a whole day in each cell."""
    hourly: Array
    """Cells x 24, adding up to ``truth``."""
    covariates: dict[str, Array]
    stations: Array
    """Stations x 2."""
    districts: Array
    """The district of each cell."""


def example_city(seed: int = 0, stations: int = 150, districts: int = 30) -> City:
    """Make a city of 12 by 9 km, on cells of 100 m. Homes are busy at night and offices by day."""
    generator = np.random.default_rng(seed)
    y, x = np.indices((_ROWS, _COLUMNS)) + 0.5

    def noise(width: float) -> Array:
        smooth = ndimage.gaussian_filter(generator.standard_normal(x.shape), width, mode="wrap")
        return np.asarray(smooth / smooth.std())

    def hill(east: float, south: float, width: float) -> Array:
        return np.asarray(np.exp(-((x - east) ** 2 + (y - south) ** 2) / (2 * width**2)))

    coast = 70 - 0.1 * x + 5 * np.sin(x / 13 + generator.uniform(0, 1)) + 0.8 * noise(4)
    river = 64 + 9 * np.sin(y / 11 + generator.uniform(0, 1)) - 0.12 * y
    mainland = (y < coast) & (np.hypot((x - 60) / 59, (y - 52) / 51) + 0.015 * noise(4) < 1)
    island = np.hypot((x - 96) / 12, (y - 79) / 6) + 0.06 * noise(2) < 1
    mask = (mainland & (np.abs(x - river) > 1.2 + y / 60)) | island
    parts = ndimage.label(mask)[0]
    mask &= (np.bincount(parts.ravel()) > 50)[parts]
    grid = Grid(mask, _CELL, _ORIGIN)

    parks = 1 / (1 + np.exp(-5 * (noise(2.5) - 1.2)))
    homes = (
        (0.12 + hill(28, 34, 13) + 0.8 * hill(88, 30, 12) + 0.5 * hill(96, 79, 6))
        * np.exp(0.4 * noise(2))
        * (1 - 0.95 * parks)
    )
    offices = (
        (0.02 + 2.5 * hill(46, 54, 7) + 0.9 * hill(86, 50, 5))
        * np.exp(0.4 * noise(1.5))
        * (1 - 0.95 * parks)
    )
    hour = np.arange(24)
    at_home = (
        0.35
        + 0.9 * np.exp(-(((hour - 9) % 24 - 12) ** 2) / 12)
        + 0.4 * np.exp(-((hour - 7) ** 2) / 2)
    )
    at_work = 0.05 + 1.5 / (1 + np.exp(8.5 - hour) ** 2) / (1 + np.exp(hour - 17.5) ** 2)
    hourly = (
        40
        * (np.outer(homes[mask], at_home) + np.outer(offices[mask], at_work))
        * np.exp(0.15 * noise(1.5)[mask, None])
    )
    truth = hourly.sum(axis=1)
    covariates = {
        "residents": generator.poisson(120 * homes[mask]).astype(float),
        "workplaces": generator.poisson(25 * offices[mask]).astype(float),
        "park_pct": np.round(100 * parks[mask]),
    }

    def drawn(count: int, name: str, chance: Array) -> Array:
        if positive(count, name) > grid.size // 4:
            raise InputError(
                message(
                    "The example has room for at most {most} stations or districts.",
                    most=grid.size // 4,
                )
            )
        cell = generator.choice(grid.size, int(count), replace=False, p=chance / chance.sum())
        return np.round(grid.centres[cell] + generator.uniform(-30, 30, (int(count), 2)), 1)

    xy, seats = drawn(stations, "stations", truth), drawn(districts, "districts", truth**0.3)
    # Districts keep to one bank or island.
    bank = np.column_stack([grid.centres, 1e5 * parts[mask]])
    for _ in range(3):
        district = cKDTree(bank[data_of(grid).holding(seats)]).query(bank)[1]
        seats = grid.centres[
            data_of(grid).nearest(
                np.array([grid.centres[district == k].mean(axis=0) for k in np.unique(district)])
            )
        ]
    return City(grid, truth, hourly, covariates, xy, np.unique(district, return_inverse=True)[1])
