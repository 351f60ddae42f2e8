"""What the features of a large layer stand for: the numbers or the classes in a field."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...css_core import InputError
from ...css_core.frontend import Flags, Floats, Indices, listing, message
from ..parameters.class_weights import Code, code_of
from ..run import Run
from .features import FeatureLayer
from .numbers import NotNumbersError, number_column


@dataclass(frozen=True)
class FeatureValues:
    """One number for each feature, to be looked up by its id."""

    ids: Indices
    """Ascending."""
    values: Floats

    @classmethod
    def of(cls, ids: Indices, values: Floats) -> FeatureValues:
        """In any order."""
        order = np.argsort(ids, kind="stable")
        return cls(ids[order], values[order])

    def at(self, ids: Indices) -> Floats:
        """Those of some features."""
        return self.values[np.searchsorted(self.ids, ids)]


def feature_weights(run: Run, layer: FeatureLayer, field: str) -> FeatureValues:
    """Numbers of 0 or more. NULL counts as 0, with a warning."""
    ids, values = _numbers(layer, field)
    bad = (values < 0) | np.isinf(values)
    if bad.any():
        raise InputError(
            message(
                "Layer “{layer}”, field “{field}”: weights cannot be negative or infinite, as "
                "at {ids}. Use 0 or NULL where nothing belongs.",
                layer=layer.name,
                field=field,
                ids=listing(ids[bad].tolist()),
            )
        )
    _warn_of_nulls(run, layer, field, ids, np.isnan(values))
    return FeatureValues.of(ids, np.nan_to_num(values))


def feature_classes(
    run: Run, layer: FeatureLayer, field: str, most: int
) -> tuple[list[Code], FeatureValues]:
    """The codes in order, and the position of each feature's, or -1. It stops past ``most``."""
    seen: dict[Any, int] = {}
    ids, found = [], []
    for batch in layer.batches([field], shapes=False):
        ids.append(batch.ids)
        found.append(np.array([seen.setdefault(own, len(seen)) for own in batch.columns[0]]))
        if len(seen) > 4 * most:
            break
    of_value = list(map(code_of, seen))
    codes = sorted(set(of_value) - {""}, key=lambda code: (isinstance(code, str), code))
    if not codes:
        raise InputError(
            message("Layer “{layer}” has no value in “{field}”.", layer=layer.name, field=field)
        )
    number = {code: rank for rank, code in enumerate(codes)}
    labels = np.array([number.get(code, -1) for code in of_value], float)[np.concatenate(found)]
    _warn_of_nulls(run, layer, field, np.concatenate(ids), labels < 0)
    return codes, FeatureValues.of(np.concatenate(ids), labels)


def _numbers(layer: FeatureLayer, field: str) -> tuple[Indices, Floats]:
    """Each feature's id and number. Text is decided for the column as a whole."""
    parts, arrays = [], []
    texts: list[Any] = []
    for batch in layer.batches([field], shapes=False):
        parts.append(batch.ids)
        (column,) = batch.columns
        if texts or not set(map(type, column)) <= {int, float, bool, type(None)}:
            texts += column
        else:
            arrays.append(np.array(column, float))
    ids = np.concatenate(parts)
    try:
        return ids, np.concatenate([*arrays, number_column(texts).values])
    except NotNumbersError as error:
        rows = np.array(error.rows) + len(ids) - len(texts)
        place = message(
            "Layer “{layer}”, field “{field}”, feature(s) {ids}",
            layer=layer.name,
            field=field,
            ids=listing(ids[rows].tolist()),
        )
        raise InputError(error.at(place)) from error


def _warn_of_nulls(run: Run, layer: FeatureLayer, field: str, ids: Indices, null: Flags) -> None:
    if null.any():
        run.warn(
            message(
                "Layer “{layer}”: {count} feature(s) have no value in “{field}”, and count for "
                "nothing: {ids}.",
                layer=layer.name,
                count=int(null.sum()),
                field=field,
                ids=listing(ids[null].tolist()),
            )
        )
