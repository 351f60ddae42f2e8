"""Tables in PostGIS, on a server of the test's own. Skipped where PostGIS is not installed."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from tests.plugin.layers import PATCHED, TOTALS, UTM, refused, zones
from tests.plugin.places import (
    OTHER_TOTALS,
    Meanwhile,
    appended,
    contents,
    values,
    write,
)

EXTENSIONS = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
pytestmark = pytest.mark.skipif(not EXTENSIONS, reason="PostGIS is not installed")


class Server:
    def __init__(self, port):
        self.uri = f"dbname='postgres' host=127.0.0.1 port={port} user='css' sslmode=disable"

    def sql(self, statement):
        provider = QgsProviderRegistry.instance().providerMetadata("postgres")
        return provider.createConnection(self.uri, {}).executeSql(statement)

    def source(self, name):
        return f'{self.uri} table="public"."{name}" (geom)'

    def table(self, name):
        return f"postgres://{self.source(name)}"

    def values(self, name, field="total_est"):
        return values(self.source(name), field, "postgres")

    def leftovers(self):
        return self.sql("SELECT tablename FROM pg_tables WHERE tablename LIKE 'css%'")


@pytest.fixture(scope="module")
def server():
    programs = Path("/usr/lib/postgresql", EXTENSIONS[-1].parents[1].name, "bin")
    user = "postgres" if os.getuid() == 0 else None
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments):
            settings = {"user": user, "cwd": folder, "env": {"PGDATA": f"{folder}/data"}}
            command = [programs / program, *arguments]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **settings)

        call("initdb", "--no-sync", "-A", "trust", "-U", "css", "-E", "UTF8", "--no-locale")
        options = f"-F -h 127.0.0.1 -p {port} -k {folder}"
        call("pg_ctl", "-l", f"{folder}/log", "-o", options, "start")
        try:
            address = f"postgresql://css@127.0.0.1:{port}/postgres"
            call("psql", "-c", "CREATE EXTENSION postgis", address)
            yield Server(port)
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


def test_tables_and_files_are_replaced_together_or_not_at_all(server, tmp_path):
    outputs = {
        "OUTPUT_CELLS": server.table("Cells"),
        "OUTPUT_ZONES": server.table("zones"),
        "OUTPUT_RASTER": str(tmp_path / "map.tif"),
    }
    write(OTHER_TOTALS, **outputs)
    before = contents(tmp_path)
    server.sql("CREATE VIEW needs_zones AS SELECT * FROM zones")
    assert "no output was changed" in refused(PATCHED, **zones(**outputs))
    assert sum(server.values("Cells")) == pytest.approx(10)
    assert server.values("zones") == pytest.approx(OTHER_TOTALS)
    assert contents(tmp_path) == before and not server.leftovers()

    server.sql("DROP VIEW needs_zones")
    done = write(**outputs)
    assert sum(server.values("Cells")) == pytest.approx(1000)
    context = QgsProcessingContext()
    found = QgsProcessingUtils.mapLayerFromString(done["OUTPUT_ZONES"], context)
    assert values(found) == pytest.approx(TOTALS)
    assert QgsVectorLayer(server.source("zones"), "", "postgres").crs().authid() == UTM
    assert not server.leftovers()


def test_appending(server):
    write(OTHER_TOTALS, OUTPUT_ZONES=server.table("log"))
    write(OUTPUT_ZONES=appended(server.table("log"), total='"total_est"'))
    assert server.values("log", "total") == pytest.approx(OTHER_TOTALS + TOTALS)
    assert not server.leftovers()


def test_an_input_is_not_replaced_and_a_loaded_table_shows_the_new_data(server):
    write(OTHER_TOTALS, OUTPUT_ZONES=server.table("shown"))
    project = QgsProject.instance()
    loaded = project.addMapLayer(QgsVectorLayer(server.source("shown"), "", "postgres"))
    try:
        job = zones(INPUT=loaded, OUTPUT_CELLS=server.table("shown"))
        assert "already an input" in refused(PATCHED, **job)
        write(OUTPUT_CELLS=server.table("shown"))
        assert loaded.featureCount() == 100 and sum(values(loaded)) == pytest.approx(1000)
    finally:
        project.clear()


def test_a_schema_that_is_missing_is_found_before_the_solve(server):
    started = Meanwhile(percent=0)
    with pytest.raises(Exception, match=r"cannot be written(.|\n)*nowhere"):
        write(OUTPUT_ZONES=server.table("t").replace("public", "nowhere"), feedback=started)
    assert not started.happened
