"""Covariates, weights and classes, on the cells or on a window of their lattice."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...css_core import Features, indicators
from ...css_core.frontend import (
    Cells,
    ClassLayer,
    Covariates,
    Flags,
    Floats,
    Indices,
    Polygons,
    Weights,
    WindowLayers,
    cell_means,
    check_features,
    features_fit,
    field_means,
    joined_weights,
    message,
)
from ..environment import is_null
from ..run import Run
from .ancillary_sources import AncillarySources
from .areas import PixelAreas
from .numbers import NotNumbersError, read_numbers
from .rasters import misses_area
from .table import FeatureTable
from .windows import CellPlane

_MOST_MISREAD = 0.05
"""A field with a greater share of text than this holds categories."""


class AncillaryLayers:
    """All that varies within the zones."""

    def __init__(
        self,
        run: Run,
        sources: AncillarySources,
        area: FeatureTable | None,
        shapes: Polygons,
        plane: CellPlane,
    ) -> None:
        self._run, self._sources, self._shapes, self._plane = run, sources, shapes, plane
        self.names: list[str] = []
        """Of the covariates: those from fields, from rasters, from features and from classes."""
        self._fields = self._read_fields(area)
        self.names += sources.names
        self._rasters, self._weights = sources.covariate_rasters, sources.weight_raster
        self._areas = PixelAreas(plane.lattice)
        middle = np.array(plane.lattice.shape) // 2
        self._usual_area = self._areas.of(middle[0], middle[1], (1, 1))
        self._by_true_area = self._areas.uneven and sources.true_area_power > 0
        self.legends = [own.legend for own in sources.classes]
        run.names["covariate"] = self.names

    def covariates_on(self, cells: Cells[Any], feature: Indices | None) -> Covariates | None:
        """The engine's covariates. ``feature`` is each cell's feature, if they are the area's."""
        table = self.covariates_on_cells(cells, feature)
        measured = self._to_measure(cells.raster.origin, cells.raster.mask)
        if not measured:
            return table
        return measured if table is None else [table, *measured]

    def weights_on(self, cells: Cells[Any]) -> Weights | None:
        """The engine's weights."""
        features = self._sources.weights_on(
            self._plane.window(cells.raster.origin, cells.raster.shape)
        )
        return joined_weights(self._weights_on_cells(cells), features)

    @property
    def features_fit(self) -> bool:
        """Whether all of each vector layer can be held at once."""
        return all(
            features_fit(own.layer.count, own.layer.vertices) for own in self._sources.features
        )

    def check_features(self) -> None:
        """Refuse a vector layer that cannot."""
        for own in self._sources.features:
            check_features(own.layer.name, own.layer.count, own.layer.vertices)

    def warn(self) -> None:
        """Say what was wrong with the features that have been read."""
        for own in self._sources.features:
            own.warn()

    def on_window(self, origin: tuple[float, float], shape: tuple[int, int]) -> WindowLayers:
        """What a tile needs."""
        every = np.ones(shape, bool)
        arrays = [*self._field_means(origin, shape), *self._raster_means(origin, every)]
        weighted = self._weights is not None or self._by_true_area
        return WindowLayers(
            covariates=np.array(arrays) if arrays else None,
            weights=self._weights_where(origin, every) if weighted else None,
            to_measure=self._to_measure(origin, every),
            weight_features=self._sources.weights_on(self._plane.window(origin, shape)),
        )

    def _to_measure(self, origin: tuple[float, float], land: Flags) -> list[Features | ClassLayer]:
        """The covariates that the engine measures on its pieces."""
        window = self._plane.window(origin, land.shape)
        features = self._sources.covariates_on(window)
        classes = [own.on(window, land) for own in self._sources.classes]
        if classes and self._areas.distorted:
            true_area = self._true_areas(origin, land.shape) / self._areas.plain
            classes = [replace(own, true_area=true_area) for own in classes]
        return [*features, *classes]

    def covariates_on_cells(self, cells: Cells[Any], feature: Indices | None) -> Floats | None:
        """Cells x the covariates from fields and rasters."""
        grid = cells.raster
        if feature is None:
            of_fields = [
                cell_means(cells, own) for own in self._field_means(grid.origin, grid.shape)
            ]
        else:
            of_fields = list(self._fields[feature].T)
        of_rasters = self._raster_means(grid.origin, grid.mask)
        table = np.empty((cells.size, len(of_fields) + len(of_rasters)))
        for rank, column in enumerate(of_fields):
            table[:, rank] = column
        for rank, array in enumerate(of_rasters, len(of_fields)):
            self._run.progress()
            table[:, rank] = column = cell_means(cells, array)
            if np.isnan(column).all():
                raise misses_area(self.names[rank])
        return table if table.shape[1] else None

    def _weights_on_cells(self, cells: Cells[Any]) -> Floats | None:
        """One weight for each cell, if they differ."""
        if self._weights is None and not self._by_true_area:
            return None
        array = self._weights_where(cells.raster.origin, cells.raster.mask)
        if self._weights is not None:
            self._check_reach(self._weights.name, np.isnan(cell_means(cells, array)))
        return cell_means(cells, np.nan_to_num(array, posinf=np.inf))

    def _weights_where(self, origin: tuple[float, float], land: Flags) -> Floats:
        """The weights raster, times each pixel's true area where the projection distorts it."""
        weights: Floats = np.ones(land.shape)
        if self._weights is not None:
            weights = self._weights.weights(self._plane.window(origin, land.shape).pixels, land)
        if self._by_true_area:
            relative = self._true_areas(origin, land.shape) / self._usual_area
            weights *= relative**self._sources.true_area_power
        return weights

    def _true_areas(self, origin: tuple[float, float], shape: tuple[int, ...]) -> Floats:
        return self._areas.of(*self._plane.window(origin, shape).corner, shape)

    def _check_reach(self, name: str, beyond: Flags) -> None:
        if beyond.all():
            raise misses_area(name)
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
            size=self._plane.lattice.transform[1],
            shape=shape,
            progress=self._run.step(0, 0),
        )

    def _raster_means(self, origin: tuple[float, float], land: Flags) -> list[Floats]:
        window = self._plane.window(origin, land.shape).pixels
        return [layer for raster in self._rasters for layer in raster.means(window, land)]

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


def _are_categories(values: list[Any]) -> bool:
    try:
        read_numbers(values)
    except NotNumbersError as error:
        return not error.ambiguous and len(error.rows) > _MOST_MISREAD * len(values)
    return False
