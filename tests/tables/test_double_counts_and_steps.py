"""Changes of unit, overlapping rows, false zeros and two-row headers, and their harmless twins."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from skatelib import life_history, mortality, predation, production, stage, survey
from skatelib.tables import InputError, read_table

CATCH = production.CATCH, production.CATCH_PARTS
INDICES, LENGTHS, FISH = [production.INDICES], [mortality.LENGTHS], [life_history.SPECIMENS]
TONNES = np.array([410, 655, 380, 720, 590, 815, 460, 530, 690, 350])
LINE = np.array([31, 12, 55, 20, 47, 9, 38, 26, 61, 17])
YEARS = np.arange(2001, 2011)
LATE = np.where(YEARS > 2007, 1000, 1)


def yearly(**columns):
    return pd.DataFrame({"year": 2001 + np.arange(len(next(iter(columns.values()))))} | columns)


def stacked(label, amount, series):
    return yearly(**series).melt("year", var_name=label, value_name=amount).sort_values("year")


def stopped(frame, schemas, problem, **mapping):
    """The tables that the error's mappings give when they are pasted."""
    with pytest.raises(InputError, match=problem) as error:
        read_table({"file": frame, **mapping}, *schemas)
    offers = re.findall(r"\{file:(?:[^{}]|\{[^{}]*\})*\}", str(error.value))
    return [read_table(yaml.safe_load(offer) | {"file": frame}, *schemas) for offer in offers]


@pytest.mark.parametrize(
    ("frame", "schemas", "row"),
    [
        (yearly(catch=TONNES * LATE), CATCH, 8),
        (yearly(catch=TONNES * 1000 / LATE), CATCH, 8),
        (yearly(catch=TONNES * np.where(YEARS == 2004, 1000, 1)), CATCH, 4),
        (yearly(catch=[3, 4, 2, 5, 3, 6, 4, 3, 5, 4200]), CATCH, 10),
        (yearly(trawl=TONNES, line=LINE * LATE), CATCH, 8),
        (stacked("gear", "catch", {"a": TONNES, "b": LINE * LATE}), CATCH, r"\d+"),
        (yearly(landings=TONNES, discards=LINE * LATE), [stage.REMOVALS], 8),
        (yearly(landings=TONNES * LATE), [predation.LANDINGS], 8),
        (yearly(biomass=TONNES * LATE), INDICES, 8),
    ],
)
def test_a_thousandfold_step_stops_unless_it_is_meant(frame, schemas, row):
    assert len(stopped(frame, schemas, f"row {row}, .*thousandfold")[0]) == 10


@pytest.mark.parametrize(
    "catch",
    [
        [0, 0, 0.4, 1, 2, 1900, 2400],
        [1, 2, 1, 3, 2500, 3100, 2800],
        [2400, 1900, 2, 1.5, 0, 3],
        [2400, 1900, 0, 0, 2100],
        [300, 92400, 171000],
        [21800, 27000, 20, 33200, 6120],
        [77800, 51100, 19400, 65, 74, 39, 339],
        [12, 150, 1900, 24000, 300, 11],
    ],
)
def test_a_fishery_may_open_or_close(catch):
    assert read_table(yearly(catch=catch), *CATCH)["catch"].tolist() == catch


def test_a_method_does_not_ask_again_about_what_is_meant():
    catch = read_table({"file": yearly(catch=TONNES * LATE), "meant": ["catch"]}, *CATCH)
    assert production.dcac(catch, delta=0, fmsy=0.2).draws.Ysust[0] == catch["catch"].mean()


def test_each_index_has_a_scale_of_its_own():
    names = np.where(YEARS > 2007, "new", "old")
    assert len(read_table(yearly(index=names, value=TONNES * LATE), *INDICES)) == 10


@pytest.mark.parametrize("name", ["swordfish_catch", "albacore_catch_cpue", "hake_catch_cpue"])
def test_real_catches_do_not_stop(shared, name):
    theirs = pd.read_csv(shared / "reference" / f"{name}.csv")
    assert len(read_table(theirs, *CATCH)) == len(theirs)


