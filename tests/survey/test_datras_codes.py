"""ICES's codes and headers. Each file has eight hauls of an hour, and `plain` ten fish a haul."""

import re
from pathlib import Path

import numpy as np
import pytest

from skatelib import survey
from skatelib.errors import InputError
from skatelib.tables import read_table

CASES = Path(__file__).parents[1] / "cases" / "datras"
PRESENT_NAMES = {
    "RecordType": "RecordHeader",
    "Ship": "Platform",
    "StNo": "StationName",
    "HaulNo": "HaulNumber",
    "HaulDur": "HaulDuration",
    "StatRec": "StatisticalRectangle",
    "HaulVal": "HaulValidity",
    "StdSpecRecCode": "StandardSpeciesCode",
    "BycSpecRecCode": "BycatchSpeciesCode",
    "SpecCodeType": "SpeciesCodeType",
    "SpecCode": "SpeciesCode",
    "SpecVal": "SpeciesValidity",
    "Sex": "SpeciesSex",
    "TotalNo": "TotalNumber",
    "CatIdentifier": "SpeciesCategory",
    "SubFactor": "SubsamplingFactor",
    "LngtCode": "LengthCode",
    "LngtClass": "LengthClass",
    "HLNoAtLngt": "NumberAtLength",
    "DevStage": "DevelopmentStage",
    "Valid_Aphia": "ValidAphiaID",
}
RIGHT = {
    "plain": (10, ""),
    "synonym": (10, "Added up the species codes"),
    "two_codes": (10, "Added up the species codes"),
    "specval_2": (20, ""),
    "specval_9": (10, "SpecVal '9'"),
    "egg_cases": (10, "of eggs"),
    "bycatch_0_stray": (10, "only a list of other species"),
    "no_oxygen": (5, "no oxygen"),
    "summary_row": (10, "counted once"),
    "hh_twice": (10, "1 repeated HH record"),
    "lngtcode_9": (10, "plus group"),
}


def case(name):
    return (CASES / f"{name}.csv").read_text()


@pytest.fixture
def index(tmp_path):
    def read(text, species=105883, **mapping):
        path = tmp_path / "exchange.csv"
        path.write_text(text)
        schema = survey.DATRAS.adapt(survey.DATRAS, {"species": species})
        table = read_table({"file": path, **mapping}, schema)
        data = survey.join_tables(datras=table)
        mean = survey.stratified_mean(data.tows, data.strata)["mean"].item()
        return round(mean, 6), " ".join(table.attrs["changes"])

    return read


@pytest.mark.parametrize("names", [{}, PRESENT_NAMES], ids=["older", "present"])
@pytest.mark.parametrize("name", RIGHT)
def test_each_code_gives_the_right_index_and_is_told(index, name, names):
    mean, changes = index(re.sub(r"\w+", lambda word: names.get(word[0], word[0]), case(name)))
    right, told = RIGHT[name]
    assert mean == right
    assert told in changes if told else not changes


@pytest.mark.parametrize("name", RIGHT)
def test_neither_the_order_of_records_nor_a_second_download_changes_the_index(index, name):
    rng, lines = np.random.default_rng(0), case(name).splitlines()
    split = next(row for row in range(1, len(lines)) if lines[row].startswith("RecordType"))
    hh, hl = rng.permutation(lines[1:split]), rng.permutation(lines[split + 1 :])
    assert index("\n".join([lines[0], *hh, lines[split], *hl]))[0] == RIGHT[name][0]
    assert index(case(name) * 2)[0] == RIGHT[name][0]


@pytest.mark.parametrize("species", [160901, [105883, 160901], None])
def test_any_of_a_species_codes_finds_it_all(index, species):
    assert index(case("two_codes"), species)[0] == 10


def test_another_species_whose_tsn_is_our_aphia_id_stays_out(index):
    other = "HL,MADE-UP,1,XX,AAAA,GOV,1,1,2020,T,105883,1,F,80,1,1,1,50,80,-9,999\n"
    assert index(case("plain") + other)[0] == 10


def test_surveys_that_share_hauls_are_kept_apart(index):
    assert index(case("two_surveys"), where={"survey": "MADE-UP"})[0] == 10
    assert index(case("two_surveys"), where={"survey": "OTHER"})[0] == 50
    with pytest.raises(InputError, match="would be pooled"):
        index(case("two_surveys"))


def test_hauls_and_lengths_may_be_in_two_files(index):
    files = [CASES / "apart_HL.csv", CASES / "apart_HH.csv"]
    assert read_table(files, survey.DATRAS).number.mean() == 10
    with pytest.raises(InputError, match="list both files"):
        index(case("apart_HH"))


def test_a_station_with_no_oxygen_is_empty_though_it_was_never_towed(index):
    untowed = re.sub(r"60,(40F\d),N,1,1,R", r"0,\1,N,0,0,-9", case("no_oxygen"))
    placeholder = "HL,MADE-UP,1,XX,BBBB,GOV,5,5,2020,W,105883,0,-9,-9,-9,-9,-9,-9,-9,-9,105883\n"
    assert index(untowed + placeholder)[0] == 5


def test_a_haul_with_only_egg_cases_is_empty(index):
    assert index(case("plain").replace("50,8,-9", "50,8,E"))[0] == 9


def test_a_species_that_is_on_a_short_list_keeps_its_hauls(index):
    assert index(re.sub(r"(BBBB.*V,1),1", r"\1,0", case("specval_2"))) == (20, "")


@pytest.mark.parametrize(
    ("row", "added"),
    [
        ("4,-9,16,1,1,-9,-9,-9", 16),  # counted, but not measured
        ("4,-9,8,2,1,-9,-9,-9", 8),  # as many, in another category
        ("1,-9,16,1,1,-9,-9,-9", 8),  # a total that includes the 8 females
        ("1,F,8,1,1,1,50,8", 0),  # the females' row again
    ],
)
def test_unmeasured_fish_add_to_a_haul_and_repeated_ones_do_not(index, row, added):
    extra = f"HL,MADE-UP,1,XX,AAAA,GOV,1,1,2020,W,105883,{row},-9,105883\n"
    assert index(case("plain") + extra)[0] == 10 + added / 8


def test_equal_rows_that_make_up_their_total_are_all_fish(index):
    half = "HL,MADE-UP,1,XX,AAAA,GOV,1,1,2020,W,105883,1,M,8,1,1,1,60,4,-9,105883\n"
    assert index(case("plain") + 2 * half) == (11, "")


def test_a_sample_with_no_raising_factor_is_raised_to_its_total(index):
    mean, changes = index(case("plain").replace("F,8,1,1,1,50,8", "F,8,1,-9,1,50,2"))
    assert (mean, changes) == (10, "Raised 1 record with no SubFactor to TotalNo.")


def test_codes_written_as_decimals_are_the_same_codes(index):
    hh, hl = case("specval_9").split("HL,", 1)
    assert index(hh + "HL," + re.sub(r"(?<=,)(\d+)(?=[,\n])", r"\1.0", hl))[0] == 10


def test_an_unknown_validity_is_refused(index):
    with pytest.raises(InputError, match="field 'SpecVal'"):
        index(case("specval_9").replace("105883,9,", "105883,X,"))
