"""A map of any size, gathered block by block into pictures that a report can show."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....css_core import patched_estimation
from ....css_core.frontend import Floats, grid_in_frame, ratio, zone_lines, zones_on
from ...environment import tr
from ...reading.areas import PixelAreas
from ...reading.job_layers import JobLayers
from ...reading.raster_grid import RasterGrid
from ...run import Run
from .maps import MAP_PIXELS, Backdrop

MAPS_IN_REPORT = 3


@dataclass(frozen=True)
class Pictures:
    """Each array is rows x columns, or first goes by band. Amounts are per km² of land."""

    values: Floats
    patches: Floats
    """The values if each zone were even."""
    ends: tuple[Floats, Floats] | None
    """Those of the first band's interval."""
    land: Floats
    """In km²."""
    unit: str
    backdrop: Backdrop


class Overview:
    """Adds up squares of cells, for the first few bands."""

    def __init__(self, job: JobLayers) -> None:
        self._job = job
        rows, columns = job.area.layout.lattice.shape
        self._step = math.ceil(max(rows, columns) / MAP_PIXELS)
        self._shape = -(-rows // self._step), -(-columns // self._step)
        self._sums: dict[tuple[str, int], Floats] = {}
        """For each kind of raster and band: 2 x rows x columns, the sums and the known cells."""

    def add(self, kind: str, band: int, array: Floats, row: int = 0, column: int = 0) -> None:
        """Take rows x columns of the cells' lattice."""
        if band >= (MAPS_IN_REPORT if kind == "values" else 1):
            return
        step = self._step
        firsts = [
            np.maximum(np.arange(-(start % step), size, step), 0)
            for start, size in zip((row, column), array.shape)
        ]
        own = np.array([np.nan_to_num(array), np.isfinite(array)])
        own = np.add.reduceat(np.add.reduceat(own, firsts[0], axis=1), firsts[1], axis=2)
        sums = self._sums.setdefault((kind, band), np.zeros((2, *self._shape)))
        sums[:, row // step :, column // step :][:, : own.shape[1], : own.shape[2]] += own

    def add_block(self, row: int, column: int, layers: dict[str, Floats]) -> None:
        """Take bands x rows x columns of each kind of raster."""
        for kind, block in layers.items():
            for band, array in enumerate(block):
                self.add(kind, band, array, row, column)

    def pictures(self, run: Run) -> Pictures | None:
        """The even patches and the boundaries come from the zones, on the pictures' own pixels."""
        job, lattice = self._job, self._job.area.layout.lattice
        size = lattice.pixel_size * self._step
        grid = grid_in_frame(job.area.outline, size, lattice.origin, self._shape, run.step(0, 0))
        if grid is None:
            return None
        zones = zones_on(grid, job.sources, run.step(0, 0), may_miss=True)
        bands = min(len(job.bands), MAPS_IN_REPORT)
        even = patched_estimation(zones, job.totals[:, :bands], quantity=job.quantity.kind)
        pixels = RasterGrid.square(lattice.crs, lattice.origin, size, self._shape)
        square_metres = PixelAreas(pixels).of(0, 0, self._shape)
        land = grid.to_array(grid.areas / size**2) * square_metres / 1e6

        def shown(kind: str, band: int) -> Floats:
            sums, known = self._sums.get((kind, band), np.zeros((2, *self._shape)))
            return np.where(
                known > 0,
                ratio(sums, np.nan_to_num(land) if job.has_amounts else known, np.nan),
                np.nan,
            )

        patches = np.moveaxis(grid.to_array(even.values), 2, 0)
        metres = float(np.sqrt(square_metres[self._shape[0] // 2, self._shape[1] // 2]))
        return Pictures(
            values=np.array([shown("values", band) for band in range(bands)]),
            patches=patches / land if job.has_amounts else patches,
            ends=(shown("lower", 0), shown("upper", 0)) if ("lower", 0) in self._sums else None,
            land=land,
            unit=tr("per km²") if job.has_amounts else job.unit,
            backdrop=Backdrop(*zone_lines(zones), zones=zones.count, pixel_metres=metres),
        )
