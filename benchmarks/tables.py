"""Benchmarks yield rows, which become the Markdown tables of the docs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

Rows = Iterator[tuple[object, ...]]
"""The header, and then each row."""


def markdown(rows: Rows) -> str:
    """Print the rows as they come, and return the table."""
    lines: list[str] = []
    for row in rows:
        new = [
            "| "
            + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row)
            + " |"
        ]
        new += [] if lines else ["|" + "---|" * len(row)]
        print(*new, sep="\n", flush=True)
        lines += new
    return "\n".join(lines)


def replace_table(page: Path, name: str, table: str) -> None:
    """Put a table between its two markers in a page."""
    marked = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(
        marked.sub(
            lambda found: f"{found[1]}{table}\n{found[2]}", page.read_text(encoding="utf-8")
        ),
        encoding="utf-8",
    )
