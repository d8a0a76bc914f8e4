import io
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skatelib import survey
from skatelib.errors import InputError
from skatelib.survey.datras import rectangle
from skatelib.tables import read_table

KEY = "RecordType,Quarter,Country,Ship,Gear,StNo,HaulNo,Year"
# Made up. Fish per hour of species 100, by haul: 12, 8, 90, 0, invalid, 10 (not measured).
EXCHANGE = f"""{KEY},HaulDur,ShootLat,ShootLong,StatRec,HaulVal,BycSpecRecCode,DataType
HH,1,DK,A,GOV,01,1,2020,30,56.2,1.5,41F1,V,1,R
HH,1,DK,A,GOV,02,2,2020,20,56.3,1.6,41F1,V,1,C
HH,1,NO,B,GOV,01,1,2020,20,60.6,-2.5,50E7,V,1,S
HH,1,NO,B,GOV,-9,2,2020,30,60.7,-2.5,50E7,V,1,R
HH,1,NO,B,GOV,03,3,2020,30,60.7,-2.5,50E7,I,1,R
HH,1,NO,B,GOV,04,4,2020,30,60.7,-2.5,-9,V,1,R
{KEY},SpecCodeType,SpecCode,SpecVal,Sex,TotalNo,SubFactor,LngtCode,LngtClass,HLNoAtLngt
HL,1,DK,A,GOV,01,1,2020,W,100,1,F,4,1.0000,1,40,4
HL,1,DK,A,GOV,01,1,2020,W,100,1,M,2,-9,.,305,2
HL,1,DK,A,GOV,02,2,2020,W,100,1,-9,8,1.0000,0,255,8
HL,1,NO,B,GOV,01,1,2020,W,100,1,-9,30,2.5000,1,20,10
HL,1,NO,B,GOV,01,1,2020,W,100,1,-9,30,2.5000,5,35,2
HL,1,NO,B,GOV,-9,2,2020,W,200,1,-9,1,1.0000,1,9,1
HL,1,NO,B,GOV,03,3,2020,W,100,1,-9,99,1.0000,1,50,99
HL,1,NO,B,GOV,04,4,2020,W,100,4,-9,5,1.0000,-9,-9,-9
{KEY},SpecCode,LngtClass,Age
CA,1,DK,A,GOV,01,1,2020,100,40,3
"""
NEW_NAMES = {
    "RecordType": "RecordHeader",
    "Ship": "Platform",
    "HaulDur": "HaulDuration",
    "StatRec": "StatisticalRectangle",
    "HaulVal": "HaulValidity",
    "SubFactor": "SubsamplingFactor",
    "LngtClass": "LengthClass",
    "HLNoAtLngt": "NumberAtLength",
}


def read(source, species=100):
    return read_table(source, survey.DATRAS.adapt(survey.DATRAS, {"species": species}))


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return content.getvalue()


def workbook(text):
    content = io.BytesIO()
    rows = pd.DataFrame([dict(enumerate(line.split(","))) for line in text.splitlines()])
    rows.to_excel(content, header=False, index=False)
    return content.getvalue()


def renamed(text):
    for old, new in NEW_NAMES.items():
        text = text.replace(old, new)
    return text


@pytest.fixture
def saved(tmp_path):
    def save(content=EXCHANGE):
        path = tmp_path / "exchange.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def test_hauls_are_raised_to_fish_per_hour_and_rectangles_weigh_alike(saved):
    table = read(saved())
    data = survey.join_tables(datras=table)
    assert sorted(data.tows.catch) == [0, 8, 10, 12, 90]
    assert data.unit == "fish per hour"
    index = survey.stratified_mean(data.tows, data.strata)
    assert index["mean"].item() == pytest.approx((20 / 2 + 100 / 3) / 2)
    by_length = data.lengths.round(2).set_index("length").number.to_dict()
    assert by_length == pytest.approx({40.5: 8, 30.55: 4, 25.75: 8, 20.5: 75, 37.5: 15})
    assert "Left out 1 haul not marked as valid (HaulVal 'I')." in table.attrs["notes"]


@pytest.mark.parametrize(
    "content",
    [
        zipped(exchange=EXCHANGE, Disclaimer="Terms\0"),
        zipped(HH=EXCHANGE[: EXCHANGE.index(KEY, 1)], HL=EXCHANGE[EXCHANGE.index(KEY, 1) :]),
        EXCHANGE.replace("\n", "\r\n").encode("utf-16"),
        EXCHANGE.replace(",", "\t").encode("utf-8-sig"),
        EXCHANGE.replace(",", ";").replace(".", ",").replace(";,;", ";.;"),
        "North Sea\n\n" + EXCHANGE.lower(),
        "\n".join('"' + line.replace(",", '","') + '"' for line in EXCHANGE.splitlines()),
        EXCHANGE.replace("50E7", "5.00E+08").replace("GOV,01,1,2020,W", "GOV,1,1,2020,W"),
        EXCHANGE.replace(",-9,.", ",-9.00E+00,."),
        renamed(EXCHANGE),
        workbook(EXCHANGE),
    ],
    ids=range(11),
)
def test_other_ways_of_saving_give_the_same_hauls(saved, content):
    columns = ["year", "stratum", "length", "number"]
    expected = read(saved())[columns]
    pd.testing.assert_frame_equal(read(saved(content))[columns], expected)


