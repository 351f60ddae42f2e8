"""Outputs are whole or absent: tables in files, open files, and a stream's state."""

import os
import sqlite3
import stat
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
from osgeo import ogr
from qgis.core import QgsVectorLayer

from tests.plugin.layers import (
    KERNEL,
    PATCHED,
    QUARTERS,
    TOTALS,
    UTM,
    X,
    layer,
    refused,
    run,
    zones,
)
from tests.plugin.places import (
    OTHER_TOTALS,
    WRITES_GDB,
    Meanwhile,
    appended,
    contents,
    impose_windows_rules,
    table,
    tables_in,
    values,
    write,
)

CONTAINERS = {
    "gpkg": table,
    "GPKG": lambda path, name: f"{path}|layername={name}",
    "sqlite": table,
    "db": lambda path, name: f"spatialite://dbname='{path}' table=\"{name}\" (geom)",
}
if WRITES_GDB:
    CONTAINERS["gdb"] = table


@pytest.fixture
def windows(monkeypatch):
    impose_windows_rules(monkeypatch)


def obstacle(path):
    """Puts a file where the folder of an output was, once the outputs are staged."""

    def block():
        path.parent.rename(path.parent.with_name("moved"))
        path.parent.write_text("in the way")

    return Meanwhile(block)


@pytest.mark.parametrize("ending", CONTAINERS)
def test_tables_are_replaced_together_or_not_at_all(ending, tmp_path, windows):
    path, name = tmp_path / f"all.{ending}", CONTAINERS[ending]
    both = {"OUTPUT_ZONES": name(path, "zones"), "OUTPUT_CELLS": name(path, "cells")}
    write(OTHER_TOTALS, **both)
    write(OTHER_TOTALS, OUTPUT_ZONES=name(path, "kept"))
    before = tables_in(path)
    assert {key: len(rows) for key, rows in before.items()} == {"zones": 4, "cells": 100, "kept": 4}

    report = tmp_path / "reports" / "r.html"
    with pytest.raises(Exception, match="no output was changed"):
        write(**both, OUTPUT_REPORT=str(report), feedback=obstacle(report))
    assert tables_in(path) == before

    done = write(**both)
    assert values(done["OUTPUT_ZONES"]) == pytest.approx(TOTALS)
    assert sum(values(done["OUTPUT_CELLS"])) == pytest.approx(1000)
    assert QgsVectorLayer(done["OUTPUT_CELLS"]).crs().authid() == UTM
    assert tables_in(path)["kept"] == before["kept"]
    assert not list(tmp_path.glob(".css*"))


def test_a_database_that_is_busy_keeps_the_other_as_it_was(tmp_path):
    paths = [tmp_path / "a.gpkg", tmp_path / "b.gpkg"]
    both = {"OUTPUT_ZONES": table(paths[0], "t"), "OUTPUT_CELLS": table(paths[1], "t")}
    write(OTHER_TOTALS, **both)
    before = list(map(tables_in, paths))
    with closing(sqlite3.connect(paths[1], isolation_level=None)) as reader:

        def read():
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM t").fetchone()

        with pytest.raises(Exception, match="no output was changed"):
            write(**both, feedback=Meanwhile(read))
    assert list(map(tables_in, paths)) == before


def test_a_file_that_takes_no_table_is_found_before_the_solve(tmp_path):
    (tmp_path / "all.gpkg").write_text("not a database")
    started = Meanwhile(percent=0)
    with pytest.raises(Exception, match=r"No table can be written to .*all\.gpkg"):
        write(OUTPUT_ZONES=table(tmp_path / "all.gpkg", "t"), feedback=started)
    assert not started.happened and contents(tmp_path) == {"all.gpkg": b"not a database"}


def test_rows_that_are_still_in_the_write_ahead_log_are_kept(tmp_path):
    path = tmp_path / "all.gpkg"
    write(OUTPUT_ZONES=table(path, "zones"))
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.executescript(
            "PRAGMA journal_mode=WAL; CREATE TABLE notes (n); INSERT INTO notes VALUES (1);"
        )
        write(OTHER_TOTALS, OUTPUT_ZONES=table(path, "zones"))
        assert other.execute("SELECT SUM(total), n FROM zones, notes").fetchone() == (10, 1)
        assert other.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_a_table_may_join_an_input_but_not_replace_it(tmp_path):
    path = tmp_path / "all.gpkg"
    source = write(OUTPUT_ZONES=table(path, "given"))["OUTPUT_ZONES"]
    before = tables_in(path)["given"]
    done = write(INPUT=source, OUTPUT_CELLS=table(path, "cells"))
    assert sum(values(done["OUTPUT_CELLS"])) == pytest.approx(1000)
    for outputs in (
        {"OUTPUT_CELLS": table(path, "Given")},
        {"OUTPUT_CELLS": str(path)},
        {"OUTPUT_CELLS": table(path, "x"), "OUTPUT_ZONES": f"{path}|layername=x"},
    ):
        assert "already an input" in refused(PATCHED, **zones(INPUT=source, **outputs))
    assert tables_in(path)["given"] == before


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson"])
def test_appending_is_whole_or_absent(ending, tmp_path, windows):
    path, report = tmp_path / f"log.{ending}", tmp_path / "reports" / "r.html"
    zone_33 = layer(QUARTERS[:1], "EPSG:32633", total=[7.5])
    write(INPUT=zone_33, OUTPUT_ZONES=str(path))
    before = tables_in(path)
    destination = appended(path, total='"total_est"', total_est='"total_est" * 2')
    with pytest.raises(Exception, match="no output was changed"):
        write(OUTPUT_ZONES=destination, OUTPUT_REPORT=str(report), feedback=obstacle(report))
    assert tables_in(path) == before
    write(OUTPUT_ZONES=destination)
    assert values(str(path), "total") == pytest.approx([7.5, *TOTALS])
    assert values(str(path)) == pytest.approx([7.5, 200, 400, 600, 800])
    dataset = ogr.Open(str(path))
    # Six degrees of longitude are 471 km at this latitude.
    assert dataset.GetLayer(0).GetExtent()[0] == pytest.approx(X - 471_500, abs=1000)


