import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skatelib.tables import YEAR, Column, InputError, Rule, Schema, files, read_table

CATCH = Column("catch", "number", "Catch", "t", minimum=0, blank=True)
AREA = Column("area", "text", "Area")
SCHEMA = Schema("catches", (YEAR, AREA, CATCH), key=("year",), max_rows=100)
CLEAN = "year,area,catch\n2001,Île,1200.5\n2002,NULL,\n2003,415,0\n"
EXPECTED = pd.DataFrame(
    {"year": [2001, 2002, 2003], "area": ["Île", "NULL", "415"], "catch": [1200.5, np.nan, 0]}
)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


ROWS = [["year", "area", "catch"], [2001, "Île", 1200.5], [2002, "NULL", None], [2003, 415, 0]]
SAVED_AS = {
    "utf-8": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "french": "Année;Area;Catch (t)\n2001;Île;1\u202f200,5\n2002;NULL;\n2003;415;0\n",
    "german": "sep=;\nyear;area;catch\n2001;Île;1.200,5\n2002;NULL;\n2003;415;0\n",
    "thousands": CLEAN.replace("1200.5", '"1,200.50"'),
    "titles and blanks": "Catch by year,,\n\n" + CLEAN.replace("\n2002", "\n,,\n2002") + ",,\n",
    "header case": CLEAN.replace("year,area,catch", " YEAR , Área,Catch "),
    "unsorted": "catch,area,year\n0,415,2003\n1200.5,Île,2001\n,NULL,2002\n",
    "R write.csv": '"","year","area","catch"\n"1",2001,"Île",1200.5\n"2",2002,"NULL",NA\n'
    '"3",2003,"415",0\n',
    "R write.table": '"year" "area" "catch"\n"1" 2001 "Île" 1200.5\n"2" 2002 "NULL" NA\n'
    '"3" 2003 "415" 0\n',
    "xlsx": workbook(notes=[["Read me"]], data=[["Catch by year"], [], *ROWS]),
}


@pytest.fixture
def read(tmp_path):
    def from_content(content, *schemas):
        path = tmp_path / "données.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, *(schemas or [SCHEMA]))

    return from_content


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_equal_the_clean_one(read, form):
    pd.testing.assert_frame_equal(read(SAVED_AS[form]), EXPECTED)


def test_a_data_frame_is_checked_and_left_unchanged():
    frame = EXPECTED[::-1].set_index("year")
    before = frame.copy()
    pd.testing.assert_frame_equal(read_table(frame, SCHEMA), EXPECTED)
    pd.testing.assert_frame_equal(frame, before)
    with pytest.raises(InputError, match="catches table, row 1, column 'catch'"):
        read_table(EXPECTED.assign(catch=-1), SCHEMA)


FAULTS = [
    (CLEAN + "2001,x,1\n", r"row 5, column 'year': year 2001 is already in row 2\. Keep one"),
    (CLEAN + "2004,x,-3\n", r"row 5, column 'catch': -3 is not allowed.*at least 0"),
    (CLEAN + "2004,x,-999\n", r"row 5, column 'catch': -999 looks like a code.*Leave the cell"),
    (CLEAN + "2004,x,<5\n", r"row 5, column 'catch': '<5' is not a number"),
    (CLEAN + "2004.5,x,1\n", r"row 5, column 'year': .* must be whole"),
    (CLEAN + "\nTotal,,1200.5\n", r"row 6, column 'year': 'Total'"),
    (CLEAN + ",x,1\n", r"row 5, column 'year': is empty"),
    (CLEAN + "2004,x,1,5\n", r"row 5, column 4: a value has no header"),
    (CLEAN + '2004,x,"1,5"\n', r"row 5, column 'catch': .*Use one mark"),
    ('year,area,catch\n2001,x,"1,250"\n', r"row 2, column 'catch': .*could mean 1250 or 1.250"),
    ("year;area;catch\n2001;x;1.250\n", r"could mean 1250 or 1.250"),
    ("year\tarea\tcatch\n2001\tx\t1.250\n2002\tx\t980\n", r"could mean 1250 or 1.250"),
    ("year,area,catch (cm)\n2001,x,1\n", r"column 'catch \(cm\)': must be in t"),
    ("year,area,catch,Catch\n2001,x,1,2\n", r"two columns are named 'catch'"),
    ("year,area,landed\n2001,x,1\n", r"no column named 'catch'.*'landed'"),
    ('year,catch,area\n2001,1,"x\n2002,1,y\n2003,1,z\n', r"row 2: .*quote"),
    ("year,area,catch\n", r"no rows"),
    ("", r"is empty"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(32)), r"not plain text"),
    ("year,area,catch\n" + "2001,x,1\n" * 101, r"more than 100 rows"),
    (workbook(a=ROWS, b=ROWS), r"sheet 'a' and .*sheet 'b' both"),
    (workbook(a=[*ROWS, [2004, "x", "=C2*2"]]), r"sheet 'a', row 5, column 'catch': .*formula"),
    (b"PK\x03\x04broken", r"not a readable workbook"),
]


@pytest.mark.parametrize(("content", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_faults_are_named_with_file_row_and_column(read, content, message):
    with pytest.raises(InputError, match=message) as error:
        read(content)
    assert "données.csv" in str(error.value)


def test_three_decimals_follow_the_files_separator(read):
    assert read("year;area;catch\n2001;x;52,123\n")["catch"][0] == 52.123
    assert read("year\tarea\tcatch\n2001\tx\t52.123\n")["catch"][0] == 52.123


def test_what_is_passed_over_is_noted(read):
    table = read("My title\nyear,area,catch,vessel\n2001,é,1,A\n".encode("cp1252"))
    assert table.attrs["notes"] == ["Columns not used: vessel."]


def test_gaps_rules_wide_tables_and_alternatives(read):
    yearly = Schema("yearly", (YEAR,), consecutive="year", others=CATCH)
    assert list(read("year,North,South\n2001,1,2\n", yearly)) == ["year", "North", "South"]
    with pytest.raises(InputError, match="no row for 2002, 2003"):
        read("year,North\n2001,1\n2004,1\n", yearly)
    ruled = Schema(
        "ruled", (YEAR, CATCH), rules=(Rule("catch", lambda t: t.catch > t.year, "Big."),)
    )
    with pytest.raises(InputError, match=r"row 3, column 'catch': Big\."):
        read("year,catch\n2001,1\n2002,9000\n", SCHEMA, ruled)


def test_missing_and_oversized_files(tmp_path, read, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv", SCHEMA)
    monkeypatch.setattr(files, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="the limit is"):
        read(CLEAN)


@given(
    st.lists(st.floats(0, 1e12), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ",")]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_numbers_survive_any_dialect(tmp_path_factory, values, dialect, encoding):
    frame = pd.DataFrame({"year": range(len(values)), "area": "é", "catch": values})
    path = tmp_path_factory.mktemp("dialect") / "table.csv"
    frame.to_csv(path, sep=dialect[0], decimal=dialect[1], encoding=encoding, index=False)
    assert read_table(path, SCHEMA)["catch"].tolist() == values
