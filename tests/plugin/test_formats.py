"""Every vector format, and the check of what was written."""

import pytest
from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from tests.plugin.layers import (
    PATCHED,
    QUARTERS,
    TEMPORARY,
    TOTALS,
    UTM,
    X,
    Y,
    box,
    layer,
    refused,
    zones,
)
from tests.plugin.places import (
    OTHER_TOTALS,
    WRITES_GDB,
    Meanwhile,
    contents,
    placing,
    table,
    values,
    write,
)

# QGIS offers these, but its own tools cannot save a layer with fields in them either.
UNFIT = {"000", "dgn", "dxf", "gpx", "ili", "itf", "xtf"}


def test_every_format_is_written_or_refused_before_the_solve(tmp_path):
    offered = QgsVectorFileWriter.supportedFormatExtensions()
    for ending in sorted({*offered, "gdb", "mif", "geojsonl", "GPKG", "SHP", "TAB", "CSV"}):
        path = tmp_path / ending / f"zones.{ending}"
        if ending in UNFIT or (ending == "gdb" and not WRITES_GDB):
            started = Meanwhile(percent=0)
            with pytest.raises(Exception, match=r"such as \.gpkg"):
                write(OUTPUT_ZONES=str(path), feedback=started)
                pytest.fail(f"{ending} was written")
            assert not started.happened and not list(tmp_path.glob(f"{ending}/*")), ending
            continue
        write(OTHER_TOTALS, OUTPUT_ZONES=str(path))
        done = write(OUTPUT_ZONES=str(path))
        assert done["OUTPUT_ZONES"] == str(path)
        assert not list(path.parent.glob(".*"))
        if ending == "sql" or (ending == "kml" and not ogr.GetDriverByName("LIBKML")):
            assert path.read_text().count("total_est") >= 4 and "400" in path.read_text()
            continue
        assert values(str(path)) == pytest.approx(TOTALS), ending
        written = QgsVectorLayer(str(path))
        if ending in ("gxt", "txt", "xml"):
            assert done.warned("may not keep the CRS")
        elif ending.lower() not in ("csv", "xlsx", "ods"):
            utm = QgsCoordinateReferenceSystem(UTM)
            back = QgsCoordinateTransform(written.crs(), utm, QgsProject.instance())
            centre = back.transform(written.extent().center())
            assert (centre.x(), centre.y()) == pytest.approx((X + 500, Y + 500), abs=1), ending


@pytest.mark.parametrize("ending", ["shp", "tab", "mif", "geojson", "csv", "xlsx", "gml"])
def test_features_with_no_geometry_or_no_total_are_kept(ending, tmp_path):
    source = layer([*QUARTERS, None], **{"all: né": [1.0, None, 3.0, 4.0, 5.0]})
    done = write(INPUT=source, FIELDS=["all: né"], OUTPUT_ZONES=str(tmp_path / f"z.{ending}"))
    assert len(list(QgsVectorLayer(done["OUTPUT_ZONES"]).getFeatures())) == 5


def test_flatgeobuf_never_drops_a_feature_in_silence(tmp_path):
    source = layer([*QUARTERS, None], total=[*TOTALS, 5.0])
    try:
        done = write(INPUT=source, OUTPUT_ZONES=str(tmp_path / "z.fgb"))
    except QgsProcessingException as error:
        # Older versions of GDAL leave out a feature with no geometry.
        assert "4 feature(s) instead of 5" in str(error)
    else:
        assert values(done["OUTPUT_ZONES"], "total") == [5, *TOTALS]


def test_a_name_with_no_ending_gets_the_default_format(tmp_path):
    context = QgsProcessingContext()
    context.setPreferredVectorFormat("shp")
    name = str(tmp_path / "out")
    done = write(context=context, OUTPUT_ZONES=name, OUTPUT_RASTER=name)
    assert (done["OUTPUT_ZONES"], done["OUTPUT_RASTER"]) == (f"{name}.shp", f"{name}.tif")
    assert values(done["OUTPUT_ZONES"]) == pytest.approx(TOTALS)
    assert done.map.sum() == pytest.approx(1000)


@pytest.mark.parametrize(
    ("name", "stale", "others"),
    [
        ("z.shp", ["z.qix", "z.SBN", "z.DBF"], ["z.qml", "z2.qix", "z.old.dbf"]),
        ("z.tab", ["z.ind"], ["z.prj"]),
        ("z.gml", ["z.gfs"], ["z.dbf"]),
        ("z.csv", ["z.csvt"], ["z.shp"]),
        ("z.gpkg", ["z.gpkg-wal", "z.gpkg-journal"], ["z.shp"]),
    ],
)
def test_stale_side_files_go_and_others_stay(name, stale, others, tmp_path):
    for own in (*stale, *others):
        (tmp_path / own).write_text("earlier")
    write(OUTPUT_ZONES=str(tmp_path / name))
    assert {own for own, held in contents(tmp_path).items() if held == b"earlier"} == set(others)


def test_a_folder_that_is_no_geodatabase_is_never_replaced(tmp_path):
    (tmp_path / "z.gdb").mkdir()
    (tmp_path / "z.gdb" / "thesis.txt").write_text("mine")
    assert "z.gdb" in refused(PATCHED, **zones(OUTPUT_ZONES=str(tmp_path / "z.gdb")))
    assert (tmp_path / "z.gdb" / "thesis.txt").read_text() == "mine"


