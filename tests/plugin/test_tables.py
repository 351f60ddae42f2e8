"""Text files and workbooks as people save them, by path and as loaded layers."""

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.gui import QgsProcessingMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox

from tests.plugin.layers import (
    PATCHED,
    QUARTERS,
    UTM,
    X,
    Y,
    bands,
    box,
    column,
    features,
    layer,
    quarter_sums,
    raster,
    refused,
    run,
    square,
    stations,
    zones,
)
from tests.workbooks import write_workbook

NAMES = ["name", "x", "y", "calls"]
ROWS = [
    ["Città", X + 250, Y + 750, 100.5],
    ["B", X + 750, Y + 750, 200],
    ["C", X + 250, Y + 250, 300],
    ["D", X + 750, Y + 250, 400],
]
CALLS = [row[3] for row in ROWS]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in [NAMES, *ROWS])
TITLED = "Report,,,\n,,,\n" + CLEAN + "Total,,,1000.5\n,,,\nSource: our masts,,,\n"
FORMS = {
    "title, total and footnote": TITLED.encode(),
    "bare title": ("Calls in 2024\n" + CLEAN).encode(),
    "comments": ("# Exported: 2024-01-31\n# By us\n" + CLEAN).encode(),
    "groups": ("Mast,Position,,Values\n" + CLEAN).encode(),
    "units": CLEAN.replace("calls\n", "calls\n,m,m,count\n").encode(),
    "sep": ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
    "empty rows": ("\n\n" + CLEAN.replace("\n", "\n\n")).encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "nul": CLEAN.replace("B", "B\0").encode(),
    "stray quote": CLEAN.replace("B", 'B 5" dish').encode(),
    "full width": CLEAN.replace("200", "２００").replace("calls", "Calls ").encode(),
}


def saved(tmp_path, data):
    path = tmp_path / "masts.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def loaded(path, provider, options="geomType=none"):
    source = str(path) if provider == "ogr" else f"{path.as_uri()}?type=csv&{options}"
    return QgsVectorLayer(source, "masts", provider)


