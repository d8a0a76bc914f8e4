"""Habits of printed tables and spreadsheets that could change a number unseen."""

import zipfile

import pytest

from skatelib import mortality, predation, production
from skatelib.tables import InputError, read_table

CATCH = production.CATCH, production.CATCH_PARTS
LENGTHS = mortality.MEAN_LENGTHS, mortality.LENGTHS
INDICES = [production.INDICES]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def notices(frame):
    return " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("year,trawl,line / 2001,10,20 / 2002,,12", "nothing for 'trawl'"),
        ("year,trawl,line,ACL,OFL / 2001,10,20,50,60 / 2002,0,12,50,60", "not used: ACL, OFL"),
        (",t,kg / year,trawl,line / 2001,10,20000 / 2002,0,12000", "from kg to t"),
        ("year,trawl (Mg),line (kg) / 2001,10,20000 / 2002,0,12000", "from kg to t"),
        ("fleet,2001,2002* / trawl,10,0 / line,20,12", "2002* were read as 2002"),
        ("fleet,2001/02,2002/03 / trawl,10,0 / line,20,12", "2001/02 were read as 2001"),
        ("year,trawl,line,All gears / 2001,10,20,31 / 2002,-,12,12", "Left out 2 totals"),
        ("year,catch / 2001-12-31,30 / 2002-12-31,12", "read as 2001"),
        ("year,catch / 31/12/2001,30 / 1-Feb-2002,12", "read as 2001"),
    ],
)
def test_catches_are_read_with_a_notice(table, text, notice):
    frame = table(lines(text), CATCH)
    assert frame.to_dict("list") == {"year": [2001, 2002], "catch": [30, 12]}
    assert notice in notices(frame)


@pytest.mark.parametrize(
    ("text", "schemas", "problem"),
    [
        ("year,40,45,45 / 2001,1,2,3", LENGTHS, "'45': two columns have the same name"),
        ("year,40,,50 / 2001,1,2,3", LENGTHS, "column 3 has no header"),
        ("year,trawl,line / 2001,1,c / 2002,1,conf / 2003,1,50", CATCH, "'c' is not a number"),
        ("year,1,2,+gp / 2001,1,2,3", [predation.SURVEY_AT_AGE], "gp"),
        ("year,1,2,older / 2001,1,2,3", [predation.SURVEY_AT_AGE], "older"),
        ("year,length (5 cm),n / 2001,40,3", LENGTHS, "width of a class"),
        ("year,LngtCode,length / 2001,.,400 / 2002,1,40", LENGTHS, "mixes units"),
        ("year,fleet,catch / 2001,A (t),1 / 2001,B (kg),900", CATCH, "names mix units"),
        ("year,Official landings,ICES landings / 2001,10,11", CATCH, "could be the catch"),
        (",Landings,,Discards, / year,trawl,line,pot,seine / 2001,1,2,3,4", CATCH, "any of"),
        ("year,ln(CPUE) / 2001,1.2", INDICES, "logarithms"),
        ("year,catch / 2001-2005,3 / 2006-2010,4", CATCH, "not a number"),
        ("year,catch / 1905-06-23,3 / 1905-06-24,4", CATCH, "not a number"),
    ],
)
def test_what_could_be_misread_stops(table, text, schemas, problem):
    with pytest.raises(InputError, match=problem):
        table(lines(text), schemas)


def test_a_subtotal_is_not_counted_twice(table):
    rows = [f"{2001 + n},{n + 1},{n * n + 2},{n * n + n + 3},7" for n in range(6)]
    text = "\n".join(["year,Spain,France,EU,Norway", *rows])
    with pytest.raises(InputError, match="'EU' is the sum of 'Spain', 'France'"):
        table(text, CATCH, columns={"catch": ["Spain", "France", "EU", "Norway"]})
    assert table(text, CATCH, columns={"catch": ["EU", "Norway"]}).catch[0] == 10


@pytest.mark.parametrize(
    "header", ["north,CV,south,CV", "north,cv1,south,cv2", "north,cv,south,cv.1"]
)
def test_a_cv_belongs_to_the_index_on_its_left(table, header):
    frame = table(lines(f"year,{header} / 2001,10,0.2,15,0.3"), INDICES)
    assert dict(zip(frame["index"], frame.cv, strict=True)) == {"north": 0.2, "south": 0.3}


@pytest.mark.parametrize("limits", ["L95,U95", "2.5%,97.5%", "q025,q975"])
def test_limits_are_no_indices(table, limits):
    assert table(lines(f"year,north,{limits} / 2001,10,8,15"), INDICES).value.tolist() == [10]


def test_a_percent_sign_may_touch_the_name(table):
    assert table(lines("year,CPUE,CV% / 2001,10,25"), INDICES).cv[0] == 0.25


def test_lengths_in_intervals_or_with_a_declared_unit(table):
    assert table(lines('year,"[40,45)","[45,50)" / 2001,1,2'), LENGTHS).length[1] == 47.5
    frame = table(lines("year,length (5 cm) / 2001,40"), LENGTHS, units={"length": "cm"})
    assert (frame.length[0], frame.attrs["units"]["length"]) == (40, "cm")
    assert table(lines("year,LngtCode,length / 2001,.,400"), LENGTHS).attrs["units"] == {
        "length": "mm"
    }


def test_shares_in_place_of_counts_are_noticed(table):
    assert "shares" in notices(table(lines("year,40,45 / 2001,0.4,0.6 / 2002,0.5,0.5"), LENGTHS))
    assert "shares" not in notices(table(lines("year,40,45 / 2001,4.5,6"), LENGTHS))


def test_a_zip_of_one_table_is_read(tmp_path):
    path = tmp_path / "download.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("README.txt", "Catches")
        archive.writestr("data/catch.csv", "year,catch\n2001,30\n")
    assert read_table(path, *CATCH).catch.tolist() == [30]
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("later.csv", "year,catch\n2002,12\n")
    with pytest.raises(InputError, match="holds 2 tables"):
        read_table(path, *CATCH)


def test_changes_are_the_notes_by_which_a_number_changed(table):
    text = lines("Yr,fleet,catch,remark / 2001,trawl,10,x / 2001,line,20,y")
    frame = table(text, CATCH)
    assert frame.attrs["changes"] == ["Summed over fleet: 'trawl', 'line'."]
    assert set(frame.attrs["changes"]) < set(frame.attrs["notes"])
    assert table(lines("Yr,catch / 2001,3"), CATCH).attrs["changes"] == []
