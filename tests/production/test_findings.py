import math

from skatelib.book.sections import production_findings as sentences
from skatelib.book.sections.big_skate import SOUND, STRAIT, study_findings
from skatelib.inference import parse_prior
from skatelib.production import catch_limit, constant_catch, dcac, stock_status


def yields(fit, catch):
    return dcac(fit.catch.assign(catch=catch), delta=0, fmsy=0.1)


def test_the_status_names_the_zone(made_fit):
    for now, zone in {100: "critical", 300: "cautious", 900: "healthy"}.items():
        fit = made_fit(now=now)
        found = sentences.status_finding(fit, stock_status(fit))
        assert found.text.startswith(f"At the start of 2021 the stock is most likely in the {zone}")
        assert found.estimate == now / 500


def test_each_kobe_quadrant_is_named_for_the_last_year_of_catch(made_fit):
    states = {"green": (600, 0.4), "orange": (600, 0.2), "yellow": (300, 0.8), "red": (300, 0.4)}
    for colour, (before, r) in states.items():
        fit = made_fit(before=before, r=r)
        text = sentences.kobe_finding(fit, stock_status(fit)).text
        assert text.startswith(f"In 2020 it was most likely {sentences.QUADRANTS[colour]} (chance")


def test_the_model_and_its_limits_are_named(made_fit):
    assert "Fox model in its state-space" in sentences.model_sentence(
        made_fit(shape=1 / math.e, sd=0.1)
    )
    assert "fixed at 0.4" in sentences.model_sentence(made_fit(shape=0.4))
    scaled = made_fit(catchability={"a": parse_prior("range(0.2, 1)")})
    assert "prior for catchability" in sentences.assumptions(scaled)
    assert "good and bad years" in sentences.assumptions(made_fit())
    assert "good and bad years" not in sentences.assumptions(made_fit(sd=0.1))


def test_the_studys_findings_follow_the_risks(made_fit):
    vast, low, small = (
        constant_catch(made_fit(K=K, now=share * K), seed=1)
        for K, share in ((1e6, 1), (4000, 0.1), (4000, 0.9))
    )
    dcacs = dict.fromkeys((SOUND, STRAIT), yields(vast.fit, 300))
    scaled = {SOUND: low, STRAIT: small}
    advices = {name: catch_limit(each.fit, seed=1) for name, each in scaled.items()}
    found = study_findings({SOUND: vast, STRAIT: vast}, scaled, advices, dcacs, True)
    first, _, sound, strait, last = (finding.text for finding in found)
    assert first.startswith("The priors decide")
    assert "under 1% under those priors and over 99%" in sound and "allows 0 t in 2011" in sound
    assert "allows 120 t" in strait and last.endswith("over 99% and under 1%.")
