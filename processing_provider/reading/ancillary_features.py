"""Buildings, addresses, roads or land use, on any window of the cells."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import (
    Extent,
    FeatureShapes,
    Indices,
    Paths,
    features_fit,
    listing,
    message,
)
from ..run import Run
from .crs_choice import CrsChoice
from .features import FeatureLayer, PlacedFeatures
from .windows import CellWindow

MOST_HELD = 200_000
"""A layer with more features is read for each window, and is not kept."""
_WIDEST_LONGITUDE = 180.001


class AncillaryFeatures:
    """A layer that misses the area is refused."""

    def __init__(
        self,
        run: Run,
        key: str,
        crs_choice: CrsChoice,
        around: CellWindow,
        onto: Callable[[Paths], Paths] | None = None,
    ) -> None:
        """``around`` holds the area. ``onto`` leads from the working CRS to the engine's plane."""
        self._run, self._crs_choice, self._onto = run, crs_choice, onto
        self.layer = layer = FeatureLayer(run, key)
        layer.line_up(crs_choice)
        self._empty: set[int] = set()
        self._held: PlacedFeatures | None = None
        is_scanned = not layer.reader.is_indexed and features_fit(layer.count, layer.vertices)
        if layer.count <= MOST_HELD or is_scanned:
            self._held = sample = self._read(None)
            self._note_beyond(sample, around.extent)
        else:
            sample = self._sample(around)
        near = sample.shapes.meeting(around.extent) & ~sample.shapes.empty
        if not near.any():
            raise InputError(
                message(
                    "No feature of “{layer}” lies in the area. Check its extent and its CRS.",
                    layer=layer.name,
                )
            )
        self.grain = sample.shapes.grain()
        """The side of a cell that shows the features."""

    def on(self, window: CellWindow) -> tuple[Indices, FeatureShapes]:
        """The ids and the shapes of the features that may reach a window."""
        placed = self._held or self._read(self._box(window))
        near = np.flatnonzero(placed.shapes.meeting(window.extent))
        if 2 * len(near) > len(placed.ids):
            return placed.ids, placed.shapes
        return placed.ids[near], placed.shapes.take(near)

    def warn(self) -> None:
        """Name the features read so far that were mended, or that have nothing to measure."""
        self.layer.mending.warn(self._run)
        if self._empty:
            self._run.warn(
                message(
                    "Layer “{layer}”: {count} feature(s) have no geometry, length or area, and "
                    "count for nothing: {ids}.",
                    layer=self.layer.name,
                    count=len(self._empty),
                    ids=listing(sorted(self._empty)),
                )
            )

    def _read(self, box: Extent | None) -> PlacedFeatures:
        progress = self._run.step(0.03, 0.13) if box is None else None
        placed = self.layer.placed(self._crs_choice, within=box, onto=self._onto, progress=progress)
        self._empty.update(placed.ids[placed.shapes.empty & ~placed.cut].tolist())
        return placed

    def _sample(self, around: CellWindow) -> PlacedFeatures:
        """The first features that are near the area."""
        box = self._box(around)
        return self.layer.placed(self._crs_choice, within=box, onto=self._onto, until=around.extent)

    def _box(self, window: CellWindow) -> Extent | None:
        """A window in the layer's CRS; None if all of the layer is to be read."""
        layer, whole = self.layer, self.layer.extent
        box = window.box_in(self._crs_choice.projection(self._crs_choice.crs, layer.crs))
        low, high = (whole.xMinimum(), whole.yMinimum()), (whole.xMaximum(), whole.yMaximum())
        if box is None or (layer.crs.isGeographic() and max(-low[0], high[0]) > _WIDEST_LONGITUDE):
            return None
        holds_all = np.less_equal(box[:2], low).all() and np.greater_equal(box[2:], high).all()
        inside = np.maximum(np.minimum(box[2:], high) - np.maximum(box[:2], low), 0)
        holds_most = 2 * inside.prod() > np.subtract(high, low).prod() > 0
        # Reading on through the file is quicker than looking up most of it.
        is_scanned = holds_most and features_fit(layer.count, layer.vertices)
        return None if holds_all or is_scanned else box

    def _note_beyond(self, placed: PlacedFeatures, extent: Extent) -> None:
        beyond = ~placed.shapes.meeting(extent) & (placed.cut | ~placed.shapes.empty)
        if beyond.any():
            self._run.note(
                message(
                    "Layer “{layer}”: {count} feature(s) lie beyond the area's extent. What lies "
                    "outside the area does not count.",
                    layer=self.layer.name,
                    count=int(beyond.sum()),
                )
            )
