"""Survey tables that would give a wrong index, and so stop the run."""

import pandas as pd
import pytest

from skatelib.errors import InputError
from skatelib.runner.chapters import named_chapter
from skatelib.runner.prepare import prepare

TOWS = pd.DataFrame({"year": [2020, 2020, 2021, 2021], "tow": [1, 2, 1, 2], "catch": [0, 4, 2, 0]})


def prepared(tows=TOWS, **settings):
    strata = pd.DataFrame({"stratum": ["all"], "area": 1})
    return prepare(named_chapter("survey_index"), {"tows": tows, "strata": strata} | settings)


def test_shorter_tows_must_not_pass_for_a_decline():
    halved = TOWS.assign(duration=[60, 60, 30, 30])
    with pytest.raises(InputError, match=r"60 in 2020.*Set 'standardise' to duration"):
        prepared(halved)
    assert "divided by" in " ".join(prepared(halved, standardise="duration").notices)
    assert "divided by" not in " ".join(prepared(halved, standardise="none").notices)
    assert len(prepared(TOWS.assign(duration=[28, 32, 30, 31])).tables["tows"]) == 4


def test_millimetres_must_not_pass_for_centimetres():
    lengths = pd.DataFrame({"year": [2020, 2021], "tow": [2, 1], "length": [450, 380], "n": [4, 2]})
    with pytest.raises(InputError, match="450 cm"):
        prepared(lengths=lengths, cutoff=30)
    in_mm = prepared(lengths={"file": lengths, "units": {"length": "mm"}}, cutoff=30)
    assert in_mm.tables["lengths"].length.max() == 45
