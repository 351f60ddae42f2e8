"""The reports, as a browser lays them out on a phone and on a desk."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.plugin.layers import CONSTRAINED, QUARTERS, TEMPORARY, box, layer, point, run, zones
from tests.plugin.test_classes import planted, raster

LONG = "inhabitants_aged_65_and_over_living_alone_in_rented_dwellings_<2021>"
WIDTHS = (390, 1280)
FAULTS = """
function faults(page) {
  const found = [], width = page.documentElement.clientWidth, words = [];
  if (page.documentElement.scrollWidth > width) found.push("the page scrolls sideways");
  const walker = page.createTreeWalker(page.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const text = walker.currentNode, range = page.createRange();
    range.selectNodeContents(text);
    const frame = (text.parentElement.closest("svg, td") || page.documentElement)
      .getBoundingClientRect();
    for (const box of text.data.trim() ? range.getClientRects() : []) {
      if (box.left < frame.left - 1 || box.right > Math.min(frame.right, width) + 1)
        found.push("overflows: " + text.data);
      words.push([box, text]);
    }
  }
  for (const image of page.images) {
    if (!image.naturalWidth) found.push("a picture is broken");
    words.push([image.getBoundingClientRect(), {data: "a picture"}]);
  }
  words.forEach(([a, one], rank) => words.slice(0, rank).forEach(([b, other]) => {
    const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
    const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
    if (one !== other && across > 1 && down > 2) found.push(one.data + " overprints " + other.data);
  }));
  return found;
}
onload = () => document.body.textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(own => [own.title, faults(own.contentDocument)]));
"""


def laid_out(pages, folder):
    """The faults of each page at each width. A frame can be narrower than Chromium's window."""
    program = shutil.which("chromium")
    if program is None:
        pytest.skip("Chromium is not installed")
    frames = [
        f'<iframe title="{name} at {width}" style="width:{width}px;height:800px;border:0" '
        f'srcdoc="{html.escape(text)}"></iframe>'
        for name, text in pages.items()
        for width in WIDTHS
    ]
    path = folder / "frames.html"
    path.write_text(f'<meta charset="utf-8"><script>{FAULTS}</script>{"".join(frames)}', "utf-8")
    options = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    options += " --disable-background-networking --disable-component-update --hide-scrollbars"
    options += " --no-sandbox" * (os.geteuid() == 0)
    command = [program, *options.split(), f"--user-data-dir={folder}/profile", path.as_uri()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=240, check=True)
    return dict(json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout, re.S)[1])))


def report(algorithm, **job):
    path = run(algorithm, **job, OUTPUT_REPORT=TEMPORARY)["OUTPUT_REPORT"]
    return Path(path).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def pages(city, tmp_path_factory):
    cover, _, with_classes = planted([1, 400, 30])
    classes = raster(tmp_path_factory.mktemp("cover") / f"{LONG[:50]}.tif", cover, 25.0)
    long_names = layer(QUARTERS, **{LONG: [1e11, None, 3e-5, 4.0], "b": [1.0, 2.0, 3.0, 4.0]})
    strip = [box(0, y, 100, y + 1000) for y in (0, 1000)]
    times = {
        f"2024-05-01T{hour:02}:00:00": [1.0 + hour * k % 7 for k in range(16)] for hour in range(12)
    }
    sites = layer([point(100 * (k // 4), 100 * (k % 4)) for k in range(16)], **times)
    rates = layer(QUARTERS, deaths=[0, 3, 9, 20], births=[200, 900, 4000, 5000])
    stations = {"INPUT": city["stations"], "FIELDS": ["traffic"]}
    return {
        "stations": report(CONSTRAINED, **stations, AREA=city["grid"], COVARIATES=["workplaces"]),
        "classes": report(CONSTRAINED, **with_classes, CLASS_RASTER=classes),
        "long names": report(CONSTRAINED, **zones(INPUT=long_names, FIELDS=[LONG, "b"])),
        "a strip in tiles": report(
            CONSTRAINED, **zones([5.0, -9.0], strip, QUANTITY=2, CELL_SIZE=2, TILE_SIZE=16)
        ),
        "rate": report("ratemap", INPUT=rates, CASES="deaths", POPULATION="births"),
        "comparison": report(
            "comparemethods", AREA=city["grid"], TRUTH="truth", STATIONS=20, REPEATS=1
        ),
        "patterns": report(
            "activitypatterns", INPUT=sites, FIELDS=[*times], COMPONENTS=2, REPLICATES=3
        ),
    }


def test_nothing_overflows_or_overprints(pages, tmp_path):
    spoilt = pages["rate"].replace("<h1>", '<h1 style="width:2000px;height:0;margin:0">')
    found = laid_out({**pages, "spoilt": spoilt}, tmp_path)
    for width in WIDTHS:
        faults = " ".join(found.pop(f"spoilt at {width}"))
        assert "scrolls sideways" in faults and "overprints" in faults
    assert len(found) == len(pages) * len(WIDTHS)
    assert {name: faults for name, faults in found.items() if faults} == {}


def test_a_report_opens_with_what_a_manager_needs_and_ends_with_the_solver(pages):
    page = pages["stations"]
    (opening,) = re.findall('<p class="summary">(.*?)</p><figure><div class="map"', page)
    assert len(opening.split(". ")) == 3
    assert "from 150 zones over cells of 100 m, and every zone keeps its total exactly" in opening
    assert "90% likely" in opening and 'class="scale"' in page and "per km²" in page
    titles = re.findall("<h2>(.*?)</h2>", page)
    assert titles[:3] == ["Totals of the zones", "How sure the map is", "Which layers explain it"]
    assert titles[-1] == "Solver" and "workplaces</td>" in page
    assert "per 1\u202f000 births" in pages["rate"]


def test_the_opening_figures_are_those_of_the_map():
    page = report("patchedestimation", **zones([700.0, 100.0, 100.0, 100.0]))
    assert "total, 1\u202f000 in all, from 4 zones" in page
    assert f"Half of it lies on about {25 * 500 / 700:.0f}% of the land" in page
    assert 'class="scale" style="width:25.00%">250 m<' in page