@pytest.mark.parametrize("scale", [1e-20, 1e-9, 1e13])
def test_a_shapefile_holds_totals_of_any_size(scale, tmp_path):
    totals = [total * scale / 3 for total in OTHER_TOTALS]
    done = write(totals, OUTPUT_ZONES=str(tmp_path / "z.shp"))
    assert values(done["OUTPUT_ZONES"]) == pytest.approx(totals, rel=1e-12, abs=0)


def test_totals_that_a_format_would_round_away_fail_the_run(tmp_path):
    job = zones([1e-200, 2e-200, 3e-200, 4e-200], OUTPUT_ZONES=str(tmp_path / "z.shp"))
    assert "“total_est” adds up to 0 instead of 1e-199" in refused(PATCHED, **job)
    assert not contents(tmp_path)


def test_geojson_in_a_crs_with_no_code_lands_in_the_right_place(tmp_path):
    source = layer(QUARTERS, "PROJ:+proj=tmerc +lon_0=20.5 +x_0=500000 +datum=WGS84", total=TOTALS)
    written = QgsVectorLayer(
        write(INPUT=source, OUTPUT_ZONES=f"{tmp_path}/z.geojson")["OUTPUT_ZONES"]
    )
    assert written.crs().isGeographic()
    assert written.extent().xMinimum() == pytest.approx(20.5)


def drop_a_feature(path):
    dataset = ogr.Open(str(path), True)
    dataset.ExecuteSQL("DELETE FROM z WHERE total = 100")


def change_a_value(path):
    dataset = ogr.Open(str(path), True)
    dataset.ExecuteSQL("UPDATE z SET total_est = 100.01 WHERE total = 100")


def name_another_crs(path):
    other = osr.SpatialReference()
    other.ImportFromEPSG(32633)
    other.MorphToESRI()
    path.with_suffix(".prj").write_text(other.ExportToWkt())


def shift_the_features(path):
    dataset = ogr.Open(str(path), True)
    for feature in list(dataset.GetLayer(0)):
        feature.SetGeometry(ogr.CreateGeometryFromWkt(box(5000, 0, 6000, 1000)))
        dataset.GetLayer(0).SetFeature(feature)


@pytest.mark.parametrize(
    ("ending", "spoil", "fault"),
    [
        ("gpkg", drop_a_feature, "3 feature(s) instead of 4"),
        ("gpkg", change_a_value, "adds up to 1000.01 instead of 1000"),
        ("shp", lambda path: path.with_suffix(".prj").unlink(), "lost its CRS"),
        ("shp", name_another_crs, "not where they should be"),
        ("shp", shift_the_features, "not where they should be"),
    ],
)
def test_a_file_that_is_not_what_was_meant_fails_the_run(
    ending, spoil, fault, tmp_path, monkeypatch
):
    path, delivery = str(tmp_path / f"z.{ending}"), placing("delivery")
    write(OTHER_TOTALS, OUTPUT_ZONES=path)
    before, write_file = contents(tmp_path), delivery.write_file

    def spoiling(run, path, *more):
        write_file(run, path, *more)
        spoil(path)

    monkeypatch.setattr(delivery, "write_file", spoiling)
    assert fault in refused(PATCHED, **zones(OUTPUT_ZONES=path))
    assert contents(tmp_path) == before


def test_a_layer_in_memory_is_checked_too(monkeypatch):
    delivery, context = placing("delivery"), QgsProcessingContext()
    write_sink = delivery.write_sink

    def spoiling(run, *more):
        name = write_sink(run, *more)
        run.context.getMapLayer(name).dataProvider().deleteFeatures([1])
        return name

    monkeypatch.setattr(delivery, "write_sink", spoiling)
    error = refused(PATCHED, context=context, **zones(OUTPUT_ZONES=TEMPORARY))
    assert "3 feature(s) instead of 4" in error
    assert not context.temporaryLayerStore().count()


def test_an_unsaved_feature_is_written_everywhere(tmp_path):
    saved = write(INPUT=layer(QUARTERS[:3], total=TOTALS[:3]), OUTPUT_ZONES=f"{tmp_path}/in.gpkg")
    edited = QgsVectorLayer(saved["OUTPUT_ZONES"])
    edited.startEditing()
    edited.deleteAttributes([2, 3])
    edited.commitChanges(False)
    new = QgsFeature(QgsVectorLayerUtils.createFeature(edited, QgsGeometry.fromWkt(QUARTERS[3])))
    new["total"] = TOTALS[3]
    assert edited.addFeature(new) and "Autogenerate" in str(new["fid"])
    files = [f"{tmp_path}/z.{ending}" for ending in ("gpkg", "shp", "geojson", "csv", "sqlite")]
    for destination in (TEMPORARY, *files, table(files[0], "more")):
        done = write(INPUT=edited, OUTPUT_ZONES=destination)
        assert values(done["OUTPUT_ZONES"]) == pytest.approx(TOTALS), destination
    edited.rollBack()


def test_qgis_4_is_offered_geotiff():
    provider = QgsApplication.processingRegistry().providerById("css")
    pairs = provider.supportedOutputRasterLayerFormatAndExtensions()
    found = [own if isinstance(own, tuple) else (own.format, own.extension) for own in pairs]
    endings = gdal.GetDriverByName("GTiff").GetMetadataItem("DMD_EXTENSIONS").split()
    assert found == [("GTiff", ending) for ending in endings]
