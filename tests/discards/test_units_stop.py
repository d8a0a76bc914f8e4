"""Observers' and the fleet's tables in different units."""

import pandas as pd
import pytest

from skatelib.errors import InputError
from skatelib.runner.chapters import named_chapter
from skatelib.runner.prepare import prepare

SETS = pd.DataFrame({"year": 2020, "trip": [1, 2, 3], "effort": 1000, "reported": [0, 5, 9]})


def notices(fleet_effort, **settings):
    effort = pd.DataFrame({"year": [2020], "effort": fleet_effort})
    tables = {"observer_sets": SETS, "effort": effort}
    return " ".join(prepare(named_chapter("discards"), tables | settings).notices)


@pytest.mark.parametrize("slip", [0.001, 1000])
def test_an_impossible_share_observed_stops_unless_it_is_meant(slip):
    assert "seem to have seen" not in notices(60_000)
    with pytest.raises(InputError, match=r"seem to have seen.*meant: \[effort\]"):
        notices(60_000 * slip)
    assert "seem to have seen" in notices(60_000 * slip, meant=["effort"])
