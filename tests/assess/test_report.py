"""The comparison, the findings and the reports, from chapters' results that are made up here."""

from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skatelib.assess import comparison
from skatelib.assess.comparison import Estimate
from skatelib.assess.document import trust_lines
from skatelib.assess.handover import Output
from skatelib.assess.report import write_report
from skatelib.assess.results import warnings
from skatelib.assess.series import Series
from skatelib.production.checks import INFORMED
from skatelib.production.trend import EXPLAINED

YEARS = np.arange(2017, 2025)
GROWTH = {"linf": 100, "k": 0.2, "lc": 50}


def finish(assessment, chapter, findings=(), failed=(), **tables):
    checks = [{"name": name, "passed": False, "detail": "It did not."} for name in failed]
    results = {"findings": list(findings), "checks": checks}
    results |= {key: [] for key in ("files", "limits", "notices", "untested")}
    step = assessment.steps[chapter]
    step.state, step.output = "ran", Output(Path(), results, tables)
    return assessment


def with_lengths(assessment, z, spread=1.1, on_bound=False):
    row = {"parameter": "Z1", "estimate": z, "lower": z / spread, "upper": z * spread}
    chosen = pd.DataFrame([row]).assign(on_bound=on_bound)
    fitted = pd.DataFrame({"year": YEARS, "mean_length": 70.0})
    return finish(assessment, "mean_length", chosen_model=chosen, fitted=fitted)


def with_model(assessment, failed=(), withheld=False):
    """A stock that falls by 5% a year, with a harvest rate of 0.2."""
    noise, years = np.exp(np.linspace(-0.1, 0.1, 50)), [*YEARS, 2025]
    paths = pd.DataFrame(
        [
            (y, d, 0.95 ** (y - 2017) * x, 2 * x, 0.2 * x)
            for y in years
            for d, x in enumerate(noise)
        ],
        columns=["year", "draw", "B_over_Bmsy", "F_over_Fmsy", "harvest_rate"],
    )
    paths.loc[paths.year == 2025, ["F_over_Fmsy", "harvest_rate"]] = np.nan
    chances = {"p_green": 0.0, "p_orange": 0.1, "p_yellow": 0.2, "p_red": 0.7}
    status = pd.DataFrame([{"year": 2024, **chances}, {"year": 2025}])
    medians = {"B_over_Bmsy": 0.66, "F_over_Fmsy": 2, "Fmsy": 0.1, "MSY": 500}
    estimates = pd.DataFrame(medians.items(), columns=["parameter", "estimate"])
    estimates = estimates.eval("lower = 0.9 * estimate\nupper = 1.1 * estimate").assign(
        model="base"
    )
    limits = {"estimate": 2, "lower": 1, "upper": 3, "unit": ""}
    names = ["index_change"] if withheld else ["catch_limit", "B_over_Bmsy", "F_over_Fmsy"]
    findings = [{"text": f"About {name}.", "name": name, **limits} for name in names]
    tables = {"paths": paths, "status": status, "estimates": estimates}
    if not withheld:
        tables["advice"] = pd.DataFrame([{"rule": "ices_msy", "year": 2025, "catch": 2}])
    return finish(assessment, "big_skate_bdm", findings, failed, **tables)


@pytest.fixture
def report(tmp_path):
    def write(assessment):
        (out := tmp_path / f"out {len(list(tmp_path.iterdir()))}").mkdir()
        results = write_report(assessment, out, out)
        return results | {"said": " ".join(f["text"] for f in results["findings"]), "out": out}

    return write


def falling(rate=0.95):
    wobble = np.resize([1.01, 0.99], len(YEARS))
    return pd.DataFrame({"year": YEARS, "index": "Fleet", "value": rate ** (YEARS - 2017) * wobble})


