"""The parameters of `seal_risk_skate`."""

from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from skatelib.book.parameters import NonNegative
from skatelib.book.rules import slips
from skatelib.book.rules.seals import (
    FirstAndLast,
    HerdSizes,
    diet_is_whole,
    growth_has_herds,
    herds_are_whole,
)
from skatelib.book.rules.stage import Duration, one_way_to_mature
from skatelib.errors import InputError
from skatelib.words import listed

Lag = Annotated[int, Field(ge=1, le=30)]
RateByStage = dict[Literal["juvenile", "adult"], NonNegative]
Horizon = Annotated[int, Field(ge=20, le=300)]
Draws = Annotated[int, Field(ge=10, le=20_000)]
STUDY_YEARS = (1971, 2009)


def _both_stages_are_fished(future_f: RateByStage) -> None:
    if len(future_f) < 2:
        raise InputError("'future_f' needs both juvenile and adult. Give 0 for an unfished stage.")


def _no_discard_survival(priors: dict[str, str]) -> None:
    if "discard_survival" in priors:
        raise InputError(
            "'fish_killed' counts dead fish only, so take discard_survival out of 'priors'."
        )


def _recovery_period_was_surveyed(
    indices: pd.DataFrame | None, recovery_period: FirstAndLast
) -> None:
    first, last = STUDY_YEARS if indices is None else (indices.year.min(), indices.year.max())
    if not first <= recovery_period[0] <= recovery_period[1] <= last:
        raise InputError(f"'recovery_period' must be two years in order, from {first} to {last}.")


def _diet_has_herds(ration: float | None, herd_sizes: HerdSizes | None) -> None:
    if ration and not herd_sizes:
        raise InputError("'ration' and 'local_diet_share' need 'herd_sizes' and 'herd_presence'.")


def _discards_replaced(study: bool, fish_killed: pd.DataFrame | None) -> str | None:
    if study and fish_killed is not None:
        return (
            "Your fish_killed replaces the published discards, so discard_survival and "
            "adult_discard_share are not used."
        )
    return None


def _one_way_to_mature(
    study: bool, juvenile_years: Duration | None, priors: dict[str, str]
) -> None:
    given = [name for name in priors if name.startswith(("transition", "duration"))]
    if not (juvenile_years or given):
        raise InputError("Give 'juvenile_years', the years from joining the juveniles to maturing.")
    one_way_to_mature(study, juvenile_years, f"{listed(given)} in 'priors'", given)


def _weight_is_in_kg(adult_weight: float, meant: list[str]) -> str | None:
    return slips.weight_is_in_kg("adult_weight", adult_weight, meant)


def _start_suits_the_index(
    indices: pd.DataFrame | None, priors: dict[str, str], meant: list[str]
) -> str | None:
    if indices is None:
        return None
    initial, q = (priors.get(f"{k}_adult", priors.get(k)) for k in ("initial", "catchability"))
    return slips.start_suits_the_index("priors", initial, q, indices.adult, meant)


def _kill_suits_the_stock(
    indices: pd.DataFrame | None,
    fish_killed: pd.DataFrame | None,
    fish_per_index: float,
    meant: list[str],
) -> str | None:
    if indices is None or fish_killed is None:
        return None
    killed, index = (table[["juvenile", "adult"]].mean().sum() for table in (fish_killed, indices))
    stock = index * fish_per_index
    return slips.removals_suit_the_stock("fish_killed", killed, stock, "fish_per_index", meant)


RULES = (
    _both_stages_are_fished,
    _no_discard_survival,
    _one_way_to_mature,
    _recovery_period_was_surveyed,
    herds_are_whole,
    diet_is_whole,
    growth_has_herds,
    _diet_has_herds,
    _discards_replaced,
    _weight_is_in_kg,
    _start_suits_the_index,
    _kill_suits_the_stock,
)
