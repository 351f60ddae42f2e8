"""The file in which streams are saved: a NumPy ``.npz`` of plain arrays, with a format version."""

from __future__ import annotations

import os
import uuid
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..messages import message

if TYPE_CHECKING:
    from numpy.typing import NDArray

FORMAT_VERSION = 2
"""Format 2 has the arrays of format 1, for zones that are read by other rules: see migration.py."""
_MARK = "css_kernel_stream_format"


def write_state(path: str | os.PathLike[str], arrays: Mapping[str, NDArray[Any]]) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one whole."""
    path = Path(path)
    marked: dict[str, Any] = {_MARK: np.array(FORMAT_VERSION), **arrays}
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        with draft.open("xb") as file:
            np.savez_compressed(file, **marked)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_state(path: str | os.PathLike[str]) -> dict[str, NDArray[Any]]:
    """Read every array. The archive's checksums reveal damage."""
    try:
        with Path(path).open("rb") as file, np.load(file, allow_pickle=False) as archive:
            if archive.zip is None or archive.zip.testzip() is not None:
                raise damaged(path)
            arrays = {name: archive[name] for name in archive.files}
        version = int(arrays[_MARK])
    except FileNotFoundError as error:
        raise InputError(
            message("The state file {path} does not exist.", path=str(path))
        ) from error
    except (
        OSError,
        ValueError,
        KeyError,
        EOFError,
        TypeError,
        AttributeError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise damaged(path) from error
    if version > FORMAT_VERSION:
        raise InputError(
            message(
                "The state file {path} was written by a newer version. Update to read it.",
                path=str(path),
            )
        )
    return arrays


def format_of(arrays: Mapping[str, NDArray[Any]]) -> int:
    """The format version of a state that was read."""
    return int(arrays[_MARK])


def damaged(path: str | os.PathLike[str]) -> InputError:
    """The error for a file that is not a whole state."""
    return InputError(
        message(
            "{path} is damaged, or is not a saved stream. It was left as it is.", path=str(path)
        )
    )


def other_zones() -> InputError:
    """The error for a state that was made for another job."""
    return InputError(
        message(
            "The saved stream belongs to other zones, cells, weights or fields. Use those that it "
            "was made with, or start a new stream."
        )
    )
