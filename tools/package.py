"""Build the plugin's zip, with the bundled packages, the manual and the compiled catalogues."""

from __future__ import annotations

import configparser
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

from .catalogues import compile_catalogues
from .manual import manual
from .project import NAME, ROOT

SOURCES = ("__init__.py", "plugin.py", "css_core", "processing_provider")
_OTHERS = ("metadata.txt", "icon.svg", "LICENSE", "README.md", "CITATION.cff", "docs", "models")
_BUNDLED = {"scikit-fem": "skfem", "threadpoolctl": "threadpoolctl"}
"""Each distribution, and the package or module that it holds."""
_BANDIT = "[bandit]\nexclude = ./vendor,vendor\n"


def version() -> str:
    """The version in metadata.txt."""
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    return parser["general"]["version"]


def zip_path(folder: Path = ROOT / "dist") -> Path:
    """Where ``build`` puts the zip."""
    return folder / f"{NAME}-{version()}.zip"


def build(folder: Path = ROOT / "dist") -> Path:
    """Write the zip. The same sources give the same bytes."""
    files = {".bandit": _BANDIT.encode()}
    for name in (*SOURCES, *_OTHERS):
        for path in [ROOT / name, *(ROOT / name).rglob("*")]:
            if path.is_file() and "__pycache__" not in path.parts:
                files[path.relative_to(ROOT).as_posix()] = path.read_bytes()
    files.update(_bundled())
    files.update(manual())
    with tempfile.TemporaryDirectory() as scratch:
        files.update(
            {f"i18n/{path.name}": path.read_bytes() for path in compile_catalogues(Path(scratch))}
        )
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(zip_path(folder), "w") as archive:
        for name, data in sorted(files.items()):
            member = zipfile.ZipInfo(f"{NAME}/{name}", (2000, 1, 1, 0, 0, 0))
            member.external_attr = 0o100644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return zip_path(folder)


def _bundled() -> dict[str, bytes]:
    """The sources and the licence of each bundled package, by their place in the zip."""
    files = {}
    for distribution, name in _BUNDLED.items():
        entries = metadata.files(distribution) or []
        is_package = any(entry.parts[0] == name for entry in entries)
        licence = f"{name}/LICENSE" if is_package else f"{name}.LICENSE"
        for entry in entries:
            if entry.parts[0] in (name, f"{name}.py") and entry.suffix == ".py":
                files[f"vendor/{entry.as_posix()}"] = entry.read_binary()
            elif entry.name.startswith("LICENSE"):
                files[f"vendor/{licence}"] = entry.read_binary()
    return files


if __name__ == "__main__":
    print(build().relative_to(ROOT))
