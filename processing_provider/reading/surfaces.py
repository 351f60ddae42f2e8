"""Covariates and weights, from fields and rasters, on the cells or on a window of their lattice."""

from __future__ import annotations

import numpy as np

from ...css_core.arrays import Array, ratio, sums
from ...css_core.errors import InputError
from ...css_core.faces import data_of
from ...css_core.job.covariates import indicators
from ...css_core.messages import message
from ...css_core.space.cells import Cells
from ...css_core.space.overlay import Edges, overlay
from ...css_core.space.polygons import Polygons
from ..environment import is_null
from ..run import Run
from .areas import PixelAreas
from .canvas import Canvas
from .ground import Ground
from .numbers import NotNumbersError, read_numbers
from .rasters import Raster
from .table import Table


class Surfaces:
    """All that varies within the zones."""

    def __init__(
        self, run: Run, ground: Ground, area: Table | None, shapes: Polygons, lattice: Canvas
    ) -> None:
        self._run, self._shapes, self._lattice = run, shapes, lattice
        self.names: list[str] = []
        columns = [np.empty((shapes.count, 0))]
        for field in run.fields("COVARIATES"):
            if area is not None:
                columns.append(self._field(area, field))
        self._table = np.hstack(columns)
        self._rasters = [
            Raster(run, ground, source) for source in run.rasters.get("COVARIATE_RASTERS", [])
        ]
        self.names += [name for raster in self._rasters for name in raster.names]
        self._weights = next(
            (Raster(run, ground, source) for source in run.rasters.get("WEIGHTS", [])), None
        )
        self._areas = PixelAreas(lattice)
        self.weighted = self._weights is not None or self._areas.uneven
        run.names["covariate"] = self.names

    def on_cells(self, cells: Cells, feature: Array | None) -> tuple[Array | None, Array | None]:
        """The covariates and the weights. ``feature`` is each cell's feature, if they are the
        area's.
        """
        origin, shape, land = cells.raster.origin, cells.raster.shape, cells.raster.mask
        if feature is None:
            columns = [
                data_of(cells).from_array(layer) for layer in self.covariates(origin, shape, land)
            ]
        else:
            columns = [
                *self._table[feature].T,
                *(data_of(cells).from_array(layer) for layer in self._raster_means(origin, land)),
            ]
        for name, column in list(zip(self.names, columns))[self._table.shape[1] :]:
            if np.isnan(column).all():
                raise _misses_area(name)
        weights = None
        if self.weighted:
            array = self.weights(origin, shape, land)
            weights = data_of(cells).from_array(np.nan_to_num(array, posinf=np.inf))
            beyond = np.isnan(data_of(cells).from_array(array))
            if self._weights is not None and beyond.all():
                raise _misses_area(self._weights.name)
            if self._weights is not None and beyond.any():
                self._run.warn(
                    message(
                        "Raster “{layer}” does not reach {count} cell(s), which get a weight of 0.",
                        layer=self._weights.name,
                        count=int(beyond.sum()),
                    )
                )
        return (np.column_stack(columns) if columns else None), weights

    def covariates(
        self, origin: tuple[float, float], shape: tuple[int, int], land: Array | None = None
    ) -> Array:
        """Covariates x rows x columns. A field is averaged by area over each pixel."""
        layers = []
        if self._table.size:
            found = overlay(
                Edges.of(self._shapes, origin, self._lattice.transform[1]),
                self._shapes.count,
                shape,
                self._run.step(0, 0),
            )
            for column in self._table.T:
                known = found.members @ np.isfinite(column).astype(float)
                mean = ratio(
                    found.members @ np.nan_to_num(column, posinf=np.inf, neginf=-np.inf), known
                )
                share = found.share * (known > 0)[found.face]
                top, bottom = (
                    sums(found.cell, own, shape[0] * shape[1])
                    for own in (share * mean[found.face], share)
                )
                layers.append(ratio(top, bottom, np.nan).reshape(shape))
        layers += self._raster_means(origin, np.ones(shape, bool) if land is None else land)
        return np.array(layers).reshape(-1, *shape)

    def weights(
        self, origin: tuple[float, float], shape: tuple[int, int], land: Array | None = None
    ) -> Array:
        """The weights raster, times each pixel's true area where the projection distorts it."""
        weights = np.ones(shape)
        if self._weights is not None:
            wanted = np.ones(shape, bool) if land is None else land
            weights = self._weights.weights(self._window(origin, shape), wanted)
        if self._areas.uneven:
            left, top = self._lattice.positions(np.array([origin]))[0]
            weights *= self._areas.of(top, left, shape) / self._areas.of(0, 0, (1, 1))
        return weights

    def _raster_means(self, origin: tuple[float, float], land: Array) -> list[Array]:
        window = self._window(origin, land.shape)
        return [layer for raster in self._rasters for layer in raster.means(window, land)]

    def _window(self, origin: tuple[float, float], shape: tuple[int, ...]) -> Canvas:
        rows, columns = shape
        return Canvas.square(self._lattice.crs, origin, self._lattice.pixel_size, (rows, columns))

    def _field(self, area: Table, field: str) -> Array:
        """One column of numbers, or a column for each category of a text field."""
        values = area.column(field)
        try:
            read_numbers(values)
        except NotNumbersError as error:
            if not error.ambiguous and len(error.rows) > 0.05 * len(values):
                table, categories = indicators(
                    [None if is_null(value) else str(value).strip() for value in values]
                )
                self.names += [f"{field} = {category}" for category in categories]
                self._run.note(
                    message("Covariate {field} is text, and is used as categories.", field=field)
                )
                return table
        self.names.append(field)
        return area.numbers(field)[:, None]


def _misses_area(name: str) -> InputError:
    return InputError(
        message(
            "Raster “{layer}” has no data in the area. Check its extent and its CRS.", layer=name
        )
    )
