"""Covariates and weights, from fields and rasters, on the cells or on a window of their lattice."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...css_core import InputError, indicators
from ...css_core.frontend import (
    Cells,
    Flags,
    Floats,
    Indices,
    Polygons,
    cell_means,
    field_means,
    message,
)
from ..environment import is_null
from ..run import Run
from .areas import PixelAreas
from .crs_choice import CrsChoice
from .numbers import NotNumbersError, read_numbers
from .raster_grid import RasterGrid
from .rasters import RasterSampler
from .table import FeatureTable

_MOST_MISREAD = 0.05
"""A field with a greater share of text than this holds categories."""


class AncillaryLayers:
    """All that varies within the zones."""

    def __init__(
        self,
        run: Run,
        crs_choice: CrsChoice,
        area: FeatureTable | None,
        shapes: Polygons,
        lattice: RasterGrid,
    ) -> None:
        self._run, self._shapes, self._lattice = run, shapes, lattice
        self.names: list[str] = []
        """Of the covariates: those from fields, and then those from rasters."""
        self._fields = self._read_fields(area)
        self._rasters = _samplers(run, crs_choice, "COVARIATE_RASTERS")
        self.names += [name for raster in self._rasters for name in raster.names]
        self._weights = next(iter(_samplers(run, crs_choice, "WEIGHTS")), None)
        self._areas = PixelAreas(lattice)
        self.weighted = self._weights is not None or self._areas.uneven
        run.names["covariate"] = self.names

    def covariates_on_cells(self, cells: Cells[Any], feature: Indices | None) -> Floats | None:
        """Cells x covariates. ``feature`` is each cell's feature, if they are the area's."""
        grid = cells.raster
        if feature is None:
            of_fields = [
                cell_means(cells, own) for own in self._field_means(grid.origin, grid.shape)
            ]
        else:
            of_fields = list(self._fields[feature].T)
        of_rasters = [cell_means(cells, own) for own in self._raster_means(grid.origin, grid.mask)]
        for name, column in zip(self.names[len(of_fields) :], of_rasters):
            if np.isnan(column).all():
                raise _misses_area(name)
        columns = [*of_fields, *of_rasters]
        return np.column_stack(columns) if columns else None

    def weights_on_cells(self, cells: Cells[Any]) -> Floats | None:
        """One weight for each cell, if they differ."""
        if not self.weighted:
            return None
        array = self._weights_where(cells.raster.origin, cells.raster.mask)
        if self._weights is not None:
            self._check_reach(self._weights.name, np.isnan(cell_means(cells, array)))
        return cell_means(cells, np.nan_to_num(array, posinf=np.inf))

    def covariates(self, origin: tuple[float, float], shape: tuple[int, int]) -> Floats:
        """Covariates x rows x columns, on a window."""
        of_fields = self._field_means(origin, shape)
        of_rasters = self._raster_means(origin, np.ones(shape, bool))
        return np.array([*of_fields, *of_rasters]).reshape(-1, *shape)

    def weights(self, origin: tuple[float, float], shape: tuple[int, int]) -> Floats:
        """Rows x columns, on a window."""
        return self._weights_where(origin, np.ones(shape, bool))

    def _weights_where(self, origin: tuple[float, float], land: Flags) -> Floats:
        """The weights raster, times each pixel's true area where the projection distorts it."""
        weights: Floats = np.ones(land.shape)
        if self._weights is not None:
            weights = self._weights.weights(self._window(origin, land.shape), land)
        if self._areas.uneven:
            left, top = self._lattice.positions(np.array([origin]))[0]
            weights *= self._areas.of(top, left, land.shape) / self._areas.of(0, 0, (1, 1))
        return weights

    def _check_reach(self, name: str, beyond: Flags) -> None:
        if beyond.all():
            raise _misses_area(name)
        if beyond.any():
            self._run.warn(
                message(
                    "Raster “{layer}” does not reach {count} cell(s), which get a weight of 0.",
                    layer=name,
                    count=int(beyond.sum()),
                )
            )

    def _field_means(self, origin: tuple[float, float], shape: tuple[int, int]) -> list[Floats]:
        if not self._fields.size:
            return []
        return field_means(
            self._shapes,
            self._fields,
            origin=origin,
            size=self._lattice.transform[1],
            shape=shape,
            progress=self._run.step(0, 0),
        )

    def _raster_means(self, origin: tuple[float, float], land: Flags) -> list[Floats]:
        window = self._window(origin, land.shape)
        return [layer for raster in self._rasters for layer in raster.means(window, land)]

    def _window(self, origin: tuple[float, float], shape: tuple[int, ...]) -> RasterGrid:
        rows, columns = shape
        return RasterGrid.square(
            self._lattice.crs, origin, self._lattice.pixel_size, (rows, columns)
        )

    def _read_fields(self, area: FeatureTable | None) -> Floats:
        """Features x covariates."""
        columns: list[Floats] = [np.empty((self._shapes.count, 0))]
        if area is not None:
            columns += [self._read_field(area, name) for name in self._run.fields("COVARIATES")]
        return np.hstack(columns)

    def _read_field(self, area: FeatureTable, field: str) -> Floats:
        """One column of numbers, or a column for each category of a text field."""
        values = area.column(field)
        if not _are_categories(values):
            self.names.append(field)
            return area.numbers(field)[:, None]
        labels = [None if is_null(value) else str(value).strip() for value in values]
        columns, categories = indicators(labels)
        self.names += [f"{field} = {category}" for category in categories]
        self._run.note(
            message("Covariate {field} is text, and is used as categories.", field=field)
        )
        return columns


def _samplers(run: Run, crs_choice: CrsChoice, key: str) -> list[RasterSampler]:
    return [RasterSampler(run, crs_choice, source) for source in run.rasters.get(key, [])]


def _are_categories(values: list[Any]) -> bool:
    try:
        read_numbers(values)
    except NotNumbersError as error:
        return not error.ambiguous and len(error.rows) > _MOST_MISREAD * len(values)
    return False


def _misses_area(name: str) -> InputError:
    return InputError(
        message(
            "Raster “{layer}” has no data in the area. Check its extent and its CRS.", layer=name
        )
    )
