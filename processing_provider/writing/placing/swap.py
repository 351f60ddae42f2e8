"""Move files into place so that every move can be taken back, under Windows' rules too."""

from __future__ import annotations

import os
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from .destinations import side_files

_PAUSES = (0.05, 0.15, 0.4)
"""A virus scanner, or a map that is being drawn, holds a file for a moment."""


def hidden_folder(parent: Path) -> Path:
    """A new folder with its parent's permissions.

    On Windows, ``tempfile.mkdtemp`` retries almost for ever where it may not write, and the files
    that leave its folder stay for their owner alone.
    """
    parent.mkdir(parents=True, exist_ok=True)
    folder = parent / f".css-{secrets.token_hex(6)}"
    folder.mkdir()
    return folder


def files_of(path: Path) -> list[Path]:
    """The files that now make up a dataset."""
    if path.is_dir():
        return [own for own in path.rglob("*") if own.is_file()]
    return [own for own in (path, *side_files(path)) if own.is_file()]


def held_file(path: Path, *, patient: bool = False) -> Path | None:
    """A file of a dataset that could not be replaced now, if there is one."""
    for own in files_of(path):
        try:
            # Windows refuses even this for a file that is open. Elsewhere it does nothing.
            (_move if patient else os.replace)(own, own)
        except FileNotFoundError:
            continue
        except OSError:
            return own
        if not os.access(own, os.W_OK):
            return own
    return None


class FileSwap:
    """The moves of one run."""

    def __init__(self) -> None:
        self._steps: list[tuple[Path, Callable[[], None]]] = []

    def put(self, new: Path, earlier: Path, path: Path) -> None:
        """Move what is in ``new`` beside ``path``, and what it replaces into ``earlier``."""
        earlier.mkdir()
        for stale in side_files(path):
            self._take_away(stale, earlier / stale.name)
        if path.is_dir():
            self._take_away(path, earlier / path.name)
        for own in sorted(new.iterdir(), key=lambda own: own.name == path.name):
            self._bring(own, path.parent / own.name, earlier)

    def undo(self) -> list[Path]:
        """Take back every move that can be, and return the files for which that failed."""
        failed: list[Path] = []
        while self._steps:
            path, step = self._steps.pop()
            failed = [own for own in failed if own != path]
            try:
                step()
            except OSError:
                failed.append(path)
        return failed

    def _bring(self, new: Path, path: Path, earlier: Path) -> None:
        if new.is_dir() and path.is_dir():
            # A folder that only goes with the dataset may hold other people's files.
            (earlier / path.name).mkdir()
            for own in list(new.iterdir()):
                self._bring(own, path / own.name, earlier / path.name)
            return
        kept = earlier / path.name
        if path.is_file() and _linked(path, kept):
            _move(new, path)
            self._steps.append((path, partial(_move, kept, path)))
            return
        if path.is_file():
            self._take_away(path, kept)
        _move(new, path)
        self._steps.append((path, partial(_move, path, new)))

    def _take_away(self, path: Path, kept: Path) -> None:
        _move(path, kept)
        self._steps.append((path, partial(_move, kept, path)))


def _linked(path: Path, copy: Path) -> bool:
    """Keep a file by a hard link, where the disk allows, so that its name is never missing."""
    try:
        os.link(path, copy)
    except OSError:
        return False
    return True


def _move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            os.replace(source, target)
            return
        time.sleep(pause)
    os.replace(source, target)