@pytest.mark.parametrize("part", ["  of which Scotland", "UK: of which Wales", "dont Bretagne"])
def test_a_part_of_another_row_is_not_added_to_it(part):
    frame = stacked("country", "catch", {"UK": TONNES, part: TONNES // 4, "France": LINE})
    without, _ = stopped(frame, CATCH, "count twice")
    assert without["catch"].tolist() == list(TONNES + LINE)


def test_no_mapping_drops_a_parent_or_a_year():
    frame = stacked("country", "catch", {"UK, of which:": TONNES, "Wales": LINE})
    assert len(stopped(frame, CATCH, "Keep either")) == 1
    frame = pd.DataFrame({"year": [1, 2, 2, 2], "sex": ["F+M", "F", "M", "F+M"], "length": 40})
    assert len(stopped(frame.assign(n=[5, 1, 2, 3]), LENGTHS, "Keep either")) == 1


@given(st.permutations(["Spain", "EU", "Norway", "France", "Faroes"]))
def test_a_sum_is_found_wherever_it_stands(order):
    series = {"Spain": TONNES, "France": LINE, "EU": TONNES + LINE}
    series |= {"Norway": TONNES[::-1], "Faroes": LINE[::-1]}
    frame = stacked("country", "catch", {name: series[name] for name in order})
    without, _ = stopped(frame, CATCH, "'EU' is the sum of")
    assert without["catch"].sum() == 2 * (TONNES + LINE).sum()


@pytest.mark.parametrize("schemas", [LENGTHS, [survey.LENGTHS]])
@pytest.mark.parametrize(
    ("header", "labels"),
    [("sex", ["F", "M", "F+M"]), ("sex", [1, 2, 0]), ("port", ["Oban", "Ayr", "West"])],
)
def test_counts_that_are_the_sum_of_others_are_not_pooled(schemas, header, labels):
    counts = zip(labels, (TONNES, LINE, TONNES + LINE), strict=True)
    frame = pd.concat(
        pd.DataFrame({"year": 2001, "tow": "a", header: label, "length": YEARS - 1960, "n": n})
        for label, n in counts
    )
    without, _ = stopped(frame, schemas, f"column '{header}': '{re.escape(str(labels[2]))}'")
    assert without.filter(["count", "number"]).to_numpy().sum() == (TONNES + LINE).sum()


@given(st.integers(0, 10_000))
def test_small_samples_of_many_trips_are_no_sums(seed):
    rows = pd.MultiIndex.from_product([range(2001, 2004), ["F", "M", ""], range(8), range(40, 46)])
    frame = rows.to_frame(index=False, name=["year", "sex", "trip", "length"])
    frame["n"] = np.random.default_rng(seed).poisson(0.6, len(frame))
    assert read_table(frame, *LENGTHS)["count"].sum() == frame["n"].sum()


@pytest.mark.parametrize(
    "frame",
    [
        yearly(index=[3.1, 0, 2.4], cv=[0.2, 0, 0.3]),
        yearly(value=[3.1, 0, 2.4], log_se=[0.2, 0, 0.3]),
        yearly(north=[3.1, 0, 2.4], north_cv=[0.2, 0, 0.3], south=[1, 2, 3]),
        yearly(cpue=[3.1, 0, 2.4], comment=["", "No survey (storm)", ""]),
        yearly(cpue=[3.1, 0, 2.4], **{"": ["", "cruise cancelled", ""]}),
    ],
)
def test_a_zero_for_a_year_without_a_survey_stops(frame):
    (meant,) = stopped(frame, INDICES, "row 2, .*is 0 .*Leave it blank")
    assert meant["value"][1] == 0
    # `assess` passes the table on, and must not be asked again.
    passed_on = pd.DataFrame(meant.filter(["year", "index", "value", "cv"]).to_dict())
    assert read_table(passed_on, *INDICES)["value"][1] == 0


def test_a_remark_counts_in_every_yearly_table():
    frame = yearly(juvenile=[3, 0], adult=[2, None], note=["", "not surveyed"])
    assert stopped(frame, [stage.INDICES], "'juvenile': is 0")


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"cv": [0.2, None, 0.3]},
        {"comment": ["no survey in May", "none caught", ""]},
        {"se": [0.6, 0, 0.7], "cv": [0.2, None, 0.3], "positive_tows": [9, 0, 7]},
    ],
)
def test_a_true_zero_is_data(more):
    assert read_table(yearly(mean=[3.1, 0, 2.4], **more), *INDICES)["value"][1] == 0


@pytest.mark.parametrize("upper", [["Landings (t)", None, "Total (t)"], ["Landings (t)"]])
def test_a_two_row_header_is_named_and_its_remedy_works(tmp_path, upper):
    def saved(*header):
        book = openpyxl.Workbook()
        for row in (*header, [2001, 10, 20, 30][: 3 + (len(upper) > 1)]):
            book.active.append(row)
        book.save(tmp_path / "mine.xlsx")
        return tmp_path / "mine.xlsx"

    two_rows = saved(["Year", *upper], [None, "Trawl", "Line"])
    assert not stopped(two_rows, CATCH, "rows 1 and 2: the header takes two rows")
    one_row = saved(["Year", "Trawl (t)", "Line (t)", *upper[2:]])
    assert read_table(one_row, *CATCH)["catch"].tolist() == [30]


@pytest.mark.parametrize("mapping", [{}, {"where": {"quarter": ["Q1", "Q2"]}}])
def test_a_pivot_table_is_named_and_its_remedy_works(mapping):
    rows = [[2001, "Q1", 10], [None, "Q2", 20], ["2001 Total", None, 30]]
    frame = pd.DataFrame(rows, columns=["year", "quarter", "catch"])
    assert not stopped(frame, CATCH, "row 3, column 'year': .*pivot table", **mapping)
    mended = frame[:2].assign(year=2001)
    assert read_table({"file": mended, **mapping}, *CATCH)["catch"].tolist() == [30]


@pytest.mark.parametrize("decimals", [1, 12])
@pytest.mark.parametrize("summaries", [["mean"], ["mean", "std"]])
def test_a_mean_with_no_label_is_no_fish(summaries, decimals):
    fish = pd.DataFrame({"length": LINE + 30, "age": LINE // 7})
    frame = pd.concat([fish, fish.agg(summaries).round(decimals)], ignore_index=True)
    assert stopped(frame, FISH, "row 11, column 'length': 61.6 is the mean")


def test_a_fish_may_be_of_the_mean_size():
    fish = pd.DataFrame({"length": [40, 60] * 5 + [50], "age": [2, 4] * 5 + [3]})
    assert len(read_table(fish, *FISH)) == 11


def test_the_codes_of_valid_tows_are_listed():
    tows = pd.DataFrame({"year": 2001, "catch": [4, 0, 2], "valid": list("YNY")})
    assert [len(t) for t in stopped(tows, [survey.TOWS], "It has 'Y', 'N'")] == [2, 1, 3]