def test_status_limit_and_trend_come_first_and_agreeing_methods_pass(planned, report):
    assessment = planned("catch", "lengths", indices=falling(), natural_mortality=0.2, **GROWTH)
    results = report(with_model(with_lengths(assessment, z=0.4)))
    names = [finding.get("name") for finding in results["findings"]]
    assert names == ["catch_limit", "B_over_Bmsy", "F_over_Fmsy", "trend"]
    assert results["advice"] == {"rule": "ices_msy", "year": 2025, "catch": 2, "unit": "t"}
    assert results["findings"][3]["estimate"] == pytest.approx(-5, abs=0.2)
    assert results["status"]["quadrant"] == "red"
    assert all(check["passed"] for check in results["checks"]) and len(results["checks"]) == 3
    assert results["shared_inputs"] == ["“Fleet” and “Production model” both rest on that index."]
    table = pd.read_csv(results["out"] / "tables/estimates.csv").set_index(["parameter", "model"])
    assert table.estimate["catch_limit"].tolist() == [2]
    assert table.loc["MSY", ["estimate", "unit"]].to_numpy().tolist() == [[500, "t"]]
    assert table.estimate["F"].tolist() == pytest.approx([0.2, 0.2], abs=0.005)


def test_disagreement_is_stated_and_both_estimates_stay(planned, report):
    assessment = planned("catch", "lengths", indices=falling(1.1), natural_mortality=0.2, **GROWTH)
    results = report(with_model(with_lengths(assessment, z=0.9)))
    assert "disagree on the trend in abundance and fishing mortality" in (
        results["out"] / "report.html"
    ).read_text(encoding="utf-8")
    failed = [check["detail"] for check in results["checks"] if not check["passed"]]
    assert "0.70 (" in failed[1] and "0.20 (" in failed[1]


def test_a_model_that_gives_no_advice_gives_no_status_either(planned, report):
    stock = planned("catch", "indices")
    results = report(with_model(stock, failed=[EXPLAINED], withheld=True))
    assert results["said"].startswith("About index_change.")
    assert results["advice"] is None and results["status"] is None
    assert "Production model" not in (results["out"] / "tables/estimates.csv").read_text()
    assert "unrecorded" in results["further_data"][0]


def test_only_the_models_major_checks_head_the_report(planned, report):
    assessment = with_model(planned("catch", "indices"), failed=[INFORMED, "Runs test"])
    assessment.steps["big_skate_bdm"].output.results["checks"][1]["minor"] = True
    lines = " ".join(trust_lines(report(assessment)))
    assert INFORMED in lines and "Runs test" not in lines and "lists every failure" in lines


def test_a_catchability_that_was_given_is_not_asked_for(planned, report):
    known = {"catchability": {"Trawl catch rate": 0.5}}
    for section, asked in (({}, True), (known, False)):
        stock = planned("catch", "indices", big_skate_bdm=section)
        wanted = report(with_model(stock, failed=[INFORMED]))["further_data"]
        assert ("share of the stock" in " ".join(wanted)) == asked


def test_with_only_a_catch_or_only_lengths_little_is_said(planned, report):
    catch, lengths = report(planned("catch")), report(planned("lengths"))
    assert "unknown: there is no index" in catch["said"] and "peaked at" in catch["said"]
    assert catch["further_data"][0].startswith("An index of biomass")
    assert "no catch and no index" in lengths["said"] and "averaged" in lengths["said"]
    assert "'lc'" in lengths["further_data"][2]
    assert catch["status"] is None and not catch["checks"]


@pytest.mark.parametrize(
    ("settings", "options", "words"),
    [
        ({}, {}, "fishing accounts for 0.1"),
        ({"natural_mortality": 0.1}, {}, "kills more than all other causes is over 99%"),
        ({"natural_mortality": 0.3, "fmsy_over_m": 1}, {}, "is overfishing is under 1%"),
        ({}, {"on_bound": True}, "no usable mortality"),
    ],
)
def test_lengths_say_what_the_biology_allows(planned, report, settings, options, words):
    assessment = with_lengths(planned("lengths", **GROWTH, **settings), 0.4, **options)
    assert words in report(assessment)["said"]


def test_total_mortality_below_natural_mortality_fails_a_check(planned):
    assessment = with_lengths(planned("lengths", natural_mortality=0.5, **GROWTH), z=0.3)
    assert comparison.check_total_mortality(Series(assessment).length_rates)[0].passed is False


