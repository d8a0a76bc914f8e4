"""Each branch of the computed sentences, on fits whose draws are written out."""

import numpy as np
import pandas as pd
import pytest

from skatelib.book.sections import stage_sentences as sentences


@pytest.mark.parametrize(
    ("lower", "upper", "p_rose", "words"),
    [
        (0.1, 0.5, 0.999, "skate rose, from 0.10 (10% die) a year in 1990 to 0.40 (33% die)"),
        (-0.5, -0.1, 0.001, "The chance that it fell is over 99%"),
        (-0.1, 0.5, 0.93, "skate probably rose"),
        (-0.5, 0.1, 0.07, "skate probably fell"),
        (-0.3, 0.5, 0.6, "no clear change"),
        (0, 0, np.nan, "does not let it change"),
    ],
)
def test_change(template, lower, upper, p_rose, words):
    row = {"stage": "adult", "first": 0.1, "last": 0.4, "estimate": 0.3, "p_rose": p_rose}
    (row,) = pd.DataFrame([row | {"lower": lower, "upper": upper}]).itertuples()
    assert words in sentences.change_finding(row, template, "adult skate").text


def test_outlook_leads_with_the_mildest_scenario(template, world):
    table = pd.DataFrame(
        {
            "scenario": ["50 t", "10 t", "0 t"],
            "estimate": [0.1, 0.3, 0.4],
            "p_decline": [0.9, 0.8, 0.7],
        }
    ).assign(stage="adult")
    finding = sentences.outlook_finding(table, world.model, 2029)
    assert finding.estimate == 0.7
    assert finding.text == (
        "With no fishing, the chance of fewer adults in 2029 than in 2019 is 70%, and the middle "
        "forecast is 40% as many. With 50 t a year, the chance is 90%."
    )
    assert sentences.outlook_finding(table[:2], world.model, 2029).text.startswith(
        "With removals of 10 t"
    )
    alone = sentences.outlook_finding(table[:1], template, 2029).text
    assert alone.startswith("If mortality") and "With" not in alone


def test_fishing_is_told_from_the_truth_of_a_simulation(world):
    text = sentences.fishing_finding(world.paths).text
    assert text.count("15.0%") == 2 and "other causes killed 42%" in text  # 1 − exp(−0.55)


def test_survey_and_zeros(template):
    indices = pd.DataFrame({"young": [1.0, 2] * 5, "adult": [8.0, 4] * 4 + [0, np.nan]})
    assert "averaged 6 in its first 4 surveys and 4 in" in sentences.survey_sentences(indices)
    assert "factor of 2.0" in sentences.survey_sentences(indices)
    assert "factor" not in sentences.survey_sentences(indices.where(indices.young == 1))
    assert sentences.zeros_sentence(template) == "No fitted index is zero."
    model = template.replace(indices=template.indices.assign(adult=[0] + [100] * 29))
    assert "100 for adults" in sentences.zeros_sentence(model)
    assert "(1 in all) counts as missing" in sentences.zeros_sentence(
        model.replace(zeros="missing")
    )


def test_limits(template):
    history, _ = sentences.stock_limits(template, 5)
    assert "4 juveniles a year, after 2 years, and that they mature about 5 years" in history
    assert "under 20" in sentences.stock_limits(template.through(2000), 5)[2]


def test_slopes():
    series = pd.DataFrame({"year": [1, 2, 3], "seals": [2, 4, 6]})

    def told(lower, upper):
        row = {"model": "M", "stage": "adult", "covariate": "seals", "estimate": lower + upper}
        table = pd.DataFrame([row | {"lower": lower, "upper": upper}])
        return sentences.slope_sentences(table, series)[0]

    assert "adults rises with seals, which has a correlation of 1.00" in told(1, 2)
    assert "falls" in told(-2, -1) and "includes zero" in told(-1, 2)


@pytest.mark.parametrize(("second", "words"), [(0.1, "same in all"), (-0.1, "not settled")])
def test_sensitivity(second, words):
    columns = {"last": [0.5, 0.3], "p_decline": [0.9, 0.6], "estimate": [0.2, second]}
    table = pd.DataFrame(columns).assign(stage="adult", p_rose=0.5)
    said = sentences.sensitivity_sentence(table)
    assert words in said and "0.30 to 0.50" in said and "60% to 90%" in said
    assert "direction" not in sentences.sensitivity_sentence(table.assign(p_rose=np.nan))


def test_hopeful():
    assert sentences.hopeful_sentence({"A": 0.9, "B": 0.5}).endswith("median: A.")
    assert sentences.hopeful_sentence({"B": 0.5}).startswith("No projection")


@pytest.mark.parametrize(
    ("limits", "generation", "words"),
    [
        (
            (0.6, 0.4, 0.999),
            10,
            "Over three generations (1989 to 2019), "
            "the adults fell by 60% (95% interval 40% to 99.9%)",
        ),
        (
            (-0.5, -2, 0.1),
            15,
            "short of three generations (45 years), "
            "the adults grew by 50% (95% interval −10% to 200%)",
        ),
    ],
)
def test_decline(limits, generation, words):
    rows = [("a", 1980, 2004, 0, 0, 0, 0), ("b", 1989, 2019, *limits, 0.8)]
    table = pd.DataFrame(
        rows, columns=["model", "start", "end", "estimate", "lower", "upper", "p_50"]
    )
    said = sentences.decline_finding(table, generation).text
    assert words in said and said.endswith("were lost is 80%.")


@pytest.mark.parametrize(
    ("gap", "upper", "words"),
    [
        (12, -0.1, "Zdec has the best score. Well behind it: Zbar (by 12)."),
        (2, 0.1, "No other is 4 or more behind."),
        (2, -0.1, "Mortality clearly fell for adults in Zdec."),
    ],
)
def test_a_close_score_does_not_hide_a_clear_change(gap, upper, words):
    table = pd.DataFrame({"model": ["Zbar", "Zdec"], "delta_score": [gap, 0]})
    change = table.assign(
        stage="adult", estimate=[0, -0.3], lower=[0, -0.5], upper=[0, upper], p_rose=[np.nan, 0.1]
    )
    assert sentences.ranking_sentence(table, change).endswith(words)


def test_trend_terms():
    terms = pd.DataFrame(
        {"term": ["linear", "quadratic"], "estimate": [-2, 1], "lower": [-3, -1], "upper": [-1, 2]}
    ).assign(model="Ztrend", stage="juvenile")
    assert sentences.trend_sentence(terms).endswith("the negative linear term for juveniles.")
    assert "every 95% interval includes zero" in sentences.trend_sentence(terms[1:])


def test_a_forecast_from_a_poorer_model_says_so():
    assert sentences.ranking_limits(3) == []
    assert "clearly better" in sentences.ranking_limits(12)[0]


def test_a_forecast_from_a_block_says_which_years_it_averages():
    years = np.arange(2000, 2005)
    (block,) = sentences.held_rate_limits(years, np.array([0.4, 0.6, 0.4, 0.4, 0.4]))
    (constant,) = sentences.held_rate_limits(years, np.full(5, 0.4))
    assert "of 2002–2004" in block
    assert "of 2000–2004" in constant
    assert sentences.held_rate_limits(years, np.linspace(0.2, 0.6, 5)) == []
