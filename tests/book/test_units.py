"""Parameters that declare a unit, and tables whose headers do."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skatelib.book import Main, Positive, PriorText, Run, Stock, Table
from skatelib.book.measured import read_inputs
from skatelib.book.parameters import Parameter, resolve
from skatelib.book.units import InCm, InHours, InLengthUnit, InYears, LengthUnit, PerYear, converted
from skatelib.errors import InputError
from skatelib.inference import parse_prior
from skatelib.tables import Column, Schema

FISH = Schema("fish", (Column("length", "number", "Length", measures=("length",)),))
DECLARED = {
    "fish": (Main[Table[FISH]], None),
    "length_unit": (Stock[LengthUnit | None], "cm"),
    "linf": (Stock[InCm[Positive | None]], 166.3),
    "cut": (InLengthUnit[Positive] | None, None),
    "age": (InYears[int], 5),
    "k": (PerYear[Positive], 0.1),
    "wait": (InHours[Positive | PriorText], 1.0),
}
PARAMETERS = {name: Parameter(name, *line) for name, line in DECLARED.items()}


def settle(header="length", **given):
    fish = {"fish": pd.DataFrame({header: [400, 500]})} if header else {}
    return read_inputs(PARAMETERS, resolve(PARAMETERS, fish | given))


@pytest.mark.parametrize(
    ("name", "written", "used"),
    [
        ("linf", "1663 mm", 166.3),
        ("linf", "1.5m", 150),
        ("linf", "10 in", 25.4),
        ("linf", "1e3 mm TL", 100),
        ("age", "84 months", 7),
        ("k", "0.01 per month", 0.12),
        ("wait", "uniform(30, 90) min", "uniform(0.5, 1.5)"),
    ],
)
def test_a_declared_unit_is_converted_with_a_notice(name, written, used):
    values, _, (notice,) = settle(**{name: written})
    assert values[name] == used
    assert f"'{name}' was given as {written}" in notice


def test_a_value_already_in_the_wanted_unit_gets_no_notice():
    values, _, notices = settle(k="0.2/year", wait="uniform(1,2) h")
    assert (values["k"], values["wait"], notices) == (0.2, "uniform(1, 2)", [])


def test_a_bare_number_is_in_the_length_unit_or_gets_a_notice():
    assert settle(linf=1500, length_unit="mm").values["linf"] == 150
    assert settle(linf="150 cm", length_unit="mm").values["linf"] == 150
    assert settle(linf=150, length_unit="cm").notices == []
    values, _, (notice,) = settle(linf=150, age=7)
    assert values["linf"] == 150
    assert notice.startswith("No unit was given for 'linf', so cm was assumed.")
    assert settle(header=None).notices == []


def test_a_header_is_converted_to_the_length_unit_or_sets_it():
    values, tables, _ = settle("Length (mm)", length_unit="cm", cut="0.45 m")
    assert (values["cut"], tables["fish"]["length"].tolist()) == (45, [40, 50])
    values, tables, notices = settle("length_mm", cut="45 cm", linf=1500)
    assert (values["length_unit"], values["cut"], values["linf"]) == ("mm", 450, 150)
    assert (tables["fish"]["length"].tolist(), len(notices)) == ([400, 500], 2)
    assert settle("Length (ft)").tables["fish"]["length"][0] == pytest.approx(400 * 30.48)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"linf": "3 kg"}, "'linf' cannot be '3 kg'. 'kg' cannot be converted to 'cm'"),
        ({"linf": "3 cubits"}, "cannot be converted"),
        ({"linf": "-3 mm"}, "greater than 0"),
        ({"linf": "1,663 mm"}, "no comma"),
        ({"age": "7 months"}, "integer"),
        ({"cut": "3 kg", "length_unit": "cm"}, "not a unit of length"),
        ({"cut": "45 cm"}, "does not give its own unit"),
        ({"header": None, "cut": 3, "length_unit": "mm"}, "study's data are in cm"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        settle(**given)


@pytest.mark.parametrize(
    "prior",
    [
        "uniform(1, 4)",
        "normal(3, 2, lower=1, upper=6)",
        "lognormal(1, 0.5)",
        "loguniform(1, 9)",
        "beta(2, 5)",
        "scaled_beta(2, 5, 1, 3)",
        "gamma(3, 2)",
        "inverse_gamma(3, 2)",
    ],
)
def test_a_converted_prior_has_converted_quantiles(prior):
    levels = np.array([0.05, 0.5, 0.9])
    in_months = parse_prior(converted(f"{prior} years", "months"))
    np.testing.assert_allclose(in_months.quantile(levels), 12 * parse_prior(prior).quantile(levels))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(1e-6, 1e6), st.sampled_from(["mm", "m", "in", "ft"]))
def test_there_and_back(length, unit):
    there = converted(f"{length} cm", unit)
    assert converted(there, "cm", bare=unit) == pytest.approx(length)


def test_running_the_cell_again_converts_nothing_twice():
    namespace = {name: default for name, (_, default) in DECLARED.items()}
    namespace["__annotations__"] = {name: kind for name, (kind, _) in DECLARED.items()}
    namespace |= {"fish": pd.DataFrame({"length": [400]}), "length_unit": "mm", "linf": 1500}
    for _ in range(2):
        Run("made_up", namespace)
        assert namespace["linf"] == 150