def test_appending_to_a_field_that_would_round_the_totals_away_fails(tmp_path):
    path = write([0.0] * 4, OUTPUT_ZONES=str(tmp_path / "log.shp"))["OUTPUT_ZONES"]
    before, destination = contents(tmp_path), appended(path, total_est='"total_est"')
    job = zones([1e-20] * 4, OUTPUT_ZONES=destination)
    assert "adds up to 0 instead of 4e-20" in refused(PATCHED, **job)
    assert contents(tmp_path) == before


@pytest.fixture
def earlier(tmp_path):
    """Outputs of an earlier run."""
    names = {"RASTER": "map.tif", "CELLS": "cells.gpkg", "ZONES": "z.shp", "REPORT": "r.html"}
    paths = {f"OUTPUT_{key}": str(tmp_path / name) for key, name in names.items()}
    write(OTHER_TOTALS, **paths)
    return paths


@pytest.mark.parametrize("name", ["map.tif", "z.dbf"])
def test_an_open_file_is_found_before_the_solve(name, earlier, tmp_path, windows):
    before, started = contents(tmp_path), Meanwhile(percent=0)
    with (tmp_path / name).open(), pytest.raises(Exception, match=f"{name} cannot be.*Close it"):
        write(**earlier, feedback=started)
    assert not started.happened and contents(tmp_path) == before


@pytest.mark.parametrize("links", [True, False])
def test_a_file_opened_between_two_moves_changes_nothing(
    links, earlier, tmp_path, windows, monkeypatch
):
    before, replace = contents(tmp_path), os.replace
    if not links:
        monkeypatch.setattr(os, "link", lambda *_: os.mkdir(tmp_path))
    with ExitStack() as stack:

        def opening(source, target):
            replace(source, target)
            if source != target and target == tmp_path / "map.tif":
                stack.enter_context((tmp_path / "r.html").open())

        monkeypatch.setattr(os, "replace", opening)
        assert "r.html cannot be replaced" in refused(PATCHED, **zones(**earlier))
    assert contents(tmp_path) == before


def test_what_cannot_be_put_back_is_kept_and_named(earlier, tmp_path, windows, monkeypatch):
    before, replace = contents(tmp_path), os.replace
    with ExitStack() as stack:

        def opening(source, target):
            replace(source, target)
            if source != target and target == tmp_path / "cells.gpkg":
                stack.enter_context(target.open())
                stack.enter_context((tmp_path / "r.html").open())

        monkeypatch.setattr(os, "replace", opening)
        error = refused(PATCHED, **zones(**earlier))
    after = contents(tmp_path)
    assert [name for name in before if after[name] != before[name]] == ["cells.gpkg"]
    (kept,) = tmp_path.glob(".css-*/earlier/cells.gpkg")
    assert kept.read_bytes() == before["cells.gpkg"]
    assert str(kept.parent) in error and f"as they were: {tmp_path / 'cells.gpkg'}." in error
    assert "no output was changed" not in error


def test_outputs_wait_in_a_folder_that_others_may_read(earlier, tmp_path, windows):
    modes = set()
    (tmp_path / "plain").mkdir()

    def look():
        modes.update(stat.S_IMODE(own.stat().st_mode) for own in tmp_path.glob(".css-*"))

    write(**earlier, feedback=Meanwhile(look))
    assert modes == {stat.S_IMODE((tmp_path / "plain").stat().st_mode)}
    assert not list(tmp_path.glob(".*"))


def stream(hour, path, **more):
    source = layer(QUARTERS, total=TOTALS, hour=[hour] * 4)
    state = {"STATE": str(path) if path.exists() else None, "OUTPUT_STATE": str(path)}
    return run(KERNEL, **zones(INPUT=source, TIME="hour", **state, **more))


@pytest.mark.parametrize("resumed", [True, False])
def test_the_later_of_two_runs_on_one_state_refuses(resumed, tmp_path):
    path, saved = tmp_path / "state.npz", {}
    if resumed:
        stream(0, path)

    def overtake():
        stream(1, path)
        saved["state.npz"] = path.read_bytes()

    with pytest.raises(Exception, match="Another run saved"):
        stream(2, path, feedback=Meanwhile(overtake), OUTPUT_RASTER=str(tmp_path / "map.tif"))
    assert contents(tmp_path) == saved


SAVING = """
import sys, time
from qgis.PyQt.QtCore import QLockFile
lock = QLockFile(sys.argv[1] + "/.state.npz.lock")
lock.lock()
print(flush=True)
sys.stdin.readline()
time.sleep(0.5)
open(sys.argv[1] + "/state.npz", "w").write("theirs")
lock.unlock()
"""


def test_a_state_that_another_process_is_saving_is_not_replaced(tmp_path):
    path = tmp_path / "state.npz"
    stream(0, path)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", SAVING, str(tmp_path)], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(Exception, match="Another run saved"):
            stream(1, path, feedback=Meanwhile(other.stdin.close))
    assert contents(tmp_path) == {"state.npz": b"theirs"}
