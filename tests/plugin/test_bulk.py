"""GeoPackages are read and written in bulk, with the result that QGIS's own way gives."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt

from tests.plugin.layers import (
    CONSTRAINED,
    PATCHED,
    TEMPORARY,
    UTM,
    X,
    Y,
    box,
    column,
    features,
    layer,
    point,
    refused,
    ring,
    run,
    zones,
)
from tools.project import plugin_package

FIELDS = "field=label:string&field=floors:double&field=built:date&field=seen:datetime"
FIELDS += "&field=listed:boolean&field=photo:binary"
ODD = [
    None,
    f"POLYGON({ring((10, 10), (30, 30), (30, 10), (10, 30))})",
    f"MULTIPOLYGON(({ring((1, 1), (3, 1), (3, 3))}),({ring((900, 1), (903, 1), (903, 3))}))",
    f"POLYGON({ring((40, 40), (70, 40), (70, 70), (40, 70))},{ring((50, 50), (55, 50), (55, 55))})",
    f"POLYGON({ring((5000, 0), (5010, 0), (5010, 10))})",
]


def patch(monkeypatch, name, value):
    monkeypatch.setattr(f"{plugin_package().__name__}.{name}", value)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Three thousand footprints and some odd ones, in memory and as a GeoPackage."""
    random = np.random.default_rng(0)
    corners = np.array([(0, 0), (9, 0), (9, 2), (2, 2), (2, 6), (0, 6)])
    shapes = [
        f"POLYGON({ring(*(corners + own).tolist())})" for own in random.uniform(-5, 998, (3000, 2))
    ]
    made = QgsVectorLayer(f"MultiPolygon?crs={UTM}&{FIELDS}", "town", "memory")
    rows = []
    for number, shape in enumerate([*ODD, *shapes]):
        rows.append(QgsFeature(made.fields()))
        seen = QDateTime.fromString("2024-05-01T08:30:00Z", Qt.DateFormat.ISODate)
        values = [f"é'{number}", 1.0 + number % 5, QDate(1990, 1, 1 + number % 28), seen]
        if number % 7 != 6:
            rows[-1].setAttributes([*values, number % 2 == 0, QByteArray(b"\0a")])
        if shape:
            rows[-1].setGeometry(QgsGeometry.fromWkt(shape))
    assert made.dataProvider().addFeatures(rows)[0]
    path = str(tmp_path_factory.mktemp("town") / "a town #1.gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    QgsVectorFileWriter.writeAsVectorFormatV3(made, path, made.transformContext(), options)
    return made, path


def with_everything(path):
    """A layer whose filter passes every feature, and so sends it QGIS's way."""
    filtered = QgsVectorLayer(path, "a town #1")
    assert filtered.setSubsetString("fid > 0")
    return filtered


@pytest.mark.parametrize("crs", [None, "EPSG:3035", "EPSG:4326"])
def test_targets_are_written_alike_in_bulk_and_one_by_one(town, crs, tmp_path, monkeypatch):
    patch(monkeypatch, "processing_provider.reading.geopackage.BATCH", 1100)
    job = zones(CRS=crs, CELL_SIZE=None, OUTPUT_RASTER=None)
    bulk = run(PATCHED, **job, TARGETS=town[1], OUTPUT_TARGETS=str(tmp_path / "bulk.gpkg"))
    patch(monkeypatch, "css_core.measure.small.FEWEST", 10**9)
    slow = run(
        PATCHED, **job, TARGETS=with_everything(town[1]), OUTPUT_TARGETS=str(tmp_path / "slow.gpkg")
    )
    assert bulk.warnings == slow.warnings and bulk.warned("repaired").endswith(": 2.")
    found, expected = (features(own["OUTPUT_TARGETS"]) for own in (bulk, slow))
    assert [own.attributes()[:-2] for own in found] == [own.attributes()[:-2] for own in expected]
    shapes = [[own.geometry().asWkt(7) for own in rows[1:]] for rows in (found, expected)]
    assert shapes[0] == shapes[1] and found[0].geometry().isEmpty()
    for name in ("total_est", "covered"):
        both = (column(own["OUTPUT_TARGETS"], name) for own in (bulk, slow))
        np.testing.assert_allclose(*both, rtol=1e-6, atol=1e-9)
    if crs is None:
        inside = QgsGeometry.fromWkt(f"POLYGON({ring((0, 0), (500, 0), (500, 500), (0, 500))})")
        held = [own for own in found[5:] if inside.contains(own.geometry())]
        assert [own["total_est"] for own in held] == pytest.approx([26 * 300 / 500**2] * len(held))


@pytest.mark.parametrize("count", [1, 51, 52, 3005])
def test_the_written_geopackage_is_sound_and_can_be_edited(town, count, tmp_path):
    path = str(tmp_path / "out.gpkg")
    places = np.random.default_rng(0).uniform(0, 1000, (count, 2)).tolist()
    targets = (
        town[1] if count > 100 else layer([point(*own) for own in places], n=list(range(count)))
    )
    run("transfertotals", **zones(), TARGETS=targets, OUTPUT=path)
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT rtreecheck('rtree_out_geom')").fetchall() == [("ok",)]
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    source = ogr.Open(path, 1)
    table = source.GetLayer()
    boxes = {
        own.GetFID(): own.GetGeometryRef().GetEnvelope() for own in table if own.GetGeometryRef()
    }
    table.SetSpatialFilterRect(X + 200.5, Y - 50, X + 2000, Y + 2000)
    assert {own.GetFID() for own in table} == {
        key for key, own in boxes.items() if own[1] > X + 200.5 and own[0] < X + 2000
    }
    table.SetSpatialFilter(None)
    copy = table.GetFeature(max(boxes))
    copy.SetFID(-1)
    assert table.CreateFeature(copy) == 0 and table.DeleteFeature(min(boxes)) == 0
    assert table.GetFeatureCount() == count
    del copy, table, source
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT rtreecheck('rtree_out_geom')").fetchall() == [("ok",)]
        assert connection.execute("SELECT COUNT(*) FROM rtree_out_geom").fetchall() == [
            (len(boxes),)
        ]


@pytest.mark.parametrize("tiles", [None, 16])
@pytest.mark.parametrize("crs", [None, "EPSG:3035"])
def test_weights_are_alike_held_whole_and_read_by_window(town, tiles, crs, monkeypatch):
    job = zones(WEIGHT_FIELD="floors", CELL_SIZE=25, TILE_SIZE=tiles, CRS=crs, CLASS_FIELD="listed")
    held = run(PATCHED, **job, WEIGHT_LAYER=town[0], CLASS_LAYER=town[0])
    patch(monkeypatch, "processing_provider.reading.ancillary_features.MOST_HELD", 10)
    for source in (town[1], with_everything(town[1])):
        done = run(PATCHED, **job, WEIGHT_LAYER=source, CLASS_LAYER=source)
        np.testing.assert_allclose(done.map, held.map, rtol=1e-9, atol=1e-12)
        assert done.warned("repaired").endswith(": 2.")


def test_each_tile_reads_only_its_window(town, monkeypatch):
    patch(monkeypatch, "processing_provider.reading.ancillary_features.MOST_HELD", 10)
    reader = plugin_package().processing_provider.reading.geopackage.GeoPackageReader
    read, batches = [], reader.batches

    def counted(self, *arguments, **options):
        for batch in batches(self, *arguments, **options):
            if options.get("within"):
                read.append(len(batch.ids))
            yield batch

    monkeypatch.setattr(reader, "batches", counted)
    side = [
        f"POLYGON({ring((x, 0), (x + 40, 0), (x + 40, 1000), (x, 1000))})"
        for x in range(0, 1000, 40)
    ]
    done = run(PATCHED, **zones([1.0] * 25, side, CELL_SIZE=5, TILE_SIZE=50, WEIGHT_LAYER=town[1]))
    assert np.nansum(done.map) == pytest.approx(25)
    assert len(read) > 4 and np.median(read) < 1500


def test_selections_and_unsaved_edits_are_not_read_from_the_file(town):
    loaded, project = QgsVectorLayer(town[1], "town"), QgsProject.instance()
    project.addMapLayer(loaded)
    try:
        loaded.selectByIds([10, 11, 12])
        chosen = QgsProcessingFeatureSourceDefinition(loaded.id(), True)
        assert (
            len(
                features(
                    run("transfertotals", **zones(), TARGETS=chosen, OUTPUT=TEMPORARY)["OUTPUT"]
                )
            )
            == 3
        )
        loaded.startEditing()
        loaded.deleteFeatures(list(range(5, 3006)))
        assert (
            len(
                features(
                    run("transfertotals", **zones(), TARGETS=loaded, OUTPUT=TEMPORARY)["OUTPUT"]
                )
            )
            == 4
        )
        loaded.rollBack()
    finally:
        project.clear()


def test_layers_past_the_limits_are_refused_with_the_remedy(town, monkeypatch):
    patch(monkeypatch, "css_core.limits.MAX_VERTICES", 1000)
    error = refused(CONSTRAINED, **zones(TARGETS=town[1], OUTPUT_TARGETS=TEMPORARY))
    assert "3,005 features" in error and "Simplify them" in error
    done = run(PATCHED, **zones(WEIGHT_LAYER=town[1]))
    assert any("tile(s)" in note for note in done.notes)
    patch(monkeypatch, "css_core.limits.MAX_FEATURES", 1000)
    assert "the limit is 1,000. Filter or clip" in refused(PATCHED, **zones(WEIGHT_LAYER=town[1]))


@pytest.mark.parametrize("tool", ["transfertotals", PATCHED])
def test_a_geopackage_with_gaps_in_its_keys_is_copied_as_it_is(tool, tmp_path, monkeypatch):
    patch(monkeypatch, "processing_provider.writing.placing.copying.BATCH", 70)
    patch(monkeypatch, "processing_provider.writing.placing.vector_check._ROWS_AT_ONCE", 70)
    patch(monkeypatch, "css_core.measure.pieces._AT_ONCE", 90)
    places = np.random.default_rng(0).uniform(0, 490, (300, 2)).tolist()
    made = layer([box(x, y, x + 5, y + 4) for x, y in places], v0=list(range(300)), id=["é"] * 300)
    source, options = str(tmp_path / "a #1.gpkg"), QgsVectorFileWriter.SaveVectorOptions()
    QgsVectorFileWriter.writeAsVectorFormatV3(made, source, made.transformContext(), options)
    assert QgsVectorLayer(source).dataProvider().deleteFeatures([1, 7, 300])
    module = plugin_package().processing_provider.writing.placing.geopackage
    monkeypatch.delattr(module, "_insert")
    key, path = "OUTPUT_TARGETS" if tool == PATCHED else "OUTPUT", str(tmp_path / "out.gpkg")
    more = {"SHARING": 2} if key == "OUTPUT" else {}
    run(tool, **zones(), TARGETS=source, **more, **{key: path})
    given, written = features(source), features(path)
    assert [own.attributes()[:-2] for own in written] == [own.attributes() for own in given]
    assert [own.geometry().asWkb() for own in written] == [own.geometry().asWkb() for own in given]
    assert column(path, "total_est") == pytest.approx([20 * 300 / 500**2] * 297)
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT rtreecheck('rtree_out_geom')").fetchall() == [("ok",)]
        indexed = connection.execute("SELECT id FROM rtree_out_geom ORDER BY id").fetchall()
    assert indexed == [(own.id(),) for own in given]
