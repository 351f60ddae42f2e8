"""The reference data, as jobs with a known truth."""

from __future__ import annotations

import csv
import gzip
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from css_core import Grid, Zones
from css_core.arrays import Floats, Indices, sums
from css_core.threads import tree_threads

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("CSS_DATA", ROOT.parent / "shared" / "data"))


@dataclass(frozen=True)
class Case:
    """One layout of zones over a known truth."""

    grid: Grid
    truth: Floats
    labels: Indices
    """The zone of each cell."""
    stations: Floats | None = None
    covariates: Floats | None = None

    @property
    def totals(self) -> Floats:
        """What the methods are given."""
        return sums(self.labels, self.truth, int(self.labels.max()) + 1)

    def zones(self, *, positions: bool = True) -> Zones:
        """The zones, from the stations if there are any and ``positions`` allows it."""
        if positions and self.stations is not None:
            return Zones.from_stations(self.grid, self.stations)
        return Zones.from_labels(self.grid, np.nan_to_num(self.grid.to_array(self.labels), nan=-1))

    def misplaced(self, values: Floats) -> float:
        """Σ|estimate - truth| / Σ truth."""
        return float(np.abs(values - self.truth).sum() / self.truth.sum())

    def mre(self, values: Floats) -> float:
        """Mean relative error over the cells whose truth is at least 1% of the mean."""
        busy = self.truth >= 0.01 * self.truth.mean()
        return float(np.mean(np.abs(values - self.truth)[busy] / self.truth[busy]))


def scoreboard(name: str, folder: str = "scoreboard") -> list[Case]:
    """Every layout of a job of the scoreboard, or of the folder ``ancillary``."""
    with np.load(DATA / folder / f"{name}.npz") as job:
        mask = np.isfinite(job["truth"])
        grid = Grid(mask, float(job["cell_size"]), tuple(job["origin"]))
        covariates = job["covariates"][:, mask].T if len(job["covariates"]) else None
        stations = job["stations"] if "stations" in job else [None] * len(job["labels"])
        return [
            Case(grid, job["truth"][mask], labels[mask].astype(int), xy, covariates)
            for labels, xy in zip(job["labels"], stations)
        ]


def peers(folder: str = "scoreboard") -> dict[str, dict[str, float]]:
    """The misplaced share of each peer on each job of a folder."""
    found: dict[str, dict[str, float]] = {}
    with (DATA / folder / "peers.csv").open() as rows:
        for row in csv.DictReader(rows):
            found.setdefault(row["job"], {})[row["peer"]] = float(row["misplaced"])
    return found


def table(name: str) -> Floats:
    """A CSV of numbers with a header; blanks are NaN."""
    with (gzip.open if name.endswith(".gz") else open)(DATA / name, "rt") as rows:
        return np.asarray(np.genfromtxt(rows, delimiter=",", skip_header=1))


def milan_squares() -> Floats:
    """Internet traffic on all 100 x 100 squares, row 0 north."""
    return table("milan/all_squares.csv")[:, 3].reshape(100, 100)[::-1]


def with_stations(
    grid: Grid, truth: Floats, count: int, seed: int = 0, chance: Floats | None = None
) -> Case:
    """Draw stations in proportion to the truth (or to ``chance``), a little off their cells'
    centres.
    """
    random = np.random.default_rng(seed)
    chance = truth if chance is None else chance
    centres = grid.centres
    xy = centres[random.choice(grid.size, count, replace=False, p=chance / chance.sum())]
    xy += random.uniform(-0.3, 0.3, xy.shape) * grid.cell_size
    return Case(grid, truth, cKDTree(xy).query(centres, **tree_threads())[1], xy)


def large_job(side: int = 1000, stations: int = 2000) -> Case:
    """Milan's squares, enlarged bilinearly on the log scale."""
    truth = np.exp(ndimage.zoom(np.log(milan_squares()), side / 100, order=1))
    grid = Grid(np.ones(truth.shape, bool), 10.0, (500_000.0, 5_050_000.0))
    return with_stations(grid, truth.ravel(), stations)


def helsinki() -> tuple[Grid, Floats]:
    """The grid, and cells x 72 hours of the population present."""
    rows = table("helsinki/hourly.csv.gz")
    west, north = rows[:, 1].min(), rows[:, 2].max()
    column, row = np.rint((rows[:, 1:3] - (west, north)) / (250, -250)).astype(int).T
    mask = np.zeros((row.max() + 1, column.max() + 1), bool)
    mask[row, column] = True
    return Grid(mask, 250.0, (west - 125, north + 125)), rows[np.lexsort((column, row)), 3:]


def polygons(name: str) -> list[bytes]:
    """The WKB of a layer's features."""
    from osgeo import ogr

    source = ogr.Open(str(DATA / name))
    return [bytes(feature.GetGeometryRef().ExportToWkb()) for feature in source.GetLayer()]


def planted(
    side: int, times: int, noise: float = 1.0, seed: int = 0
) -> tuple[Floats, Floats, Floats, Floats]:
    """Sites, their series, and the three profiles and uncorrelated score surfaces behind them."""
    random = np.random.default_rng(seed)
    smooth = (
        ndimage.gaussian_filter(random.normal(size=(3, side, side)), (0, side / 10, side / 10))
        .reshape(3, -1)
        .T
    )
    scores = np.linalg.qr(smooth - smooth.mean(axis=0))[0] * side * (3.0, 2.2, 1.5)
    profiles, width = np.zeros((times, 3)), times // 4
    for rank in range(3):
        profiles[rank * (times // 3) :, rank][:width] = np.hanning(width + 2)[1:-1]
    profiles /= np.linalg.norm(profiles, axis=0)
    series = scores @ profiles.T + random.normal(0, noise, (side**2, times))
    return np.argwhere(np.ones((side, side))).astype(float), series, profiles, scores
