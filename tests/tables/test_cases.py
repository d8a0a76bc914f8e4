"""Files that were once refused or misread, and public files in their owners' layouts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from skatelib import mortality, production, stage
from skatelib.discards import VITALITY
from skatelib.life_history import STOMACHS
from skatelib.predation.schemas import SURVEY_AT_AGE
from skatelib.production.schemas import INDEX_ERRORS
from skatelib.tables import InputError, read_table

CASES = Path(__file__).parents[1] / "cases"
CATCH = production.CATCH, production.CATCH_PARTS
LENGTHS = mortality.MEAN_LENGTHS, mortality.LENGTHS, mortality.MEAN_WEIGHTS
INDICES, RATES = [production.INDICES], [mortality.CATCH_RATES]


def case(name, schemas, **mapping):
    return read_table({"file": next(CASES.glob(f"*/{name}")), **mapping}, *schemas)


@pytest.mark.parametrize(
    ("name", "schemas", "column", "start", "note"),
    [
        ("mixed_units.csv", CATCH, "discards", [216, 374], "from kg to t"),
        ("cv_percent.csv", INDICES, "cv", [0.045, 0.038], "from percent"),
        ("discard_singular.csv", [stage.REMOVALS], "discards", [450], ""),
        ("time_hours.csv", [VITALITY], "time", [1], ""),
        ("two_digit_years.csv", LENGTHS, "year", [1998, 1999, 2000], "1998 to 2023"),
        ("case_names.csv", INDICES, "index", ["Spring"] * 3, "merged"),
        ("strict.xlsx", RATES, "recruits", [1.5, 2.5, 3.5], ""),
        ("bad_style.xlsx", RATES, "recruits", [1.5, 2.5, 3.5], ""),
        ("formatted_far_cell.xlsx", RATES, "recruits", [1.5, 2.5, 3.5], ""),
        ("fmt_blank.xlsx", RATES, "year", [2001], ""),
        ("covariates_notes.xlsx", [stage.COVARIATES], "temp", [3, 4], "'Sheet' was read"),
        ("wide_index.csv", INDICES, "value", [8.164, 7.256], ""),
        ("index_decimal_year.csv", INDICES, "timing", [0.75], "Decimal years"),
        ("length_freq.csv", LENGTHS, "count", [37, 39], ""),
        ("means_na_year.csv", LENGTHS, "n", [80, 80, 80, 80, 0], "gaps: 2009"),
    ],
)
def test_read(name, schemas, column, start, note):
    table = case(name, schemas)
    assert table[column][: len(start)].tolist() == pytest.approx(start)
    assert note in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("name", "schemas", "message"),
    [
        ("two_blocks.csv", RATES, "row 6: a second table"),
        ("thousands_unquoted.csv", RATES, "row 2, column 2: 1,250 looks like one number"),
        ("formulas_zero.xlsx", CATCH, "row 2, column 'catch': .*never calculated"),
        ("formula_text.xlsx", INDICES, "row 3, column 'index': .*never calculated"),
        ("bad_xml.xlsx", RATES, "not a readable workbook"),
        ("index_with_se.csv", INDICES, "column 'se': has no known scale.*units: {se: log}"),
    ],
)
def test_stopped(name, schemas, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        case(name, schemas)


def test_fleets_add_up_to_the_plain_catch():
    fleets, plain = case("catch_by_fleet.csv", CATCH), case("catch.csv", CATCH)
    pd.testing.assert_frame_equal(fleets, plain, atol=0.002)


def test_a_matrix_of_lengths_gives_the_means_of_the_long_table():
    wide, long = (
        mortality.annual_mean_lengths(case(name, LENGTHS), lc=40)
        for name in ("length_matrix.csv", "length_freq.csv")
    )
    pd.testing.assert_frame_equal(wide, long)


def test_a_standard_error_is_used_on_its_declared_scale():
    log = case("index_with_se.csv", INDICES, units={"se": "log"})
    np.testing.assert_allclose(np.sqrt(np.log1p(log["cv"] ** 2)), 0.2)
    natural = case("index_with_se.csv", INDICES, units={"se": "natural"})
    np.testing.assert_allclose(natural["cv"] * natural["value"], 0.2)


@pytest.mark.parametrize(
    ("path", "schema", "label", "value"),
    [
        ("reference/swordfish_cpue.csv", production.INDICES, "index", "value"),
        ("reference/swordfish_se.csv", INDEX_ERRORS, "index", "log_se"),
        ("public-data/white-hake-catch-at-age-*.csv", SURVEY_AT_AGE, "age", "number"),
    ],
)
def test_public_wide_tables_keep_every_value(shared, path, schema, label, value):
    file = next(shared.glob(path))
    theirs = pd.read_csv(file).rename(columns={"Year": "year"}).set_index("year")
    theirs = theirs.drop(columns="Unnamed: 0", errors="ignore").stack().dropna()
    ours = read_table(file, schema).astype({label: str}).set_index(["year", label])[value]
    assert ours.dropna().to_dict() == pytest.approx(theirs.to_dict())


def test_a_numbered_stomach_and_its_length_in_mm_are_two_numbers(tmp_path):
    rows = [f"{n},{500 + n},{'crab,2' if n % 5 else ','}" for n in range(1, 101)]
    path = tmp_path / "stomachs.csv"
    path.write_text("\n".join(["stomach,length (mm),prey,count", *rows]))
    assert read_table(path, STOMACHS)["length"].tolist() == list(range(501, 601))
