"""Text for people, kept as data so that a front end can translate it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, SupportsInt

_SHOWN = 5


@dataclass(frozen=True)
class Items:
    """Positions in one of the caller's lists, which a front end may show by name.

    ``kind`` is ``"zone"``, ``"field"`` or ``"covariate"``.
    """

    kind: str
    positions: tuple[int, ...]


def items(kind: str, positions: Iterable[SupportsInt]) -> Items:
    """Refer to zones, fields or covariates by position."""
    return Items(kind, tuple(int(position) for position in positions))


def listing(names: Sequence[object]) -> str:
    """Join the first few names, and count the rest."""
    shown = ", ".join(str(name) for name in names[:_SHOWN])
    return shown if len(names) <= _SHOWN else f"{shown}, … (+{len(names) - _SHOWN})"


@dataclass(frozen=True)
class Message:
    """An English template and the values that fill it. ``str()`` gives the English text."""

    template: str
    values: dict[str, Any]

    def render(
        self,
        translate: Callable[[str], str] = str,
        name: Callable[[Items], Sequence[object]] = lambda found: found.positions,
    ) -> str:
        """Translate the template, then fill it."""

        def shown(value: object) -> object:
            if isinstance(value, Message):
                return value.render(translate, name)
            return listing(name(value)) if isinstance(value, Items) else value

        values = {key: shown(value) for key, value in self.values.items()}
        return translate(self.template).format(**values)

    def __str__(self) -> str:
        return self.render()


def message(template: str, /, **values: object) -> Message:
    """Make a message. The template must be a literal, so that it reaches the catalogues."""
    return Message(template, values)


def renumbered(warning: Message, kind: str, numbers: Sequence[int]) -> Message:
    """Restate a warning about part of a job for the whole job, in which item k is ``numbers[k]``.

    Items whose number is negative are left out.
    """
    values = dict(warning.values)
    for name, value in warning.values.items():
        if isinstance(value, Items) and value.kind == kind:
            in_whole = (numbers[position] for position in value.positions)
            values[name] = items(kind, (number for number in in_whole if number >= 0))
    return Message(warning.template, values)


def joined(warnings: Iterable[Message]) -> list[Message]:
    """Make one warning of each kind, with all their items. Warnings left with none are dropped."""
    found: dict[str, dict[str, Any]] = {}
    for warning in warnings:
        lists = {name: value for name, value in warning.values.items() if isinstance(value, Items)}
        if not all(value.positions for value in lists.values()):
            continue
        values = found.setdefault(warning.template, dict(warning.values))
        for name, value in lists.items():
            positions = {*values[name].positions, *value.positions}
            values[name] = items(value.kind, sorted(positions))
        if "count" in values and "zones" in values:
            values["count"] = len(values["zones"].positions)
    return [Message(template, values) for template, values in found.items()]