@pytest.mark.parametrize(
    ("old", "new", "note", "hauls"),
    [
        ("W,100,4,-9,5", "W,100,6,-9,-9", "the species has no valid count", 4),
        ("W,100,1,-9,8", "W,100,0,-9,8", "the species has no valid count", 4),
        ("2020,30,56.2", "2020,-9,56.2", "with no duration", 4),
        ("V,1,C", "V,1,-9", "no known DataType", 4),
        ("50E7,V,1,R", "50E7,V,0,R", "only a list of other species", 4),
        ("60.7,-2.5,-9", "-9,-9,-9", "no rectangle", 4),
        ("HL,1,NO,B,GOV,-9,2,2020,W,200,1,-9,1,1.0000,1,9,1\n", "", "no HL record at all", 5),
    ],
)
def test_an_unknown_catch_is_never_a_silent_zero(saved, old, new, note, hauls):
    table = read(saved(EXCHANGE.replace(old, new)))
    assert note in " ".join(table.attrs["notes"])
    assert table.tow.nunique() == hauls


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EXCHANGE.replace("1.0000,1,40", "1.0000,7,40"), "row 9, field 'LngtCode'"),
        (EXCHANGE.replace("1,40,4", "1,40,x"), "row 9, field 'HLNoAtLngt'"),
        (EXCHANGE.replace("2.5000", "2,5000"), "row 12: has 18 fields"),
        (EXCHANGE[: EXCHANGE.index(",1,40,4")], "row 9: has 14 fields"),
        (EXCHANGE.replace("GOV,02,2,2020,W", "GOV,02,7,2020,W"), "row 11.*no HH record"),
        (EXCHANGE.replace("02,2,2020,20", "01,1,2020,20"), "row 3.*already has an HH"),
        (EXCHANGE.replace("W,200", "T,200"), "mixes TSN and WoRMS"),
        (EXCHANGE.replace("W,100", "W,300"), "no record is of species '100'"),
        (EXCHANGE.replace("DataType", "Type"), "lacks 'DataType'"),
        (EXCHANGE.replace(",1,NO", ",3,NO"), "where: {quarter"),
        ("year,stratum,catch\n2020,a,1\n", "has no HH records"),
        (zipped(exchange=EXCHANGE)[:200], "damaged"),
    ],
    ids=range(12),
)
def test_a_faulty_file_is_refused_at_its_place(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_a_cruise_without_lengths_is_empty_only_in_a_file_of_few_species(saved):
    first = "HH,1,DK,A,GOV,01"
    text = EXCHANGE.replace(first, f"HH,1,SE,C,GOV,01,1,2020,30,57,11,44G1,V,1,R\n{first}")
    assert read(saved(text)).tow.nunique() == 6
    others = "".join(f"HL,1,DK,A,GOV,01,1,2020,W,{code},1,F,1,1,1,9,1\n" for code in range(1, 12))
    table = read(saved(text + others))
    assert table.tow.nunique() == 5
    assert "Left out 1 haul from a cruise with no HL records." in table.attrs["notes"]


def test_species_must_be_chosen_and_may_be_added_up(saved):
    with pytest.raises(InputError, match=r"2 species\. Choose one"):
        read(saved(), None)
    assert read(saved(), [100, "200"]).number.sum() == 122


def test_where_and_strata_choose_and_weigh_the_hauls(saved):
    assert read({"file": saved(), "where": {"country": "DK"}}).number.sum() == 20
    strata = pd.DataFrame({"stratum": ["41F1", "50E7"], "area": [3, 1]})
    data = survey.join_tables(strata=strata, datras=read(saved()))
    mean = survey.stratified_mean(data.tows, data.strata)["mean"].item()
    assert mean == pytest.approx(0.75 * 10 + 0.25 * 100 / 3)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(36, 85), st.floats(-40, 68))
def test_a_rectangle_holds_its_position(latitude, longitude):
    name = rectangle(latitude, longitude)
    south = 35.5 + int(name[:2]) / 2
    west = -40 + 10 * "BCDEFGHJKLM".index(name[2]) + int(name[3])
    assert (south <= latitude < south + 0.5, west <= longitude < west + 1) == (True, True)


def test_the_sample_agrees_with_its_own_totals(shared):
    """ICES's TotalNo, which the numbers at length do not use, gives the same cod per hour."""
    path = shared / "records" / "datras_exchange_sample.zip"
    archive = zipfile.ZipFile(path)
    text = archive.read(next(n for n in archive.namelist() if n.endswith("csv"))).decode()
    blocks = [f"RecordType{block}" for block in text.split("RecordType")[2:]]
    hh, hl = (pd.read_csv(io.StringIO(b), dtype={"StatRec": str, "StNo": str}) for b in blocks)
    key = ["Ship", "StNo", "HaulNo"]
    cod = hl[hl.SpecCode == 164712].drop_duplicates([*key, "Sex", "CatIdentifier"])
    hauls = hh[hh.HaulVal == "V"].join(cod.groupby(key).TotalNo.sum(), on=key)
    per_hour = hauls.TotalNo.fillna(0) * (60 / hauls.HaulDur).where(hauls.DataType != "C", 1)

    data = survey.join_tables(datras=read(path, 164712))
    ours = survey.stratified_mean(data.tows, data.strata)["mean"].item()
    assert ours == pytest.approx(per_hour.groupby(hauls.StatRec).mean().mean(), rel=0.005)
    placed = [rectangle(*at) for at in zip(hauls.ShootLat, hauls.ShootLong, strict=True)]
    assert (hauls.StatRec == placed).mean() > 0.95