def test_the_growth_curves_error_widens_that_of_z(planned):
    assessment = planned("lengths", "specimens", lc=50)
    rows = pd.DataFrame({"model": "all", "parameter": ["Linf", "K"], "estimate": [100, 0.2]})
    k = 0.2 * np.random.default_rng(1).lognormal(0, 0.2, 2000)
    draws = pd.DataFrame({"Linf": 100, "K": k})
    finish(assessment, "life_history", estimates=rows.assign(lower=0, upper=1), growth_draws=draws)
    z = Series(with_lengths(assessment, 0.4, spread=np.exp(1.96 * 0.15))).length_rates.Z
    # Z is proportional to K, so their errors add on the log scale.
    assert np.log(z).std() == pytest.approx(np.hypot(0.2, 0.15), rel=0.05)


@given(*[st.floats(0.01, 5)] * 4)
def test_disagreement_is_the_usual_test_of_a_difference(a, b, se_a, se_b):
    one, other = (Estimate("F", "", "", x, x - 2 * s, x + 2 * s) for x, s in ((a, se_a), (b, se_b)))
    margin = abs(a - b) - 2 * np.hypot(se_a, se_b)
    assert comparison.disagree(one, other) == comparison.disagree(other, one)
    assert abs(margin) < 1e-9 or comparison.disagree(one, other) == (margin > 0)


def test_unused_settings_and_tables_are_noticed(planned, report):
    results = report(planned("catch", "strata", litter_size=4, mean_length={"lead": 2}))
    notices = " ".join(results["notices"])
    assert all(word in notices for word in ("'litter_size'", "table 'strata'", "'mean_length'"))


def test_users_text_stays_text_in_the_page_the_word_file_and_the_table(planned, report):
    name, index = "<script>x</script> *Raie* $a$ \x07& co", "=1+1 <b>_[x](y)_</b>"
    results = report(
        with_model(planned("catch", indices=falling().assign(index=index), stock=name))
    )
    page = (results["out"] / "report.html").read_text(encoding="utf-8")
    assert not any(markup in page for markup in ("<script>x", "<b>", 'href="y"', "<em>"))
    assert "&lt;b&gt;_[x](y)_&lt;/b&gt;" in page and 'href="big_skate_bdm/report.html"' in page
    assert f"'{index}" in (results["out"] / "tables/estimates.csv").read_text(encoding="utf-8-sig")
    word = docx.Document(results["out"] / "report.docx")
    lines = [paragraph.text for paragraph in word.paragraphs]
    assert lines[0] == "Stock assessment: " + name.replace("\x07", " ")
    assert all(finding["text"] in lines for finding in results["findings"])
    assert len(word.inline_shapes) == 2 and len(word.tables) == 2


def test_a_steady_decade_does_not_hide_an_earlier_collapse(planned, report):
    years = np.arange(1990, 2025)
    values = np.interp(years, [1994, 2005], [100, 8]) * np.resize([1, 1.02, 0.98, 1, 1], 35)
    said = report(planned(indices=pd.DataFrame({"year": years, "RV": values})))["said"]
    assert (
        "no clear trend" in said and "In 2020–2024, “RV” stood at 8% of its level in 1990" in said
    )


def test_an_earlier_mortality_is_quoted_only_if_the_lengths_settle_it(planned, report):
    chosen = pd.DataFrame({"parameter": ["Z1", "Z2", "change_year1"], "estimate": [1, 0.5, 2020]})
    chosen = chosen.eval("lower = 0.9 * estimate\nupper = 1.1 * estimate").assign(on_bound=False)
    tables = {"chosen_model": chosen, "fitted": pd.DataFrame({"year": YEARS, "mean_length": 70.0})}

    def said(*failed):
        stock = planned("lengths", **GROWTH)
        return report(finish(stock, "mean_length", failed=failed, **tables))["said"]

    assert "Before that it was 1.00 (0.90 to 1.10)." in said()
    assert "do not settle what it was before" in said("No estimate on a bound")


def test_the_report_says_when_the_users_index_replaces_the_tows(planned, report):
    own = pd.DataFrame({"year": YEARS, "survey": 0.9 ** np.arange(8)})
    assert any(
        "replaces the one" in line for line in warnings(planned("tows", "strata", indices=own))
    )
    assert not any("needed the table" in line for line in report(planned(indices=own))["notices"])
