"""The public classes are small faces over the engine's plain data.

A face promises little, so that it can be kept for good. The data behind it has public members and
may change with any release. These two functions are the only way between them.
"""

from __future__ import annotations

from typing import Any, Generic, TypeVar

_Data = TypeVar("_Data", covariant=True)
_Face = TypeVar("_Face", bound="Face[Any]")


class Face(Generic[_Data]):
    """A public object."""

    _data: _Data


def data_of(face: Face[_Data]) -> _Data:
    """The engine's data behind a public object."""
    return face._data  # noqa: SLF001 - the one way in


def face_over(kind: type[_Face], data: object) -> _Face:
    """A public object over data that the engine has built, whatever its constructor takes."""
    face = kind.__new__(kind)
    face._data = data  # noqa: SLF001 - the one way out
    return face
