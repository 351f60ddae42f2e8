"""Small jobs with a known truth."""

import numpy as np
from scipy import ndimage

from benchmarks.data import with_stations
from css_core import Grid, constrained_smoothing, patched_estimation, spline_smoothing

KEEPING = [patched_estimation, constrained_smoothing]
ESTIMATORS = [*KEEPING, spline_smoothing]


def box(west, south, east, north):
    return np.array([[west, south], [east, south], [east, north], [west, north]], float)


def smooth_noise(shape, width, seed=0):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), width)
    return (field - field.mean()) / field.std()


def town(side=40, stations=40, seed=0, mask=None):
    grid = Grid(np.ones((side, side), bool) if mask is None else mask, 10.0, (0.0, 10.0 * side))
    return with_stations(
        grid, np.exp(smooth_noise(grid.shape, side / 10, seed))[grid.mask], stations, seed
    )


def squares(shape, side):
    row, column = np.indices(shape)
    return row // side * -(-shape[1] // side) + column // side


def texts(result):
    return " ".join(map(str, result.warnings))


def apart(a, b):
    """The share of the amount that two maps put in different places."""
    return np.abs(a - b).sum() / np.abs(b).sum()
