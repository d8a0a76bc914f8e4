"""What the chapter prints is what the library computed, on made-up posteriors."""

from dataclasses import replace
from unittest.mock import MagicMock

import numpy as np
import pandas as pd
import pytest

from skatelib.book.sections import production as production_sections
from skatelib.book.sections import production_advice
from skatelib.book.sections.production_advice import Production, judged, trajectories
from skatelib.inference import Convergence
from skatelib.production import catch_limit, constant_catch, dcac, posterior_dcac, stock_status
from skatelib.production.sensitivity import Sensitivity

SPREAD = (np.arange(1000) + 0.5) / 1000


@pytest.fixture
def show(monkeypatch):
    monkeypatch.setattr(production_advice, "plots", MagicMock())
    return Production(MagicMock(study=False), unit="t")


def shown(method):
    """The tables handed to a method of the run, by name."""
    return {call.args[1]: call.args[0] for call in method.call_args_list}


def sensitivity(overlap):
    return Sensitivity(
        pd.DataFrame({"MSY": {"r": 0.0}}), None, pd.Series({"B_over_Bmsy": overlap}), {}
    )


def test_a_catch_is_judged_by_its_worst_year(made_fit):
    # With a catch of 30 the stock starts critical and overfished, and grows out of both.
    found = judged(constant_catch(made_fit(now=120), years=30, seed=1), 30)
    assert list(found.values()) == [1, 1, False]
    assert list(judged(constant_catch(made_fit(now=400), seed=1), 90).values()) == [0, 1, False]
    assert list(judged(constant_catch(made_fit(now=400), seed=1), 70).values()) == [0, 0, True]


def test_saved_paths_and_bands_are_the_fits(show, made_fit):
    row = trajectories(made_fit(before=400)).loc[(2020, 0)]
    assert row.tolist() == [0.8, 1.25, 0.25]
    fit = made_fit(now=1000 * SPREAD)
    show.status({"": fit}, {"": stock_status(fit)})
    bands = shown(show.run.save)["biomass"].set_index("year").loc[2021]
    assert bands[["5%", "50%", "95%"]].tolist() == pytest.approx([50, 500, 950], abs=1)
    estimates = shown(show.run.table)["parameters"].set_index("Parameter").loc["B_over_Bmsy"]
    assert estimates[["2.5%", "Median", "97.5%"]].tolist() == pytest.approx(
        [0.05, 1, 1.95], abs=0.01
    )


def test_the_limit_is_recorded_with_its_calculation(show, made_fit):
    show.advice({"": catch_limit(made_fit(now=200), seed=1)}, "base")
    assert show.run.estimates.call_args.args[0].estimate.tolist() == [32, 40]
    steps = shown(show.run.table)["catch_limit"].Value.tolist()
    assert steps == pytest.approx([40, 40, 0.4, 0.8, 32, 100, 120, 32])
    assert shown(show.run.save)["advice"].iloc[0].tolist() == ["ices_msy", 2021, 32, "t"]


def test_a_decision_table_names_the_advice_and_reaches_past_it(made_fit):
    fit = made_fit(now=900)
    found = production_advice.options(catch_limit(fit, seed=1), constant_catch(fit, seed=1), [10])
    assert found.to_dict() == {
        10: "",
        100: "Largest constant catch",
        120: "The catch limit",
        150: "",
    }


def test_decision_tables_follow_the_limits_own_future(show, made_fit):
    future = {"interim": [200], "limits": (0.5, 0.8), "seed": 1}
    advice, largest = (
        catch_limit(made_fit(), **future),
        constant_catch(made_fit(), years=1, **future),
    )
    show.decisions({"": advice}, {"": largest}, [50, 250], [0.5])
    tables = shown(show.run.table)
    constant, rate = tables["decision_table"], tables["decision_table_f"]
    constant = constant[constant.Option == ""]
    # The interim catch leaves 400, which grows to 496.
    assert constant["Median B/Bmsy"].tolist() == pytest.approx([446 / 500, 246 / 500])
    assert constant["Critical"].tolist() == [0, 1]
    assert constant["Safe to repeat yearly"].tolist() == [True, False]
    assert rate["Realised catch (t)"].tolist() == pytest.approx([40])


def test_each_named_catch_is_the_one_named(show, made_fit):
    fit = made_fit(now=400.1)
    alone = dcac(fit.catch, delta=0.24, fmsy=0.2)
    found = catch_limit(fit, seed=1), constant_catch(fit, seed=1), posterior_dcac(fit), alone
    show.catch_figures(*({"": result} for result in found))
    table = shown(show.run.table)["catch_figures"]
    assert table["Catch (t)"].tolist() == pytest.approx([80, 100, 100, 80, 100, 50])
    assert table["Safe to repeat yearly"].tolist() == [True, False, False, True, False, True]


def findings(show, fit, overlap=0.1, zones=(0.4, 0.8)):
    advice = catch_limit(fit, limits=zones, seed=1)
    show.findings({}, {"": advice}, {"": sensitivity(overlap)}, {}, {}, zones, True)
    return [finding.text for finding in show.run.findings.call_args.args[0]]


def test_findings_open_with_the_advice_and_use_the_users_zones(show, made_fit):
    advice, _, status, *_ = findings(show, made_fit(now=450), zones=(0.2, 1.0))
    assert "catch in 2021 should be no more than 90 t, counting dead discards" in advice
    assert "in the cautious zone" in status and "healthy (from 1)" in status


def test_when_the_priors_decide_the_data_come_first_and_no_zone_is_named(show, made_fit):
    said = findings(show, made_fit(now=900), overlap=0.95)
    assert said[0] == "The index “a” fell by 25% between 2018 and 2020."
    assert said[1].endswith("rests largely on the priors.") and "zone" not in " ".join(said)


def test_a_fit_that_did_not_converge_gives_no_status_and_no_limit(show, made_fit, monkeypatch):
    monkeypatch.setattr(production_sections, "plots", MagicMock())
    fit = replace(made_fit(), convergence=Convergence(1.3, 20, 20, 0))
    said = findings(show, fit)
    assert "did not converge" in said[1] and "Bmsy" not in " ".join(said)
    show.advice({"": catch_limit(fit, seed=1)}, "base")
    assert not show.run.estimates.called and not show.run.save.called


def test_findings_quote_medians_with_95_percent_intervals(show, made_fit):
    findings(show, made_fit(r=0.2 + 0.4 * SPREAD**2, now=400 + 500 * SPREAD**2))
    found = {x.name: [x.estimate, x.lower, x.upper] for x in show.run.findings.call_args.args[0]}
    squares = np.array([0.5, 0.025, 0.975]) ** 2
    assert found["MSY"] == pytest.approx(50 + 100 * squares, rel=0.002)
    assert found["B_over_Bmsy"] == pytest.approx(0.8 + squares, rel=0.002)
    assert found["F_over_Fmsy"] == pytest.approx(2 / (1 + 2 * squares[[0, 2, 1]]), rel=0.002)