def smooth(source, fields=("calls",), **more):
    return run(PATCHED, **stations(INPUT=source, FIELDS=list(fields), **more))


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.mark.parametrize("provider", ["path", "ogr", "delimitedtext"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_map(form, provider, tmp_path):
    path, written = saved(tmp_path, FORMS[form]), str(tmp_path / "zones.gpkg")
    done = smooth(str(path) if provider == "path" else loaded(path, provider), OUTPUT_ZONES=written)
    assert quarter_sums(done.map) == pytest.approx(CALLS)
    assert done["UNPLACED_TOTAL"] == 0 and done.warnings == [done.warned("has no CRS")]
    assert features(written)[0]["name"] == "Città"


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_a_workbook_with_a_title_gives_the_same_map(ending, tmp_path):
    rows = [["Report"], [], NAMES, *ROWS, ["Total", None, None, 1000.5], ["Source: our masts"]]
    path = write_workbook(tmp_path / f"masts.{ending}", data=rows)
    table = QgsVectorLayer(path)
    for done in (smooth(path), smooth(table, [table.fields()[3].name()])):
        assert quarter_sums(done.map) == pytest.approx(CALLS)
        assert done["UNPLACED_TOTAL"] == 0 and "grand totals" in " ".join(done.notes)
    table.selectByIds([feature.id() for feature in features(table) if feature[0] == "B"])
    QgsProject.instance().addMapLayer(table)
    done = smooth(QgsProcessingFeatureSourceDefinition(table.id(), True))
    QgsProject.instance().removeMapLayer(table)
    assert np.nansum(done.map) == pytest.approx(200)


def test_the_sheet_is_the_chosen_one_or_the_one_with_the_fields(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", notes=[["Read me"]], data=[NAMES, *ROWS])
    assert quarter_sums(smooth(path).map) == pytest.approx(CALLS)
    path = write_workbook(tmp_path / "b.xlsx", old=[NAMES, *ROWS], new=[["Few"], NAMES, *ROWS[1:]])
    for choice, total in (("", 1000.5), ("|layername=new", 900), ("|layerid=1", 900)):
        assert np.nansum(smooth(path + choice).map) == pytest.approx(total)


@pytest.mark.parametrize("provider", ["ogr", "delimitedtext"])
def test_the_names_that_the_dialog_offers_work(provider, tmp_path):
    table, written = loaded(saved(tmp_path, TITLED), provider), str(tmp_path / "zones.gpkg")
    smooth(table, ["field_4"], X_FIELD="field_2", Y_FIELD="field_3", OUTPUT_ZONES=written)
    assert column(written, "calls_est") == pytest.approx(CALLS)


def test_a_name_that_could_mean_two_columns_is_refused(tmp_path):
    path = saved(tmp_path, "calls,Position,,Values\n" + CLEAN)
    assert "two columns" in refused(PATCHED, **stations(INPUT=str(path), FIELDS=["calls"]))


def test_a_point_layer_may_have_a_title_and_notes(tmp_path):
    options = f"xField=field_2&yField=field_3&crs={UTM}"
    done = smooth(loaded(saved(tmp_path, TITLED), "delimitedtext", options))
    assert quarter_sums(done.map) == pytest.approx(CALLS)
    assert done["UNPLACED_TOTAL"] == 0 and not done.warnings


def test_a_layer_that_was_set_up_by_hand_is_read_as_it_is(tmp_path):
    path = saved(tmp_path, CLEAN.replace("200", "7") + CLEAN)
    done = smooth(loaded(path, "delimitedtext", "geomType=none&skipLines=5"))
    assert quarter_sums(done.map) == pytest.approx(CALLS)
    path.write_text(CLEAN.replace(",", ":"), encoding="utf-8")
    done = smooth(loaded(path, "delimitedtext", "geomType=none&delimiter=:"))
    assert quarter_sums(done.map) == pytest.approx(CALLS)


@pytest.mark.parametrize("provider", ["ogr", "delimitedtext"])
def test_a_filter_and_a_selection_hold(provider, tmp_path, project):
    table = project.addMapLayer(loaded(saved(tmp_path, TITLED), provider))
    table.selectByExpression("Report IN ('name', 'B', 'C')")
    done = smooth(QgsProcessingFeatureSourceDefinition(table.id(), True))
    assert np.nansum(done.map) == pytest.approx(500)
    assert table.setSubsetString("Report IN ('C', 'D')")
    assert np.nansum(smooth(table).map) == pytest.approx(700)


def test_joins_and_unsaved_edits_hold(tmp_path, project):
    table = project.addMapLayer(loaded(saved(tmp_path, TITLED), "ogr"))
    other = layer([None] * 2, kind="None", name="more", key=["B", "C"], sms=[5.0, 6.0])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(other))
    join.setJoinFieldName("key")
    join.setTargetFieldName("Report")
    assert table.addJoin(join) and table.startEditing()
    table.changeAttributeValue(next(own.id() for own in features(table) if own[0] == "B"), 3, "7")
    calls, sms = bands(smooth(table, ["calls", "more_sms"])["OUTPUT_RASTER"])
    table.rollBack()
    assert quarter_sums(calls) == pytest.approx([100.5, 7, 300, 400])
    assert quarter_sums(sms) == pytest.approx([0, 5, 6, 0])


def test_a_selection_of_misread_rows_is_refused(tmp_path, project):
    table = project.addMapLayer(loaded(saved(tmp_path, FORMS["comments"]), "ogr"))
    table.selectByIds([3])
    chosen = QgsProcessingFeatureSourceDefinition(table.id(), True)
    assert "selection" in refused(PATCHED, **stations(INPUT=chosen, FIELDS=["calls"]))


def test_a_station_with_no_position_is_not_the_total(tmp_path):
    done = smooth(str(saved(tmp_path, CLEAN + "E,,,50\n")))
    assert done["UNPLACED_TOTAL"] == 50
    done = smooth(str(saved(tmp_path, CLEAN + "E,,,1000.5\n")))
    assert "entry 5" in done.warned("looks like a row of grand totals")


def test_zones_in_wkt_may_have_a_title(tmp_path):
    rows = [f'"{shape}",{total}\n' for shape, total in zip(QUARTERS, ["1", "2", "3", ""])]
    path = saved(tmp_path, "Zones\nWKT,total\n" + "".join(rows))
    done = run(PATCHED, **zones(INPUT=str(path)))
    assert quarter_sums(done.map) == pytest.approx([1, 2, 3, 0]) and done.warned("NULL")


def test_degrees_with_three_decimals_are_not_ambiguous(tmp_path):
    path = saved(tmp_path, "lon,lat,calls\n9.003,45.156,5\n9.009,45.157,7\n")
    assert np.nansum(smooth(str(path)).map) == pytest.approx(12)


def test_a_row_with_no_ascii_is_not_taken_for_the_header(tmp_path):
    wide = {code: code + 0xFEE0 for code in b".0123456789"}
    rows = "".join(f"局,{x},{y},{calls}\n".translate(wide) for _, x, y, calls in ROWS)
    path = saved(tmp_path, "局名,東,北,通話\n" + rows)
    done = smooth(str(path), ["通話"], X_FIELD="東", Y_FIELD="北")
    assert quarter_sums(done.map) == pytest.approx(CALLS)


def test_a_plain_file_keeps_its_ids_and_its_types(tmp_path):
    path, written = saved(tmp_path, CLEAN.replace("200", "")), str(tmp_path / "zones.gpkg")
    assert smooth(str(path)).warned("NULL").endswith(": 2.")
    done = smooth(loaded(path, "delimitedtext"), OUTPUT_ZONES=written)
    assert done.warned("NULL").endswith(": 3.") and features(written)[0]["calls"] == 100.5


def test_an_empty_file_says_so(tmp_path):
    assert "no rows of data" in refused(PATCHED, **stations(INPUT=str(saved(tmp_path, ""))))


def test_marks_are_unknown_with_one_warning():
    source = layer(QUARTERS, a=["120", "*", "<5", "85"], b=["..", "340", "(X)", "*"])
    done = run(PATCHED, **zones(INPUT=source, FIELDS=["a", "b"]))
    a, b = bands(done["OUTPUT_RASTER"])
    assert quarter_sums(a) == pytest.approx([120, 0, 0, 85]) and np.isnan(a[:5, 5:]).all()
    assert quarter_sums(b) == pytest.approx([0, 340, 0, 0])
    assert "5 value(s)" in done.warned("“*”, “<5”, “..”, “(X)”.")


def test_letters_in_a_covariate_stay_categories():
    area = layer([box(0, 0, 500, 1000), box(500, 0, 1000, 1000)], use=["c", "x"])
    done = run(PATCHED, **stations(AREA=area, COVARIATES=["use"]))
    assert "used as categories" in " ".join(done.notes)
    assert "suppressed" not in " ".join(done.warnings)


def test_a_raster_of_totals_is_sent_to_its_tool(tmp_path):
    error = refused(PATCHED, **zones(INPUT=raster(tmp_path / "totals.tif", [[1, 2]])))
    assert "a raster" in error and "“Downscale a Raster”" in error and "UTF" not in error


def test_activity_patterns_takes_a_table(tmp_path):
    series = np.random.default_rng(0).random((12, 3)).round(4)
    rows = [f"{X + k},{Y + k % 4},{a},{b},{c}\n" for k, (a, b, c) in enumerate(series)]
    path = saved(tmp_path, ("Sites\neast,north,0,1,2\n" + "".join(rows)).encode("utf-16"))
    points = [f"POINT({X + k} {Y + k % 4})" for k in range(12)]
    job = {"FIELDS": ["0", "1", "2"], "COMPONENTS": 1, "METHOD": 1, "OUTPUT_RASTER": None}
    table = {"INPUT": str(path), "X_FIELD": "east", "Y_FIELD": "north"}
    sites = {"INPUT": layer(points, **dict(zip("012", series.T.tolist())))}
    for name, source in (("table", table), ("points", sites)):
        run("activitypatterns", **job, **source, OUTPUT=str(tmp_path / f"{name}.gpkg"))
    scores = [column(str(tmp_path / f"{name}.gpkg"), "score_1") for name in ("table", "points")]
    assert len(scores[0]) == 12 and scores[0] == pytest.approx(scores[1])


@pytest.mark.parametrize("name", [PATCHED, "activitypatterns"])
def test_the_dialog_offers_tables(name, tmp_path, project):
    project.addMapLayers([loaded(saved(tmp_path, CLEAN), "ogr"), square()])
    algorithm = QgsApplication.processingRegistry().algorithmById(f"css:{name}")
    choices = QgsProcessingMapLayerComboBox(algorithm.parameterDefinition("INPUT"))
    listed = choices.findChild(QComboBox)
    offered = {listed.itemText(row).split(" [")[0] for row in range(listed.count())}
    assert {"masts", "area"} <= offered


def test_qgis_process_takes_a_file_that_qgis_cannot_open(profile, tmp_path):
    area = tmp_path / "area.csv"
    area.write_text(f'WKT,id\n"{box(0, 0, 1000, 1000)}",1\n')
    job = {"INPUT": saved(tmp_path, FORMS["utf-16"]), "FIELDS": "calls", "AREA": area}
    profile.run(f"css:{PATCHED}", {**job, "CELL_SIZE": 100, "OUTPUT_RASTER": tmp_path / "map.tif"})
    assert quarter_sums(bands(tmp_path / "map.tif")[0]) == pytest.approx(CALLS)
