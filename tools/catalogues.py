"""Keep the catalogues in i18n/ in step with the source, and compile them.

Qt's own extractor misses the messages of ``css_core``, so literals are found in the syntax tree.
"""

from __future__ import annotations

import ast
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from .project import ROOT

_MARKERS = {"tr": 0, "message": 0, "translate": 1}
_HEAD = """<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. No native speaker has checked it. -->
"""


def source_texts() -> list[str]:
    """Every literal that is translated, in the order of the source."""
    texts = []
    for path in [
        ROOT / "plugin.py",
        *sorted(ROOT.glob("processing_provider/**/*.py")),
        *sorted(ROOT.glob("css_core/**/*.py")),
    ]:
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call)
        ]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            at = _MARKERS.get(
                getattr(call.func, "id", getattr(call.func, "attr", "")), len(call.args)
            )
            if at < len(call.args) and isinstance(literal := call.args[at], ast.Constant):
                texts.append(str(literal.value))
    return list(dict.fromkeys(texts))


def catalogues() -> list[Path]:
    """One file for each language."""
    return sorted(ROOT.glob("i18n/css_*.ts"))


def read(path: Path) -> dict[str, str]:
    """Each source text and its translation, which is empty while it is unfinished."""
    return {
        entry.findtext("source", ""): entry.findtext("translation", "")
        for entry in ElementTree.parse(path).iter("message")
    }


def write(path: Path, known: dict[str, str]) -> int:
    """Write a catalogue of today's texts, and return how many are still to translate."""
    root = ElementTree.Element(
        "TS", version="2.1", language=path.stem.removeprefix("css_"), sourcelanguage="en"
    )
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "css"
    texts = source_texts()
    for text in texts:
        entry = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(entry, "source").text = text
        ElementTree.SubElement(
            entry, "translation", {} if known.get(text) else {"type": "unfinished"}
        ).text = known.get(text)
    ElementTree.indent(root)
    path.write_text(_HEAD + ElementTree.tostring(root, encoding="unicode") + "\n", encoding="utf-8")
    return sum(not known.get(text) for text in texts)


def compile_catalogues(folder: Path) -> list[Path]:
    """Write a .qm file for each language."""
    lrelease = (
        shutil.which("lrelease", path=f"/usr/lib/qt5/bin:/usr/lib/qt6/bin:{os.environ['PATH']}")
        or "lrelease"
    )
    compiled = [folder / path.with_suffix(".qm").name for path in catalogues()]
    for path, target in zip(catalogues(), compiled):
        subprocess.run([lrelease, "-silent", str(path), "-qm", str(target)], check=True)
    return compiled


if __name__ == "__main__":
    for catalogue in catalogues():
        print(f"{catalogue.name}: {write(catalogue, read(catalogue))} to translate")
