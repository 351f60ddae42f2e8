"""The zip against the plugin site's rules, the catalogues, and the reference page."""

import ast
import configparser
import re
import subprocess
import sys
import zipfile
from string import Formatter

import pytest

import css_core
from tools import catalogues
from tools.project import NAME, ROOT
from tools.reference import PAGE, reference


def test_the_zip_follows_the_plugin_sites_rules(archive):
    with zipfile.ZipFile(archive) as opened:
        files = {name.removeprefix(f"{NAME}/"): opened.read(name) for name in opened.namelist()}
        assert all(name.startswith(f"{NAME}/") for name in opened.namelist())
    assert archive.name == f"{NAME}-{css_core.__version__}.zip" and archive.stat().st_size < 25e6
    assert {
        "LICENSE",
        "__init__.py",
        "vendor/skfem/LICENSE",
        "vendor/threadpoolctl.py",
        "vendor/threadpoolctl.LICENSE",
        "i18n/css_it.qm",
        "i18n/css_es.qm",
    } <= set(files)
    assert not [
        name
        for name in files
        if re.search(r"\.(pyc|so|dll|pyd|exe|sh|bat)$|__pycache__|tests/", name)
    ]
    ours = [
        ast.parse(text)
        for name, text in files.items()
        if name.endswith(".py") and not name.startswith("vendor/")
    ]
    assert not [node for tree in ours for node in ast.walk(tree) if isinstance(node, ast.Assert)]
    parser = configparser.ConfigParser()
    parser.read_string(files["metadata.txt"].decode())
    metadata = parser["general"]
    assert all(
        metadata[key]
        for key in (
            "name",
            "description",
            "qgisMinimumVersion",
            "author",
            "email",
            "homepage",
            "tracker",
            "repository",
        )
    )
    assert metadata["qgisMaximumVersion"] == "4.99" and "supportsQt6" not in metadata
    assert all(name in metadata["about"] for name in ("scikit-fem", "OSQP", "Dask"))
    assert metadata["icon"] in files
    assert f"version: {metadata['version']}\n" in files["CITATION.cff"].decode()


def test_bandit_finds_nothing(profile):
    done = subprocess.run(
        [sys.executable, "-m", "bandit", "-r", "."],
        cwd=profile.plugin,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert int(re.search(r"Total lines of code: (\d+)", done.stdout)[1]) > 5000


@pytest.mark.parametrize("language", ["it", "es"])
def test_the_catalogues_are_complete_and_fresh(language):
    def slots(text):
        return sorted((name, form) for _, name, form, _ in Formatter().parse(text) if name)

    found = catalogues.read(ROOT / "i18n" / f"css_{language}.ts")
    assert set(found) == set(catalogues.source_texts()), "run `make translations`"
    assert not [
        text
        for text, translated in found.items()
        if not translated or slots(text) != slots(translated)
    ]


def test_every_text_is_found_in_a_compiled_catalogue(profile):
    from qgis.PyQt.QtCore import QCoreApplication, QTranslator

    translator = QTranslator()
    assert translator.load(str(profile.plugin / "i18n" / "css_it.qm"))
    QCoreApplication.installTranslator(translator)
    try:
        expected = catalogues.read(ROOT / "i18n" / "css_it.ts")
        assert {text: QCoreApplication.translate("css", text) for text in expected} == expected
    finally:
        QCoreApplication.removeTranslator(translator)


def test_the_reference_is_fresh():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run `make docs`"
