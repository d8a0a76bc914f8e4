"""The parameters of `big_skate_rmax`."""

from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from skatelib.book.parameters import Positive, PriorText
from skatelib.book.rules.life_history import sex_codes_are_clear
from skatelib.book.units import Measured
from skatelib.errors import InputError

GrowthPriors = Annotated[
    dict[Literal["Linf", "K", "t0", "sigma"], PriorText],
    Measured({"Linf": "length_unit", "K": "per year", "t0": "years"}),
]
Trait = Positive | PriorText
Estimator = Literal[
    "pauly", "pauly_with_scatter", "then_growth", "longevity", "then_longevity", "hamel_cope"
]
Ages = Annotated[list[Positive], Field(min_length=1, max_length=10)]
Simulations = Annotated[int, Field(ge=1000, le=1_000_000)]
Draws = Annotated[int, Field(ge=10, le=100_000)]
Acceptance = Annotated[float, Field(gt=0, lt=1)]


def _length_unit_is_known(length_unit: str | None) -> None:
    if length_unit is None:
        raise InputError(
            "With your own 'specimens', also give 'length_unit', or put the unit in the header, as "
            "in length_cm. Natural mortality depends on it."
        )


def _longevity_is_known(
    specimens: pd.DataFrame | None, mortality: str, max_age: float | None
) -> None:
    if mortality in ("longevity", "then_longevity", "hamel_cope") and not max_age:
        raise InputError(f"'mortality' is {mortality}, so give 'max_age' too.")
    if max_age and specimens is not None and max_age < (oldest := specimens["age"].max()):
        raise InputError(
            f"'max_age' is {max_age:g}, but one fish is {oldest:g}. Raise it, or check that "
            "the 'age' column holds ages in years."
        )


def _one_source_of_m(mortality: str, natural_mortality: Trait | None) -> None:
    if natural_mortality is not None and mortality != "pauly":
        raise InputError("Give 'natural_mortality' or the estimator 'mortality', not both.")


RULES = (sex_codes_are_clear, _length_unit_is_known, _longevity_is_known, _one_source_of_m)
