import math

import numpy as np

from skatelib.book.sections import production_findings as sentences
from skatelib.book.sections.big_skate import SOUND, STRAIT, study_findings
from skatelib.inference import parse_prior
from skatelib.production import catch_limit, constant_catch, dcac
from skatelib.production.priors import as_prior


def yields(fit, catch):
    return dcac(fit.catch.assign(catch=catch), delta=0, fmsy=0.1)


def test_the_status_names_the_zone(made_fit):
    for now, zone in {100: "critical", 300: "cautious", 900: "healthy"}.items():
        found = sentences.status_finding(made_fit(now=now))
        assert f"That is in the {zone} zone" in found.text and found.estimate == now / 500


def test_the_zone_is_the_medians_and_not_the_likeliest(made_fit):
    text = sentences.status_finding(made_fit(now=np.repeat([100, 380, 600], [250, 300, 450]))).text
    assert "in the cautious zone" in text and "25% that it is critical" in text
    assert "45% that it is healthy" in text


def test_the_chance_of_overfishing_is_for_the_last_year_of_catch(made_fit):
    text = sentences.pressure_finding(made_fit(before=np.repeat([600, 300], [700, 300]))).text
    assert text.startswith("In 2020") and text.endswith("overfishing was 30%.")


def test_the_model_and_its_limits_are_named(made_fit):
    assert "Fox model in its state-space" in sentences.model_sentence(
        made_fit(shape=1 / math.e, sd=0.1)
    )
    assert "fixed at 0.4" in sentences.model_sentence(made_fit(shape=0.4))
    scaled = made_fit(catchability={"a": parse_prior("range(0.2, 1)")})
    assert "prior for catchability" in sentences.assumptions(scaled)
    assert "take r as exact" in sentences.assumptions(made_fit(priors={"r": as_prior("r", 0.4)}))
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
