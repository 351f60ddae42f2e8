"""Tables and columns of text, through the Python API."""

import datetime

import numpy as np
import pytest

from css_core import InputError, read_numbers, read_table
from tests.workbooks import write_workbook

HEAD = "name,x,y,calls\n"
BODY = "Città,10.5,21,100.5\nB,30,41,200\n#3,50,67,350\n"
CLEAN = HEAD + BODY
NUMBERS = [[10.5, 21, 100.5], [30, 41, 200], [50, 67, 350]]


def table(tmp_path, saved, *columns, **options):
    path = tmp_path / "t.csv"
    path.write_bytes(saved.encode() if isinstance(saved, str) else saved)
    return read_table(path, columns, **options)


@pytest.mark.parametrize(
    "saved",
    [
        *(CLEAN.encode(own) for own in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.encode("cp1252"),
        *(CLEAN.replace(",", own) for own in ("\t", ";", "|", " ", ", ")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n\n,,,,\n"),
        CLEAN.replace("B", "B\0"),
        CLEAN.replace("B", '"B, ""the"" second\nline"'),
        CLEAN.replace("10.5", "１０．５"),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Calls by mast, 2024\n\n" + CLEAN,
        "Exported,2024,10,13\n" + CLEAN,
        "Year,2024\nUnit,calls\n" + CLEAN,
        "# a, b, c, d\n# 1, 2, 3, 4\n" + CLEAN.replace("B,", "# east\nB,"),
        "Details,Position,,Values\n" + CLEAN,
        HEAD + ",m,m,-\n" + BODY,
        HEAD + "Name of mast,Easting in m,Northing in m,Calls made\n" + BODY,
        CLEAN.replace("B,", HEAD + "B,"),
        CLEAN + "\nProvisional\n",
        CLEAN + "Total,,,650.5\nSource: Office, 2024\n* counted by hand, in May\n",
        CLEAN + "Total,90.5,129,650.5\n",
        HEAD + "Total,,,650.5\n" + BODY,
    ],
)
def test_every_form_gives_the_same_numbers(saved, tmp_path):
    found = table(tmp_path, saved)
    assert found.numbers(["x", "y", "calls"]).tolist() == NUMBERS
    assert found.column("name")[0] == "Città"
    assert not found.warnings


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("zone,2020,2021", ["zone", "2020", "2021"]),
        ("zone,calls,\n,2020,2021", ["zone", "calls 2020", "calls 2021"]),
        (",men,women\nzone,n15,n15", ["zone", "men", "women"]),
        ("zone,v,v", ["zone", "v", "v_1"]),
        ("Z,5,6", ["field_1", "field_2", "field_3"]),
    ],
)
def test_columns_get_distinct_names(header, names, tmp_path):
    found = table(tmp_path, header + "\nA,1,2\nB,7,9\n")
    assert found.names == names
    assert found.numbers(names[2]).tolist()[-2:] == [2, 9]


@pytest.mark.parametrize(("page", "name"), [("cp1251", "звонки"), ("cp932", "通話数")])
def test_a_name_tells_the_code_page(page, name, tmp_path):
    saved = f"x,y,{name}\n1,2,3\n".encode(page)
    assert table(tmp_path, saved, name).numbers(name).tolist() == [3]
    assert table(tmp_path, saved, encoding=page).names[2] == name
    assert "not in UTF-8" in str(table(tmp_path, saved).notes[0])


@pytest.mark.parametrize(
    ("last", "kept", "warned"),
    [
        ("Far,,,40", True, False),
        ("Far,,,", True, False),
        ("Total,70,80,40", True, False),
        ("Far,70,80,650.5", True, False),
        ("Far,,,650.5", False, True),
        ("Total,,,900", False, True),
    ],
)
def test_a_station_is_not_taken_for_the_total_in_silence(last, kept, warned, tmp_path):
    found = table(tmp_path, CLEAN + last)
    assert found.row_numbers == [2, 3, 4, 5][: 3 + kept]
    assert bool(found.warnings) == warned


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (CLEAN.replace("200", "1,200"), r"row\(s\) 3 have more values"),
        (CLEAN.replace("B", '"B'), "row 3 opens a quotation mark"),
        (CLEAN.replace("100.5", "about 100"), r"row\(s\) 2: “about 100”"),
        (CLEAN.replace("calls", "sms"), "no column calls"),
        (HEAD, "no rows"),
        ("", "no rows"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_bad_file_names_the_cause(saved, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, saved).numbers("calls")


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_a_workbook_keeps_its_numbers_and_dates(ending, tmp_path):
    day = datetime.date(2024, 2, 29)
    rows = [["Report"], [], [None, "day", "v"], [None, day, 1.234], [None, day, "*"]]
    path = write_workbook(tmp_path / f"t.{ending}", notes=[["Read me"]], data=rows)
    found = read_table(path, ["v"])
    np.testing.assert_equal(found.numbers("v"), [1.234, np.nan])
    assert found.column("day") == ["2024-02-29"] * 2 and found.row_numbers == [4, 5]
    path = write_workbook(tmp_path / f"t.{ending}", notes=[["Read me"]], one=rows, two=rows[2:])
    assert read_table(path, sheet="two").row_numbers == [2, 3]
    with pytest.raises(InputError, match="one, two"):
        read_table(path, ["v"])


def test_marks_are_unknown_with_one_warning():
    marks = ["*", "<5", "..", "(X)", ":", "x", "c", "-", "[c]", ": c", "n.a.", "≤ 10"]
    column = read_numbers(["120", *marks, "", None, 3])
    np.testing.assert_equal(column.values, [120, *[np.nan] * (len(marks) + 2), 3])
    (warning,) = map(str, column.warnings)
    assert all(f"“{mark}”" in warning for mark in marks)


def test_flagged_numbers_are_kept_with_a_warning():
    column = read_numbers(["1 200,5 p", "7†", "3", ": c", "9 (e)"])
    np.testing.assert_equal(column.values, [1200.5, 7, 3, np.nan, 9])
    unknown, flagged = map(str, column.warnings)
    assert "“: c”" in unknown and "“1 200,5 p”, “7†”, “9 (e)”" in flagged


@pytest.mark.parametrize("text", ["many", "12 km", "12²", "5-10", "(12)", "#DIV/0!", "1,234"])
def test_other_text_is_refused(text):
    with pytest.raises(InputError, match="Position"):
        read_numbers(["7", "*", text])


def test_the_decimal_separator_settles_an_ambiguous_column():
    assert [read_numbers(["1,234"], own).values[0] for own in ".,"] == [1234, 1.234]
